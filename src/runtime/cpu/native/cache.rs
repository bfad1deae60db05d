//! When a stage is worth compiling, and for how long its machine code holds.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Native, Target};
use crate::media::Format;
use crate::project::{Dimension, Filter, Wrap};
use crate::runtime::cpu::code::Code;
use crate::runtime::cpu::texture::Sampler;
use crate::runtime::cpu::tuning::{Jit, Tuning};

/// Compiling an instruction takes about as long as machine code saves on it over this many pixels.
const BREAK_EVEN_PIXELS: u64 = 150_000;

/// How often a pixel is taken to pass through code that has loops.
const LAPS: u64 = 8;

/// All that machine code assumes of a texture. The last is the number of mip levels.
type Assumed = (Dimension, Filter, Wrap, Format, [u32; 3], usize);

#[derive(Default)]
struct Entry {
    assumed: (Option<Target>, Vec<Assumed>),
    pixels: u64,
    /// The outcome, once it has been tried.
    native: Option<Option<Arc<Native>>>,
}

/// The machine code of one stage, for the textures that it last read.
#[derive(Default)]
pub struct Cache(Mutex<Entry>);

impl Cache {
    /// Code for a draw of so many `pixels`. The answer never depends on a clock.
    pub fn get(
        &self,
        Tuning { level, jit }: Tuning,
        code: &Code,
        samplers: &[Sampler],
        pixels: u64,
    ) -> Option<Arc<Native>> {
        let target = Target::of(level).filter(|_| jit != Jit::Never)?;
        let assume = |it: &Sampler| {
            (it.dimension, it.filter, it.wrap, it.format(), it.mips[0].size, it.mips.len())
        };
        let assumed = (Some(target), samplers.iter().map(assume).collect());
        let mut entry = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if entry.assumed != assumed {
            *entry = Entry { assumed, ..Entry::default() };
        }
        let laps = if code.loops.is_empty() { 1 } else { LAPS };
        entry.pixels = entry.pixels.saturating_add(pixels * laps);
        if jit == Jit::Auto && entry.pixels < BREAK_EVEN_PIXELS {
            return None;
        }
        entry.native.get_or_insert_with(|| Native::new(target, code, samplers).map(Arc::new)).clone()
    }
}
