//! Keeps a constant's name in every use, for the languages that a person will edit.
//!
//! The reference module holds the value of `1. - GAIN`. Beside a `GAIN` that other lines still name,
//! that would make an edit of the constant change half the shader. So such a formula is left to the
//! target's compiler wherever that must find the same bits. A constant with any other use, such as
//! an array's length, loses its name everywhere.

use lang_util::SmolStr;
use naga::{BinaryOperator, Expression, Handle, Statement};
use rustc_hash::FxHashSet;

use super::body::Body;
use super::items::Items;
use crate::frontend::fold::to_number;
use crate::frontend::tree::{BinaryOp, ExprId, ExprKind, ItemKind, Tree, VariableId};
use crate::frontend::types::{Scalar, Type};
use crate::frontend::walk;

/// The name of each function that says how a constant follows from others. It returns
/// `CONSTANT + formula`, and nothing calls it: naga's own constants can hold only values.
pub(crate) const DEFINITION: &str = "shadeportDefinition";

/// Built-in functions that are one rounding of an exact result.
#[rustfmt::skip]
const ROUNDED_ONCE: [&str; 17] = [
    "abs", "acos", "asin", "atan", "ceil", "cos", "exp", "exp2", "floor", "log", "log2", "max", "min",
    "pow", "radians", "sin", "sqrt",
];

/// Integers up to this cannot overflow in one operation.
const SMALL: f64 = 32_768.0;

/// A named constant: a `const` variable, or a macro that stands for one number.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum ConstantKey {
    Variable(VariableId),
    Macro(SmolStr, Type, u32),
}

impl ConstantKey {
    pub fn of(tree: &Tree, id: ExprId) -> Option<Self> {
        let bits = tree.value(id)?;
        match &tree[id].kind {
            &ExprKind::Variable(variable) => Some(Self::Variable(variable)),
            ExprKind::Literal(Some(name)) => Some(Self::Macro(name.clone(), tree[id].ty, bits[0])),
            _ => None,
        }
    }
}

/// What becomes of the constants of one stage. The default folds every formula.
#[derive(Default)]
pub(super) struct Names {
    pub nameless: FxHashSet<ConstantKey>,
    /// The constant expressions that are lowered as they are written.
    pub formulas: FxHashSet<ExprId>,
    /// The names and formulas that need no call, and so can be a constant's value in any language.
    arithmetic: FxHashSet<ExprId>,
    /// The mentions that have come out as names.
    pub written: Vec<ExprId>,
}

impl Names {
    pub fn new(tree: &Tree, nameless: FxHashSet<ConstantKey>) -> Self {
        let mut names = Self { nameless, ..Self::default() };
        let mut named = FxHashSet::default();
        for id in walk::expressions(tree).into_iter().filter(|&id| tree[id].value.is_some()) {
            let mut operands = walk::operands(&tree[id].kind);
            operands.retain(|operand| named.contains(operand));
            let is_arithmetic = match ConstantKey::of(tree, id) {
                Some(key) if names.nameless.contains(&key) => continue,
                Some(_) => true,
                None if operands.is_empty() || !is_exact(tree, id) => continue,
                None => {
                    names.formulas.insert(id);
                    operands.iter().all(|operand| names.arithmetic.contains(operand))
                        && tree[id].ty.scalar() == Some(Scalar::Float)
                        && !matches!(tree[id].kind, ExprKind::Builtin(..) | ExprKind::Swizzle(..))
                }
            };
            named.insert(id);
            names.arithmetic.extend(is_arithmetic.then_some(id));
        }
        names
    }
}

/// Whether some constant of `tree` is named anywhere but in plain arithmetic on variables.
pub(crate) fn may_fold_a_name(tree: &Tree) -> bool {
    let mut unexplained = 0_isize;
    for (id, expression) in (0..).map(ExprId).zip(&tree.expressions) {
        let is_named = |id: ExprId| isize::from(ConstantKey::of(tree, id).is_some());
        unexplained += is_named(id);
        let is_plain = match expression.kind {
            ExprKind::Binary(..) | ExprKind::Assign { .. } | ExprKind::Construct(_) => {
                expression.ty.scalar() != Some(Scalar::Int)
                    && expression.ty.scalar() != Some(Scalar::Uint)
            }
            ExprKind::Builtin(..) | ExprKind::Call(..) => true,
            _ => false,
        };
        if is_plain && expression.value.is_none() {
            walk::each_operand(&expression.kind, |operand| unexplained -= is_named(operand));
        }
    }
    unexplained != 0
}

fn numbers(tree: &Tree, id: ExprId) -> impl Iterator<Item = f64> {
    let known = tree[id].ty.scalar().zip(tree.value(id)).into_iter();
    known.flat_map(|(scalar, bits)| bits.iter().map(move |&bits| to_number(scalar, bits)))
}

