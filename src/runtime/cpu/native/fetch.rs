//! Reading tables and textures with symbols.

use super::Target;
use super::forms::Plain;
use super::runner::ADDRESS_BYTES;
use super::symbol::Symbol;
use super::trace::{Action, Base, Piece, Table};
use crate::media::Format;
use crate::runtime::cpu::math::{Lanes, from_half};
use crate::runtime::cpu::texture::{Fetch, Mip, Sampler, bytes_of};

/// The most words that [`Symbol::permute`] chooses among, and so the most mip levels.
pub(super) const SHORT_TABLE: usize = 16;

/// The places, for [`Plain::Shuffle`], of words 0 and 2 of each operand, and of words 1 and 3.
const EVEN: u8 = 0b10_00_10_00;
const ODD: u8 = 0b11_01_11_01;

/// A 64-bit number for each lane: of the first two lanes of each quad, and of the last two.
#[derive(Clone, Copy)]
pub(super) struct Longs<'t>([Symbol<'t>; 2]);

impl<'t> Longs<'t> {
    fn zip(low: Symbol<'t>, high: Symbol<'t>) -> Self {
        let second = if low.varies() || high.varies() { Plain::ZipHigh } else { Plain::ZipLow };
        Self([Plain::ZipLow, second].map(|zip| low.binary(zip, high)))
    }

    /// The addresses that lie `bytes` past `base`.
    pub fn within(base: Base, bytes: Symbol<'t>) -> Self {
        Self([bytes.trace.pure(Action::Base(base), &[]); 2]).plus(bytes)
    }

    fn plus(self, bytes: Symbol<'t>) -> Self {
        let more = Self::zip(bytes, bytes.word(0));
        Self([0, 1].map(|half| self.0[half].binary(Plain::LongAdd, more.0[half])))
    }

    /// The address that all lanes share.
    pub fn shared(self) -> Symbol<'t> {
        self.0[0]
    }

    /// The low and the high word of each.
    fn unzip(self) -> [Symbol<'t>; 2] {
        [EVEN, ODD].map(|places| self.0[0].binary(Plain::Shuffle(places), self.0[1]))
    }

    /// The word at each address, in memory that the code may change.
    pub fn words_now(self) -> Symbol<'t> {
        self.words_by(|address| address.trace.push(Action::Gather(Piece::Word), &[address]))
    }

    /// The word at each address, in memory that never changes.
    pub fn words(self) -> Symbol<'t> {
        self.words_by(|address| address.trace.pure(Action::Gather(Piece::Word), &[address]))
    }

    fn words_by(self, gather: impl Fn(Symbol<'t>) -> Symbol<'t>) -> Symbol<'t> {
        if !self.shared().varies() {
            return gather(self.shared());
        }
        Self(self.0.map(|half| gather(half).unary(Plain::LongFromUint))).unzip()[0]
    }

    /// The two words at each address. Lanes outside `only` get any.
    fn pairs(self, only: Option<Symbol<'t>>) -> [Symbol<'t>; 2] {
        let masks = only.map(|only| Self::zip(only, only));
        let gather = |half: usize| {
            let operands = [Some(self.0[half]), masks.map(|masks| masks.0[half])];
            let operands: Vec<_> = operands.into_iter().flatten().collect();
            self.0[half].trace.pure(Action::Gather(Piece::Pair), &operands)
        };
        Self([0, 1].map(gather)).unzip()
    }

    /// The four words at each address.
    fn blocks(self) -> [Symbol<'t>; 4] {
        let [a, b, c, d] = [0, 1, 2, 3].map(|lane: u8| {
            let half = self.0[usize::from(lane / 2)];
            let which = if half.varies() { lane % 2 } else { 0 };
            half.trace.pure(Action::Gather(Piece::Block(which)), &[half])
        });
        let [[x, y], [z, w]] = [0b01_00_01_00, 0b11_10_11_10].map(|places| {
            Self([(a, b), (c, d)].map(|(a, b)| a.binary(Plain::Shuffle(places), b))).unzip()
        });
        [x, y, z, w]
    }
}

