//! The fragment stage: bands of the target on several threads, and each band in batches.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use fearless_simd::prelude::*;

use super::error::CpuError;
use super::gather::Gain;
use super::machine::{GROUPS, Halt, Machine, Mask, Row, Setup};
use super::math::{Lanes, Numbers, Wide};
use super::native::Runner;
use super::pipeline::{Inputs, Pipeline};
use super::raster::Shape;
use super::store::{Canvas, extent_of, place_of};
use crate::media::Format;
use crate::runtime::Region;

/// The rows that one thread takes at a time. No batch is taller.
const BAND_HEIGHT: usize = 8;

/// How long a thread waits for its helpers before it sleeps. Waking takes a tenth of a quick frame.
const WAKEFUL: Duration = Duration::from_micros(300);

/// Unoptimised builds keep every vector of a kernel on the stack.
const STACK: usize = if cfg!(debug_assertions) { 4 << 20 } else { 64 << 10 };

/// The texels of a region of a target, and what to do with them.
pub(super) struct Output<'t> {
    pub bytes: &'t mut [u8],
    pub format: Format,
    /// It starts on even pixels, so that its quads are those of the whole target.
    pub region: Region,
    /// With this, light is added to the floats that are there.
    pub gain: Option<Gain>,
}

pub(super) fn draw<S: Simd>(
    simd: S,
    pipeline: &Pipeline,
    inputs: &Inputs,
    Output { bytes, format, region, gain }: Output,
    threads: usize,
) -> Result<(), CpuError> {
    let shapes = with_stack(|| pipeline.shapes(simd, inputs))?;
    let (setup, [width, height]) = (pipeline.fragment.setup(inputs), region.size);
    let pixels = u64::from(width) * u64::from(height);
    let native = pipeline.native.get(inputs.tuning, setup.code, inputs.samplers, pixels);
    let background = inputs.mesh.map(|_| if pipeline.pass.keeps_alpha { 0.0 } else { 1.0 });
    let row_bytes = width as usize * format.texel_bytes();
    let halt = share(bytes.chunks_mut(BAND_HEIGHT * row_bytes), threads, &|bands| {
        let runner = native.as_deref().map(|native| Runner::new(native, inputs.samplers));
        let mut painter = Painter::new(simd, &setup, runner, &shapes, background, gain);
        while let Some((number, bytes)) = bands() {
            let origin = [region.origin[0], region.origin[1] + (number * BAND_HEIGHT) as u32];
            let size = [width, (bytes.len() / row_bytes) as u32];
            let canvas = &mut Canvas { bytes, format, width: width as usize };
            painter.paint(canvas, Region { origin, size })?;
        }
        Ok(())
    });
    halt.map_or(Ok(()), |halt| Err(pipeline.error(&pipeline.fragment, halt, inputs.budget)))
}

type Bands<'q, 't> = &'q dyn Fn() -> Option<(usize, &'t mut [u8])>;

/// Has `threads` threads `work` on one queue of bands. With fixed shares, one that had the sky
/// would wait for the others. This thread is among them, as waking it can take longer than a band.
fn share<'t>(
    bands: std::slice::ChunksMut<'t, u8>,
    threads: usize,
    work: &(dyn Fn(Bands<'_, 't>) -> Result<(), Halt> + Sync),
) -> Option<Halt> {
    let helpers = threads.min(bands.len()).saturating_sub(1);
    let (queue, halt) = (Mutex::new(bands.enumerate()), OnceLock::new());
    let next = || {
        queue.lock().unwrap_or_else(PoisonError::into_inner).next().filter(|_| halt.get().is_none())
    };
    let take_part = || _ = with_stack(|| work(&next)).map_err(|it| halt.set(it));
    if helpers == 0 {
        take_part();
        return halt.into_inner();
    }
    let finished = AtomicUsize::new(0);
    rayon::in_place_scope(|scope| {
        for _ in 0..helpers {
            scope.spawn(|_| {
                take_part();
                finished.fetch_add(1, Ordering::Relaxed);
            });
        }
        take_part();
        let (start, mut is_over) = (Instant::now(), false);
        while !is_over {
            is_over = finished.load(Ordering::Relaxed) == helpers || start.elapsed() > WAKEFUL;
            std::thread::yield_now();
        }
    });
    halt.into_inner()
}

pub(super) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK, 2 * STACK, work)
}

/// The centres of a group's pixels, in the batch at `corner`.
#[inline(always)]
fn place<S: Simd>(centres: &[Row<S>; 2], corner: [f32; 2], group: usize) -> [Wide<S>; 2] {
    [centres[0][group] + corner[0], centres[1][group] + corner[1]]
}

/// One thread's part in a draw.
struct Painter<'a, S: Simd> {
    simd: S,
    machine: Machine<'a, S>,
    runner: Option<Runner<'a>>,
    shapes: &'a [Shape],
    /// With this, the target is first cleared to black of that alpha.
    background: Option<f32>,
    gain: Option<Gain>,
    /// For each lane, its pixel's centre in a batch.
    centres: [Row<S>; 2],
}

