//! Renders without a window, on whichever engine suits the job.

use std::time::Duration;

use super::device::Devices;
use super::job::Script;
use super::{Cancel, Job, Picture, Pixels, Playback, Shots, cpu};
use crate::diagnostic::Result;
use crate::media::{Library, Warnings};
use crate::program::Program;
use crate::project::PassId;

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
    pub(super) devices: Devices,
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
        Self { options, library, devices: Devices::default() }
    }

    pub(crate) fn with_library(self, library: Library) -> Self {
        Self { library, ..self }
    }

    pub(crate) fn library(&self) -> &Library {
        &self.library
    }

    /// The Image at the last frame of `playback`.
    pub fn render(&self, program: &Program, playback: &Playback) -> Result<Picture> {
        let job = self.job(program, playback, &Shots::default())?;
        let [width, height] = job.size();
        let image = match job.frames()?.only()?.into_pixels() {
            Pixels::Rgb8(pixels) => {
                image::RgbImage::from_raw(width, height, pixels.into_flattened())
            }
            _ => None,
        };
        let image = image.expect("a frame has its job's size and depth");
        Ok(Picture { image, warnings: job.warnings(), engine: job.engine() })
    }

    /// Chooses the engine for taking `shots`, and gives the job to ask for frames and sound.
    pub fn job(&self, program: &Program, playback: &Playback, shots: &Shots) -> Result<Job<'_>> {
        shots.check(playback)?;
        let is_sound = shots.pass == PassId::SOUND.key();
        let script = Script {
            program: program.clone(),
            playback: playback.clone(),
            shots: shots.clone(),
            pass: if is_sound { PassId::SOUND } else { program.find_pass(&shots.pass)? },
            library: self
                .library
                .warning_to(&Warnings::default())
                .pacing(shots.every_frame_of.as_ref()),
        };
        let device = self.devices.choose(self.options.engine, &script)?;
        Ok(Job { renderer: self, script, device, cancel: Cancel::default() })
    }
}
