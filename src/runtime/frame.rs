//! Pictures in memory, top row first.

use std::borrow::Cow;

use super::light;
use crate::diagnostic::Result;
use crate::media::Samples;
use crate::memory::{self, Claim};

/// What a frame's pixels hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Depth {
    /// Red, green and blue, clamped and rounded to 8 bits, as the site shows them.
    #[default]
    Rgb8,
    /// The same with alpha. See [`Project::keep_alpha`](crate::Project::keep_alpha) for the Image's.
    Rgba8,
    /// All four channels, clamped and rounded to 16 bits.
    Rgba16,
    /// All four channels as the pass wrote them, neither clamped nor rounded.
    Float,
}

/// The pixels of a [`Frame`], row by row from the top, at the [`Depth`] that was asked for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Pixels {
    /// See [`Depth::Rgb8`].
    Rgb8(Vec<[u8; 3]>),
    /// See [`Depth::Rgba8`].
    Rgba8(Vec<[u8; 4]>),
    /// See [`Depth::Rgba16`].
    Rgba16(Vec<[u16; 4]>),
    /// See [`Depth::Float`].
    Float(Vec<[f32; 4]>),
}

/// One picture of a [`Job`](crate::Job).
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    size: [u32; 2],
    pixels: Pixels,
}

impl Frame {
    /// A frame of your own, if `pixels` are as many as `size` says and there are any.
    pub fn new(size: [u32; 2], pixels: Pixels) -> Option<Self> {
        let frame = Self { size, pixels };
        let count = (frame.bytes().len() / frame.depth().pixel_bytes()) as u64;
        (count > 0 && count == u64::from(size[0]) * u64::from(size[1])).then_some(frame)
    }

