//! The exact primitives that all arithmetic is made of, and their meaning on one number.

use std::cmp::Ordering;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Not, Sub};

/// The most lanes that a vector has on any processor.
pub const WIDEST: usize = 16;

/// The sign bit of a word.
pub const SIGN: u32 = 1 << 31;

/// A `bool` in a word. `false` is zero.
pub const TRUE: u32 = u32::MAX;

/// Some 32-bit words, worked on side by side. The operators read them as floats.
///
/// Every four lanes in a row are a quad of pixels: left then right, lower row first. A lone `f32`
/// stands for a value that is the same in every lane.
pub trait Lanes:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f32, Output = Self>
    + Sub<f32, Output = Self>
    + Mul<f32, Output = Self>
{
    /// One truth value for each lane.
    type Mask: Copy
        + BitAnd<Output = Self::Mask>
        + BitOr<Output = Self::Mask>
        + Not<Output = Self::Mask>;

    /// `value` in every lane. `self` only vouches for the instruction set.
    fn splat(self, value: f32) -> Self;

    /// `bits` in every lane.
    #[inline(always)]
    fn word(self, bits: u32) -> Self {
        self.splat(f32::from_bits(bits))
    }

    /// `self * factor + addend`, rounded once, also where the processor has no such instruction.
    fn fused(self, factor: Self, addend: Self) -> Self;
    fn sqrt(self) -> Self;
    fn floor(self) -> Self;
    fn ceil(self) -> Self;
    fn trunc(self) -> Self;
    /// To the nearest whole number, and on a tie the even one.
    fn round(self) -> Self;
    /// `self` if it is less than `other`, and otherwise (for any NaN too) `other`.
    fn lesser(self, other: Self) -> Self;
    /// `self` if it is greater than `other`, and otherwise (for any NaN too) `other`.
    fn greater(self, other: Self) -> Self;
    /// What is left of `self` radians after whole turns, within ±π. For sizes under 2⁵⁰.
    fn within_a_turn(self) -> Self;

    fn lt(self, other: Self) -> Self::Mask;
    fn le(self, other: Self) -> Self::Mask;
    fn eq(self, other: Self) -> Self::Mask;
    fn int_lt(self, other: Self) -> Self::Mask;
    fn int_eq(self, other: Self) -> Self::Mask;
    /// False only if no lane is true. It may skip work, but never work that would change a lane.
    fn any(mask: Self::Mask) -> bool;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    /// [`TRUE`] or zero in each lane.
    fn truth(mask: Self::Mask) -> Self;

    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn int_add(self, other: Self) -> Self;
    fn int_sub(self, other: Self) -> Self;
    fn int_mul(self, other: Self) -> Self;
    /// The smaller of two unsigned integers.
    fn uint_lesser(self, other: Self) -> Self;
    /// Divisions, which give any word for a zero divisor.
    fn int_div(self, other: Self) -> Self;
    fn uint_div(self, other: Self) -> Self;
    /// Shifts by counts under 32.
    fn shift_left(self, counts: Self) -> Self;
    fn shift_right(self, counts: Self) -> Self;
    fn shift_right_signed(self, counts: Self) -> Self;
    fn shl(self, count: u32) -> Self;
    fn shr(self, count: u32) -> Self;

    fn int_to_float(self) -> Self;
    fn uint_to_float(self) -> Self;
    /// Truncates a float that fits an `i32`.
    fn float_to_int(self) -> Self;

    /// Gives lane `i` of each quad the value of that quad's lane `from[i]`.
    fn in_quads(self, from: [u8; 4]) -> Self;

    #[inline(always)]
    fn abs(self) -> Self {
        self.and(self.word(!SIGN))
    }

    /// `yes` where `self` is [`TRUE`], and `no` where it is zero.
    #[inline(always)]
    fn choose(self, yes: Self, no: Self) -> Self {
        no.xor(yes.xor(no).and(self))
    }

    /// What `work` gives if a lane `needs` it. In the other lanes it must give the `usual` values.
    #[inline(always)]
    fn when<const N: usize>(
        needs: Self::Mask,
        usual: [Self; N],
        work: impl FnOnce() -> [Self; N],
    ) -> [Self; N] {
        if Self::any(needs) { work() } else { usual }
    }
}

/// Lanes that hold their numbers now, and do not stand for those of code that will run later.
pub trait Numbers: Lanes {
    fn lanes(&self) -> &[f32];
    fn lanes_mut(&mut self) -> &mut [f32];

    /// Turns four numbers for each lane into four sets of lanes.
    fn transposed(self, numbers: &[[f32; 4]; WIDEST]) -> [Self; 4];

    /// Applies `f` to one lane at a time.
    #[inline(always)]
    fn each(mut self, other: Self, f: impl Fn(u32, u32) -> u32) -> Self {
        let (lanes, others) = (self.lanes_mut(), other.lanes());
        for at in 0..lanes.len() {
            lanes[at] = f32::from_bits(f(lanes[at].to_bits(), others[at].to_bits()));
        }
        self
    }
}

/// 1/2π in two parts. The first has 29 bits, so its product with any `f32` is exact.
pub const TURNS_PER_RADIAN: [f64; 2] = [341_782_638.0 / 2_147_483_648.0, -9.861_970_558_243_46e-11];

