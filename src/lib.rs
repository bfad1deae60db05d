//! Run, translate and snapshot-test ShaderToy shaders.
//!
//! A [`Project`] is a shader as its author wrote it, and a [`Program`] is that shader compiled.
//! A program is translated with [`Program::emit`], and drawn by a `Renderer`.
//!
//! ```
//! use shadeport::{Program, Project, Target};
//!
//! let source = "
//!     #define TINT 0.5
//!     void mainImage(out vec4 colour, vec2 at) { colour = vec4(at / iResolution.xy, TINT, 1); }
//! ";
//! let mut project = Project::from_source("ramp.glsl", source);
//! project.define("TINT", 0.25);
//! let translation = Program::compile(&project)?.emit(&[Target::Wgsl])?;
//! assert!(translation.file("image.wgsl").is_some());
//! # Ok::<(), shadeport::Error>(())
//! ```
//!
//! Without default features only the compiler is built, which suits a `build.rs`. The `render`
//! feature adds the renderer and snapshot assertions.

// The program and the window use more of each module than the library's own API does.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// Each module imports only from those above it.

mod diagnostic;

mod files;

#[cfg(feature = "cpu")]
mod memory;

mod syntax;

mod project;

mod gallery;

mod frontend;

mod lower;

mod program;

pub mod input;

pub mod variants;

mod emit;

mod export;

pub mod build;

#[cfg(feature = "cpu")]
mod media;

#[cfg(feature = "cpu")]
mod runtime;

#[cfg(feature = "cpu")]
pub mod probe;

#[cfg(feature = "cpu")]
mod output;

#[cfg(feature = "cpu")]
mod web;

#[cfg(feature = "cpu")]
pub mod snapshot;

#[cfg(feature = "viewer")]
mod viewer;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[doc(hidden)]
pub mod unstable;

pub use diagnostic::{
    Code, Control, Diagnostic, Error, Fault, Location, Result, Severity, Source, Style,
};
pub use emit::{OutputFile, Target, Translation};
pub use export::Export;
pub use files::{Disk, Entry, Files, Guard, Memory};
pub use lower::Origin;
#[cfg(feature = "cpu")]
pub use output::{Arrangement, Output, Production, Recipe, Saved, TerminalColours};
pub use program::Program;
pub use project::{Filter, Project, Wrap};
#[cfg(feature = "gpu")]
pub use runtime::embed::{Player, TextureChannel};
#[cfg(feature = "gpu")]
pub use runtime::gpu::{Adapter, AdapterKind, Adapters, quiet_drivers};
#[cfg(feature = "cpu")]
pub use runtime::{
    Cancel, Depth, EngineChoice, EngineInfo, EngineKind, Frame, Job, KeyHold, Keyboard, Mouse,
    Picture, Pixels, Playback, Progress, RenderOptions, Renderer, SAMPLE_RATE, Shots, Stream, Take,
    Tick,
};
#[cfg(feature = "cpu")]
pub use snapshot::{assert_snapshot, assert_snapshot_in};
/// The version of wgpu that a [`Player`] works with.
#[cfg(feature = "gpu")]
pub use wgpu;