/// Whether every compiler gives the constant `id` the value that we do, from those of its operands.
fn is_exact(tree: &Tree, id: ExprId) -> bool {
    let operands = walk::operands(&tree[id].kind);
    let is_tame = |id: ExprId| match tree[id].ty.scalar() {
        Some(Scalar::Float) => numbers(tree, id).all(f64::is_finite),
        Some(_) => numbers(tree, id).all(|number| number.abs() <= SMALL),
        None => false,
    };
    let is_positive = |id| numbers(tree, id).all(|number| number > 0.0);
    let is_float = tree[id].ty.scalar() == Some(Scalar::Float);
    is_tame(id)
        && operands.iter().copied().all(is_tame)
        && match tree[id].kind {
            ExprKind::Unary(..) | ExprKind::Swizzle(..) => true,
            ExprKind::Construct(_) => is_float || operands.iter().copied().all(is_positive),
            // A matrix product is a sum, in an order of the compiler's choosing.
            ExprKind::Binary(..) if is_float => {
                operands.iter().all(|&operand| matches!(tree[operand].ty, Type::Vector(..)))
            }
            ExprKind::Binary(BinaryOp::Divide | BinaryOp::Remainder, left, right) => {
                is_positive(left) && is_positive(right)
            }
            ExprKind::Binary(operator, ..) => {
                !matches!(operator, BinaryOp::ShiftLeft | BinaryOp::ShiftRight)
            }
            // Outside its domain a function gives zero here, and an error in WGSL.
            ExprKind::Builtin(builtin, _) => {
                ROUNDED_ONCE.contains(&builtin.name) && numbers(tree, id).all(|it| it != 0.0)
            }
            _ => false,
        }
}

impl Items<'_> {
    /// The function that defines the constant `variable` from others, if it can have one. It comes
    /// first, so that those others are declared first, and is given its constant afterwards.
    pub fn definition(&mut self, variable: VariableId) -> Option<naga::Function> {
        let ty = self.tree[variable].ty;
        let formula = self.tree[variable].initialiser?;
        (ty.scalar() == Some(Scalar::Float) && self.names.arithmetic.contains(&formula))
            .then_some(())?;
        let mut body = Body::new(self, DEFINITION);
        body.function.result = Some(naga::FunctionResult { ty: body.items.ty(ty), binding: None });
        let value = Some(body.value(formula).ok()?);
        body.push(Statement::Return { value });
        Some(body.finish())
    }

    pub fn define(&mut self, constant: Handle<naga::Constant>, mut definition: naga::Function) {
        let Some(&Statement::Return { value: Some(right) }) = definition.body.last() else {
            return;
        };
        let (naga::Function { expressions, body, .. }, span) =
            (&mut definition, Default::default());
        let (left, first) =
            (expressions.append(Expression::Constant(constant), span), expressions.len());
        let sum =
            expressions.append(Expression::Binary { op: BinaryOperator::Add, left, right }, span);
        body.cull(body.len() - 1..);
        body.push(Statement::Emit(expressions.range_from(first)), span);
        body.push(Statement::Return { value: Some(sum) }, span);
        self.shared.module.functions.append(definition, span);
    }

    /// The constants that have come out as a name in one place and as a value in another.
    pub fn half_named(&self) -> FxHashSet<ConstantKey> {
        let tree = self.tree;
        let written: FxHashSet<_> = self.names.written.iter().collect();
        let functions = self.functions.keys().map(|&(id, _)| id).chain([self.start]);
        let constants = self.constants.keys().filter_map(|key| match key {
            &ConstantKey::Variable(id) => Some(id),
            ConstantKey::Macro(..) => None,
        });
        let variables = self.globals.keys().copied().chain(constants).map(ItemKind::Variable);
        let structs = self.types.keys().filter_map(|&ty| match ty {
            Type::Struct(id) => Some(ItemKind::Struct(id)),
            _ => None,
        });
        let items = functions.map(ItemKind::Function).chain(variables).chain(structs);
        let mut pending: Vec<_> = items.flat_map(|item| walk::in_item(tree, item)).collect();
        pending.retain(|id| !written.contains(id));

        let mut folded = FxHashSet::default();
        while let Some(id) = pending.pop() {
            // The value of a constant that has no name holds the values of those that it is made from.
            if let Some(key) = ConstantKey::of(tree, id)
                && folded.insert(key.clone())
                && let ConstantKey::Variable(variable) = key
            {
                pending.extend(walk::in_item(tree, ItemKind::Variable(variable)));
            }
        }
        let is_harmless = !folded.iter().any(|key| self.constants.contains_key(key));
        if is_harmless { FxHashSet::default() } else { folded }
    }
}
