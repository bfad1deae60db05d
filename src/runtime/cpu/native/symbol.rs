//! [`Lanes`] that stand for the values of code being made.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Not, Sub};

use super::Target;
use super::forms::{Comparison, DOWN, NEAREST, Plain, TO_ZERO, UP};
use super::trace::{Action, Control, Id, Trace};
use crate::runtime::cpu::math::{Lanes, SIGN, TRUE, TURNS_PER_RADIAN};

/// A vector, or as a mask one that holds `TRUE` or zero in each lane.
#[derive(Clone, Copy)]
pub(super) struct Symbol<'t> {
    pub trace: &'t Trace,
    pub id: Id,
}

impl Symbol<'_> {
    pub fn varies(self) -> bool {
        self.trace.step(self.id).varies
    }

    pub fn constant(self) -> Option<u32> {
        match self.trace.step(self.id).action {
            Action::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    fn number(self) -> Option<f32> {
        self.constant().map(f32::from_bits)
    }

    #[inline(never)]
    pub fn unary(self, plain: Plain) -> Self {
        match self.number().and_then(|it| plain.fold(it, it)) {
            Some(result) => self.splat(result),
            None => self.trace.pure(Action::Plain(plain), &[self]),
        }
    }

    #[inline(never)]
    pub fn binary(self, plain: Plain, other: Self) -> Self {
        use Plain::*;
        if let Some(result) = self.number().zip(other.number()).and_then(|(a, b)| plain.fold(a, b))
        {
            return self.splat(result);
        }
        if self.constant().is_some() && matches!(plain, And | Or | Xor | IntAdd | IntMul) {
            return other.binary(plain, self);
        }
        match (plain, other.constant()) {
            (Or | Xor | IntAdd | IntSub, Some(0)) | (And, Some(TRUE)) | (IntMul, Some(1)) => self,
            (And | IntMul | UintLesser, Some(0)) | (Or, Some(TRUE)) => other,
            (IntMul, Some(factor)) if factor.is_power_of_two() => self.shl(factor.ilog2()),
            (ShiftLeft, Some(count)) => self.unary(ShiftLeftBy(count as u8)),
            (ShiftRight, Some(count)) => self.unary(ShiftRightBy(count as u8)),
            (ShiftSigned, Some(count)) => self.unary(ShiftSignedBy(count as u8)),
            _ => self.trace.pure(Action::Plain(plain), &[self, other]),
        }
    }

    #[inline(never)]
    fn compare(self, comparison: Comparison, other: Self) -> Self {
        match self.number().zip(other.number()) {
            Some((a, b)) => self.splat(f32::truth(comparison.holds(a, b))),
            None => self.trace.pure(Action::Compare(comparison), &[self, other]),
        }
    }

    /// These bits in every 64 of a vector.
    pub fn long(self, bits: u64) -> Self {
        self.word(bits as u32).binary(Plain::ZipLow, self.word((bits >> 32) as u32))
    }

    fn double(self, number: f64) -> Self {
        self.long(number.to_bits())
    }

    /// Does `work` for each half of two vectors. It gives half a vector.
    fn by_halves(self, other: Self, work: impl Fn(Self, Self) -> Self) -> Self {
        let [a, b] = [self, other].map(|it| it.unary(Plain::TakeHalf(1)));
        work(self, other).binary(Plain::PutHalf(1), work(a, b))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $plain:ident $($number:ty)?;)*) => {$(
        impl $trait for Symbol<'_> {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                self.binary(Plain::$plain, other)
            }
        }

        $(impl $trait<$number> for Symbol<'_> {
            type Output = Self;
            fn $method(self, other: $number) -> Self {
                self.binary(Plain::$plain, self.splat(other))
            }
        })?
    )*};
}

operators! {
    Add add Add f32;
    Sub sub Sub f32;
    Mul mul Mul f32;
    Div div Div;
    BitAnd bitand And;
    BitOr bitor Or;
}

impl Not for Symbol<'_> {
    type Output = Self;
    fn not(self) -> Self {
        self.xor(self.word(TRUE))
    }
}

/// Methods that are one instruction.
macro_rules! methods {
    ($($method:ident($($other:ident)?) = $through:ident($action:expr);)*) => {$(
        fn $method(self $(, $other: Self)?) -> Self {
            self.$through($action $(, $other)?)
        }
    )*};
}

