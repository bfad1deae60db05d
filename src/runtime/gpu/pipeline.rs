//! Render pipelines for compiled passes, and drawing with them.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Instant;

use wgpu::util::DeviceExt;

use super::pace::Pace;
use super::texture::{device_format, view_dimension};
use super::{Gpu, Texture, levels, rounding, tables};
use crate::lower::{BLOCK_BINDING, FRAGMENT_ENTRY, VERTEX_ENTRY};
use crate::media::Format;
use crate::program::CompiledPass;
use crate::runtime::{Draw, Vertex};

const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth24Plus;

/// A pass that the driver has accepted.
pub(crate) struct Pipeline {
    pass: Arc<CompiledPass>,
    raw: wgpu::RenderPipeline,
    bindings: wgpu::BindGroupLayout,
    /// The buffers that hold the pass's tables, each with its binding.
    tables: Vec<(u32, wgpu::Buffer)>,
    /// The same for the flag that the pass raises if its loops are cut short.
    flag: Option<(u32, wgpu::Buffer)>,
    pace: Pace,
}

impl Pipeline {
    pub(super) fn new(gpu: &Gpu, pass: &Arc<CompiledPass>, format: Format) -> Self {
        let device = &gpu.device;
        // Not every device lets a vertex shader read a storage buffer.
        let buffers = device.limits().max_storage_buffers_per_shader_stage;
        let watched = gpu.job.as_ref().filter(|_| gpu.shared.is_llvmpipe && buffers > 0);
        let room = if pass.takes_mesh { 0 } else { buffers - u32::from(watched.is_some()) };
        let (mut module, tables) = tables::extract(pass, room as usize);
        if rounding::is_needed(&device.adapter_info()) {
            rounding::follow_browser(&mut module, tables.is_empty().then_some(&pass.info));
        }
        if gpu.shared.is_llvmpipe {
            levels::spell_out(&mut module);
        }
        let taken = pass.textures.iter().map(|slot| slot.sampler_binding());
        let free = 1 + taken.chain(tables.iter().map(|table| table.binding)).max().unwrap_or(0);
        let flag = watched.and_then(|job| Some((free, job.sentinel.post(gpu, &mut module, free)?)));
        let stored = |bytes| buffer(gpu, bytes, wgpu::BufferUsages::STORAGE);
        let tables: Vec<_> =
            tables.iter().map(|table| (table.binding, stored(&table.bytes))).collect();
        let source = wgpu::ShaderSource::Naga(Cow::Owned(module));
        // Bounding loops costs up to a third of a frame, and the other checks next to nothing.
        let checks = wgpu::ShaderRuntimeChecks {
            force_loop_bounding: false,
            ..wgpu::ShaderRuntimeChecks::checked()
        };
        // SAFETY: a loop that never ends is met by the time-out, and every access is checked.
        let module = unsafe {
            device.create_shader_module_trusted(
                wgpu::ShaderModuleDescriptor { label: None, source },
                checks,
            )
        };
        let bindings = bindings(device, pass, &tables, flag.as_ref());
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&bindings)],
            ..Default::default()
        });
        let mesh = [Some(wgpu::VertexBufferLayout {
            array_stride: size_of::<Vertex>() as u64,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2],
        })];
        let raw = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            layout: Some(&layout),
            primitive: primitive(pass.culls),
            depth_stencil: pass.takes_mesh.then(|| wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::LessEqual),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            ..descriptor(
                &module,
                [VERTEX_ENTRY, FRAGMENT_ENTRY],
                if pass.takes_mesh { &mesh } else { &[] },
                &[Some(device_format(gpu.stored_as(format)).into())],
            )
        });
        let pace = if gpu.job.is_some() { Pace::cautious() } else { Pace::brisk() };
        Self { pass: Arc::clone(pass), raw, bindings, tables, flag, pace }
    }
}

/// A plain pipeline of the vertex and fragment entry points of `module`.
pub(crate) fn descriptor<'a>(
    module: &'a wgpu::ShaderModule,
    [vertex, fragment]: [&'a str; 2],
    buffers: &'a [Option<wgpu::VertexBufferLayout<'a>>],
    targets: &'a [Option<wgpu::ColorTargetState>],
) -> wgpu::RenderPipelineDescriptor<'a> {
    wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(vertex),
            compilation_options: Default::default(),
            buffers,
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(fragment),
            compilation_options: Default::default(),
            targets,
        }),
        primitive: primitive(false),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    }
}

fn primitive(culls: bool) -> wgpu::PrimitiveState {
    // To wgpu our targets are upside down, which turns the winding round.
    let (front_face, cull_mode) = (wgpu::FrontFace::Cw, culls.then_some(wgpu::Face::Back));
    wgpu::PrimitiveState { front_face, cull_mode, ..Default::default() }
}

