//! The wgpu engine.

mod adapter;
mod blit;
mod calls;
mod error;
mod headless;
mod levels;
mod listing;
mod mipmap;
mod pace;
mod pipeline;
mod rounding;
mod sentinel;
mod survey;
mod tables;
mod texture;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

#[cfg(feature = "viewer")]
pub(crate) use adapter::choose;
pub use adapter::quiet_drivers;
pub(crate) use adapter::{describe, is_asked_for, is_hardware};
pub(super) use blit::{Blit, Blitter};
pub(crate) use error::GpuError;
pub(crate) use headless::Headless;
pub use listing::{Adapter, AdapterKind, Adapters};
pub(crate) use pipeline::Pipeline;
#[cfg(feature = "viewer")]
pub(crate) use pipeline::{begin, descriptor};
pub(crate) use texture::Texture;

use super::{Draw, Engine, Layout, Region};
use crate::diagnostic::{Code, Control, Diagnostic, Result};
use crate::frontend::limits::with_deep_stack;
use crate::media::{Format, Samples, Texels, Warnings};
use crate::program::CompiledPass;
use crate::project::{Filter, Wrap};
use sentinel::Sentinel;
use survey::Survey;

/// A wgpu device as an [`Engine`].
#[derive(Clone)]
pub(crate) struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
    shared: Arc<Shared>,
    warnings: Warnings,
    /// Present for a job without a window, which can afford to wait for the device.
    job: Option<Arc<Job>>,
}

struct Job {
    sentinel: Sentinel,
    on_fault: OnFault,
}

/// What a job does on finding that a software driver has drawn it wrongly.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OnFault {
    Warn,
    /// Fails before the picture is handed over, so that another engine can draw it.
    GiveUp,
}

/// Whether, for all that can be told beforehand, a software driver will draw `pass` rightly.
pub(super) fn suits_software(pass: &CompiledPass) -> bool {
    let survey = Survey::of(&pass.module);
    survey.check(pass, true).is_ok()
        && survey.claim(pass).is_ok()
        && survey.too_deep(pass).is_none()
        && !levels::filters_at_varying_levels(&pass.module)
}

struct Shared {
    /// The widest format that the device can both draw into and filter.
    widest: Format,
    /// Why the device was lost, once it is.
    lost: Arc<OnceLock<String>>,
    /// Whether it is Mesa's software driver, through Vulkan or OpenGL.
    is_llvmpipe: bool,
    /// Whether its textures take the process's own memory.
    is_software: bool,
    samplers: Mutex<BTreeMap<(u8, u8), wgpu::Sampler>>,
    halvers: mipmap::Halvers,
}

impl Gpu {
    /// Opens a device on `adapter`, with every limit as high as it goes.
    pub fn open(adapter: &wgpu::Adapter) -> Result<Self, GpuError> {
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & wgpu::Features::FLOAT32_FILTERABLE,
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) =
            error::catch(|| pollster::block_on(adapter.request_device(&descriptor)))?
                .map_err(|error| GpuError::Open(describe(&adapter.get_info()), error))?;
        let lost = Arc::new(OnceLock::new());
        let report = Arc::clone(&lost);
        device.set_device_lost_callback(move |_, reason| _ = report.set(reason));
        Ok(Self::new(device, queue, texture::widest_format(adapter), lost))
    }

    /// Works on somebody else's device, whose callbacks are left alone.
    pub(super) fn lent(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let has_floats = device.features().contains(wgpu::Features::FLOAT32_FILTERABLE);
        let widest = if has_floats { Format::Rgba32Float } else { Format::Rgba16Float };
        Self::new(device.clone(), queue.clone(), widest, Arc::default())
    }

    fn new(
        device: wgpu::Device,
        queue: wgpu::Queue,
        widest: Format,
        lost: Arc<OnceLock<String>>,
    ) -> Self {
        let adapter = device.adapter_info();
        let shared = Shared {
            widest,
            lost,
            is_llvmpipe: adapter.name.starts_with("llvmpipe"),
            is_software: !is_hardware(&adapter),
            samplers: Mutex::default(),
            halvers: mipmap::Halvers::default(),
        };
        Self { device, queue, shared: Arc::new(shared), warnings: Warnings::default(), job: None }
    }

    /// The same device, for one job without a window.
    pub(super) fn for_job(&self, warnings: &Warnings, on_fault: OnFault) -> Self {
        let job = Job { sentinel: Sentinel::default(), on_fault };
        Self { warnings: warnings.clone(), job: Some(Arc::new(job)), ..self.clone() }
    }

    pub(super) fn is_given_up(&self) -> bool {
        self.job
            .as_ref()
            .is_some_and(|job| job.on_fault == OnFault::GiveUp && job.sentinel.is_raised())
    }

    pub fn device(&self) -> &wgpu::Device {
        &self.device
    }

    #[cfg(feature = "viewer")]
    pub fn queue(&self) -> &wgpu::Queue {
        &self.queue
    }

    /// Whether buffers keep 32 bits a channel here, as on the site.
    pub fn has_full_floats(&self) -> bool {
        self.shared.widest == Format::Rgba32Float
    }

    pub fn is_lost(&self) -> bool {
        self.shared.lost.get().is_some()
    }

    pub fn warnings(&self) -> &Warnings {
        &self.warnings
    }

    /// The nearest format to `wanted` that works here.
    fn stored_as(&self, wanted: Format) -> Format {
        let widest = self.shared.widest;
        if wanted.texel_bytes() <= widest.texel_bytes() {
            return wanted;
        }
        let instead = if widest == Format::Rgba8 { "8-bit values" } else { "16-bit floats" };
        let message =
            format!("float textures hold {instead} on {}", describe(&self.device.adapter_info()));
        let warning = Diagnostic::warning(Code::Device, message)
            .with_note("it cannot draw into wider ones and filter them, so buffers lose precision")
            .with_remedy(
                "install a Vulkan driver, or use the built-in engine",
                Control::Engine,
                "cpu",
            );
        self.warnings.add(warning);
        widest
    }

    fn sampler(&self, filter: Filter, wrap: Wrap) -> wgpu::Sampler {
        let mut samplers = self.shared.samplers.lock().unwrap_or_else(PoisonError::into_inner);
        let make = || self.device.create_sampler(&texture::sampler_descriptor(filter, wrap));
        samplers.entry((filter as u8, wrap as u8)).or_insert_with(make).clone()
    }

    /// Records commands and hands them to the device.
    fn submit(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        record(&mut encoder);
        self.queue.submit([encoder.finish()]);
    }

    /// Has `copy` fill a new buffer of `size` bytes, and waits until that is mapped.
    fn download(
        &self,
        size: u64,
        copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
    ) -> Result<wgpu::Buffer, GpuError> {
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        self.submit(|encoder| copy(encoder, &buffer));
        let (sender, mapped) = std::sync::mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |outcome| _ = sender.send(outcome));
        self.finish();
        // Another thread's poll may be the one that runs the callback.
        match (!self.is_lost()).then(|| mapped.recv()) {
            Some(Ok(Ok(()))) => Ok(buffer),
            _ => Err(GpuError::Refused("the picture could not be read back".into())),
        }
    }

    fn finish(&self) {
        // OpenGL gives up after two seconds, however long it is asked to wait.
        while matches!(
            self.device.poll(wgpu::PollType::wait_indefinitely()),
            Err(wgpu::PollError::Timeout)
        ) && !self.is_lost()
        {}
    }

    /// Runs `work`, turning whatever wgpu reports or panics with into an error.
    pub fn guard<T>(&self, work: impl FnOnce() -> T) -> Result<T, GpuError> {
        let outcome = error::scoped(&self.device, work);
        match self.shared.lost.get() {
            Some(reason) => Err(GpuError::Lost(reason.clone())),
            None => outcome,
        }
    }
}

