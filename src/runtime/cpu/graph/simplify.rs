//! Folding, and the identities that hold to the last bit.

use super::{Builder, Definition, Value};
use crate::runtime::cpu::math::{Op, SIGN, TRUE};

impl Builder {
    /// A cheaper value with the same bits, if there is one.
    pub(super) fn simplify(&mut self, op: Op, operands: [Value; 3]) -> Option<Value> {
        use Op::*;
        const ONE: u32 = 1.0_f32.to_bits();
        let [a, b, c] = operands;
        let constants = operands.map(|value| self.constant(value));
        if let [Some(a), Some(b), Some(c)] = constants {
            let result = op.apply([a, b, c].map(f32::from_bits));
            let result = if op.makes_floats() { Canonical.apply([result; 3]) } else { result };
            let is_kept = self.keeps_faults && op.makes_floats() && !result.is_finite();
            return (!is_kept).then(|| self.float(result));
        }
        if op == Select {
            return self.simplify_select(a, b, c);
        }
        let varies = |value| self.depth(value) > 0;
        Some(match (op, constants[1]) {
            (Mul, Some(ONE))
            | (Add, Some(SIGN))
            | (And, Some(TRUE))
            | (IntMul | IntDiv, Some(1)) => a,
            (Or | Xor | IntAdd | ShiftLeft | ShiftRight | ShiftRightSigned, Some(0)) => a,
            (And | IntMul, Some(0)) | (Or, Some(TRUE)) => b,
            (And | Or | Min | Max, _) if a == b => a,
            (Mul, _) if a == b => self.op(Square, [a]),
            (Xor, Some(bits)) => self.unflipped(a, bits)?,
            (Square, _) => {
                let positive = self.unflipped(a, SIGN)?;
                self.op(Square, [positive])
            }
            (Sub, _) if varies(a) && !varies(b) => {
                let negated = self.negate(b);
                self.op(Add, [a, negated])
            }
            (Sub, _) => {
                let positive = self.unflipped(b, SIGN)?;
                self.op(Add, [a, positive])
            }
            (Add, _) if varies(a) => {
                let flipped = |x, y| Some([x, self.unflipped(y, SIGN)?]);
                let difference = flipped(a, b).filter(|_| varies(b)).or_else(|| flipped(b, a))?;
                self.op(Sub, difference)
            }
            (Mul, Some(bits)) => {
                let (positive, negated) = (self.unflipped(a, SIGN)?, self.word(bits ^ SIGN));
                self.op(Mul, [positive, negated])
            }
            (Div, Some(bits)) if bits << 9 == 0 && (1.0 / f32::from_bits(bits)).is_normal() => {
                let inverse = self.float(1.0 / f32::from_bits(bits));
                self.op(Mul, [a, inverse])
            }
            (Min | Max, Some(bits)) if !f32::from_bits(bits).is_nan() => {
                self.op(if op == Min { AtMost } else { AtLeast }, [a, b])
            }
            (Pow, Some(bits)) => self.whole_power(a, f32::from_bits(bits))?,
            (IntSub, Some(bits)) => self.with_word(IntAdd, a, bits.wrapping_neg()),
            (UintDiv, Some(n)) if n.is_power_of_two() => self.with_word(ShiftRight, a, n.ilog2()),
            (UintRem, Some(n)) if n.is_power_of_two() => self.with_word(And, a, n - 1),
            _ => return None,
        })
    }

    fn simplify_select(&mut self, condition: Value, yes: Value, no: Value) -> Option<Value> {
        if let Some(opposite) = self.unflipped(condition, TRUE) {
            return Some(self.op(Op::Select, [opposite, no, yes]));
        }
        Some(match [condition, yes, no].map(|value| self.constant(value)) {
            [Some(0), ..] => no,
            [Some(_), ..] => yes,
            _ if yes == no => yes,
            [_, Some(0), Some(TRUE)] => self.not(condition),
            [_, _, Some(0)] => self.op(Op::And, [condition, yes]),
            [_, Some(TRUE), _] => self.op(Op::Or, [condition, no]),
            _ => return None,
        })
    }

    fn whole_power(&mut self, x: Value, power: f32) -> Option<Value> {
        let square = [2.0, 3.0, 4.0].contains(&power).then(|| self.op(Op::Square, [x]));
        Some(match power {
            1.0 => x,
            3.0 => self.op(Op::Mul, [square?, x]),
            4.0 => self.op(Op::Square, [square?]),
            _ => square?,
        })
    }

    /// The value that `value` is with `bits` flipped.
    pub(super) fn unflipped(&self, value: Value, bits: u32) -> Option<Value> {
        match self.graph.definition(value) {
            Definition::Op(Op::Xor, [a, b, _]) if self.constant(b) == Some(bits) => Some(a),
            _ => None,
        }
    }
}
