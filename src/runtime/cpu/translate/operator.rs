//! Operators and conversions.

use naga::{
    BinaryOperator, Expression, Handle, RelationalFunction, ScalarKind, TypeInner, UnaryOperator,
};

use super::{Frame, Result, Translator};
use crate::runtime::cpu::graph::{Builder, Value};
use crate::runtime::cpu::math::{Op, SIGN};

type Expr = Handle<Expression>;

impl<'a> Translator<'a> {
    /// Applies `f` to each component. A lone word counts for every component.
    pub(super) fn across<const N: usize>(
        &mut self,
        operands: [&[Value]; N],
        mut f: impl FnMut(&mut Builder, [Value; N]) -> Value,
    ) -> Vec<Value> {
        let count = operands.iter().map(|words| words.len()).max().unwrap_or(0);
        (0..count).map(|at| f(&mut self.b, operands.map(|words| words[at % words.len()]))).collect()
    }

    fn kind(&self, frame: &Frame<'a>, of: Expr) -> ScalarKind {
        frame.type_of(self.module, of).scalar_kind().unwrap_or(ScalarKind::Float)
    }

    pub(super) fn unary(
        &mut self,
        frame: &mut Frame<'a>,
        op: UnaryOperator,
        of: Expr,
    ) -> Result<Vec<Value>> {
        let (kind, words) = (self.kind(frame, of), self.words(frame, of)?);
        Ok(self.across([&words], |b, [x]| match (op, kind) {
            (UnaryOperator::Negate, ScalarKind::Float) => b.negate(x),
            (UnaryOperator::Negate, _) => b.op(Op::IntSub, [Value::default(), x]),
            _ => b.not(x),
        }))
    }

    pub(super) fn binary(
        &mut self,
        frame: &mut Frame<'a>,
        op: BinaryOperator,
        left: Expr,
        right: Expr,
    ) -> Result<Vec<Value>> {
        let kind = self.kind(frame, left);
        let (x, y) = (self.words(frame, left)?, self.words(frame, right)?);
        let is_matrix = |of| matches!(frame.type_of(self.module, of), TypeInner::Matrix { .. });
        let is_product = op == BinaryOperator::Multiply && x.len().min(y.len()) > 1;
        if is_product && (is_matrix(left) || is_matrix(right)) {
            // A vector on the left is one row, and on the right one column.
            let (columns, _) = self.elements(frame.type_of(self.module, left));
            return Ok(self.product(&x, &y, columns as usize));
        }
        Ok(self.across([&x, &y], |b, [x, y]| scalar(b, op, kind, x, y)))
    }

    /// The product of matrices in which `left` has `shared` columns and `right` as many rows.
    pub(super) fn product(&mut self, left: &[Value], right: &[Value], shared: usize) -> Vec<Value> {
        let rows = transposed(left, shared);
        let pairs = right
            .chunks(shared)
            .flat_map(|column| rows.chunks(shared).map(move |row| (row, column)));
        let entry = |(row, column): (&[Value], &[Value])| match left.len() == shared {
            true => self.b.dot(row, column),
            false => self.b.sum_of_products(row.iter().zip(column)),
        };
        pairs.map(entry).collect()
    }

    pub(super) fn cast(
        &mut self,
        frame: &mut Frame<'a>,
        of: Expr,
        to: ScalarKind,
        converts: bool,
    ) -> Result<Vec<Value>> {
        use ScalarKind::{Bool, Float, Sint, Uint};
        let (from, words) = (self.kind(frame, of), self.words(frame, of)?);
        Ok(self.across([&words], |b, [x]| match (from, to) {
            _ if from == to => x,
            (Float, _) if !converts => b.op(Op::Canonical, [x]),
            // An infinite constant is made here, as far as a probe is concerned.
            (_, Float) if !converts && b.keeps_faults => b.op(Op::Canonical, [x]),
            _ if !converts => x,
            (Bool, Float) => b.with_float(Op::And, x, 1.0),
            (Bool, _) => b.with_word(Op::And, x, 1),
            (_, Bool) => scalar(b, BinaryOperator::NotEqual, from, x, Value::default()),
            (Float, Sint) => b.op(Op::ToInt, [x]),
            (Float, Uint) => b.op(Op::ToUint, [x]),
            (Sint, Float) => b.op(Op::FromInt, [x]),
            (Uint, Float) => b.op(Op::FromUint, [x]),
            _ => x,
        }))
    }

