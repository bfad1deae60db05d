//! Transcendental functions and conversions, from correctly rounded primitives.
//!
//! A hash makes one wrong bit into another picture. So the sine, the exponential and the logarithm
//! use the polynomials of a browser on Mesa, in its order of evaluation, and give its very bits.
//!
//! `any` and `when` only skip work that would change no lane, so a result never depends on its
//! neighbours.

use std::f32::consts::{FRAC_2_PI, FRAC_PI_2, PI};

use super::lanes::{Lanes, SIGN};

/// Adding it to a float under 2²² rounds that to a whole number, held in the sum's low bits.
const ROUNDER: f32 = 12_582_912.0;

const EXPONENT: u32 = 0x7f80_0000;
const MANTISSA: u32 = 0x007f_ffff;

/// Horner's rule, with the highest power's coefficient first.
macro_rules! polynomial {
    ($x:ident; $first:expr, $second:expr $(, $rest:expr)*) => {{
        let sum = $x.fused($x.splat($first), $x.splat($second));
        $(let sum = sum.fused($x, $x.splat($rest));)*
        sum
    }};
}

/// Brings an angle into the range where [`sine_ahead`] can reduce it.
#[inline(always)]
fn tamed<L: Lanes>(x: L) -> L {
    const NEAR: f32 = 4_194_304.0;
    const LARGEST_EXPONENT: u32 = (127 + 49) << 23;
    let far = x.splat(NEAR).lt(x.abs());
    L::when(
        far,
        [x],
        #[inline(always)]
        || {
            // Past 2⁵⁰ the exponent is lowered: no angle is meant there, and it stays a good hash.
            let scale = x.and(x.word(EXPONENT));
            let lowered = x.xor(scale).or(scale.lesser(x.word(LARGEST_EXPONENT)));
            [L::select(far & scale.lt(x.splat(f32::INFINITY)), lowered.within_a_turn(), x)]
        },
    )[0]
}

/// The sine of `x`, which is not negative, plus some quarter turns. The coefficients are Cephes's.
#[inline(always)]
fn sine_ahead<L: Lanes>(x: L, quarter_turns: u32) -> L {
    let quadrant = (x * (2.0 * FRAC_2_PI)).float_to_int().int_add(x.word(1)).shr(1);
    let turned = quadrant.int_to_float();
    // π/2 in three parts.
    let r = turned.fused(x.splat(-1.570_312_5), x);
    let r = turned.fused(x.splat(-4.837_513e-4), r);
    let r = turned.fused(x.splat(-7.549_79e-8), r);
    let z = r * r;
    let sine = (polynomial!(z; -1.951_529_6e-4, 8.332_161e-3, -0.166_666_55) * z).fused(r, r);
    let cosine =
        polynomial!(z; 2.443_315_7e-5, -1.388_731_6e-3, 4.166_664_6e-2) * z * z - z * 0.5 + 1.0;

    let quadrant = quadrant.int_add(x.word(quarter_turns));
    let is_even = quadrant.shl(31).int_eq(x.word(0));
    L::select(is_even, sine, cosine).xor(quadrant.shl(30).and(x.word(SIGN)))
}

#[inline(always)]
pub fn sin<L: Lanes>(x: L) -> L {
    let x = tamed(x);
    sine_ahead(x.abs(), 0).xor(x.and(x.word(SIGN)))
}

#[inline(always)]
pub fn cos<L: Lanes>(x: L) -> L {
    sine_ahead(tamed(x).abs(), 1)
}

/// Results under 2⁻¹²⁶ are zero.
#[inline(always)]
pub fn exp2<L: Lanes>(x: L) -> L {
    let x = x.splat(128.0).lesser(x.splat(-127.0).greater(x));
    let whole = x.floor();
    let f = x - whole;
    let square = f * f;
    let even = polynomial!(square; 8.989_34e-3, 0.240_153_61, 1.0);
    let power = polynomial!(square; 1.877_576_7e-3, 5.582_631_8e-2, 0.693_153_1).fused(f, even);
    power * (whole + (ROUNDER + 127.0)).shl(23)
}

/// Arguments under 2⁻¹²⁶ count as zero.
#[inline(always)]
pub fn log2<L: Lanes>(x: L) -> L {
    // Splits x into 2^exponent * m, with m from 1 to 2.
    let exponent = x.shr(23).int_to_float() - 127.0;
    let m = x.and(x.word(MANTISSA)).or(x.splat(1.0));
    let t = (m - 1.0) / (m + 1.0);
    let z = t * t;
    let square = z * z;
    let even = polynomial!(square; 0.406_718_05, 0.577_440_3, 2.885_39);
    let series = polynomial!(square; 0.403_343_86, 0.961_791_6).fused(z, even);
    let log = t.fused(series, exponent);

    let least = x.splat(f32::MIN_POSITIVE);
    let ordinary = least.le(x) & x.lt(x.splat(f32::INFINITY));
    if !L::any(!ordinary) {
        return log;
    }
    let special = L::select(least.lt(x), x, x.splat(f32::NAN));
    L::select(ordinary, log, L::select(x.abs().lt(least), x.splat(f32::NEG_INFINITY), special))
}

