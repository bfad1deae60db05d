//! What the window can be asked to run.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::diagnostic::Result;
use crate::input::Overrides;
use crate::project::{EMBEDDED_ROOT, Project};

/// Where a shader comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    /// Anything that a command takes as its INPUT.
    Path(PathBuf),
    Pasted(Arc<str>),
    /// One shader of a bulk export.
    Part {
        path: PathBuf,
        shader: String,
    },
}

impl Input {
    /// A shader of the gallery.
    pub fn exhibit(name: &str) -> Self {
        Self::Path(format!("{EMBEDDED_ROOT}{name}").into())
    }

    /// Whether it is the gallery's shader of this name, which a file of that name would hide.
    pub fn is_exhibit(&self, name: &str) -> bool {
        *self == Self::exhibit(name)
            || matches!(self, Self::Path(path) if path == Path::new(name) && !path.exists())
    }

    /// What is on the clipboard: the file that one line names, or else code.
    pub fn pasted(text: &str) -> Self {
        let path = Path::new(text.trim());
        if path.is_absolute() && path.exists() {
            Self::Path(path.into())
        } else {
            Self::Pasted(text.into())
        }
    }

    /// Reads it afresh.
    pub(super) fn load(&self, overrides: &Overrides) -> Result<Project> {
        let mut project = match self {
            Self::Path(path) => overrides.load(path),
            Self::Pasted(text) => overrides.load_text("pasted", text),
            Self::Part { path, shader } => {
                Overrides { shader: Some(shader.clone()), ..overrides.clone() }.load(path)
            }
        }?;
        project.show_test_card(true);
        Ok(project)
    }

    /// The file or the folder that holds this shader and no other.
    pub fn own_path(&self) -> Option<&Path> {
        match self {
            Self::Path(path) if path != Path::new("-") && path.exists() => Some(path),
            _ => None,
        }
    }

    /// What titles and messages call it.
    pub fn name(&self) -> String {
        match self {
            Self::Path(path) if path == Path::new("-") => "standard input".to_owned(),
            Self::Path(path) => {
                path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
            }
            Self::Pasted(_) => "pasted text".to_owned(),
            Self::Part { shader, .. } => shader.clone(),
        }
    }

    /// The INPUT that names it on a command line.
    pub(super) fn argument(&self) -> String {
        match self {
            Self::Path(path)
                if path != Path::new("-") && path.to_string_lossy().starts_with('-') =>
            {
                Path::new(".").join(path).display().to_string()
            }
            Self::Path(path) | Self::Part { path, .. } => path.display().to_string(),
            Self::Pasted(_) => "-".to_owned(),
        }
    }
}

/// What the command line asks.
pub(crate) trait Inputs: Send + Sync {
    /// How `input` is to be loaded.
    fn overrides(&self, input: &Input) -> Overrides;

    /// The flags that give `overrides` to another command.
    fn arguments(&self, overrides: &Overrides) -> Vec<String>;
}
