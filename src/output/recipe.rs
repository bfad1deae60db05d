//! What is asked of a render, and which requests contradict each other.

use std::path::PathBuf;

use super::destination::Destination;
use super::error::OutputError;
use super::format::Format;
use crate::project::RenderSettings;

/// The most cells in a sprite sheet.
const MOST_SPRITES: u64 = 1 << 16;
/// The longest side of a volume that every device can hold.
pub(super) const MOST_SLICES: u32 = 2048;

/// Where a render goes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// Nowhere: the last picture is all that is kept.
    #[default]
    None,
    /// A file, whose extension decides its format. `%04d` in its name numbers frames, and `{}`
    /// names the faces of a cubemap.
    File(PathBuf),
    /// A PNG in memory.
    Png,
}

/// A way to put many frames into one picture or texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arrangement {
    /// Columns and rows of frames, spread evenly over the duration. An atlas goes beside the file.
    Sprites([u32; 2]),
    /// Layers of a volume, in a `.ktx2`. Layer `i` of `n` has `iTime` = `time` + (`i` + 0.5) / `n`.
    Slices(u32),
}

/// What to render, and how to finish it.
///
/// A field that is `None` is taken from the `[render]` table of the project file, if that suits the
/// output, and otherwise has its default. A field that is set and does not suit is an error.
///
/// ```
/// use shadeport::{Output, Project, Recipe, Renderer};
///
/// let source = "void mainImage(out vec4 c, vec2 p) { c = vec4(1, 0, 0, step(p.y, p.x * sin(iTime))); }";
/// # let folder = tempfile::tempdir()?;
/// let mut recipe = Recipe::default();
/// recipe.output = Output::File(folder.path().join("wipe.apng"));
/// (recipe.size, recipe.duration, recipe.fps) = (Some([32, 32]), Some(1.0), Some(10.0));
/// (recipe.alpha, recipe.samples, recipe.fade) = (Some(true), Some(4), Some(0.3));
///
/// let production = recipe.prepare(&Project::from_source("wipe", source))?;
/// let saved = production.run(&Renderer::default(), |progress| println!("{progress:?}"))?;
/// assert_eq!((saved.frames, saved.size), (10, Some([32, 32])));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Recipe {
    /// Where the result goes.
    pub output: Output,
    /// The name of the pass to take pictures of; the Image by default.
    pub pass: Option<String>,
    /// The frame's size in pixels; 800 by 450 by default.
    pub size: Option<[u32; 2]>,
    /// `iTime` of the first frame.
    pub time: Option<f64>,
    /// How many frames to play. A still shows the last.
    pub frames: Option<u32>,
    /// Frames a second; 60 by default, and 50 for a GIF.
    pub fps: Option<f64>,
    /// Seconds to play, in place of `frames`; 5 by default for what moves, and 60 for sound alone.
    /// A WebP is animated only if this is set.
    pub duration: Option<f64>,
    /// See [`Shots::samples`](crate::Shots::samples).
    pub samples: Option<u32>,
    /// See [`Shots::shutter`](crate::Shots::shutter).
    pub shutter: Option<f64>,
    /// See [`Shots::warmup`](crate::Shots::warmup).
    pub warmup: Option<f64>,
    /// See [`Shots::fade`](crate::Shots::fade). Sound is faded too.
    pub fade: Option<f64>,
    /// Whether to keep the shader's alpha, not premultiplied.
    pub alpha: Option<bool>,
    /// Whether to keep more than 8 bits a channel: 16 in a picture, and 10 in a video.
    pub deep: Option<bool>,
    /// From 1 to 100, for lossy formats. A WebP is lossless without it.
    pub quality: Option<u8>,
    /// Whether to turn displayed colours into linear light, in a format that holds floats.
    pub linear: Option<bool>,
    /// Makes a sprite sheet or a volume of the frames.
    pub arrangement: Option<Arrangement>,
    /// A channel, as a digit or a sampler's name, whose size, frame rate and length are the
    /// defaults, and whose sound is carried into the output.
    pub matching: Option<String>,
    /// Leaves all sound out.
    pub mute: bool,
    /// Draws every frame of a still in full, so that progress shows how long each takes.
    pub draws_all: bool,
    /// Keeps the last picture in memory, whatever the output.
    pub keeps_last: bool,
}

impl Recipe {
    /// Whether the output takes every frame, and not only the last.
    pub(super) fn is_moving(&self, to: Option<&Destination>) -> bool {
        to.is_some_and(|to| {
            let is_animated_webp = to.format == Format::WebP && self.duration.is_some();
            !to.format.is_still()
                || to.is_numbered()
                || is_animated_webp
                || self.arrangement.is_some()
        })
    }

