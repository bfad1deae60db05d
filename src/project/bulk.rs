//! Every shader of a bulk export at once, so that the file is parsed once.

use std::path::Path;

use super::load::read_input;
use super::manifest::{self, Manifest};
use super::site::Collection;
use super::{Loader, Project, has_extension};
use crate::diagnostic::Diagnostic;

impl Loader {
    /// Each shader of the JSON at `path`, under its id or else its number. `None` if a shader has
    /// been chosen, or the file does not hold several: then [`load`](Self::load) does all there is.
    pub(crate) fn load_bulk(
        &self,
        path: &Path,
    ) -> Option<Vec<(String, Result<Project, Diagnostic>)>> {
        if self.shader.is_some() || self.block.is_some() || !has_extension(path, &["json"]) {
            return None;
        }
        let json = read_input(&self.files, path)
            .ok()
            .filter(|json| json.matches("\"renderpass\"").count() > 1)?;
        let file = path.display().to_string();
        let shaders = Collection::parse(&file, &json).ok()?.shaders;
        let project_file = manifest::nearest(&self.files, path);
        let finish = |mut project: Project| {
            project.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            project.files = self.files.clone();
            project.note_read(path);
            if let Some(project_file) = &project_file {
                Manifest::open(&self.files, project_file, |manifest| {
                    if manifest.has_passes() {
                        Ok(())
                    } else {
                        manifest.configure(path, &mut project)
                    }
                })?;
            }
            Ok(project)
        };
        let parts = shaders.iter().zip(1..).map(|(shader, number): (_, usize)| {
            let id = Some(shader.id()).filter(|id| !["", "-1"].contains(id));
            let name = id.map_or(number.to_string(), str::to_owned);
            (name, shader.to_project(&file).and_then(finish))
        });
        (shaders.len() > 1).then(|| parts.collect())
    }
}
