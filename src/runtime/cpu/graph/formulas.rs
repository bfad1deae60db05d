//! The scalar functions that are defined as formulas of operations.

use std::f32::consts::{LN_2, LOG2_E};

use super::{Builder, Value};
use crate::runtime::cpu::math::{Op, SIGN, TRUE};

impl Builder {
    pub fn with_word(&mut self, op: Op, a: Value, bits: u32) -> Value {
        let b = self.word(bits);
        self.op(op, [a, b])
    }

    pub fn with_float(&mut self, op: Op, a: Value, b: f32) -> Value {
        self.with_word(op, a, b.to_bits())
    }

    pub fn add(&mut self, a: Value, b: Value) -> Value {
        self.op(Op::Add, [a, b])
    }

    pub fn sub(&mut self, a: Value, b: Value) -> Value {
        self.op(Op::Sub, [a, b])
    }

    pub fn mul(&mut self, a: Value, b: Value) -> Value {
        self.op(Op::Mul, [a, b])
    }

    pub fn div(&mut self, a: Value, b: Value) -> Value {
        self.op(Op::Div, [a, b])
    }

    pub fn not(&mut self, a: Value) -> Value {
        self.with_word(Op::Xor, a, TRUE)
    }

    pub fn negate(&mut self, a: Value) -> Value {
        self.with_word(Op::Xor, a, SIGN)
    }

    pub fn abs(&mut self, a: Value) -> Value {
        self.with_word(Op::And, a, !SIGN)
    }

    /// Whether the integer `a` is `number`.
    pub fn is(&mut self, a: Value, number: u32) -> Value {
        self.with_word(Op::IntEqual, a, number)
    }

    /// `number - a`
    pub fn complement(&mut self, number: f32, a: Value) -> Value {
        let number = self.float(number);
        self.sub(number, a)
    }

    pub fn reciprocal(&mut self, a: Value) -> Value {
        let one = self.float(1.0);
        self.div(one, a)
    }

    pub fn inverse_sqrt(&mut self, a: Value) -> Value {
        let root = self.op(Op::Sqrt, [a]);
        self.reciprocal(root)
    }

    /// NaN gives `low`.
    pub fn clamp(&mut self, a: Value, low: f32, high: f32) -> Value {
        let raised = self.with_float(Op::Max, a, low);
        self.with_float(Op::Min, raised, high)
    }

    pub fn sign(&mut self, a: Value) -> Value {
        let zero = Value::default();
        let [above, below] = [[zero, a], [a, zero]].map(|pair| self.op(Op::Less, pair));
        let [plus, minus] =
            [(above, 1.0), (below, -1.0)].map(|(is, n)| self.with_float(Op::And, is, n));
        self.op(Op::Or, [plus, minus])
    }

    pub fn step(&mut self, edge: Value, a: Value) -> Value {
        let reached = self.op(Op::LessOrEqual, [edge, a]);
        self.with_float(Op::And, reached, 1.0)
    }

    pub fn smoothstep(&mut self, low: Value, high: Value, a: Value) -> Value {
        let (past, width) = (self.sub(a, low), self.sub(high, low));
        let t = self.div(past, width);
        let t = self.clamp(t, 0.0, 1.0);
        let twice = self.with_float(Op::Mul, t, 2.0);
        let rest = self.complement(3.0, twice);
        let product = self.mul(rest, t);
        self.mul(product, t)
    }

    pub fn mix(&mut self, a: Value, b: Value, t: Value) -> Value {
        let gap = self.sub(b, a);
        let part = self.mul(gap, t);
        self.add(a, part)
    }

    pub fn exp(&mut self, a: Value) -> Value {
        let scaled = self.with_float(Op::Mul, a, LOG2_E);
        self.op(Op::Exp2, [scaled])
    }

    pub fn log(&mut self, a: Value) -> Value {
        let binary = self.op(Op::Log2, [a]);
        self.with_float(Op::Mul, binary, LN_2)
    }

