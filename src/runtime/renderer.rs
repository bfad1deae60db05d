//! Renders without a window, on whichever engine suits the job.

use std::time::Duration;

use super::gpu::{self, Gpu, Headless};
use super::graph::{self, Node};
use super::{Depth, Goal, Job, Picture, Playback, SAMPLE_RATE, Shots, Take, cpu};
use crate::diagnostic::{Diagnostic, Result};
use crate::media::Library;
use crate::program::{CompiledPass, Program};
use crate::project::{Input, PassId, Role};

/// The built-in engine starts at once, and keeps up with a software driver in all but filtering
/// textures. A driver wins back its time for compiling over about this many pixels of that.
const BREAK_EVEN_PIXELS: u64 = 8_000_000;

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
        Self { engine: EngineChoice::Auto, timeout: None, loop_budget: cpu::DEFAULT_LOOP_BUDGET }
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
    pub(super) options: RenderOptions,
    pub(super) library: Library,
    pub(super) device: Headless,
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
        Self { options, library, device: Headless::default() }
    }

    pub(crate) fn with_library(self, library: Library) -> Self {
        Self { library, ..self }
    }

    /// The Image at the last frame of `playback`.
    pub fn render(&self, program: &Program, playback: &Playback) -> Result<Picture> {
        let shots = Shots { pass: PassId::IMAGE, depth: Depth::Bytes, take: Take::Last };
        let job = self.job(program, playback, shots)?;
        let image = job.pictures()?.only()?.into_rgb8();
        Ok(Picture { image, warnings: job.take_warnings(), engine: job.engine() })
    }

    /// The same, neither clamped nor rounded.
    #[cfg(test)]
    pub(crate) fn render_floats(
        &self,
        program: &Program,
        playback: &Playback,
    ) -> Result<image::Rgba32FImage> {
        let shots = Shots { pass: PassId::IMAGE, depth: Depth::Floats, take: Take::Last };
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
        let hint =
            |error| Diagnostic::from(error).with_help("`--engine cpu` renders without a device");
        let required = || self.device.open().map_err(hint);
        let gpu = match self.options.engine {
            EngineChoice::Cpu => None,
            EngineChoice::Gpu => Some(required()?),
            EngineChoice::Auto if gpu::is_asked_for() => Some(required()?),
            EngineChoice::Auto => self.worthwhile_device(program, playback, shots),
        };
        Ok(Job { renderer: self, program, playback, shots, gpu })
    }

    /// The device, if it would do the job faster than the built-in engine.
    fn worthwhile_device(
        &self,
        program: &Program,
        playback: &Playback,
        shots: Shots,
    ) -> Option<Gpu> {
        if self.device.is_hardware() {
            return self.device.open().ok();
        }
        let nodes = graph::plan(program, Goal::Pass(shots.pass));
        let textured = nodes.iter().filter(|node| samples_pictures(&node.pass));
        let pixels = textured.map(|node| pixels_drawn(program, node, playback, shots.take));
        let is_long = pixels.fold(0, u64::saturating_add) > BREAK_EVEN_PIXELS;
        // A software driver's speed is not worth a loss of precision.
        is_long.then(|| self.device.open().ok()).flatten().filter(Gpu::has_full_floats)
    }
}

fn samples_pictures(pass: &CompiledPass) -> bool {
    let mut channels = pass.textures.iter().filter_map(|slot| pass.channel(&slot.name));
    channels.any(|channel| {
        matches!(channel.input, Input::Texture(_) | Input::Cubemap(_) | Input::Volume(_))
    })
}

/// How many times a pass's entry point has to run, over all frames.
fn pixels_drawn(program: &Program, node: &Node, playback: &Playback, take: Take) -> u64 {
    let needed = if take == Take::Last { node.reach.saturating_add(1) } else { u32::MAX };
    let pixels = match node.pass.role {
        Role::Sound => (f64::from(SAMPLE_RATE) / playback.fps) as u64,
        _ => program.extent(node.pass.target, playback.size).map(u64::from).iter().product(),
    };
    pixels.saturating_mul(playback.frames.min(needed).into())
}
