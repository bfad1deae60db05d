//! Whatever the user hands over, as one [`Project`]: passes, channels and uniforms.

mod channel;
mod model;

use std::path::Path;

pub use channel::*;
pub use model::*;

use crate::diagnostic::{Code, Diagnostic, Source};

/// Reads a shader file or an included one.
pub(crate) fn read_source(path: &Path) -> Result<Source, Diagnostic> {
    let name = path.display();
    let text = std::fs::read_to_string(path)
        .map_err(|error| Diagnostic::error(Code::Io, format!("cannot read {name}: {error}")))?;
    Ok(Source::new(name.to_string(), &text).read_from(path))
}
