//! PNG, still and animated.

use std::borrow::Cow;
use std::io::Write;

use image::RgbImage;
use png::{BitDepth, ColorType, Encoder};

use super::error::Encoded;
use super::finish::{Finish, Meaning};
use super::{Strips, next_picture, timing, whole_picture};
use crate::runtime::{Frame, Pixels};

const CHUNK_BYTES: usize = 1 << 18;

pub(super) fn still(strips: Strips, finish: &Finish, file: impl Write) -> Encoded {
    let mut writer = encoder(finish, file).write_header()?;
    let mut stream = writer.stream_writer_with_size(CHUNK_BYTES)?;
    for strip in next_picture(strips, finish.size[1]) {
        stream.write_all(&samples(&strip?, finish))?;
    }
    stream.finish()?;
    Ok(writer.finish()?)
}

/// A loop in which each frame replaces the last, transparent pixels included.
pub(super) fn animated(
    strips: Strips,
    finish: &Finish,
    (frames, fps): (u32, f64),
    file: impl Write,
) -> Encoded {
    let mut encoder = encoder(finish, file);
    let [per_second, ticks] = timing::fraction(fps, u16::MAX.into()).map(|term| term as u16);
    encoder.set_animated(frames, 0)?;
    encoder.set_frame_delay(ticks, per_second)?;
    let mut writer = encoder.write_header()?;
    for _ in 0..frames {
        writer.write_image_data(&samples(&whole_picture(strips, finish.size)?, finish))?;
    }
    Ok(writer.finish()?)
}

/// A PNG of a picture that has at least one pixel.
pub(crate) fn png_bytes(picture: &RgbImage) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = quick(picture.dimensions().into(), &mut bytes);
    encoder.set_color(ColorType::Rgb);
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(picture));
    written.expect("any RGB picture can be a PNG in memory");
    bytes
}

fn encoder<W: Write>(finish: &Finish, file: W) -> Encoder<'static, W> {
    let mut encoder = quick(finish.size, file);
    encoder.set_color(if finish.has_alpha { ColorType::Rgba } else { ColorType::Rgb });
    encoder.set_depth(if finish.is_deep { BitDepth::Sixteen } else { BitDepth::Eight });
    if finish.meaning == Meaning::Displayed {
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    }
    encoder
}

/// A tighter PNG takes longer than many shaders do. The slower settings also go through zlib-rs,
/// whose aligned buffers glibc does not reuse, so memory would grow with every picture.
fn quick<W: Write>([width, height]: [u32; 2], file: W) -> Encoder<'static, W> {
    let mut encoder = Encoder::new(file, width, height);
    encoder.set_compression(png::Compression::Fast);
    encoder.set_filter(png::Filter::Adaptive);
    encoder
}

fn samples<'a>(frame: &'a Frame, finish: &Finish) -> Cow<'a, [u8]> {
    let Pixels::Rgba16(pixels) = frame.pixels() else { return frame.bytes().into() };
    let channels = if finish.has_alpha { 4 } else { 3 };
    pixels.iter().flat_map(|pixel| &pixel[..channels]).flat_map(|it| it.to_be_bytes()).collect()
}
