//! The fragment stage: bands of the target on rayon's threads, and each band in batches.

use fearless_simd::f32x4;
use fearless_simd::prelude::*;
use rayon::prelude::*;

use super::error::CpuError;
use super::gather::Gain;
use super::machine::{GROUPS, Halt, Machine, Mask, Row};
use super::math::{Function, Lanes, WIDEST, Wide, function};
use super::pipeline::{Inputs, Pipeline};
use super::raster::Shape;
use crate::media::{Format, Samples};

/// The rows that one thread takes at a time. No batch is taller.
const BAND_HEIGHT: usize = 8;

/// Unoptimised builds keep every vector of a kernel on the stack.
const STACK: usize = if cfg!(debug_assertions) { 4 << 20 } else { 64 << 10 };

/// Where a lane lies in its batch. Lanes follow a Z curve, so quads and groups are compact.
const fn place_of(lane: usize) -> [usize; 2] {
    let mut place = [0; 2];
    let mut bit = 0;
    while lane >> bit != 0 {
        place[bit % 2] |= (lane >> bit & 1) << (bit / 2);
        bit += 1;
    }
    place
}

/// Draws over one layer of `target`, or with `gain` adds light to its floats.
pub(super) fn draw<S: Simd>(
    simd: S,
    pipeline: &Pipeline,
    inputs: &Inputs,
    target: &mut Samples,
    layer: u32,
    gain: Option<Gain>,
) -> Result<(), CpuError> {
    let shapes = with_stack(|| pipeline.shapes(simd, inputs))?;
    let setup = pipeline.fragment.setup(inputs);
    let (format, [width, height]) = (target.format(), inputs.size.map(|side| side as usize));
    let row_bytes = width * format.texel_bytes();
    let bytes =
        &mut target.bytes_mut()[layer as usize * height * row_bytes..][..height * row_bytes];
    let background = inputs.mesh.map(|_| if pipeline.pass.keeps_alpha { 0.0 } else { 1.0 });
    // One queue for all threads. With fixed shares, one that had the sky would wait for the others.
    let bands = bytes.chunks_mut(BAND_HEIGHT * row_bytes).enumerate().par_bridge();
    let drawn = bands.try_for_each_init(
        || Machine::new(simd, &setup),
        |machine, (number, bytes)| {
            let size = [width, bytes.len() / row_bytes];
            let mut band =
                Band { gain, ..Band::new(simd, bytes, format, size, number * BAND_HEIGHT) };
            with_stack(|| band.draw(machine, &shapes, background))
        },
    );
    drawn.map_err(|halt| pipeline.error(&pipeline.fragment, halt, inputs.budget))
}

pub(super) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK, 2 * STACK, work)
}

struct Band<'t, S: Simd> {
    simd: S,
    bytes: &'t mut [u8],
    format: Format,
    gain: Option<Gain>,
    size: [usize; 2],
    /// Its first row's number in the target.
    bottom: usize,
    /// For each lane: its pixel's centre in a batch, and how many texels it is past the first
    /// lane's.
    centres: [Row<S>; 2],
    steps: [[usize; WIDEST]; GROUPS],
}

impl<'t, S: Simd> Band<'t, S> {
    const BATCH: [usize; 2] = {
        let [x, y] = place_of(GROUPS * Wide::<S>::LANES - 1);
        [x + 1, y + 1]
    };

    fn new(simd: S, bytes: &'t mut [u8], format: Format, size: [usize; 2], bottom: usize) -> Self {
        let (mut centres, mut steps) = ([[Wide::zero(simd); GROUPS]; 2], [[0; WIDEST]; GROUPS]);
        for number in 0..GROUPS * Wide::<S>::LANES {
            let (group, lane) = (number / Wide::<S>::LANES, number % Wide::<S>::LANES);
            let place = place_of(number);
            steps[group][lane] = place[1] * size[0] + place[0];
            for (centres, at) in centres.iter_mut().zip(place) {
                centres[group].lanes_mut()[lane] = at as f32 + 0.5;
            }
        }
        Self { simd, bytes, format, gain: None, size, bottom, centres, steps }
    }