/// The powers 1 to 4 are products, so they take a negative base. Zero to any power is zero.
#[inline(always)]
pub fn pow<L: Lanes>(x: L, y: L) -> L {
    let zero = x.splat(0.0);
    let power = L::select(x.eq(zero), zero, exp2(log2(x) * y));
    if !L::any(y.le(y.splat(4.0)) & y.eq(y.floor())) {
        return power;
    }
    let square = x * x;
    let power = L::select(y.eq(y.splat(1.0)), x, power);
    let power = L::select(y.eq(y.splat(2.0)), square, power);
    let power = L::select(y.eq(y.splat(3.0)), square * x, power);
    L::select(y.eq(y.splat(4.0)), square * square, power)
}

/// The angle of the origin is zero.
#[inline(always)]
pub fn atan2<L: Lanes>(y: L, x: L) -> L {
    let (across, up, zero) = (x.abs(), y.abs(), x.splat(0.0));
    let steep = across.lt(up);
    let ratio = L::select(steep, across, up) / L::select(steep, up, across);
    let diagonal = L::select(up.eq(zero), zero, x.splat(1.0));
    let t = L::select(across.eq(up), diagonal, ratio);
    let z = t * t;
    let series = polynomial!(z; -4.822_346e-3, 2.473_346_1e-2, -6.020_238_3e-2,
        9.968_427_6e-2, -0.140_413_14, 0.199_742_12, -0.333_323_93);
    let angle = t + t * z * series;
    let angle = L::select(steep, x.splat(FRAC_PI_2) - angle, angle);
    L::select(x.lt(zero), x.splat(PI) - angle, angle).or(y.and(y.word(SIGN)))
}

/// Truncates. NaN and whatever does not fit give the least `int`.
#[inline(always)]
pub fn to_int<L: Lanes>(x: L) -> L {
    L::select(x.abs().lt(x.splat(2_147_483_648.0)), x.float_to_int(), x.word(SIGN))
}

/// Truncates. A negative number wraps, as if it went through `int`.
#[inline(always)]
pub fn to_uint<L: Lanes>(x: L) -> L {
    let half = x.splat(2_147_483_648.0);
    L::select(x.lt(half), to_int(x), to_int(x - half).or(x.word(SIGN)))
}

/// Processors differ in the sign of the NaN that they make. This hides it before it can be seen.
#[inline(always)]
pub fn canonical<L: Lanes>(x: L) -> L {
    const QUIET_NAN: u32 = 0x7fc0_0000;
    L::select(x.int_eq(x.word(QUIET_NAN | SIGN)), x.word(QUIET_NAN), x)
}

/// Signed division, with zero for a zero divisor.
#[inline(always)]
pub fn int_quotient<L: Lanes>(a: L, b: L) -> L {
    // Under 2²³, a float quotient never rounds up to the next whole number.
    let (x, y, limit) = (a.int_to_float(), b.int_to_float(), a.splat(8_388_608.0));
    let [quotient] = L::when(
        limit.le(x.abs().greater(y.abs())),
        [(x / y).float_to_int()],
        #[inline(always)]
        || [a.int_div(b)],
    );
    L::select(y.eq(a.splat(0.0)), a.word(0), quotient)
}

/// The nearest 16-bit float, in the low half of each word. A NaN keeps its first bits.
#[inline(always)]
pub fn to_half<L: Lanes>(x: L) -> L {
    let size = x.abs();
    // Adding a half leaves a subnormal's bits, rounded, at the end of the sum.
    let subnormal = (size + 0.5).int_sub(x.splat(0.5));
    let bias = x.word(0xfff_u32.wrapping_sub((127 - 15) << 23));
    let normal = size.int_add(bias).int_add(size.shr(13).and(x.word(1))).shr(13);
    let finite = L::select(size.int_lt(x.word((127 - 14) << 23)), subnormal, normal);
    let nan = size.shr(13).and(x.word(0x3ff)).or(x.word(0x7e00));
    let magnitude =
        L::select(x.word(EXPONENT).int_lt(size), nan, finite.uint_lesser(x.word(0x7c00)));
    magnitude.or(x.shr(31).shl(15))
}

/// The float for the 16-bit float in the low half of each word. The high half must be zero.
#[inline(always)]
pub fn from_half<L: Lanes>(bits: L) -> L {
    let size = bits.and(bits.word(0x7fff));
    let normal = size.shl(13).int_add(bits.word((127 - 15) << 23));
    let finite = L::select(
        size.int_lt(bits.word(0x400)),
        size.int_to_float() * (1.0 / 16_777_216.0),
        normal,
    );
    let magnitude =
        L::select(size.int_lt(bits.word(0x7c00)), finite, normal.or(bits.word(EXPONENT)));
    magnitude.or(bits.shr(15).shl(31))
}
