//! The flags that say which shader to load, and how.

use std::path::Path;

use crate::diagnostic::Result;
use crate::project::Project;

/// The flags that every command with an INPUT takes.
#[derive(Clone, clap::Args)]
pub(super) struct ShaderFlags {}

impl ShaderFlags {
    /// Loads `input` and applies the flags to it.
    pub fn load(&self, input: &Path) -> Result<Project> {
        Project::load(input)
    }
}
