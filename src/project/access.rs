//! Reading a project's files, from disk or from inside the program.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

use super::{Project, text};
use crate::diagnostic::{Code, Diagnostic, Source};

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
            None => read_source(path),
        }
    }

    /// A path that is equal for every way to name one file.
    pub fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| tidy(path))
    }

    pub(super) fn embedded_text(&self, path: &Path) -> Option<&'static str> {
        let inside = tidy(path.strip_prefix(EMBEDDED_ROOT).ok()?);
        self.embedded.iter().find(|(name, _)| Path::new(name) == inside).map(|(_, text)| *text)
    }
}

/// Reads a shader file or an included one from disk.
pub(crate) fn read_source(path: &Path) -> Result<Source, Diagnostic> {
    let name = path.display().to_string();
    let text = text::read_file(path).and_then(text::decode).map_err(|error| error.about(&name))?;
    Ok(Source::new(name, &text::unfenced(&text)).read_from(path))
}

impl Project {
    /// Fails if the code may not name `path` in a directive, as that of a JSON file may not name
    /// anything outside the folders that the user gave.
    pub(crate) fn check_access(&self, path: &Path) -> Result<(), Diagnostic> {
        let Some(own_folders) = &self.confined_to else { return Ok(()) };
        let file = self.files.identity(path);
        let mut folders =
            own_folders.iter().chain(&self.include_folders).chain(&self.media_folders);
        if folders.any(|folder| file.starts_with(self.files.identity(folder))) {
            return Ok(());
        }
        let message = format!("this shader may not read {}", path.display());
        Err(Diagnostic::error(Code::Io, message)
            .with_note("code that came as JSON reads only from the folders that you give")
            .with_help("allow a folder with `-I DIR`"))
    }
}

/// The names in `folder`, sorted. There are none if it cannot be read.
pub(super) fn names_in(folder: &Path) -> Vec<OsString> {
    let entries = std::fs::read_dir(folder.join(".")).into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.file_name()).collect();
    names.sort();
    names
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
