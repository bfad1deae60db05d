//! Video files, streamed from `ffmpeg` one frame at a time.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::Value;
use tempfile::TempPath;

use super::error::{LONGEST_SIDE, MediaError, check_size, open_file};
use super::{Samples, Texels};
use crate::diagnostic::Diagnostic;
use crate::files::Vfs;

/// Containers that hold their own frames. Playlists, which name other files or hosts, are left out.
const CONTAINERS: &str =
    "mov,matroska,ogg,avi,gif,apng,flv,mpeg,mpegts,asf,ivf,yuv4mpegpipe,h264,hevc";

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
    place: Place,
    size: [u32; 2],
    pub reel: Reel,
    decoder: Option<Decoder>,
}

/// Where `ffmpeg` finds a video. It has to seek, so one that is not on disk is copied there.
enum Place {
    Own(PathBuf),
    Copy(TempPath),
}

impl Place {
    fn of(files: &Vfs, path: &Path) -> Result<Self, MediaError> {
        let mut file = open_file(files, path)?;
        if let Some(path) = files.on_disk(path) {
            return Ok(Self::Own(path));
        }
        let mut copy = tempfile::NamedTempFile::new()?;
        io::copy(&mut file, &mut copy)?;
        Ok(Self::Copy(copy.into_temp_path()))
    }

    fn path(&self) -> &Path {
        match self {
            Self::Own(path) => path,
            Self::Copy(path) => path,
        }
    }
}

impl Video {
    pub fn open(files: &Vfs, path: &Path) -> Result<Self, Diagnostic> {
        Self::probe(files, path).map_err(|error| error.about("a video", path))
    }

    /// A frame, top row first.
    pub fn frame(&mut self, index: u64) -> Result<Texels, Diagnostic> {
        self.read(index).map_err(|error| error.about("a video", &self.path))
    }

    fn probe(files: &Vfs, path: &Path) -> Result<Self, MediaError> {
        let place = Place::of(files, path)?;
        let mut report = ask_ffprobe(place.path(), &[])?;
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
                report = ask_ffprobe(place.path(), &["-count_packets"])?;
                number(&report["streams"][0]["nb_read_packets"]).unwrap_or(1.0)
            }
        };
        let reel = Reel { rate, frames: (frames.round() as u64).max(1) };
        Ok(Self { path: path.to_owned(), place, size, reel, decoder: None })
    }

    fn read(&mut self, index: u64) -> Result<Texels, MediaError> {
        let nearby = index.saturating_sub((LONGEST_SKIP * self.reel.rate) as u64)..=index;
        let mut decoder = match self.decoder.take().filter(|old| nearby.contains(&old.next)) {
            Some(decoder) => decoder,
            None => self.start(index)?,
        };
        let [width, height] = self.size;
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
        let filters = format!(
            "tpad=stop=-1:stop_mode=clone,fps={rate}:start_time=0,\
             scale={width}:{height}:flags=bilinear+bitexact+accurate_rnd+full_chroma_int"
        );
        let mut command = Command::new("ffmpeg");
        // With more threads, ffmpeg 5's Theora decoder now and then gives other pixels.
        command.args(["-nostdin", "-threads", "1", "-flags", "+bitexact"]);
        if index > 0 {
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

/// Names the file so that it cannot be taken for an option, a URL or a pattern.
fn add_input(command: &mut Command, path: &Path) {
    let mut url = OsString::from("file:");
    url.push(path);
    command.args(["-v", "error", "-protocol_whitelist", "file", "-format_whitelist", CONTAINERS]);
    command.arg("-i").arg(url).stdin(Stdio::null());
}

fn ask_ffprobe(path: &Path, options: &[&str]) -> Result<Value, MediaError> {
    let mut command = Command::new("ffprobe");
    command.args(["-select_streams", "V:0", "-show_streams", "-show_format", "-of", "json"]);
    add_input(command.args(options), path);
    let output = command.output().map_err(|error| not_started("ffprobe", error))?;
    let report = serde_json::from_str(&String::from_utf8_lossy(&output.stdout)).ok();
    let report = report.filter(|_| output.status.success());
    report.ok_or_else(|| MediaError::NoVideo(complaint(&output.stderr)))
}

fn not_started(program: &'static str, error: io::Error) -> MediaError {
    match error.kind() {
        io::ErrorKind::NotFound => MediaError::NoFfmpeg { program },
        _ => MediaError::Io(error),
    }
}

/// The first line of ffmpeg's log, without the component or file that it starts with.
fn complaint(log: &[u8]) -> String {
    let log = String::from_utf8_lossy(log);
    let line = log.lines().next().unwrap_or("it ends before its first frame");
    let rest = if line.starts_with('[') { line.split_once("] ") } else { line.rsplit_once(": ") };
    match rest.map_or(line, |(_, rest)| rest) {
        text if text.contains("whitelist") => "it is not a video container".to_owned(),
        text => text.to_owned(),
    }
}

/// A positive number, which ffprobe writes as a string such as `2.5` or `30000/1001`.
fn number(value: &Value) -> Option<f64> {
    let text = value.as_str()?;
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let number = above.parse::<f64>().ok()? / below.parse::<f64>().ok()?;
    (number.is_finite() && number > 0.0).then_some(number)
}
