//! [`Code`] as machine code for x86-64, with AVX2 or AVX-512.
//!
//! The code runs a *strip* of a few groups of a batch from start to end, on the interpreter's own
//! rows, and gives the same bits. It is made one *stretch* at a time, from one label or end of a
//! loop to the next:
//!
//! - `lower` runs the engine's arithmetic and sampling on `symbol`s, which leave a `trace`;
//! - `unroll` drops its dead steps, and copies the others for each group;
//! - `emit` chooses instructions, and `registers` keeps values in the processor's registers.

mod addresses;
mod arrays;
mod assembler;
mod cache;
mod control;
mod emit;
mod fetch;
mod forms;
mod lower;
mod registers;
mod runner;
mod symbol;
mod trace;
mod unroll;

use memmap2::{Mmap, MmapMut};

pub(super) use cache::Cache;
pub(super) use runner::Runner;

use super::code::Code;
use super::machine::GROUPS;
use super::texture::Sampler;
use super::tuning::{Jit, Tuning};

/// The groups in a strip. They hide each other's waits. Two are a tenth slower, and so are eight,
/// for want of registers.
const COPIES: u32 = 4;

/// Whether passes that are worth it get machine code.
#[cfg(feature = "gpu")]
pub(super) fn is_used(tuning: Tuning) -> bool {
    Target::of(tuning).is_some()
}

/// The instructions that code is made for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Target {
    Avx2,
    Avx512,
}

impl Target {
    fn of(Tuning { level, jit }: Tuning) -> Option<Self> {
        let widest = level.as_avx512().map(|_| Self::Avx512);
        widest.or(level.as_avx2().map(|_| Self::Avx2)).filter(|_| jit != Jit::Never)
    }

    fn lanes(self) -> u32 {
        match self {
            Self::Avx2 => 8,
            Self::Avx512 => 16,
        }
    }

    fn registers(self) -> u32 {
        2 * self.lanes()
    }

    fn vector_bytes(self) -> u32 {
        4 * self.lanes()
    }

    fn row_bytes(self) -> u32 {
        GROUPS as u32 * self.vector_bytes()
    }
}

/// Sixteen words, where any vector may be loaded from.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(C, align(64))]
struct Line([u32; 16]);

/// A stage as machine code. It holds only for textures like those that it was made for.
pub(super) struct Native {
    instructions: Mmap,
    constants: Vec<Line>,
    /// Its frame holds the addresses of the textures, then waiting lanes, then spilled values.
    frame_bytes: usize,
}

impl Native {
    /// `None` if the code is too large, or the system does not let it run.
    fn new(target: Target, code: &Code, samplers: &[Sampler]) -> Option<Self> {
        let emit::Emitted { bytes, constants, frame_bytes } = lower::lower(target, code, samplers)?;
        let mut pages = MmapMut::map_anon(bytes.len()).ok()?;
        pages.copy_from_slice(&bytes);
        Some(Self { instructions: pages.make_exec().ok()?, constants, frame_bytes })
    }
}
