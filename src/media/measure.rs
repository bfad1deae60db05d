//! The size, rate and length of a medium, and its sound, for an output that is to match it.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;

use super::error::MediaError;
use super::ffmpeg::{self, Place};
use crate::diagnostic::Result;

/// Frames of left and right a second, as the Sound pass has them.
const RATE: u32 = 44_100;
const FRAME_BYTES: i64 = 4;

/// What a medium has of a size, a frame rate, a length and sound.
#[derive(Clone, Debug, Default)]
pub(crate) struct Measure {
    pub size: Option<[u32; 2]>,
    pub rate: Option<f64>,
    pub seconds: Option<f64>,
    pub sound: Option<Sound>,
}

/// The sound in a file.
#[derive(Clone, Debug)]
pub(crate) struct Sound {
    pub(super) path: PathBuf,
    pub(super) place: Arc<Place>,
    /// The seconds of it that come before the first frame.
    pub(super) lead: f64,
    /// The seconds after which the medium loops.
    pub(super) period: f64,
}

/// One round of a medium's sound, decoded into a temporary file.
pub(crate) struct Recording {
    file: File,
    /// In frames. The file may be shorter, and silence then follows.
    period: i64,
}

impl Sound {
    pub fn record(&self) -> Result<Recording> {
        let decode = || {
            let Self { lead, period, .. } = self;
            let file = tempfile::tempfile()?;
            let mut command = Command::new("ffmpeg");
            ffmpeg::add_input(command.arg("-nostdin"), self.place.path());
            // Gaps, and a late start, are filled with silence, so that it keeps in step.
            let filters = format!(
                "aresample={RATE}:async=1:first_pts=0,atrim=start={lead:.6}:duration={period:.6}"
            );
            command.args(["-map", "0:a:0", "-af", &filters, "-ac", "2", "-f", "s16le", "-"]);
            let output = command.stdout(file.try_clone()?).output();
            let output = output.map_err(|error| ffmpeg::not_started("ffmpeg", error))?;
            if !output.status.success() {
                return Err(MediaError::Damaged(ffmpeg::complaint(&output.stderr)));
            }
            Ok(Recording { file, period: ((period * f64::from(RATE)).round() as i64).max(1) })
        };
        Ok(decode().map_err(|error: MediaError| error.about("a soundtrack", &self.path))?)
    }
}

impl Recording {
    /// Its frames from `start` on, for ever. Several of these may be read in turn.
    pub fn play(&self, start: i64) -> impl Iterator<Item = Result<[i16; 2]>> {
        let mut reader = BufReader::with_capacity(
            1 << 16,
            Looping { of: self, byte: start.rem_euclid(self.period) * FRAME_BYTES },
        );
        std::iter::repeat_with(move || {
            let mut frame = [[0; 2]; 2];
            let read = reader.read_exact(frame.as_flattened_mut());
            read.map_err(|error| {
                MediaError::Io(error).about("a soundtrack", "a temporary file".as_ref())
            })?;
            Ok(frame.map(i16::from_le_bytes))
        })
    }
}

/// A place in a recording.
struct Looping<'a> {
    of: &'a Recording,
    byte: i64,
}

impl Read for Looping<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (mut file, end) = (&self.of.file, self.of.period * FRAME_BYTES);
        let room = buffer.len().min((end - self.byte) as usize);
        file.seek(SeekFrom::Start(self.byte as u64))?;
        let count = match file.read(&mut buffer[..room])? {
            0 => {
                buffer[..room].fill(0);
                room
            }
            count => count,
        };
        self.byte = (self.byte + count as i64) % end;
        Ok(count)
    }
}