#[inline(always)]
fn bitwise(a: f32, b: f32, f: impl Fn(u32, u32) -> u32) -> f32 {
    f32::from_bits(f(a.to_bits(), b.to_bits()))
}

#[inline(always)]
pub(super) fn signed_quotient(a: u32, b: u32) -> u32 {
    if b == 0 { 0 } else { (a as i32).wrapping_div(b as i32) as u32 }
}

#[inline(always)]
pub(super) fn unsigned_quotient(a: u32, b: u32) -> u32 {
    a.checked_div(b).unwrap_or(0)
}

impl Lanes for f32 {
    type Mask = bool;

    fn splat(self, value: f32) -> Self {
        value
    }
    fn fused(self, factor: Self, addend: Self) -> Self {
        // Not `mul_add`: some C libraries misround it near zero.
        let (product, addend) = (f64::from(self) * f64::from(factor), f64::from(addend));
        let sum = product + addend;
        let taken = sum - product;
        let lost = (product - (sum - taken)) + (addend - taken);
        // An inexact sum is made odd, so that narrowing it cannot meet a false tie.
        let is_even = sum.to_bits() & 1 == 0;
        match lost.partial_cmp(&0.0) {
            Some(Ordering::Greater) if is_even => sum.next_up() as f32,
            Some(Ordering::Less) if is_even => sum.next_down() as f32,
            _ => sum as f32,
        }
    }
    fn sqrt(self) -> Self {
        self.sqrt()
    }
    fn floor(self) -> Self {
        self.floor()
    }
    fn ceil(self) -> Self {
        self.ceil()
    }
    fn trunc(self) -> Self {
        self.trunc()
    }
    fn round(self) -> Self {
        self.round_ties_even()
    }
    fn lesser(self, other: Self) -> Self {
        if self < other { self } else { other }
    }
    fn greater(self, other: Self) -> Self {
        if self > other { self } else { other }
    }
    fn within_a_turn(self) -> Self {
        let [high, low] = TURNS_PER_RADIAN.map(|part| f64::from(self) * part);
        let turns = high - high.round_ties_even() + low;
        ((turns - turns.round_ties_even()) * std::f64::consts::TAU) as f32
    }
    fn lt(self, other: Self) -> bool {
        self < other
    }
    fn le(self, other: Self) -> bool {
        self <= other
    }
    fn eq(self, other: Self) -> bool {
        self == other
    }
    fn int_lt(self, other: Self) -> bool {
        (self.to_bits() as i32) < other.to_bits() as i32
    }
    fn int_eq(self, other: Self) -> bool {
        self.to_bits() == other.to_bits()
    }
    fn any(mask: bool) -> bool {
        mask
    }
    fn select(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }
    fn truth(mask: bool) -> Self {
        Self::from_bits(if mask { TRUE } else { 0 })
    }
    fn and(self, other: Self) -> Self {
        bitwise(self, other, |a, b| a & b)
    }
    fn or(self, other: Self) -> Self {
        bitwise(self, other, |a, b| a | b)
    }
    fn xor(self, other: Self) -> Self {
        bitwise(self, other, |a, b| a ^ b)
    }
    fn int_add(self, other: Self) -> Self {
        bitwise(self, other, u32::wrapping_add)
    }
    fn int_sub(self, other: Self) -> Self {
        bitwise(self, other, u32::wrapping_sub)
    }
    fn int_mul(self, other: Self) -> Self {
        bitwise(self, other, u32::wrapping_mul)
    }
    fn uint_lesser(self, other: Self) -> Self {
        bitwise(self, other, u32::min)
    }
    fn int_div(self, other: Self) -> Self {
        bitwise(self, other, signed_quotient)
    }
    fn uint_div(self, other: Self) -> Self {
        bitwise(self, other, unsigned_quotient)
    }
    fn shift_left(self, counts: Self) -> Self {
        bitwise(self, counts, u32::wrapping_shl)
    }
    fn shift_right(self, counts: Self) -> Self {
        bitwise(self, counts, u32::wrapping_shr)
    }
    fn shift_right_signed(self, counts: Self) -> Self {
        bitwise(self, counts, |a, count| (a as i32).wrapping_shr(count) as u32)
    }
    fn shl(self, count: u32) -> Self {
        Self::from_bits(self.to_bits() << count)
    }
    fn shr(self, count: u32) -> Self {
        Self::from_bits(self.to_bits() >> count)
    }
    fn int_to_float(self) -> Self {
        self.to_bits() as i32 as f32
    }
    fn uint_to_float(self) -> Self {
        self.to_bits() as f32
    }
    fn float_to_int(self) -> Self {
        Self::from_bits(self as i32 as u32)
    }
    fn in_quads(self, _: [u8; 4]) -> Self {
        self
    }
}

impl Numbers for f32 {
    fn lanes(&self) -> &[f32] {
        std::slice::from_ref(self)
    }
    fn lanes_mut(&mut self) -> &mut [f32] {
        std::slice::from_mut(self)
    }
    fn transposed(self, numbers: &[[f32; 4]; WIDEST]) -> [Self; 4] {
        numbers[0]
    }
}
