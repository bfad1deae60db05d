//! The live window.
//!
//! [`state`] holds all that the viewer knows and does, and needs no window: it is tested on the
//! built-in engine. [`window`] gives it winit's events and shows its picture, [`panel`] draws it
//! with egui, and [`sound`] plays it through cpal.

mod panel;
mod sound;
mod state;
mod window;

pub(crate) use state::{Cause, Input, Inputs, Loaded, Notice};
pub(crate) use window::{LONGEST_SIDE, Options, Totals, run};
