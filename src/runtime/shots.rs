//! Which pictures of a playback are wanted, and how finely each is drawn.

use super::error::{MOST_FRAMES, PlayError};
use super::{Depth, Playback};
use crate::diagnostic::Result;
use crate::project::{Input, PassId};

const MOST_SAMPLES: u32 = 1024;

/// Which pictures a [`Job`](crate::Job) takes, and how. By default, the Image at the last frame.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shots {
    /// The name of the pass. Cube A's faces come in two rows: +X, -X, +Y, then -Y, +Z, -Z.
    pub pass: String,
    /// What the pixels hold.
    pub depth: Depth,
    /// Which frames become pictures.
    pub take: Take,
    /// How many places in each pixel of the Image are drawn and averaged in linear light, from 1 to
    /// 1,024. Their pattern is fixed, `iResolution` stays the same, and buffers run once.
    pub samples: u32,
    /// Motion blur: the share of a frame's time, from its start, over which the samples are spread.
    pub shutter: f64,
    /// Seconds to play before the playback's time. `iFrame` counts from their start.
    pub warmup: f64,
    /// Makes a seamless loop: this many seconds past the end are drawn, and faded into the start.
    pub fade: f64,
    /// How many frames are played for each picture.
    pub(crate) stride: u32,
    /// Makes each layer a picture of its own, with its rows as the texture has them.
    pub(crate) is_texture: bool,
    /// A video that moves on by one of its frames in each of ours, however uneven its timing.
    pub(crate) every_frame_of: Option<Input>,
}

/// Which frames are drawn, and which of them become pictures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Take {
    /// The last frame, with only the work that reaches it.
    #[default]
    Last,
    /// The last frame, after drawing all before it in full so that they can be timed.
    LastOfAll,
    /// Every frame.
    Each,
}

/// How far one sample is from the centre of its pixel and the start of its frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Nudge {
    pub pixels: [f32; 2],
    pub seconds: f64,
}

impl Default for Shots {
    fn default() -> Self {
        Self {
            pass: PassId::IMAGE.key().to_owned(),
            depth: Depth::default(),
            take: Take::default(),
            samples: 1,
            shutter: 0.0,
            warmup: 0.0,
            fade: 0.0,
            stride: 1,
            is_texture: false,
            every_frame_of: None,
        }
    }
}

impl Shots {
    /// The size of a picture that shows every layer of a target.
    pub(crate) fn sheet([width, height, layers]: [u32; 3]) -> [u32; 2] {
        [width * layers.min(3), height * layers.div_ceil(3)]
    }

    pub(crate) fn check(&self, playback: &Playback) -> Result<()> {
        playback.check()?;
        let pictures = u64::from(playback.frames) + u64::from(self.fading(playback));
        let played =
            pictures.saturating_mul(self.stride.into()) + u64::from(self.lead_in(playback));
        let fault = if !(1..=MOST_SAMPLES).contains(&self.samples) {
            "a pixel takes from 1 to 1024 samples"
        } else if self.samples > 1 && !self.pass.eq_ignore_ascii_case(PassId::IMAGE.key()) {
            "only the Image takes samples: every other pass runs once"
        } else if !(0.0..=1.0).contains(&self.shutter) {
            "the shutter is a share of a frame's time, from 0 to 1"
        } else if self.shutter > 0.0 && self.samples == 1 {
            "a shutter spreads the samples over time, so it needs more than one sample"
        } else if !(self.warmup >= 0.0 && self.fade >= 0.0) {
            "a warm-up and a loop's fade must last 0 seconds or more"
        } else if self.fade > 0.0 && self.take != Take::Each {
            "a still cannot loop"
        } else if self.fading(playback) > playback.frames {
            "a loop's fade cannot be longer than the loop"
        } else if played > MOST_FRAMES.into() {
            return Err(PlayError::FrameCount(played).into());
        } else {
            return Ok(());
        };
        Err(PlayError::Setting(fault).into())
    }

    /// The frames that are played before the first picture.
    pub(super) fn lead_in(&self, playback: &Playback) -> u32 {
        (self.warmup * playback.fps).round() as u32
    }

    /// The pictures that are faded.
    pub(super) fn fading(&self, playback: &Playback) -> u32 {
        let pictures = (self.fade * playback.fps / f64::from(self.stride)).round() as u32;
        pictures.max((self.fade > 0.0).into())
    }

    /// The samples of a pixel. They lie on a lattice, so each has a column, a row and a moment of
    /// its own, and all are evenly spaced.
    pub(super) fn pattern(&self, playback: &Playback) -> Vec<Nudge> {
        let count = self.samples;
        let up = best_step(count, &[1]);
        let later = best_step(count, &[1, up]);
        let place = |index: u32| (f64::from(index % count) + 0.5) / f64::from(count);
        let open = self.shutter * f64::from(self.stride) / playback.fps;
        let sample = |index| Nudge {
            pixels: [index, index * up + up / 2].map(|it| (place(it) - 0.5) as f32),
            seconds: place(index * later + later / 2) * open,
        };
        (0..count).map(sample).collect()
    }
}

/// The step along one more axis that keeps a lattice's points furthest apart.
fn best_step(count: u32, steps: &[u32]) -> u32 {
    let gap =
        |step: u32, index: u32| (index * step % count).min(count - index * step % count).pow(2);
    let nearest = |step: &u32| {
        let distance = |index| steps.iter().chain([step]).map(|&it| gap(it, index)).sum::<u32>();
        (1..count).map(distance).min()
    };
    let visits_all = |&step: &u32| (1..count).all(|index| gap(step, index) > 0);
    (1..=count / 2).filter(visits_all).max_by_key(nearest).unwrap_or(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_sample_has_its_own_column_row_and_moment() {
        for samples in [1, 2, 3, 4, 16, 17, 64, 100] {
            let shots = Shots { samples, shutter: 1.0, ..Shots::default() };
            let pattern = shots.pattern(&Playback { fps: 1.0, ..Playback::default() });
            let axes = |it: &Nudge| [it.pixels[0] + 0.5, it.pixels[1] + 0.5, it.seconds as f32];
            for axis in 0..3 {
                let mut cells: Vec<_> =
                    pattern.iter().map(|it| (axes(it)[axis] * samples as f32) as u32).collect();
                cells.sort_unstable();
                assert_eq!(cells, Vec::from_iter(0..samples));
            }
        }
    }
}
