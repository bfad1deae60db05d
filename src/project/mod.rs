//! Whatever the user hands over, as one [`Project`]: passes, channels and uniforms.

mod access;
mod channel;
mod model;
mod settings;
mod stock;
mod value;

use std::path::Path;

pub(crate) use access::*;
pub(crate) use channel::*;
pub use model::*;
pub(crate) use settings::*;
pub(crate) use stock::*;
pub(crate) use value::*;

use crate::diagnostic::{Code, Diagnostic, Result, Source};

/// The name of the project file.
pub(crate) const PROJECT_FILE: &str = "shadeport.toml";

/// Reads a shader file or an included one.
pub(crate) fn read_source(path: &Path) -> Result<Source, Diagnostic> {
    let name = path.display();
    let text = std::fs::read_to_string(path)
        .map_err(|error| Diagnostic::error(Code::Io, format!("cannot read {name}: {error}")))?;
    Ok(Source::new(name.to_string(), &text).read_from(path))
}

impl Project {
    /// Loads a shader file, ShaderToy JSON, a Markdown article or a project folder.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_from(Files::default(), path.as_ref())
    }

    /// Loads `path`, which may name one of the embedded `files`.
    pub(crate) fn load_from(files: Files, path: &Path) -> Result<Self> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let project = Self::single(&name, files.read_source(path)?);
        Ok(Self { files, loaded_from: vec![path.to_owned()], ..project })
    }
}
