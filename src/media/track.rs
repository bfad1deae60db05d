//! Audio files, decoded whole.

use std::io::ErrorKind;
use std::path::Path;

use symphonia::core::errors::Error;
use symphonia::core::formats::TrackType;
use symphonia::core::formats::probe::Hint;
use symphonia::core::io::{MediaSource, MediaSourceStream};

use super::error::{MOST_BYTES, MediaError, open_file};
use crate::diagnostic::Diagnostic;
use crate::files::{Opened, Vfs};

const UNKNOWN: MediaError =
    MediaError::Unknown { expected: "MP3, AAC, FLAC, Ogg Vorbis or WAV audio" };

/// A decoded audio file, at least one frame long.
#[derive(Debug)]
pub(crate) struct Track {
    /// Frames a second.
    pub rate: u32,
    /// Left and right.
    pub frames: Vec<[i16; 2]>,
}

impl Track {
    pub(super) fn read(files: &Vfs, path: &Path) -> Result<Self, Diagnostic> {
        decode(files, path).map_err(|error| error.about("audio", path))
    }

    /// Its length in seconds.
    pub fn duration(&self) -> f64 {
        self.frames.len() as f64 / f64::from(self.rate)
    }

    /// The mono signal at a position in frames: silent before the start, looping after the end.
    pub(super) fn mono(&self, position: f64) -> f32 {
        if position < 0.0 {
            return 0.0;
        }
        let at = |index: usize| {
            let [left, right] = self.frames[index % self.frames.len()];
            (f32::from(left) + f32::from(right)) / 65536.0
        };
        let (first, second) = (at(position as usize), at((position + 1.0) as usize));
        first + (second - first) * position.fract() as f32
    }
}

impl MediaSource for Opened {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        self.length().ok()
    }
}

fn decode(files: &Vfs, path: &Path) -> Result<Track, MediaError> {
    let stream = MediaSourceStream::new(Box::new(open_file(files, path)?), Default::default());
    let mut reader = symphonia::default::get_probe()
        .probe(&Hint::new(), stream, Default::default(), Default::default())
        .map_err(|_| UNKNOWN)?;
    let chosen = reader.default_track(TrackType::Audio).ok_or(UNKNOWN)?;
    let id = chosen.id;
    let codec = chosen.codec_params.as_ref().and_then(|codec| codec.audio()).ok_or(UNKNOWN)?;
    let mut decoder = symphonia::default::get_codecs()
        .make_audio_decoder(codec, &Default::default())
        .map_err(|_| UNKNOWN)?;

    let mut track = Track { rate: 0, frames: Vec::new() };
    let mut samples: Vec<i16> = Vec::new();
    loop {
        let packet = match reader.next_packet() {
            Ok(Some(packet)) if packet.track_id == id => packet,
            Ok(Some(_)) => continue,
            // Players play as much as there is of a file that was cut short.
            Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => break,
            Ok(None) | Err(Error::ResetRequired) => break,
            Err(error) => return Err(MediaError::Damaged(error.to_string())),
        };
        let block = match decoder.decode(&packet) {
            Ok(block) => block,
            Err(Error::DecodeError(_) | Error::IoError(_)) => continue,
            Err(error) => return Err(MediaError::Damaged(error.to_string())),
        };
        track.rate = block.spec().rate();
        block.copy_to_vec_interleaved(&mut samples);
        let channels = block.num_planes().max(1);
        if (track.frames.len() + block.frames()) as u64 * 4 > MOST_BYTES {
            return Err(MediaError::TooLarge);
        }
        if track.frames.len() + block.frames() > track.frames.capacity() {
            // It is about to double.
            _ = crate::memory::claim(2 * size_of_val(track.frames.as_slice()) as u64)?;
        }
        let stereo = |frame: &[i16]| [frame[0], frame[1.min(channels - 1)]];
        track.frames.extend(samples.chunks_exact(channels).map(stereo));
    }
    if track.frames.is_empty() || track.rate == 0 {
        return Err(MediaError::Damaged("it holds no sound".to_owned()));
    }
    track.frames.shrink_to_fit();
    Ok(track)
}
