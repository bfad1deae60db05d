//! Seeing inside one pixel.

mod origin;
mod trace;
mod value;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use fearless_simd::dispatch;

#[cfg(test)]
pub(super) use trace::Tracer;
pub use value::Shown;

use super::Cpu;
use super::draw::with_stack;
use super::error::CpuError;
use super::graph::Graph;
use super::translate::{Translation, Use, Wanted, Watch, translate};
use crate::diagnostic::{Location, Result};
use crate::lower::FRAGMENT_ENTRY;
use crate::media::Library;
use crate::program::{CompiledPass, Program};
use crate::project::PassId;
use crate::runtime::{Draw, Playback, Region, Show};
use trace::Word;

/// The last frames, which are drawn only where the pixel depends on them. Through feedback, that
/// part soon grows to the whole.
const LATE_FRAMES: u32 = 4;

/// One pixel of one pass, in the last frame of a playback.
#[derive(Clone, Copy)]
pub(crate) struct Probe<'a> {
    pub program: &'a Program,
    pub library: &'a Library,
    pub playback: &'a Playback,
    pub loop_budget: u64,
    pub pass: PassId,
    /// Which face, if the pass is Cube A.
    pub face: u32,
    /// From the bottom left.
    pub pixel: [u32; 2],
}

/// Which variables to show. They must be compiled as variables: see `Project::keeps_variables`.
#[derive(Clone, Copy)]
pub(crate) struct Watches<'a> {
    /// Every assignment to these, or with `lines` only those there.
    pub names: &'a [String],
    /// Says whether a place is on a wanted line. There, variables that are only read show too.
    pub lines: Option<&'a dyn Fn(&Location) -> bool>,
    /// How many sightings to keep.
    pub limit: usize,
}

/// A variable's value at one moment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sighting {
    /// The variable, or the part of it that was used.
    pub name: String,
    /// What it held.
    pub value: Shown,
    /// Where it was set or read.
    pub location: Location,
}

pub(crate) struct Report {
    /// What the pass holds there, unclamped.
    pub colour: [f32; 4],
    /// False if the pixel was discarded, or no triangle covers it.
    pub is_drawn: bool,
    pub sightings: Vec<Sighting>,
    /// How many more there were, past the limit.
    pub omitted: u64,
    /// The names of all the variables that could be watched.
    pub variables: BTreeSet<String>,
}

/// The end of one pixel's run.
struct Traced {
    pass: Arc<CompiledPass>,
    graph: Graph,
    colour: Option<[Word; 4]>,
}

/// Hears of each watched variable that a pixel passes, with its words.
type Watcher<'a> = &'a mut dyn FnMut(&CompiledPass, &Watch, Vec<f32>);

impl Watches<'_> {
    /// Keeps what is wanted of all that `trace` shows.
    fn follow(
        self,
        trace: impl FnOnce(Wanted, Watcher) -> Result<Traced>,
    ) -> Result<(Report, Traced)> {
        let Self { names, lines, limit } = self;
        let is_named = |name: &str| names.iter().any(|it| it == name);
        let variables = RefCell::new(BTreeSet::new());
        let wanted = |name: &str, at: &Location| {
            variables.borrow_mut().insert(name.to_owned());
            match lines {
                Some(is_on_line) => is_on_line(at) && (names.is_empty() || is_named(name)),
                None => is_named(name),
            }
        };
        let (mut sightings, mut omitted) = (Vec::<Sighting>::new(), 0);
        let traced = trace(&wanted, &mut |pass, watch, words| {
            if watch.usage == Use::Read && lines.is_none() {
                return;
            }
            let (name, value) = value::decode(&pass.module, watch, words);
            // A variable that is read again, unchanged, is no news.
            let on_line =
                sightings.iter().rev().take_while(|it| it.location.line() == watch.location.line());
            let last = on_line.take(64).find(|it| it.name == name);
            if watch.usage == Use::Read
                && last.is_some_and(|last| last.value.to_string() == value.to_string())
            {
                return;
            }
            if sightings.len() < limit {
                sightings.push(Sighting { name, value, location: watch.location.clone() });
            } else {
                omitted += 1;
            }
        })?;
        let colour = traced.colour.map(|words| words.map(|word| word.number));
        let (is_drawn, colour, variables) =
            (colour.is_some(), colour.unwrap_or_default(), variables.take());
        Ok((Report { colour, is_drawn, sightings, omitted, variables }, traced))
    }
}

