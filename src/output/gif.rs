//! Looping GIFs, with a palette for each frame.

use std::io::{BufWriter, IntoInnerError};
use std::path::Path;

use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, DynamicImage, Frame, ImageError};

use super::error::OutputError;
use crate::diagnostic::{Error, Result};
use crate::files::{Guard, WriteError};

/// A delay is whole hundredths of a second, and viewers take one hundredth to mean ten.
pub(crate) const FASTEST_RATE: f64 = 50.0;

/// The palette is fitted to one pixel in this many.
const PALETTE_SAMPLING: i32 = 10;

/// Writes `pictures`, and gives the last.
pub(super) fn write(
    pictures: impl Iterator<Item = Result<DynamicImage>>,
    fps: f64,
    guard: &Guard,
    path: &Path,
) -> Result<Option<DynamicImage>> {
    let failed = |error| match error {
        ImageError::IoError(cause) => Error::from(WriteError::new(path, cause)),
        other => OutputError::Encode(other).into(),
    };
    // Rounding each frame's start, and not its length, keeps the whole in time.
    let start = |frame: u32| (f64::from(frame) * 100.0 / fps.min(FASTEST_RATE)).round();

    let mut file = BufWriter::new(guard.create(path)?);
    let mut encoder = GifEncoder::new_with_speed(&mut file, PALETTE_SAMPLING);
    encoder.set_repeat(Repeat::Infinite).map_err(failed)?;
    let mut last = None;
    for (frame, picture) in (0..).zip(pictures) {
        let hundredths = (start(frame + 1) - start(frame)) as u16;
        let delay = Delay::from_numer_denom_ms(u32::from(hundredths) * 10, 1);
        let pixels = last.insert(picture?).to_rgba8();
        encoder.encode_frame(Frame::from_parts(pixels, 0, 0, delay)).map_err(failed)?;
    }
    drop(encoder);
    let file = file.into_inner().map_err(IntoInnerError::into_error);
    file.map_err(|cause| WriteError::new(path, cause))?.commit()?;
    Ok(last)
}
