//! Why the engine cannot run a pass.

use crate::diagnostic::{Code, Diagnostic, Location};

#[derive(Debug, thiserror::Error)]
pub(super) enum CpuError {
    #[error("the shader is too large for the built-in engine once its functions are inlined")]
    TooLarge(Option<Location>),
    #[error("the shader's variables take more than {limit} numbers for each pixel")]
    TooMuchMemory { limit: u32 },
    #[error("a loop did not end within the budget of {budget} iterations for one pixel")]
    EndlessLoop { budget: u64, location: Option<Location> },
    #[error("pixel {},{} is outside the {}x{} picture", pixel[0], pixel[1], size[0], size[1])]
    OffTarget { pixel: [u32; 2], size: [u32; 2] },
    #[error("the draw was cancelled")]
    Cancelled,
    #[error("the built-in engine cannot run {0}")]
    Unsupported(&'static str),
}

impl From<CpuError> for Diagnostic {
    fn from(error: CpuError) -> Self {
        const OTHER_ENGINE: &str = "a graphics device may manage it: try `--engine gpu`";
        let at = |code, location: &Option<Location>, text| match location {
            Some(location) => Self::error(code, &error).with_label(location.clone(), text),
            None => Self::error(code, &error),
        };
        match &error {
            CpuError::TooLarge(location) => {
                at(Code::Limit, location, "the limit was reached here").with_help(OTHER_ENGINE)
            }
            CpuError::TooMuchMemory { .. } => {
                Self::error(Code::Limit, &error).with_help(OTHER_ENGINE)
            }
            CpuError::EndlessLoop { location, .. } => {
                at(Code::Timeout, location, "this loop was still running")
                    .with_help("if it does end, raise `--loop-budget`")
            }
            CpuError::OffTarget { .. } => Self::error(Code::Usage, &error).with_help(
                "pixels count from 0,0 at the bottom left; `--size` sets the picture's size",
            ),
            CpuError::Cancelled => Self::error(Code::Timeout, &error),
            CpuError::Unsupported(_) => Self::error(Code::Unsupported, &error),
        }
    }
}
