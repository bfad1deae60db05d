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

/// A pass may read a draw that is owed, and then the same one settled.
const MOST_ENTRIES: usize = 3;

/// All that machine code assumes of a texture.
#[derive(PartialEq)]
struct Assumed {
    kind: (Dimension, Filter, Wrap, Format),
    size: [u32; 3],
    levels: usize,
    is_tiled: bool,
}

struct Entry {
    assumed: (Target, Vec<Assumed>),
    pixels: u64,
    /// The outcome, once it has been tried.
    native: Option<Option<Arc<Native>>>,
}

/// The machine code of one stage, for the textures that it last read.
#[derive(Default)]
pub struct Cache(Mutex<Vec<Entry>>);

impl Cache {
    /// Code for a draw of so many `pixels`. The answer never depends on a clock.
    pub fn get(
        &self,
        tuning: Tuning,
        code: &Code,
        samplers: &[Sampler],
        pixels: u64,
    ) -> Option<Arc<Native>> {
        let target = Target::of(tuning)?;
        let assume = |it: &Sampler| Assumed {
            kind: (it.dimension, it.filter, it.wrap, it.format()),
            size: it.mips[0].size,
            levels: it.mips.len(),
            is_tiled: it.tiled.is_some(),
        };
        let assumed = (target, samplers.iter().map(assume).collect());
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let at = entries.iter().position(|entry| entry.assumed == assumed).unwrap_or_else(|| {
            entries.insert(0, Entry { assumed, pixels: 0, native: None });
            entries.truncate(MOST_ENTRIES);
            0
        });
        let entry = &mut entries[at];
        let laps = if code.loops.is_empty() { 1 } else { LAPS };
        entry.pixels = entry.pixels.saturating_add(pixels * laps);
        if tuning.jit == Jit::Auto && entry.pixels < BREAK_EVEN_PIXELS {
            return None;
        }
        entry
            .native
            .get_or_insert_with(|| Native::new(target, code, samplers).map(Arc::new))
            .clone()
    }
}
