//! The wgpu engine.

mod adapter;
mod calls;
mod error;
mod headless;
mod mipmap;
mod pipeline;
mod rounding;
mod tables;
mod texture;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

#[cfg(feature = "cli")]
pub(crate) use adapter::{all_adapters, quiet_drivers};
pub(crate) use adapter::{choose, describe, headless_adapter, is_asked_for, is_hardware};
pub(crate) use error::GpuError;
pub(crate) use headless::Headless;
pub(crate) use pipeline::Pipeline;
#[cfg(feature = "viewer")]
pub(crate) use pipeline::{begin, descriptor};
pub(crate) use texture::Texture;

use super::{Draw, Engine, Layout, Region};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::frontend::limits::with_deep_stack;
use crate::media::{Format, Samples, Texels};
use crate::program::CompiledPass;
use crate::project::{Filter, Wrap};

/// A wgpu device as an [`Engine`].
#[derive(Clone)]
pub(crate) struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
    shared: Arc<Shared>,
}

struct Shared {
    /// The widest format that the device can both draw into and filter.
    widest: Format,
    /// Why the device was lost, once it is.
    lost: Arc<OnceLock<String>>,
    /// Set when a texture first had to take a narrower format; the warning is taken out once.
    narrowed: OnceLock<Mutex<Option<Diagnostic>>>,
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
        let shared = Shared {
            widest: texture::widest_format(adapter),
            lost,
            narrowed: OnceLock::new(),
            samplers: Mutex::default(),
            halvers: mipmap::Halvers::default(),
        };
        Ok(Self { device, queue, shared: Arc::new(shared) })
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

    /// The warning that a float texture has less precision than on the site, the first time only.
    pub fn take_warning(&self) -> Option<Diagnostic> {
        self.shared.narrowed.get()?.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    /// The nearest format to `wanted` that works here.
    fn stored_as(&self, wanted: Format) -> Format {
        let widest = self.shared.widest;
        if wanted.texel_bytes() <= widest.texel_bytes() {
            return wanted;
        }
        self.shared.narrowed.get_or_init(|| {
            let instead = if widest == Format::Rgba8 { "8-bit values" } else { "16-bit floats" };
            let device = describe(&self.device.adapter_info());
            let message = format!("float textures hold {instead} on {device}");
            let warning = Diagnostic::warning(Code::Device, message)
                .with_note(
                    "it cannot draw into wider ones and filter them, so buffers lose precision",
                )
                .with_help("install a Vulkan driver, or use `--engine cpu`");
            Mutex::new(Some(warning))
        });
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

    fn target(&self, layout: Layout) -> Result<Texture> {
        texture::check_size(self, layout.dimension, layout.size)?;
        Ok(self.guard(|| Texture::target(self, layout))?)
    }

    fn upload(&self, texels: &Arc<Texels>) -> Result<Texture> {
        texture::check_size(self, texels.dimension, texels.size)?;
        Ok(self.guard(|| Texture::upload(self, texels))?)
    }

    fn copy(&self, from: &Texture, to: &mut Texture) -> Result<()> {
        Ok(self.guard(|| from.copy_to(self, to))?)
    }

    fn build_mipmaps(&self, texture: &mut Texture) -> Result<()> {
        Ok(self.guard(|| mipmap::build(self, texture))?)
    }

    fn pipeline(&self, pass: &Arc<CompiledPass>, format: Format) -> Result<Pipeline> {
        let pipeline = with_deep_stack(|| self.guard(|| Pipeline::new(self, pass, format)));
        Ok(pipeline.map_err(|error| {
            Diagnostic::from(error).with_note(format!("while preparing {}", pass.id.title()))
        })?)
    }

    fn draw(&self, draw: &Draw<Self>, target: &mut Texture, layer: u32) -> Result<()> {
        Ok(self.guard(|| pipeline::draw(self, draw, target, layer))?)
    }

    fn read(&self, texture: &Texture, layer: u32, region: Region) -> Result<Samples> {
        Ok(self.guard(|| texture.read(self, layer, region))??)
    }

    fn wait(&self) -> Result<()> {
        Ok(self.guard(|| self.finish())?)
    }
}
