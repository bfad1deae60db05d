//! From a [`Graph`] to code for the machine.
//!
//! The machine keeps one value of the whole batch, the accumulator, in the processor's registers.
//! Other values that differ among lanes are *rows*, and those that do not are *scalars*.

mod allocate;
mod analysis;
mod encode;
mod kernel;
mod schedule;

pub(super) use kernel::{Kernel, with_kernels};
#[cfg(all(feature = "jit", target_arch = "x86_64"))]
pub(super) use kernel::{PATTERNS, Tree};

use super::graph::{Array, Graph, LoopSite};
use super::math::Op;
use super::texture::Read;

/// Stands for no row in an [`Instruction`].
pub(super) const NO_ROW: u32 = u32::MAX;

/// Where a value is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Register {
    Row(u32),
    Scalar(u32),
}

/// Loads the accumulator, runs a kernel, and stores the accumulator.
#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub kernel: Kernel,
    /// The operation of [`Kernel::Scalar`].
    pub op: Op,
    /// A bit for each of its results that is read after the next label, or start or end of a loop.
    #[cfg_attr(not(all(feature = "jit", target_arch = "x86_64")), allow(dead_code))]
    pub lasting: u8,
    pub load: u32,
    pub operands: [u32; 3],
    /// A row, or for a kernel on scalars the scalar that it sets.
    pub store: u32,
}

/// Work on registers that is too long for a kernel.
#[derive(Debug)]
pub(super) enum Task {
    Constant { bits: u32, to: Register },
    Uniform { byte: u32, to: Register },
    Op { op: Op, operands: [Register; 3], to: Register },
    Pick { items: Vec<Register>, index: Register, to: Register },
    Texture { read: Read, operands: Vec<Register>, to: [Register; 4] },
    Load { array: Array, index: Register, to: Register },
    Store { array: Array, index: Register, value: Register },
    Clear(Array),
}

/// What happens to the lanes that take an edge.
#[derive(Debug)]
pub(super) struct Jump {
    pub label: u32,
    /// Pairs of destination and source, to be done in order.
    pub moves: Vec<(Register, Register)>,
    /// The next label, which is where to go on if no lane is left.
    pub resume: u32,
}

#[derive(Debug, Default)]
pub(super) struct Code {
    /// Sets the scalars that hold for a whole draw.
    pub prologue: Vec<Task>,
    pub instructions: Vec<Instruction>,
    pub tasks: Vec<Task>,
    pub jumps: Vec<Jump>,
    /// For each label, its instruction.
    pub labels: Vec<u32>,
    pub loops: Vec<LoopSite>,
    /// The row for each input that is read.
    pub inputs: Vec<Option<u32>>,
    pub outputs: Vec<Register>,
    pub rows: u32,
    pub scalars: u32,
    pub memory: u32,
}

impl Code {
    pub fn new(graph: &Graph) -> Self {
        let facts = analysis::Facts::of(graph);
        let steps = schedule::schedule(graph, &facts);
        let registers = allocate::allocate(graph, &facts, &steps);
        encode::encode(graph, &facts, &steps, &registers)
    }
}

impl Register {
    pub fn number(self) -> u32 {
        let (Self::Row(number) | Self::Scalar(number)) = self;
        number
    }
}
