//! The size, the clock and the length of an output: what is asked, then a matched channel's, then
//! the project's, then what is usual.

use super::format::Format;
use super::gif::FASTEST_RATE;
use super::recipe::{Arrangement, Kind, Recipe};
use crate::media::Measure;
use crate::project::Project;
use crate::runtime::Playback;

/// How long a moving picture lasts unless something says.
const USUAL_SECONDS: f64 = 5.0;
/// The same for a WAV file, as the site exports it.
const USUAL_SOUND_SECONDS: f64 = 60.0;

pub(super) struct Length {
    pub playback: Playback,
    /// How many frames are played for each that is kept.
    pub stride: u32,
    pub seconds: f64,
}

impl Length {
    pub fn of(recipe: &Recipe, project: &Project, output: Kind, matched: &Measure) -> Self {
        let (settings, mut playback) = (&project.settings.render, Playback::of(project));
        let usual_fps = if output.format == Format::Gif { FASTEST_RATE } else { playback.fps };
        playback.size = recipe.size.or(matched.size).unwrap_or(playback.size);
        playback.time = recipe.time.unwrap_or(playback.time);
        playback.fps = recipe.fps.or(matched.rate).or(settings.fps).unwrap_or(usual_fps);

        // The medium loops, so from a later time on it is the rest of that round.
        let rest = matched.seconds.map(|whole| whole - playback.time.max(0.0) % whole);
        let usual = match output.format {
            _ if !output.is_moving || recipe.frames.is_some() => None,
            Format::Wav => rest.or(settings.duration).or(Some(USUAL_SOUND_SECONDS)),
            _ => rest.or(settings.duration).or(settings.frames.is_none().then_some(USUAL_SECONDS)),
        };
        let duration = recipe.duration.or(usual);
        let lasting = duration.map(|seconds| playback.frames_in(seconds));
        playback.frames = recipe.frames.or(lasting).unwrap_or(playback.frames);
        let in_frames = f64::from(playback.frames) / playback.fps;

        match recipe.arrangement {
            Some(Arrangement::Slices(layers)) => {
                playback.time += 0.5 / f64::from(layers);
                (playback.frames, playback.fps) = (layers, layers.into());
                Self { playback, stride: 1, seconds: 1.0 }
            }
            Some(Arrangement::Sprites([columns, rows])) => {
                let cells = f64::from(columns * rows);
                let seconds = match (recipe.duration, recipe.fps) {
                    (None, Some(fps)) => cells / fps,
                    _ => duration.unwrap_or(in_frames),
                };
                // Simulations still step at about the frame rate, so the sheet shows what a clip would.
                let stride = (seconds * playback.fps / cells).round().max(1.0);
                (playback.frames, playback.fps) = (columns * rows, cells * stride / seconds);
                Self { playback, stride: stride as u32, seconds }
            }
            None => {
                // Sound alone need not end with a frame.
                let exact = duration.filter(|_| output.format == Format::Wav);
                Self { playback, stride: 1, seconds: exact.unwrap_or(in_frames) }
            }
        }
    }
}