    pub(super) fn relational(
        &mut self,
        frame: &mut Frame<'a>,
        function: RelationalFunction,
        of: Expr,
    ) -> Result<Vec<Value>> {
        let words = self.words(frame, of)?;
        let join = match function {
            RelationalFunction::All => Op::And,
            RelationalFunction::Any => Op::Or,
            RelationalFunction::IsNan => {
                let differs = BinaryOperator::NotEqual;
                return Ok(
                    self.across([&words], |b, [x]| scalar(b, differs, ScalarKind::Float, x, x))
                );
            }
            RelationalFunction::IsInf => {
                return Ok(self.across([&words], |b, [x]| {
                    let size = b.abs(x);
                    b.with_float(Op::Equal, size, f32::INFINITY)
                }));
            }
        };
        Ok(words.into_iter().reduce(|x, y| self.b.op(join, [x, y])).into_iter().collect())
    }
}

pub(super) fn transposed(matrix: &[Value], columns: usize) -> Vec<Value> {
    let rows = matrix.len() / columns;
    (0..matrix.len()).map(|at| matrix[at % columns * rows + at / columns]).collect()
}

pub(super) fn scalar(
    b: &mut Builder,
    op: BinaryOperator,
    kind: ScalarKind,
    x: Value,
    y: Value,
) -> Value {
    use BinaryOperator::*;
    use ScalarKind::{Float, Sint, Uint};
    let direct = match (op, kind) {
        (Add, Float) => Op::Add,
        (Add, _) => Op::IntAdd,
        (Subtract, Float) => Op::Sub,
        (Subtract, _) => Op::IntSub,
        (Multiply, Float) => Op::Mul,
        (Multiply, _) => Op::IntMul,
        (Divide, Float) => Op::Div,
        (Divide, Sint) => Op::IntDiv,
        (Divide, _) => Op::UintDiv,
        (Modulo, Float) => {
            let quotient = b.div(x, y);
            let whole = b.op(Op::Trunc, [quotient]);
            let multiple = b.mul(whole, y);
            return b.sub(x, multiple);
        }
        (Modulo, Sint) => Op::IntRem,
        (Modulo, _) => Op::UintRem,
        (Equal, Float) => Op::Equal,
        (Equal, _) => Op::IntEqual,
        (NotEqual, _) => {
            let same = scalar(b, Equal, kind, x, y);
            return b.not(same);
        }
        (Less, Float) => Op::Less,
        (Less, Uint) => {
            let signed = [x, y].map(|word| b.with_word(Op::Xor, word, SIGN));
            return b.op(Op::IntLess, signed);
        }
        (Less, _) => Op::IntLess,
        (LessEqual, Float) => Op::LessOrEqual,
        (LessEqual, _) => {
            let more = scalar(b, Less, kind, y, x);
            return b.not(more);
        }
        (Greater, _) => return scalar(b, Less, kind, y, x),
        (GreaterEqual, _) => return scalar(b, LessEqual, kind, y, x),
        (And | LogicalAnd, _) => Op::And,
        (InclusiveOr | LogicalOr, _) => Op::Or,
        (ExclusiveOr, _) => Op::Xor,
        (ShiftLeft, _) => Op::ShiftLeft,
        (ShiftRight, Sint) => Op::ShiftRightSigned,
        (ShiftRight, _) => Op::ShiftRight,
    };
    b.op(direct, [x, y])
}
