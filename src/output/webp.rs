//! Lossless WebP, still and animated. The lossy kind is ffmpeg's work.

use std::io::{self, Seek, SeekFrom, Write};

use image::ExtendedColorType;
use image::codecs::webp::WebPEncoder;

use super::error::Encoded;
use super::finish::Finish;
use super::{Strips, timing, whole_picture};
use crate::memory;

/// `RIFF`, a length and `WEBP`.
const FILE_HEADER_BYTES: usize = 12;
const HAS_ANIMATION: u8 = 0x02;
const HAS_ALPHA: u8 = 0x10;
/// A frame replaces the last, and is not blended over it.
const REPLACES: u8 = 0x02;

pub(super) fn still(strips: Strips, finish: &Finish, file: impl Write) -> Encoded {
    let (picture, [width, height]) = (whole_picture(strips, finish.size)?, finish.size);
    // The encoder copies the picture, and keeps all that it makes of it.
    let room = memory::claim(u64::from(width) * u64::from(height) * 12);
    let _room =
        room.map_err(|it| crate::Error::from(it.of(format!("a WebP of {width}x{height}"))))?;
    let colour = if finish.has_alpha { ExtendedColorType::Rgba8 } else { ExtendedColorType::Rgb8 };
    Ok(WebPEncoder::new_lossless(file).encode(picture.bytes(), width, height, colour)?)
}

pub(super) fn animated(
    strips: Strips,
    finish: &Finish,
    (frames, fps): (u32, f64),
    mut file: impl Write + Seek,
) -> Encoded {
    let size = finish.size.map(|side| three_bytes(side - 1));
    let flags = HAS_ANIMATION | if finish.has_alpha { HAS_ALPHA } else { 0 };
    file.write_all(b"RIFF\0\0\0\0WEBP")?;
    chunk(&mut file, b"VP8X", &[&[flags, 0, 0, 0], size.as_flattened()])?;
    // A transparent background, and no end to the loop.
    chunk(&mut file, b"ANIM", &[&[0; 6]])?;
    for frame in 0..frames {
        let mut picture = Vec::new();
        still(strips, finish, &mut picture)?;
        let (corner, delay) = ([0; 6], three_bytes(timing::delay(frame, fps, 1000.0)));
        let data = &picture[FILE_HEADER_BYTES..];
        chunk(&mut file, b"ANMF", &[&corner, size.as_flattened(), &delay, &[REPLACES], data])?;
    }
    let length = length(file.stream_position()? - 8)?;
    file.seek(SeekFrom::Start(4))?;
    Ok(file.write_all(&length)?)
}

/// `parts` must come to an even length.
fn chunk(file: &mut impl Write, name: &[u8; 4], parts: &[&[u8]]) -> io::Result<()> {
    file.write_all(name)?;
    file.write_all(&length(parts.iter().map(|part| part.len() as u64).sum())?)?;
    parts.iter().try_for_each(|part| file.write_all(part))
}

fn length(bytes: u64) -> io::Result<[u8; 4]> {
    let too_long = |_| io::Error::other("a WebP file holds at most 4 GiB");
    u32::try_from(bytes).map(u32::to_le_bytes).map_err(too_long)
}

fn three_bytes(number: u32) -> [u8; 3] {
    let [low, middle, high, _] = number.min(0xff_ffff).to_le_bytes();
    [low, middle, high]
}
