//! Choosing mip levels, and blending texels.

use super::cube::{self, Face};
use super::fetch::fetch;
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
                for at in 0..4 {
                    colour[at] = L::select(counts, colour[at] + found[at] * weight, colour[at]);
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
        for &(mut slope) in &slopes {
            if self.dimension == Dimension::Cube {
                slope = Face::towards(at).slope(at, slope);
            }
            let mut square = zero;
            for axis in 0..3 {
                let texels = slope[axis] * self.mips[0].size[axis] as f32;
                square = square + texels * texels;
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
        let blends = self.filter != Filter::Nearest;
        let centre = if blends { 0.5 } else { 0.0 };
        let across = mip.axes[0].locate(at[0], f32::from(offset[0]) - centre);
        let up = mip.axes[1].locate(at[1], f32::from(offset[1]) - centre);
        let zero = at[0].word(0);
        let mut deep = Between { low: zero, part: zero, shares: [zero; 2] };
        match self.dimension {
            Dimension::Flat => {}
            Dimension::Cube => deep.shares[0] = mip.axes[2].share(at[2]),
            Dimension::Volume => deep = mip.axes[2].locate(at[2], f32::from(offset[2]) - centre),
        }
        if !blends {
            return fetch(
                mip.samples,
                [across.shares[0].int_add(up.shares[0]).int_add(deep.shares[0])],
            )[0];
        }

        let mut colour = [zero; 4];
        for slice in 0..if self.dimension == Dimension::Volume { 2 } else { 1 } {
            let mut corners = [deep.shares[slice]; 4];
            for (corner, index) in corners.iter_mut().enumerate() {
                *index = index.int_add(across.shares[corner % 2]).int_add(up.shares[corner / 2]);
            }
            if self.dimension == Dimension::Cube {
                cube::cross_edges(&mut corners, [across.low, up.low, at[2]], mip.size[0]);
            }
            let [a, b, c, d] = fetch(mip.samples, corners);
            let found = blend(blend(a, b, across.part), blend(c, d, across.part), up.part);
            colour = if slice == 0 { found } else { blend(colour, found, deep.part) };
        }
        colour
    }
}

#[inline(always)]
fn blend<L: Lanes>(mut low: [L; 4], high: [L; 4], part: L) -> [L; 4] {
    for at in 0..4 {
        low[at] = low[at] + (high[at] - low[at]) * part;
    }
    low
}

/// One axis of one level.
pub(super) struct Axis {
    wrap: Wrap,
    side: f32,
    /// After how many texels it repeats, and the inverse of that.
    period: (f32, f32),
    /// What one step along it adds to an index.
    stride: u32,
}

/// A place between two texels of an axis.
struct Between<L> {
    /// The lower one's number, before wrapping.
    low: L,
    /// How far it is towards the other.
    part: L,
    /// What each adds to an index.
    shares: [L; 2],
}

impl Axis {
    pub fn of(size: [u32; 3], wrap: Wrap) -> [Self; 3] {
        [0, 1, 2].map(|axis| {
            let side = size[axis] as f32;
            let period = if wrap == Wrap::Mirror { 2.0 * side } else { side };
            Self {
                wrap,
                side,
                period: (period, 1.0 / period),
                stride: size[..axis].iter().product(),
            }
        })
    }

    /// Finds the coordinate `at`, moved by `shift` texels. NaN finds some texel.
    #[inline(always)]
    fn locate<L: Lanes>(&self, at: L, shift: f32) -> Between<L> {
        let (zero, (period, inverse)) = (at.splat(0.0), self.period);
        let near = match self.wrap {
            Wrap::Clamp => at.greater(at.splat(-16.0)).lesser(at.splat(16.0)),
            Wrap::Repeat => (at - at.floor()).greater(zero),
            Wrap::Mirror => (at - (at * 0.5).floor() * 2.0).greater(zero),
        };
        let position = near * self.side + shift;
        let low = position.floor();
        let mut shares = [low, low + 1.0];
        for share in &mut shares {
            *share = self.share(if self.wrap == Wrap::Clamp {
                share.greater(zero).lesser(at.splat(self.side - 1.0))
            } else {
                let rest = *share - ((*share + 0.5) * inverse).floor() * period;
                rest.lesser(at.splat(2.0 * self.side - 1.0) - rest)
            });
        }
        Between { low, part: position - low, shares }
    }

    #[inline(always)]
    fn share<L: Lanes>(&self, texel: L) -> L {
        texel.float_to_int().int_mul(texel.word(self.stride))
    }
}
