//! Reading textures. Like the arithmetic, it is written once for any number of lanes.

mod cube;
mod fetch;
mod filter;

use crate::media::{Format, Samples, Texels};
use crate::project::{Dimension, Filter, Wrap};
#[cfg(all(feature = "jit", target_arch = "x86_64"))]
pub(super) use fetch::bytes_of;
pub(super) use fetch::{Fetch, Tiled};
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

pub(super) struct Mip<'a> {
    pub size: [u32; 3],
    axes: [Axis; 3],
    pub samples: &'a Samples,
}

/// A texture as one draw sees it.
pub(super) struct Sampler<'a> {
    pub dimension: Dimension,
    pub mips: Vec<Mip<'a>>,
    pub filter: Filter,
    pub wrap: Wrap,
    /// Where to read the texels, if not in their own memory.
    pub tiled: Option<&'a dyn Tiled>,
}

impl<'a> Sampler<'a> {
    pub fn new(
        (texels, tiled): (&'a Texels, Option<&'a dyn Tiled>),
        filter: Filter,
        wrap: Wrap,
    ) -> Self {
        let wrap = if texels.dimension == Dimension::Cube { Wrap::Clamp } else { wrap };
        let mip = |(level, samples)| {
            let size = texels.level_size(level);
            Mip { size, axes: Axis::of(size, wrap), samples }
        };
        let mips = texels.levels.iter().enumerate().map(mip).collect();
        Self { dimension: texels.dimension, mips, filter, wrap, tiled }
    }

    #[inline(always)]
    pub fn format(&self) -> Format {
        self.mips[0].samples.format()
    }

    #[inline(always)]
    pub fn read<L: Fetch>(&self, request: Request, operands: &[L; MOST_OPERANDS]) -> [L; 4] {
        let mut colour = match request {
            Request::Sample { level, offset } => self.sample(level, offset, operands),
            Request::Texel => self.texel(operands),
            Request::Size => return self.size(operands[0]),
        };
        if matches!(self.format(), Format::R8 | Format::Rgba8) {
            for channel in &mut colour {
                *channel = *channel / channel.splat(255.0);
            }
        }
        colour
    }

    /// The level that exists and is nearest to the unsigned integer `number`.
    #[inline(always)]
    fn existing<L: Fetch>(&self, number: L) -> L {
        number.uint_lesser(number.word(self.mips.len() as u32 - 1))
    }

    #[inline(always)]
    fn sides<L: Fetch>(&self, any: L, level: L::Level) -> [L; 3] {
        let mut sides = [any; 3];
        for axis in 0..3 {
            sides[axis] = any.of_level(self, level, |mip| mip.size[axis]);
        }
        sides
    }

    #[inline(always)]
    fn size<L: Fetch>(&self, number: L) -> [L; 4] {
        self.existing(number).by_level(
            #[inline(always)]
            |level| {
                let [width, height, depth] = self.sides(number, level);
                [width, height, depth, number.word(self.mips.len() as u32)]
            },
        )
    }

    #[inline(always)]
    fn texel<L: Fetch>(&self, &[x, y, z, number, ..]: &[L; MOST_OPERANDS]) -> [L; 4] {
        let existing = self.existing(number);
        existing.by_level(
            #[inline(always)]
            |level| {
                let (at, sides) = ([x, y, z], self.sides(x, level));
                let (mut index, mut outside) = (x.word(0), existing.xor(number));
                for axis in (0..3).rev() {
                    let within = at[axis].uint_lesser(sides[axis].int_sub(x.word(1)));
                    outside = outside.or(within.xor(at[axis]));
                    index = index.int_mul(sides[axis]).int_add(within);
                }
                let mut colour = L::fetch(self, level, index);
                let is_inside = L::truth(outside.int_eq(x.word(0)));
                for channel in &mut colour {
                    *channel = channel.and(is_inside);
                }
                colour
            },
        )
    }
}