    pub fn tan(&mut self, a: Value) -> Value {
        let [sin, cos] = [Op::Sin, Op::Cos].map(|op| self.op(op, [a]));
        self.div(sin, cos)
    }

    pub fn atan(&mut self, a: Value) -> Value {
        self.with_float(Op::Atan2, a, 1.0)
    }

    pub fn asin(&mut self, a: Value) -> Value {
        let other = self.other_leg(a);
        self.op(Op::Atan2, [a, other])
    }

    pub fn acos(&mut self, a: Value) -> Value {
        let other = self.other_leg(a);
        self.op(Op::Atan2, [other, a])
    }

    pub fn sinh(&mut self, a: Value) -> Value {
        self.hyperbolic(Op::Sub, a)
    }

    pub fn cosh(&mut self, a: Value) -> Value {
        self.hyperbolic(Op::Add, a)
    }

    pub fn tanh(&mut self, a: Value) -> Value {
        let size = self.abs(a);
        let scaled = self.with_float(Op::Mul, size, -2.0 * LOG2_E);
        let small = self.op(Op::Exp2, [scaled]);
        let (top, bottom) = (self.complement(1.0, small), self.with_float(Op::Add, small, 1.0));
        let result = self.div(top, bottom);
        self.with_sign_of(result, a)
    }

    pub fn asinh(&mut self, a: Value) -> Value {
        let size = self.abs(a);
        let result = self.log_of_sum_with_root(size, 1.0);
        self.with_sign_of(result, a)
    }

    pub fn acosh(&mut self, a: Value) -> Value {
        self.log_of_sum_with_root(a, -1.0)
    }

    pub fn atanh(&mut self, a: Value) -> Value {
        let (top, bottom) = (self.with_float(Op::Add, a, 1.0), self.complement(1.0, a));
        let ratio = self.div(top, bottom);
        let log = self.op(Op::Log2, [ratio]);
        self.with_float(Op::Mul, log, 0.5 * LN_2)
    }

    /// Summed from the last component to the first, as a browser on Mesa does.
    pub fn dot(&mut self, a: &[Value], b: &[Value]) -> Value {
        self.sum_of_products(a.iter().zip(b).rev())
    }

    pub fn sum_of_products<'v>(
        &mut self,
        pairs: impl Iterator<Item = (&'v Value, &'v Value)>,
    ) -> Value {
        let mut sum = None;
        for (&a, &b) in pairs {
            let product = self.mul(a, b);
            sum = Some(sum.map_or(product, |sum| self.add(sum, product)));
        }
        sum.unwrap_or_default()
    }

    pub fn length(&mut self, a: &[Value]) -> Value {
        if let [only] = *a {
            return self.abs(only);
        }
        let square = self.dot(a, a);
        self.op(Op::Sqrt, [square])
    }

    /// √(1 - a²), without losing digits near ±1.
    fn other_leg(&mut self, a: Value) -> Value {
        let (more, less) = (self.with_float(Op::Add, a, 1.0), self.complement(1.0, a));
        let square = self.mul(more, less);
        self.op(Op::Sqrt, [square])
    }

    fn hyperbolic(&mut self, combine: Op, a: Value) -> Value {
        let negated = self.negate(a);
        let both = [a, negated].map(|power| self.exp(power));
        let twice = self.op(combine, both);
        self.with_float(Op::Mul, twice, 0.5)
    }

    /// log(a + √(a² + offset))
    fn log_of_sum_with_root(&mut self, a: Value, offset: f32) -> Value {
        let square = self.mul(a, a);
        let shifted = self.with_float(Op::Add, square, offset);
        let root = self.op(Op::Sqrt, [shifted]);
        let sum = self.add(a, root);
        self.log(sum)
    }

    fn with_sign_of(&mut self, size: Value, a: Value) -> Value {
        let sign = self.with_word(Op::And, a, SIGN);
        self.op(Op::Xor, [size, sign])
    }
}
