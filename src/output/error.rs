//! Why a result cannot be written.

use std::io;
use std::path::PathBuf;

use crate::diagnostic::{Code, Diagnostic};

#[derive(Debug, thiserror::Error)]
pub(crate) enum OutputError {
    #[error("cannot tell from its name what to write to {}", .0.display())]
    Extension(PathBuf),
    #[error("cannot encode the picture: {0}")]
    Encode(#[from] image::ImageError),
    #[error("writing a video needs ffmpeg, which cannot be started: {0}")]
    NoFfmpeg(io::Error),
    #[error("ffmpeg cannot write {}: {complaint}", path.display())]
    Ffmpeg { path: PathBuf, complaint: String },
}

impl From<OutputError> for Diagnostic {
    fn from(error: OutputError) -> Self {
        let report = |code| Diagnostic::error(code, &error);
        match &error {
            OutputError::Extension(_) => report(Code::Usage).with_help(
                "end it in .png, .exr, .gif, .mp4, .webm or .wav; `frames/%04d.png` numbers frames",
            ),
            OutputError::NoFfmpeg(_) => report(Code::Io)
                .with_help("install it: `apt install ffmpeg`, `brew install ffmpeg` or `winget install ffmpeg`")
                .with_help("a .gif and numbered frames need no ffmpeg"),
            OutputError::Encode(_) | OutputError::Ffmpeg { .. } => report(Code::Io),
        }
    }
}
