//! What can go wrong on a device, and how it is kept from ending the process.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::diagnostic::{Code, Control, Diagnostic};

#[derive(Debug, thiserror::Error)]
pub(crate) enum GpuError {
    #[error("no graphics device was found")]
    NoAdapter,
    #[error("no graphics device has `{wanted}` in its name, as WGPU_ADAPTER_NAME asks")]
    NoSuchAdapter { wanted: String, found: Vec<String> },
    #[error("cannot open {0}: {1}")]
    Open(String, wgpu::RequestDeviceError),
    #[error("the graphics device was lost: {0}")]
    Lost(String),
    #[error("the graphics device ran out of memory")]
    Memory,
    #[error("a texture with a side of {side} texels is past this device's limit of {limit}")]
    TooLarge { side: u32, limit: u32 },
    #[error("the graphics device refused the job: {0}")]
    Refused(String),
    #[error("this software driver cannot draw the shader rightly")]
    GivenUp,
}

impl From<GpuError> for Diagnostic {
    fn from(error: GpuError) -> Self {
        let code =
            if matches!(error, GpuError::TooLarge { .. }) { Code::Limit } else { Code::Device };
        let diagnostic = Diagnostic::error(code, &error);
        match error {
            GpuError::NoAdapter => match std::env::var("WGPU_BACKEND") {
                Ok(only) => diagnostic.with_note(format!("WGPU_BACKEND allows only `{only}`")),
                Err(_) => diagnostic,
            }
            .with_help(if cfg!(target_os = "linux") {
                "install a Vulkan driver: on Debian or Ubuntu, `apt install mesa-vulkan-drivers`"
            } else {
                "install or update the graphics driver"
            }),
            GpuError::NoSuchAdapter { found, .. } => {
                diagnostic.with_note(format!("found: {}", found.join("; ")))
            }
            GpuError::Lost(_) | GpuError::Memory => {
                diagnostic.with_remedy("try a smaller size", Control::Size, "")
            }
            _ => diagnostic,
        }
    }
}

/// Runs `work` and gives the first error that `device` reports for it.
pub(super) fn scoped<T>(device: &wgpu::Device, work: impl FnOnce() -> T) -> Result<T, GpuError> {
    use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
    let scopes = [Validation, Internal, OutOfMemory].map(|kind| device.push_error_scope(kind));
    let outcome = catch(work);
    // A lack of memory comes first, since it makes later calls invalid. Every scope must be popped.
    let errors: Vec<_> =
        scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
    match errors.first() {
        None => outcome,
        Some(wgpu::Error::OutOfMemory { .. }) => Err(GpuError::Memory),
        Some(error) => Err(GpuError::Refused(one_line(&error.to_string()))),
    }
}

/// Runs `work` and gives its panic as an error, unprinted. wgpu panics at a lost device, and its
/// shader writers at what they cannot express.
#[cfg_attr(
    windows,
    allow(clippy::missing_const_for_thread_local, reason = "wrongly raised for MinGW")
)]
pub(super) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, GpuError> {
    thread_local!(static CATCHING: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !CATCHING.get() {
                print(panic);
            }
        }));
    });

    let was_catching = CATCHING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    CATCHING.set(was_catching);
    outcome.map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied());
        GpuError::Refused(one_line(text.unwrap_or("no reason was given")))
    })
}

fn one_line(report: &str) -> String {
    let lines = report.lines().map(str::trim);
    let causes = lines.filter(|line| !matches!(*line, "" | "Validation Error" | "Caused by:"));
    causes.take(6).collect::<Vec<_>>().join(": ")
}
