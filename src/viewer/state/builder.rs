//! Loads and compiles on a thread of its own, whenever it is asked to or a file changes.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant, SystemTime};

use super::errand::{Wake, shielded, spawn};
use super::interest::Interest;
use super::knobs::Knobs;
use super::tweaks::Tweaks;
use super::watch::Watch;
use super::{Cause, Input, Inputs, Loaded};
use crate::diagnostic::{Diagnostic, Result};
use crate::input::Overrides;
use crate::lower::Origin;
use crate::media::Library;
use crate::program::Program;
use crate::project::{self, Project};
use crate::runtime::{Engine, Goal, Loader, Player, Scene};
use crate::viewer::sound::Recorder;

/// A save is taken to be whole once its files have been still for this long.
const SETTLING: Duration = Duration::from_millis(5);
/// A file that never comes to rest is read after this long.
const LONGEST_SETTLING: Duration = Duration::from_millis(250);
/// The error of a save is held back for this long, in case the editor has not finished writing.
const PATIENCE: Duration = Duration::from_millis(80);

enum Order {
    Open(Opening),
    Tweak(Tweaks),
    /// Tweaks that are on screen already, for the next build.
    Note(Tweaks),
    Reload,
    Stop,
}

struct Opening {
    input: Input,
    tweaks: Tweaks,
    /// Whether it replaces the shader in use even if it cannot be read.
    insists: bool,
}

/// What came of one build.
pub(super) struct Report<E: Engine> {
    pub input: Input,
    /// If `input` has just been opened, what it starts with.
    pub opened: Option<Opened>,
    /// Of the text that was read, unless it could not be.
    pub knobs: Option<Knobs>,
    pub outcome: Result<Built<E>>,
}

pub(super) struct Opened {
    pub tweaks: Tweaks,
    /// Whether the shader before it is to go even if this one does not play.
    pub insists: bool,
}

pub(super) struct Built<E: Engine> {
    /// The shader without its tweaks, and as `program` has it.
    pub projects: [Project; 2],
    pub program: Program,
    pub stage: Stage<E>,
    pub library: Library,
    pub warnings: Vec<Diagnostic>,
    pub loaded: Loaded,
}

pub(super) enum Stage<E: Engine> {
    /// For another shader than the last.
    New(Box<Player<E>>),
    /// For the player that there is.
    Next(Box<Scene<E>>),
}

/// The session's end of the thread, which stops when this is dropped.
pub(super) struct Builder<E: Engine> {
    orders: Sender<Order>,
    pub reports: Receiver<Report<E>>,
}

impl<E: Engine> Builder<E> {
    /// Waits for the order to open `input` or another. The thread calls `wake` after each report.
    pub fn start(engine: E, inputs: Arc<dyn Inputs>, input: Input, wake: Wake) -> Result<Self> {
        let ((orders, pending), (report, reports)) = (mpsc::channel(), mpsc::channel());
        let changes = orders.clone();
        let work = move || {
            let mut worker = Worker {
                watch: Watch::new(move || _ = changes.send(Order::Reload)),
                engine,
                inputs,
                input,
                tweaks: Tweaks::default(),
                library: Library::default().with_user_folder(),
                recorder: None,
                playing: None,
                interest: Interest::default(),
            };
            worker.serve(&pending, |built| {
                _ = report.send(built);
                wake();
            });
        };
        spawn("builder", work)?;
        Ok(Self { orders, reports })
    }

    pub fn open(&self, input: Input, tweaks: Tweaks, insists: bool) {
        _ = self.orders.send(Order::Open(Opening { input, tweaks, insists }));
    }

    /// Keeps `tweaks` for the next build, and starts none.
    pub fn note(&self, tweaks: &Tweaks) {
        _ = self.orders.send(Order::Note(tweaks.clone()));
    }

    pub fn tweak(&self, tweaks: &Tweaks) {
        _ = self.orders.send(Order::Tweak(tweaks.clone()));
    }
}

impl<E: Engine> Drop for Builder<E> {
    fn drop(&mut self) {
        _ = self.orders.send(Order::Stop);
    }
}

struct Worker<E: Engine> {
    engine: E,
    inputs: Arc<dyn Inputs>,
    input: Input,
    tweaks: Tweaks,
    library: Library,
    /// Open only while the shader listens.
    recorder: Option<Recorder>,
    /// The last good build of `input`, and a loader that knows its pipelines.
    playing: Option<(Program, Loader<E>)>,
    watch: Result<Watch, Diagnostic>,
    interest: Interest,
}

/// The orders that one build answers.
struct Job {
    cause: Cause,
    since: Instant,
    opened: Option<Opening>,
}

