//! Copies between our textures, whose row 0 is the bottom, and those of an application.

use rustc_hash::FxHashMap;

use super::{Gpu, GpuError, Texture, pipeline};
use crate::project::{Filter, Wrap};

/// Stretches textures over others. Its pipelines are made when first needed.
#[derive(Default)]
pub(crate) struct Blitter(FxHashMap<Blit, wgpu::RenderPipeline>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Blit {
    /// Of the view that is drawn into. Its stored values end up as the source's, sRGB or not.
    pub format: wgpu::TextureFormat,
    pub flips: bool,
    pub is_opaque: bool,
}

impl Blitter {
    /// Fills the top level of `to` with `from`, upside down.
    pub fn flip(
        &mut self,
        gpu: &Gpu,
        from: &wgpu::TextureView,
        to: &Texture,
    ) -> Result<(), GpuError> {
        let blit = Blit { format: to.raw.format(), flips: true, is_opaque: false };
        self.stretch(gpu, from, &gpu.guard(|| to.plane(0, 0))?, blit)
    }

    pub fn stretch(
        &mut self,
        gpu: &Gpu,
        from: &wgpu::TextureView,
        to: &wgpu::TextureView,
        blit: Blit,
    ) -> Result<(), GpuError> {
        let pipeline = match self.0.get(&blit) {
            Some(known) => known.clone(),
            None => gpu.guard(|| blit.pipeline(&gpu.device))?,
        };
        self.0.insert(blit, pipeline.clone());
        gpu.guard(|| {
            let sampler = gpu.sampler(Filter::Linear, Wrap::Clamp);
            let entries = [
                (0, wgpu::BindingResource::Sampler(&sampler)),
                (1, wgpu::BindingResource::TextureView(from)),
            ];
            let group = gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &pipeline.get_bind_group_layout(0),
                entries: &entries
                    .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }),
            });
            gpu.submit(|encoder| {
                let mut pass = pipeline::begin(encoder, to, wgpu::LoadOp::Load, None);
                pass.set_pipeline(&pipeline);
                pass.set_bind_group(0, &group, &[]);
                pass.draw(0..3, 0..1);
            });
        })
    }
}

impl Blit {
    fn pipeline(self, device: &wgpu::Device) -> wgpu::RenderPipeline {
        let module = device.create_shader_module(wgpu::include_wgsl!("blit.wgsl"));
        let switches = [
            ("flips", self.flips),
            ("is_opaque", self.is_opaque),
            ("decodes", self.format.is_srgb()),
        ];
        let constants = switches.map(|(name, is_on)| (name, f64::from(is_on)));
        let options =
            wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
        let targets = [Some(self.format.into())];
        let mut descriptor = pipeline::descriptor(&module, ["cover", "stretch"], &[], &targets);
        descriptor.vertex.compilation_options = options.clone();
        descriptor
            .fragment
            .iter_mut()
            .for_each(|stage| stage.compilation_options = options.clone());
        device.create_render_pipeline(&descriptor)
    }
}