fn bindings(
    device: &wgpu::Device,
    pass: &CompiledPass,
    tables: &[(u32, wgpu::Buffer)],
    flag: Option<&(u32, wgpu::Buffer)>,
) -> wgpu::BindGroupLayout {
    let visibility = match pass.takes_mesh {
        true => wgpu::ShaderStages::VERTEX_FRAGMENT,
        false => wgpu::ShaderStages::FRAGMENT,
    };
    let entry = |binding, ty| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
    let buffer =
        |ty| wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
    let table = buffer(wgpu::BufferBindingType::Storage { read_only: true });
    let mut entries = vec![wgpu::BindGroupLayoutEntry {
        visibility: wgpu::ShaderStages::VERTEX_FRAGMENT,
        ..entry(BLOCK_BINDING, buffer(wgpu::BufferBindingType::Uniform))
    }];
    entries.extend(tables.iter().map(|&(binding, _)| entry(binding, table)));
    entries.extend(flag.map(|&(binding, _)| wgpu::BindGroupLayoutEntry {
        visibility: wgpu::ShaderStages::FRAGMENT,
        ..entry(binding, buffer(wgpu::BufferBindingType::Storage { read_only: false }))
    }));
    for slot in &pass.textures {
        let texture = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: true },
            view_dimension: view_dimension(slot.dimension),
            multisampled: false,
        };
        let sampler = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        entries.push(entry(slot.texture_binding(), texture));
        entries.push(entry(slot.sampler_binding(), sampler));
    }
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: None,
        entries: &entries,
    })
}

pub(super) fn draw(gpu: &Gpu, draw: &Draw<Gpu>, target: &Texture, layer: u32) {
    let group = bind_group(gpu, draw);
    let plane = target.plane(0, layer);
    let mesh = draw.mesh.map(|vertices| {
        let buffer = buffer(gpu, bytemuck::cast_slice(vertices), wgpu::BufferUsages::VERTEX);
        (buffer, depth_buffer(gpu, target))
    });
    let Pipeline { pass, raw, pace, .. } = draw.pipeline;
    let background = if pass.keeps_alpha { wgpu::Color::TRANSPARENT } else { wgpu::Color::BLACK };
    let (width, height, mut bottom) = (target.raw.width(), target.raw.height(), 0);
    while bottom < height && !gpu.is_lost() {
        let (rows, start) = (pace.rows(width).min(height - bottom), Instant::now());
        let clears = mesh.is_some() && bottom == 0;
        let load = if clears { wgpu::LoadOp::Clear(background) } else { wgpu::LoadOp::Load };
        gpu.submit(|encoder| {
            let mut pass = begin(encoder, &plane, load, mesh.as_ref().map(|(_, depth)| depth));
            pass.set_pipeline(raw);
            pass.set_bind_group(0, &group, &[]);
            pass.set_scissor_rect(0, bottom, width, rows);
            if let Some((vertices, _)) = &mesh {
                let [x, y] = draw.mesh_shift;
                pass.set_viewport(x, y, width as f32, height as f32, 0.0, 1.0);
                pass.set_vertex_buffer(0, vertices.slice(..));
            }
            pass.draw(0..draw.mesh.map_or(3, |vertices| vertices.len() as u32), 0..1);
        });
        if gpu.job.is_some() && rows < height {
            gpu.finish();
            pace.learn(rows * width, start.elapsed());
        }
        bottom += rows;
    }
}

/// Begins a render pass that stores into `view`.
pub(crate) fn begin<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    view: &wgpu::TextureView,
    load: wgpu::LoadOp<wgpu::Color>,
    depth: Option<&wgpu::TextureView>,
) -> wgpu::RenderPass<'a> {
    let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
    let colour =
        wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops };
    let depth_ops =
        wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Discard };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(colour)],
        depth_stencil_attachment: depth.map(|view| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops: Some(depth_ops),
            stencil_ops: None,
        }),
        ..Default::default()
    })
}

fn bind_group(gpu: &Gpu, draw: &Draw<Gpu>) -> wgpu::BindGroup {
    let block = buffer(gpu, &draw.block, wgpu::BufferUsages::UNIFORM);
    let samplers: Vec<_> = draw.textures.iter().map(|b| gpu.sampler(b.filter, b.wrap)).collect();
    let entry = |binding, resource| wgpu::BindGroupEntry { binding, resource };
    let mut entries = vec![entry(BLOCK_BINDING, block.as_entire_binding())];
    let tables = draw.pipeline.tables.iter().chain(&draw.pipeline.flag);
    entries.extend(tables.map(|(binding, table)| entry(*binding, table.as_entire_binding())));
    let slots = &draw.pipeline.pass.textures;
    for ((slot, bound), sampler) in slots.iter().zip(&draw.textures).zip(&samplers) {
        let view = wgpu::BindingResource::TextureView(bound.texture.view());
        entries.push(entry(slot.texture_binding(), view));
        entries.push(entry(slot.sampler_binding(), wgpu::BindingResource::Sampler(sampler)));
    }
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &draw.pipeline.bindings,
        entries: &entries,
    })
}

pub(super) fn buffer(gpu: &Gpu, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
    gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: None,
        contents,
        usage,
    })
}

fn depth_buffer(gpu: &Gpu, target: &Texture) -> wgpu::TextureView {
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: target.raw.size(),
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: DEPTH_FORMAT,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
        view_formats: &[],
    });
    texture.create_view(&Default::default())
}
