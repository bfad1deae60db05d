//! A shader inside somebody else's wgpu application.

use std::collections::BTreeMap;

use super::gpu::{Blit, Blitter, Gpu, Texture};
use super::player::Lent;
use super::{Engine, Goal, Keyboard, Layout, Loader, Mouse, Playback, Tick};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::lower::Origin;
use crate::media::{Format, Library};
use crate::program::Program;
use crate::project::{Dimension, Filter, PassId, Sampling, Wrap};

/// Plays a program frame by frame, on your own device and by your own clock.
///
/// It submits to your queue and never waits for it. It sets none of the device's callbacks: wgpu's
/// errors about its own calls come back as results. Buffers hold 32-bit floats if the device has
/// [`FLOAT32_FILTERABLE`](wgpu::Features::FLOAT32_FILTERABLE), and otherwise 16, with a warning.
/// `examples/egui.rs` shows one in a window.
///
/// ```
/// use shadeport::{Player, Program, Project, Tick, wgpu};
///
/// # let adapter = pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default()))?;
/// # let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
/// # let format = wgpu::TextureFormat::Rgba8Unorm;
/// # let view = device.create_texture(&wgpu::TextureDescriptor {
/// #     label: None, size: wgpu::Extent3d { width: 64, height: 36, depth_or_array_layers: 1 },
/// #     mip_level_count: 1, sample_count: 1, dimension: wgpu::TextureDimension::D2, format,
/// #     usage: wgpu::TextureUsages::RENDER_ATTACHMENT, view_formats: &[],
/// # }).create_view(&Default::default());
/// let source = "uniform float glow;
///     void mainImage(out vec4 c, vec2 p) { c = vec4(glow / distance(p, iMouse.xy)); }";
/// let program = Program::compile(&Project::from_source("torch", source))?;
/// let mut player = Player::new(&device, &queue, &program, [64, 36])?;
///
/// player.set_uniform("glow", &[4.0])?;
/// player.mouse().move_to([32.0, 18.0]);
/// player.mouse().press();
/// player.step(Tick::new(0.0, 1.0 / 60.0))?;
/// player.draw(&view, format)?;
/// assert_eq!(player.frame(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Player {
    inner: super::Player<Gpu>,
    library: Library,
    blitter: Blitter,
    /// The values that were set here, which outlive a program.
    uniforms: BTreeMap<String, Vec<f64>>,
    /// The channels that are turned over before each frame.
    flipped: BTreeMap<String, wgpu::TextureView>,
}

/// One of your textures as a channel, for [`Player::set_channel`].
///
/// It needs `TEXTURE_BINDING`, and a format that can be filtered. The shader reads what the view
/// gives, so use one that is not sRGB to get the stored values, as on the site.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TextureChannel {
    /// What is sampled. It is read anew for every frame.
    pub view: wgpu::TextureView,
    /// Linear by default.
    pub filter: Filter,
    /// Clamped by default.
    pub wrap: Wrap,
    /// Whether the first row is the top of the picture, as is usual in wgpu and is the default. It
    /// is then copied upside down, with mipmaps if the filter needs them. Only for flat textures.
    pub flip: bool,
}

impl TextureChannel {
    /// A channel that reads `view`.
    pub fn new(view: &wgpu::TextureView) -> Self {
        Self { view: view.clone(), filter: Filter::Linear, wrap: Wrap::Clamp, flip: true }
    }
}

