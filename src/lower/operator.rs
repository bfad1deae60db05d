//! GLSL's operators in terms of naga's, which take fewer mixes of types.

use naga::{BinaryOperator as Op, Expression, RelationalFunction};

use super::Lowering;
use super::body::{Body, Value};
use crate::frontend::tree::{BinaryOp, ExprId, UnaryOp};
use crate::frontend::types::{Scalar, Type};

pub(super) type Typed = (Value, Type);

impl Body<'_, '_> {
    pub fn unary(&mut self, operator: UnaryOp, expr: Value, ty: Type) -> Value {
        let op = match (operator, ty) {
            (UnaryOp::Negate, Type::Vector(Scalar::Uint, _)) => {
                let zero = self.zero(ty);
                return self.binary(Op::Subtract, zero, expr);
            }
            (UnaryOp::Negate, Type::Matrix(..)) => {
                let minus_one = self.number(Type::FLOAT, -1.0);
                return self.binary(Op::Multiply, expr, minus_one);
            }
            (UnaryOp::Negate, _) => naga::UnaryOperator::Negate,
            (UnaryOp::Not, _) => naga::UnaryOperator::LogicalNot,
            (UnaryOp::Complement, _) => naga::UnaryOperator::BitwiseNot,
        };
        self.add(Expression::Unary { op, expr })
    }

    /// Evaluates a right operand. naga refuses a constant zero divisor and a constant shift past
    /// 31 bits, which GLSL only leaves undefined.
    pub fn right_operand(&mut self, operator: BinaryOp, id: ExprId) -> Lowering<Typed> {
        let (ty, known) = (self.tree[id].ty, self.tree.value(id));
        let scalar = ty.scalar().filter(|scalar| scalar.is_integer());
        Ok(match (operator, scalar, known) {
            (BinaryOp::ShiftLeft | BinaryOp::ShiftRight, Some(_), Some(counts)) => {
                let counts: Vec<_> = counts.iter().map(|count| count % 32).collect();
                (self.bits(ty.of(Scalar::Uint), &counts), ty.of(Scalar::Uint))
            }
            (BinaryOp::ShiftLeft | BinaryOp::ShiftRight, Some(scalar), None) => {
                // Vulkan leaves a longer shift open, where browsers count it modulo 32.
                let (counts, unsigned) = (self.value(id)?, ty.of(Scalar::Uint));
                let (counts, mask) =
                    (self.convert(counts, scalar, Scalar::Uint), self.number(unsigned, 31.0));
                (self.binary(Op::And, counts, mask), unsigned)
            }
            (BinaryOp::Divide | BinaryOp::Remainder, Some(_), Some(divisors))
                if divisors.contains(&0) =>
            {
                let divisors = self.value(id)?;
                (self.disguise(divisors, ty), ty)
            }
            _ => (self.value(id)?, ty),
        })
    }

    /// Any operator that evaluates both sides. `has_constant` says that one side is a constant.
    pub fn operate(
        &mut self,
        operator: BinaryOp,
        left: Typed,
        right: Typed,
        has_constant: bool,
    ) -> Value {
        let op = naga_operator(operator);
        match (operator, left.1, right.1) {
            (BinaryOp::NotEqual, ty @ Type::Vector(scalar, _), _)
                if has_constant || scalar != Scalar::Float =>
            {
                let differs = self.binary(op, left.0, right.0);
                self.reduce(RelationalFunction::Any, differs, ty)
            }
            // In SPIR-V naga's `!=` is false for NaN, which would break the test `x != x`.
            (BinaryOp::NotEqual, ty, _) => {
                let equal = self.equal(left.0, right.0, ty);
                self.not(equal)
            }
            (BinaryOp::Equal, ty, _) => self.equal(left.0, right.0, ty),
            (BinaryOp::Multiply, ..)
            | (BinaryOp::Add | BinaryOp::Subtract, Type::Matrix(..), Type::Matrix(..)) => {
                self.binary(op, left.0, right.0)
            }
            (_, Type::Matrix(..), _) | (_, _, Type::Matrix(..)) => self.by_columns(op, left, right),
            _ => {
                let size = left.1.components().max(right.1.components());
                let (left, right) =
                    (self.widen(left.0, left.1, size), self.widen(right.0, right.1, size));
                self.binary(op, left, right)
            }
        }
    }

    /// Applies `op` to each component of a matrix and of a matrix or a scalar.
    pub fn by_columns(&mut self, op: Op, left: Typed, right: Typed) -> Value {
        let ty = if left.1.is_scalar() { right.1 } else { left.1 };
        let columns = (0..).zip(self.tree.types.parts(ty)).map(|(index, column)| {
            let [left, right] = [left, right].map(|(value, own)| match own.is_scalar() {
                true => self.widen(value, own, column.components()),
                false => self.part(value, index),
            });
            self.binary(op, left, right)
        });
        let columns = columns.collect();
        self.compose(ty, columns)
    }

    fn reduce(&mut self, fun: RelationalFunction, argument: Value, ty: Type) -> Value {
        if ty.is_scalar() { argument } else { self.add(Expression::Relational { fun, argument }) }
    }

    fn equal(&mut self, left: Value, right: Value, ty: Type) -> Value {
        if let Type::Vector(..) = ty {
            let each = self.binary(Op::Equal, left, right);
            return self.reduce(RelationalFunction::All, each, ty);
        }
        let parts = (0..).zip(self.tree.types.parts(ty)).map(|(index, part)| {
            let (left, right) = (self.part(left, index), self.part(right, index));
            self.equal(left, right, part)
        });
        let parts: Vec<_> = parts.collect();
        self.all_of(&parts)
    }

    /// Joins by halves, so that a long array makes a shallow expression.
    fn all_of(&mut self, conditions: &[Value]) -> Value {
        if let &[only] = conditions {
            return only;
        }
        let (first, second) = conditions.split_at(conditions.len().div_ceil(2));
        let (first, second) = (self.all_of(first), self.all_of(second));
        self.binary(Op::LogicalAnd, first, second)
    }
}

pub(super) fn naga_operator(operator: BinaryOp) -> Op {
    match operator {
        BinaryOp::Add => Op::Add,
        BinaryOp::Subtract => Op::Subtract,
        BinaryOp::Multiply => Op::Multiply,
        BinaryOp::Divide => Op::Divide,
        BinaryOp::Remainder => Op::Modulo,
        BinaryOp::ShiftLeft => Op::ShiftLeft,
        BinaryOp::ShiftRight => Op::ShiftRight,
        BinaryOp::BitAnd => Op::And,
        BinaryOp::BitOr => Op::InclusiveOr,
        BinaryOp::BitXor => Op::ExclusiveOr,
        BinaryOp::Less => Op::Less,
        BinaryOp::LessEqual => Op::LessEqual,
        BinaryOp::Greater => Op::Greater,
        BinaryOp::GreaterEqual => Op::GreaterEqual,
        BinaryOp::Equal => Op::Equal,
        BinaryOp::NotEqual | BinaryOp::Xor => Op::NotEqual,
        BinaryOp::And => Op::LogicalAnd,
        BinaryOp::Or => Op::LogicalOr,
    }
}
