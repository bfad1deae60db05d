//! PNG and OpenEXR.

use std::io::Cursor;

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{DynamicImage, ImageFormat, RgbImage};

use super::error::OutputError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Png,
    Exr,
}

impl Encoding {
    /// Encodes for speed: a tighter PNG takes longer than many shaders do.
    pub(super) fn encode(self, picture: &DynamicImage) -> Result<Vec<u8>, OutputError> {
        let mut bytes = Vec::new();
        match self {
            Self::Png => picture.write_with_encoder(png(&mut bytes))?,
            Self::Exr => picture.write_to(Cursor::new(&mut bytes), ImageFormat::OpenExr)?,
        }
        Ok(bytes)
    }
}

/// A PNG of a picture that has at least one pixel.
pub(crate) fn png_bytes(picture: &RgbImage) -> Vec<u8> {
    let mut bytes = Vec::new();
    let encoder = png(&mut bytes);
    picture.write_with_encoder(encoder).expect("any RGB picture can be a PNG in memory");
    bytes
}

/// The slower settings go through zlib-rs, whose aligned buffers glibc does not reuse, so memory
/// would grow with every picture.
fn png(bytes: &mut Vec<u8>) -> PngEncoder<&mut Vec<u8>> {
    PngEncoder::new_with_quality(bytes, CompressionType::Fast, FilterType::Adaptive)
}
