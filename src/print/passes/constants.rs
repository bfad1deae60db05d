//! Puts a constant expression's value in its place, where a compiler would find another or none.
//!
//! That is an infinity or a NaN, a function outside its domain, an integer operation that the
//! language leaves open, and a call that needs one of our helpers. All others stay as written.
//! A constant that is named inside such an expression loses its name everywhere, so that no edit of it
//! can change only some of its uses.

use rustc_hash::FxHashSet;

use crate::frontend::builtins::{Builtin, Lowering};
use crate::frontend::fold::to_number;
use crate::frontend::tree::{BinaryOp, ExprId, ExprKind, ItemKind, Statement, Tree, VariableId};
use crate::frontend::types::{Scalar, Type};
use crate::print::Language;
use crate::print::rewrite::{LONGEST_RUN, walk};

/// These give zero outside their domains.
const PARTIAL: [&str; 10] =
    ["acos", "acosh", "asin", "atanh", "inversesqrt", "log", "log2", "normalize", "pow", "sqrt"];

pub(super) fn run(tree: &mut Tree, language: Language) {
    let mut nameless = FxHashSet::default();
    for id in walk::expressions(tree) {
        if tree[id].value.is_some() {
            if must_fold(tree, id, language) {
                fold(tree, id, &mut nameless);
            }
        } else if let ExprKind::Binary(operator, _, right)
        | ExprKind::Assign { operator: Some(operator), value: right, .. } = tree[id].kind
        {
            bound_operand(tree, operator, right);
        }
    }
    if !language.is_glsl() {
        unfit_sizes(tree, language).into_iter().for_each(|size| fold(tree, size, &mut nameless));
    }
    if !nameless.is_empty() {
        for id in walk::expressions(tree) {
            if matches!(tree[id].kind, ExprKind::Variable(variable) if nameless.contains(&variable))
                && tree[id].value.is_some()
            {
                tree.fold(id);
            }
        }
    }
}

/// Folds `id`, and notes the constants that its value comes from.
fn fold(tree: &mut Tree, id: ExprId, nameless: &mut FxHashSet<VariableId>) {
    let mut pending: Vec<_> = walk::mentioned(tree, walk::under(tree, vec![id])).collect();
    while let Some(constant) = pending.pop() {
        // Each use of a table would repeat it.
        if tree[constant].is_const && !tree[constant].ty.is_aggregate() && nameless.insert(constant)
        {
            pending
                .extend(walk::mentioned(tree, walk::in_item(tree, ItemKind::Variable(constant))));
        }
    }
    tree.fold(id);
}

fn numbers(tree: &Tree, id: ExprId) -> impl Iterator<Item = f64> + Clone {
    let known = tree[id].ty.scalar().zip(tree.value(id)).into_iter();
    known.flat_map(|(scalar, bits)| bits.iter().map(move |&bits| to_number(scalar, bits)))
}

fn must_fold(tree: &Tree, id: ExprId, language: Language) -> bool {
    let is_glsl = language.is_glsl();
    let is_constructed = |id: ExprId| tree[id].ty.is_aggregate() && tree.root(id).is_none();
    let is_finite = |id| numbers(tree, id).all(f64::is_finite);
    let is_integer = tree[id].ty.scalar().is_some_and(Scalar::is_integer);
    match &tree[id].kind {
        ExprKind::Binary(..) | ExprKind::Builtin(..) if !is_finite(id) => true,
        ExprKind::Builtin(builtin, arguments) => {
            is_outside_domain(tree, id, builtin, arguments) || !language.folds(builtin)
        }
        &ExprKind::Binary(operator, left, right) if is_integer => {
            let count = tree[id].ty.components().into();
            let sides = numbers(tree, left).cycle().zip(numbers(tree, right).cycle());
            let is_signed = tree[id].ty.scalar() == Some(Scalar::Int);
            // DXC works on literals in 64 bits.
            let most = if !is_glsl && is_signed { i32::MAX.into() } else { f64::INFINITY };
            sides.take(count).any(|(a, b)| exact(operator, a, b).is_none_or(|it| it.abs() > most))
        }
        ExprKind::Construct(arguments) if is_integer => {
            let least = if tree[id].ty.scalar() == Some(Scalar::Uint) { 0 } else { i32::MIN };
            let floats =
                arguments.iter().filter(|&&id| tree[id].ty.scalar() == Some(Scalar::Float));
            floats.flat_map(|&id| numbers(tree, id)).any(|x| !(least.into()..2e9).contains(&x))
        }
        // What is left would need statements, and a global's initialiser has no place for them.
        ExprKind::Conditional(arms, _) => tree[id].ty.is_aggregate() || arms.len() > LONGEST_RUN,
        &ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual, left, _) => {
            !is_glsl && !matches!(tree[left].ty, Type::Vector(..))
        }
        &ExprKind::Index(base, _) | &ExprKind::Field(base, _) => !is_glsl && is_constructed(base),
        _ => false,
    }
}

