//! The viewer without its window.
//!
//! A [`Session`] plays a shader and takes [`Action`]s. Its builder, on another thread, watches the
//! shader's files and sends it each new version.

mod action;
mod builder;
mod catalogue;
mod clock;
mod command;
mod errand;
mod input;
mod interest;
mod knobs;
mod layout;
mod lens;
mod notice;
mod recording;
mod session;
#[cfg(test)]
mod tests;
mod tweaks;
mod view;
mod watch;

pub(super) use action::{Action, Chord, Shortcut};
pub(super) use catalogue::{Card, Catalogue, Collection};
pub(super) use clock::date;
pub(super) use errand::Wake;
pub(crate) use input::{Input, Inputs};
pub(super) use knobs::numbers;
pub(super) use layout::{BAR_HEIGHT, Layout, PANEL_WIDTH};
pub(super) use lens::{Chart, FAULTS, Overlay, Reading, Summary};
pub use notice::{Cause, Loaded, Notice};
pub(super) use session::{Proposal, Session, Slot, Start};
pub(super) use view::{Components, Texel, View};
