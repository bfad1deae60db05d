//! Draws one snapshot, and looks for pixels that are not numbers.

use image::RgbImage;

use super::session::Session;
use crate::diagnostic::{Diagnostic, Result};
use crate::program::Program;
use crate::runtime::{self, Depth, EngineInfo, Playback, Shots, to_byte};

/// What a snapshot holds.
pub(super) struct Frame {
    pub picture: RgbImage,
    pub non_finite: Option<NonFinite>,
    /// For a sound, a digest of its samples.
    pub samples: Option<String>,
    pub engine: EngineInfo,
    pub warnings: Vec<Diagnostic>,
}

/// The pixels of a frame whose colour is NaN or infinite.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct NonFinite {
    /// How many there are.
    pub pixels: u64,
    /// The first of them, counted from the bottom left as `fragCoord` is.
    pub first: [u32; 2],
    /// Whether that one is NaN rather than infinite.
    pub is_nan: bool,
}

impl Frame {
    /// The Image at the end of a playback, as the site shows it.
    pub fn colour(session: &Session, program: &Program, playback: &Playback) -> Result<Self> {
        Self::draw(session, program, playback, [0, 1, 2])
    }

    /// The alpha of a program that keeps it, in grey.
    pub fn alpha(session: &Session, program: &Program, playback: &Playback) -> Result<Self> {
        Self::draw(session, program, playback, [3; 3])
    }

    /// `shown` are the channels that become red, green and blue.
    fn draw(
        session: &Session,
        program: &Program,
        playback: &Playback,
        shown: [usize; 3],
    ) -> Result<Self> {
        let job =
            session.job(program, playback, &Shots { depth: Depth::Float, ..Shots::default() })?;
        let size @ [width, mut top] = job.size();
        let room = runtime::Frame::claim(size, Depth::Rgb8)?;
        let (mut picture, mut non_finite) = (RgbImage::new(width, top), None::<NonFinite>);
        drop(room);
        let mut pixels = picture.as_chunks_mut().0.iter_mut();
        // As floats, the whole picture would take five times the memory.
        for strip in job.strips()? {
            let strip = strip?;
            let colours: Vec<_> =
                strip.floats().iter().map(|texel| shown.map(|at| texel[at])).collect();
            colours
                .iter()
                .zip(&mut pixels)
                .for_each(|(colour, pixel)| *pixel = colour.map(to_byte));
            top -= strip.height();
            if let Some(found) = NonFinite::find(&colours, width, top) {
                let above = non_finite.map_or(0, |above| above.pixels);
                non_finite = Some(NonFinite { pixels: found.pixels + above, ..found });
            }
        }
        Ok(Self {
            picture,
            non_finite,
            samples: None,
            engine: job.engine(),
            warnings: job.warnings(),
        })
    }
}

impl NonFinite {
    /// In `rows` of `width` from the top, the lowest of which is `bottom`.
    fn find(rows: &[[f32; 3]], width: u32, bottom: u32) -> Option<Self> {
        let rows = rows.chunks_exact(width as usize).rev();
        let places = rows
            .zip(bottom..)
            .flat_map(|(row, y)| row.iter().zip(0..).map(move |(c, x)| (c, [x, y])));
        let mut found = places.filter(|(colour, _)| !colour.iter().all(|c| c.is_finite()));
        let (colour, first) = found.next()?;
        let is_nan = colour.iter().any(|channel| channel.is_nan());
        Some(Self { pixels: 1 + found.count() as u64, first, is_nan })
    }
}

impl std::fmt::Display for NonFinite {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { pixels, first: [x, y], is_nan } = *self;
        write!(f, "pixel {x},{y} is {}", if is_nan { "NaN" } else { "infinite" })?;
        match pixels {
            1 => Ok(()),
            _ => write!(f, ", one of {pixels} that are not finite"),
        }
    }
}
