//! An opened input, which may change with time.

use std::sync::{Arc, Mutex};

use super::Texels;
use crate::diagnostic::Diagnostic;
use crate::project::Sampling;

/// The texels behind one channel. Their size and format never change.
pub(crate) struct Feed {
    pub(super) texels: Arc<Texels>,
    pub(super) sampling: Sampling,
}

impl Feed {
    /// The texels as of the last [`Feed::advance`], with mip levels if the sampling wants them.
    pub fn texels(&self) -> &Arc<Texels> {
        &self.texels
    }

    /// How to sample them: the channel's settings, less those that the site ignores for this input.
    pub fn sampling(&self) -> Sampling {
        self.sampling
    }

    /// The value of `iChannelResolution`.
    pub fn resolution(&self) -> [f32; 3] {
        self.texels.size.map(|n| n as f32)
    }

    /// The value of `iChannelTime` as of the last [`Feed::advance`].
    pub fn time(&self) -> f32 {
        0.0
    }

    /// Moves to the frame whose `iTime` is `time`, forwards or back. Says whether the texels changed.
    pub fn advance(&mut self, _time: f64) -> Result<bool, Diagnostic> {
        Ok(false)
    }

    /// The sound of an audio file, for playing it.
    pub fn track(&self) -> Option<&Arc<Track>> {
        None
    }
}

/// A decoded audio file.
pub(crate) struct Track {
    /// Frames a second.
    pub rate: u32,
    /// Left and right.
    pub frames: Vec<[i16; 2]>,
}

/// The newest samples of a live input. Clones share them.
#[derive(Clone, Default)]
pub(crate) struct Microphone(Arc<Mutex<Vec<f32>>>);

impl Microphone {
    /// Adds mono samples in -1..1.
    pub fn push(&self, _samples: &[f32]) {}
}