    pub(crate) fn from_image(image: &image::RgbImage) -> Self {
        Self { size: image.dimensions().into(), pixels: Pixels::Rgb8(image.as_chunks().0.to_vec()) }
    }

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.size[0]
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.size[1]
    }

    /// The pixels as they were asked for.
    pub fn pixels(&self) -> &Pixels {
        &self.pixels
    }

    /// The same, without a copy.
    pub fn into_pixels(self) -> Pixels {
        self.pixels
    }

    /// The same as bytes, in the machine's order.
    pub fn bytes(&self) -> &[u8] {
        match &self.pixels {
            Pixels::Rgb8(pixels) => pixels.as_flattened(),
            Pixels::Rgba8(pixels) => pixels.as_flattened(),
            Pixels::Rgba16(pixels) => bytemuck::cast_slice(pixels),
            Pixels::Float(pixels) => bytemuck::cast_slice(pixels),
        }
    }

    /// Each pixel in 8 bits, whatever the depth.
    pub fn rgba8(&self) -> impl Iterator<Item = [u8; 4]> {
        (0..self.size[0] as usize * self.size[1] as usize).map(|index| match &self.pixels {
            Pixels::Rgb8(pixels) => opaque(pixels[index]),
            Pixels::Rgba8(pixels) => pixels[index],
            Pixels::Rgba16(pixels) => pixels[index].map(|it| to_byte(f32::from(it) / 65_535.0)),
            Pixels::Float(pixels) => pixels[index].map(to_byte),
        })
    }

    /// The pixels as floats, whatever the depth.
    pub fn floats(&self) -> Cow<'_, [[f32; 4]]> {
        match &self.pixels {
            Pixels::Float(pixels) => pixels.into(),
            Pixels::Rgba16(pixels) => {
                pixels.iter().map(|it| it.map(|c| f32::from(c) / 65_535.0)).collect()
            }
            _ => self.rgba8().map(|it| it.map(|c| f32::from(c) / 255.0)).collect(),
        }
    }

    pub(crate) fn depth(&self) -> Depth {
        match self.pixels {
            Pixels::Rgb8(_) => Depth::Rgb8,
            Pixels::Rgba8(_) => Depth::Rgba8,
            Pixels::Rgba16(_) => Depth::Rgba16,
            Pixels::Float(_) => Depth::Float,
        }
    }

    /// Makes sure that there is memory for such a frame.
    pub(crate) fn claim([width, height]: [u32; 2], depth: Depth) -> Result<Claim> {
        let bytes = u64::from(width) * u64::from(height) * depth.pixel_bytes() as u64;
        Ok(memory::claim(bytes).map_err(|it| it.of(format!("a picture of {width}x{height}")))?)
    }

    pub(super) fn blank(size: [u32; 2], depth: Depth) -> Result<Self> {
        let (_room, count) = (Self::claim(size, depth)?, size[0] as usize * size[1] as usize);
        let pixels = match depth {
            Depth::Rgb8 => Pixels::Rgb8(vec![[0; 3]; count]),
            Depth::Rgba8 => Pixels::Rgba8(vec![[0; 4]; count]),
            Depth::Rgba16 => Pixels::Rgba16(vec![[0; 4]; count]),
            Depth::Float => Pixels::Float(vec![[0.0; 4]; count]),
        };
        Ok(Self { size, pixels })
    }

    /// The frame of `size` that `strips` make, each under the last.
    pub(crate) fn join(size: [u32; 2], strips: impl Iterator<Item = Result<Self>>) -> Result<Self> {
        Self::assemble(size, 1, strips)
    }

    /// The frame of `size` that `cells` make, each to the right of the last.
    pub(crate) fn side_by_side(
        size: [u32; 2],
        cells: impl Iterator<Item = Result<Self>>,
    ) -> Result<Self> {
        Self::assemble(size, 0, cells)
    }

    fn assemble(
        size: [u32; 2],
        axis: usize,
        parts: impl Iterator<Item = Result<Self>>,
    ) -> Result<Self> {
        let (mut whole, mut corner) = (None, [0; 2]);
        for part in parts {
            let part = part?;
            let pixel = part.depth().pixel_bytes();
            let whole = match &mut whole {
                Some(whole) => whole,
                None if part.size == size => return Ok(part),
                None => whole.insert(Self::blank(size, part.depth())?),
            };
            let rows = whole.bytes_mut().chunks_exact_mut(size[0] as usize * pixel).skip(corner[1]);
            for (row, source) in rows.zip(part.bytes().chunks_exact(part.size[0] as usize * pixel))
            {
                row[corner[0] * pixel..][..source.len()].copy_from_slice(source);
            }
            corner[axis] += part.size[axis] as usize;
        }
        whole.map_or_else(|| Self::blank(size, Depth::default()), Ok)
    }

    /// `texels`, which have `size` and rows from the bottom. Unless `is_upright` they stay so.
    pub(super) fn of(
        texels: &Samples,
        size: [u32; 2],
        depth: Depth,
        is_upright: bool,
    ) -> Result<Self> {
        fn copy<T: Copy, P>(
            to: &mut [P],
            from: &[T],
            (width, turns): (usize, bool),
            convert: impl Fn(T) -> P,
        ) {
            let last = from.len() / width - 1;
            for (y, row) in to.chunks_exact_mut(width).enumerate() {
                let source = &from[if turns { last - y } else { y } * width..];
                row.iter_mut().zip(source).for_each(|(pixel, &texel)| *pixel = convert(texel));
            }
        }
        let (mut frame, rows) = (Self::blank(size, depth)?, (size[0] as usize, is_upright));
        let to_word = |value: f32| (value * 65_535.0).round_ties_even() as u16;
        match (&mut frame.pixels, texels) {
            (Pixels::Rgb8(to), Samples::Rgba8(from)) => {
                copy(to, from, rows, |[r, g, b, _]| [r, g, b])
            }
            (Pixels::Rgba8(to), Samples::Rgba8(from)) => copy(to, from, rows, |it| it),
            (Pixels::Rgb8(to), _) => {
                copy(to, &texels.floats(), rows, |[r, g, b, _]| [r, g, b].map(to_byte))
            }
            (Pixels::Rgba8(to), _) => copy(to, &texels.floats(), rows, |it| it.map(to_byte)),
            (Pixels::Rgba16(to), _) => copy(to, &texels.floats(), rows, |it| it.map(to_word)),
            (Pixels::Float(to), _) => copy(to, &texels.floats(), rows, |it| it),
        }
        Ok(frame)
    }

    /// Turns a frame of floats from displayed colours into amounts of light.
    pub(crate) fn make_linear(&mut self) {
        if let Pixels::Float(pixels) = &mut self.pixels {
            pixels
                .iter_mut()
                .flat_map(|it| &mut it[..3])
                .for_each(|it| *it = light::decode_exactly(*it));
        }
    }

    fn bytes_mut(&mut self) -> &mut [u8] {
        match &mut self.pixels {
            Pixels::Rgb8(pixels) => pixels.as_flattened_mut(),
            Pixels::Rgba8(pixels) => pixels.as_flattened_mut(),
            Pixels::Rgba16(pixels) => bytemuck::cast_slice_mut(pixels),
            Pixels::Float(pixels) => bytemuck::cast_slice_mut(pixels),
        }
    }
}

impl Depth {
    fn pixel_bytes(self) -> usize {
        match self {
            Self::Rgb8 => 3,
            Self::Rgba8 => 4,
            Self::Rgba16 => 8,
            Self::Float => 16,
        }
    }
}

fn opaque([r, g, b]: [u8; 3]) -> [u8; 4] {
    [r, g, b, u8::MAX]
}

/// The byte that stands for `value` in an 8-bit target. NaN becomes 0.
pub(crate) fn to_byte(value: f32) -> u8 {
    // Adding 2^23 leaves the nearest whole number in the low bits, with no call to the C library.
    const SHIFT: f32 = 8_388_608.0;
    let level = if value > 0.0 { value.min(1.0) * 255.0 } else { 0.0 };
    (level + SHIFT).to_bits() as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_byte_is_the_nearest_and_ties_go_to_the_even_one() {
        let steps = (-10..=5110).map(|step| step as f32 / 5100.0);
        for value in steps.chain([f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 0.5, -0.0]) {
            assert_eq!(to_byte(value), (value * 255.0).round_ties_even() as u8, "{value}");
        }
    }
}
