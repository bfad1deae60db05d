//! The sound of an output: the Sound pass and a channel's own, mixed, and faded into a loop.

use std::iter;

use super::error::OutputError;
use crate::diagnostic::Result;
use crate::media::Recording;
use crate::runtime::{Job, Progress, SAMPLE_RATE};

/// A WAV file holds 4 GiB.
const MOST_FRAMES: u32 = 1 << 29;

type Sound<'a> = Box<dyn Iterator<Item = Result<[i16; 2]>> + 'a>;

/// What is to be heard. Times are in seconds, and lengths in frames of left and right.
pub(super) struct Soundtrack<'a> {
    /// Present if its Sound pass is wanted.
    pub job: Option<&'a Job<'a>>,
    pub carried: Option<Recording>,
    pub start: f64,
    pub length: u32,
    /// How much of what follows the end is faded into the start.
    pub fade: u32,
}

/// The frames of sound in `seconds`.
pub(super) fn frames_in(seconds: f64) -> u32 {
    (seconds * f64::from(SAMPLE_RATE)).round() as u32
}

impl Soundtrack<'_> {
    pub fn play<'a>(&'a self, progress: impl FnMut(Progress) + 'a) -> Result<Sound<'a>> {
        if self.length > MOST_FRAMES {
            return Err(OutputError::Contradiction("sound can last at most 3 hours").into());
        }
        let start = (self.start * f64::from(SAMPLE_RATE)).round() as i64;
        let head = self.mixed(start, self.length, progress)?;
        if self.fade == 0 {
            return Ok(head);
        }
        let tail = self.mixed(start + i64::from(self.length), self.fade, |_| {})?;
        let mut tail = tail.zip((0..).map(|frame| frame as f32 / self.fade as f32));
        Ok(Box::new(head.map(move |own| {
            let Some((later, share)) = tail.next() else { return own };
            let blend = |own, later| f32::from(own) * share + f32::from(later) * (1.0 - share);
            let (own, later) = (own?, later?);
            Ok([0, 1].map(|side| blend(own[side], later[side]).round() as i16))
        })))
    }

    fn mixed<'a>(
        &'a self,
        start: i64,
        length: u32,
        progress: impl FnMut(Progress) + 'a,
    ) -> Result<Sound<'a>> {
        let drawn: Sound = match self.job {
            None => Box::new(iter::repeat_n(Ok([0; 2]), length as usize)),
            Some(job) => {
                let pieces = job.sound_in(start, length)?.with_progress(progress);
                Box::new(pieces.flat_map(|piece| {
                    let (frames, error) =
                        piece.map_or_else(|it| (Vec::new(), Some(it)), |it| (it, None));
                    frames.into_iter().map(Ok).chain(error.map(Err))
                }))
            }
        };
        let Some(recording) = &self.carried else { return Ok(drawn) };
        Ok(Box::new(drawn.zip(recording.play(start)).map(|(drawn, carried)| {
            let (drawn, carried) = (drawn?, carried?);
            Ok([0, 1].map(|side| drawn[side].saturating_add(carried[side])))
        })))
    }
}
