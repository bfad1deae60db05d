//! Why a result cannot be written.

use std::io;
use std::path::PathBuf;

use super::format::Format;
use crate::diagnostic::{Code, Diagnostic, Result};

#[derive(Debug, thiserror::Error)]
pub(super) enum OutputError {
    #[error("cannot tell from its name what to write to {}", .0.display())]
    Extension(PathBuf),
    #[error("a {format} file {lack}")]
    Unsuited { format: Format, lack: &'static str, suits: fn(Format) -> bool },
    #[error("{0}")]
    Contradiction(&'static str),
    #[error("a picture of {}x{} is past the limit of a {format} file, {} a side", size[0], size[1], format.longest_side())]
    TooLarge { format: Format, size: [u32; 2] },
    #[error("writing {0} needs ffmpeg, which cannot be started: {1}")]
    NoFfmpeg(&'static str, io::Error),
    #[error("this ffmpeg has no `{0}` encoder")]
    NoEncoder(&'static str),
    #[error("ffmpeg cannot write {}: {complaint}", path.display())]
    Ffmpeg { path: PathBuf, complaint: String },
}

impl From<OutputError> for Diagnostic {
    fn from(error: OutputError) -> Self {
        const WITHOUT_FFMPEG: &str = "a .gif, an .apng and numbered frames need no ffmpeg";
        let report = |code| Diagnostic::error(code, &error);
        match &error {
            OutputError::Extension(_) => report(Code::Usage).with_help(format!(
                "end it in {}; `frames/%04d.png` numbers frames",
                Format::list(|_| true)
            )),
            OutputError::Unsuited { suits, .. } => {
                report(Code::Usage).with_help(format!("write a {}", Format::list(*suits)))
            }
            OutputError::Contradiction(_) => report(Code::Usage),
            OutputError::TooLarge { .. } => report(Code::Limit),
            OutputError::NoFfmpeg(..) => report(Code::Io)
                .with_help("install it: `apt install ffmpeg`, `brew install ffmpeg` or `winget install ffmpeg`")
                .with_help(WITHOUT_FFMPEG),
            OutputError::NoEncoder(_) => {
                report(Code::Io).with_help("install a full build of ffmpeg").with_help(WITHOUT_FFMPEG)
            }
            OutputError::Ffmpeg { .. } => report(Code::Io),
        }
    }
}

/// Why an encoder stopped. Only its caller knows the file's name.
#[derive(Debug)]
pub(super) enum Failure {
    /// The pictures could not be drawn.
    Drawing(crate::Error),
    Writing(io::Error),
}

pub(super) type Encoded = Result<(), Failure>;

impl Failure {
    pub fn about(self, path: &std::path::Path) -> crate::Error {
        match self {
            Self::Drawing(error) => error,
            Self::Writing(cause) => crate::files::WriteError::new(path, cause).into(),
        }
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        Self::Drawing(error)
    }
}

impl From<io::Error> for Failure {
    fn from(cause: io::Error) -> Self {
        Self::Writing(cause)
    }
}

impl From<png::EncodingError> for Failure {
    fn from(error: png::EncodingError) -> Self {
        match error {
            png::EncodingError::IoError(cause) => cause.into(),
            other => io::Error::other(other).into(),
        }
    }
}

impl From<image::ImageError> for Failure {
    fn from(error: image::ImageError) -> Self {
        match error {
            image::ImageError::IoError(cause) => cause.into(),
            other => io::Error::other(other).into(),
        }
    }
}

impl From<exr::error::Error> for Failure {
    fn from(error: exr::error::Error) -> Self {
        match error {
            exr::error::Error::Io(cause) => cause.into(),
            other => io::Error::other(other).into(),
        }
    }
}

pub(super) fn ended_early<T>() -> Result<T> {
    Err(Diagnostic::error(Code::Internal, "the pictures ended before the file did").into())
}
