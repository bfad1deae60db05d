//! The viewer without its window.
//!
//! A [`Session`] plays a shader and takes [`Action`]s. Its builder, on another thread, watches the
//! shader's files and sends it each new version.

mod action;
mod builder;
mod clock;
mod command;
mod input;
mod interest;
mod knobs;
mod layout;
mod notice;
mod session;
#[cfg(test)]
mod tests;
mod view;
mod watch;

pub(super) use action::{Action, Chord, Shortcut};
pub(super) use clock::date;
pub(crate) use input::{Input, Inputs};
pub(super) use knobs::{Dial, numbers};
pub(super) use layout::{BAR_HEIGHT, Layout, PANEL_WIDTH};
pub use notice::{Cause, Loaded, Notice};
pub(super) use session::{Session, Start};
pub(super) use view::{Components, Texel, View};