/// The result of an integer operation before it wraps, or `None` if the language leaves it open.
fn exact(operator: BinaryOp, a: f64, b: f64) -> Option<f64> {
    let is_count = (0.0..32.0).contains(&b);
    match operator {
        BinaryOp::Add => Some(a + b),
        BinaryOp::Subtract => Some(a - b),
        BinaryOp::Multiply => Some(a * b),
        BinaryOp::Divide => (b != 0.0).then_some(a / b),
        BinaryOp::Remainder => (a >= 0.0 && b > 0.0).then_some(0.0),
        BinaryOp::ShiftLeft => is_count.then_some(a * b.exp2()),
        BinaryOp::ShiftRight => is_count.then_some(0.0),
        _ => Some(0.0),
    }
}

fn is_outside_domain(tree: &Tree, id: ExprId, builtin: &Builtin, arguments: &[ExprId]) -> bool {
    let has_zero = |id| numbers(tree, id).any(|number| number == 0.0);
    match (builtin.lowering, builtin.name) {
        (Lowering::Clamp, _) => !tree.are_rising(arguments[1], arguments[2]),
        (Lowering::IfOrdered(..), _) => !tree.are_rising(arguments[0], arguments[1]),
        (Lowering::Tanh, _) | (_, "isnan" | "isinf") => true,
        (_, "atan") => arguments.iter().all(|&argument| has_zero(argument)),
        (_, "normalize") => numbers(tree, id).all(|number| number == 0.0),
        (_, name) => PARTIAL.contains(&name) && has_zero(id),
    }
}

/// A zero divisor and a shift past 31 bits are undefined in GLSL, but compilers refuse constant ones.
fn bound_operand(tree: &mut Tree, operator: BinaryOp, right: ExprId) {
    let ty = tree[right].ty;
    let Some(given) = tree.value(right).filter(|_| ty.scalar().is_some_and(Scalar::is_integer))
    else {
        return;
    };
    let bounded: Vec<_> = match operator {
        BinaryOp::ShiftLeft | BinaryOp::ShiftRight => {
            given.iter().map(|count| count % 32).collect()
        }
        BinaryOp::Divide | BinaryOp::Remainder => given.iter().map(|&by| by.max(1)).collect(),
        _ => return,
    };
    if bounded != given {
        let bounded = tree.literal(ty, bounded);
        tree.replace(right, bounded);
    }
}

/// The lengths and labels that must be numbers. In HLSL those can be made of integers and operators.
/// Godot 4 takes only a number or a global's name as a length, and Godot 3 only a number.
fn unfit_sizes(tree: &Tree, language: Language) -> Vec<ExprId> {
    let mut labels = Vec::new();
    let mut plain = FxHashSet::default();
    let mut sizes: Vec<_> = tree.variables.iter().filter_map(|variable| variable.length).collect();
    // A macro's constant was added last, and needs no other.
    let (macros, declared): (Vec<_>, Vec<_>) = tree.variable_ids().partition(|&id| {
        tree[id].initialiser.is_some_and(|value| matches!(tree[value].kind, ExprKind::Literal(_)))
    });
    for id in macros.into_iter().chain(declared).filter(|&id| tree[id].is_const) {
        if tree[id].initialiser.is_some_and(|value| is_plain(tree, value, &plain)) {
            plain.insert(id);
        }
    }
    for item in &tree.items {
        match item.kind {
            ItemKind::Struct(id) => {
                sizes.extend(
                    tree.types.structure(id).fields.iter().filter_map(|field| field.length),
                );
            }
            ItemKind::Function(id) => {
                walk::each_statement(
                    tree[id].body.as_deref().unwrap_or_default(),
                    &mut |statement| {
                        if let Statement::Switch(_, cases) = statement {
                            labels.extend(cases.iter().flat_map(|case| &case.labels).flatten());
                        }
                    },
                );
            }
            _ => {}
        }
    }
    sizes.retain(|&size| match tree[size].kind {
        _ if language == Language::Hlsl => !is_plain(tree, size, &plain),
        ExprKind::Variable(id) if language == Language::Godot4 && !tree[id].is_local() => {
            tree[id].initialiser.is_none_or(|it| !matches!(tree[it].kind, ExprKind::Literal(_)))
        }
        _ => true,
    });
    labels.retain(|&label| language.is_godot() || !is_plain(tree, label, &plain));
    [sizes, labels].concat()
}

fn is_plain(tree: &Tree, id: ExprId, plain: &FxHashSet<VariableId>) -> bool {
    walk::under(tree, vec![id]).into_iter().all(|id| {
        matches!(tree[id].ty, Type::INT | Type::UINT)
            && match tree[id].kind {
                ExprKind::Variable(variable) => plain.contains(&variable),
                ExprKind::Literal(_) | ExprKind::Unary(..) | ExprKind::Binary(..) => true,
                _ => false,
            }
    })
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn only_what_a_compiler_might_fold_otherwise_is_folded() {
        let body = "c = vec4(sqrt(-1.), sqrt(2.) * 3., 2. / 0., 0x7fffffff * 4);";
        printed(Hlsl, "", body).has("float4(0.0, sqrt(2.) * 3., asfloat(0x7f800000u), -4)");
    }

    #[test]
    fn a_length_in_hlsl_is_plain() {
        let items = "const int N = 2, M = int(2.5);";
        let body = "float a[N + 1], b[M]; c = vec4(a[0], b[0], 0, 1);";
        printed(Hlsl, items, body).has("a[N + 1]").has("b[2]");
        printed(GlslEs, items, body).has("b[M]");
    }
}
