//! 16-bit stereo WAV.

use std::io::Write;

use super::error::Encoded;
use crate::diagnostic::Result;
use crate::runtime::SAMPLE_RATE;

const FRAME_BYTES: u32 = 4;

/// Writes `sound`, which has `frames` of left and right. `file` should be buffered.
pub(super) fn write(
    sound: impl Iterator<Item = Result<[i16; 2]>>,
    frames: u32,
    mut file: impl Write,
) -> Encoded {
    file.write_all(&header(frames))?;
    for frame in sound {
        file.write_all(frame?.map(i16::to_le_bytes).as_flattened())?;
    }
    Ok(())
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
