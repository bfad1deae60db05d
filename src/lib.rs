//! Run, translate and snapshot-test ShaderToy shaders.
//!
//! The `shadeport` program is a client of this library, so all that it does can be done here.
//!
//! # Translate a shader
//!
//! A [`Project`] is a shader as its author wrote it, and a [`Program`] is that shader compiled.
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
//! # Draw it
//!
//! A [`Renderer`] plays a program as a [`Playback`] says. It needs no window, and no GPU either.
//!
//! ```
//! # #[cfg(feature = "cpu")] {
//! use shadeport::{Playback, Program, Renderer, gallery};
//!
//! let program = Program::compile(&gallery::load("voronoi")?)?;
//! let mut playback = Playback::default();
//! (playback.size, playback.time) = ([64, 36], 2.5);
//! let picture = Renderer::default().render(&program, &playback)?;
//! assert_eq!(picture.rgb().len(), 64 * 36 * 3);
//! # }
//! # Ok::<(), shadeport::Error>(())
//! ```
//!
//! # Report what is wrong
//!
//! An [`Error`] holds [`Diagnostic`]s that point at the author's file, tab and line. `Display` draws
//! them as rustc would. Their help names no flag: [`Diagnostic::naming`] adds your own words for a
//! setting.
//!
//! ```
//! use shadeport::{Program, Project};
//!
//! let source = "void mainImage(out vec4 colour, vec2 at) {\n    colour = tint;\n}";
//! let error = Program::compile(&Project::from_source("a.glsl", source)).unwrap_err();
//! assert_eq!(error.diagnostics()[0].location().map(|at| at.line()), Some(2));
//! ```
//!
//! # Where to look next
//!
//! | to | see | feature |
//! |---|---|---|
//! | load any input, search folders, and override macros, uniforms and channels | [`input`] | |
//! | read shaders from memory or an archive | [`Files`], [`Memory`] | |
//! | list, check and compile the modes behind `#define` | [`variants`] | |
//! | port a shader to an engine, or take functions out of it | [`Program::port`], [`Project::as_library`] | |
//! | translate many shaders into folders, with a depfile | [`build`] | |
//! | import the site's JSON, start a project, or export one | [`folder`], [`Project::export`] | |
//! | write files without losing a source | [`Guard`] | |
//! | get frames as bytes or floats, with progress and cancellation | [`Job`] | `cpu` |
//! | write pictures, video and sound | [`Recipe`] | `cpu` |
//! | see the values inside a pixel | [`probe`] | `cpu` |
//! | find the lines that cost the most | [`profile`] | `cpu` |
//! | hold pictures still with snapshot tests | [`assert_snapshot`], [`snapshot`] | `cpu` |
//! | draw inside your own wgpu application | [`Player`] | `gpu` |
//! | open the live window | [`viewer`] | `viewer` |
//!
//! # Features
//!
//! | feature | adds |
//! |---|---|
//! | none | the compiler, variants and export, which suits a `build.rs` |
//! | `cpu` | the built-in engine, media, outputs and snapshots |
//! | `gpu` | wgpu, and `cpu` with it. `render` means the same |
//! | `viewer`, `audio` | the window, and its sound on Linux |
//! | `headless` | the program, on the built-in engine |
//! | `cli` (default) | the program with everything |

// Each module imports only from those above it.

mod order;

mod diagnostic;

mod files;

#[cfg(feature = "cpu")]
mod memory;

mod syntax;

mod project;

pub mod gallery;

mod frontend;

mod lower;

mod program;

mod print;

pub mod input;

pub mod variants;

mod emit;

mod export;

pub mod folder;

#[cfg(feature = "cpu")]
mod media;

mod port;

pub mod build;

#[cfg(feature = "cpu")]
mod runtime;

#[cfg(feature = "cpu")]
pub mod probe;

#[cfg(feature = "cpu")]
mod output;

#[cfg(feature = "cpu")]
mod web;

#[cfg(feature = "cpu")]
mod sheet;

#[cfg(feature = "cpu")]
pub mod profile;

#[cfg(feature = "cpu")]
pub mod snapshot;

#[cfg(feature = "viewer")]
pub mod viewer;

#[doc(hidden)]
pub mod unstable;

pub use diagnostic::{
    Code, Control, Diagnostic, Error, Fault, Location, Result, Severity, Source, Style,
};
pub use emit::{EmitOptions, OutputFile, Target, Translation};
pub use export::Export;
pub use files::{Disk, Entry, Files, Guard, Memory};
pub use frontend::tuning::Parameter;
pub use lower::Origin;
#[cfg(feature = "cpu")]
pub use output::{Arrangement, Output, Production, Recipe, Saved, TerminalColours};
pub use port::{Host, Port};
pub use program::{Pass, Program};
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
