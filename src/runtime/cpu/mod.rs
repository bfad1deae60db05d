//! The built-in engine, which gives the same bytes on every machine. See `docs/engine.md`.
//!
//! `translate` inlines naga's IR into a `graph` of scalar values, `code` schedules that for the
//! `machine`, and `draw` runs the machine over the target. All arithmetic is in `math`.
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
mod pipeline;
mod probe;
mod raster;
mod store;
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
use crate::diagnostic::Result;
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
use texture::Sampler;
pub use translate::Counts;
use tuning::Tuning;

/// Goes up whenever some shader's picture may change by a bit. Baselines record it.
pub const ARITHMETIC_VERSION: u32 = 1;

/// The loop iterations that a pixel may take, unless the options say otherwise.
pub const DEFAULT_LOOP_BUDGET: u64 = 1 << 22;

const LARGEST_SIDE: u32 = 16_384;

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

    /// Draws over a layer of `texels`, or with `gain` adds to it.
    fn run(
        &self,
        draw: &Draw<Self>,
        size: [u32; 2],
        (texels, layer): (&mut Samples, u32),
        gain: Option<Gain>,
    ) -> Result<(), CpuError> {
        // Each thread holds the variables of a batch, which has at most 128 pixels.
        let threads = rayon::current_num_threads();
        let words = u64::from(draw.pipeline.fragment.code.rows) * 128 * threads as u64;
        let _room = crate::memory::claim(4 * words)?;
        let format = texels.format();
        let length = size[0] as usize * size[1] as usize * format.texel_bytes();
        let bytes = &mut texels.bytes_mut()[layer as usize * length..][..length];
        let output = Output { bytes, format, region: Region::whole(size), gain };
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
            |&Bound::<Self> { texture, filter, wrap }| Sampler::new(texture, filter, wrap);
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

fn blank(format: Format, count: usize) -> Samples {
    match format {
        Format::R8 => Samples::R8(vec![0; count]),
        Format::Rgba8 => Samples::Rgba8(vec![[0; 4]; count]),
        Format::Rgba16Float => Samples::Rgba16Float(vec![Default::default(); count]),
        Format::Rgba32Float => Samples::Rgba32Float(vec![[0.0; 4]; count]),
    }
}

/// Copies `region` of one layer to the bottom left of rows that are `width` texels long.
fn copy_region(from: &Texels, layer: u32, region: Region, to: &mut Samples, width: u32) {
    let bytes = |texels: u32| texels as usize * from.format().texel_bytes();
    let (Region { origin: [x, y], size }, [stride, height, _]) = (region, from.size);
    let rows = from.levels[0].bytes().chunks(bytes(stride)).skip((layer * height + y) as usize);
    for (from, to) in rows.zip(to.bytes_mut().chunks_mut(bytes(width))).take(size[1] as usize) {
        to[..bytes(size[0])].copy_from_slice(&from[bytes(x)..][..bytes(size[0])]);
    }
}

impl Engine for Cpu {
    type Texture = Arc<Texels>;
    type Pipeline = Pipeline;

    fn largest_side(&self) -> u32 {
        LARGEST_SIDE
    }

    fn takes_our_memory(&self) -> bool {
        true
    }

    fn target(&self, layout: Layout) -> Result<Self::Texture> {
        let samples =
            |size: [u32; 3]| blank(layout.format, size.map(|n| n as usize).iter().product());
        let mut texels = Texels::new(layout.dimension, layout.size, samples(layout.size));
        let mut size = layout.size;
        while layout.mipmaps && size[0].max(size[1]) > 1 {
            size = texels.level_size(texels.levels.len());
            texels.levels.push(samples(size));
        }
        Ok(Arc::new(texels))
    }

    fn upload(&self, texels: &Arc<Texels>) -> Result<Self::Texture> {
        Ok(texels.clone())
    }

    fn copy(&self, from: &Self::Texture, to: &mut Self::Texture) -> Result<()> {
        let Texels { size, levels, .. } = Arc::make_mut(to);
        let shared = Region::whole([0, 1].map(|axis| from.size[axis].min(size[axis])));
        copy_region(from, 0, shared, &mut levels[0], size[0]);
        Ok(())
    }

    fn build_mipmaps(&self, texture: &mut Self::Texture) -> Result<()> {
        Arc::make_mut(texture).generate_mipmaps();
        Ok(())
    }

    fn pipeline(&self, pass: &Arc<CompiledPass>, _: Format) -> Result<Pipeline> {
        Tuning::of_environment()?;
        Ok(Pipeline::new(pass)?)
    }

    fn draw(&self, draw: &Draw<Self>, target: &mut Self::Texture, layer: u32) -> Result<()> {
        let Texels { size: [width, height, _], levels, .. } = Arc::make_mut(target);
        Ok(self.run(draw, [*width, *height], (&mut levels[0], layer), None)?)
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
        let bytes = u64::from(width) * u64::from(height) * texture.format().texel_bytes() as u64;
        let _room = crate::memory::claim(bytes)
            .map_err(|it| it.of(format!("a picture of {width}x{height}")))?;
        let mut samples = blank(texture.format(), width as usize * height as usize);
        copy_region(texture, layer, region, &mut samples, width);
        Ok(samples)
    }

    fn peek<'t>(&self, texture: &'t Self::Texture, region: Region) -> Result<Cow<'t, Samples>> {
        if region == Region::whole([texture.size[0], texture.size[1]]) {
            return Ok(Cow::Borrowed(&texture.levels[0]));
        }
        self.read(texture, 0, region).map(Cow::Owned)
    }

    fn wait(&self) -> Result<()> {
        Ok(())
    }
}
