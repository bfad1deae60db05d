//! Draws one snapshot, and looks for pixels that are not numbers.

use image::{RgbImage, Rgba32FImage};

use crate::diagnostic::{Diagnostic, Result};
use crate::program::Program;
use crate::project::PassId;
use crate::runtime::{Depth, EngineInfo, Playback, Renderer, Shots, Take, to_byte};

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
    pub fn colour(renderer: &Renderer, program: &Program, playback: &Playback) -> Result<Self> {
        Self::draw(renderer, program, playback, [0, 1, 2])
    }

    /// The alpha of a program that keeps it, in grey.
    pub fn alpha(renderer: &Renderer, program: &Program, playback: &Playback) -> Result<Self> {
        Self::draw(renderer, program, playback, [3; 3])
    }

    /// `shown` are the channels that become red, green and blue.
    fn draw(
        renderer: &Renderer,
        program: &Program,
        playback: &Playback,
        shown: [usize; 3],
    ) -> Result<Self> {
        let shots = Shots { pass: PassId::IMAGE, depth: Depth::Floats, take: Take::Last };
        let job = renderer.job(program, playback, shots)?;
        let mut floats = job.pictures()?.only()?.into_rgba32f();
        let mut picture = RgbImage::new(floats.width(), floats.height());
        for (pixel, texel) in picture.pixels_mut().zip(floats.pixels_mut()) {
            let colour = shown.map(|channel| texel[channel]);
            texel.0[..3].copy_from_slice(&colour);
            pixel.0 = colour.map(to_byte);
        }
        let non_finite = NonFinite::find(&floats);
        Ok(Self {
            picture,
            non_finite,
            samples: None,
            engine: job.engine(),
            warnings: job.take_warnings(),
        })
    }
}

impl NonFinite {
    /// Looks at the three channels that are shown.
    fn find(floats: &Rgba32FImage) -> Option<Self> {
        let (width, height) = floats.dimensions();
        let rows = floats.as_chunks::<4>().0.chunks_exact(width as usize).rev();
        let places = rows
            .zip(0..height)
            .flat_map(|(row, y)| row.iter().zip(0..).map(move |(c, x)| (c, [x, y])));
        let mut found = places.filter(|(colour, _)| !colour[..3].iter().all(|c| c.is_finite()));
        let (colour, first) = found.next()?;
        let is_nan = colour[..3].iter().any(|channel| channel.is_nan());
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
