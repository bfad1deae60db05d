//! Textures on the device: making, filling and reading them.

use std::borrow::Cow;

use half::f16;
use wgpu::TextureUsages;

use super::{Gpu, GpuError};
use crate::media::{Format, Samples, Texels};
use crate::project::{Dimension, Filter, Wrap};
use crate::runtime::{Layout, Region, to_byte};

/// The most that is read back in one go, which keeps far below any device's limit on buffers.
const READ_BYTES: u32 = 32 << 20;

/// A texture and the view that shaders sample.
pub(crate) struct Texture {
    pub(super) raw: wgpu::Texture,
    pub(super) dimension: Dimension,
    view: wgpu::TextureView,
    /// The format that was asked for, and the one that the device holds.
    wanted: Format,
    stored: Format,
}

impl Texture {
    /// All layers and levels. Row 0 is the bottom of the picture.
    pub fn view(&self) -> &wgpu::TextureView {
        &self.view
    }

    /// Somebody else's texture, which is only ever sampled.
    pub fn lent(view: &wgpu::TextureView, dimension: Dimension) -> Self {
        let (raw, view) = (view.texture().clone(), view.clone());
        Self { raw, dimension, view, wanted: Format::Rgba8, stored: Format::Rgba8 }
    }

    pub(super) fn target(gpu: &Gpu, layout: Layout) -> Self {
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        let [width, height, _] = layout.size;
        let levels = if layout.mipmaps { width.max(height).ilog2() + 1 } else { 1 };
        Self::new(gpu, layout, levels, usage)
    }

    pub(super) fn upload(gpu: &Gpu, texels: &Texels) -> Self {
        let Texels { dimension, size, ref levels } = *texels;
        let layout = Layout { dimension, size, format: texels.format(), mipmaps: levels.len() > 1 };
        let texture = Self::new(gpu, layout, levels.len() as u32, TextureUsages::empty());
        for (level, samples) in levels.iter().enumerate() {
            let size = extent(texels.level_size(level));
            let rows = wgpu::TexelCopyBufferLayout {
                offset: 0,
                bytes_per_row: Some(size.width * texture.stored.texel_bytes() as u32),
                rows_per_image: Some(size.height),
            };
            let place = wgpu::TexelCopyTextureInfo {
                mip_level: level as u32,
                ..texture.raw.as_image_copy()
            };
            gpu.queue.write_texture(place, converted(samples, texture.stored).bytes(), rows, size);
        }
        texture
    }

    fn new(gpu: &Gpu, layout: Layout, levels: u32, usage: TextureUsages) -> Self {
        let Layout { dimension, size, format: wanted, .. } = layout;
        let stored = gpu.stored_as(wanted);
        let raw = gpu.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: extent(size),
            mip_level_count: levels,
            sample_count: 1,
            dimension: view_dimension(dimension).compatible_texture_dimension(),
            format: device_format(stored),
            usage: usage | TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
            view_formats: &[],
        });
        let view = raw.create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(view_dimension(dimension)),
            ..Default::default()
        });
        Self { raw, dimension, view, wanted, stored }
    }

    /// One layer of one level, to draw into.
    pub(super) fn plane(&self, level: u32, layer: u32) -> wgpu::TextureView {
        self.raw.create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2),
            base_mip_level: level,
            mip_level_count: Some(1),
            base_array_layer: layer,
            array_layer_count: Some(1),
            ..Default::default()
        })
    }

    pub(super) fn copy_to(&self, gpu: &Gpu, to: &Self) {
        let (from, to) = (&self.raw, &to.raw);
        let overlap = extent([from.width().min(to.width()), from.height().min(to.height()), 1]);
        gpu.submit(|encoder| {
            encoder.copy_texture_to_texture(from.as_image_copy(), to.as_image_copy(), overlap);
        });
    }

    pub(super) fn read(&self, gpu: &Gpu, layer: u32, region: Region) -> Result<Samples, GpuError> {
        let Region { origin: [x, bottom], size: [width, height] } = region;
        let row_bytes = width * self.stored.texel_bytes() as u32;
        let stride = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let band_height = (READ_BYTES / stride).max(1);
        let mut samples = with_capacity(self.stored, width as usize * height as usize);
        for y in (0..height).step_by(band_height as usize) {
            let rows = band_height.min(height - y);
            let origin = wgpu::Origin3d { x, y: bottom + y, z: layer };
            let band = self.download(gpu, origin, extent([width, rows, 1]), stride)?;
            let bytes = band.get_mapped_range(..).map_err(|e| GpuError::Refused(e.to_string()))?;
            for row in bytes.chunks(stride as usize) {
                append(&mut samples, &row[..row_bytes as usize]);
            }
        }
        Ok(if self.stored == self.wanted {
            samples
        } else {
            converted(&samples, self.wanted).into_owned()
        })
    }

    /// Copies texels into a new buffer, and waits until that is mapped.
    fn download(
        &self,
        gpu: &Gpu,
        origin: wgpu::Origin3d,
        size: wgpu::Extent3d,
        stride: u32,
    ) -> Result<wgpu::Buffer, GpuError> {
        let from = wgpu::TexelCopyTextureInfo { origin, ..self.raw.as_image_copy() };
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(stride), ..Default::default() };
        gpu.download(u64::from(stride) * u64::from(size.height), |encoder, buffer| {
            encoder.copy_texture_to_buffer(
                from,
                wgpu::TexelCopyBufferInfo { buffer, layout },
                size,
            );
        })
    }
}