impl Probe<'_> {
    pub fn report(&self, watches: Watches) -> Result<Report> {
        let mut show = self.play()?;
        let (report, _) =
            watches.follow(|wanted, watcher| self.trace_in(&mut show, wanted, watcher))?;
        let region = Region { origin: self.pixel, size: [1, 1] };
        Ok(Report { colour: show.player().read(self.pass, self.face, region)?[0], ..report })
    }

    fn extent(&self, pass: PassId) -> Result<[u32; 3]> {
        Ok(self.program.extent(self.program.pass(pass)?.target, self.playback.size))
    }

    fn play(&self) -> Result<Show<Cpu>> {
        let ([x, y], [width, height, _]) = (self.pixel, self.extent(self.pass)?);
        if x >= width || y >= height {
            return Err(CpuError::OffTarget { pixel: self.pixel, size: [width, height] }.into());
        }
        let mut show = Show::new(
            Cpu::new(self.loop_budget),
            self.program,
            self.library,
            self.playback,
            self.pass,
        )?;
        show.player().draws_late = LATE_FRAMES;
        show.play_to_end()?;
        Ok(show)
    }

    fn trace_in(&self, show: &mut Show<Cpu>, wanted: Wanted, watcher: Watcher) -> Result<Traced> {
        let (player, [width, height, _]) = (show.player(), self.extent(self.pass)?);
        let draw = player.last_draw(self.pass, self.face)?;
        player.engine().trace(&draw, [width, height], self.pixel, wanted, watcher)
    }
}

impl Cpu {
    /// Probes a pixel of one draw. Also points at what made its NaN or infinity within that draw.
    #[cfg(feature = "viewer")]
    pub fn probe(
        &self,
        frozen: &super::Frozen,
        pixel: [u32; 2],
        watches: Watches,
    ) -> Result<(Report, Option<crate::Diagnostic>)> {
        let pipeline = super::Pipeline::new(&frozen.pass)?.into();
        let draw = frozen.draw(&pipeline);
        let (report, traced) = watches
            .follow(|wanted, watcher| self.trace(&draw, frozen.size, pixel, wanted, watcher))?;
        Ok((report, traced.fault().map(|(number, blame)| traced.describe(number, blame))))
    }

    /// Runs a pixel's quad once more, for each shape that shows there.
    fn trace(
        &self,
        draw: &Draw<Self>,
        size: [u32; 2],
        [x, y]: [u32; 2],
        wanted: Wanted,
        watcher: Watcher,
    ) -> Result<Traced> {
        let pass = draw.pipeline.pass.clone();
        let Translation { graph, watches, .. } = translate(&pass, FRAGMENT_ENTRY, Some(wanted))?;
        let lane = (x % 2 + y % 2 * 2) as usize;
        let places = [0, 1, 2, 3]
            .map(|lane| [(x & !1) + lane % 2, (y & !1) + lane / 2].map(|at| at as f32 + 0.5));

        let colour = self.with_inputs(draw, size, |inputs| {
            let (mut colour, mut nearest) = (None, 1.0);
            for shape in with_stack(
                || dispatch!(self.tuning.level, simd => draw.pipeline.shapes(simd, inputs)),
            )? {
                let quad = places.map(|place| shape.fragments(place));
                if quad[lane].covered.to_bits() == 0 || quad[lane].depth > nearest {
                    continue;
                }
                let input = |index| quad.each_ref().map(|fragment| shape.input(index, fragment));
                let tracer = trace::Tracer::new(
                    &graph,
                    inputs,
                    &(0..shape.inputs()).map(input).collect::<Vec<_>>(),
                );
                let outputs = tracer
                    .run(lane, |watch, words| watcher(&pass, &watches[watch as usize], words));
                let outputs = outputs
                    .ok_or(CpuError::EndlessLoop { budget: inputs.budget, location: None })?;
                if let [r, g, b, a, discarded] = outputs[..]
                    && discarded.number.to_bits() == 0
                {
                    (colour, nearest) = (Some([r, g, b, a]), quad[lane].depth);
                }
            }
            Ok::<_, CpuError>(colour)
        })?;
        draw.textures.iter().try_for_each(|bound| bound.texture.review())?;
        Ok(Traced { pass, graph, colour })
    }
}
