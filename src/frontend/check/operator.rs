//! Operators.

use glsl_lang::ast::{self, AssignmentOpData as Assign, BinaryOpData as Op, UnaryOpData as Prefix};

use super::expression::converts_implicitly;
use super::{Checked, Checker, Stop, fault, refuse};
use crate::frontend::fold;
use crate::frontend::parse::span_of;
use crate::frontend::report::Problem;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{BinaryOp, ExprId, ExprKind, UnaryOp, Weight};
use crate::frontend::types::{Scalar, Type, Types};

impl Checker<'_> {
    pub(super) fn unary(
        &mut self,
        node: &ast::UnaryOp,
        operand: &ast::Expr,
        span: Span,
    ) -> Checked<ExprId> {
        let (operator, symbol) = match node.content {
            Prefix::Inc => return self.step(operand, BinaryOp::Add, false, span),
            Prefix::Dec => return self.step(operand, BinaryOp::Subtract, false, span),
            Prefix::Add => (None, "+"),
            Prefix::Minus => (Some(UnaryOp::Negate), "-"),
            Prefix::Not => (Some(UnaryOp::Not), "!"),
            Prefix::Complement => (Some(UnaryOp::Complement), "~"),
        };
        let operand = self.expression(operand)?;
        let ty = self.tree[operand].ty;
        let fits = match operator {
            None | Some(UnaryOp::Negate) => is_numeric(ty),
            Some(UnaryOp::Not) => ty == Type::BOOL,
            Some(UnaryOp::Complement) => ty.scalar().is_some_and(Scalar::is_integer),
        };
        if !fits {
            return refuse(span, format!("`{symbol}` does not apply to `{}`", self.name_of(ty)));
        }
        let Some(operator) = operator else { return Ok(operand) };
        let id = self.add(ExprKind::Unary(operator, operand), ty, span, &[operand]);
        self.fold(id, &[operand], |values| Some(fold::unary(operator, values[0])))
    }

    pub(super) fn step(
        &mut self,
        target: &ast::Expr,
        operator: BinaryOp,
        yields_old: bool,
        span: Span,
    ) -> Checked<ExprId> {
        let target = self.expression(target)?;
        let ty = self.tree[target].ty;
        if !is_numeric(ty) {
            return refuse(
                span,
                format!("`{0}{0}` does not apply to `{1}`", operator.symbol(), self.name_of(ty)),
            );
        }
        self.written_to(target)?;
        let id = self.add(ExprKind::Step { target, operator, yields_old }, ty, span, &[]);
        Ok(self.weigh(id, Weight::Effectful))
    }

    pub(super) fn binary(
        &mut self,
        node: &ast::BinaryOp,
        left: &ast::Expr,
        right: &ast::Expr,
        span: Span,
    ) -> Checked<ExprId> {
        let (left, right) = (self.expression(left)?, self.expression(right)?);
        let operator = binary_operator(node);
        let (left, right, ty) = self.operands(operator, left, right, span_of(node))?;
        let id = self.add(ExprKind::Binary(operator, left, right), ty, span, &[left, right]);
        let is_equal = match (operator, self.tree.value(left), self.tree.value(right)) {
            (BinaryOp::Equal | BinaryOp::NotEqual, Some(a), Some(b)) => {
                Some(are_equal(&self.tree.types, self.tree[left].ty, a, b))
            }
            _ => None,
        };
        self.fold(id, &[left, right], |values| {
            Some(match is_equal {
                Some(is_equal) => vec![(is_equal == (operator == BinaryOp::Equal)).into()],
                None => fold::binary(operator, values[0], values[1]),
            })
        })
    }

    /// The operands, converted if they need it, and the type of the result.
    fn operands(
        &mut self,
        operator: BinaryOp,
        left: ExprId,
        right: ExprId,
        at: Span,
    ) -> Checked<(ExprId, ExprId, Type)> {
        let (a, b) = (self.tree[left].ty, self.tree[right].ty);
        if let Some(ty) = self.result_type(operator, a, b) {
            return Ok((left, right, ty));
        }
        let (wide_a, wide_b) = widen(a, b);
        if let Some(ty) = self.result_type(operator, wide_a, wide_b) {
            return Ok((self.convert(left, wide_a)?, self.convert(right, wide_b)?, ty));
        }
        let (name_a, name_b) = (self.name_of(a), self.name_of(b));
        let problem = fault(
            at,
            format!("`{}` does not apply to `{name_a}` and `{name_b}`", operator.symbol()),
        )
        .also(self.tree[left].span, name_a)
        .also(self.tree[right].span, name_b);
        Err(Stop::Problem(match operator {
            BinaryOp::Remainder if wide_a.scalar() == Some(Scalar::Float) => {
                problem.help("for floats, call `mod(x, y)`")
            }
            BinaryOp::Less | BinaryOp::LessEqual | BinaryOp::Greater | BinaryOp::GreaterEqual
                if matches!(a, Type::Vector(_, 2..)) =>
            {
                problem.help("compare vectors with `lessThan` or `greaterThan`")
            }
            _ => problem,
        }))
    }

    fn result_type(&self, operator: BinaryOp, a: Type, b: Type) -> Option<Type> {
        use BinaryOp::*;
        use Type::{Matrix, Vector};
        let each = match (a, b) {
            _ if a.scalar() != b.scalar() || !is_numeric(a) => None,
            (Vector(_, 1), wide) | (wide, Vector(_, 1)) => Some(wide),
            _ => (a == b).then_some(a),
        };
        match (operator, a, b) {
            (Multiply, Matrix(inner, rows), Matrix(columns, other)) => {
                (inner == other).then_some(Matrix(columns, rows))
            }
            (Multiply, Matrix(inner, size), Vector(Scalar::Float, other @ 2..))
            | (Multiply, Vector(Scalar::Float, other @ 2..), Matrix(size, inner)) => {
                (inner == other).then_some(Type::vec(size))
            }
            (Add | Subtract | Multiply | Divide, ..) => each,
            (Remainder | BitAnd | BitOr | BitXor, Vector(scalar, _), _) if scalar.is_integer() => {
                each
            }
            (ShiftLeft | ShiftRight, Vector(value, size), Vector(count, counts)) => {
                (value.is_integer() && count.is_integer() && (counts == 1 || counts == size))
                    .then_some(a)
            }
            (Less | LessEqual | Greater | GreaterEqual, ..) => {
                each.filter(|ty| ty.is_scalar()).map(|_| Type::BOOL)
            }
            (Equal | NotEqual, ..) => {
                (a == b && a != Type::Void && !self.tree.types.holds_sampler(a))
                    .then_some(Type::BOOL)
            }
            (And | Or | Xor, Type::BOOL, Type::BOOL) => Some(Type::BOOL),
            _ => None,
        }
    }

    pub(super) fn assignment(
        &mut self,
        target: &ast::Expr,
        node: &ast::AssignmentOp,
        value: &ast::Expr,
        span: Span,
    ) -> Checked<ExprId> {
        let (target, value) = (self.expression(target)?, self.expression(value)?);
        self.written_to(target)?;
        let (ty, operator) = (self.tree[target].ty, assignment_operator(node));
        let value = match operator {
            None => self.convert(value, ty)?,
            Some(operator) => match self.operands(operator, target, value, span_of(node))? {
                (_, value, result) if result == ty => value,
                (_, _, result) => {
                    let (result, ty) = (self.name_of(result), self.name_of(ty));
                    return refuse(
                        span,
                        format!("this gives a `{result}`, which does not fit in a `{ty}`"),
                    );
                }
            },
        };
        let id = self.add(ExprKind::Assign { target, operator, value }, ty, span, &[]);
        Ok(self.weigh(id, Weight::Effectful))
    }

    pub(super) fn conditional(&mut self, mut node: &ast::Expr) -> Checked<ExprId> {
        let (span, mut conditions, mut values) = (span_of(node), Vec::new(), Vec::new());
        while let ast::ExprData::Ternary(condition, value, rest) = &node.content {
            conditions.push(self.condition(condition)?);
            values.push(self.expression(value)?);
            node = rest;
        }
        let mut last = self.expression(node)?;
        let types = values.iter().map(|&value| self.tree[value].ty);
        let ty = types
            .reduce(|ty, next| if converts_implicitly(ty, next) { next } else { ty })
            .unwrap_or(Type::Void);
        let ty = if converts_implicitly(ty, self.tree[last].ty) { self.tree[last].ty } else { ty };
        for value in values.iter_mut().chain([&mut last]) {
            *value = self.convert(*value, ty)?;
        }
        if self.tree.types.holds_sampler(ty) {
            return refuse(span, "`?:` cannot choose between samplers");
        } else if ty.is_aggregate() || ty == Type::Void {
            self.habit(span, |this| {
                Problem::habit(span, format!("`?:` chooses a `{}`", this.name_of(ty)))
                    .help("use `if`")
            });
        }
        let operands = [&conditions[..], &values, &[last]].concat();
        let count = conditions.len();
        let id = self.add(
            ExprKind::Conditional(conditions.into_iter().zip(values).collect(), last),
            ty,
            span,
            &operands,
        );
        self.fold(id, &operands, |all| {
            let chosen = all[..count].iter().position(|(_, holds)| holds[0] == 1).unwrap_or(count);
            Some(all[count + chosen].1.to_vec())
        })
    }
}

