//! Loads and compiles on a thread of its own, whenever it is asked to or a file changes.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant, SystemTime};

use super::interest::Interest;
use super::knobs::{Knobs, Tweaks};
use super::watch::Watch;
use super::{Cause, Input, Inputs, Loaded};
use crate::diagnostic::{Code, Diagnostic, Error, Result};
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
/// As much as the main thread has, where other commands compile.
const STACK_BYTES: usize = 8 << 20;

enum Order {
    Open(Input),
    Tweak(Tweaks),
    Reload,
    Stop,
}

/// What came of one build.
pub(super) struct Report<E: Engine> {
    pub input: Input,
    /// Whether `input` has just been opened, and so has no tweaks.
    pub is_opened: bool,
    /// Of the text that was read, unless it could not be.
    pub knobs: Option<Knobs>,
    pub outcome: Result<Built<E>>,
}

pub(super) struct Built<E: Engine> {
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
    /// Starts on `input`. The thread calls `wake` after each report.
    pub fn start(
        engine: E,
        inputs: Arc<dyn Inputs>,
        input: Input,
        wake: impl Fn() + Send + 'static,
    ) -> Result<Self> {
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
        let thread = std::thread::Builder::new().name("builder".into()).stack_size(STACK_BYTES);
        thread.spawn(work).map_err(|error| {
            Diagnostic::error(Code::Device, format!("cannot start a thread to compile on: {error}"))
        })?;
        Ok(Self { orders, reports })
    }

    pub fn open(&self, input: Input) {
        _ = self.orders.send(Order::Open(input));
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
    opened: Option<Input>,
}

impl<E: Engine> Worker<E> {
    fn serve(&mut self, orders: &Receiver<Order>, report: impl Fn(Report<E>)) {
        let mut next = Some(Order::Open(self.input.clone()));
        while let Some(first) = next.take().or_else(|| orders.recv().ok()) {
            let Some(job) = self.gather(first, orders) else { return };
            let read_since = SystemTime::now();
            let input = job.opened.clone().unwrap_or_else(|| self.input.clone());
            let (mut project, mut knobs) = (None, None);
            let build = AssertUnwindSafe(|| {
                let project = project.insert(self.inputs.load(&input)?);
                self.build(&job, &input, project, knobs.insert(Knobs::of(project)))
            });
            let outcome = catch_unwind(build).unwrap_or_else(|_| Err(crash()));

            // Pasted text cannot be mended by a save, so the shader before it stays the one in use.
            if outcome.is_err() && matches!(job.opened, Some(Input::Pasted(_))) {
                report(Report {
                    input: self.input.clone(),
                    is_opened: false,
                    knobs: None,
                    outcome,
                });
                continue;
            }
            if job.opened.is_some() {
                (self.input, self.tweaks) = (input.clone(), Tweaks::default());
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
            report(Report { input, is_opened: job.opened.is_some(), knobs, outcome });
        }
    }

    /// Takes all the orders that are waiting, since only the last state is worth building.
    fn gather(&mut self, first: Order, orders: &Receiver<Order>) -> Option<Job> {
        let mut job = Job { cause: Cause::Tweak, since: Instant::now(), opened: None };
        let mut order = Some(first);
        while let Some(taken) = order {
            match taken {
                Order::Open(input) => (job.cause, job.opened) = (Cause::Open, Some(input)),
                Order::Tweak(tweaks) => self.tweaks = tweaks,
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
    ) -> Result<Built<E>> {
        let mut tweaks = if job.opened.is_some() { Tweaks::default() } else { self.tweaks.clone() };
        tweaks.drop_stale(knobs, &[]);
        tweaks.apply(project);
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
        Ok(Built { program, stage, library, warnings, loaded })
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

fn crash() -> Error {
    Diagnostic::error(Code::Internal, "this is a bug in shadeport, not in your shader")
        .with_help("`shadeport check` on the same shader says more: please report that")
        .into()
}
