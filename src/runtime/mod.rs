//! Pass order, clock and inputs, and the two engines that draw.

pub(crate) mod cpu;
mod engine;
mod mesh;

pub(crate) use engine::{Bound, Draw, Engine, Layout, Region};
pub(crate) use mesh::Vertex;
