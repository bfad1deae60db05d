//! MP4 and WebM, by piping frames to `ffmpeg`.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;

use image::DynamicImage;

use super::error::OutputError;
use crate::diagnostic::Result;
use crate::files::{Guard, WriteError};

/// Players want even sides and BT.709, and guess wrongly unless the file says so.
const PICTURE: &str = "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709,format=yuv420p \
    -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Container {
    Mp4,
    WebM,
}

impl Container {
    fn arguments(self) -> &'static str {
        match self {
            Self::Mp4 => "-c:v libx264 -crf 18 -c:a aac -b:a 192k -movflags +faststart -f mp4",
            Self::WebM => {
                "-c:v libvpx-vp9 -crf 24 -b:v 0 -cpu-used 4 -row-mt 1 -c:a libopus -b:a 160k -f webm"
            }
        }
    }
}

/// How to encode a video.
pub(super) struct Video<'a> {
    pub container: Container,
    pub fps: f64,
    /// A WAV file for the audio track.
    pub track: Option<&'a Path>,
}

impl Video<'_> {
    /// Writes RGB8 `pictures`, and gives the last.
    pub fn write(
        &self,
        mut pictures: impl Iterator<Item = Result<DynamicImage>>,
        guard: &Guard,
        path: &Path,
    ) -> Result<Option<DynamicImage>> {
        let file = guard.create(path)?;
        let Some(mut last) = pictures.next().transpose()? else { return Ok(None) };
        let mut command = self.command([last.width(), last.height()]);
        aim(&mut command, file.path()).map_err(|cause| WriteError::new(path, cause))?;
        let mut ffmpeg = Running(command.spawn().map_err(OutputError::NoFfmpeg)?);
        let (Some(mut input), Some(log)) = (ffmpeg.0.stdin.take(), ffmpeg.0.stderr.take()) else {
            unreachable!("both were piped");
        };
        let complaint = thread::spawn(|| first_line(log));

        // A write fails only if ffmpeg has stopped, and then its log says why.
        let mut is_whole = false;
        while !is_whole && input.write_all(last.as_bytes()).is_ok() {
            match pictures.next().transpose()? {
                Some(next) => last = next,
                None => is_whole = true,
            }
        }
        drop(input);
        let status = ffmpeg.0.wait().map_err(|cause| WriteError::new(path, cause))?;
        // Before version 6.1, ffmpeg exits with 0 after failing to write the end of a file.
        let complaint = complaint.join().ok().flatten();
        if complaint.is_some() || !status.success() || !is_whole {
            let complaint = complaint.unwrap_or_else(|| format!("it ended with {status}"));
            return Err(OutputError::Ffmpeg { path: path.to_owned(), complaint }.into());
        }
        file.commit()?;
        Ok(Some(last))
    }

    fn command(&self, [width, height]: [u32; 2]) -> Command {
        let fps = self.fps;
        let mut command = Command::new("ffmpeg");
        let frames = format!(
            "-f rawvideo -pixel_format rgb24 -video_size {width}x{height} -framerate {fps}"
        );
        command
            .args(["-nostdin", "-y", "-loglevel", "error"])
            .args(frames.split(' '))
            .args(["-i", "pipe:0"]);
        if let Some(track) = self.track {
            command.arg("-i").arg(address(track));
        }
        command.args(PICTURE.split_whitespace()).args(self.container.arguments().split(' '));
        command.stdin(Stdio::piped()).stderr(Stdio::piped());
        command
    }
}

/// Has ffmpeg write to `path`.
fn aim(command: &mut Command, path: &Path) -> io::Result<()> {
    let open_file = Path::new("/proc/self/fd/1");
    if open_file.exists() {
        // Given a name, ffmpeg could make the file anew just after an interrupt had removed it.
        command.stdout(File::options().write(true).open(path)?).arg(address(open_file));
    } else {
        command.stdout(Stdio::null()).arg(address(path));
    }
    Ok(())
}

/// Names a file so that ffmpeg cannot take it for an option or a protocol.
fn address(path: &Path) -> OsString {
    let mut address = OsString::from("file:");
    address.push(path);
    address
}

/// Reads ffmpeg's log to its end, and gives its first line.
fn first_line(mut log: impl Read) -> Option<String> {
    let mut start = Vec::new();
    _ = log.by_ref().take(4096).read_to_end(&mut start);
    _ = io::copy(&mut log, &mut io::sink());
    let text = String::from_utf8_lossy(&start).replace("file:/proc/self/fd/1", "the file");
    text.lines().map(str::trim).find(|line| !line.is_empty()).map(str::to_owned)
}

/// A process that is stopped if the job fails.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}