impl Engine for Gpu {
    type Texture = Texture;
    type Pipeline = Pipeline;

    fn largest_side(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    fn takes_our_memory(&self) -> bool {
        self.shared.is_software
    }

    fn target(&self, layout: Layout) -> Result<Texture> {
        texture::check_size(self, layout.dimension, layout.size)?;
        Ok(self.guard(|| Texture::target(self, layout))?)
    }

    fn upload(&self, texels: &Arc<Texels>) -> Result<Texture> {
        texture::check_size(self, texels.dimension, texels.size)?;
        // A copy waits in the process's memory until the device has taken it.
        let bytes: u64 = texels.levels.iter().map(|level| level.bytes().len() as u64).sum();
        let [width, height, _] = texels.size;
        let room = crate::memory::claim(bytes << u32::from(self.shared.is_software));
        let _room = room.map_err(|it| it.of(format!("a texture of {width}x{height}")))?;
        Ok(self.guard(|| Texture::upload(self, texels))?)
    }

    fn copy(&self, from: &Texture, to: &mut Texture) -> Result<()> {
        Ok(self.guard(|| from.copy_to(self, to))?)
    }

    fn build_mipmaps(&self, texture: &mut Texture) -> Result<()> {
        Ok(self.guard(|| mipmap::build(self, texture))?)
    }

    fn pipeline(&self, pass: &Arc<CompiledPass>, format: Format) -> Result<Pipeline> {
        let survey = Survey::of(&pass.module);
        survey.check(pass, self.shared.is_llvmpipe)?;
        let _room = self.shared.is_llvmpipe.then(|| survey.claim(pass)).transpose()?;
        if let Some(warning) = survey.too_deep(pass).filter(|_| self.shared.is_llvmpipe) {
            self.warnings.add(warning);
        }
        let pipeline = with_deep_stack(|| self.guard(|| Pipeline::new(self, pass, format)));
        Ok(pipeline.map_err(|error| {
            Diagnostic::from(error).with_note(format!("while preparing {}", pass.id.title()))
        })?)
    }

    fn draw(&self, draw: &Draw<Self>, target: &mut Texture, layer: u32) -> Result<()> {
        Ok(self.guard(|| pipeline::draw(self, draw, target, layer))?)
    }

    fn read(&self, texture: &Texture, layer: u32, region: Region) -> Result<Samples> {
        if let Some(job) = &self.job
            && let Some(warning) = self.guard(|| job.sentinel.inspect(self))??
        {
            match job.on_fault {
                OnFault::Warn => self.warnings.add(warning),
                OnFault::GiveUp => return Err(GpuError::GivenUp.into()),
            }
        }
        Ok(self.guard(|| texture.read(self, layer, region))??)
    }

    fn wait(&self) -> Result<()> {
        Ok(self.guard(|| self.finish())?)
    }
}
