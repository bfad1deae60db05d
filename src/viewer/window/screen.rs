//! The window's surface, and the device that draws on it.

use std::sync::Arc;

use wgpu::CurrentSurfaceTexture::{
    Lost, Occluded, Outdated, Suboptimal, Success, Timeout, Validation,
};
use wgpu::TextureFormat::{Bgra8Unorm, Rgba8Unorm};
use winit::event_loop::OwnedDisplayHandle;
use winit::window::Window;

use super::WindowError;
use super::gui::Paint;
use super::present::{Picture, Presenter};
use crate::diagnostic::{Error, Result};
use crate::runtime::gpu::{self, Gpu};
use crate::viewer::panel::BACKGROUND;

/// The surface is given up after failing for this many frames in a row.
const MOST_FAILURES: u32 = 300;

pub(super) struct Screen {
    pub gpu: Gpu,
    window: Arc<Window>,
    instance: wgpu::Instance,
    /// `None` once it is lost, until it is made again.
    surface: Option<wgpu::Surface<'static>>,
    config: wgpu::SurfaceConfiguration,
    /// Whether the surface has `config`, and that still suits the window.
    is_configured: bool,
    failures: u32,
    presenter: Presenter,
    /// Made when the panel is first shown.
    painter: Option<egui_wgpu::Renderer>,
}

impl Screen {
    pub fn new(window: &Arc<Window>, display: &OwnedDisplayHandle) -> Result<Self> {
        let (adapter, (instance, surface)) = gpu::choose(|descriptor| {
            let instance =
                wgpu::Instance::new(descriptor.with_display_handle(Box::new(display.clone())));
            let surface = instance.create_surface(Arc::clone(window)).ok();
            let mut adapters =
                pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
            adapters.retain(|adapter| {
                surface.as_ref().is_some_and(|s| adapter.is_surface_supported(s))
            });
            (adapters, (instance, surface))
        })?;
        let gpu = Gpu::open(&adapter)?;
        let usual = surface.as_ref().and_then(|s| Some((s, s.get_default_config(&adapter, 1, 1)?)));
        let (offer, usual) =
            usual.map(|(s, c)| (s.get_capabilities(&adapter), c)).ok_or(WindowError::Surface)?;
        // An sRGB format would encode the shader's colours, which the site leaves as they are.
        let plain =
            offer.formats.into_iter().find(|format| matches!(format, Bgra8Unorm | Rgba8Unorm));
        let format = plain.unwrap_or(usual.format);
        let config = wgpu::SurfaceConfiguration {
            format,
            present_mode: wgpu::PresentMode::AutoVsync,
            ..usual
        };
        let presenter = gpu.guard(|| Presenter::new(gpu.device(), format))?;
        let (window, is_configured) = (Arc::clone(window), false);
        Ok(Self {
            gpu,
            window,
            instance,
            surface,
            config,
            is_configured,
            failures: 0,
            presenter,
            painter: None,
        })
    }

    /// The texture to draw the next frame into, or `None` if it has to be tried again later.
    /// A surface that is out of date or lost is made anew.
    pub fn acquire(&mut self, size: [u32; 2]) -> Result<Option<wgpu::SurfaceTexture>> {
        if self.surface.is_none() {
            self.surface = self.instance.create_surface(Arc::clone(&self.window)).ok();
        }
        self.is_configured &= size == [self.config.width, self.config.height];
        [self.config.width, self.config.height] = size;
        let outcome = self.gpu.guard(|| {
            let Some(surface) = &self.surface else { return Lost };
            if !std::mem::replace(&mut self.is_configured, true) {
                surface.configure(self.gpu.device(), &self.config);
            }
            surface.get_current_texture()
        });
        let outcome = match outcome {
            Ok(outcome) => outcome,
            Err(error) => return self.lose(error).map(|()| None),
        };
        self.is_configured = matches!(outcome, Success(_) | Timeout | Occluded);
        match outcome {
            Success(texture) | Suboptimal(texture) => Ok(Some(texture)),
            Timeout | Occluded | Outdated => Ok(None),
            Lost | Validation => self.lose(WindowError::Surface).map(|()| None),
        }
    }

    /// Lets go of the surface, so that the next frame makes another. Fails if that has not helped.
    fn lose(&mut self, error: impl Into<Error>) -> Result<()> {
        (self.surface, self.is_configured, self.failures) = (None, false, self.failures + 1);
        if self.gpu.is_lost() || self.failures > MOST_FAILURES { Err(error.into()) } else { Ok(()) }
    }

    /// Draws the picture and then the panel into `target`, and says whether it was shown.
    pub fn present(
        &mut self,
        target: wgpu::SurfaceTexture,
        picture: Option<&Picture>,
        mut paint: Option<Paint>,
    ) -> Result<bool> {
        let Self { gpu, window, config, presenter, painter, .. } = self;
        let (device, queue) = (gpu.device(), gpu.queue());
        let outcome = gpu.guard(|| {
            let mut encoder = device.create_command_encoder(&Default::default());
            let mut panel = paint.as_mut().map(|paint| {
                let make = || egui_wgpu::Renderer::new(device, config.format, painter_options());
                let painter = painter.get_or_insert_with(make);
                let screen = egui_wgpu::ScreenDescriptor {
                    size_in_pixels: [config.width, config.height],
                    pixels_per_point: paint.pixels_per_point,
                };
                for (id, deltas) in paint.textures.set.drain() {
                    deltas
                        .iter()
                        .for_each(|delta| painter.update_texture(device, queue, id, delta));
                }
                painter.update_buffers(device, queue, &mut encoder, &paint.primitives, &screen);
                (painter, screen, paint)
            });

            let view = target.texture.create_view(&Default::default());
            let mut pass = gpu::begin(
                &mut encoder,
                &view,
                wgpu::LoadOp::Clear(background(config.format)),
                None,
            )
            .forget_lifetime();
            picture.inspect(|picture| presenter.draw(gpu, &mut pass, picture));
            if let Some((painter, screen, paint)) = &panel {
                painter.render(&mut pass, &paint.primitives, screen);
            }
            drop(pass);
            queue.submit([encoder.finish()]);
            if let Some((painter, _, paint)) = &mut panel {
                paint.textures.free.drain().for_each(|id| painter.free_texture(&id));
            }
            window.pre_present_notify();
            queue.present(target);
        });
        paint.iter_mut().for_each(|paint| paint.textures.clear());
        match outcome {
            Ok(()) => self.failures = 0,
            Err(error) => self.lose(error)?,
        }
        Ok(self.failures == 0)
    }
}

/// The panel has no fill of its own, since clearing is cheaper than blending.
fn background(format: wgpu::TextureFormat) -> wgpu::Color {
    let [r, g, b, a] = match format.is_srgb() {
        true => egui::Rgba::from(BACKGROUND).to_array(),
        false => BACKGROUND.to_normalized_gamma_f32(),
    };
    wgpu::Color { r: r.into(), g: g.into(), b: b.into(), a: a.into() }
}

/// The panel has no gradients to dither.
fn painter_options() -> egui_wgpu::RendererOptions {
    egui_wgpu::RendererOptions { dithering: false, ..Default::default() }
}
