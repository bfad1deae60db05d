//! Draws the pass in view onto the window's surface.

use crate::project::PassKind;
use crate::runtime::gpu::Gpu;
use crate::viewer::state::{Components, View};

/// The uniform block of `present.wgsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Look {
    /// The weights of a texel's components in red, in green and in blue.
    mix: [[f32; 4]; 4],
    decodes: [u32; 4],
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
    /// For a flat pass and for Cube A, each made when first needed.
    pipelines: [Option<wgpu::RenderPipeline>; 2],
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
            pipelines: [None, None],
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
        let View { components, exposure, .. } = picture.view;
        let mut look = Look { mix: [[0.0; 4]; 4], decodes: [self.format.is_srgb().into(); 4] };
        for shown in 0..3 {
            let from = if let Components::Only(component) = components { component } else { shown };
            look.mix[shown][from] = exposure.exp2();
        }
        gpu.queue().write_buffer(&self.look, 0, bytemuck::bytes_of(&look));

        let is_cube = picture.view.pass == PassKind::Cube;
        let pipeline = self.pipelines[usize::from(is_cube)].get_or_insert_with(|| {
            let entries = ["cover", if is_cube { "show_cube" } else { "show_flat" }];
            let targets = [Some(self.format.into())];
            let descriptor = crate::runtime::gpu::descriptor(&self.module, entries, &[], &targets);
            gpu.device().create_render_pipeline(&descriptor)
        });
        let resources = [
            (0, self.look.as_entire_binding()),
            (1, wgpu::BindingResource::Sampler(&self.samplers[usize::from(picture.is_shrunk)])),
            (2 + u32::from(is_cube), wgpu::BindingResource::TextureView(picture.texture)),
        ];
        let group = gpu.device().create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &resources
                .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }),
        });
        let [width, height] = picture.size;
        pass.set_viewport(0.0, 0.0, width as f32, height as f32, 0.0, 1.0);
        pass.set_scissor_rect(0, 0, width, height);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass.draw(0..3, 0..1);
    }
}
