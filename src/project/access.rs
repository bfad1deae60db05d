//! Reading a project's code, and what that code may name.

use std::path::{Path, PathBuf};

use super::{Project, text};
use crate::diagnostic::{Code, Control, Diagnostic, Source};
use crate::files::{Vfs, folder_of, tidy};

/// The first component of every path that names a file of the gallery.
pub(crate) const EMBEDDED_ROOT: &str = "gallery:";

impl Vfs {
    /// Reads a shader file or an included one.
    pub(crate) fn read_source(&self, path: &Path) -> Result<Source, Diagnostic> {
        // On disk, a link may give `..` another meaning.
        let shown = if self.on_disk(path).is_some() { path.to_owned() } else { tidy(path) };
        let name = shown.display().to_string();
        let text = text::read_file(self, path).and_then(text::decode);
        let text = text.map_err(|error| error.about(&name))?;
        Ok(Source::new(name, &text::unfenced(&text)).read_from(path))
    }
}

impl Project {
    /// Where a file that `asker` names in a directive may be: beside it, then in each include folder.
    pub(crate) fn include_candidates(&self, asker: &Source, name: &str) -> Vec<PathBuf> {
        let folders = self.include_folders.iter().map(PathBuf::as_path);
        let beside = asker.path().map_or(Path::new(""), folder_of);
        let Some(name) = name.strip_prefix("res://") else {
            return std::iter::once(beside)
                .chain(folders)
                .map(|folder| folder.join(name))
                .collect();
        };
        // Godot's paths start at the folder of `project.godot`. Without one, any folder above may be meant.
        let here = self.files.identity(if beside.as_os_str().is_empty() {
            Path::new(".")
        } else {
            beside
        });
        let root =
            here.ancestors().find(|folder| self.files.is_file(&folder.join("project.godot")));
        let roots = here.ancestors().filter(|folder| root.is_none_or(|root| root == *folder));
        roots.chain(folders).map(|folder| folder.join(name)).collect()
    }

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
            .with_remedy("allow a folder for includes", Control::IncludeFolder, "DIR"))
    }
}
