//! Video files, streamed from `ffmpeg` one frame at a time.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::Arc;

use super::error::{LONGEST_SIDE, MediaError, check_size};
use super::ffmpeg::{Place, add_input, ask_ffprobe, complaint, not_started, number, run_ffprobe};
use super::measure::Sound;
use super::{Samples, Texels};
use crate::diagnostic::Diagnostic;
use crate::files::Vfs;
use crate::memory;

/// For a file that states no frame rate, or only the tick of its clock.
const USUAL_RATE: f64 = 60.0;
const HIGHEST_RATE: f64 = 240.0;

/// Up to this many seconds ahead, reading on is quicker than starting `ffmpeg` again.
const LONGEST_SKIP: f64 = 2.0;

/// The timing of something that loops at a steady frame rate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reel {
    /// Frames a second.
    pub rate: f64,
    /// At least one.
    pub frames: u64,
}

impl Reel {
    /// The frame that shows after playing for `time` seconds.
    pub fn frame(self, time: f64) -> u64 {
        // Without the margin, a time such as 7/30 could round to just before its frame.
        (self.position(time) * self.rate + 1e-3) as u64 % self.frames
    }

    /// Seconds since the loop last began.
    pub fn position(self, time: f64) -> f64 {
        time.rem_euclid(self.frames as f64 / self.rate)
    }
}

/// An open video file.
pub(super) struct Video {
    path: PathBuf,
    place: Arc<Place>,
    size: [u32; 2],
    pub reel: Reel,
    /// Present if each of the file's frames is one of the reel's, whenever the file would show it.
    /// It holds the seconds from the start of the file to the first.
    lead: Option<f64>,
    decoder: Option<Decoder>,
}

impl Video {
    /// If it `is_paced`, no frame is dropped or repeated, and the rate is their average.
    pub fn open(files: &Vfs, path: &Path, is_paced: bool) -> Result<Self, Diagnostic> {
        Self::probe(files, path, is_paced).map_err(|error| error.about("a video", path))
    }

    pub fn sound(&self) -> Result<Option<Sound>, Diagnostic> {
        let report = ask_ffprobe(self.place.path(), "a:0", &[]);
        let report = report.map_err(|error| error.about("a video", &self.path))?;
        Ok(report["streams"][0].is_object().then(|| Sound {
            path: self.path.clone(),
            place: Arc::clone(&self.place),
            lead: self.lead.unwrap_or(0.0),
            period: self.reel.frames as f64 / self.reel.rate,
        }))
    }

    /// A frame, top row first.
    pub fn frame(&mut self, index: u64) -> Result<Texels, Diagnostic> {
        self.read(index).map_err(|error| error.about("a video", &self.path))
    }

    fn probe(files: &Vfs, path: &Path, is_paced: bool) -> Result<Self, MediaError> {
        let place = Arc::new(Place::of(files, path)?);
        let mut report = ask_ffprobe(place.path(), "V:0", &[])?;
        let stream = &report["streams"][0];
        let side = |key: &str| stream[key].as_u64().and_then(|side| u32::try_from(side).ok());
        let (Some(width), Some(height)) = (side("width"), side("height")) else {
            return Err(MediaError::NoVideo("it has no video stream".to_owned()));
        };
        check_size(&[width, height], 4, LONGEST_SIDE)?;
        // ffmpeg turns a phone's video upright.
        let side_data = stream["side_data_list"].as_array().into_iter().flatten();
        let turned = side_data.filter_map(|data| data["rotation"].as_i64()).any(|r| r % 180 != 0);
        let size = if turned { [height, width] } else { [width, height] };

        let rates = ["r_frame_rate", "avg_frame_rate"].map(|key| number(&stream[key]));
        let rate = rates.into_iter().flatten().find(|&rate| rate <= HIGHEST_RATE);
        let rate = rate.unwrap_or(USUAL_RATE);
        let frames = match number(&stream["duration"]).or(number(&report["format"]["duration"])) {
            Some(seconds) => seconds * rate,
            None => {
                // A recording that was streamed to disk does not know its own length.
                report = ask_ffprobe(place.path(), "V:0", &["-count_packets"])?;
                number(&report["streams"][0]["nb_read_packets"]).unwrap_or(1.0)
            }
        };
        let mut reel = Reel { rate, frames: (frames.round() as u64).max(1) };
        let mut lead = None;
        if is_paced {
            let start = report["format"]["start_time"].as_str().and_then(|it| it.parse().ok());
            let first;
            (reel, first) = count_frames(place.path(), rate)?;
            lead = Some(
                first.zip(start).map_or(0.0, |(first, start): (_, f64)| (first - start).max(0.0)),
            );
        }
        Ok(Self { path: path.to_owned(), place, size, reel, lead, decoder: None })
    }

