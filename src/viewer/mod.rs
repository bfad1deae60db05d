//! The live [`Window`], and what it reports while it is open.

// `state` holds all that the viewer knows and does, and needs no window: it is tested on the
// built-in engine. `window` gives it winit's events and shows its picture, `panel` draws it
// with egui, and `sound` plays it through cpal.

mod launch;
mod panel;
mod sound;
mod state;
mod window;

pub use launch::Window;
pub use state::{Cause, Loaded, Notice};
pub use window::Totals;
