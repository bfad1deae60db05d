//! Reading textures with symbols.

use super::addresses::Longs;
use super::runner::ADDRESS_BYTES;
use super::symbol::Symbol;
use super::trace::{Action, Table};
use crate::media::Format;
use crate::runtime::cpu::math::{Lanes, from_half};
use crate::runtime::cpu::texture::{Fetch, Mip, Sampler, bytes_of};

type Colour<'t> = [Symbol<'t>; 4];

/// The texels of a mip level for each lane.
struct Texels<'t> {
    start: Longs<'t>,
    /// The low word of that address.
    low: Symbol<'t>,
    format: Format,
    last: Symbol<'t>,
}

impl<'t> Texels<'t> {
    fn new(sampler: &Sampler, level: Symbol<'t>) -> Self {
        let [low, high] = [0, ADDRESS_BYTES / 2].map(|half| {
            let first = level.trace.texture.get() * ADDRESS_BYTES + half;
            match level.constant() {
                Some(number) => level.trace.pure(Action::Given(first + 4 * number), &[]),
                None => level.permute(Table::Frame(first), sampler.mips.len()),
            }
        });
        let last = level.of_level(sampler, level, |mip| mip.size.iter().product::<u32>() - 1);
        Self { start: Longs::zip(low, high), low, format: sampler.format(), last }
    }

    /// An index is clamped again here, so that safety does not rest on the arithmetic of floats.
    fn address(&self, index: Symbol<'t>) -> Longs<'t> {
        self.start.plus(self.bytes(index))
    }

    fn bytes(&self, index: Symbol<'t>) -> Symbol<'t> {
        index.uint_lesser(self.last).int_mul(index.word(self.format.texel_bytes() as u32))
    }

    /// A word that starts with the texel, which is made of bytes.
    fn word(&self, index: Symbol<'t>) -> Symbol<'t> {
        if self.format == Format::Rgba8 {
            return self.address(index).words();
        }
        // An aligned word never reaches into another page.
        let byte = self.low.int_add(self.bytes(index)).and(index.word(3));
        self.address(index).aligned().words().shift_right(byte.shl(3))
    }

    fn colour(&self, word: Symbol<'t>) -> Colour<'t> {
        let colour = bytes_of(word);
        match self.format {
            Format::R8 => [colour[0], word.word(0), word.word(0), word.splat(255.0)],
            _ => colour,
        }
    }

    #[inline(never)]
    fn one(&self, index: Symbol<'t>) -> Colour<'t> {
        match self.format {
            Format::R8 | Format::Rgba8 => self.colour(self.word(index)),
            Format::Rgba16Float => halves(self.address(index).pairs(None)),
            Format::Rgba32Float => self.address(index).blocks(),
        }
    }

    /// How many texels past the first [`Self::two`] reaches.
    fn reach(&self) -> u32 {
        if self.format == Format::R8 { 7 } else { 1 }
    }

    /// The texel at `index` and the next, in one read. Near the end of a level it reads earlier ones.
    #[inline(never)]
    fn two(&self, index: Symbol<'t>) -> [Colour<'t>; 2] {
        let reach = index.word(self.reach());
        let address = self.address(index.uint_lesser(self.last.int_sub(reach)));
        let is_long_enough = reach.int_lt(self.last.int_add(index.word(1)));
        match self.format {
            Format::R8 | Format::Rgba8 => {
                let [low, high] =
                    address.pairs(self.last.constant().is_none().then_some(is_long_enough));
                [low, if self.format == Format::R8 { low.shr(8) } else { high }]
                    .map(|it| self.colour(it))
            }
            Format::Rgba16Float => {
                let [a, b, c, d] = address.blocks();
                [[a, b], [c, d]].map(halves)
            }
            Format::Rgba32Float => address.two_blocks(),
        }
    }

    /// Whether [`Self::two`] stays within every level that it may be given.
    fn has_two(&self) -> bool {
        let is_masked = matches!(self.format, Format::R8 | Format::Rgba8);
        self.last.constant().map_or(is_masked, |last| last >= self.reach())
    }

    /// Where [`Self::two`] gives these two.
    fn are_neighbours(&self, left: Symbol<'t>, right: Symbol<'t>) -> Symbol<'t> {
        let end = self.last.int_sub(left.word(self.reach() - 1));
        left.int_add(left.word(1)).int_eq(right) & left.int_lt(end)
    }
}

fn halves([low, high]: [Symbol; 2]) -> Colour {
    let half = low.word(0xffff);
    [low.and(half), low.shr(16), high.and(half), high.shr(16)].map(from_half)
}

impl Fetch for Symbol<'_> {
    type Level = Self;

    fn by_level(self, read: impl Fn(Self) -> [Self; 4]) -> [Self; 4] {
        read(self)
    }

    fn of_level(self, sampler: &Sampler, level: Self, word: impl Fn(&Mip) -> u32) -> Self {
        level.look_up(&sampler.mips.iter().map(word).collect::<Vec<_>>())
    }

    fn fetch(sampler: &Sampler, level: Self, index: Self) -> [Self; 4] {
        Texels::new(sampler, level).one(index)
    }

    fn fetch_square(
        sampler: &Sampler,
        level: Self,
        corners @ [a, b, c, d]: [Self; 4],
        blend: impl Fn([[Self; 4]; 4]) -> [Self; 4],
    ) -> [Self; 4] {
        let texels = Texels::new(sampler, level);
        let singly = || blend(corners.map(|index| texels.one(index)));
        if !a.varies() || !texels.has_two() {
            return singly();
        }
        // Only at an edge are the corners of a row not side by side.
        let is_inside = texels.are_neighbours(a, b) & texels.are_neighbours(c, d);
        let [[first, second], [third, fourth]] = [a, c].map(|left| texels.two(left));
        Self::when(!is_inside, blend([first, second, third, fourth]), singly)
    }
}
