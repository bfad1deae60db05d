//! The shaders that ship inside the program.

use std::path::Path;

use crate::diagnostic::Result;
use crate::project::{EMBEDDED_ROOT, Files, Project};

const FILES: Files =
    Files { embedded: &[("voronoi.glsl", include_str!("../../shadertoy/voronoi.glsl"))] };

pub(crate) fn contains(name: &str) -> bool {
    FILES.embedded.iter().any(|(file, _)| file.strip_suffix(".glsl") == Some(name))
}

pub(crate) fn load(name: &str) -> Result<Project> {
    Project::load_from(FILES, &Path::new(EMBEDDED_ROOT).join(format!("{name}.glsl")))
}
