//! One job of a renderer, with the engine that it runs on.

use std::time::Duration;

use super::cpu::Cpu;
use super::device::Device;
use super::shoot::Shoot;
use super::stream::{Leash, Sink};
use super::{
    Cancel, Engine, EngineInfo, EngineKind, Frame, Playback, RenderOptions, Renderer, SAMPLE_RATE,
    Shots, Show, Stream,
};
use crate::diagnostic::{Diagnostic, Result};
use crate::media::Library;
use crate::program::Program;
use crate::project::PassId;

/// How long a frame may take on a device, unless the options say otherwise.
const DEVICE_TIMEOUT: Duration = Duration::from_secs(60);

/// What to play, and on which engine. Nothing runs until frames or sound are asked for.
///
/// ```
/// use shadeport::{Depth, Playback, Program, Project, Renderer, Shots, Take};
///
/// let source = "void mainImage(out vec4 colour, vec2 place) { colour = vec4(10 * iFrame); }";
/// let program = Program::compile(&Project::from_source("counter", source))?;
/// let (mut playback, mut shots) = (Playback::default(), Shots::default());
/// (playback.size, playback.frames) = ([4, 4], 3);
/// (shots.take, shots.depth) = (Take::Each, Depth::Float);
///
/// let renderer = Renderer::default();
/// let job = renderer.job(&program, &playback, &shots)?;
/// let mut reds = Vec::new();
/// for frame in job.frames()?.with_progress(|now| println!("{} of {}", now.done, now.total)) {
///     reds.push(frame?.floats()[0][0]);
/// }
/// assert_eq!(reds, [0.0, 10.0, 20.0]);
/// assert!(job.warnings().is_empty());
/// # Ok::<(), shadeport::Error>(())
/// ```
pub struct Job<'a> {
    pub(super) renderer: &'a Renderer,
    pub(super) script: Script,
    /// `None` stands for the built-in engine.
    pub(super) device: Option<Device>,
    pub(super) cancel: Cancel,
}

/// All that a job's thread needs.
#[derive(Clone)]
pub(super) struct Script {
    pub program: Program,
    pub playback: Playback,
    pub shots: Shots,
    pub pass: PassId,
    /// It holds the job's warnings.
    pub library: Library,
}

/// What a job's thread does, on either engine.
pub(super) trait Work<T>: Send + 'static {
    fn run<E: Engine>(&self, engine: &E, sink: &Sink<T>) -> Result<()>;
}

struct Shooting {
    script: Script,
    in_strips: bool,
}

impl Work<Frame> for Shooting {
    fn run<E: Engine>(&self, engine: &E, sink: &Sink<Frame>) -> Result<()> {
        let Script { program, playback, shots, pass, library } = &self.script;
        let open = || Show::new(engine.clone(), program, library, playback, *pass);
        Shoot::new(open, program.pass(*pass)?, (shots, playback), sink)?.run(self.in_strips)
    }
}

struct Recording {
    script: Script,
    start: i64,
    length: u32,
}

impl Work<Vec<[i16; 2]>> for Recording {
    fn run<E: Engine>(&self, engine: &E, sink: &Sink<Vec<[i16; 2]>>) -> Result<()> {
        let Script { program, playback, library, .. } = &self.script;
        let mut show = Show::new(engine.clone(), program, library, playback, PassId::SOUND)?;
        show.record(self.start, self.length, sink)
    }
}

impl<'a> Job<'a> {
    /// Lets `cancel` stop the streams of this job.
    pub fn with_cancel(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    /// The width and height of its frames.
    pub fn size(&self) -> [u32; 2] {
        let Script { program, playback, shots, pass, .. } = &self.script;
        let target = program.pass(*pass).map_or((*pass).into(), |pass| pass.target);
        let extent @ [width, height, _] = program.extent(target, playback.size);
        if shots.is_texture { [width, height] } else { Shots::sheet(extent) }
    }

    /// Starts drawing. Each call plays from the start.
    pub fn frames(&self) -> Result<Stream<'a, Frame>> {
        self.shoot(false)
    }

    /// The same frames in strips of their full width, from the top of each, for those that are too
    /// large to hold whole. A frame ends once its strips come to its [height](Self::size).
    pub fn strips(&self) -> Result<Stream<'a, Frame>> {
        self.shoot(true)
    }

    /// Whether the shader has a Sound pass.
    pub fn has_sound(&self) -> bool {
        self.script.program.pass(PassId::SOUND).is_ok()
    }

    /// Starts on `seconds` of the Sound pass from the playback's time, in pieces of left and right
    /// samples at [`SAMPLE_RATE`].
    pub fn sound(&self, seconds: f64) -> Result<Stream<'a, Vec<[i16; 2]>>> {
        let in_frames = |seconds: f64| (seconds * f64::from(SAMPLE_RATE)).round();
        self.sound_in(in_frames(self.script.playback.time) as i64, in_frames(seconds) as u32)
    }

    pub(crate) fn sound_in(&self, start: i64, length: u32) -> Result<Stream<'a, Vec<[i16; 2]>>> {
        self.script.program.pass(PassId::SOUND)?;
        self.start(Recording { script: self.script.clone(), start, length })
    }

    /// What draws it. Left to choose, a job leaves a software driver that proves to draw it wrongly.
    pub fn engine(&self) -> EngineInfo {
        let (kind, description) = match self.device.as_ref().filter(|it| !it.is_given_up()) {
            Some(device) => (EngineKind::Gpu, device.describe()),
            None => (EngineKind::Cpu, "the built-in engine".to_owned()),
        };
        EngineInfo { kind, description }
    }

    /// What this job's media and device have had to say so far.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.script.library.warnings().all()
    }

    fn shoot(&self, in_strips: bool) -> Result<Stream<'a, Frame>> {
        self.script.program.find_pass(&self.script.shots.pass)?;
        self.start(Shooting { script: self.script.clone(), in_strips })
    }

    fn start<T: Send + 'static>(&self, work: impl Work<T>) -> Result<Stream<'a, T>> {
        let Self { renderer, .. } = *self;
        let RenderOptions { timeout, loop_budget, .. } = renderer.options;
        let timeout = timeout.or(self.device.as_ref().map(|_| DEVICE_TIMEOUT));
        let (cpu, device) = (Cpu::new(loop_budget), self.device.clone());
        let (running, stuck) = (cpu.clone(), device.clone());
        let stop = Box::new(move |is_stuck| {
            running.cancel();
            if let Some(stuck) = stuck.as_ref().filter(|_| is_stuck) {
                renderer.devices.abandon(stuck);
            }
        });
        Stream::spawn(Leash { timeout, cancel: self.cancel.clone(), stop }, move |sink| {
            if let Some(device) = device.filter(|it| !it.is_given_up()) {
                let outcome = device.run(&work, sink);
                if !device.is_given_up() {
                    return outcome;
                }
                sink.retry();
            }
            work.run(&cpu, sink)
        })
    }
}
