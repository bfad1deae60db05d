//! Tests one shader: draws each distinct variant, and judges it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use super::baseline::BaselineError;
use super::compare::Tolerance;
use super::frame::Frame;
use super::judge::Trial;
use super::label::Label;
use super::record::{self, FORMAT, Made, Record, Rules};
use super::series::{Need, Shot, Subject, shots};
use super::session::Session;
use super::stamp::{Stamper, Stamps};
use super::steering::Steering;
use super::store::{Slot, key_in};
use super::targets::Target;
use super::{Case, Event, Status, Tested, sound};
use crate::diagnostic::{Code, Diagnostic, Error, Result};
use crate::lower::Origin;
use crate::program::Program;
use crate::project::{PassId, Project};
use crate::runtime::{EngineChoice, EngineKind, Playback, cpu};
use crate::variants::{Compiled, Findings, Plan, Request, Variant};

/// The built-in engine fills every core by itself. A few snapshots in flight keep it fed while
/// others are compiled, decoded or written.
const MOST_IN_FLIGHT: usize = 3;

/// The testing of one shader.
pub(super) struct Run<'a> {
    pub session: &'a Session<'a>,
    pub target: &'a Target,
    pub name: String,
    pub project: Project,
    pub plan: Plan,
    pub history: History,
    pub steering: Steering,
    shots: Vec<Shot>,
    stamper: Stamper,
}

/// What a shelf held before the run.
pub(super) enum History {
    Empty,
    /// Baselines without a label, as the first release made them. They hold less, and pass so.
    Unlabelled,
    Labelled(Label),
    /// The label cannot be read, for this reason.
    Damaged(String),
}

/// What testing a shader has shown about its shelf.
#[derive(Default)]
pub(super) struct Covered {
    /// The keys that it has use for, drawn in this run or not.
    pub used: BTreeSet<String>,
    /// How many snapshots the filters let through, in this shard or another.
    pub matched: usize,
    /// Whether something was left unchecked because an unlabelled shelf lacks it.
    pub is_lacking: bool,
    /// Whether a variant, or the source as it is written, does not compile.
    pub has_errors: bool,
    /// The first variant that is each program.
    pub firsts: BTreeMap<u64, String>,
    /// The program that each variant is.
    pub identities: BTreeMap<String, u64>,
    pub steering: Steering,
    /// The shader's path as its shelf's label had it before the run.
    pub labelled_as: Option<String>,
    taken: BTreeSet<String>,
    /// The variants that each snapshot also stands for.
    also: BTreeMap<String, Vec<String>>,
}

/// A snapshot that is to be drawn.
struct Task<'a> {
    variant: &'a Variant,
    name: String,
    slot: Slot,
    reference: PathBuf,
    program: Result<Program>,
    shot: &'a Shot,
    /// Whether it is drawn only because it has a baseline, which is not needed if it still matches.
    is_spare: bool,
}

/// What testing one snapshot reported.
#[derive(Default)]
struct Said {
    of_variant: Vec<Diagnostic>,
    /// What the renderer says once, to whichever variant comes first.
    general: Vec<Diagnostic>,
    is_flat: bool,
}

impl<'a> Run<'a> {
    /// Loads the shader and finds its variants. `None` if its project file skips it.
    pub fn prepare(session: &'a Session, target: &'a Target, name: &str) -> Result<Option<Self>> {
        let (Session { suite, store, .. }, stamper) = (session, Stamper::new());
        let mut project = target.load(&suite.overrides)?;
        if project.settings.test.skip {
            return Ok(None);
        }
        let (key, name) = (&target.shelf.key, name.to_owned());
        let history = match Label::read(&store.label(key)) {
            Ok(label) => History::Labelled(label),
            Err(BaselineError::Missing) if store.keys_on(key).is_empty() => History::Empty,
            Err(BaselineError::Missing) => History::Unlabelled,
            Err(error @ BaselineError::Unreadable(_)) => History::Damaged(error.to_string()),
            Err(error) => return Err(error.about(&store.label(key)).into()),
        };
        // The variants keep the names that their baselines have, until an update moves on.
        let skips_linked = matches!(history, History::Unlabelled) && !suite.update;
        project.keeps_switches = skips_linked;
        let plan = Plan::new(
            &project,
            &Request { skips_linked, takes_presets: true, ..suite.variants.clone() },
        )?;
        let shots = shots(&project, suite);
        let steering = session.steering.clone().with_part(target.part.as_ref());
        Ok(Some(Self { session, target, name, project, plan, history, steering, shots, stamper }))
    }

