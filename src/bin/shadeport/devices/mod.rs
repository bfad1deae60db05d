//! `shadeport devices`

#[cfg_attr(not(feature = "gpu"), path = "no_gpu.rs")]
mod listing;

pub(super) use listing::run;

/// List the graphics devices, and say which one is used
#[derive(clap::Args)]
#[command(after_help = "Examples:
  shadeport devices
  WGPU_BACKEND=gl shadeport devices
  WGPU_ADAPTER_NAME=llvmpipe shadeport devices --json")]
pub(crate) struct Args {}
