//! Why the engine cannot run a pass.

use crate::diagnostic::{Code, Control, Diagnostic, Location};

#[derive(Debug, thiserror::Error)]
pub(super) enum CpuError {
    #[error("the shader is too large for the built-in engine once its functions are inlined")]
    TooLarge(Option<Location>),
    #[error("the shader's variables take more than {limit} numbers for each pixel")]
    TooMuchMemory { limit: u32 },
    #[error("there is not enough memory for the shader's variables on every thread: {0}")]
    Shortage(#[from] crate::memory::Shortage),
    #[error("a loop did not end within the budget of {budget} iterations for one pixel")]
    EndlessLoop { budget: u64, location: Option<Location> },
    #[error("pixel {},{} is outside the {}x{} picture", pixel[0], pixel[1], size[0], size[1])]
    OffTarget { pixel: [u32; 2], size: [u32; 2] },
    #[error("`{variable}` is `{value}`, and must be one of {choices}")]
    Setting { variable: &'static str, value: String, choices: String },
    #[error("the draw was cancelled")]
    Cancelled,
    #[error("the built-in engine cannot run {0}")]
    Unsupported(&'static str),
}

impl From<CpuError> for Diagnostic {
    fn from(error: CpuError) -> Self {
        let at = |code, location: &Option<Location>, text| match location {
            Some(location) => Self::error(code, &error).with_label(location.clone(), text),
            None => Self::error(code, &error),
        };
        match &error {
            CpuError::TooLarge(location) => at(Code::Limit, location, "the limit was reached here"),
            CpuError::TooMuchMemory { .. } => Self::error(Code::Limit, &error).with_remedy(
                "try a graphics device",
                Control::Engine,
                "gpu",
            ),
            CpuError::Shortage(_) => {
                Self::error(Code::Limit, &error).with_help("`RAYON_NUM_THREADS` sets the threads")
            }
            CpuError::EndlessLoop { location, .. } => at(
                Code::Timeout,
                location,
                "this loop was still running",
            )
            .with_remedy("if it does end, raise the budget", Control::LoopBudget, "N"),
            CpuError::OffTarget { .. } => Self::error(Code::Usage, &error)
                .with_note("pixels count from 0,0 at the bottom left")
                .with_remedy("set the picture's size", Control::Size, "WxH"),
            CpuError::Setting { .. } => Self::error(Code::Usage, &error),
            CpuError::Cancelled => Self::error(Code::Cancelled, &error),
            CpuError::Unsupported(_) => Self::error(Code::Unsupported, &error),
        }
    }
}