    fn read(&mut self, index: u64) -> Result<Texels, MediaError> {
        let skip = if self.lead.is_some() { index } else { (LONGEST_SKIP * self.reel.rate) as u64 };
        let nearby = index.saturating_sub(skip)..=index;
        let mut decoder = match self.decoder.take().filter(|old| nearby.contains(&old.next)) {
            Some(decoder) => decoder,
            None => self.start(index)?,
        };
        let [width, height] = self.size;
        // With room for mip levels.
        let _room = memory::claim(u64::from(width) * u64::from(height) * 6)?;
        let mut texels = vec![[0; 4]; width as usize * height as usize];
        while decoder.next <= index {
            decoder.read(texels.as_flattened_mut())?;
        }
        self.decoder = Some(decoder);
        Ok(Texels::flat(width, height, Samples::Rgba8(texels)))
    }

    fn start(&self, index: u64) -> Result<Decoder, MediaError> {
        let ([width, height], rate) = (self.size, self.reel.rate);
        // The last frame repeats for ever, in case the sound is longer than the picture. `fps`
        // gives frames at a steady rate, and drops those between the key frame and `index`.
        let timing = match self.lead {
            Some(_) => format!("trim=start_frame={index},settb=1,setpts=N,fps=1"),
            None => format!("fps={rate}:start_time=0"),
        };
        let filters = format!(
            "tpad=stop=-1:stop_mode=clone,{timing},\
             scale={width}:{height}:flags=bilinear+bitexact+accurate_rnd+full_chroma_int"
        );
        let mut command = Command::new("ffmpeg");
        // With more threads, ffmpeg 5's Theora decoder now and then gives other pixels.
        command.args(["-nostdin", "-threads", "1", "-flags", "+bitexact"]);
        if index > 0 && self.lead.is_none() {
            command.args(["-noaccurate_seek", "-ss", &format!("{:.6}", index as f64 / rate)]);
        }
        add_input(&mut command, self.place.path());
        command.args(["-map", "0:V:0", "-vf", &filters, "-pix_fmt", "rgba", "-f", "rawvideo", "-"]);

        // A pipe that nobody reads would fill up and stop ffmpeg.
        let log = tempfile::tempfile()?;
        command.stdout(Stdio::piped()).stderr(log.try_clone()?);
        let mut child = command.spawn().map_err(|error| not_started("ffmpeg", error))?;
        let frames = child.stdout.take().expect("standard output is piped");
        Ok(Decoder { child, frames, log, next: index })
    }
}

/// A reel with every frame of a file, and the time of the first. The rate is `stated` if the frames
/// keep to that on the whole, and otherwise their average.
fn count_frames(path: &Path, stated: f64) -> Result<(Reel, Option<f64>), MediaError> {
    let entries = ["-show_entries", "packet=pts_time,duration_time,flags", "-of", "csv=p=0"];
    let (mut frames, mut first, mut last) = (0, f64::INFINITY, (f64::NEG_INFINITY, None));
    for packet in run_ffprobe(path, "V:0", &entries)?.lines() {
        let [time, length, flags, ..] = packet.split(',').collect::<Vec<_>>()[..] else { continue };
        // A clip that was trimmed keeps the packets that its first frame is made from.
        if flags.contains('D') {
            continue;
        }
        frames += 1;
        if let Ok(time) = time.parse::<f64>() {
            first = first.min(time);
            last = if time > last.0 { (time, length.parse::<f64>().ok()) } else { last };
        }
    }
    let (span, gaps) = (last.0 - first, frames as f64 - 1.0);
    let is_uneven = span > 0.0 && (span * stated - gaps).abs() > 0.5;
    let rate = if is_uneven {
        frames as f64 / (span + last.1.unwrap_or(span / gaps).max(0.0))
    } else {
        stated
    };
    Ok((Reel { rate, frames: frames.max(1) }, first.is_finite().then_some(first)))
}

/// A running `ffmpeg`.
struct Decoder {
    child: Child,
    frames: ChildStdout,
    log: File,
    /// The index of the frame that comes next.
    next: u64,
}

impl Decoder {
    fn read(&mut self, frame: &mut [u8]) -> Result<(), MediaError> {
        if self.frames.read_exact(frame).is_ok() {
            self.next += 1;
            return Ok(());
        }
        let mut log = Vec::new();
        self.log.rewind()?;
        self.log.by_ref().take(4096).read_to_end(&mut log)?;
        Err(MediaError::NoVideo(complaint(&log)))
    }
}

impl Drop for Decoder {
    fn drop(&mut self) {
        // Both fail only if it has ended already.
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
