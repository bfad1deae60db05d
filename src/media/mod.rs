//! Textures, volumes, audio and video, and stand-ins for the site's own.
//!
//! A [`Library`] opens a channel's input as a [`Feed`], which hands [`Texels`] to either engine.
//!
//! Snapshots depend on every byte made here, so this module computes with integers, the correctly
//! rounded float operations and the `libm` crate alone.

mod analyser;
mod cache;
mod error;
mod feed;
mod label;
mod library;
mod mipmap;
mod picture;
mod standin;
mod texels;
mod track;
mod video;
pub(crate) mod volume;

pub(crate) use analyser::Microphone;
pub(crate) use feed::Feed;
pub(crate) use label::{draw_label, label_width};
pub(crate) use library::Library;
#[cfg(feature = "viewer")]
pub(crate) use picture::face_paths;
pub(crate) use texels::{Format, Samples, Texels};
pub(crate) use track::Track;

#[cfg(test)]
mod tests;
