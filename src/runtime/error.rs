//! Jobs that cannot be played on any engine.

use std::time::Duration;

use crate::diagnostic::{Code, Control, Diagnostic};
use crate::project::TargetId;

/// The longest side of a frame.
pub(super) const LONGEST_SIDE: u32 = 1 << 16;
/// The most pixels in a frame: 16,384 by 16,384.
pub(super) const MOST_PIXELS: u64 = 1 << 28;
/// The most frames in one job: three days at 60 a second.
pub(super) const MOST_FRAMES: u32 = 1 << 24;
/// The most that the targets of one program may hold together.
pub(super) const MOST_TARGET_BYTES: u64 = 8 << 30;

#[derive(Debug, thiserror::Error)]
pub(super) enum PlayError {
    #[error("{0}")]
    Setting(&'static str),
    #[error("a frame of {}x{} is too large", .0[0], .0[1])]
    FrameSize([u32; 2]),
    #[error("{0} frames are too many: the limit is {MOST_FRAMES}")]
    FrameCount(u64),
    #[error("the buffers would take {:.1} GiB at this size", *.0 as f64 / f64::from(1 << 30))]
    Memory(u64),
    #[error("a frame of {}x{} is past this engine's limit of {limit} a side", size[0], size[1])]
    Untiled { size: [u32; 2], limit: u32 },
    #[error("`{}` would be {}x{}, past this engine's limit of {limit} a side", id.key(), size[0], size[1])]
    TargetSize { id: TargetId, size: [u32; 2], limit: u32 },
    #[error("nothing has been drawn into `{}`", .0.key())]
    NotDrawn(TargetId),
    #[error("a frame did not end within {} s", .0.as_secs_f64())]
    Timeout(Duration),
    #[error("the job was cancelled")]
    Cancelled,
    #[error("cannot start a thread to render on: {0}")]
    Thread(std::io::Error),
    #[error("rendering stopped unexpectedly")]
    Crashed,
}

impl From<PlayError> for Diagnostic {
    fn from(error: PlayError) -> Self {
        let report = |code| Diagnostic::error(code, &error);
        match &error {
            PlayError::Setting(_) => report(Code::Usage),
            PlayError::FrameSize(_) => report(Code::Limit).with_note(format!(
                "the limits are {LONGEST_SIDE} pixels a side and {MOST_PIXELS} in all"
            )),
            PlayError::FrameCount(_) => report(Code::Limit),
            PlayError::Memory(_) => report(Code::Limit)
                .with_note(format!("the limit is {} GiB", MOST_TARGET_BYTES >> 30))
                .with_remedy("use a smaller size", Control::Size, ""),
            PlayError::Untiled { .. } => report(Code::Limit)
                .with_note(
                    "only a still that reads no buffer and has no mesh can be drawn in tiles",
                )
                .with_remedy("use a smaller size", Control::Size, ""),
            PlayError::TargetSize { .. } => report(Code::Limit),
            PlayError::NotDrawn(_) => report(Code::Usage),
            PlayError::Timeout(_) => report(Code::Timeout)
                .with_remedy(
                    "if the shader is only slow, allow it longer",
                    Control::Timeout,
                    "SECONDS",
                )
                .with_remedy(
                    "if a loop never ends, have the built-in engine name its line",
                    Control::Engine,
                    "cpu",
                ),
            PlayError::Cancelled => report(Code::Cancelled),
            PlayError::Thread(_) => report(Code::Device),
            PlayError::Crashed => report(Code::Internal).with_note("this is a bug in shadeport"),
        }
    }
}