impl Player {
    /// A player of `program` at frame 0, whose `iResolution` is `size`.
    pub fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        program: &Program,
        size: [u32; 2],
    ) -> Result<Self> {
        check(size)?;
        let gpu = Gpu::lent(device, queue);
        let library = Library::default().with_user_folder().warning_to(gpu.warnings());
        let inner = super::Player::new(Loader::new(gpu, &library, Goal::Pictures), program, size)?;
        let (blitter, uniforms, flipped) = Default::default();
        Ok(Self { inner, library, blitter, uniforms, flipped })
    }

    /// Runs every pass for the next frame.
    pub fn step(&mut self, tick: Tick) -> Result<()> {
        let gpu = self.inner.engine().clone();
        for (sampler, view) in &self.flipped {
            let Some(lent) = self.inner.lent.get_mut(sampler) else { continue };
            self.blitter.flip(&gpu, view, &lent.texture)?;
            if lent.sampling.filter == Filter::Mipmap {
                gpu.build_mipmaps(&mut lent.texture)?;
            }
        }
        self.inner.step(tick)
    }

    /// Stretches the latest frame over `view`, upright. Before the first step it draws nothing.
    ///
    /// `format` is the view's. The colours look the same whether or not that is sRGB. They are
    /// opaque unless the program [keeps its alpha](crate::Project::keep_alpha).
    pub fn draw(&mut self, view: &wgpu::TextureView, format: wgpu::TextureFormat) -> Result<()> {
        let (program, gpu) = (self.inner.program(), self.inner.engine());
        let Some(image) = self.inner.texture(PassId::IMAGE) else { return Ok(()) };
        let flips = program.origin == Origin::BottomLeft;
        let blit = Blit { format, flips, is_opaque: !program.keeps_alpha() };
        Ok(self.blitter.stretch(gpu, image.view(), view, blit)?)
    }

    /// Plays `program` from the next frame on, as after an edit. Buffers, `iFrame`, the mouse, the
    /// keys, and the uniforms and channels that still fit carry on. On an error the old one plays on.
    pub fn replace(&mut self, program: &Program) -> Result<()> {
        let scene = self.inner.loader().load(program)?;
        self.inner.replace(scene);
        for (name, value) in self.uniforms.clone() {
            // A value that no longer fits is kept for a program that it fits again.
            _ = self.set_uniform(&name, &value);
        }
        Ok(())
    }

    /// Changes `iResolution` from the next frame on. Buffers keep their texels, from the bottom left.
    pub fn resize(&mut self, size: [u32; 2]) -> Result<()> {
        check(size).map(|()| self.inner.resize(size))
    }

    /// Clears the buffers and counts frames from 0 again.
    pub fn rewind(&mut self) {
        self.inner.rewind();
    }

    /// `iFrame` of the next frame.
    pub fn frame(&self) -> u32 {
        self.inner.frame()
    }

    /// The state behind `iMouse`.
    pub fn mouse(&mut self) -> &mut Mouse {
        &mut self.inner.mouse
    }

    /// The state behind keyboard channels.
    pub fn keyboard(&mut self) -> &mut Keyboard {
        &mut self.inner.keyboard
    }

    /// Gives a custom uniform its value: every component, a matrix column by column.
    pub fn set_uniform(&mut self, name: &str, components: &[f64]) -> Result<()> {
        let all = self.inner.uniforms_mut();
        let Some(count) = all.iter().find(|it| it.name == name).map(|it| it.ty.count()) else {
            let error =
                Diagnostic::error(Code::Usage, format!("the shader has no uniform `{name}`"));
            return Err(error.with_suggestion(name, all.iter().map(|it| it.name.as_str())).into());
        };
        if count != components.len() {
            let message =
                format!("`{name}` has {count} components, but was given {}", components.len());
            return Err(Diagnostic::error(Code::Usage, message).into());
        }
        let same = all.iter_mut().filter(|it| it.name == name && it.ty.count() == count);
        same.for_each(|uniform| uniform.value = components.to_vec());
        self.uniforms.insert(name.to_owned(), components.to_vec());
        Ok(())
    }

    /// Has `sampler`, such as `iChannel0`, read your texture in every pass, in place of what the
    /// project binds to it. The view must have the shape that the sampler was compiled with.
    pub fn set_channel(&mut self, sampler: &str, channel: TextureChannel) -> Result<()> {
        let TextureChannel { view, filter, wrap, flip } = channel;
        let slots = || self.inner.program().passes.iter().flat_map(|pass| &pass.textures);
        let Some(dimension) = slots().find(|slot| slot.name == sampler).map(|slot| slot.dimension)
        else {
            let error =
                Diagnostic::error(Code::Usage, format!("the shader reads no sampler `{sampler}`"));
            return Err(error
                .with_suggestion(sampler, slots().map(|slot| slot.name.as_str()))
                .into());
        };
        let wgpu::Extent3d { width, height, depth_or_array_layers } = view.texture().size();
        let size =
            [width, height, if dimension == Dimension::Volume { depth_or_array_layers } else { 1 }];
        let texture = if flip && dimension == Dimension::Flat {
            use wgpu::TextureFormat::{Bgra8Unorm, R8Unorm, Rg8Unorm, Rgba8Unorm};
            let format = match view.texture().format() {
                R8Unorm | Rg8Unorm | Rgba8Unorm | Bgra8Unorm => Format::Rgba8,
                wgpu::TextureFormat::Rgba32Float => Format::Rgba32Float,
                _ => Format::Rgba16Float,
            };
            let layout = Layout {
                mipmaps: filter == Filter::Mipmap,
                ..Layout::flat([width, height], format)
            };
            let copy = self.inner.engine().target(layout)?;
            self.flipped.insert(sampler.to_owned(), view);
            copy
        } else {
            self.flipped.remove(sampler);
            Texture::lent(&view, dimension)
        };
        let lent = Lent { texture, dimension, size, sampling: Sampling { filter, wrap, flip } };
        self.inner.lent.insert(sampler.to_owned(), lent);
        Ok(())
    }

    /// Gives `sampler` back to what the project binds to it.
    pub fn clear_channel(&mut self, sampler: &str) {
        self.flipped.remove(sampler);
        self.inner.lent.remove(sampler);
    }

    /// What the media and the device have had to say so far, such as a stand-in for a texture.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.library.warnings().all()
    }
}

fn check(size: [u32; 2]) -> Result<()> {
    Ok(Playback { size, ..Playback::default() }.check()?)
}
