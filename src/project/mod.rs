//! Whatever the user hands over, as one [`Project`]: passes, channels and uniforms.
//!
//! [`load`] decides an input's format. [`text`] decodes it, and then [`site`] reads JSON,
//! [`article`] Markdown and [`manifest`] the project file.

mod access;
mod article;
mod binding;
mod bulk;
mod channel;
mod declared;
mod dialect;
mod error;
mod find;
pub(crate) mod folder;
mod glsl_viewer;
mod graph;
mod isf;
mod load;
mod manifest;
mod model;
pub(crate) mod outline;
mod paste;
mod post;
mod preset;
#[cfg(feature = "viewer")]
mod revision;
mod settings;
mod site;
mod sniff;
mod stock;
mod tabs;
mod text;
mod tuning;
mod unfold;
mod value;

use std::path::Path;

pub(crate) use access::*;
pub use binding::{Binding, MediaKind};
pub(crate) use binding::{FILTERS, KINDS, WRAPS, file_input, is_identifier, word_for};
pub(crate) use channel::*;
pub use channel::{Filter, Wrap};
pub(crate) use declared::{Declared, Usage};
pub use dialect::Dialect;
pub(crate) use dialect::{Entry, Feed, Language, Sign};
pub use find::Found;
#[cfg(feature = "cpu")]
pub(crate) use find::nothing_in;
pub(crate) use graph::*;
pub(crate) use load::Loader;
pub use model::*;
pub(crate) use preset::{PRESET_NAMES, Preset, is_preset_name};
pub(crate) use settings::*;
pub(crate) use site::{BUFFER_IDS, CUBE_IDS, SITE_LICENCE};
pub(crate) use stock::*;
#[cfg(feature = "cpu")]
pub(crate) use tabs::TabFiles;
pub(crate) use tabs::words;
pub(crate) use text::SOURCE_LIMIT;
pub(crate) use tuning::{Exposure, Tuning};
pub use value::*;
#[cfg(feature = "viewer")]
pub(crate) use {binding::is_medium, manifest::Editor, revision::Revision};

pub use crate::syntax::Define;

/// The name of the project file.
pub(crate) const PROJECT_FILE: &str = "shadeport.toml";

/// Whether `path` ends in one of `extensions`, in either case.
fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension()
        .is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)))
}

/// Whether Windows takes a file called `name`, in lower case, for a device.
fn is_device_name(name: &str) -> bool {
    ["con", "prn", "aux", "nul", "com", "lpt"].contains(&name.trim_end_matches(char::is_numeric))
}
