//! Reading textures. Like the arithmetic, it is written once for any number of lanes.

mod cube;
mod filter;

use super::math::Lanes;
use crate::media::{Samples, Texels};
use crate::project::{Dimension, Filter, Wrap};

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
    /// The texel at the integers in operands 0 to 2, of the level in operand 3. Zero if there is none.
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
    samples: &'a Samples,
}

/// A texture as one draw sees it.
pub(super) struct Sampler<'a> {
    dimension: Dimension,
    mips: Vec<Mip<'a>>,
    filter: Filter,
    wrap: Wrap,
}

impl<'a> Sampler<'a> {
    pub fn new(texels: &'a Texels, filter: Filter, wrap: Wrap) -> Self {
        let mip = |(level, samples)| Mip { size: texels.level_size(level), samples };
        let mips = texels.levels.iter().enumerate().map(mip).collect();
        Self { dimension: texels.dimension, mips, filter, wrap }
    }

    #[inline(always)]
    pub fn read<L: Lanes>(&self, request: Request, operands: &[L; MOST_OPERANDS]) -> [L; 4] {
        let mut colour = match request {
            Request::Sample { level, offset } => self.sample(level, offset, operands),
            Request::Texel => self.texel(operands),
            Request::Size => {
                let count = self.mips.len();
                return operands[0].gather(|level| {
                    let [width, height, depth] = self.mips[level.min(count - 1)].size;
                    [width, height, depth, count as u32].map(f32::from_bits)
                });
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
        for (mip, number) in self.mips.iter().zip(0..) {
            let mut is_here = level.int_eq(x.word(number));
            if !L::any(is_here) {
                continue;
            }
            let mut index = zero;
            for (at, side) in [(z, mip.size[2]), (y, mip.size[1]), (x, mip.size[0])] {
                is_here = is_here & !at.int_lt(zero) & at.int_lt(x.word(side));
                index = index.int_mul(x.word(side)).int_add(at);
            }
            let found = mip.fetch(L::select(is_here, index, zero));
            for (channel, found) in colour.iter_mut().zip(found) {
                *channel = L::select(is_here, found, *channel);
            }
        }
        colour
    }
}

impl Mip<'_> {
    /// The texel at each index. Bytes come as 0 to 255, and are scaled only after filtering.
    #[inline(always)]
    fn fetch<L: Lanes>(&self, index: L) -> [L; 4] {
        match self.samples {
            Samples::R8(texels) => {
                let red = index.each(index, |at, _| texel(texels, at as usize).into());
                [red.int_to_float(), index.splat(0.0), index.splat(0.0), index.splat(255.0)]
            }
            Samples::Rgba8(texels) => {
                let bytes =
                    index.each(index, |at, _| u32::from_le_bytes(texel(texels, at as usize)));
                let low = index.word(0xff);
                [
                    bytes.and(low).int_to_float(),
                    bytes.shr(8).and(low).int_to_float(),
                    bytes.shr(16).and(low).int_to_float(),
                    bytes.shr(24).int_to_float(),
                ]
            }
            Samples::Rgba16Float(texels) => {
                let mut colour = index.gather(|at| {
                    texel(texels, at).map(|half| f32::from_bits(half.to_bits().into()))
                });
                for channel in &mut colour {
                    *channel = super::math::from_half(*channel);
                }
                colour
            }
            Samples::Rgba32Float(texels) => index.gather(|at| texel(texels, at)),
        }
    }
}

#[inline(always)]
fn texel<T: Copy + Default>(texels: &[T], at: usize) -> T {
    texels.get(at).copied().unwrap_or_default()
}