    pub fn perform(&self, tested: &mut Tested) -> Covered {
        let Session { suite, observe, .. } = self.session;
        let (mut covered, mut findings) = (Covered::default(), Findings::new(&self.plan));
        let count = self.plan.variants.len();
        let compiled = self.plan.compile(Origin::default()).enumerate();
        let tasks =
            compiled.take_while(|_| !suite.cancel.is_cancelled()).flat_map(|(index, compiled)| {
                observe(Event::Variant { index, count });
                if compiled.program.is_ok() {
                    findings.add(&compiled);
                }
                self.tasks(compiled, &mut covered)
            });
        // A shader that hangs a device would take its neighbours with it.
        let in_flight = if suite.render.engine == EngineChoice::Cpu { MOST_IN_FLIGHT } else { 1 };
        let results = map_in_order(tasks, in_flight.min(count * self.shots.len()), |task| {
            let (case, said) = self.attempt(&task);
            (task.variant, task.shot, task.is_spare.then_some(task.slot.key), case, said)
        });

        let mut flatness = BTreeMap::new();
        for (variant, shot, spare_key, mut case, said) in results {
            findings.add_diagnostics(variant, &said.of_variant);
            findings.add_general(&said.general);
            covered.used.extend(spare_key.filter(|_| case.status.is_failure()));
            if shot.subject == Subject::Colour {
                flatness.entry(&variant.choices).or_insert((variant, true)).1 &= said.is_flat;
            }
            case.also = covered.also.remove(&case.name).unwrap_or_default();
            tested.cases.push(case);
        }
        // A part of the run has seen only some of a variant's snapshots.
        for (variant, _) in flatness.into_values().filter(|flat| flat.1 && !suite.is_partial()) {
            findings.add_diagnostics(variant, &[self.flat_warning()]);
        }
        tested.diagnostics = findings.into_diagnostics();
        let note = self.plan.coverage_note();
        tested.diagnostics.extend(note.map(|note| note.with_note(format!("in {}", self.name))));
        if !suite.cancel.is_cancelled() {
            self.hold_selection(tested, &mut covered);
        }

        covered.steering = self.steering.clone();
        if let History::Labelled(label) = &self.history {
            covered.labelled_as.clone_from(&label.shader);
        }
        covered
    }

    /// The snapshots that have to be drawn on account of one variant.
    fn tasks<'r>(&'r self, compiled: Compiled<'r>, covered: &mut Covered) -> Vec<Task<'r>> {
        let Compiled { variant, program, same_as, identity } = compiled;
        let suite = self.session.suite;
        covered.has_errors |= program.is_err();
        if let Some(identity) = identity {
            covered.firsts.entry(identity).or_insert_with(|| variant.name.clone());
            covered.identities.insert(variant.name.clone(), identity);
        }
        let is_labelled = matches!(self.history, History::Labelled(_));
        let is_lenient =
            matches!(self.history, History::Unlabelled) || self.target.shelf.lender.is_some();

        let mut tasks = Vec::new();
        for shot in &self.shots {
            let task = |variant| self.task(variant, shot, &program);
            let (own, standing) = (task(variant), task(same_as.unwrap_or(variant)));
            let is_needed = match &program {
                Ok(program) => shot.need.is_met_by(program),
                Err(_) => shot.need == Need::Always && shot.subject == Subject::Colour,
            };
            let is_wanted = suite.matches(&self.name, &own.name);
            let mut wanted = Vec::new();
            if is_needed {
                covered.used.insert(standing.slot.key.clone());
                if same_as.is_some() {
                    covered
                        .also
                        .entry(standing.name.clone())
                        .or_default()
                        .push(variant.name.clone());
                }
                let is_excused = is_lenient && !suite.update && shot.need != Need::Always;
                if is_excused && !standing.reference.exists() {
                    covered.is_lacking = true;
                } else {
                    wanted.push(standing);
                }
            }
            // A mode that has just become a copy of another, or has stopped moving or sounding, has
            // changed, and must not pass unseen.
            let has_lapsed =
                if is_needed { same_as.is_some() } else { is_labelled && program.is_ok() };
            if has_lapsed && own.slot.baseline.exists() {
                if !is_wanted || !suite.owns(&own.slot.key) {
                    covered.used.insert(own.slot.key.clone());
                }
                wanted.push(Task { is_spare: true, ..own });
            }
            wanted.retain(|task| is_wanted && covered.taken.insert(task.slot.key.clone()));
            covered.matched += wanted.len();
            tasks.extend(wanted.into_iter().filter(|task| suite.owns(&task.slot.key)));
        }
        tasks
    }

