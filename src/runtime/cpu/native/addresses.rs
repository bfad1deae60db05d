//! Reading memory at an address of each lane's own.

use super::Target;
use super::forms::Plain;
use super::symbol::Symbol;
use super::trace::{Action, Base, Piece, Table};
use crate::runtime::cpu::math::Lanes;

/// The most words that [`Symbol::permute`] chooses among, and so the most mip levels.
pub(super) const SHORT_TABLE: usize = 16;

/// The places, for [`Plain::Shuffle`], of words 0 and 2 of each operand, and of words 1 and 3.
const EVEN: u8 = 0b10_00_10_00;
const ODD: u8 = 0b11_01_11_01;

/// A 64-bit number for each lane: of the first two lanes of each quad, and of the last two.
#[derive(Clone, Copy)]
pub(super) struct Longs<'t>([Symbol<'t>; 2]);

impl<'t> Longs<'t> {
    pub fn zip(low: Symbol<'t>, high: Symbol<'t>) -> Self {
        let second = if low.varies() || high.varies() { Plain::ZipHigh } else { Plain::ZipLow };
        Self([Plain::ZipLow, second].map(|zip| low.binary(zip, high)))
    }

    /// The addresses that lie `bytes` past `base`.
    pub fn within(base: Base, bytes: Symbol<'t>) -> Self {
        Self([bytes.trace.pure(Action::Base(base), &[]); 2]).plus(bytes)
    }

    pub fn plus(self, bytes: Symbol<'t>) -> Self {
        let more = Self::zip(bytes, bytes.word(0));
        Self([0, 1].map(|half| self.0[half].binary(Plain::LongAdd, more.0[half])))
    }

    /// The start of the aligned word that each address lies in.
    pub fn aligned(self) -> Self {
        Self(self.0.map(|half| half.and(half.long(!3))))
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
    pub fn pairs(self, only: Option<Symbol<'t>>) -> [Symbol<'t>; 2] {
        let masks = only.map(|only| Self::zip(only, only));
        let gather = |half: usize| {
            let operands = [Some(self.0[half]), masks.map(|masks| masks.0[half])];
            let operands: Vec<_> = operands.into_iter().flatten().collect();
            self.0[half].trace.pure(Action::Gather(Piece::Pair), &operands)
        };
        Self([0, 1].map(gather)).unzip()
    }

    /// For each lane of a quad, the vector of addresses that it is in, and its place in each block.
    fn by_lane(self) -> [(Symbol<'t>, u8); 4] {
        [0, 1, 2, 3].map(|lane| {
            let half = self.0[usize::from(lane / 2)];
            (half, if half.varies() { lane % 2 } else { 0 })
        })
    }

    /// The four words at each address.
    pub fn blocks(self) -> [Symbol<'t>; 4] {
        let gather = |(half, which): (Symbol<'t>, u8)| {
            half.trace.pure(Action::Gather(Piece::Block(which)), &[half])
        };
        transposed(self.by_lane().map(gather))
    }

    /// The four words at each address, and the next four.
    pub fn two_blocks(self) -> [[Symbol<'t>; 4]; 2] {
        let gathered = self.by_lane().map(|(half, which)| {
            let [low, high] = [false, true].map(|is_high| {
                half.trace.pure(Action::Gather(Piece::TwoBlocks { which, is_high }), &[half])
            });
            let places = if half.trace.target == Target::Avx2 { [0x20, 0x31] } else { [EVEN, ODD] };
            places.map(|places| low.binary(Plain::ShuffleBlocks(places), high))
        });
        [0, 1].map(|which| transposed(gathered.map(|pair| pair[which])))
    }
}

/// Turns the blocks that each lane of a quad has read into a vector for each word.
fn transposed([a, b, c, d]: [Symbol; 4]) -> [Symbol; 4] {
    let [[x, y], [z, w]] = [0b01_00_01_00, 0b11_10_11_10].map(|places| {
        Longs([(a, b), (c, d)].map(|(a, b)| a.binary(Plain::Shuffle(places), b))).unzip()
    });
    [x, y, z, w]
}

impl<'t> Symbol<'t> {
    /// For each lane, the word that it names among the first `count` of a table.
    pub fn permute(self, table: Table, count: usize) -> Self {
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
