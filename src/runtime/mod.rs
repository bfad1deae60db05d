//! Pass order, clock and inputs, and the two engines that draw.
//!
//! A [`Player`] runs a program's passes on an [`Engine`], one frame at a time. The window drives
//! one in real time. A [`Show`] drives one at a fixed step, and a [`Renderer`] runs shows on the
//! engine that suits them.

mod controls;
pub(crate) mod cpu;
mod engine;
mod error;
pub(crate) mod gpu;
mod graph;
mod job;
pub(crate) mod mesh;
mod picture;
mod playback;
mod player;
mod renderer;
mod scene;
mod show;
mod stream;
mod targets;

pub(crate) use engine::{Bound, Draw, Engine, Layout, Region};
pub(crate) use graph::Goal;
pub(crate) use job::Job;
pub(crate) use mesh::Vertex;
pub use picture::Picture;
pub(crate) use picture::to_byte;
pub use playback::Playback;
pub(crate) use player::{Player, SAMPLE_RATE, Tick};
pub use renderer::{EngineChoice, EngineInfo, EngineKind, RenderOptions, Renderer};
pub(crate) use scene::{Loader, Scene};
pub(crate) use show::{Depth, Shots, Show, Take};
pub(crate) use stream::Stream;
