//! Tests one shader: draws each distinct variant, and judges it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use rustc_hash::FxHashSet;

use super::compare::Tolerance;
use super::frame::Frame;
use super::judge::Trial;
use super::record::{self, FORMAT, Record};
use super::store::{Shelf, Slot};
use super::suite::Options;
use super::verdict::{Case, Status, Tested};
use crate::diagnostic::{Code, Diagnostic, Error, Result};
use crate::lower::Origin;
use crate::media::Library;
use crate::program::Program;
use crate::project::{PassId, Project};
use crate::runtime::{EngineChoice, EngineKind, Playback, Renderer, cpu};
use crate::variants::{Compiled, Findings, Plan, Variant};

/// Small enough to commit by the hundred.
const SNAPSHOT_SIZE: [u32; 2] = [256, 144];

/// The built-in engine fills every core by itself. A few snapshots in flight keep it fed while
/// others are compiled, decoded or written.
const MOST_IN_FLIGHT: usize = 3;

/// What to play for each time of `project`, with what it adds to a snapshot's name.
pub(super) fn playbacks(
    project: &Project,
    adjust: &dyn Fn(Playback) -> Playback,
) -> Vec<(String, Playback)> {
    let (settings, mut usual) = (&project.settings.test, Playback::of(project));
    usual.size = settings.size.unwrap_or(SNAPSHOT_SIZE);
    usual.frames = settings.frames.unwrap_or(usual.frames);
    usual.fps = settings.fps.unwrap_or(usual.fps);
    let times = if settings.times.is_empty() { &[usual.time][..] } else { &settings.times };
    let mut playbacks: Vec<(String, Playback)> = Vec::new();
    for playback in times.iter().map(|&time| adjust(Playback { time, ..usual.clone() })) {
        // The first has no suffix, so that adding a time renames nothing.
        let suffix =
            if playbacks.is_empty() { String::new() } else { format!("@{}s", playback.time) };
        if playbacks.iter().all(|(_, known)| *known != playback) {
            playbacks.push((suffix, playback));
        }
    }
    playbacks
}

/// The testing of one shader.
pub(super) struct Run<'a> {
    pub options: &'a Options<'a>,
    pub renderer: &'a Renderer,
    pub library: &'a Library,
    pub name: &'a str,
    pub shelf: &'a Shelf,
    pub project: &'a Project,
    pub plan: &'a Plan,
    pub playbacks: Vec<(String, Playback)>,
}

/// A snapshot that is to be drawn.
struct Task<'a> {
    variant: &'a Variant,
    name: String,
    slot: Slot,
    program: Result<Program>,
    playback: &'a Playback,
    /// Whether another variant's snapshot stands for it, so that its baseline is not needed.
    is_spare: bool,
}

/// What testing one snapshot reported.
#[derive(Default)]
struct Said {
    of_variant: Vec<Diagnostic>,
    /// What the renderer says once, to whichever variant comes first.
    general: Vec<Diagnostic>,
}

/// What has been decided about a shader's variants so far.
#[derive(Default)]
pub(super) struct Ledger {
    pub used: BTreeSet<String>,
    taken: FxHashSet<String>,
    /// The variants that each snapshot also stands for.
    also: BTreeMap<String, Vec<String>>,
    pub matched: usize,
}

impl<'a> Run<'a> {
    pub fn run(&'a self) -> (Tested, Ledger) {
        let (mut ledger, mut findings) = (Ledger::default(), Findings::new(self.plan));
        let tasks =
            self.plan.compile(Origin::default()).enumerate().flat_map(|(index, compiled)| {
                (self.options.progress)(index, self.plan.variants.len());
                if compiled.program.is_ok() {
                    findings.add(&compiled);
                }
                self.tasks(compiled, &mut ledger)
            });
        // A shader that hangs a device would take its neighbours with it.
        let in_flight =
            if self.options.render.engine == EngineChoice::Cpu { MOST_IN_FLIGHT } else { 1 };
        let workers = in_flight.min(self.plan.variants.len() * self.playbacks.len());
        let results = map_in_order(tasks, workers, |task| {
            let (case, said) = self.perform(&task);
            (task.variant, task.is_spare.then_some(task.slot.key), case, said)
        });

        let mut cases = Vec::new();
        for (variant, spare_key, mut case, said) in results {
            findings.add_diagnostics(variant, &said.of_variant);
            findings.add_general(&said.general);
            ledger.used.extend(spare_key.filter(|_| case.status.is_failure()));
            case.also = ledger.also.remove(&case.name).unwrap_or_default();
            cases.push(case);
        }
        let mut diagnostics = findings.into_diagnostics();
        diagnostics.extend(
            self.plan.coverage_note().map(|note| note.with_note(format!("in {}", self.name))),
        );
        diagnostics.retain(|_| !cases.is_empty());
        (Tested { name: self.name.to_owned(), cases, diagnostics }, ledger)
    }

