//! The shaders that ship inside the program.

use std::path::Path;

use crate::diagnostic::{Code, Diagnostic, Result};
use crate::project::{EMBEDDED_ROOT, Files, Project};

/// One shader of the gallery.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(crate) struct Exhibit {
    /// Its file's stem or its folder, under `shadertoy/`.
    pub name: &'static str,
    pub description: &'static str,
}

const fn exhibit(name: &'static str, description: &'static str) -> Exhibit {
    Exhibit { name, description }
}

/// The gallery, from the plainest to the most elaborate.
pub(crate) static EXHIBITS: &[Exhibit] = &[
    exhibit("voronoi", "Cell fill, F2-F1 edges and exact borders, in three metrics"),
];

macro_rules! embed {
    ($($path:literal),* $(,)?) => {
        &[$(($path, include_str!(concat!("../../shadertoy/", $path)))),*]
    };
}

static FILES: &[(&str, &str)] = embed!["voronoi.glsl"];

/// Whether the gallery has a shader of this name.
pub(crate) fn contains(name: &str) -> bool {
    EXHIBITS.iter().any(|exhibit| exhibit.name == name)
}

/// Loads a shader of the gallery, which needs no file on disk.
pub(crate) fn load(name: &str) -> Result<Project> {
    let mut entries = FILES.iter().filter_map(|(path, _)| path.split('/').next());
    let entry = entries.find(|entry| Path::new(entry).file_stem().is_some_and(|stem| stem == name));
    let entry = entry.filter(|_| contains(name)).ok_or_else(|| {
        Diagnostic::error(Code::Usage, format!("the gallery has no shader called `{name}`"))
            .with_suggestion(name, EXHIBITS.iter().map(|exhibit| exhibit.name))
            .with_help("`shadeport gallery` lists them")
    })?;
    Project::load_from(Files { embedded: FILES }, &Path::new(EMBEDDED_ROOT).join(entry))
}
