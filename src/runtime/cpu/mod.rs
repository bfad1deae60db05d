//! The built-in engine, which gives the same bytes on every machine. See `docs/engine.md`.
//!
//! `translate` inlines naga's IR into a `graph` of scalar values, `code` schedules that for the
//! `machine`, `native` compiles the same code, and `draw` runs either over the target. All
//! arithmetic is in `math`.
//!
//! Inner loops count with indices, and avoid `zip`, `map` and `from_fn` on arrays. Without LTO, as
//! in the README's first command, those stay calls, and cost a third of the engine's speed.

#![allow(clippy::needless_range_loop)]

mod code;
mod count;
mod draw;
mod error;
mod frozen;
mod gather;
mod graph;
mod machine;
mod math;
#[cfg_attr(not(all(feature = "jit", target_arch = "x86_64")), path = "no_native.rs")]
mod native;
mod pages;
mod pipeline;
mod probe;
mod raster;
mod store;
mod surface;
#[cfg(test)]
mod tests;
mod texture;
mod translate;
mod tuning;

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fearless_simd::dispatch;

use super::light::Exposure;
use super::{Bound, Draw, Engine, Layout, Region};
use crate::diagnostic::{Diagnostic, Result};
use crate::media::{Format, Samples, Texels};
use crate::program::CompiledPass;
pub(crate) use count::Costs;
use draw::Output;
use error::CpuError;
pub(crate) use frozen::Frozen;
use gather::Gain;
use pipeline::{Inputs, Pipeline};
pub(crate) use probe::{Probe, Report, Watches};
pub use probe::{Shown, Sighting};
use surface::Surface;
use texture::Sampler;
pub use translate::Counts;
use tuning::Tuning;

/// Goes up whenever some shader's picture may change by a bit. Baselines record it.
pub const ARITHMETIC_VERSION: u32 = 1;

/// The loop iterations that a pixel may take, unless the options say otherwise.
pub const DEFAULT_LOOP_BUDGET: u64 = 1 << 22;

const LARGEST_SIDE: u32 = 16_384;

/// A draw that reads an owed one stops after this many rows, and then ever less often, to see if
/// that had better be settled.
const FIRST_REVIEW: u32 = 16;

#[derive(Clone)]
pub(crate) struct Cpu {
    tuning: Tuning,
    loop_budget: u64,
    is_cancelled: Arc<AtomicBool>,
}

impl Cpu {
    pub fn new(loop_budget: u64) -> Self {
        // A bad setting is reported when a pass is prepared.
        let tuning = Tuning::of_environment().unwrap_or_default();
        Self { tuning, loop_budget, is_cancelled: Arc::default() }
    }

    /// Makes every draw, of this engine and of its clones, fail as soon as it can.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether it makes machine code here, and so outruns any software driver.
    #[cfg(feature = "gpu")]
    pub fn compiles() -> bool {
        Tuning::of_environment().is_ok_and(native::is_used)
    }

    fn draw_over(
        &self,
        draw: &Draw<Self>,
        target: &mut Surface,
        layer: u32,
    ) -> Result<(), Diagnostic> {
        // The other layers of a cube are drawn next.
        let Texels { size: [width, height, _], levels, .. } =
            target.canvas(draw.pipeline.discards)?;
        self.run(draw, [*width, *height], (&mut levels[0], layer), None)
    }

    /// Draws over a layer of `texels`, or with `gain` adds to it.
    fn run(
        &self,
        draw: &Draw<Self>,
        size @ [width, height]: [u32; 2],
        (texels, layer): (&mut Samples, u32),
        gain: Option<Gain>,
    ) -> Result<(), Diagnostic> {
        // Each thread holds the variables of a batch, which has at most 128 pixels.
        let threads = rayon::current_num_threads();
        let words = u64::from(draw.pipeline.fragment.code.rows) * 128 * threads as u64;
        let _room = crate::memory::claim(4 * words).map_err(CpuError::from)?;
        let format = texels.format();
        let bytes = |rows: u32| rows as usize * width as usize * format.texel_bytes();
        let all = &mut texels.bytes_mut()[layer as usize * bytes(height)..][..bytes(height)];
        let mut bottom = 0;
        while bottom < height {
            let reads_owed = draw.textures.iter().any(|bound| bound.texture.view().1.is_some());
            let step = if reads_owed {
                (bottom / 4).max(1).next_multiple_of(FIRST_REVIEW)
            } else {
                height
            };
            let region = Region { origin: [0, bottom], size: [width, step.min(height - bottom)] };
            let bytes = &mut all[bytes(bottom)..][..bytes(region.size[1])];
            self.paint(draw, size, Output { bytes, format, region, gain }, threads)?;
            draw.textures.iter().try_for_each(|bound| bound.texture.review())?;
            bottom += region.size[1];
        }
        Ok(())
    }

