//! Where variables live, and reading and writing parts of them.
//!
//! Most are slots of the builder, and cost nothing. Only a larger variable that is written at a
//! computed index needs memory.

use std::ops::Range;

use naga::{ArraySize, Function, Handle, Module, Type, TypeInner};

use super::effects::{Effects, Root};
use super::{MOST_WORDS, Result, Translator};
use crate::runtime::cpu::error::CpuError;
use crate::runtime::cpu::graph::{Array, Value};
use crate::runtime::cpu::math::Op;

/// The largest variable for which a write at a computed index is a selection in every word.
const MOST_SELECTED_WORDS: u32 = 9;

#[derive(Clone, Copy)]
enum Storage {
    /// Slots from this one on.
    Slots(usize),
    Memory(Array),
}

/// A computed choice among `count` elements.
#[derive(Clone, Copy)]
struct Index {
    value: Value,
    count: u32,
    stride: u32,
}

/// A variable, or a part of one.
#[derive(Clone)]
pub(super) struct Place {
    storage: Storage,
    offset: u32,
    indices: Vec<Index>,
    words: u32,
}

impl Place {
    pub fn in_slots(first: usize, words: u32) -> Self {
        Self { storage: Storage::Slots(first), offset: 0, indices: Vec::new(), words }
    }

    pub fn part(&self, words: Range<u32>) -> Self {
        Self { offset: self.offset + words.start, words: words.end - words.start, ..self.clone() }
    }

    pub fn element(&self, value: Value, (count, stride): (u32, u32)) -> Self {
        let mut element = self.part(0..stride);
        element.indices.push(Index { value, count, stride });
        element
    }

    /// The slots that a write to it may change.
    pub fn slots(&self) -> Range<usize> {
        let Storage::Slots(first) = self.storage else { return 0..0 };
        let reach: u32 = self.indices.iter().map(|index| (index.count - 1) * index.stride).sum();
        first + self.offset as usize..first + (self.offset + reach + self.words) as usize
    }
}

/// The words in each of the module's types.
pub(super) fn sizes(module: &Module) -> Vec<u32> {
    let mut sizes: Vec<u32> = Vec::new();
    for (_, ty) in module.types.iter() {
        sizes.push(match &ty.inner {
            TypeInner::Struct { members, .. } => {
                members.iter().fold(0, |sum, member| sizes[member.ty.index()].saturating_add(sum))
            }
            inner => {
                let (count, words) = elements(&sizes, inner);
                count.saturating_mul(words)
            }
        });
    }
    sizes
}

fn elements(sizes: &[u32], inner: &TypeInner) -> (u32, u32) {
    match *inner {
        TypeInner::Vector { size, .. } | TypeInner::ValuePointer { size: Some(size), .. } => {
            (size as u32, 1)
        }
        TypeInner::Matrix { columns, rows, .. } => (columns as u32, rows as u32),
        TypeInner::Array { base, size: ArraySize::Constant(count), .. } => {
            (count.get(), sizes[base.index()])
        }
        _ => (1, 1),
    }
}

impl<'a> Translator<'a> {
    pub(super) fn size(&self, ty: Handle<Type>) -> u32 {
        self.sizes[ty.index()]
    }

    /// The type that `inner` points to, or `inner` itself.
    pub(super) fn pointee(&self, inner: &'a TypeInner) -> &'a TypeInner {
        match inner {
            TypeInner::Pointer { base, .. } => &self.module.types[*base].inner,
            _ => inner,
        }
    }

    /// How many elements a vector, matrix or array has, and the words in each.
    pub(super) fn elements(&self, inner: &TypeInner) -> (u32, u32) {
        elements(&self.sizes, inner)
    }

    /// The words of the member or element at `index`.
    pub(super) fn member(&self, inner: &TypeInner, index: u32) -> Range<u32> {
        if let TypeInner::Struct { members, .. } = inner {
            let start = members[..index as usize].iter().map(|it| self.size(it.ty)).sum();
            return start..start + self.size(members[index as usize].ty);
        }
        let (count, words) = self.elements(inner);
        let start = index.min(count - 1) * words;
        start..start + words
    }

    /// Makes a variable that holds `first`, or zero.
    pub(super) fn variable(
        &mut self,
        key: (Option<Handle<Function>>, Root),
        ty: Handle<Type>,
        first: Option<Vec<Value>>,
        effects: &Effects,
    ) -> Result<Place> {
        let words = self.size(ty);
        if words <= MOST_SELECTED_WORDS || !effects.scattered.contains(&key.1) {
            let first = first.unwrap_or_else(|| vec![Value::default(); words as usize]);
            self.check_size()?;
            return Ok(Place::in_slots(self.b.declare(&first), words));
        }
        let array = *self.arrays.entry(key).or_insert_with(|| self.b.array(words));
        if array.start + words > MOST_WORDS {
            return Err(CpuError::TooMuchMemory { limit: MOST_WORDS });
        }
        let place = Place { storage: Storage::Memory(array), ..Place::in_slots(0, words) };
        self.b.clear(array);
        first.inspect(|first| self.write(&place, first));
        Ok(place)
    }

    pub(super) fn read(&mut self, place: &Place) -> Vec<Value> {
        let words = 0..place.words;
        match place.storage {
            Storage::Slots(_) if place.indices.is_empty() => {
                place.slots().map(|slot| self.b.get(slot)).collect()
            }
            Storage::Slots(first) => {
                let (choice, starts) = self.choices(place, first);
                let pick = |word| {
                    let items = starts.iter().map(|start| self.b.get(start + word as usize));
                    self.b.pick(items.collect(), choice)
                };
                words.map(pick).collect()
            }
            Storage::Memory(array) => {
                let load = |word| {
                    let address = self.address(place, word);
                    self.b.load(array, address)
                };
                words.map(load).collect()
            }
        }
    }

    pub(super) fn write(&mut self, place: &Place, words: &[Value]) {
        match place.storage {
            Storage::Slots(_) if place.indices.is_empty() => {
                place.slots().zip(words).for_each(|(slot, &word)| self.b.set(slot, word));
            }
            Storage::Slots(first) => {
                let (choice, starts) = self.choices(place, first);
                for (start, number) in starts.into_iter().zip(0..) {
                    let is_chosen = self.b.is(choice, number);
                    for (slot, &word) in (start..).zip(words) {
                        let new = self.b.op(Op::Select, [is_chosen, word, self.b.get(slot)]);
                        self.b.set(slot, new);
                    }
                }
            }
            Storage::Memory(array) => {
                for (&value, word) in words.iter().zip(0..) {
                    let address = self.address(place, word);
                    self.b.store(array, address, value);
                }
            }
        }
    }

    /// Every slot at which `place` may start, and the number of the one at which it does.
    fn choices(&mut self, place: &Place, first: usize) -> (Value, Vec<usize>) {
        let (mut choice, mut starts) = (Value::default(), vec![first + place.offset as usize]);
        for &Index { value, count, stride } in &place.indices {
            let scaled = self.b.with_word(Op::IntMul, choice, count);
            choice = self.b.op(Op::IntAdd, [scaled, value]);
            let steps = |start| (0..count).map(move |at| start + (at * stride) as usize);
            starts = starts.into_iter().flat_map(steps).collect();
        }
        (choice, starts)
    }

    fn address(&mut self, place: &Place, word: u32) -> Value {
        let start = place.indices.iter().fold(Value::default(), |sum, index| {
            let scaled = self.b.with_word(Op::IntMul, index.value, index.stride);
            self.b.op(Op::IntAdd, [sum, scaled])
        });
        self.b.with_word(Op::IntAdd, start, place.offset + word)
    }
}
