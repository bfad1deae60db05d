//! KTX 2 textures that are not compressed. Only their top level is read.

use std::io::{Read, Seek, SeekFrom};

use half::f16;

use super::error::{LONGEST_SIDE, MediaError, check_size};
use super::{Format, Samples, Texels, volume};
use crate::memory;
use crate::project::Dimension;

pub(crate) const SIGNATURE: [u8; 12] = *b"\xabKTX 20\xbb\r\n\x1a\n";
pub(crate) const ORIENTATION_KEY: &str = "KTXorientation";

/// The header, the index, and the entry of the top level.
const HEADER_BYTES: usize = 104;
/// How much of the keys and values is searched for the orientation.
const MOST_ENTRY_BYTES: u32 = 1 << 16;

/// Vulkan's number for a format, and for its sRGB form if it has one. As on the site, a shader
/// reads the stored values either way.
const FORMATS: [(Format, u32, Option<u32>); 4] = [
    (Format::R8, 9, Some(15)),
    (Format::Rgba8, 37, Some(43)),
    (Format::Rgba16Float, 97, None),
    (Format::Rgba32Float, 109, None),
];

pub(crate) fn vulkan_format(format: Format, is_srgb: bool) -> u32 {
    let found = FORMATS.into_iter().find(|known| known.0 == format);
    found.map_or(0, |(_, plain, srgb)| srgb.filter(|_| is_srgb).unwrap_or(plain))
}

/// Whether `file` starts as such a texture does.
pub(super) fn is_one(mut file: impl Read) -> bool {
    let mut start = [0; SIGNATURE.len()];
    file.read_exact(&mut start).is_ok() && start == SIGNATURE
}

/// Reads a texture of `wanted` dimension. A flat one comes top row first, and any other as stored.
pub(super) fn read(mut file: impl Read + Seek, wanted: Dimension) -> Result<Texels, MediaError> {
    let cut_short = |_| MediaError::Damaged("it ends too soon".to_owned());
    let mut header = [0; HEADER_BYTES];
    file.read_exact(&mut header).map_err(cut_short)?;
    let word = |index: usize| u32::from_le_bytes(header[SIGNATURE.len()..].as_chunks().0[index]);
    let [code, _, width, height, depth, layers, faces, _, compression, _, _, entries, entry_bytes] =
        std::array::from_fn(word);
    let start = u64::from(word(17)) | u64::from(word(18)) << 32;

    let format = FORMATS.into_iter().find(|&(_, plain, srgb)| code == plain || Some(code) == srgb);
    let (Some((format, ..)), 0, 0 | 1) = (format, compression, layers) else {
        let what = "only single, uncompressed R8, RGBA8, RGBA16F and RGBA32F textures are read";
        return Err(MediaError::Unsupported(what.to_owned()));
    };
    let (size, limit) = match (wanted, faces, depth) {
        (Dimension::Flat, 1, 0) => ([width, height.max(1), 1], LONGEST_SIDE),
        (Dimension::Cube, 6, 0) if width == height => ([width, height, 6], LONGEST_SIDE),
        (Dimension::Volume, 1, 1..) => ([width, height, depth], volume::LONGEST_SIDE),
        _ => return Err(MediaError::Unknown { expected: "a texture of that shape" }),
    };
    check_size(&size, format.texel_bytes() as u64, limit)?;
    let count = size.map(|side| side as usize).iter().product();
    let bytes = (count * format.texel_bytes()) as u64;
    if file.seek(SeekFrom::End(0))?.saturating_sub(start) < bytes {
        return Err(MediaError::Damaged("it ends before its texels do".to_owned()));
    }
    // With room for mip levels.
    let _room = memory::claim(bytes / 3 * 4)?;
    let mut samples = match format {
        Format::R8 => Samples::R8(vec![0; count]),
        Format::Rgba8 => Samples::Rgba8(vec![[0; 4]; count]),
        Format::Rgba16Float => Samples::Rgba16Float(vec![[f16::ZERO; 4]; count]),
        Format::Rgba32Float => Samples::Rgba32Float(vec![[0.0; 4]; count]),
    };
    file.seek(SeekFrom::Start(start))?;
    file.read_exact(samples.bytes_mut()).map_err(cut_short)?;

    let mut texels = Texels::new(wanted, size, samples);
    let mut text = Vec::new();
    file.seek(SeekFrom::Start(entries.into()))?;
    file.take(entry_bytes.min(MOST_ENTRY_BYTES).into()).read_to_end(&mut text)?;
    let upwards = format!("{ORIENTATION_KEY}\0ru");
    if wanted == Dimension::Flat && text.windows(upwards.len()).any(|it| it == upwards.as_bytes()) {
        texels.flip();
    }
    Ok(texels)
}
