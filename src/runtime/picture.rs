//! Finished frames, top row first.

use image::RgbImage;

use super::EngineInfo;
use crate::diagnostic::Diagnostic;
use crate::media::Samples;

/// A rendered frame, with the colours that the site would show.
#[derive(Clone, Debug)]
pub struct Picture {
    pub(super) image: RgbImage,
    pub(super) warnings: Vec<Diagnostic>,
    pub(crate) engine: EngineInfo,
}

impl Picture {
    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.image.width()
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.image.height()
    }

    /// Red, green and blue of each pixel, row by row from the top.
    pub fn rgb(&self) -> &[u8] {
        &self.image
    }

    /// What rendering noticed, such as a stand-in for a missing texture. A renderer gives each once.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// What drew it.
    pub fn engine(&self) -> &EngineInfo {
        &self.engine
    }

    pub(crate) fn into_image(self) -> RgbImage {
        self.image
    }
}

/// Every texel, as a shader reads it.
pub(super) fn floats(samples: &Samples) -> impl Iterator<Item = [f32; 4]> {
    (0..samples.bytes().len() / samples.format().texel_bytes()).map(|index| samples.get(index))
}

/// The byte that stands for `value` in an 8-bit target. NaN becomes 0.
pub(crate) fn to_byte(value: f32) -> u8 {
    (value * 255.0).round_ties_even() as u8
}

/// Writes `texels`, rows of `width` from the bottom, into a picture whose rows of `stride` pixels
/// run from the top. `origin` counts from the bottom left.
pub(super) fn paste<T, P>(
    picture: &mut [P],
    stride: u32,
    origin: [u32; 2],
    (texels, width): (&[T], u32),
    convert: impl Fn(&T) -> P,
) {
    let rows = picture.chunks_exact_mut(stride as usize).rev().skip(origin[1] as usize);
    for (row, source) in rows.zip(texels.chunks_exact(width as usize)) {
        for (pixel, texel) in row[origin[0] as usize..].iter_mut().zip(source) {
            *pixel = convert(texel);
        }
    }
}