    /// Draws part of a target of `size`.
    fn paint(
        &self,
        draw: &Draw<Self>,
        size: [u32; 2],
        output: Output,
        threads: usize,
    ) -> Result<(), CpuError> {
        self.with_inputs(draw, size, |inputs| {
            dispatch!(self.tuning.level, simd => draw::draw(simd, draw.pipeline, inputs, output, threads))
        })
    }

    fn with_inputs<T>(
        &self,
        draw: &Draw<Self>,
        size: [u32; 2],
        work: impl FnOnce(&Inputs) -> T,
    ) -> T {
        let sampler =
            |&Bound::<Self> { texture, filter, wrap }| Sampler::new(texture.view(), filter, wrap);
        let samplers: Vec<_> = draw.textures.iter().map(sampler).collect();
        let budget = self.loop_budget;
        work(&Inputs {
            block: &draw.block,
            samplers: &samplers,
            mesh: draw.mesh,
            mesh_shift: draw.mesh_shift,
            size,
            budget,
            tuning: self.tuning,
            is_cancelled: &self.is_cancelled,
        })
    }
}

impl Engine for Cpu {
    type Texture = Surface;
    type Pipeline = Arc<Pipeline>;

    fn largest_side(&self) -> u32 {
        LARGEST_SIDE
    }

    fn takes_our_memory(&self) -> bool {
        true
    }

    fn target(&self, layout: Layout) -> Result<Self::Texture> {
        let samples = |size| Samples::zeros(layout.format, size);
        let mut texels = Texels::new(layout.dimension, layout.size, samples(layout.size));
        let mut size = layout.size;
        while layout.mipmaps && size[0].max(size[1]) > 1 {
            size = texels.level_size(texels.levels.len());
            texels.levels.push(samples(size));
        }
        Ok(Surface::blank(texels))
    }

    fn upload(&self, texels: &Arc<Texels>) -> Result<Self::Texture> {
        Ok(texels.clone().into())
    }

    fn copy(&self, from: &Self::Texture, to: &mut Self::Texture) -> Result<()> {
        let (from, Texels { size, levels, .. }) = (from.settled()?, to.canvas(true)?);
        let shared = [0, 1].map(|axis| from.size[axis].min(size[axis]));
        from.copy_to(0, [0, 0], shared, &mut levels[0], size[0]);
        Ok(())
    }

    fn build_mipmaps(&self, texture: &mut Self::Texture) -> Result<()> {
        texture.canvas(true)?.generate_mipmaps();
        Ok(())
    }

    fn pipeline(&self, pass: &Arc<CompiledPass>, _: Format) -> Result<Self::Pipeline> {
        Tuning::of_environment()?;
        Ok(Pipeline::new(pass)?.into())
    }

    fn draw(&self, draw: &Draw<Self>, target: &mut Self::Texture, layer: u32) -> Result<()> {
        Ok(self.draw_over(draw, target, layer)?)
    }

    fn draw_later(&self, draws: &[Draw<Self>], target: &mut Self::Texture) -> Option<Result<()>> {
        let (pipeline, [width, height, _]) = (draws.first()?.pipeline, target.view().0.size);
        let frozen = || draws.iter().map(|draw| Frozen::of(draw, [width, height])).collect();
        (!pipeline.is_read_widely.load(Ordering::Relaxed))
            .then(|| target.owe(self, pipeline, frozen()))
    }

    fn gather(
        &self,
        draw: &Draw<Self>,
        exposure: &mut Exposure,
        weight: f32,
    ) -> Option<Result<()>> {
        let gain = Gain { weight, rules: exposure.rules };
        Some(self.run(draw, exposure.size, (&mut exposure.sums, 0), Some(gain)).map_err(Into::into))
    }

    fn read(&self, texture: &Self::Texture, layer: u32, region: Region) -> Result<Samples> {
        let [width, height] = region.size;
        let bytes =
            u64::from(width) * u64::from(height) * texture.view().0.format().texel_bytes() as u64;
        let _room = crate::memory::claim(bytes)
            .map_err(|it| it.of(format!("a picture of {width}x{height}")))?;
        Ok(texture.read(layer, region)?)
    }

    fn peek<'t>(&self, texture: &'t Self::Texture, region: Region) -> Result<Cow<'t, Samples>> {
        let [width, height, _] = texture.view().0.size;
        if region == Region::whole([width, height]) {
            return Ok(Cow::Borrowed(&texture.settled()?.levels[0]));
        }
        self.read(texture, 0, region).map(Cow::Owned)
    }

    fn wait(&self) -> Result<()> {
        Ok(())
    }
}
