//! Running `ffmpeg` and `ffprobe` on a stranger's file.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempPath;

use super::error::{MediaError, open_file};
use crate::files::Vfs;

/// Containers that hold their own frames. Playlists, which name other files or hosts, are left out.
const CONTAINERS: &str =
    "mov,matroska,ogg,avi,gif,apng,flv,mpeg,mpegts,asf,ivf,yuv4mpegpipe,h264,hevc,mp3,flac,wav,aac";

/// Where `ffmpeg` finds a file. It has to seek, so one that is not on disk is copied there.
#[derive(Debug)]
pub(super) enum Place {
    Own(PathBuf),
    Copy(TempPath),
}

impl Place {
    pub fn of(files: &Vfs, path: &Path) -> Result<Self, MediaError> {
        let mut file = open_file(files, path)?;
        if let Some(path) = files.on_disk(path) {
            return Ok(Self::Own(path));
        }
        let mut copy = tempfile::NamedTempFile::new()?;
        io::copy(&mut file, &mut copy)?;
        Ok(Self::Copy(copy.into_temp_path()))
    }

    pub fn path(&self) -> &Path {
        match self {
            Self::Own(path) => path,
            Self::Copy(path) => path,
        }
    }
}

/// Names the file so that it cannot be taken for an option, a URL or a pattern.
pub(super) fn add_input(command: &mut Command, path: &Path) {
    let mut url = OsString::from("file:");
    url.push(path);
    command.args(["-v", "error", "-protocol_whitelist", "file", "-format_whitelist", CONTAINERS]);
    command.arg("-i").arg(url).stdin(Stdio::null());
}

/// What ffprobe says of the first of `streams`, and of the file.
pub(super) fn ask_ffprobe(
    path: &Path,
    streams: &str,
    options: &[&str],
) -> Result<Value, MediaError> {
    let report = run_ffprobe(
        path,
        streams,
        &[&["-show_streams", "-show_format", "-of", "json"], options].concat(),
    )?;
    serde_json::from_str(&report).map_err(|error| MediaError::NoVideo(error.to_string()))
}

pub(super) fn run_ffprobe(
    path: &Path,
    streams: &str,
    options: &[&str],
) -> Result<String, MediaError> {
    let mut command = Command::new("ffprobe");
    add_input(command.args(["-select_streams", streams]).args(options), path);
    let output = command.output().map_err(|error| not_started("ffprobe", error))?;
    if !output.status.success() {
        return Err(MediaError::NoVideo(complaint(&output.stderr)));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

pub(super) fn not_started(program: &'static str, error: io::Error) -> MediaError {
    match error.kind() {
        io::ErrorKind::NotFound => MediaError::NoFfmpeg { program },
        _ => MediaError::Io(error),
    }
}

/// The first line of ffmpeg's log, without the component or file that it starts with.
pub(super) fn complaint(log: &[u8]) -> String {
    let log = String::from_utf8_lossy(log);
    let line = log.lines().next().unwrap_or("it ends before its first frame");
    let rest = if line.starts_with('[') { line.split_once("] ") } else { line.rsplit_once(": ") };
    match rest.map_or(line, |(_, rest)| rest) {
        text if text.contains("whitelist") => "it is not a video container".to_owned(),
        text => text.to_owned(),
    }
}

/// A positive number, which ffprobe writes as a string such as `2.5` or `30000/1001`.
pub(super) fn number(value: &Value) -> Option<f64> {
    let text = value.as_str()?;
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let number = above.parse::<f64>().ok()? / below.parse::<f64>().ok()?;
    (number.is_finite() && number > 0.0).then_some(number)
}