    /// This recipe, with those of the project's settings for finishing that suit the output.
    pub(super) fn over(&self, settings: &RenderSettings, output: Kind) -> Self {
        let Kind { format, is_moving, is_image } = output;
        let samples = self.samples.or(settings.samples.filter(|_| is_image));
        let alpha = self.alpha.or(settings.alpha.filter(|_| format.has_alpha()));
        let can_be_deep = format.is_deep() && !(format == Format::WebM && alpha == Some(true));
        Self {
            samples,
            shutter: self.shutter.or(settings.shutter.filter(|_| samples > Some(1))),
            warmup: self.warmup.or(settings.warmup),
            fade: self.fade.or(settings.fade.filter(|_| is_moving)),
            alpha,
            deep: self.deep.or(settings.deep.filter(|_| can_be_deep)),
            quality: self.quality.or(settings.quality.filter(|_| format.is_lossy())),
            linear: self.linear.or(settings.linear.filter(|_| format.has_floats())),
            ..self.clone()
        }
    }

    /// Refuses what the output cannot hold, and what cannot be done together.
    pub(super) fn check(&self, output: Kind, to: Option<&Destination>) -> Result<(), OutputError> {
        let Kind { format, is_moving, .. } = output;
        let is_on = |option| option == Some(true);
        let (sprites, slices) = match self.arrangement {
            Some(Arrangement::Sprites([x, y])) => (Some(u64::from(x) * u64::from(y)), None),
            Some(Arrangement::Slices(layers)) => (None, Some(layers)),
            None => (None, None),
        };
        type Need = (bool, fn(Format) -> bool, &'static str);
        let needs: [Need; 8] = [
            (is_on(self.alpha), Format::has_alpha, "cannot hold alpha"),
            (is_on(self.deep), Format::is_deep, "cannot hold 16 bits a channel"),
            (
                self.quality.is_some(),
                Format::is_lossy,
                "loses nothing, so it has no quality to set",
            ),
            (is_on(self.linear), Format::has_floats, "holds displayed colours, not linear light"),
            (self.samples > Some(1), |it| it != Format::Wav, "has no pixels to take samples of"),
            (self.mute, |it| it != Format::Wav, "is nothing but sound, so it cannot be mute"),
            (sprites.is_some(), Format::is_still, "cannot be a sprite sheet"),
            (slices.is_some(), |it| it == Format::Ktx2, "cannot hold the slices of a volume"),
        ];
        if let Some((_, suits, lack)) = needs.into_iter().find(|need| need.0 && !need.1(format)) {
            return Err(OutputError::Unsuited { format, lack, suits });
        }

        let has_length = self.frames.is_some() || self.duration.is_some() || self.fps.is_some();
        let is_one_file = to.is_some_and(|to| !to.is_numbered());
        let is_webm_with_both = format == Format::WebM && is_on(self.alpha) && is_on(self.deep);
        let contradictions = [
            (
                self.frames.is_some() && self.duration.is_some(),
                "give either the frames or the duration",
            ),
            (
                self.duration.is_some_and(|it| it.is_nan() || it <= 0.0),
                "the duration must be above 0",
            ),
            (
                self.quality.is_some_and(|it| !(1..=100).contains(&it)),
                "the quality must be from 1 to 100",
            ),
            (
                is_webm_with_both,
                "a .webm file holds alpha or 10 bits, but not both; a .mov holds both",
            ),
            (
                self.arrangement.is_some() && !is_one_file,
                "sprites and slices go into one file, with no frame number in its name",
            ),
            (
                self.fade > Some(0.0) && !is_moving,
                "a still cannot loop; a .webp moves only if it is given a duration",
            ),
            (
                sprites.is_some() && self.frames.is_some(),
                "a sprite sheet has as many frames as cells: give its duration",
            ),
            (
                sprites.is_some_and(|n| !(1..=MOST_SPRITES).contains(&n)),
                "a sprite sheet has from 1 to 65536 cells",
            ),
            (
                slices.is_some() && has_length,
                "slices span one second, so they take no frames, frame rate or duration",
            ),
            (
                slices.is_some_and(|n| !(1..=MOST_SLICES).contains(&n)),
                "a volume has from 1 to 2048 slices",
            ),
        ];
        let found = contradictions.into_iter().find(|(applies, _)| *applies);
        found.map_or(Ok(()), |(_, message)| Err(OutputError::Contradiction(message)))
    }
}

/// What decides which options suit an output.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    pub format: Format,
    pub is_moving: bool,
    /// Whether its pictures are of the Image.
    pub is_image: bool,
}
