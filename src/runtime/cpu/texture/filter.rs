//! Choosing mip levels, and blending texels.

use super::cube::{self, Face};
use super::{Level, MOST_OPERANDS, Mip, Sampler};
use crate::project::{Dimension, Filter, Wrap};
use crate::runtime::cpu::math::Lanes;

impl Sampler<'_> {
    #[inline(always)]
    pub(super) fn sample<L: Lanes>(
        &self,
        level: Level,
        offset: [i8; 3],
        operands: &[L; MOST_OPERANDS],
    ) -> [L; 4] {
        let mut at = [operands[0], operands[1], operands[2]];
        let (zero, one) = (at[0].splat(0.0), at[0].splat(1.0));
        let mut lod = zero;
        let count = if self.filter == Filter::Mipmap { self.mips.len() } else { 1 };
        if count > 1 {
            lod = self.level(level, operands).greater(zero).lesser(zero.splat(count as f32 - 1.0));
        }
        if self.dimension == Dimension::Cube {
            at = Face::towards(at).place(at);
        }
        // Adding to -0 changes no bit, so a lane's colour does not depend on the others' levels.
        let mut colour = [zero.splat(-0.0); 4];
        for (number, mip) in self.mips[..count].iter().enumerate() {
            let weight = one - (lod - number as f32).abs();
            let counts = zero.lt(weight);
            if L::any(counts) {
                let found = self.filtered(mip, at, offset);
                if count == 1 {
                    return found;
                }
                for (channel, found) in colour.iter_mut().zip(found) {
                    *channel = L::select(counts, *channel + found * weight, *channel);
                }
                if !L::any(zero.splat(number as f32).lt(lod)) {
                    break;
                }
            }
        }
        colour
    }

    /// The mip level, not yet clamped.
    #[inline(always)]
    fn level<L: Lanes>(&self, level: Level, operands: &[L; MOST_OPERANDS]) -> L {
        let [x, y, z, given, ..] = *operands;
        let (at, zero) = ([x, y, z], x.splat(0.0));
        let mut slopes =
            [[given, operands[4], operands[5]], [operands[6], operands[7], operands[8]]];
        match level {
            Level::Exact => return given,
            Level::Sloped => {}
            Level::Biased => {
                for axis in 0..3 {
                    let corner = at[axis].in_quads([0; 4]);
                    slopes[0][axis] = at[axis].in_quads([1; 4]) - corner;
                    slopes[1][axis] = at[axis].in_quads([2; 4]) - corner;
                }
            }
        }
        let mut longest = zero;
        for mut slope in slopes {
            if self.dimension == Dimension::Cube {
                slope = Face::towards(at).slope(at, slope);
            }
            let mut square = zero;
            for (step, side) in slope.into_iter().zip(self.mips[0].size) {
                square = square + (step * side as f32) * (step * side as f32);
            }
            longest = square.greater(longest);
        }
        // A float's bits are its logarithm, joined by straight lines between powers of two.
        let lod = longest.int_to_float() * (0.5 / 8_388_608.0) - 63.5;
        if level == Level::Biased { lod + given } else { lod }
    }

    /// The colour within one level. For a cube, the third coordinate is the face.
    #[inline(always)]
    fn filtered<L: Lanes>(&self, mip: &Mip, at: [L; 3], offset: [i8; 3]) -> [L; 4] {
        let axes = if self.dimension == Dimension::Volume { 3 } else { 2 };
        let (is_cube, blends) = (self.dimension == Dimension::Cube, self.filter != Filter::Nearest);
        let wrap = if is_cube { Wrap::Clamp } else { self.wrap };
        let zero = at[0].splat(0.0);

        // For each axis: the lower texel before wrapping, how far past it, and both neighbours'
        // shares of an index.
        let (mut lows, mut parts, mut shares) = ([zero; 3], [zero; 3], [[zero; 2]; 3]);
        let mut stride = 1;
        for axis in 0..axes {
            let side = mip.size[axis] as f32;
            let shift = f32::from(offset[axis]) - if blends { 0.5 } else { 0.0 };
            let position = within_period(at[axis], wrap) * side + shift;
            lows[axis] = position.floor();
            parts[axis] = position - lows[axis];
            for (share, step) in shares[axis].iter_mut().zip([0.0, 1.0]) {
                *share = wrapped(lows[axis] + step, side, wrap)
                    .float_to_int()
                    .int_mul(zero.word(stride));
            }
            stride *= mip.size[axis];
        }
        if is_cube {
            shares[2] = [at[2].float_to_int().int_mul(zero.word(stride)); 2];
        }

        let mut corners = [[zero; 4]; 8];
        let mut count = if blends { 1 << axes } else { 1 };
        for (corner, colour) in corners[..count].iter_mut().enumerate() {
            let [i, j, k] = [corner & 1, corner >> 1 & 1, corner >> 2];
            let mut index = shares[0][i].int_add(shares[1][j]).int_add(shares[2][k]);
            if is_cube && blends {
                index = cube::over_edges(
                    index,
                    [lows[0] + i as f32, lows[1] + j as f32, at[2]],
                    mip.size[0],
                );
            }
            *colour = mip.fetch(index);
        }
        for part in parts {
            count /= 2;
            for pair in 0..count {
                let (low, high) = (corners[2 * pair], corners[2 * pair + 1]);
                for (channel, blend) in corners[pair].iter_mut().enumerate() {
                    *blend = low[channel] + (high[channel] - low[channel]) * part;
                }
            }
        }
        corners[0]
    }
}

/// Brings a coordinate near to 0..1 without changing its texels. NaN becomes a number.
#[inline(always)]
fn within_period<L: Lanes>(at: L, wrap: Wrap) -> L {
    match wrap {
        Wrap::Clamp => at.greater(at.splat(-16.0)).lesser(at.splat(16.0)),
        Wrap::Repeat => (at - at.floor()).greater(at.splat(0.0)),
        Wrap::Mirror => (at - (at * 0.5).floor() * 2.0).greater(at.splat(0.0)),
    }
}

/// The texel that stands at a whole number which may be off the edge.
#[inline(always)]
fn wrapped<L: Lanes>(texel: L, side: f32, wrap: Wrap) -> L {
    if wrap == Wrap::Clamp {
        return texel.greater(texel.splat(0.0)).lesser(texel.splat(side - 1.0));
    }
    let period = if wrap == Wrap::Mirror { 2.0 * side } else { side };
    let rest = texel - ((texel + 0.5) * (1.0 / period)).floor() * period;
    rest.lesser(texel.splat(2.0 * side - 1.0) - rest)
}
