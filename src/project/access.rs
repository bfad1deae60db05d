//! Reading a project's files, from disk or from inside the program.

use std::path::{Component, Path, PathBuf};

use crate::diagnostic::{Diagnostic, Source};

/// The first component of every path that names an embedded file.
pub(crate) const EMBEDDED_ROOT: &str = "gallery:";

/// The disk, and optionally a table of texts that appears as the folder [`EMBEDDED_ROOT`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Files {
    /// Each file's path, with `/` between its components, and its text.
    pub embedded: &'static [(&'static str, &'static str)],
}

impl Files {
    /// Whether there is something to read at `path`.
    pub fn is_file(&self, path: &Path) -> bool {
        self.embedded_text(path).is_some() || path.metadata().is_ok_and(|found| !found.is_dir())
    }

    /// Reads a shader file or an included one.
    pub fn read_source(&self, path: &Path) -> Result<Source, Diagnostic> {
        match self.embedded_text(path) {
            Some(text) => Ok(Source::new(tidy(path).display().to_string(), text).read_from(path)),
            None => super::read_source(path),
        }
    }

    /// A path that is equal for every way to name one file.
    pub fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| tidy(path))
    }

    fn embedded_text(&self, path: &Path) -> Option<&'static str> {
        let inside = tidy(path.strip_prefix(EMBEDDED_ROOT).ok()?);
        self.embedded.iter().find(|(name, _)| Path::new(name) == inside).map(|(_, text)| *text)
    }
}

/// `path` without `.`, and without any `..` that follows a name.
fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() => _ = tidy.pop(),
            other => tidy.push(other),
        }
    }
    tidy
}
