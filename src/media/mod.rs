//! Textures, volumes, audio and video, and stand-ins for the site's own.
//!
//! A [`Library`] opens a channel's input as a [`Feed`], which hands [`Texels`] to either engine.
//!
//! Snapshots depend on every byte made here, so this module computes with integers, the correctly
//! rounded float operations and the `libm` crate alone.

mod feed;
mod label;
mod library;
mod mipmap;
mod texels;

pub(crate) use feed::{Feed, Microphone, Track};
pub(crate) use label::{draw_label, label_width};
pub(crate) use library::Library;
pub(crate) use mipmap::{halve, halved};
pub(crate) use texels::{Format, Samples, Texels};
