//! Textures, volumes, audio and video, and stand-ins for the site's own.
//!
//! A [`Library`] opens a channel's input as a [`Feed`], which hands [`Texels`] to either engine.
//!
//! Snapshots depend on every byte made here, so this module computes with integers, the correctly
//! rounded float operations and the `libm` crate alone.

mod analyser;
mod cache;
mod dds;
mod error;
mod feed;
mod ffmpeg;
pub(crate) mod ktx;
mod label;
mod library;
mod measure;
mod mipmap;
mod picture;
mod standin;
mod texels;
mod track;
mod video;
pub(crate) mod volume;
mod warnings;

pub(crate) use analyser::Microphone;
pub(crate) use feed::Feed;
pub(crate) use label::{draw_label, label_width};
pub(crate) use library::Library;
pub(crate) use measure::{Measure, Recording};
#[cfg(feature = "viewer")]
pub(crate) use picture::face_paths;
pub(crate) use texels::{Format, Samples, Texels};
pub(crate) use track::Track;
pub(crate) use warnings::Warnings;

#[cfg(test)]
mod tests;
