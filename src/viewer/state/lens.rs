//! Seeing inside the frame on screen: one pixel's values, each pixel's cost, and those gone wrong.
//!
//! The pass's draw is copied from the window's engine, buffers and all, and the built-in engine runs
//! it again in the background. So the answer holds for what the user has painted, too.

use std::sync::Arc;

use image::{DynamicImage, Rgba, RgbaImage};

use super::errand::{Errand, Wake};
use super::view::Texel;
use crate::diagnostic::{Diagnostic, Location, Result, Source};
use crate::profile::{Part, Profile};
use crate::program::Program;
use crate::project::{PassId, Project, Role};
use crate::runtime::cpu::{Cpu, DEFAULT_LOOP_BUDGET, Frozen, Report, Watches};
use crate::runtime::{Engine, Player};

/// About how many pixels a heat map counts.
const HEAT_PIXELS: f64 = 60_000.0;
const MOST_SIGHTINGS: usize = 200;

/// What takes the place of the picture, or lies over it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Overlay {
    #[default]
    None,
    Faults,
    Heat,
}

/// The names of what can be wrong with a pixel, and the colours that mark it.
pub(crate) const FAULTS: [(&str, [u8; 3]); 3] =
    [("NaN", [255, 0, 255]), ("infinite", [255, 255, 0]), ("negative", [0, 255, 255])];

/// An overlay, drawn.
pub(crate) struct Chart {
    pub picture: RgbaImage,
    pub summary: Summary,
}

pub(crate) enum Summary {
    /// How many pixels have each of [`FAULTS`], and what made the first that is not finite.
    Faults([usize; 3], Option<Diagnostic>),
    /// The lines, the most costly first.
    Heat(Vec<Part>),
}

/// A probe's answer.
pub(crate) struct Reading {
    pub report: Report,
    /// What made its NaN or infinity.
    pub origin: Option<Diagnostic>,
}

/// An answer that is worked out again whenever it is out of date.
pub(crate) struct Inquiry<T> {
    pub answer: Option<Result<Arc<T>>>,
    is_due: bool,
    running: Option<(Cpu, Errand<T>)>,
}

impl<T> Default for Inquiry<T> {
    fn default() -> Self {
        Self { answer: None, is_due: true, running: None }
    }
}

impl<T> Drop for Inquiry<T> {
    fn drop(&mut self) {
        self.running.iter().for_each(|(cpu, _)| cpu.cancel());
    }
}

impl<T: Send + 'static> Inquiry<T> {
    fn pursue(
        &mut self,
        wake: &Wake,
        freeze: impl FnOnce() -> Result<Frozen>,
        work: impl FnOnce(&Cpu, Frozen) -> Result<T> + Send + 'static,
    ) {
        if self.running.is_none() && std::mem::take(&mut self.is_due) {
            let (cpu, frozen) = (Cpu::new(DEFAULT_LOOP_BUDGET), freeze());
            self.running = Some((cpu.clone(), Errand::start(wake, move || work(&cpu, frozen?))));
        }
    }

    fn receive(&mut self) {
        if let Some(outcome) = self.running.as_ref().and_then(|(_, errand)| errand.outcome()) {
            (self.answer, self.running) = (Some(outcome.map(Arc::new)), None);
        }
    }
}

#[derive(Default)]
pub(crate) struct Lens {
    pub overlay: Overlay,
    pub chart: Inquiry<Chart>,
    /// The pixel that was clicked.
    pub pixel: Option<Texel>,
    /// The line whose values are shown, counted from 1.
    pub line: Option<(Source, usize)>,
    pub reading: Inquiry<Reading>,
}

impl Lens {
    pub(super) fn show(&mut self, overlay: Overlay) {
        (self.overlay, self.chart) = (overlay, Inquiry::default());
    }

    pub(super) fn aim(&mut self, pixel: Option<Texel>, line: Option<(Source, usize)>) {
        (self.pixel, self.line, self.reading) = (pixel, line, Inquiry::default());
    }

    /// Notes that a frame has been drawn. While the shader plays, a reading stays to be read.
    pub(super) fn outdate(&mut self, is_paused: bool) {
        self.chart.is_due = true;
        self.reading.is_due |= is_paused;
    }

