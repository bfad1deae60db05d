//! Draws the pass in view onto the window's surface.

use crate::project::PassId;
use crate::runtime::gpu::{self, Gpu};
use crate::viewer::state::{Components, View};

/// The uniform block of `present.wgsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Look {
    /// The weights of a texel's components in red, in green and in blue.
    mix: [[f32; 4]; 4],
    decodes: [u32; 4],
}

impl Look {
    fn of(view: View, format: wgpu::TextureFormat) -> Self {
        let mut mix = [[0.0; 4]; 4];
        for (shown, weights) in mix.iter_mut().enumerate() {
            let from = if let Components::Only(only) = view.components { only } else { shown };
            weights[from] = view.exposure.exp2();
        }
        Self { mix, decodes: [format.is_srgb().into(); 4] }
    }
}

/// The fragment entry points of `present.wgsl`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Plain,
    Flat,
    Cube,
}

/// A pass's texture, and how to show it.
pub(super) struct Picture<'a> {
    pub texture: &'a wgpu::TextureView,
    pub view: View,
    /// Its size on the screen, from the window's top left.
    pub size: [u32; 2],
    /// Whether it has more texels than the screen has pixels for it.
    pub is_shrunk: bool,
}

pub(super) struct Presenter {
    format: wgpu::TextureFormat,
    module: wgpu::ShaderModule,
    /// One for each mode, made when first needed.
    pipelines: [Option<wgpu::RenderPipeline>; 3],
    /// Nearest and linear.
    samplers: [wgpu::Sampler; 2],
    look: wgpu::Buffer,
}

impl Presenter {
    pub fn new(device: &wgpu::Device, format: wgpu::TextureFormat) -> Self {
        let sampler = |filter| {
            let descriptor = wgpu::SamplerDescriptor {
                mag_filter: filter,
                min_filter: filter,
                ..Default::default()
            };
            device.create_sampler(&descriptor)
        };
        Self {
            format,
            module: device.create_shader_module(wgpu::include_wgsl!("present.wgsl")),
            pipelines: [None, None, None],
            samplers: [wgpu::FilterMode::Nearest, wgpu::FilterMode::Linear].map(sampler),
            look: device.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size: size_of::<Look>() as u64,
                usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
                mapped_at_creation: false,
            }),
        }
    }

    pub fn draw(&mut self, gpu: &Gpu, pass: &mut wgpu::RenderPass, picture: &Picture) {
        let mode = match picture.view {
            View { pass: PassId::CUBE_A, .. } => Mode::Cube,
            view if view == View::of(view.pass) && !self.format.is_srgb() => Mode::Plain,
            _ => Mode::Flat,
        };
        let (entry, binding) = match mode {
            Mode::Plain => ("show_plain", 2),
            Mode::Flat => ("show_flat", 2),
            Mode::Cube => ("show_cube", 3),
        };
        let pipeline = self.pipelines[mode as usize].get_or_insert_with(|| {
            let targets = [Some(self.format.into())];
            let descriptor = gpu::descriptor(&self.module, ["cover", entry], &[], &targets);
            gpu.device().create_render_pipeline(&descriptor)
        });
        let mut entries = vec![
            (1, wgpu::BindingResource::Sampler(&self.samplers[usize::from(picture.is_shrunk)])),
            (binding, wgpu::BindingResource::TextureView(picture.texture)),
        ];
        if mode != Mode::Plain {
            let look = Look::of(picture.view, self.format);
            gpu.queue().write_buffer(&self.look, 0, bytemuck::bytes_of(&look));
            entries.push((0, self.look.as_entire_binding()));
        }
        let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
        let group = gpu.device().create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &entries.into_iter().map(entry).collect::<Vec<_>>(),
        });
        let [width, height] = picture.size;
        pass.set_viewport(0.0, 0.0, width as f32, height as f32, 0.0, 1.0);
        pass.set_scissor_rect(0, 0, width, height);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass.draw(0..3, 0..1);
    }
}
