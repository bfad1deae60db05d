//! Pass order, clock and inputs, and the two engines that draw.
//!
//! A [`Player`] runs a program's passes on an [`Engine`], one frame at a time. The window drives
//! one in real time. A [`Show`] drives one at a fixed step, a shoot takes its pictures, and a
//! [`Renderer`] runs those on the engine that suits them.

mod controls;
pub(crate) mod cpu;
#[cfg_attr(not(feature = "gpu"), path = "no_device.rs")]
mod device;
#[cfg(feature = "gpu")]
pub(crate) mod embed;
mod engine;
mod error;
mod frame;
#[cfg(feature = "gpu")]
pub(crate) mod gpu;
mod graph;
mod job;
mod light;
pub(crate) mod mesh;
mod picture;
mod playback;
mod player;
mod renderer;
mod scene;
mod shoot;
mod shots;
mod show;
mod stream;
mod targets;

pub use controls::{Keyboard, Mouse};
pub(crate) use engine::{Bound, Draw, Engine, Layout, Region};
pub(crate) use frame::to_byte;
pub use frame::{Depth, Frame, Pixels};
pub(crate) use graph::Goal;
pub use job::Job;
pub(crate) use mesh::Vertex;
pub use picture::Picture;
pub use playback::{KeyHold, Playback};
pub(crate) use player::Player;
pub use player::{SAMPLE_RATE, Tick};
pub use renderer::{EngineChoice, EngineInfo, EngineKind, RenderOptions, Renderer};
pub(crate) use scene::Loader;
#[cfg(feature = "viewer")]
pub(crate) use scene::Scene;
pub use shots::{Shots, Take};
pub(crate) use show::Show;
pub use stream::{Cancel, Progress, Stream};