pub(super) fn check_size(gpu: &Gpu, dimension: Dimension, size: [u32; 3]) -> Result<(), GpuError> {
    let limits = gpu.device.limits();
    let limit = match dimension {
        Dimension::Volume => limits.max_texture_dimension_3d,
        Dimension::Flat | Dimension::Cube => limits.max_texture_dimension_2d,
    };
    let side = size[0].max(size[1]).max(size[2]);
    if side > limit { Err(GpuError::TooLarge { side, limit }) } else { Ok(()) }
}

pub(super) fn widest_format(adapter: &wgpu::Adapter) -> Format {
    let works = |&format: &Format| {
        let features = adapter.get_texture_format_features(device_format(format));
        features.allowed_usages.contains(TextureUsages::RENDER_ATTACHMENT)
            && features.flags.contains(wgpu::TextureFormatFeatureFlags::FILTERABLE)
            && (format != Format::Rgba32Float
                || adapter.features().contains(wgpu::Features::FLOAT32_FILTERABLE))
    };
    [Format::Rgba32Float, Format::Rgba16Float].into_iter().find(works).unwrap_or(Format::Rgba8)
}

pub(super) fn device_format(format: Format) -> wgpu::TextureFormat {
    match format {
        Format::R8 => wgpu::TextureFormat::R8Unorm,
        Format::Rgba8 => wgpu::TextureFormat::Rgba8Unorm,
        Format::Rgba16Float => wgpu::TextureFormat::Rgba16Float,
        Format::Rgba32Float => wgpu::TextureFormat::Rgba32Float,
    }
}

pub(super) fn view_dimension(dimension: Dimension) -> wgpu::TextureViewDimension {
    match dimension {
        Dimension::Flat => wgpu::TextureViewDimension::D2,
        Dimension::Cube => wgpu::TextureViewDimension::Cube,
        Dimension::Volume => wgpu::TextureViewDimension::D3,
    }
}

pub(super) fn sampler_descriptor(filter: Filter, wrap: Wrap) -> wgpu::SamplerDescriptor<'static> {
    let address = match wrap {
        Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
        Wrap::Repeat => wgpu::AddressMode::Repeat,
        Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
    };
    let blend = match filter {
        Filter::Nearest => wgpu::FilterMode::Nearest,
        Filter::Linear | Filter::Mipmap => wgpu::FilterMode::Linear,
    };
    let (mipmap_filter, lod_max_clamp) = match filter {
        Filter::Mipmap => (wgpu::MipmapFilterMode::Linear, 32.0),
        Filter::Nearest | Filter::Linear => (wgpu::MipmapFilterMode::Nearest, 0.0),
    };
    wgpu::SamplerDescriptor {
        address_mode_u: address,
        address_mode_v: address,
        address_mode_w: address,
        mag_filter: blend,
        min_filter: blend,
        mipmap_filter,
        lod_max_clamp,
        ..Default::default()
    }
}

fn extent([width, height, depth_or_array_layers]: [u32; 3]) -> wgpu::Extent3d {
    wgpu::Extent3d { width, height, depth_or_array_layers }
}

fn with_capacity(format: Format, count: usize) -> Samples {
    match format {
        Format::R8 => Samples::R8(Vec::with_capacity(count)),
        Format::Rgba8 => Samples::Rgba8(Vec::with_capacity(count)),
        Format::Rgba16Float => Samples::Rgba16Float(Vec::with_capacity(count)),
        Format::Rgba32Float => Samples::Rgba32Float(Vec::with_capacity(count)),
    }
}

/// `bytes` start on a row of a mapped buffer, which is aligned for any texel.
fn append(samples: &mut Samples, bytes: &[u8]) {
    match samples {
        Samples::R8(texels) => texels.extend_from_slice(bytes),
        Samples::Rgba8(texels) => texels.extend_from_slice(bytemuck::cast_slice(bytes)),
        Samples::Rgba16Float(texels) => texels.extend_from_slice(bytemuck::cast_slice(bytes)),
        Samples::Rgba32Float(texels) => texels.extend_from_slice(bytemuck::cast_slice(bytes)),
    }
}

fn converted(samples: &Samples, format: Format) -> Cow<'_, Samples> {
    if format == samples.format() {
        return Cow::Borrowed(samples);
    }
    let floats = samples.floats();
    let texels = floats.iter().copied();
    Cow::Owned(match format {
        Format::R8 => Samples::R8(texels.map(|texel| to_byte(texel[0])).collect()),
        Format::Rgba8 => Samples::Rgba8(texels.map(|texel| texel.map(to_byte)).collect()),
        Format::Rgba16Float => Samples::Rgba16Float(texels.map(|t| t.map(f16::from_f32)).collect()),
        Format::Rgba32Float => Samples::Rgba32Float(texels.collect()),
    })
}