impl<'a, S: Simd> Painter<'a, S> {
    const BATCH: [usize; 2] = extent_of(GROUPS * Wide::<S>::LANES);

    fn new(
        simd: S,
        setup: &'a Setup,
        runner: Option<Runner<'a>>,
        shapes: &'a [Shape],
        background: Option<f32>,
        gain: Option<Gain>,
    ) -> Self {
        let mut centres = [[Wide::zero(simd); GROUPS]; 2];
        for number in 0..GROUPS * Wide::<S>::LANES {
            let (group, lane) = (number / Wide::<S>::LANES, number % Wide::<S>::LANES);
            for (centres, at) in centres.iter_mut().zip(place_of(number)) {
                centres[group].lanes_mut()[lane] = at as f32 + 0.5;
            }
        }
        Self { simd, machine: Machine::new(simd, setup), runner, shapes, background, gain, centres }
    }

    fn paint(&mut self, canvas: &mut Canvas, band: Region) -> Result<(), Halt> {
        self.simd.vectorize(
            #[inline(always)]
            || {
                for y in (0..band.size[1] as usize).step_by(Self::BATCH[1]) {
                    for x in (0..band.size[0] as usize).step_by(Self::BATCH[0]) {
                        self.batch(canvas, band, [x, y])?;
                    }
                }
                Ok(())
            },
        )
    }

    /// The lanes of the batch at `x` and `y` that lie within `size`.
    #[inline(always)]
    fn inside(&self, [x, y]: [usize; 2], size: [u32; 2]) -> Mask {
        let (width, height) = (size[0] as usize - x, size[1] as usize - y);
        let mut inside = Mask([u16::MAX >> (16 - Wide::<S>::LANES); GROUPS]);
        if width < Self::BATCH[0] || height < Self::BATCH[1] {
            for group in 0..GROUPS {
                let (across, up) = (self.centres[0][group], self.centres[1][group]);
                let fits = across.lt(up.splat(width as f32)) & up.lt(up.splat(height as f32));
                inside.0[group] = Wide::<S>::truth(fits).to_bitmask();
            }
        }
        inside
    }

    #[inline(always)]
    fn batch(&mut self, canvas: &mut Canvas, band: Region, at: [usize; 2]) -> Result<(), Halt> {
        let inside = self.inside(at, band.size);
        let Self { simd, gain, ref centres, .. } = *self;
        let (zero, width) = (Wide::zero(simd), canvas.width);
        let corner =
            [(band.origin[0] + at[0] as u32) as f32, (band.origin[1] + at[1] as u32) as f32];
        let texel = |group: usize| {
            let [x, y] = place_of(group * Wide::<S>::LANES);
            (at[1] + y) * width + at[0] + x
        };
        if let Some(alpha) = self.background {
            for group in inside.groups() {
                canvas.write(texel(group), inside.0[group], [zero, zero, zero, zero.splat(alpha)]);
            }
        }
        let mut nearest = [zero.splat(1.0); GROUPS];
        for shape in self.shapes {
            let mut shown = inside;
            for group in 0..if shape.is_triangle() { GROUPS } else { 0 } {
                let fragments = shape.fragments(place(centres, corner, group));
                let passes = Wide::<S>::truth(fragments.depth.le(nearest[group]));
                shown.0[group] &= fragments.covered.and(passes).to_bitmask();
            }
            if shown == Mask::NONE {
                continue;
            }
            let load = |machine: &mut Machine<S>| {
                simd.vectorize(
                    #[inline(always)]
                    || {
                        for index in 0..shape.inputs() {
                            let Some(input) = machine.input(index) else { continue };
                            for group in 0..GROUPS {
                                input[group] = shape
                                    .input(index, &shape.fragments(place(centres, corner, group)));
                            }
                        }
                    },
                );
            };
            let mut finish = |machine: &Machine<S>, ran: Mask| {
                simd.vectorize(
                    #[inline(always)]
                    || {
                        let ran = ran & shown;
                        for group in ran.groups() {
                            let mut colour = [zero; 4];
                            for channel in 0..4 {
                                colour[channel] = machine.output(channel, group);
                            }
                            let kept = ran.0[group] & !machine.output(4, group).to_bitmask();
                            if shape.is_triangle() {
                                let depth = shape.fragments(place(centres, corner, group)).depth;
                                nearest[group] = nearest[group].blend(kept, depth);
                            }
                            match gain {
                                None => canvas.write(texel(group), kept, colour),
                                Some(gain) => canvas.add(texel(group), kept, gain.light(colour)),
                            }
                        }
                    },
                );
            };
            let quads = shown.whole_quads();
            if let Some(runner) = &mut self.runner {
                load(&mut self.machine);
                // SAFETY: `draw` asked for this code with the machine's own code, samplers and level.
                if unsafe { runner.run(&mut self.machine, quads) } {
                    finish(&self.machine, quads);
                    continue;
                }
            }
            self.machine.run(quads, &load, &mut finish)?;
        }
        Ok(())
    }
}
