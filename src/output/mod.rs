//! Writes pictures, moving pictures and sound to files, a strip of a frame in memory at a time.
//!
//! A [`Recipe`] says what is wanted. Preparing it settles every default and refuses what cannot be
//! done, which gives a [`Production`] to run.

mod destination;
mod error;
mod exr;
mod ffmpeg;
mod finish;
mod format;
mod gif;
mod ktx;
mod length;
mod png;
mod preview;
mod production;
mod recipe;
mod soundtrack;
mod sprites;
mod still;
mod timing;
mod video;
mod wav;
mod webp;
mod write;

pub(crate) use png::png_bytes;
pub use preview::TerminalColours;
pub use production::{Production, Saved};
pub use recipe::{Arrangement, Output, Recipe};

use crate::diagnostic::Result;
use crate::runtime::Frame;

/// Strips of pictures, each as wide as its picture, from the top of the first picture on.
type Strips<'a> = &'a mut dyn Iterator<Item = Result<Frame>>;

/// The strips of the next picture, which has `height` rows.
fn next_picture(strips: Strips<'_>, height: u32) -> impl Iterator<Item = Result<Frame>> {
    let mut left = height;
    std::iter::from_fn(move || {
        let strip = (left > 0).then(|| strips.next().unwrap_or_else(error::ended_early))?;
        left = strip.as_ref().map_or(0, |strip| left.saturating_sub(strip.height()));
        Some(strip)
    })
}

/// The next picture, in one piece.
fn whole_picture(strips: Strips<'_>, size: [u32; 2]) -> Result<Frame> {
    Frame::join(size, next_picture(strips, size[1]))
}