    /// With `background`, the band is first cleared to black of that alpha.
    fn draw(
        &mut self,
        machine: &mut Machine<S>,
        shapes: &[Shape],
        background: Option<f32>,
    ) -> Result<(), Halt> {
        for y in (0..self.size[1]).step_by(Self::BATCH[1]) {
            for x in (0..self.size[0]).step_by(Self::BATCH[0]) {
                self.simd.vectorize(
                    #[inline(always)]
                    || self.draw_batch(machine, shapes, background, [x, y]),
                )?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn draw_batch(
        &mut self,
        machine: &mut Machine<S>,
        shapes: &[Shape],
        background: Option<f32>,
        [x, y]: [usize; 2],
    ) -> Result<(), Halt> {
        let (simd, zero, first) = (self.simd, Wide::zero(self.simd), y * self.size[0] + x);
        let (mut places, mut inside) = ([[zero; 2]; GROUPS], Mask::NONE);
        for (group, place) in places.iter_mut().enumerate() {
            let (across, up) =
                (self.centres[0][group] + x as f32, self.centres[1][group] + y as f32);
            let fits =
                across.lt(zero.splat(self.size[0] as f32)) & up.lt(zero.splat(self.size[1] as f32));
            *place = [across, up + self.bottom as f32];
            inside.0[group] = Wide::<S>::truth(fits).to_bitmask();
            if let Some(alpha) = background {
                self.write(first, group, inside.0[group], &[zero, zero, zero, zero.splat(alpha)]);
            }
        }
        let mut nearest = [zero.splat(1.0); GROUPS];
        for shape in shapes {
            let mut shown = inside;
            for group in 0..GROUPS {
                let fragments = shape.fragments(places[group]);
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
                                input[group] = shape.input(index, &shape.fragments(places[group]));
                            }
                        }
                    },
                );
            };
            let mut finish = |machine: &Machine<S>, ran: Mask| {
                simd.vectorize(
                    #[inline(always)]
                    || {
                        for group in ran.groups() {
                            let mut colour = [zero; 4];
                            for (index, channel) in colour.iter_mut().enumerate() {
                                *channel = machine.output(index, group);
                            }
                            let discarded = machine.output(4, group).to_bitmask();
                            let kept = ran.0[group] & shown.0[group] & !discarded;
                            nearest[group] =
                                nearest[group].blend(kept, shape.fragments(places[group]).depth);
                            match self.gain {
                                None => self.write(first, group, kept, &colour),
                                Some(gain) => self.add(first, group, kept, &gain.light(colour)),
                            }
                        }
                    },
                );
            };
            machine.run(shown.whole_quads(), &load, &mut finish)?;
        }
        Ok(())
    }

    /// Like [`Self::write`], but it adds to floats.
    #[inline(always)]
    fn add(&mut self, first: usize, group: usize, lanes: u16, light: &[Wide<S>; 4]) {
        let sums = &mut bytemuck::cast_slice_mut::<_, [f32; 4]>(self.bytes)[first..];
        let (light, steps, each) = (Wide::by_lane(light), &self.steps[group], Wide::<S>::LANES / 4);
        let of = |lane: usize| &light[lane / each].lanes()[lane % each * 4..][..4];
        for lane in 0..Wide::<S>::LANES {
            if lanes >> lane & 1 == 1 {
                let sum = &mut sums[steps[lane]];
                let light = f32x4::from_slice(self.simd, of(lane));
                *sum = (f32x4::from_slice(self.simd, sum) + light).into();
            }
        }
    }

    /// Stores some lanes of one group of the batch that starts at texel `first`.
    #[inline(always)]
    fn write(&mut self, first: usize, group: usize, lanes: u16, colour: &[Wide<S>; 4]) {
        let mut words = *colour;
        for word in &mut words {
            *word = match self.format {
                Format::R8 | Format::Rgba8 => {
                    let unit = word.greater(word.splat(0.0)).lesser(word.splat(1.0));
                    (unit * 255.0).round().float_to_int()
                }
                Format::Rgba16Float => function::ToHalf::apply(*word, *word, *word),
                Format::Rgba32Float => function::Canonical::apply(*word, *word, *word),
            };
        }
        let [r, g, b, a] = words;
        let steps = &self.steps[group];
        match self.format {
            Format::R8 | Format::Rgba8 => {
                let packed = r.or(g.shl(8)).or(b.shl(16)).or(a.shl(24));
                scatter(self.bytes, first, steps, lanes, &[packed]);
            }
            Format::Rgba16Float => {
                scatter(self.bytes, first, steps, lanes, &[r.or(g.shl(16)), b.or(a.shl(16))])
            }
            Format::Rgba32Float => scatter(self.bytes, first, steps, lanes, &words),
        }
    }
}

/// Stores texels of `N` words.
#[inline(always)]
fn scatter<S: Simd, const N: usize>(
    bytes: &mut [u8],
    first: usize,
    steps: &[usize; WIDEST],
    lanes: u16,
    words: &[Wide<S>; N],
) {
    let texels = &mut bytes.as_chunks_mut::<4>().0.as_chunks_mut::<N>().0[first..];
    for (lane, &step) in steps[..Wide::<S>::LANES].iter().enumerate() {
        if lanes >> lane & 1 == 1 {
            for at in 0..N {
                texels[step][at] = words[at].lanes()[lane].to_le_bytes();
            }
        }
    }
}
