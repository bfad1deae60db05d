//! One picture in one file, in any format.

use std::io::{Seek, Write};

use image::ImageEncoder;
use image::codecs::jpeg::JpegEncoder;

use super::error::Encoded;
use super::finish::{Finish, Meaning};
use super::format::Format;
use super::{Strips, exr, ktx, png, webp, whole_picture};

const USUAL_JPEG_QUALITY: u8 = 90;

/// EXIF whose only entry, in its own directory, says that the colours are sRGB.
const SRGB_EXIF: &[u8] = b"II*\0\x08\0\0\0\
    \x01\0\x69\x87\x04\0\x01\0\0\0\x1a\0\0\0\0\0\0\0\
    \x01\0\x01\xa0\x03\0\x01\0\0\0\x01\0\0\0\0\0\0\0";

/// Writes the next picture of `strips`.
pub(super) fn write(strips: Strips, finish: &Finish, file: impl Write + Seek) -> Encoded {
    match finish.format {
        Format::Exr => exr::write(strips, finish, file),
        Format::Ktx2 => ktx::write(strips, finish, ktx::Shape::Flat, file),
        Format::WebP => webp::still(strips, finish, file),
        Format::Jpeg => jpeg(strips, finish, file),
        _ => png::still(strips, finish, file),
    }
}

fn jpeg(strips: Strips, finish: &Finish, file: impl Write) -> Encoded {
    let (picture, [width, height]) = (whole_picture(strips, finish.size)?, finish.size);
    let quality = finish.quality.unwrap_or(USUAL_JPEG_QUALITY);
    let mut encoder = JpegEncoder::new_with_quality(file, quality);
    if finish.meaning == Meaning::Displayed {
        encoder.set_exif_metadata(SRGB_EXIF.to_vec()).map_err(image::ImageError::Unsupported)?;
    }
    Ok(encoder.write_image(picture.bytes(), width, height, image::ExtendedColorType::Rgb8)?)
}
