//! [`Lanes`] on the processor's own vectors.

use std::ops::{Add, Div, Mul, Sub};

use fearless_simd::prelude::*;

use super::lanes::{Lanes, Numbers, TURNS_PER_RADIAN, WIDEST, signed_quotient, unsigned_quotient};

/// On x86 the minimum and maximum instructions are exactly `lesser` and `greater`.
const X86: bool = cfg!(any(target_arch = "x86", target_arch = "x86_64"));

/// One vector of the instruction set `S`.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Wide<S: Simd>(S::f32s);

impl<S: Simd> Wide<S> {
    pub const LANES: usize = <S::f32s as SimdBase<S>>::LEN;

    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self(S::f32s::splat(simd, 0.0))
    }

    /// A bit for each lane that holds `true`.
    #[inline(always)]
    pub fn to_bitmask(self) -> u16 {
        S::mask32s::from_vector(self.signed()).to_bitmask() as u16
    }

    /// Takes the lanes that `bitmask` names from `other`.
    #[inline(always)]
    pub fn blend(self, bitmask: u16, other: Self) -> Self {
        Self::select(S::mask32s::from_bitmask(self.0.token(), bitmask.into()), other, self)
    }

    /// The four numbers of each lane: the reverse of [`Numbers::transposed`].
    #[inline(always)]
    pub fn by_lane(&[x, y, z, w]: &[Self; 4]) -> [Self; 4] {
        let (even, odd) = (x.0.interleave(z.0), y.0.interleave(w.0));
        let (low, high) = (even.0.interleave(odd.0), even.1.interleave(odd.1));
        [Self(low.0), Self(low.1), Self(high.0), Self(high.1)]
    }

    /// The two numbers of each lane.
    #[inline(always)]
    pub fn zip(self, other: Self) -> [Self; 2] {
        let (low, high) = self.0.interleave(other.0);
        [Self(low), Self(high)]
    }

    #[inline(always)]
    fn unsigned(self) -> S::u32s {
        self.0.bitcast()
    }

    #[inline(always)]
    fn signed(self) -> S::i32s {
        self.0.bitcast()
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl<S: Simd> $trait for Wide<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl<S: Simd> $trait<f32> for Wide<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f32) -> Self {
                Self(self.0.$method(other))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

#[inline(always)]
fn within_a_turn<S: Simd>(x: S::f64s) -> S::f64s {
    let (high, low) = (x * TURNS_PER_RADIAN[0], x * TURNS_PER_RADIAN[1]);
    let turns = high - high.round_ties_even() + low;
    (turns - turns.round_ties_even()) * std::f64::consts::TAU
}

impl<S: Simd> Lanes for Wide<S> {
    type Mask = S::mask32s;

    #[inline(always)]
    fn splat(self, value: f32) -> Self {
        Self(S::f32s::splat(self.0.token(), value))
    }
    #[inline(always)]
    fn fused(self, factor: Self, addend: Self) -> Self {
        Self(self.0.mul_add_precise(factor.0, addend.0))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }
    #[inline(always)]
    fn floor(self) -> Self {
        Self(self.0.floor())
    }
    #[inline(always)]
    fn ceil(self) -> Self {
        Self(self.0.ceil())
    }
    #[inline(always)]
    fn trunc(self) -> Self {
        Self(self.0.trunc())
    }
    #[inline(always)]
    fn round(self) -> Self {
        Self(self.0.round_ties_even())
    }
    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        if X86 { Self(self.0.min(other.0)) } else { Self::select(self.lt(other), self, other) }
    }
    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        if X86 { Self(self.0.max(other.0)) } else { Self::select(other.lt(self), self, other) }
    }
    #[inline(always)]
    fn within_a_turn(self) -> Self {
        let (low, high) = self.0.widen();
        Self(within_a_turn::<S>(low).narrow(within_a_turn::<S>(high)))
    }
    #[inline(always)]
    fn lt(self, other: Self) -> Self::Mask {
        self.0.simd_lt(other.0)
    }
    #[inline(always)]
    fn le(self, other: Self) -> Self::Mask {
        self.0.simd_le(other.0)
    }
    #[inline(always)]
    fn eq(self, other: Self) -> Self::Mask {
        self.0.simd_eq(other.0)
    }
    #[inline(always)]
    fn int_lt(self, other: Self) -> Self::Mask {
        self.signed().simd_lt(other.signed())
    }
    #[inline(always)]
    fn int_eq(self, other: Self) -> Self::Mask {
        self.signed().simd_eq(other.signed())
    }
    #[inline(always)]
    fn any(mask: Self::Mask) -> bool {
        mask.any_true()
    }
    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(mask.select(yes.0, no.0))
    }
    #[inline(always)]
    fn truth(mask: Self::Mask) -> Self {
        Self(mask.to_vector().bitcast())
    }
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self((self.unsigned() & other.unsigned()).bitcast())
    }
    #[inline(always)]
    fn or(self, other: Self) -> Self {
        Self((self.unsigned() | other.unsigned()).bitcast())
    }
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self((self.unsigned() ^ other.unsigned()).bitcast())
    }
    #[inline(always)]
    fn int_add(self, other: Self) -> Self {
        Self((self.unsigned() + other.unsigned()).bitcast())
    }
    #[inline(always)]
    fn int_sub(self, other: Self) -> Self {
        Self((self.unsigned() - other.unsigned()).bitcast())
    }
    #[inline(always)]
    fn int_mul(self, other: Self) -> Self {
        Self((self.unsigned() * other.unsigned()).bitcast())
    }
    #[inline(always)]
    fn uint_lesser(self, other: Self) -> Self {
        Self(self.unsigned().min(other.unsigned()).bitcast())
    }
    #[inline(always)]
    fn int_div(self, other: Self) -> Self {
        self.each(other, signed_quotient)
    }
    #[inline(always)]
    fn uint_div(self, other: Self) -> Self {
        self.each(other, unsigned_quotient)
    }
    #[inline(always)]
    fn shift_left(self, counts: Self) -> Self {
        Self((self.unsigned() << counts.unsigned()).bitcast())
    }
    #[inline(always)]
    fn shift_right(self, counts: Self) -> Self {
        Self((self.unsigned() >> counts.unsigned()).bitcast())
    }
    #[inline(always)]
    fn shift_right_signed(self, counts: Self) -> Self {
        Self((self.signed() >> counts.signed()).bitcast())
    }
    #[inline(always)]
    fn shl(self, count: u32) -> Self {
        Self((self.unsigned() << count).bitcast())
    }
    #[inline(always)]
    fn shr(self, count: u32) -> Self {
        Self((self.unsigned() >> count).bitcast())
    }
    #[inline(always)]
    fn int_to_float(self) -> Self {
        Self(self.signed().to_float())
    }
    #[inline(always)]
    fn uint_to_float(self) -> Self {
        Self(self.unsigned().to_float())
    }
    #[inline(always)]
    fn float_to_int(self) -> Self {
        Self(self.0.to_int::<S::i32s>().bitcast())
    }
    #[inline(always)]
    fn in_quads(self, from: [u8; 4]) -> Self {
        let mut bytes = S::u8s::splat(self.0.token(), 0);
        for byte in 0..4 * Self::LANES {
            bytes.as_mut_slice()[byte] = from[byte / 4 % 4] * 4 + byte as u8 % 4;
        }
        Self(self.0.swizzle_dyn_within_blocks(bytes))
    }
}

impl<S: Simd> Numbers for Wide<S> {
    #[inline(always)]
    fn lanes(&self) -> &[f32] {
        self.0.as_slice()
    }
    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f32] {
        self.0.as_mut_slice()
    }
    #[inline(always)]
    fn transposed(self, numbers: &[[f32; 4]; WIDEST]) -> [Self; 4] {
        let (simd, numbers, n) = (self.0.token(), numbers.as_flattened(), Self::LANES);
        let first = S::f32s::from_slice(simd, &numbers[..n]);
        let second = S::f32s::from_slice(simd, &numbers[n..2 * n]);
        let third = S::f32s::from_slice(simd, &numbers[2 * n..3 * n]);
        let fourth = S::f32s::from_slice(simd, &numbers[3 * n..4 * n]);
        let (low, high) = (first.deinterleave(second), third.deinterleave(fourth));
        let ((x, z), (y, w)) = (low.0.deinterleave(high.0), low.1.deinterleave(high.1));
        [Self(x), Self(y), Self(z), Self(w)]
    }
}
