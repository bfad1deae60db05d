//! Mipmaps of targets, drawn on the device: each texel is one linear sample of the level above.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::texture::view_dimension;
use super::{Gpu, Texture, pipeline};
use crate::project::{Dimension, Filter, Wrap};

/// The pipelines that halve a level, made when first needed.
#[derive(Default)]
pub(super) struct Halvers(Mutex<FxHashMap<(Dimension, wgpu::TextureFormat), wgpu::RenderPipeline>>);

pub(super) fn build(gpu: &Gpu, texture: &Texture) {
    let halver = halver(gpu, texture);
    let layout = halver.get_bind_group_layout(0);
    let sampler = gpu.sampler(Filter::Linear, Wrap::Clamp);
    let binding = if texture.dimension == Dimension::Cube { 2 } else { 1 };
    gpu.submit(|encoder| {
        for level in 1..texture.raw.mip_level_count() {
            let above = texture.raw.create_view(&wgpu::TextureViewDescriptor {
                dimension: Some(view_dimension(texture.dimension)),
                base_mip_level: level - 1,
                mip_level_count: Some(1),
                ..Default::default()
            });
            let entries = [
                (0, wgpu::BindingResource::Sampler(&sampler)),
                (binding, wgpu::BindingResource::TextureView(&above)),
            ];
            let group = gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &layout,
                entries: &entries
                    .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }),
            });
            for layer in 0..texture.raw.depth_or_array_layers() {
                let plane = texture.plane(level, layer);
                let mut pass = pipeline::begin(encoder, &plane, wgpu::LoadOp::Load, None);
                pass.set_pipeline(&halver);
                pass.set_bind_group(0, &group, &[]);
                pass.draw(3 * layer..3 * layer + 3, 0..1);
            }
        }
    });
}

fn halver(gpu: &Gpu, texture: &Texture) -> wgpu::RenderPipeline {
    let (dimension, format) = (texture.dimension, texture.raw.format());
    let make = || {
        let module = gpu.device.create_shader_module(wgpu::include_wgsl!("mipmap.wgsl"));
        let fragment = if dimension == Dimension::Cube { "halve_face" } else { "halve" };
        let targets = [Some(format.into())];
        let descriptor = pipeline::descriptor(&module, ["cover", fragment], &[], &targets);
        gpu.device.create_render_pipeline(&descriptor)
    };
    let mut halvers = gpu.shared.halvers.0.lock().unwrap_or_else(PoisonError::into_inner);
    halvers.entry((dimension, format)).or_insert_with(make).clone()
}
