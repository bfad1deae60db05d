//! Runs buffers and the Image. To stay short it refuses media, meshes, mipmaps, Sound and Cube A.

#[path = "reflection.rs"]
mod reflection;

use std::path::Path;

use reflection::{Pass, Reflection};
use wgpu::util::DeviceExt;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const FRAME_RATE: f64 = 60.0;

pub struct Host {
    device: wgpu::Device,
    queue: wgpu::Queue,
    size: [u32; 2],
    is_upside_down: bool,
    stages: Vec<Stage>,
}

struct Stage {
    pass: Pass,
    pipeline: wgpu::RenderPipeline,
    /// A pass draws into the spare copy, so that it can read its own last frame.
    latest: wgpu::Texture,
    spare: wgpu::Texture,
}

impl Host {
    pub fn open(folder: &Path, size: [u32; 2]) -> Result<Self> {
        let json = std::fs::read(folder.join("reflection.json"))?;
        let Reflection { version: 1, origin, passes } = serde_json::from_slice(&json)? else {
            return Err("reflection.json has a version that this host does not know".into());
        };
        let is_drawn = |name: &str| passes.iter().any(|pass| pass.name == name);
        let is_simple = |pass: &Pass| {
            let source = |name| pass.channel(name).and_then(|channel| channel.pass.as_deref());
            pass.textures.iter().all(|texture| source(&texture.name).is_some_and(is_drawn))
                && (pass.mesh.is_none() && pass.output.size.is_none() && !pass.output.mipmaps)
        };
        if let Some(pass) = passes.iter().find(|pass| !is_simple(pass)) {
            return Err(format!("the pass `{}` needs more than this host has", pass.name).into());
        }

        let instance = wgpu::Instance::default();
        let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
        let required_features = wgpu::Features::FLOAT32_FILTERABLE;
        let descriptor = wgpu::DeviceDescriptor { required_features, ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))?;
        let stages = passes.into_iter().map(|pass| Stage::new(&device, folder, pass, size));
        let stages = stages.collect::<Result<_>>()?;
        Ok(Self { device, queue, size, is_upside_down: origin == "bottom-left", stages })
    }

    /// Runs every pass once, in the file's order.
    pub fn draw(&mut self, frame: u32) {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        for index in 0..self.stages.len() {
            let group = self.bind_group(&self.stages[index], frame);
            let stage = &mut self.stages[index];
            let attachment = wgpu::RenderPassColorAttachment {
                view: &stage.spare.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store },
            };
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &[Some(attachment)],
                ..Default::default()
            });
            pass.set_pipeline(&stage.pipeline);
            pass.set_bind_group(0, &group, &[]);
            pass.draw(0..3, 0..1);
            std::mem::swap(&mut stage.latest, &mut stage.spare);
        }
        self.queue.submit([encoder.finish()]);
    }

    fn bind_group(&self, Stage { pass, pipeline, .. }: &Stage, frame: u32) -> wgpu::BindGroup {
        let block = self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: &self.block(pass, frame),
            usage: wgpu::BufferUsages::UNIFORM,
        });
        let inputs = pass.textures.iter().filter_map(|texture| {
            let channel = pass.channel(&texture.name)?;
            let source =
                self.stages.iter().find(|s| Some(&s.pass.name) == channel.pass.as_ref())?;
            let view = source.latest.create_view(&Default::default());
            Some((&texture.slots.wgsl, view, self.sampler(channel)))
        });
        let inputs: Vec<_> = inputs.collect();

        let entry = |binding, resource| wgpu::BindGroupEntry { binding, resource };
        let mut entries = vec![entry(pass.uniforms.slots.wgsl.binding, block.as_entire_binding())];
        for (slots, view, sampler) in &inputs {
            entries.push(entry(slots.texture, wgpu::BindingResource::TextureView(view)));
            entries.push(entry(slots.sampler, wgpu::BindingResource::Sampler(sampler)));
        }
        let layout = &pipeline.get_bind_group_layout(0);
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        })
    }

    fn block(&self, pass: &Pass, frame: u32) -> Vec<u8> {
        let resolution = [f64::from(self.size[0]), f64::from(self.size[1]), 1.0];
        let of_channel =
            |index| pass.channel(&format!("iChannel{index}")).map_or([0.0; 3], |_| resolution);
        let mut block = vec![0; pass.uniforms.size];
        for member in &pass.uniforms.members {
            let numbers = member.value.clone().unwrap_or_else(|| match member.name.as_str() {
                "iResolution" => resolution.to_vec(),
                "iTime" => vec![f64::from(frame) / FRAME_RATE],
                "iTimeDelta" => vec![1.0 / FRAME_RATE],
                "iFrameRate" => vec![FRAME_RATE],
                "iFrame" => vec![f64::from(frame)],
                "iChannelResolution" => (0..4).flat_map(of_channel).collect(),
                _ => Vec::new(),
            });
            member.store(&mut block, &numbers);
        }
        block
    }

    fn sampler(&self, channel: &reflection::Channel) -> wgpu::Sampler {
        let filter = match channel.filter.as_str() {
            "nearest" => wgpu::FilterMode::Nearest,
            _ => wgpu::FilterMode::Linear,
        };
        let wrap = match channel.wrap.as_str() {
            "repeat" => wgpu::AddressMode::Repeat,
            "mirror" => wgpu::AddressMode::MirrorRepeat,
            _ => wgpu::AddressMode::ClampToEdge,
        };
        self.device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u: wrap,
            address_mode_v: wrap,
            mag_filter: filter,
            min_filter: filter,
            ..Default::default()
        })
    }

    /// The Image, upright.
    pub fn picture(&self) -> Result<image::RgbImage> {
        let image = &self.stages.last().ok_or("the shader has no pass")?.latest;
        let [width, height] = self.size;
        let stride = (width * 4).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(stride * height),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(stride), ..Default::default() };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        encoder.copy_texture_to_buffer(image.as_image_copy(), destination, image.size());
        self.queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., |_| {});
        self.device.poll(wgpu::PollType::wait_indefinitely())?;

        let bytes = buffer.get_mapped_range(..)?;
        Ok(image::RgbImage::from_fn(width, height, |x, y| {
            let row = if self.is_upside_down { height - 1 - y } else { y };
            let texel = &bytes[(row * stride + x * 4) as usize..];
            image::Rgb([texel[0], texel[1], texel[2]])
        }))
    }
}

