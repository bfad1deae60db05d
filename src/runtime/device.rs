//! Whether a job runs on a graphics device, in a build with wgpu.

use super::cpu::Cpu;
use super::gpu::{self, Gpu, Headless, OnFault};
use super::graph::{self, Goal, Node};
use super::job::{Script, Work};
use super::stream::Sink;
use super::{EngineChoice, SAMPLE_RATE, Take};
use crate::diagnostic::{Control, Diagnostic, Result};
use crate::program::CompiledPass;
use crate::project::{Input, Role};

/// The built-in engine starts at once, and its interpreter keeps up with a software driver in all but
/// filtering textures. A driver wins back its time for compiling over about this many pixels of that.
const BREAK_EVEN_PIXELS: u64 = 8_000_000;

/// The device of a renderer, opened when a job first needs it.
#[derive(Default)]
pub(super) struct Devices(Headless);

/// One job's hold on the device.
#[derive(Clone)]
pub(super) struct Device(Gpu);

impl Devices {
    /// `None` stands for the built-in engine.
    pub fn choose(&self, choice: EngineChoice, script: &Script) -> Result<Option<Device>> {
        let hint = |error| {
            Diagnostic::from(error).with_remedy("render without a device", Control::Engine, "cpu")
        };
        let (gpu, on_fault) = match choice {
            EngineChoice::Cpu => return Ok(None),
            EngineChoice::Auto if !gpu::is_asked_for() => {
                (self.worthwhile(script), OnFault::GiveUp)
            }
            EngineChoice::Auto | EngineChoice::Gpu => {
                (Some(self.0.open().map_err(hint)?), OnFault::Warn)
            }
        };
        Ok(gpu.map(|gpu| Device(gpu.for_job(script.library.warnings(), on_fault))))
    }

    /// Gives up on a device that is busy with a shader that does not end.
    pub fn abandon(&self, stuck: &Device) {
        self.0.abandon(&stuck.0);
    }

    /// The device, if it would do the job faster than the built-in engine, and no worse.
    fn worthwhile(&self, script: &Script) -> Option<Gpu> {
        if self.0.is_hardware() {
            return self.0.open().ok();
        }
        let nodes = graph::plan(&script.program, Goal::Pass(script.pass));
        // A driver would draw all of Cube A, however little of it is read.
        if Cpu::compiles() || nodes.iter().any(|node| node.pass.role == Role::Cubemap) {
            return None;
        }
        let textured = nodes.iter().filter(|node| samples_pictures(&node.pass));
        let pixels = textured.map(|node| pixels_drawn(node, script)).fold(0, u64::saturating_add);
        let is_worthwhile =
            pixels > BREAK_EVEN_PIXELS && nodes.iter().all(|node| gpu::suits_software(&node.pass));
        // A software driver's speed is not worth a loss of precision.
        is_worthwhile.then(|| self.0.open().ok()).flatten().filter(Gpu::has_full_floats)
    }
}

impl Device {
    pub fn run<T>(&self, work: &impl Work<T>, sink: &Sink<T>) -> Result<()> {
        work.run(&self.0, sink)
    }

    /// Whether the job has found that it must use the built-in engine after all.
    pub fn is_given_up(&self) -> bool {
        self.0.is_given_up()
    }

    pub fn describe(&self) -> String {
        gpu::describe(&self.0.device().adapter_info())
    }
}

fn samples_pictures(pass: &CompiledPass) -> bool {
    let mut channels = pass.textures.iter().filter_map(|slot| pass.channel(&slot.name));
    channels.any(|channel| {
        matches!(channel.input, Input::Texture(_) | Input::Cubemap(_) | Input::Volume(_))
    })
}

/// How many times a pass's entry point has to run, over all frames.
fn pixels_drawn(node: &Node, Script { program, playback, shots, .. }: &Script) -> u64 {
    let needed = if shots.take == Take::Last { node.reach.saturating_add(1) } else { u32::MAX };
    let pixels = program.extent(node.pass.target, playback.size).map(u64::from).iter().product();
    let pixels = match node.pass.role {
        Role::Sound => (f64::from(SAMPLE_RATE) / playback.fps) as u64,
        Role::Image => pixels * u64::from(shots.samples),
        Role::Buffer | Role::Cubemap => pixels,
    };
    pixels.saturating_mul(playback.frames.min(needed).into())
}
