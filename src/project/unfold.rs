//! One file that stands for more than one pass with no inputs.

use std::borrow::Cow;
use std::path::PathBuf;

use super::binding::bare_name;
use super::{Project, glsl_viewer, isf};
use crate::diagnostic::{Diagnostic, Source};

impl Project {
    /// The project with the passes, uniforms and pictures that an ISF header or glslViewer's
    /// conventions give its one pass. What the user has bound goes to every pass.
    pub(crate) fn unfolded(&self) -> Result<Cow<'_, Self>, Diagnostic> {
        let mut project = Cow::Borrowed(self);
        let ([image], None, false) = (&self.passes[..], &self.common, self.is_unfolded) else {
            return Ok(project);
        };
        if let Some(header) = isf::header_in(self, &image.source) {
            isf::unfold(project.to_mut(), &image.source, header)?;
        } else if let Some(extras) = glsl_viewer::Extras::of(self, &image.source) {
            extras.unfold(project.to_mut())?;
        }
        if let Cow::Owned(project) = &mut project {
            project.is_unfolded = true;
        }
        Ok(project)
    }

    /// The file that `asker` calls `name`. If that is a path of its author's machine, a file with
    /// the same last part will do. `{}` stands for a cubemap's face, and stays in the result.
    pub(crate) fn find_medium(&self, asker: &Source, name: &str) -> Option<PathBuf> {
        let names = [name.to_owned(), name.replace('\\', "/"), bare_name(name)];
        let near = names.iter().flat_map(|name| self.include_candidates(asker, name));
        let mut paths = near.chain(self.media_folders.iter().map(|folder| folder.join(&names[2])));
        paths.find(|path| {
            let first_face = |face| path.to_string_lossy().replace("{}", face);
            self.files.is_file(path)
                || name.contains("{}")
                    && ["e", "east", "px", "posx"]
                        .map(first_face)
                        .iter()
                        .any(|it| self.files.is_file(it.as_ref()))
        })
    }
}
