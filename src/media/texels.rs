//! A texture in memory, in a form that suits either engine.

use std::borrow::Cow;

use bytemuck::zeroed_vec;
use half::f16;

use super::mipmap;
use crate::project::{Dimension, Filter, Sampling, TargetFormat};

/// How one texel is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Format {
    /// Reads as (r, 0, 0, 1).
    R8,
    Rgba8,
    Rgba16Float,
    Rgba32Float,
}

impl Format {
    /// The bytes that one texel takes.
    pub fn texel_bytes(self) -> usize {
        match self {
            Self::R8 => 1,
            Self::Rgba8 => 4,
            Self::Rgba16Float => 8,
            Self::Rgba32Float => 16,
        }
    }
}

impl From<TargetFormat> for Format {
    fn from(format: TargetFormat) -> Self {
        match format {
            TargetFormat::Rgba8 => Self::Rgba8,
            TargetFormat::Rgba16Float => Self::Rgba16Float,
            TargetFormat::Rgba32Float => Self::Rgba32Float,
        }
    }
}

/// The texels of one mip level, tightly packed: x fastest, then y, then the face or slice.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Samples {
    R8(Vec<u8>),
    Rgba8(Vec<[u8; 4]>),
    Rgba16Float(Vec<[f16; 4]>),
    Rgba32Float(Vec<[f32; 4]>),
}

impl Samples {
    /// Its pages take no memory until they are written.
    pub fn zeros(format: Format, size: [u32; 3]) -> Self {
        let count = size.iter().map(|&side| side as usize).product();
        match format {
            Format::R8 => Self::R8(zeroed_vec(count)),
            Format::Rgba8 => Self::Rgba8(zeroed_vec(count)),
            Format::Rgba16Float => Self::Rgba16Float(zeroed_vec(count)),
            Format::Rgba32Float => Self::Rgba32Float(zeroed_vec(count)),
        }
    }

    pub fn format(&self) -> Format {
        match self {
            Self::R8(_) => Format::R8,
            Self::Rgba8(_) => Format::Rgba8,
            Self::Rgba16Float(_) => Format::Rgba16Float,
            Self::Rgba32Float(_) => Format::Rgba32Float,
        }
    }

    /// The texels as a device wants them.
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::R8(texels) => texels,
            Self::Rgba8(texels) => bytemuck::cast_slice(texels),
            Self::Rgba16Float(texels) => bytemuck::cast_slice(texels),
            Self::Rgba32Float(texels) => bytemuck::cast_slice(texels),
        }
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        match self {
            Self::R8(texels) => texels,
            Self::Rgba8(texels) => bytemuck::cast_slice_mut(texels),
            Self::Rgba16Float(texels) => bytemuck::cast_slice_mut(texels),
            Self::Rgba32Float(texels) => bytemuck::cast_slice_mut(texels),
        }
    }

    /// Every texel, as a shader reads it.
    pub fn floats(&self) -> Cow<'_, [[f32; 4]]> {
        match self {
            Self::Rgba32Float(texels) => texels.into(),
            _ => (0..self.bytes().len() / self.format().texel_bytes())
                .map(|at| self.get(at))
                .collect(),
        }
    }

    /// The texel at `index`, as a shader reads it.
    pub fn get(&self, index: usize) -> [f32; 4] {
        let unit = |byte: u8| f32::from(byte) / 255.0;
        match self {
            Self::R8(texels) => [unit(texels[index]), 0.0, 0.0, 1.0],
            Self::Rgba8(texels) => texels[index].map(unit),
            Self::Rgba16Float(texels) => texels[index].map(f16::to_f32),
            Self::Rgba32Float(texels) => texels[index],
        }
    }
}

/// A texture with its mip levels. Row 0 is at v = 0: any flip is already done.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Texels {
    pub dimension: Dimension,
    /// Width, height and layers of level 0. A cube has 6 layers: +X, -X, +Y, -Y, +Z, -Z.
    pub size: [u32; 3],
    /// Level 0 alone, or the whole chain down to one texel.
    pub levels: Vec<Samples>,
}

impl Texels {
    /// A texture of one level.
    pub fn new(dimension: Dimension, size: [u32; 3], samples: Samples) -> Self {
        let count: usize = size.iter().map(|&n| n as usize).product();
        debug_assert_eq!(samples.bytes().len(), count * samples.format().texel_bytes());
        Self { dimension, size, levels: vec![samples] }
    }

    /// A 2D texture of one level.
    pub fn flat(width: u32, height: u32, samples: Samples) -> Self {
        Self::new(Dimension::Flat, [width, height, 1], samples)
    }

    pub fn format(&self) -> Format {
        self.levels[0].format()
    }

    /// Width, height and layers of a mip level.
    pub fn level_size(&self, level: usize) -> [u32; 3] {
        (0..level).fold(self.size, |size, _| mipmap::halved(self.dimension, size))
    }

    /// A rectangle of one layer of the top level.
    pub fn cut(&self, layer: u32, origin: [u32; 2], size: [u32; 2]) -> Samples {
        let mut samples = Samples::zeros(self.format(), [size[0], size[1], 1]);
        self.copy_to(layer, origin, size, &mut samples, size[0]);
        samples
    }

    /// Copies such a rectangle to the start of rows that are `width` texels long.
    pub fn copy_to(
        &self,
        layer: u32,
        [x, y]: [u32; 2],
        size: [u32; 2],
        to: &mut Samples,
        width: u32,
    ) {
        let bytes = |texels: u32| texels as usize * self.format().texel_bytes();
        let [stride, height, _] = self.size;
        let rows = self.levels[0].bytes().chunks(bytes(stride)).skip((layer * height + y) as usize);
        for (from, to) in rows.zip(to.bytes_mut().chunks_mut(bytes(width))).take(size[1] as usize) {
            to[..bytes(size[0])].copy_from_slice(&from[bytes(x)..][..bytes(size[0])]);
        }
    }

    /// A freshly read texture as `sampling` wants it: flipped, and with mip levels.
    pub(super) fn prepared(mut self, sampling: Sampling) -> Self {
        if sampling.flip {
            self.flip();
        }
        if sampling.filter == Filter::Mipmap {
            self.generate_mipmaps();
        }
        self
    }

    pub(super) fn flip(&mut self) {
        let row_bytes = self.size[0] as usize * self.format().texel_bytes();
        let layer_bytes = row_bytes * self.size[1] as usize;
        let bytes = self.levels[0].bytes_mut();
        for layer in bytes.chunks_exact_mut(layer_bytes) {
            let mut rows = layer.chunks_exact_mut(row_bytes);
            while let (Some(top), Some(bottom)) = (rows.next(), rows.next_back()) {
                top.swap_with_slice(bottom);
            }
        }
        if self.dimension == Dimension::Cube {
            // With every side upside down, the ceiling and the floor change places.
            let (up, down) = bytes[2 * layer_bytes..4 * layer_bytes].split_at_mut(layer_bytes);
            up.swap_with_slice(down);
        }
    }

    /// Makes every level below the first anew.
    pub fn generate_mipmaps(&mut self) {
        let (mut size, mut level) = (self.size, 1);
        while let half = mipmap::halved(self.dimension, size)
            && half != size
        {
            if self.levels.len() == level {
                self.levels.push(Samples::zeros(self.format(), half));
            }
            let (above, below) = self.levels.split_at_mut(level);
            mipmap::halve((&above[level - 1], size), (&mut below[0], half));
            (size, level) = (half, level + 1);
        }
    }
}
