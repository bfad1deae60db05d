//! DDS files of uncompressed floats, which is how lookup tables come.

use std::io::Read;
use std::path::Path;

use super::error::{LONGEST_SIDE, MOST_BYTES};
use super::{Samples, Texels};
use crate::files::Vfs;

/// The texels of the first level, in the file's order of rows. `None` for any other file.
pub(super) fn read(files: &Vfs, path: &Path) -> Option<Texels> {
    let (mut file, mut bytes) = (files.open(path).ok()?, vec![0; 4]);
    file.read_exact(&mut bytes).ok().filter(|()| bytes == b"DDS ")?;
    file.take(MOST_BYTES / 2).read_to_end(&mut bytes).ok()?;
    floats(&bytes)
}

fn floats(bytes: &[u8]) -> Option<Texels> {
    let word = |offset: usize| Some(u32::from_le_bytes(*bytes.get(offset..)?.first_chunk()?));
    let (height, width) = (word(12)?, word(16)?);
    // The codes of Direct3D 9's A32B32G32R32F, and of DXGI's R32G32B32A32 and R32G32B32.
    let (start, components) = match (&word(84)?.to_le_bytes(), word(128)) {
        ([116, 0, 0, 0], _) => (128, 4),
        (b"DX10", Some(2)) => (148, 4),
        (b"DX10", Some(6)) => (148, 3),
        _ => return None,
    };
    let length = (width as usize).checked_mul(height as usize)?.checked_mul(4 * components)?;
    let texels = bytes.get(start..)?.get(..length)?.chunks_exact(4 * components).map(|texel| {
        let floats = texel.as_chunks().0;
        std::array::from_fn(|index| {
            floats.get(index).map_or(1.0, |&float| f32::from_le_bytes(float))
        })
    });
    (length > 0 && width.max(height) <= LONGEST_SIDE)
        .then(|| Texels::flat(width, height, Samples::Rgba32Float(texels.collect())))
}
