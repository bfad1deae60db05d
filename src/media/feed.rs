//! An opened input, which may change with time.

use std::sync::Arc;

use super::analyser::{self, Analyser};
use super::standin::{Clip, Painter};
use super::video::{Reel, Video};
use super::{Measure, Microphone, Texels, Track};
use crate::diagnostic::Diagnostic;
use crate::project::{Dimension, Filter, Sampling, Wrap};

/// The texels behind one channel. Their format never changes, nor their size but by [`Feed::fit`].
pub(crate) struct Feed {
    texels: Arc<Texels>,
    sampling: Sampling,
    /// `None` for a still.
    motion: Option<Motion>,
    /// Set for a picture that has the frame's size.
    painter: Option<Painter>,
    /// The `iTime` that `texels` belong to.
    now: f64,
}

/// What makes new texels as time passes.
pub(super) enum Motion {
    Video(Video),
    /// In place of a video.
    Clip(Clip),
    /// In place of a webcam, which has no playback position.
    Camera(Clip),
    Track(Arc<Track>, Analyser),
    Microphone(Microphone, Analyser),
    /// In place of any sound.
    Synthetic,
}

impl Feed {
    /// `texels` must be [prepared](Texels::prepared) for `sampling`.
    pub(super) fn still(texels: Arc<Texels>, sampling: Sampling) -> Self {
        Self { texels, sampling, motion: None, painter: None, now: 0.0 }
    }

    /// The same still, which `painter` draws anew for a frame of another size.
    pub(super) fn painted_by(self, painter: Option<Painter>) -> Self {
        Self { painter, ..self }
    }

    /// Gives a picture that has the frame's size that of `frame`. Says whether the texels changed.
    pub fn fit(&mut self, frame: [u32; 2]) -> bool {
        const LONGEST_SIDE: u32 = 4096;
        let size = frame.map(|side| side.clamp(1, LONGEST_SIDE));
        let Some(paint) = self.painter.filter(|_| self.texels.size[..2] != size) else {
            return false;
        };
        self.texels = Arc::new(paint(size).prepared(self.sampling));
        true
    }

    pub(super) fn moving(mut motion: Motion, sampling: Sampling) -> Result<Self, Diagnostic> {
        let sound = |wrap| Sampling { filter: Filter::Linear, wrap, flip: false };
        let sampling = match motion {
            Motion::Video(_) | Motion::Clip(_) | Motion::Camera(_) => sampling,
            Motion::Track(..) | Motion::Synthetic => sound(Wrap::Clamp),
            Motion::Microphone(..) => sound(Wrap::Repeat),
        };
        let texels = Arc::new(motion.texels(0.0)?.prepared(sampling));
        Ok(Self { texels, sampling, motion: Some(motion), painter: None, now: 0.0 })
    }

    /// The texels as of the last [`Feed::advance`], with mip levels if the sampling wants them.
    pub fn texels(&self) -> &Arc<Texels> {
        &self.texels
    }

    /// How to sample them: the channel's settings, less those that the site ignores for this input.
    pub fn sampling(&self) -> Sampling {
        self.sampling
    }

    /// The value of `iChannelResolution`, which the site leaves at zero for a cubemap.
    pub fn resolution(&self) -> [f32; 3] {
        match self.texels.dimension {
            Dimension::Cube => [0.0; 3],
            Dimension::Flat | Dimension::Volume => self.texels.size.map(|side| side as f32),
        }
    }

    /// The value of `iChannelTime` as of the last [`Feed::advance`].
    pub fn time(&self) -> f32 {
        let seconds = match &self.motion {
            Some(Motion::Video(video)) => video.reel.position(self.now),
            Some(Motion::Clip(_)) => Clip::REEL.position(self.now),
            Some(Motion::Track(track, _)) => self.now.max(0.0) % track.duration(),
            Some(Motion::Synthetic) => self.now + 10.0,
            Some(Motion::Camera(_) | Motion::Microphone(..)) | None => 0.0,
        };
        seconds as f32
    }

    /// Moves to the frame whose `iTime` is `time`, forwards or back. Says whether the texels changed.
    pub fn advance(&mut self, time: f64) -> Result<bool, Diagnostic> {
        let Some(motion) = &mut self.motion else { return Ok(false) };
        let changed = motion.differs(self.now, time);
        if changed {
            self.texels = Arc::new(motion.texels(time)?.prepared(self.sampling));
        }
        self.now = time;
        Ok(changed)
    }

    /// Its size, rate and length, as far as it has them, and a video's sound.
    pub(super) fn measure(&self) -> Result<Measure, Diagnostic> {
        let size = Some([self.texels.size[0], self.texels.size[1]]);
        let of_reel = |Reel { rate, frames }, sound| Measure {
            size,
            rate: Some(rate),
            seconds: Some(frames as f64 / rate),
            sound,
        };
        Ok(match &self.motion {
            None => Measure { size, ..Measure::default() },
            Some(Motion::Video(video)) => of_reel(video.reel, video.sound()?),
            Some(Motion::Clip(_) | Motion::Camera(_)) => of_reel(Clip::REEL, None),
            Some(Motion::Track(track, _)) => {
                Measure { seconds: Some(track.duration()), ..Measure::default() }
            }
            Some(Motion::Microphone(..) | Motion::Synthetic) => Measure::default(),
        })
    }

    /// The sound of an audio file, for playing it.
    pub fn track(&self) -> Option<&Arc<Track>> {
        match &self.motion {
            Some(Motion::Track(track, _)) => Some(track),
            _ => None,
        }
    }
}

impl Motion {
    fn differs(&self, earlier: f64, later: f64) -> bool {
        match self {
            Self::Video(video) => video.reel.frame(earlier) != video.reel.frame(later),
            Self::Clip(_) | Self::Camera(_) => Clip::REEL.frame(earlier) != Clip::REEL.frame(later),
            Self::Track(..) | Self::Synthetic => earlier != later,
            Self::Microphone(..) => true,
        }
    }

    fn texels(&mut self, time: f64) -> Result<Texels, Diagnostic> {
        Ok(match self {
            Self::Video(video) => video.frame(video.reel.frame(time))?,
            Self::Clip(clip) | Self::Camera(clip) => clip.frame(Clip::REEL.frame(time)),
            Self::Track(track, analyser) => analyser.play(track, time),
            Self::Microphone(microphone, analyser) => analyser.listen(microphone),
            Self::Synthetic => analyser::synthetic(time),
        })
    }
}
