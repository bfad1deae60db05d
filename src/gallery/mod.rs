//! The shaders that ship inside the library.
//!
//! ```
//! use shadeport::{Program, gallery};
//!
//! let first = gallery::EXHIBITS[0];
//! Program::compile(&gallery::load(first.name)?)?;
//! # Ok::<(), shadeport::Error>(())
//! ```

use std::path::Path;

use crate::diagnostic::{Code, Diagnostic, Result};
use crate::files::{Disk, Entry, Files, tidy};
use crate::project::{EMBEDDED_ROOT, Project};

/// One shader of the gallery.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Exhibit {
    /// Its file's stem or its folder, under `shadertoy/`.
    pub name: &'static str,
    /// What it shows, in a line.
    pub description: &'static str,
}

const fn exhibit(name: &'static str, description: &'static str) -> Exhibit {
    Exhibit { name, description }
}

/// The gallery, from the plainest to the most elaborate.
pub static EXHIBITS: &[Exhibit] = &[
    exhibit("voronoi", "Cell fill, F2-F1 edges and exact borders, in three metrics"),
    exhibit("hashes", "Jitter from grid to organic, with sine, integer and texture hashes"),
    exhibit("rounded", "Rounded borders: drops of glass"),
    exhibit("voronoise", "Squares, cells and smooth noise as one pattern"),
    exhibit("ornament", "Decorated borders: pearls, stitches and lace"),
    exhibit("cracks", "Layered cracks in lava and mud"),
    exhibit("agate", "Domain warping"),
    exhibit("hammered", "Bump lighting on copper and scales; drag to move the lamp"),
    exhibit("fire", "Flames from octaves of 3D cellular noise"),
    exhibit("clouds", "3D Worley noise that tiles"),
    exhibit("radiolarian", "A ray-marched cellular shell"),
    exhibit("lagoon", "Cartoon water, as a Godot shader"),
    exhibit("walls", "Stone walls on a three.js cube, different for each seed"),
    exhibit("flood", "Jump flooding through three buffers; drag to plant seeds"),
    exhibit("chimes", "A Sound pass, and cells that light up with its notes"),
];

macro_rules! embed {
    ($($path:literal),* $(,)?) => {
        &[$(($path, include_str!(concat!("../../shadertoy/", $path)))),*]
    };
}

static FILES: &[(&str, &str)] = embed![
    "agate.glsl",
    "chimes/image.glsl",
    "chimes/score.glsl",
    "chimes/shadeport.toml",
    "chimes/sound.glsl",
    "clouds.glsl",
    "cracks.glsl",
    "fire.glsl",
    "flood/common.glsl",
    "flood/image.glsl",
    "flood/plant.glsl",
    "flood/second_jump.glsl",
    "flood/shadeport.toml",
    "flood/third_jump.glsl",
    "hammered.glsl",
    "hashes.glsl",
    "lagoon.gdshader",
    "lib/cells.glsl",
    "lib/paint.glsl",
    "ornament.glsl",
    "radiolarian.glsl",
    "rounded.glsl",
    "shadeport.toml",
    "voronoi.glsl",
    "voronoise.glsl",
    "walls/shadeport.toml",
    "walls/wall.frag",
    "walls/wall.vert",
];

/// The disk, with the gallery's files in the folder [`EMBEDDED_ROOT`].
struct Embedded;

impl Files for Embedded {
    fn find(&self, path: &Path) -> Option<Entry> {
        let Ok(inside) = path.strip_prefix(EMBEDDED_ROOT).map(tidy) else { return Disk.find(path) };
        let (_, text) = FILES.iter().find(|(name, _)| Path::new(name) == inside)?;
        Some(Entry::Bytes(text.as_bytes().into()))
    }
}

/// Whether the gallery has a shader of this name.
pub(crate) fn contains(name: &str) -> bool {
    EXHIBITS.iter().any(|exhibit| exhibit.name == name)
}

/// Loads a shader of the gallery, which needs no file on disk.
pub fn load(name: &str) -> Result<Project> {
    let mut entries = FILES.iter().filter_map(|(path, _)| path.split('/').next());
    let entry = entries.find(|entry| Path::new(entry).file_stem().is_some_and(|stem| stem == name));
    let entry = entry.filter(|_| contains(name)).ok_or_else(|| {
        Diagnostic::error(Code::Usage, format!("the gallery has no shader called `{name}`"))
            .with_suggestion(name, EXHIBITS.iter().map(|exhibit| exhibit.name))
            .with_help("`shadeport gallery` lists them")
    })?;
    Project::load_from(Embedded, Path::new(EMBEDDED_ROOT).join(entry))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::path::PathBuf;

    use super::*;

    fn folder() -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("shadertoy")
    }

    #[test]
    fn every_file_of_the_folder_is_embedded() {
        let entries = walkdir::WalkDir::new(folder()).into_iter().map(|e| e.unwrap().into_path());
        let on_disk: BTreeSet<_> = entries.filter(|path| path.is_file()).collect();
        assert_eq!(on_disk, FILES.iter().map(|(path, _)| folder().join(path)).collect());
    }

    #[test]
    fn every_shader_of_the_folder_is_listed() {
        let found = crate::project::Found::search(&[folder()]).unwrap().shaders;
        let names = found.iter().map(|path| path.file_stem().unwrap().to_str().unwrap());
        assert_eq!(names.collect::<BTreeSet<_>>(), EXHIBITS.iter().map(|e| e.name).collect());
    }
}
