//! Lowering arrays that are indexed by a variable.

use super::addresses::Longs;
use super::lower::Lowering;
use super::symbol::Symbol;
use super::trace::{self, Action, Base};
use crate::runtime::cpu::code::Register;
use crate::runtime::cpu::graph::Array;
use crate::runtime::cpu::math::{Lanes, TRUE};

/// The most items that are chosen among one by one, and the most words that are cleared so.
const FEW: usize = 8;

/// The integer `index`, or the last one under `count`.
fn within(index: Symbol, count: usize) -> Symbol {
    index.uint_lesser(index.word(count as u32 - 1))
}

impl<'t> Lowering<'t> {
    pub fn pick(&mut self, items: &[Register], index: Register) -> Symbol<'t> {
        let index = within(self.get(index), items.len());
        let words: Option<Vec<_>> =
            items.iter().map(|it| self.constants.get(it).copied()).collect();
        if let Some(words) = words {
            return index.look_up(&words);
        }
        if items.len() <= FEW {
            let first = self.get(items[0]);
            return items.iter().zip(0..).skip(1).fold(first, |earlier, (item, at)| {
                Symbol::select(index.int_eq(index.word(at)), self.get(*item), earlier)
            });
        }
        items.iter().for_each(|item| self.write(*item));
        let column = |word: fn(Register) -> u32| {
            index.look_up(&items.iter().map(|item| word(*item)).collect::<Vec<_>>())
        };
        let is_row = column(|item| if let Register::Row(_) = item { TRUE } else { 0 });
        let number = column(Register::number);
        let row = self.row(Base::Rows, number.and(is_row));
        let scalar = Longs::within(Base::Scalars, number.and(!is_row).shl(2)).words_now();
        Symbol::select(is_row, row, scalar)
    }

    pub fn load(&mut self, array: Array, index: Register) -> Symbol<'t> {
        let number = self.row_number(array, index);
        self.row(Base::Memory, number)
    }

    /// Gives false if the interpreter has to do it.
    pub fn store(&mut self, array: Array, index: Register, value: Register) -> bool {
        let number = self.row_number(array, index);
        if number.varies() {
            return false;
        }
        let active = self.trace.push(Action::Truth(trace::Lanes::Active), &[]);
        let value = active.choose(self.get(value), self.row(Base::Memory, number));
        self.put(number, value);
        true
    }

    /// Gives false if the interpreter has to do it.
    pub fn clear(&mut self, Array { start, words }: Array) -> bool {
        let is_short = words as usize <= FEW;
        for number in (start..start + words).filter(|_| is_short) {
            self.put(self.trace.word(number), self.trace.word(0));
        }
        is_short
    }

    fn row_number(&mut self, array: Array, index: Register) -> Symbol<'t> {
        within(self.get(index), array.words as usize).int_add(self.trace.word(array.start))
    }

    fn row_bytes(&self, number: Symbol<'t>) -> Symbol<'t> {
        number.int_mul(number.word(self.trace.target.row_bytes()))
    }

    /// Each lane's own word of the row that it names.
    fn row(&self, base: Base, number: Symbol<'t>) -> Symbol<'t> {
        let bytes = self.row_bytes(number);
        if !number.varies() {
            return self.trace.push(Action::LoadRow, &[Longs::within(base, bytes).shared()]);
        }
        Longs::within(base, bytes.int_add(self.trace.pure(Action::LaneBytes, &[]))).words_now()
    }

    fn put(&self, number: Symbol<'t>, value: Symbol<'t>) {
        let address = Longs::within(Base::Memory, self.row_bytes(number)).shared();
        self.trace.push(Action::StoreRow, &[address, value]);
    }
}
