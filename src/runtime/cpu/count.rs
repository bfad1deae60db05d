//! Runs a draw for the sake of what it costs.

use std::sync::atomic::{AtomicU64, Ordering};

use fearless_simd::{Simd, dispatch};
use rayon::prelude::*;

use super::draw::with_stack;
use super::error::CpuError;
use super::machine::{GROUPS, Halt, Machine, Mask};
use super::math::{Numbers, Wide};
use super::pipeline::{Inputs, Pipeline};
use super::raster::Shape;
use super::translate::{Counts, Meter};
use super::{Cpu, Frozen};
use crate::diagnostic::{Location, Result};

/// Where the work of one draw went.
pub(crate) struct Costs {
    /// The work for each piece of the author's text, with the name of its function.
    pub spent: Vec<(Location, String, Counts)>,
    /// The width and height of `pixels`.
    pub size: [usize; 2],
    /// The cost of each pixel that was run, in rows from the bottom.
    pub pixels: Vec<u64>,
}

impl Cpu {
    /// Counts the fragment stage in one of each `stride` quads, across and up.
    pub fn count(&self, frozen: &Frozen, stride: u32) -> Result<Costs> {
        let (pipeline, meter) = Pipeline::metered(&frozen.pass)?;
        let pipeline = std::sync::Arc::new(pipeline);
        let mut weights = vec![0; meter.counters.len()];
        meter.charges.iter().for_each(|charge| weights[charge.stretch] += charge.counts.cost());
        let runs = weights.iter().map(|_| AtomicU64::new(0)).collect();
        let size = frozen.size.map(|side| {
            let last = (side - 1) / (2 * stride);
            (2 * last + (side - 2 * stride * last).min(2)) as usize
        });
        let job = Job {
            pipeline: &pipeline,
            meter: &meter,
            weights,
            runs,
            size,
            stride: stride as usize,
        };
        let pixels = self.with_inputs(
            &frozen.draw(&pipeline),
            frozen.size,
            |inputs| dispatch!(self.tuning.level, simd => job.run(simd, inputs)),
        )?;
        let spent = meter.charges.iter().filter_map(|charge| {
            let mut counts = Counts::default();
            counts.add(charge.counts, job.runs[charge.stretch].load(Ordering::Relaxed));
            Some((frozen.pass.locate(charge.span)?, charge.function.to_owned(), counts))
        });
        Ok(Costs { spent: spent.collect(), size, pixels })
    }
}

struct Job<'a> {
    pipeline: &'a Pipeline,
    meter: &'a Meter<'a>,
    /// For each stretch, the cost of one run, and its runs in all pixels.
    weights: Vec<u64>,
    runs: Vec<AtomicU64>,
    size: [usize; 2],
    stride: usize,
}

impl Job<'_> {
    fn run<S: Simd>(&self, simd: S, inputs: &Inputs) -> Result<Vec<u64>, CpuError> {
        let shapes = with_stack(|| self.pipeline.shapes(simd, inputs))?;
        let (setup, [width, height]) = (self.pipeline.fragment.setup(inputs), self.size);
        let mut pixels = vec![0; width * height];
        let rows = pixels.chunks_mut(2 * width).enumerate().par_bridge();
        let ran = rows.try_for_each_init(
            || Machine::new(simd, &setup),
            |machine, (row, pixels)| {
                let starts = (0..width).step_by(GROUPS * Wide::<S>::LANES / 2);
                let mut batches = starts.flat_map(|x| shapes.iter().map(move |shape| (x, shape)));
                with_stack(|| {
                    batches.try_for_each(|(x, shape)| self.batch(machine, shape, [x, row], pixels))
                })
            },
        );
        ran.map_err(|halt| self.pipeline.error(&self.pipeline.fragment, halt, inputs.budget))?;
        Ok(pixels)
    }

    /// Runs the quads that lie side by side from `start` on, in the two rows of `pixels`.
    fn batch<S: Simd>(
        &self,
        machine: &mut Machine<S>,
        shape: &Shape,
        [start, row]: [usize; 2],
        pixels: &mut [u64],
    ) -> Result<(), Halt> {
        let (lanes, width) = (Wide::<S>::LANES, self.size[0]);
        let place = |lane: usize| [start + lane / 4 * 2 + lane % 2, lane / 2 % 2];
        let fragments = |lane| {
            let [x, y] = place(lane);
            let centre =
                |quad: usize, within: usize| (2 * quad * self.stride + within) as f32 + 0.5;
            shape.fragments([centre(x / 2, x % 2), centre(row, y)])
        };
        let fragments: Vec<_> = (0..GROUPS * lanes).map(fragments).collect();
        let (mut shown, mut counted) = (Mask::NONE, Vec::new());
        for (lane, fragment) in fragments.iter().enumerate() {
            let [x, y] = place(lane);
            if x < width && y * width < pixels.len() && fragment.covered.to_bits() != 0 {
                shown.0[lane / lanes] |= 1 << (lane % lanes);
                counted.push((lane / lanes, lane % lanes, y * width + x));
            }
        }
        let load = |machine: &mut Machine<S>| {
            self.meter.counters.iter().for_each(|&counter| machine.clear(counter));
            for index in 0..shape.inputs() {
                let groups = machine.input(index).into_iter().flatten();
                let words = groups.flat_map(Numbers::lanes_mut);
                words.zip(&fragments).for_each(|(word, it)| *word = shape.input(index, it));
            }
        };
        let mut finish = |machine: &Machine<S>, ran: Mask| {
            for (stretch, &counter) in self.meter.counters.iter().enumerate() {
                let mut all = 0;
                for &(group, lane, pixel) in
                    counted.iter().filter(|it| ran.0[it.0] >> it.1 & 1 == 1)
                {
                    let runs = u64::from(machine.word(counter, group, lane));
                    pixels[pixel] += runs * self.weights[stretch];
                    all += runs;
                }
                self.runs[stretch].fetch_add(all, Ordering::Relaxed);
            }
        };
        if counted.is_empty() {
            Ok(())
        } else {
            machine.run(shown.whole_quads(), &load, &mut finish)
        }
    }
}
