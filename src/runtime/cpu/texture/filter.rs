//! Choosing mip levels, and blending texels.

use super::cube::{self, Face};
use super::{Fetch, Level, MOST_OPERANDS, Sampler};
use crate::project::{Dimension, Filter, Wrap};
use crate::runtime::cpu::math::Lanes;

impl Sampler<'_> {
    #[inline(always)]
    pub(super) fn sample<L: Fetch>(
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
        let (mut colour, lower) = ([zero; 4], lod.floor());
        for step in 0..count.min(2) {
            let number = lower + step as f32;
            let weight = one - (lod - number).abs();
            let counts = if step == 0 { zero.lt(one) } else { zero.lt(weight) };
            colour = L::when(
                counts,
                colour,
                #[inline(always)]
                || {
                    let mut found = self.existing(number.float_to_int()).by_level(
                        #[inline(always)]
                        |level| self.filtered(level, at, offset),
                    );
                    for channel in 0..if count > 1 { 4 } else { 0 } {
                        let (part, before) = (found[channel] * weight, colour[channel]);
                        found[channel] =
                            if step == 0 { part } else { L::select(counts, before + part, before) };
                    }
                    found
                },
            );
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
    fn filtered<L: Fetch>(&self, level: L::Level, at: [L; 3], offset: [i8; 3]) -> [L; 4] {
        let blends = self.filter != Filter::Nearest;
        let centre = if blends { 0.5 } else { 0.0 };
        let across = self.locate(level, 0, at[0], f32::from(offset[0]) - centre);
        let up = self.locate(level, 1, at[1], f32::from(offset[1]) - centre);
        let zero = at[0].word(0);
        let mut deep = Between { low: zero, part: zero, shares: [zero; 2] };
        match self.dimension {
            Dimension::Flat => {}
            Dimension::Cube => deep.shares[0] = self.share(level, 2, at[2].float_to_int()),
            Dimension::Volume => deep = self.locate(level, 2, at[2], f32::from(offset[2]) - centre),
        }
        if !blends {
            let index = across.shares[0].int_add(up.shares[0]).int_add(deep.shares[0]);
            return L::fetch(self, level, index);
        }

        let mut colour = [zero; 4];
        for slice in 0..if self.dimension == Dimension::Volume { 2 } else { 1 } {
            let mut corners = [deep.shares[slice]; 4];
            for (corner, index) in corners.iter_mut().enumerate() {
                *index = index.int_add(across.shares[corner % 2]).int_add(up.shares[corner / 2]);
            }
            if self.dimension == Dimension::Cube {
                let side = zero.of_level(self, level, |mip| mip.axes[0].side.to_bits());
                corners = cube::across_edges(corners, [across.low, up.low, at[2]], side);
            }
            let found = L::fetch_square(
                self,
                level,
                corners,
                #[inline(always)]
                |[a, b, c, d]| blend(blend(a, b, across.part), blend(c, d, across.part), up.part),
            );
            colour = if slice == 0 { found } else { blend(colour, found, deep.part) };
        }
        colour
    }

    /// Finds the coordinate `at`, moved by `shift` texels. NaN finds some texel.
    #[inline(always)]
    fn locate<L: Fetch>(&self, level: L::Level, axis: usize, at: L, shift: f32) -> Between<L> {
        let zero = at.splat(0.0);
        let side = at.of_level(self, level, |mip| mip.axes[axis].side.to_bits());
        let near = match self.wrap {
            Wrap::Clamp => at.greater(at.splat(-16.0)).lesser(at.splat(16.0)),
            Wrap::Repeat => (at - at.floor()).greater(zero),
            Wrap::Mirror => (at - (at * 0.5).floor() * 2.0).greater(zero),
        };
        let position = near * side + shift;
        let low = position.floor();
        let mut shares = [low, low + 1.0];
        for share in &mut shares {
            *share = self.share(level, axis, self.wrapped(level, axis, *share, side));
        }
        Between { low, part: position - low, shares }
    }

    /// The whole number `texel`, brought within the `side`, as an integer.
    #[inline(always)]
    fn wrapped<L: Fetch>(&self, level: L::Level, axis: usize, texel: L, side: L) -> L {
        if self.wrap == Wrap::Clamp {
            return texel.greater(side.splat(0.0)).lesser(side - 1.0).float_to_int();
        }
        if self.wrap == Wrap::Repeat && self.mips[0].size[axis].is_power_of_two() {
            return texel.float_to_int().and((side - 1.0).float_to_int());
        }
        let inverse = side.of_level(self, level, |mip| mip.axes[axis].per_period.to_bits());
        let periods = ((texel + 0.5) * inverse).floor();
        if self.wrap == Wrap::Repeat {
            return (texel - periods * side).float_to_int();
        }
        let rest = texel - periods * (side * 2.0);
        rest.lesser(side * 2.0 - 1.0 - rest).float_to_int()
    }

    /// What the integer `texel` of an axis adds to an index.
    #[inline(always)]
    fn share<L: Fetch>(&self, level: L::Level, axis: usize, texel: L) -> L {
        if axis == 0 {
            return texel;
        }
        texel.int_mul(texel.of_level(self, level, |mip| mip.axes[axis].stride))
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
    side: f32,
    /// The inverse of the number of texels after which it repeats.
    per_period: f32,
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
            Self { side, per_period: 1.0 / period, stride: size[..axis].iter().product() }
        })
    }
}
