//! Run, translate and snapshot-test ShaderToy shaders.

// Each module imports only from those above it.

mod diagnostic;

mod files;

mod project;

mod frontend;

mod lower;

mod program;

#[cfg(feature = "render")]
mod variants;

mod emit;

#[cfg(feature = "render")]
mod media;

#[cfg(feature = "render")]
mod runtime;

#[cfg(feature = "render")]
mod output;

#[cfg(feature = "cli")]
mod web;

#[cfg(feature = "render")]
mod snapshot;

#[cfg(feature = "viewer")]
mod gallery;

#[cfg(feature = "viewer")]
mod viewer;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[doc(hidden)]
pub mod unstable;

pub use diagnostic::{Code, Diagnostic, Error, Fault, Location, Result, Severity, Source, Style};
pub use emit::*;
pub use lower::Origin;
pub use program::Program;
pub use project::*;
#[cfg(feature = "render")]
pub use runtime::*;
#[cfg(feature = "render")]
pub use snapshot::*;
