//! The flags that say which shader to load, and how.

use std::path::Path;

use crate::diagnostic::Result;
use crate::project::{Project, read_source};

/// The flags that every command with an INPUT takes.
#[derive(Clone, clap::Args)]
pub(super) struct ShaderFlags {}

impl ShaderFlags {
    /// Loads `input` and applies the flags to it.
    pub fn load(&self, input: &Path) -> Result<Project> {
        let source = read_source(input)?;
        Ok(Project::from_source(source.name(), source.text()))
    }
}
