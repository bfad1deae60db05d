//! Why a media file cannot be used.

use std::io;
use std::path::Path;

use crate::diagnostic::{Code, Diagnostic};
use crate::files::{Opened, Vfs};
use crate::memory::Shortage;

/// The longest side of a picture or a video.
pub(super) const LONGEST_SIDE: u32 = 16_384;

/// The most memory that one decoded file may take.
pub(super) const MOST_BYTES: u64 = 512 << 20;

/// What is wrong with a file. The caller knows which.
#[derive(Debug, thiserror::Error)]
pub(crate) enum MediaError {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("it is not a regular file")]
    NotAFile,
    #[error("it is empty")]
    Empty,
    #[error("it is not {expected}")]
    Unknown { expected: &'static str },
    #[error("it is damaged: {0}")]
    Damaged(String),
    #[error("it uses something that shadeport cannot decode: {0}")]
    Unsupported(String),
    #[error("it measures {size}, and the limit is {limit} a side")]
    TooWide { size: String, limit: u32 },
    #[error("decoded, it would take more than the limit of {} MiB", MOST_BYTES >> 20)]
    TooLarge,
    #[error("there is not enough memory: {0}")]
    Memory(#[from] Shortage),
    #[error("it measures {width}x{height}, and a cubemap's faces must be squares of one size")]
    UnevenFace { width: u32, height: u32 },
    #[error("`{program}` is not installed, or not on the PATH")]
    NoFfmpeg { program: &'static str },
    #[error("ffmpeg finds no video in it: {0}")]
    NoVideo(String),
}

impl MediaError {
    /// The error as the user sees it. `role` is what the file was meant to be.
    pub fn about(self, role: &str, path: &Path) -> Diagnostic {
        let code =
            if matches!(self, Self::Io(_) | Self::NotAFile) { Code::Io } else { Code::Media };
        let message = format!("cannot use {} as {role}: {self}", path.display());
        let diagnostic = Diagnostic::error(code, message);
        match self {
            Self::NoFfmpeg { .. } => diagnostic.with_help(
                "install ffmpeg: `apt install ffmpeg`, `brew install ffmpeg` or `winget install ffmpeg`",
            ),
            _ => diagnostic,
        }
    }
}

/// Opens a file that has content. Pipes and devices are refused, since they might never end.
pub(super) fn open_file(files: &Vfs, path: &Path) -> Result<Opened, MediaError> {
    match files.length(path)? {
        None => Err(MediaError::NotAFile),
        Some(0) => Err(MediaError::Empty),
        Some(_) => Ok(files.open(path)?),
    }
}

/// Refuses a texture that is past the limits, before any memory is set aside for it.
pub(super) fn check_size(size: &[u32], texel_bytes: u64, limit: u32) -> Result<(), MediaError> {
    let sides = || size.iter().map(u32::to_string).collect::<Vec<_>>().join("x");
    if size.contains(&0) {
        Err(MediaError::Damaged(format!("it measures {}", sides())))
    } else if size.iter().any(|&side| side > limit) {
        Err(MediaError::TooWide { size: sides(), limit })
    } else if size.iter().fold(texel_bytes, |bytes, &side| bytes * u64::from(side)) > MOST_BYTES {
        Err(MediaError::TooLarge)
    } else {
        Ok(())
    }
}
