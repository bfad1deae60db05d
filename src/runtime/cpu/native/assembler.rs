//! Instructions to bytes, with labels, and the constants that they read.

use iced_x86::{Code, Encoder, Instruction, OpKind, Register};
use rustc_hash::FxHashMap;

use super::{Line, Target};

/// The general registers that keep their meaning throughout. Calls preserve them.
pub(super) const ROWS: Register = Register::RBX;
pub(super) const FRAME: Register = Register::RBP;
pub(super) const SCALARS: Register = Register::R12;
pub(super) const CONSTANTS: Register = Register::R13;
pub(super) const LAPS: Register = Register::R14;
pub(super) const ACTIVE: Register = Register::R15;

/// Sets of lanes that last for a few steps.
pub(super) const NOTED: Register = Register::RDX;
pub(super) const UNMOVED: Register = Register::RSI;

#[derive(Clone, Copy, Debug)]
pub(super) enum Operand {
    Register(Register),
    /// The memory that lies some bytes past an address.
    At(Register, u32),
    /// The word there, in every lane. Only AVX-512 has it.
    Broadcast(Register, u32),
    /// The memory at each address in a vector register.
    AtEach(Register),
    Byte(u8),
    /// A byte that stands for 64 bits.
    Small(i8),
    Word(u32),
}

impl From<Register> for Operand {
    fn from(register: Register) -> Self {
        Self::Register(register)
    }
}

/// A place in the code.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize);

/// The code at one depth of detours. Each lies after the last, so the usual path is straight.
struct Section {
    encoder: Encoder,
    length: usize,
}

/// A section, and a byte of it.
type Position = (usize, usize);

pub(super) struct Assembler {
    target: Target,
    sections: Vec<Section>,
    pub depth: usize,
    marks: Vec<Position>,
    /// The end of each jump, and where it goes.
    jumps: Vec<(Position, Mark)>,
    has_failed: bool,
}

impl Assembler {
    pub fn new(target: Target) -> Self {
        let (sections, marks, jumps) = Default::default();
        Self { target, sections, depth: 0, marks, jumps, has_failed: false }
    }

    /// The register of this number, as wide as a vector.
    pub fn whole(&self, number: u8) -> Register {
        (if self.target == Target::Avx2 { Register::YMM0 } else { Register::ZMM0 })
            + u32::from(number)
    }

    pub fn half(&self, number: u8) -> Register {
        (if self.target == Target::Avx2 { Register::XMM0 } else { Register::YMM0 })
            + u32::from(number)
    }

    pub fn block(&self, number: u8) -> Register {
        Register::XMM0 + u32::from(number)
    }

    pub fn put(&mut self, code: Code, operands: &[Operand]) {
        self.put_masked(code, Register::None, operands);
    }

    #[inline(never)]
    pub fn put_masked(&mut self, code: Code, mask: Register, operands: &[Operand]) {
        let mut instruction = Instruction::with(code);
        instruction.set_op_mask(mask);
        for (operand, at) in operands.iter().zip(0..) {
            let kind = match *operand {
                Operand::Register(register) => {
                    instruction.set_op_register(at, register);
                    OpKind::Register
                }
                Operand::At(base, bytes) | Operand::Broadcast(base, bytes) => {
                    instruction.set_memory_base(base);
                    instruction.set_memory_displacement64(bytes.into());
                    // The encoder widens it as needed.
                    instruction.set_memory_displ_size(u32::from(bytes != 0));
                    instruction.set_is_broadcast(matches!(operand, Operand::Broadcast(..)));
                    OpKind::Memory
                }
                Operand::AtEach(addresses) => {
                    instruction.set_memory_index(addresses);
                    instruction.set_memory_displ_size(8);
                    OpKind::Memory
                }
                Operand::Byte(byte) => {
                    instruction.set_immediate8(byte);
                    OpKind::Immediate8
                }
                Operand::Small(number) => {
                    instruction.set_immediate8to64(number.into());
                    OpKind::Immediate8to64
                }
                Operand::Word(word) => {
                    instruction.set_immediate32(word);
                    OpKind::Immediate32
                }
            };
            instruction.set_op_kind(at, kind);
        }
        self.encode(&instruction);
    }

    /// A mark that is yet to be placed.
    pub fn mark(&mut self) -> Mark {
        self.marks.push((0, 0));
        Mark(self.marks.len() - 1)
    }

    pub fn place(&mut self, mark: Mark) {
        self.marks[mark.0] = self.position();
    }

    /// A jump whose `code` takes 32 bits of distance.
    pub fn jump(&mut self, code: Code, to: Mark) {
        let mut instruction = Instruction::with(code);
        instruction.set_op0_kind(OpKind::NearBranch64);
        self.encode(&instruction);
        let end = self.position();
        self.jumps.push((end, to));
    }

    pub fn finish(self) -> Option<Vec<u8>> {
        let (mut bytes, mut starts) = (Vec::new(), Vec::new());
        for mut section in self.sections {
            starts.push(bytes.len());
            bytes.append(&mut section.encoder.take_buffer());
        }
        let byte = |(section, at): Position| starts[section] + at;
        for (end, to) in self.jumps {
            let distance = byte(self.marks[to.0]).wrapping_sub(byte(end)) as u32;
            bytes[byte(end) - 4..][..4].copy_from_slice(&distance.to_le_bytes());
        }
        (!self.has_failed).then_some(bytes)
    }

    fn section(&mut self) -> &mut Section {
        while self.sections.len() <= self.depth {
            self.sections.push(Section { encoder: Encoder::new(64), length: 0 });
        }
        &mut self.sections[self.depth]
    }

    fn position(&mut self) -> Position {
        (self.depth, self.section().length)
    }

    fn encode(&mut self, instruction: &Instruction) {
        let section = self.section();
        match section.encoder.encode(instruction, 0) {
            Ok(length) => section.length += length,
            Err(error) => {
                debug_assert!(false, "{:?}: {error}", instruction.code());
                self.has_failed = true;
            }
        }
    }
}

/// The words that code reads, each stored once. Places are in bytes.
#[derive(Default)]
pub(super) struct Constants {
    words: Vec<u32>,
    singles: FxHashMap<u32, u32>,
    tables: FxHashMap<Vec<u32>, u32>,
}

impl Constants {
    /// One word, repeated to fill a vector where instructions cannot do that.
    pub fn single(&mut self, target: Target, word: u32) -> u32 {
        let count = if target == Target::Avx2 { 8 } else { 1 };
        *self
            .singles
            .entry(word)
            .or_insert_with(|| append(&mut self.words, &[word; 8][..count], count))
    }

    pub fn table(&mut self, words: &[u32]) -> u32 {
        *self.tables.entry(words.to_vec()).or_insert_with(|| append(&mut self.words, words, 16))
    }

    pub fn lines(&mut self) -> Vec<Line> {
        append(&mut self.words, &[], 16);
        self.words.as_chunks().0.iter().copied().map(Line).collect()
    }
}

fn append(all: &mut Vec<u32>, words: &[u32], alignment: usize) -> u32 {
    let start = all.len().next_multiple_of(alignment);
    all.resize(start, 0);
    all.extend(words);
    4 * start as u32
}
