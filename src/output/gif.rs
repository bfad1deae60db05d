//! Looping GIFs, with a palette for each frame.

use std::io::Write;

use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, Frame, RgbaImage};

use super::error::Encoded;
use super::finish::Finish;
use super::{Strips, timing, whole_picture};
use crate::memory;

/// A delay is whole hundredths of a second, and viewers take one hundredth to mean ten.
pub(super) const FASTEST_RATE: f64 = 50.0;

/// The palette is fitted to one pixel in this many, at the worst and at the best quality.
const PALETTE_SAMPLING: [i32; 2] = [30, 1];
const USUAL_PALETTE_SAMPLING: i32 = 10;

pub(super) fn write(
    strips: Strips,
    finish: &Finish,
    (frames, fps): (u32, f64),
    file: impl Write,
) -> Encoded {
    let [width, height] = finish.size;
    let sampling = finish.grade(PALETTE_SAMPLING, USUAL_PALETTE_SAMPLING);
    let mut encoder = GifEncoder::new_with_speed(file, sampling);
    encoder.set_repeat(Repeat::Infinite)?;
    for frame in 0..frames {
        let picture = whole_picture(strips, finish.size)?;
        let room = memory::claim(u64::from(width) * u64::from(height) * 7);
        let _room =
            room.map_err(|it| crate::Error::from(it.of(format!("a GIF of {width}x{height}"))))?;
        let mut pixels = RgbaImage::new(width, height);
        for (pixel, [r, g, b, a]) in pixels.pixels_mut().zip(picture.rgba8()) {
            // A pixel is either there or not.
            pixel.0 = if a > u8::MAX / 2 { [r, g, b, u8::MAX] } else { [0; 4] };
        }
        let hundredths = timing::delay(frame, fps.min(FASTEST_RATE), 100.0).min(u16::MAX.into());
        let delay = Delay::from_numer_denom_ms(hundredths * 10, 1);
        encoder.encode_frame(Frame::from_parts(pixels, 0, 0, delay))?;
    }
    Ok(())
}
