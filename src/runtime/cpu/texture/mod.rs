//! Reading textures. Like the arithmetic, it is written once for any number of lanes.

mod cube;
mod fetch;
mod filter;

use super::math::{Lanes, WIDEST};
use crate::media::{Samples, Texels};
use crate::project::{Dimension, Filter, Wrap};
use fetch::fetch;
use filter::Axis;

/// The most operands that a [`Request`] has.
pub(super) const MOST_OPERANDS: usize = 9;

/// How a sample's mip level is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Level {
    /// From the slopes across the quad, plus operand 3.
    Biased,
    /// Operand 3.
    Exact,
    /// From the slopes in operands 3 to 5 and 6 to 8.
    Sloped,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Request {
    /// The filtered colour at operands 0 to 2.
    Sample { level: Level, offset: [i8; 3] },
    /// The texel at the integers in operands 0 to 2, of the level in operand 3. Zero if there is
    /// none.
    Texel,
    /// The size of the level in operand 0, then the number of levels.
    Size,
}

/// A question for one of the pass's textures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Read {
    pub texture: u32,
    pub request: Request,
}

struct Mip<'a> {
    size: [u32; 3],
    axes: [Axis; 3],
    samples: &'a Samples,
}

/// A texture as one draw sees it.
pub(super) struct Sampler<'a> {
    dimension: Dimension,
    mips: Vec<Mip<'a>>,
    filter: Filter,
}

impl<'a> Sampler<'a> {
    pub fn new(texels: &'a Texels, filter: Filter, wrap: Wrap) -> Self {
        let wrap = if texels.dimension == Dimension::Cube { Wrap::Clamp } else { wrap };
        let mip = |(level, samples)| {
            let size = texels.level_size(level);
            Mip { size, axes: Axis::of(size, wrap), samples }
        };
        let mips = texels.levels.iter().enumerate().map(mip).collect();
        Self { dimension: texels.dimension, mips, filter }
    }

    #[inline(always)]
    pub fn read<L: Lanes>(&self, request: Request, operands: &[L; MOST_OPERANDS]) -> [L; 4] {
        let mut colour = match request {
            Request::Sample { level, offset } => self.sample(level, offset, operands),
            Request::Texel => self.texel(operands),
            Request::Size => {
                let (count, mut sizes) = (self.mips.len(), [[0.0; 4]; WIDEST]);
                for (size, level) in sizes.iter_mut().zip(operands[0].lanes()) {
                    let [width, height, depth] =
                        self.mips[(level.to_bits() as usize).min(count - 1)].size;
                    *size = [width, height, depth, count as u32].map(f32::from_bits);
                }
                return operands[0].transposed(&sizes);
            }
        };
        if matches!(self.mips[0].samples, Samples::R8(_) | Samples::Rgba8(_)) {
            for channel in &mut colour {
                *channel = *channel / channel.splat(255.0);
            }
        }
        colour
    }

    #[inline(always)]
    fn texel<L: Lanes>(&self, &[x, y, z, level, ..]: &[L; MOST_OPERANDS]) -> [L; 4] {
        let zero = x.word(0);
        let mut colour = [zero; 4];
        for (number, mip) in self.mips.iter().enumerate() {
            let mut is_here = level.int_eq(x.word(number as u32));
            if !L::any(is_here) {
                continue;
            }
            let mut index = zero;
            for &(at, side) in &[(z, mip.size[2]), (y, mip.size[1]), (x, mip.size[0])] {
                is_here = is_here & !at.int_lt(zero) & at.int_lt(x.word(side));
                index = index.int_mul(x.word(side)).int_add(at);
            }
            let [found] = fetch(mip.samples, [L::select(is_here, index, zero)]);
            for channel in 0..4 {
                colour[channel] = L::select(is_here, found[channel], colour[channel]);
            }
        }
        colour
    }
}