    /// Keeps the chosen line in the new version of its file.
    pub(super) fn follow(&mut self, program: &Program) {
        let mut sources = program.passes.iter().flat_map(|pass| &pass.sources);
        self.line = self.line.take().and_then(|(old, number)| {
            Some((sources.find(|new| new.to_string() == old.to_string())?.clone(), number))
        });
        self.reading.is_due = true;
    }

    pub(super) fn receive(&mut self) {
        self.chart.receive();
        self.reading.receive();
    }

    /// Starts on what is out of date. `player` has just drawn `project`.
    pub(super) fn pursue<E: Engine>(
        &mut self,
        player: &Player<E>,
        project: &Project,
        pass: PassId,
        wake: &Wake,
    ) {
        let freeze = || player.freeze(pass, 0);
        match self.overlay {
            _ if pass == PassId::CUBE_A => {}
            Overlay::None => {}
            Overlay::Faults => self.chart.pursue(wake, freeze, faults),
            Overlay::Heat => self.chart.pursue(wake, freeze, heat),
        }
        if let Some(Texel { place, face, .. }) = self.pixel.filter(|_| self.reading.is_due) {
            let watched = self.line.clone().map(|line| (line, project.clone()));
            let freeze = || player.freeze(pass, face.unwrap_or(0));
            self.reading.pursue(wake, freeze, move |cpu, frozen| read(cpu, frozen, place, watched));
        }
    }
}

const NOTHING: Watches = Watches { names: &[], lines: None, limit: MOST_SIGHTINGS };

fn read(
    cpu: &Cpu,
    mut frozen: Frozen,
    pixel: [u32; 2],
    watched: Option<((Source, usize), Project)>,
) -> Result<Reading> {
    let line = watched.as_ref().map(|(line, _)| line);
    if let Some((_, project)) = &watched {
        let program = Program::compile(&Project { keeps_variables: true, ..project.clone() })?;
        let watchable = program.pass(frozen.pass.id)?;
        // An included file may have been saved since.
        if watchable.sources == frozen.pass.sources
            && watchable.textures.len() == frozen.textures.len()
        {
            frozen.pass = watchable.clone();
        }
    }
    let is_on_line =
        |at: &Location| line.is_some_and(|it| it.0 == *at.source() && it.1 == at.line());
    let lines = line.map(|_| &is_on_line as _);
    let (report, origin) = cpu.probe(&frozen, pixel, Watches { lines, ..NOTHING })?;
    Ok(Reading { report, origin })
}

fn heat(cpu: &Cpu, frozen: Frozen) -> Result<Chart> {
    let ([width, height], pass) = (frozen.size.map(f64::from), frozen.pass.id);
    let stride = (width * height / HEAT_PIXELS).sqrt().ceil() as u32;
    let profile = Profile::of(&[(pass, cpu.count(&frozen, stride)?)], pass);
    let picture = DynamicImage::from(profile.heat).into_rgba8();
    Ok(Chart { picture, summary: Summary::Heat(profile.lines) })
}

fn faults(cpu: &Cpu, frozen: Frozen) -> Result<Chart> {
    let ([width, height], texels) = (frozen.size, cpu.redraw(&frozen)?);
    let shown = if frozen.pass.role == Role::Image { 3 } else { 4 };
    let tests: [fn(&f32) -> bool; 3] = [|it| it.is_nan(), |it| it.is_infinite(), |it| *it < 0.0];
    let (mut counts, mut first) = ([0; 3], None);
    let picture = RgbaImage::from_fn(width, height, |x, y| {
        let place = [x, height - 1 - y];
        let texel = &texels[(place[1] * width + x) as usize][..shown];
        // The rest is dimmed, so that no mark is taken for a part of the picture.
        let Some(fault) = tests.iter().position(|test| texel.iter().any(test)) else {
            return Rgba([0, 0, 0, 150]);
        };
        counts[fault] += 1;
        first = first.or((fault < 2).then_some(place));
        let [r, g, b] = FAULTS[fault].1;
        Rgba([r, g, b, u8::MAX])
    });
    let origin = first.map(|pixel| cpu.probe(&frozen, pixel, NOTHING)).transpose()?;
    Ok(Chart { picture, summary: Summary::Faults(counts, origin.and_then(|found| found.1)) })
}
