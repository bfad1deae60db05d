//! The site's `.bin` volumes: a header of 20 bytes, then interleaved components.

use std::io::Read;
use std::path::Path;

use super::error::{MOST_BYTES, MediaError, check_size, open_file};
use super::{Samples, Texels};
use crate::diagnostic::Diagnostic;
use crate::files::Vfs;
use crate::memory;
use crate::project::Dimension;

const HEADER_BYTES: usize = 20;

/// What every device can hold.
pub(super) const LONGEST_SIDE: u32 = 2048;

const UNKNOWN: MediaError = MediaError::Unknown { expected: "a volume in the site's .bin format" };

pub(super) fn read(files: &Vfs, path: &Path) -> Result<Texels, Diagnostic> {
    let read = || {
        let mut file = open_file(files, path)?;
        if file.length()? > MOST_BYTES + HEADER_BYTES as u64 {
            return Err(MediaError::TooLarge);
        }
        let _room = memory::claim(file.length()?)?;
        let mut bytes = Vec::with_capacity(file.length()? as usize);
        file.read_to_end(&mut bytes)?;
        decode(&bytes)
    };
    read().map_err(|error| error.about("a volume", path))
}

/// Decodes a whole file. Components that it lacks read as (0, 0, 0, 1).
pub(crate) fn decode(bytes: &[u8]) -> Result<Texels, MediaError> {
    let (header, data) = bytes.split_first_chunk::<HEADER_BYTES>().ok_or(UNKNOWN)?;
    let (words, _) = header.as_chunks();
    let size = [1, 2, 3].map(|index| u32::from_le_bytes(words[index]));
    let [components, _layout, kind @ ..] = words[4];
    // The site does not check the signature, so files without one exist.
    let (component_bytes, texel_bytes) = match (components, u16::from_le_bytes(kind)) {
        (1, 0) => (1, 1),
        (2..=4, 0) => (1, 4),
        (1..=4, 10) => (4, 16),
        _ => return Err(UNKNOWN),
    };
    check_size(&size, texel_bytes, LONGEST_SIDE)?;

    let components = usize::from(components);
    let needed = size.iter().fold(components * component_bytes, |n, &side| n * side as usize);
    let data = data.get(..needed).ok_or_else(|| {
        MediaError::Damaged(format!("it holds {} bytes of texels, not {needed}", data.len()))
    })?;
    // With room for mip levels.
    let _room =
        memory::claim((needed / (components * component_bytes)) as u64 * texel_bytes / 7 * 8)?;
    let samples = match texel_bytes {
        1 => Samples::R8(data.to_vec()),
        4 => Samples::Rgba8(widen(data, components, [0, 0, 0, u8::MAX], |byte| byte)),
        _ => {
            let unset = [0.0, 0.0, 0.0, 1.0];
            Samples::Rgba32Float(widen(data.as_chunks().0, components, unset, f32::from_le_bytes))
        }
    };
    Ok(Texels::new(Dimension::Volume, size, samples))
}

fn widen<S: Copy, T: Copy>(
    stored: &[S],
    components: usize,
    unset: [T; 4],
    convert: impl Fn(S) -> T,
) -> Vec<[T; 4]> {
    let texel =
        |given: &[S]| std::array::from_fn(|i| given.get(i).map_or(unset[i], |&s| convert(s)));
    stored.chunks_exact(components).map(texel).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file(size: [u32; 3], components: u8, kind: u8, data: &[u8]) -> Vec<u8> {
        let size = size.map(u32::to_le_bytes);
        [b"BIN\0", size.as_flattened(), &[components, 0, kind, 0], data].concat()
    }

    #[test]
    fn missing_components_read_as_opaque_black() {
        let bytes = decode(&file([1, 1, 2], 2, 0, &[1, 2, 3, 4])).unwrap();
        assert_eq!(bytes.size, [1, 1, 2]);
        assert_eq!(bytes.levels, [Samples::Rgba8(vec![[1, 2, 0, 255], [3, 4, 0, 255]])]);
        let floats = decode(&file([1; 3], 1, 10, &(-2.5f32).to_le_bytes())).unwrap();
        assert_eq!(floats.levels[0].get(0), [-2.5, 0.0, 0.0, 1.0]);
    }

    #[test]
    fn bad_headers_name_their_fault() {
        let fault = |bytes: &[u8]| decode(bytes).unwrap_err().to_string();
        assert!(fault(b"BIN").contains("not a volume"));
        assert!(fault(&file([1; 3], 5, 0, &[0; 5])).contains("not a volume"));
        assert!(fault(&file([2; 3], 1, 0, &[0; 7])).contains("7 bytes of texels, not 8"));
        assert!(fault(&file([2, 0, 2], 1, 0, &[])).contains("2x0x2"));
        assert!(fault(&file([u32::MAX; 3], 4, 10, &[])).contains("limit is 2048"));
        assert!(fault(&file([2048; 3], 4, 10, &[])).contains("512 MiB"));
    }
}
