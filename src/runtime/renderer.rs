//! Renders without a window, on whichever engine suits the job.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use image::{DynamicImage, Rgba32FImage};

use super::cpu::{Cpu, DEFAULT_LOOP_BUDGET};
use super::gpu::{self, Gpu, GpuError};
use super::stream::Sink;
use super::{Depth, Engine, Picture, Playback, Shots, Show, Stream, Take, graph, targets};
use crate::diagnostic::{Diagnostic, Result};
use crate::media::Library;
use crate::program::Program;
use crate::project::PassKind;

/// How long a frame may take on a device, unless the options say otherwise.
const DEVICE_TIMEOUT: Duration = Duration::from_secs(60);

/// A software driver first spends about as long on compiling a shader as the built-in engine
/// loses to it over this many pixels. Both grow with the shader, so its size does not matter.
const BREAK_EVEN_PIXELS: u64 = 0;

/// Which engine to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EngineChoice {
    /// A hardware GPU if there is one, and otherwise the faster software path for each job.
    #[default]
    Auto,
    /// wgpu, on the adapter that `WGPU_BACKEND` and `WGPU_ADAPTER_NAME` allow.
    Gpu,
    /// The built-in engine, which needs no driver and gives the same bytes on every machine.
    Cpu,
}

/// One of the two engines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum EngineKind {
    /// wgpu, on a hardware or software driver.
    Gpu,
    /// The built-in engine.
    Cpu,
}

/// The engine that took a job.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct EngineInfo {
    /// Which of the two it is.
    pub kind: EngineKind,
    /// A name for people: the adapter and its back end, or "the built-in engine".
    pub description: String,
}

/// How a [`Renderer`] works.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RenderOptions {
    /// Which engine to use.
    pub engine: EngineChoice,
    /// How long one frame may take. `None` gives a device 60 s, and leaves the built-in engine to
    /// its loop budget.
    pub timeout: Option<Duration>,
    /// The loop iterations after which the built-in engine takes a shader to be endless.
    pub loop_budget: u64,
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self { engine: EngineChoice::Auto, timeout: None, loop_budget: DEFAULT_LOOP_BUDGET }
    }
}

/// Turns programs into pictures. It keeps its device and its decoded media from one to the next,
/// and threads may share it.
///
/// ```
/// use shadeport::{Playback, Program, Project, Renderer};
///
/// let source = "void mainImage(out vec4 colour, vec2 place) { colour = vec4(1, iTime, 0, 1); }";
/// let program = Program::compile(&Project::from_source("orange", source))?;
/// let mut playback = Playback::default();
/// playback.size = [16, 9];
/// playback.time = 0.6;
/// let picture = Renderer::default().render(&program, &playback)?;
/// assert_eq!(picture.rgb()[..3], [255, 153, 0]);
/// # Ok::<(), shadeport::Error>(())
/// ```
pub struct Renderer {
    options: RenderOptions,
    library: Library,
    device: Mutex<Device>,
}

/// What is known about the machine's device. Each step is taken only when a job needs it.
enum Device {
    Unsought,
    Found(wgpu::Adapter),
    Open(Gpu),
}

/// One job, with the engine that it runs on.
pub(crate) struct Job<'a> {
    renderer: &'a Renderer,
    program: &'a Program,
    playback: &'a Playback,
    shots: Shots,
    /// `None` stands for the built-in engine.
    gpu: Option<Gpu>,
}

impl Default for Renderer {
    fn default() -> Self {
        Self::new(RenderOptions::default())
    }
}

impl Renderer {
    /// A renderer that opens no device until a job needs one.
    pub fn new(options: RenderOptions) -> Self {
        let library = Library::default().with_user_folder();
        Self { options, library, device: Mutex::new(Device::Unsought) }
    }

    pub(crate) fn with_library(self, library: Library) -> Self {
        Self { library, ..self }
    }

    /// The Image at the last frame of `playback`.
    pub fn render(&self, program: &Program, playback: &Playback) -> Result<Picture> {
        let shots = Shots { pass: PassKind::Image, depth: Depth::Bytes, take: Take::Last };
        let job = self.job(program, playback, shots)?;
        let image = job.pictures()?.only()?.into_rgb8();
        Ok(Picture { image, warnings: job.take_warnings(), engine: job.engine() })
    }