impl Lanes for Symbol<'_> {
    type Mask = Self;

    methods! {
        sqrt() = unary(Plain::Sqrt);
        floor() = unary(Plain::Round(DOWN));
        ceil() = unary(Plain::Round(UP));
        trunc() = unary(Plain::Round(TO_ZERO));
        round() = unary(Plain::Round(NEAREST));
        int_to_float() = unary(Plain::FromInt);
        float_to_int() = unary(Plain::ToInt);
        lesser(other) = binary(Plain::Lesser);
        greater(other) = binary(Plain::Greater);
        and(other) = binary(Plain::And);
        or(other) = binary(Plain::Or);
        xor(other) = binary(Plain::Xor);
        int_add(other) = binary(Plain::IntAdd);
        int_sub(other) = binary(Plain::IntSub);
        int_mul(other) = binary(Plain::IntMul);
        uint_lesser(other) = binary(Plain::UintLesser);
        shift_left(counts) = binary(Plain::ShiftLeft);
        shift_right(counts) = binary(Plain::ShiftRight);
        shift_right_signed(counts) = binary(Plain::ShiftSigned);
        lt(other) = compare(Comparison::Less);
        le(other) = compare(Comparison::LessOrEqual);
        eq(other) = compare(Comparison::Equal);
        int_eq(other) = compare(Comparison::IntEqual);
    }

    #[inline(never)]
    fn splat(self, value: f32) -> Self {
        self.trace.word(value.to_bits())
    }

    fn int_lt(self, other: Self) -> Self {
        other.compare(Comparison::IntGreater, self)
    }

    fn fused(self, factor: Self, addend: Self) -> Self {
        self.trace.pure(Action::Fused, &[self, factor, addend])
    }

    fn shl(self, count: u32) -> Self {
        self.unary(Plain::ShiftLeftBy(count as u8))
    }

    fn shr(self, count: u32) -> Self {
        self.unary(Plain::ShiftRightBy(count as u8))
    }

    fn uint_to_float(self) -> Self {
        match self.trace.target {
            Target::Avx512 => self.unary(Plain::FromUint),
            Target::Avx2 => {
                let low = self.and(self.word(0xffff)).int_to_float();
                self.shr(16).int_to_float().fused(self.splat(65_536.0), low)
            }
        }
    }

    fn within_a_turn(self) -> Self {
        use Plain::*;
        let rest = |x: Self| x.binary(DoubleSub, x.unary(DoubleRound(NEAREST)));
        let times = |x: Self, factor| x.binary(DoubleMul, x.double(factor));
        self.by_halves(self, |x, _| {
            let [high, low] = TURNS_PER_RADIAN.map(|part| times(x.unary(DoubleFromFloat), part));
            times(rest(rest(high).binary(DoubleAdd, low)), std::f64::consts::TAU)
                .unary(DoubleToFloat)
        })
    }

    // A quotient of 32-bit integers, as a double, never rounds up to the next whole number.
    fn int_div(self, other: Self) -> Self {
        use Plain::*;
        self.by_halves(other, |a, b| {
            a.unary(DoubleFromInt).binary(DoubleDiv, b.unary(DoubleFromInt)).unary(DoubleToInt)
        })
    }

    fn uint_div(self, other: Self) -> Self {
        use Plain::*;
        let (sign, bias) = (self.word(SIGN), self.double(2_147_483_648.0));
        let double = |x: Self| x.unary(DoubleFromInt).binary(DoubleAdd, bias);
        let biased = self.xor(sign).by_halves(other.xor(sign), |a, b| {
            let quotient = double(a).binary(DoubleDiv, double(b)).unary(DoubleRound(DOWN));
            quotient.binary(DoubleSub, bias).unary(DoubleToInt)
        });
        biased.xor(sign)
    }

    fn any(mask: Self) -> bool {
        mask.constant() != Some(0)
    }

    #[inline(never)]
    fn select(mask: Self, yes: Self, no: Self) -> Self {
        match mask.constant() {
            Some(0) => no,
            Some(_) => yes,
            None => mask.trace.pure(Action::Select, &[mask, yes, no]),
        }
    }

    fn choose(self, yes: Self, no: Self) -> Self {
        Self::select(self, yes, no)
    }

    fn truth(mask: Self) -> Self {
        mask
    }

    fn in_quads(self, [a, b, c, d]: [u8; 4]) -> Self {
        if !self.varies() {
            return self;
        }
        self.binary(Plain::Shuffle(a | b << 2 | c << 4 | d << 6), self)
    }

    #[inline(never)]
    fn when<const N: usize>(
        needs: Self,
        usual: [Self; N],
        work: impl FnOnce() -> [Self; N],
    ) -> [Self; N] {
        if needs.constant() == Some(0) {
            return usual;
        }
        let trace = needs.trace;
        // Made first, so that the test is directly followed by the control that reads it.
        let kept = needs.constant().is_none().then(|| {
            let kept = usual.map(|value| trace.push(Action::Keep, &[value]));
            trace.push(Action::Test(None), &[needs]);
            trace.control(Control::DetourIfNoted);
            kept
        });
        let results = work();
        let Some(kept) = kept else { return results };
        for at in 0..N {
            trace.push(Action::Assign, &[kept[at], results[at]]);
        }
        trace.control(Control::Rejoin);
        kept
    }
}
