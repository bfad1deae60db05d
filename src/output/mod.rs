//! Writes pictures, moving pictures and sound to files, one frame in memory at a time.

mod destination;
mod error;
mod gif;
mod preview;
mod still;
mod video;
mod wav;

use image::DynamicImage;

pub(crate) use destination::{Destination, Kind};
pub(crate) use gif::FASTEST_RATE as FASTEST_GIF_RATE;
pub(crate) use preview::{Colours, preview};
pub(crate) use still::png_bytes;

use crate::diagnostic::Result;
use crate::files::{Guard, Pending};
use crate::project::PassId;
use crate::runtime::{Depth, Job, Shots, Take};

/// What was written.
pub(crate) struct Saved {
    /// The last picture, unless only sound was written.
    pub last: Option<DynamicImage>,
    pub has_sound: bool,
}

impl Destination {
    /// The pictures of `pass` that go here, or its sound.
    pub fn shots(&self, pass: PassId) -> Shots {
        let is_exr = matches!(self.kind, Kind::Still(still::Encoding::Exr));
        Shots {
            pass: if self.kind == Kind::Wav { PassId::SOUND } else { pass },
            depth: if is_exr { Depth::Floats } else { Depth::Bytes },
            take: if self.is_moving() { Take::Each } else { Take::Last },
        }
    }

    /// Runs `job` into this destination. Sound lasts `seconds`. If it fails, nothing is written.
    pub fn save(
        &self,
        guard: &Guard,
        job: &Job,
        seconds: f64,
        progress: impl FnMut(u64, u64),
    ) -> Result<Saved> {
        let frames = if self.is_numbered() { job.playback().frames } else { 1 };
        (0..frames).try_for_each(|frame| guard.check(&self.path_of(frame)))?;
        let mut last = None;
        let mut keep = |picture| last = Some(picture);
        let fps = job.playback().fps;
        let has_sound = matches!(self.kind, Kind::Wav | Kind::Video(_)) && job.has_sound();
        match self.kind {
            Kind::Wav => {
                let sound = job.sound(seconds)?.with_progress(progress);
                wav::write(sound, seconds, guard.create(&self.path)?, &self.path)?.commit()?;
            }
            Kind::Still(encoding) if !self.is_moving() => {
                let picture = job.pictures()?.with_progress(progress).only()?;
                guard.write(&self.path, encoding.encode(&picture)?)?;
                keep(picture);
            }
            Kind::Still(encoding) => {
                let mut batch = guard.batch();
                for (frame, picture) in (0..).zip(job.pictures()?.with_progress(progress)) {
                    let picture = picture?;
                    batch.write(&self.path_of(frame), encoding.encode(&picture)?)?;
                    keep(picture);
                }
                batch.commit()?;
            }
            Kind::Gif => {
                last = gif::write(job.pictures()?.with_progress(progress), fps, guard, &self.path)?
            }
            Kind::Video(container) => {
                let track =
                    has_sound.then(|| wav::scratch(job.sound(seconds)?, seconds)).transpose()?;
                let video =
                    video::Video { container, fps, track: track.as_ref().map(Pending::path) };
                last = video.write(job.pictures()?.with_progress(progress), guard, &self.path)?;
            }
        }
        Ok(Saved { last, has_sound })
    }
}