impl<E: Engine> Worker<E> {
    fn serve(&mut self, orders: &Receiver<Order>, report: impl Fn(Report<E>)) {
        let mut next = None;
        while let Some(first) = next.take().or_else(|| orders.recv().ok()) {
            if let Order::Note(tweaks) = first {
                self.tweaks = tweaks;
                continue;
            }
            let Some(job) = self.gather(first, orders) else { return };
            let read_since = SystemTime::now();
            let (input, tweaks) = match &job.opened {
                Some(Opening { input, tweaks, .. }) => (input.clone(), tweaks.clone()),
                None => (self.input.clone(), self.tweaks.clone()),
            };
            let (mut project, mut knobs) = (None, None);
            let outcome = shielded(|| {
                let preset = tweaks.preset.clone();
                let overrides = Overrides { preset, ..self.inputs.overrides(&input) };
                let project = project.insert(input.load(&overrides)?);
                self.build(&job, &input, project, knobs.insert(Knobs::of(project)), tweaks.clone())
            });

            // No save can mend pasted text, or what is no shader at all. So the shader before it
            // stays the one in use, and watched.
            let is_hopeless = project.is_none() || matches!(input, Input::Pasted(_));
            if outcome.is_err() && is_hopeless && job.opened.as_ref().is_some_and(|it| !it.insists)
            {
                report(Report { input: self.input.clone(), opened: None, knobs: None, outcome });
                continue;
            }
            let opened = job.opened.map(|Opening { insists, .. }| Opened { tweaks, insists });
            if let Some(opened) = &opened {
                (self.input, self.tweaks) = (input.clone(), opened.tweaks.clone());
                self.interest = Interest::default();
                self.playing.take_if(|_| outcome.is_err());
            }
            let program = outcome.as_ref().map(|built| &built.program);
            self.interest.update(&input, project.as_ref(), program);
            let warning = self.follow(read_since);
            if outcome.is_err() && job.cause == Cause::Save {
                next = orders.recv_timeout(PATIENCE).ok();
                if matches!(next, Some(Order::Reload)) && self.interest.searched.is_none() {
                    continue;
                }
            }
            let outcome = outcome.map(|mut built| {
                built.warnings.extend(warning);
                built
            });
            report(Report { input, opened, knobs, outcome });
        }
    }

    /// Takes all the orders that are waiting, since only the last state is worth building.
    fn gather(&mut self, first: Order, orders: &Receiver<Order>) -> Option<Job> {
        let mut job = Job { cause: Cause::Tweak, since: Instant::now(), opened: None };
        let mut order = Some(first);
        while let Some(taken) = order {
            match taken {
                Order::Open(opening) => (job.cause, job.opened) = (Cause::Open, Some(opening)),
                Order::Tweak(tweaks) | Order::Note(tweaks) => self.tweaks = tweaks,
                Order::Reload => job.cause = job.cause.max(Cause::Save),
                Order::Stop => return None,
            }
            order = match job.cause {
                Cause::Save if job.since.elapsed() > LONGEST_SETTLING => None,
                Cause::Save => orders.recv_timeout(SETTLING).ok(),
                Cause::Open | Cause::Tweak => orders.try_recv().ok(),
            };
        }
        Some(job)
    }

    fn build(
        &mut self,
        job: &Job,
        input: &Input,
        project: &mut Project,
        knobs: &Knobs,
        mut tweaks: Tweaks,
    ) -> Result<Built<E>> {
        let written = project.clone();
        tweaks.drop_stale(knobs, &[]);
        tweaks.apply(project, knobs)?;
        // A dial that has been moved is a uniform from then on, so that dragging compiles once.
        let moved = tweaks.settings().filter_map(|(name, _)| knobs.dial(name));
        project.exposure.wished.extend(moved.map(|dial| dial.uniform.name.clone()));
        let previous = self.playing.as_ref().filter(|_| job.opened.is_none()).map(|p| p.0.clone());
        let program = Program::compile_with(project, Origin::default(), previous.as_ref())?;
        let mut warnings = program.warnings().to_vec();

        let was_recording = self.recorder.is_some();
        warnings.extend(self.listen_for(&program).err());
        let library = match &self.recorder {
            Some(recorder) => self.library.clone().with_microphone(recorder.microphone()),
            None => self.library.clone(),
        };
        // Every buffer can be looked at, so each is drawn whether the Image reads it or not.
        let fresh = Loader::new(self.engine.clone(), &library, Goal::Pictures);
        let known = self.playing.as_ref().filter(|_| was_recording == self.recorder.is_some());

        let start = Instant::now();
        let (loader, stage) = if previous.is_some() {
            let loader = known.map_or(&fresh, |(_, loader)| loader);
            let scene = loader.load(&program)?;
            (loader.after(&scene), Stage::Next(Box::new(scene)))
        } else {
            let player = Player::new(fresh, &program, [1, 1])?;
            (player.loader(), Stage::New(Box::new(player)))
        };
        let old = previous.iter().flat_map(|program| &program.passes);
        let new =
            program.passes.iter().filter(|pass| !old.clone().any(|old| Arc::ptr_eq(old, pass)));
        let loaded = Loaded {
            name: input.name(),
            cause: if previous.is_some() { job.cause } else { Cause::Open },
            compiled: new.map(|pass| pass.id).collect(),
            since: job.since,
            build: job.since.elapsed(),
            pipelines: start.elapsed(),
            first_frame: Duration::ZERO,
        };
        warnings.extend(library.warnings().take());
        (self.playing, self.tweaks) = (Some((program.clone(), loader)), tweaks);
        Ok(Built {
            projects: [written, project.clone()],
            program,
            stage,
            library,
            warnings,
            loaded,
        })
    }

    /// Opens the microphone if `program` has a channel for it, and closes it otherwise.
    fn listen_for(&mut self, program: &Program) -> Result<(), Diagnostic> {
        let mut channels = program.passes.iter().flat_map(|pass| &pass.channels);
        if !channels.any(|channel| channel.input == project::Input::Microphone) {
            self.recorder = None;
        } else if self.recorder.is_none() {
            self.recorder = Some(Recorder::open()?);
        }
        Ok(())
    }

    /// Has the watch follow the files, and gives the warning if it cannot.
    fn follow(&mut self, read_since: SystemTime) -> Option<Diagnostic> {
        match &mut self.watch {
            Ok(watch) => watch.follow(&self.interest, read_since).err(),
            Err(warning) => (!self.interest.files.is_empty()).then(|| warning.clone()),
        }
    }
}
