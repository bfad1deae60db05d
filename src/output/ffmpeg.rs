//! Running `ffmpeg` as an encoder.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;

use super::error::OutputError;
use crate::diagnostic::Result;
use crate::files::{Pending, WriteError};
use crate::runtime::Frame;

/// Refuses an ffmpeg that is missing, or lacks one of `encoders`. They are for writing `what`.
pub(super) fn require(what: &'static str, encoders: &[&'static str]) -> Result<(), OutputError> {
    let listing =
        Command::new("ffmpeg").args(["-hide_banner", "-encoders"]).stdin(Stdio::null()).output();
    let listing = listing.map_err(|cause| OutputError::NoFfmpeg(what, cause))?;
    let text = String::from_utf8_lossy(&listing.stdout);
    let known: Vec<_> = text.lines().filter_map(|line| line.split_whitespace().nth(1)).collect();
    // One that lists nothing has some other fault, which it will name when it is given work.
    match encoders.iter().find(|encoder| !known.is_empty() && !known.contains(encoder)) {
        Some(missing) => Err(OutputError::NoEncoder(missing)),
        None => Ok(()),
    }
}

/// Pipes `strips` to an ffmpeg with `arguments`, which writes `file`. Errors call that `path`.
pub(super) fn encode(
    arguments: &[OsString],
    mut strips: impl Iterator<Item = Result<Frame>>,
    file: &Pending,
    path: &Path,
) -> Result<()> {
    let mut command = Command::new("ffmpeg");
    command.args(["-nostdin", "-y", "-loglevel", "error"]).args(arguments);
    command.stdin(Stdio::piped()).stderr(Stdio::piped());
    aim(&mut command, file.path()).map_err(|cause| WriteError::new(path, cause))?;
    let mut next = strips.next().transpose()?;
    let child = command.spawn().map_err(|cause| OutputError::NoFfmpeg("a video", cause))?;
    let mut ffmpeg = Running(child);
    let (Some(mut input), Some(log)) = (ffmpeg.0.stdin.take(), ffmpeg.0.stderr.take()) else {
        unreachable!("both were piped");
    };
    let complaint = thread::spawn(|| first_line(log));

    // A write fails only if ffmpeg has stopped, and then its log says why.
    while next.as_ref().is_some_and(|strip| input.write_all(strip.bytes()).is_ok()) {
        next = strips.next().transpose()?;
    }
    drop(input);
    let status = ffmpeg.0.wait().map_err(|cause| WriteError::new(path, cause))?;
    // Before version 6.1, ffmpeg exits with 0 after failing to write the end of a file.
    let complaint = complaint.join().ok().flatten();
    if complaint.is_some() || !status.success() || next.is_some() {
        let complaint = complaint.unwrap_or_else(|| format!("it ended with {status}"));
        return Err(OutputError::Ffmpeg { path: path.to_owned(), complaint }.into());
    }
    Ok(())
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
pub(super) fn address(path: &Path) -> OsString {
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
