//! 16-bit stereo WAV.

use std::io::Write;
use std::path::Path;

use crate::diagnostic::Result;
use crate::files::{Guard, Pending, WriteError};
use crate::runtime::SAMPLE_RATE;

const FRAME_BYTES: u32 = 4;

/// Writes `sound`, which lasts `seconds`, to `file`. Errors call it `path`.
pub(super) fn write(
    sound: impl Iterator<Item = Result<Vec<[i16; 2]>>>,
    seconds: f64,
    mut file: Pending,
    path: &Path,
) -> Result<Pending> {
    let mut put =
        |bytes: &[u8]| file.write_all(bytes).map_err(|cause| WriteError::new(path, cause));
    put(&header((seconds * f64::from(SAMPLE_RATE)).round() as u32))?;
    for frames in sound {
        put(&frames?
            .as_flattened()
            .iter()
            .flat_map(|level| level.to_le_bytes())
            .collect::<Vec<_>>())?;
    }
    Ok(file)
}

/// Writes `sound` to a temporary file, which is removed on a drop or an interrupt.
pub(super) fn scratch(
    sound: impl Iterator<Item = Result<Vec<[i16; 2]>>>,
    seconds: f64,
) -> Result<Pending> {
    let path = std::env::temp_dir().join("shadeport-sound.wav");
    write(sound, seconds, Guard::default().create(&path)?, &path)
}

fn header(frames: u32) -> Vec<u8> {
    const PCM: u16 = 1;
    let (channels, bits) = (2u16, 16u16);
    let data_bytes = frames.saturating_mul(FRAME_BYTES);
    let format = [
        &PCM.to_le_bytes()[..],
        &channels.to_le_bytes(),
        &SAMPLE_RATE.to_le_bytes(),
        &(SAMPLE_RATE * FRAME_BYTES).to_le_bytes(),
        &(FRAME_BYTES as u16).to_le_bytes(),
        &bits.to_le_bytes(),
    ]
    .concat();
    let format_bytes = (format.len() as u32).to_le_bytes();
    let wave =
        [&b"WAVEfmt "[..], &format_bytes, &format, b"data", &data_bytes.to_le_bytes()].concat();
    [&b"RIFF"[..], &data_bytes.saturating_add(wave.len() as u32).to_le_bytes(), &wave].concat()
}