    /// The snapshots that have to be drawn on account of one variant.
    fn tasks(&'a self, compiled: Compiled<'a>, ledger: &mut Ledger) -> Vec<Task<'a>> {
        let Compiled { variant, program, same_as } = compiled;
        let Options { store, selection, .. } = self.options;
        let mut tasks = Vec::new();
        for (suffix, playback) in &self.playbacks {
            let task = |variant: &'a Variant| {
                let name = format!("{}{suffix}", variant.name);
                let slot = store.slot(self.shelf.key_of(&name));
                Task { variant, name, slot, program: program.clone(), playback, is_spare: false }
            };
            let (own, standing) = (task(variant), task(same_as.unwrap_or(variant)));
            ledger.used.insert(standing.slot.key.clone());
            let is_wanted = selection.matches(self.name, &own.name);
            let mut wanted = vec![standing];
            if same_as.is_some() {
                ledger.also.entry(wanted[0].name.clone()).or_default().push(variant.name.clone());
                // A mode that has just become a copy of another has changed, and must not pass unseen.
                if own.slot.baseline.exists() {
                    if !is_wanted || !selection.owns(&own.slot.key) {
                        ledger.used.insert(own.slot.key.clone());
                    }
                    wanted.push(Task { is_spare: true, ..own });
                }
            }
            wanted.retain(|task| is_wanted && ledger.taken.insert(task.slot.key.clone()));
            ledger.matched += wanted.len();
            tasks.extend(wanted.into_iter().filter(|task| selection.owns(&task.slot.key)));
        }
        tasks
    }

    fn perform(&self, task: &Task) -> (Case, Said) {
        let start = Instant::now();
        let mut case = Case::new(task.name.clone(), Status::Passed);
        let choices = self.plan.choices(task.variant);
        case.choices = choices.map(|(axis, choice)| format!("{}={choice}", axis.name)).collect();
        let mut said = Said::default();
        if let Err(error) = self.draw_and_judge(task, &mut case, &mut said) {
            task.slot.clear_pending();
            said.of_variant.extend_from_slice(error.diagnostics());
            case.status = Status::Broken(error);
        }
        case.duration = start.elapsed();
        (case, said)
    }

    fn draw_and_judge(&self, task: &Task, case: &mut Case, said: &mut Said) -> Result<()> {
        let program = task.program.as_ref().map_err(Error::clone)?;
        let Frame { picture, non_finite, engine, warnings } =
            Frame::draw(self.renderer, program, task.playback)?;
        said.general = warnings;
        let is_built_in = engine.kind == EngineKind::Cpu;
        if let Some(found) = non_finite {
            let origin =
                is_built_in.then(|| self.origin(program, task.playback, found.first)).flatten();
            case.non_finite = Some(found);
            case.notes.push(match origin.as_ref().and_then(Diagnostic::location) {
                Some(place) => format!("{found}; first made by `{}` at {place}", place.text()),
                None => found.to_string(),
            });
            let report = format!("{} [{}]: {found}", self.name, task.name);
            said.of_variant.push(match origin {
                Some(origin) => origin.with_note(report),
                None => Diagnostic::warning(Code::NotFinite, report),
            });
        }

        let record = Record {
            format: FORMAT,
            shader: self.shelf.source.clone(),
            engine: engine.kind,
            arithmetic: is_built_in.then_some(cpu::ARITHMETIC_VERSION),
            device: (!is_built_in).then_some(engine.description),
            settings: record::settings(self.project, self.plan, program, task.playback),
            non_finite: non_finite.map_or(0, |found| found.pixels),
        };
        let trial = Trial {
            store: &self.options.store,
            slot: &task.slot,
            picture: &picture,
            record,
            tolerance: Tolerance::new(self.project.settings.test.tolerance, engine.kind),
            update: self.options.update,
        };
        trial.judge(case)
    }

    /// The expression that first made the NaN or infinity at `pixel`, if it can be found.
    fn origin(
        &self,
        program: &Program,
        playback: &Playback,
        pixel: [u32; 2],
    ) -> Option<Diagnostic> {
        let (library, loop_budget) = (self.library, self.options.render.loop_budget);
        let pass = PassId::IMAGE;
        cpu::Probe { program, library, playback, loop_budget, pass, face: 0, pixel }
            .origin()
            .ok()?
    }
}

/// Maps `items` on `workers` threads, taking each only when a thread is free for it.
///
/// These are not rayon's threads, which the engine needs while they wait for it.
fn map_in_order<T, U: Send>(
    items: impl Iterator<Item = T> + Send,
    workers: usize,
    map: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    let (items, results) = (Mutex::new(items.enumerate()), Mutex::new(BTreeMap::new()));
    let next = || items.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work = || {
        while let Some((index, item)) = next() {
            let result = map(item);
            results.lock().unwrap_or_else(PoisonError::into_inner).insert(index, result);
        }
    };
    std::thread::scope(|scope| {
        (1..workers).for_each(|_| _ = scope.spawn(work));
        work();
    });
    results.into_inner().unwrap_or_else(PoisonError::into_inner).into_values().collect()
}