impl<'t> Symbol<'t> {
    /// For each lane, the word that it names among the first `count` of a table.
    fn permute(self, table: Table, count: usize) -> Self {
        let first = self.trace.pure(Action::Permute(table), &[self]);
        if self.trace.target == Target::Avx512 || count <= 8 {
            return first;
        }
        let rest = match table {
            Table::Constants(byte) => Table::Constants(byte + 32),
            Table::Frame(byte) => Table::Frame(byte + 32),
        };
        let second = self.trace.pure(Action::Permute(rest), &[self]);
        Self::select(self.word(7).int_lt(self), second, first)
    }

    /// For each lane, the one of `words` that it names.
    #[inline(never)]
    pub fn look_up(self, words: &[u32]) -> Self {
        let is_uniform = words.iter().all(|word| *word == words[0]);
        if let Some(index) = self.constant().or(is_uniform.then_some(0)) {
            return self.word(words[index as usize]);
        }
        let table = self.trace.constants.borrow_mut().table(words);
        if words.len() <= SHORT_TABLE {
            return self.permute(Table::Constants(table), words.len());
        }
        Longs::within(Base::Constants, self.shl(2).int_add(self.word(table))).words()
    }
}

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
        let aligned = self.address(index).0.map(|half| half.and(index.long(!3)));
        let byte = self.low.int_add(self.bytes(index)).and(index.word(3));
        Longs(aligned).words().shift_right(byte.shl(3))
    }

    /// [`Self::word`] of four corners. Neighbours in a row nearly always come in one read.
    fn square(&self, [a, b, c, d]: [Symbol<'t>; 4]) -> [Symbol<'t>; 4] {
        let reach = a.word(8 / self.format.texel_bytes() as u32 - 1);
        let fits = |left: Symbol<'t>, right: Symbol<'t>| {
            let follows = left.int_add(a.word(1)).int_eq(right);
            follows & left.uint_lesser(self.last).int_lt(self.last.int_sub(reach).int_add(a.word(1)))
        };
        let is_whole = fits(a, b) & fits(c, d);
        let [[first, second], [third, fourth]] = [a, c].map(|left| {
            let [low, high] = self.address(left).pairs(Some(is_whole));
            [low, if self.format == Format::R8 { low.shr(8) } else { high }]
        });
        let singly = || [a, b, c, d].map(|index| self.word(index));
        Symbol::when(!is_whole, [first, second, third, fourth], singly)
    }

    fn colour(&self, word: Symbol<'t>) -> [Symbol<'t>; 4] {
        let colour = bytes_of(word);
        match self.format {
            Format::R8 => [colour[0], word.word(0), word.word(0), word.splat(255.0)],
            _ => colour,
        }
    }

    #[inline(never)]
    fn read(&self, indices: &[Symbol<'t>]) -> Vec<[Symbol<'t>; 4]> {
        let each = |&index: &Symbol<'t>| match self.format {
            Format::R8 | Format::Rgba8 => self.colour(self.word(index)),
            Format::Rgba16Float => {
                let ([low, high], half) = (self.address(index).pairs(None), index.word(0xffff));
                [low.and(half), low.shr(16), high.and(half), high.shr(16)].map(from_half)
            }
            Format::Rgba32Float => self.address(index).blocks(),
        };
        match (self.format, indices) {
            (Format::R8 | Format::Rgba8, &[a, b, c, d]) if a.varies() => {
                self.square([a, b, c, d]).map(|word| self.colour(word)).to_vec()
            }
            _ => indices.iter().map(each).collect(),
        }
    }
}

impl Fetch for Symbol<'_> {
    type Level = Self;

    fn by_level(self, read: impl Fn(Self) -> [Self; 4]) -> [Self; 4] {
        read(self)
    }

    fn of_level(self, sampler: &Sampler, level: Self, word: impl Fn(&Mip) -> u32) -> Self {
        level.look_up(&sampler.mips.iter().map(word).collect::<Vec<_>>())
    }

    fn fetch<const N: usize>(sampler: &Sampler, level: Self, indices: [Self; N]) -> [[Self; 4]; N] {
        let colours = Texels::new(sampler, level).read(&indices);
        std::array::from_fn(|at| colours[at])
    }
}
