//! One job of a renderer, with the engine that it runs on.

use std::time::Duration;

use image::DynamicImage;

use super::cpu::Cpu;
use super::gpu::{self, Gpu};
use super::stream::Sink;
use super::{
    Engine, EngineInfo, EngineKind, Playback, RenderOptions, Renderer, Shots, Show, Stream,
};
use crate::diagnostic::{Diagnostic, Result};
use crate::program::Program;
use crate::project::PassId;

/// How long a frame may take on a device, unless the options say otherwise.
const DEVICE_TIMEOUT: Duration = Duration::from_secs(60);

/// What to play, and on which engine. Nothing runs until pictures or sound are asked for.
pub(crate) struct Job<'a> {
    pub(super) renderer: &'a Renderer,
    pub(super) program: &'a Program,
    pub(super) playback: &'a Playback,
    pub(super) shots: Shots,
    /// `None` stands for the built-in engine.
    pub(super) gpu: Option<Gpu>,
}

/// What a job's thread does with its show, on either engine.
trait Work<T>: Send + 'static {
    fn run<E: Engine>(self, show: Show<E>, sink: &Sink<T>) -> Result<()>;
}

impl Work<DynamicImage> for Shots {
    fn run<E: Engine>(self, mut show: Show<E>, sink: &Sink<DynamicImage>) -> Result<()> {
        show.shoot(self, sink)
    }
}

struct Recording {
    seconds: f64,
}

impl Work<Vec<[i16; 2]>> for Recording {
    fn run<E: Engine>(self, mut show: Show<E>, sink: &Sink<Vec<[i16; 2]>>) -> Result<()> {
        show.record(self.seconds, sink)
    }
}

impl<'a> Job<'a> {
    /// Starts drawing: RGB8 or RGBA32F pictures, as the job's shots ask.
    pub fn pictures(&self) -> Result<Stream<'a, DynamicImage>> {
        self.start(self.shots.pass, self.shots)
    }

    pub fn playback(&self) -> &Playback {
        self.playback
    }

    pub fn has_sound(&self) -> bool {
        self.program.passes.iter().any(|pass| pass.id == PassId::SOUND)
    }

    /// Starts on `seconds` of the Sound pass, in pieces of stereo frames.
    pub fn sound(&self, seconds: f64) -> Result<Stream<'a, Vec<[i16; 2]>>> {
        self.start(PassId::SOUND, Recording { seconds })
    }

    pub fn engine(&self) -> EngineInfo {
        let (kind, description) = match &self.gpu {
            Some(open) => (EngineKind::Gpu, gpu::describe(&open.device().adapter_info())),
            None => (EngineKind::Cpu, "the built-in engine".to_owned()),
        };
        EngineInfo { kind, description }
    }

    /// What the media and the device have had to say so far.
    pub fn take_warnings(&self) -> Vec<Diagnostic> {
        let mut warnings = self.renderer.library.take_warnings();
        warnings.extend(self.gpu.as_ref().and_then(Gpu::take_warning));
        warnings
    }

    fn start<T: Send + 'static>(&self, pass: PassId, work: impl Work<T>) -> Result<Stream<'a, T>> {
        let Self { renderer, .. } = *self;
        let RenderOptions { timeout, loop_budget, .. } = renderer.options;
        let timeout = timeout.or(self.gpu.as_ref().map(|_| DEVICE_TIMEOUT));
        let (gpu, stuck) = (self.gpu.clone(), self.gpu.clone());
        let cpu = Cpu::new(loop_budget);
        let slow = cpu.clone();
        let on_timeout = move || {
            slow.cancel();
            if let Some(stuck) = &stuck {
                renderer.device.abandon(stuck);
            }
        };
        let (program, playback) = (self.program.clone(), self.playback.clone());
        let library = renderer.library.clone();
        Stream::spawn(timeout, on_timeout, move |sink| match gpu {
            Some(gpu) => work.run(Show::new(gpu, &program, &library, &playback, pass)?, sink),
            None => work.run(Show::new(cpu, &program, &library, &playback, pass)?, sink),
        })
    }
}