impl Stage {
    fn new(
        device: &wgpu::Device,
        folder: &Path,
        pass: Pass,
        [width, height]: [u32; 2],
    ) -> Result<Self> {
        let format = match pass.output.format.as_str() {
            "rgba32float" => wgpu::TextureFormat::Rgba32Float,
            _ => wgpu::TextureFormat::Rgba8Unorm,
        };
        let stages = &pass.stages.wgsl;
        let code = std::fs::read_to_string(folder.join(&stages.fragment.file))?;
        let source = wgpu::ShaderSource::Wgsl(code.into());
        let module =
            device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&bindings(device, &pass))],
            ..Default::default()
        });
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(&pass.name),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: Some(&stages.vertex.entry_point),
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: Some(&stages.fragment.entry_point),
                compilation_options: Default::default(),
                targets: &[Some(format.into())],
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        let target = || {
            use wgpu::TextureUsages as Usages;
            device.create_texture(&wgpu::TextureDescriptor {
                label: Some(&pass.name),
                size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: Usages::RENDER_ATTACHMENT | Usages::TEXTURE_BINDING | Usages::COPY_SRC,
                view_formats: &[],
            })
        };
        let (latest, spare) = (target(), target());
        Ok(Self { pass, pipeline, latest, spare })
    }
}

/// An automatic layout would leave out what the shader does not use, such as the sampler of a
/// texture that is only fetched from.
fn bindings(device: &wgpu::Device, pass: &Pass) -> wgpu::BindGroupLayout {
    let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
    let entry = |binding, ty| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
    let block = wgpu::BindingType::Buffer {
        ty: wgpu::BufferBindingType::Uniform,
        has_dynamic_offset: false,
        min_binding_size: None,
    };
    let texture = wgpu::BindingType::Texture {
        sample_type: wgpu::TextureSampleType::Float { filterable: true },
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled: false,
    };
    let sampler = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
    let mut entries = vec![entry(pass.uniforms.slots.wgsl.binding, block)];
    for slots in pass.textures.iter().map(|texture| &texture.slots.wgsl) {
        entries.extend([entry(slots.texture, texture), entry(slots.sampler, sampler)]);
    }
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: None,
        entries: &entries,
    })
}