fn is_numeric(ty: Type) -> bool {
    ty.scalar().is_some_and(|scalar| scalar != Scalar::Bool)
}

/// The operand types after desktop GLSL's conversions.
fn widen(a: Type, b: Type) -> (Type, Type) {
    let towards = |ty: Type, other: Type| {
        other
            .scalar()
            .map(|scalar| ty.of(scalar))
            .filter(|&wide| converts_implicitly(ty, wide))
            .unwrap_or(ty)
    };
    (towards(a, b), towards(b, a))
}

fn are_equal(types: &Types, ty: Type, mut a: &[u32], mut b: &[u32]) -> bool {
    if let Some(scalar) = ty.scalar() {
        return a
            .iter()
            .zip(b)
            .all(|(&a, &b)| fold::to_number(scalar, a) == fold::to_number(scalar, b));
    }
    types.parts(ty).all(|part| {
        let size = types.size(part) as usize;
        a.split_off(..size)
            .zip(b.split_off(..size))
            .is_some_and(|(a, b)| are_equal(types, part, a, b))
    })
}

fn binary_operator(node: &Op) -> BinaryOp {
    match node {
        Op::Add => BinaryOp::Add,
        Op::Sub => BinaryOp::Subtract,
        Op::Mult => BinaryOp::Multiply,
        Op::Div => BinaryOp::Divide,
        Op::Mod => BinaryOp::Remainder,
        Op::LShift => BinaryOp::ShiftLeft,
        Op::RShift => BinaryOp::ShiftRight,
        Op::BitAnd => BinaryOp::BitAnd,
        Op::BitOr => BinaryOp::BitOr,
        Op::BitXor => BinaryOp::BitXor,
        Op::Lt => BinaryOp::Less,
        Op::Lte => BinaryOp::LessEqual,
        Op::Gt => BinaryOp::Greater,
        Op::Gte => BinaryOp::GreaterEqual,
        Op::Equal => BinaryOp::Equal,
        Op::NonEqual => BinaryOp::NotEqual,
        Op::And => BinaryOp::And,
        Op::Or => BinaryOp::Or,
        Op::Xor => BinaryOp::Xor,
    }
}

fn assignment_operator(node: &Assign) -> Option<BinaryOp> {
    Some(match node {
        Assign::Equal => return None,
        Assign::Add => BinaryOp::Add,
        Assign::Sub => BinaryOp::Subtract,
        Assign::Mult => BinaryOp::Multiply,
        Assign::Div => BinaryOp::Divide,
        Assign::Mod => BinaryOp::Remainder,
        Assign::LShift => BinaryOp::ShiftLeft,
        Assign::RShift => BinaryOp::ShiftRight,
        Assign::And => BinaryOp::BitAnd,
        Assign::Or => BinaryOp::BitOr,
        Assign::Xor => BinaryOp::BitXor,
    })
}