    /// The same, neither clamped nor rounded.
    pub(crate) fn render_floats(
        &self,
        program: &Program,
        playback: &Playback,
    ) -> Result<Rgba32FImage> {
        let shots = Shots { pass: PassKind::Image, depth: Depth::Floats, take: Take::Last };
        Ok(self.job(program, playback, shots)?.pictures()?.only()?.into_rgba32f())
    }

    /// Chooses the engine for taking `shots`.
    pub(crate) fn job<'a>(
        &'a self,
        program: &'a Program,
        playback: &'a Playback,
        shots: Shots,
    ) -> Result<Job<'a>> {
        playback.check()?;
        let gpu = match self.options.engine {
            EngineChoice::Cpu => None,
            EngineChoice::Gpu => Some(self.open()?),
            EngineChoice::Auto if gpu::is_asked_for() => Some(self.open()?),
            EngineChoice::Auto => {
                let is_long = pixels_drawn(program, playback, shots) > BREAK_EVEN_PIXELS;
                (is_long || self.has_hardware()).then(|| self.open().ok()).flatten()
            }
        };
        Ok(Job { renderer: self, program, playback, shots, gpu })
    }

    fn has_hardware(&self) -> bool {
        gpu::hardware_possible()
            && self.seek().is_ok_and(|device| match &*device {
                Device::Unsought => false,
                Device::Found(adapter) => gpu::is_hardware(&adapter.get_info()),
                Device::Open(open) => gpu::is_hardware(&open.device().adapter_info()),
            })
    }

    fn open(&self) -> Result<Gpu, GpuError> {
        let mut device = self.seek()?;
        let open = match &*device {
            Device::Unsought => return Err(GpuError::NoAdapter),
            Device::Found(adapter) => Gpu::open(adapter)?,
            Device::Open(open) => open.clone(),
        };
        *device = Device::Open(open.clone());
        Ok(open)
    }

    fn seek(&self) -> Result<MutexGuard<'_, Device>, GpuError> {
        let mut device = self.device();
        if match &*device {
            Device::Unsought => true,
            Device::Found(_) => false,
            Device::Open(open) => open.is_lost(),
        } {
            *device = Device::Found(gpu::headless_adapter()?);
        }
        Ok(device)
    }

    fn device(&self) -> MutexGuard<'_, Device> {
        self.device.lock().unwrap_or_else(PoisonError::into_inner)
    }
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
        self.program.passes.iter().any(|pass| pass.kind == PassKind::Sound)
    }

    /// Starts on `seconds` of the Sound pass, in pieces of stereo frames.
    pub fn sound(&self, seconds: f64) -> Result<Stream<'a, Vec<[i16; 2]>>> {
        self.start(PassKind::Sound, Recording { seconds })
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

    fn start<T: Send + 'static>(
        &self,
        pass: PassKind,
        work: impl Work<T>,
    ) -> Result<Stream<'a, T>> {
        let Self { renderer, .. } = *self;
        let RenderOptions { timeout, loop_budget, .. } = renderer.options;
        let timeout = timeout.or(self.gpu.as_ref().map(|_| DEVICE_TIMEOUT));
        let (gpu, stuck) = (self.gpu.clone(), self.gpu.clone());
        let cpu = Cpu::new(loop_budget);
        let slow = cpu.clone();
        let on_timeout = move || {
            slow.cancel();
            if let Some(stuck) = &stuck {
                // Dropping the last handle would wait for the shader. The next job opens a new device.
                std::mem::forget(stuck.clone());
                *renderer.device() = Device::Unsought;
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

/// How many times a pass's entry point has to run, over all passes and frames.
fn pixels_drawn(program: &Program, playback: &Playback, shots: Shots) -> u64 {
    let draws = graph::plan(program, &[shots.pass]).into_iter().map(|node| {
        let needed = if shots.take == Take::Last { node.reach.saturating_add(1) } else { u32::MAX };
        let pixels = match node.pass.kind {
            PassKind::Sound => (f64::from(super::SAMPLE_RATE) / playback.fps) as u64,
            kind => targets::extent(kind, playback.size).map(u64::from).iter().product(),
        };
        pixels.saturating_mul(playback.frames.min(needed).into())
    });
    draws.fold(0, u64::saturating_add)
}