    fn task<'r>(
        &self,
        variant: &'r Variant,
        shot: &'r Shot,
        program: &Result<Program>,
    ) -> Task<'r> {
        let (Session { suite, store, .. }, shelf) = (self.session, &self.target.shelf);
        let name = format!("{}{}", variant.name, shot.suffix);
        let slot = store.slot(shelf.key_of(&name));
        let reference = match &shelf.lender {
            Some(lender) if !suite.update && !slot.baseline.exists() => {
                store.slot(key_in(lender, &name.to_lowercase())).baseline
            }
            _ => slot.baseline.clone(),
        };
        Task { variant, name, slot, reference, program: program.clone(), shot, is_spare: false }
    }

    fn attempt(&self, task: &Task) -> (Case, Said) {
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
        let (program, session) = (task.program.as_ref().map_err(Error::clone)?, self.session);
        session.guard.protect(self.files_of(program));
        let Frame { picture, non_finite, samples, engine, warnings } = self.draw(task, program)?;
        said.general = warnings;
        said.is_flat = picture.pixels().all(|pixel| *pixel == picture[(0, 0)]);
        let is_built_in = engine.kind == EngineKind::Cpu;
        if let Some(found) = non_finite {
            let is_traceable = is_built_in && task.shot.subject == Subject::Colour;
            let playback = &task.shot.playback;
            let origin =
                is_traceable.then(|| self.origin(program, playback, found.first)).flatten();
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
        if let Subject::Sound { seconds } = task.shot.subject {
            case.notes.push(format!("the picture is the waveform of the first {seconds} s"));
        }

        let record = Record {
            format: FORMAT,
            shader: self.target.shelf.source.clone(),
            engine: engine.kind,
            arithmetic: is_built_in.then_some(cpu::ARITHMETIC_VERSION),
            device: (!is_built_in).then_some(engine.description),
            settings: record::settings(&self.project, &self.plan, program, task.shot),
            non_finite: non_finite.map_or(0, |found| found.pixels),
            samples,
            rules: Rules::of(program),
            made: Some(Made { snapshot: task.name.clone(), options: self.steering.clone() }),
            inputs: Stamps::default(),
        };
        let tolerance = Tolerance::new(self.project.settings.test.tolerance, engine.kind);
        let Task { slot, reference, .. } = task;
        let trial = Trial { session, slot, reference, picture: &picture, record, tolerance };
        trial.judge(case, || self.stamp(self.files_of(program)))
    }

    fn draw(&self, task: &Task, program: &Program) -> Result<Frame> {
        let (session, playback) = (self.session, &task.shot.playback);
        match task.shot.subject {
            Subject::Colour => Frame::colour(session, program, playback),
            Subject::Alpha => {
                let mut project = self.plan.project(task.variant);
                project.keep_alpha(true);
                Frame::alpha(session, &Program::compile(&project)?, playback)
            }
            Subject::Sound { seconds } => sound::listen(session, program, playback, seconds),
        }
    }

    fn files_of(&self, program: &Program) -> Vec<PathBuf> {
        [program.source_files(), self.session.library.files_of(program)].concat()
    }

    pub fn stamp(&self, files: Vec<PathBuf>) -> Stamps {
        self.stamper.stamp(&self.session.store, files)
    }

    fn flat_warning(&self) -> Diagnostic {
        let message = format!("{}: every snapshot is one flat colour, and holds little", self.name);
        Diagnostic::warning(Code::Snapshot, message).with_help(
            "if there is more to see, set `times`, `frames` or an input in shadeport.toml",
        )
    }

    /// The expression that first made the NaN or infinity at `pixel`, if it can be found.
    fn origin(
        &self,
        program: &Program,
        playback: &Playback,
        pixel: [u32; 2],
    ) -> Option<Diagnostic> {
        let (library, loop_budget) = (&self.session.library, self.session.suite.render.loop_budget);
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
