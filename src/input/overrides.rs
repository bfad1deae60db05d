//! The choices that win over a shader's source and its project file.

use std::path::{Path, PathBuf};

use super::Macro;
use crate::diagnostic::{Code, Diagnostic, Result, nearest};
use crate::gallery;
use crate::project::{Binding, Dialect, Loader, Mesh, Project, Value};

/// How to load shaders. The default changes nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// A preset of the project file, which all else here wins over.
    pub preset: Option<String>,
    /// Macros that win over the source's own `#define`. Of two with one name, the later counts.
    pub macros: Vec<Macro>,
    /// The values of custom uniforms and of global constants.
    pub uniforms: Vec<(String, Value)>,
    /// The macros and constants for [`Project::expose`]. `all` stands for [`Project::expose_all`].
    pub exposed: Vec<String>,
    /// What samplers read, each under a name that [`Project::bind`] takes.
    pub channels: Vec<(String, Binding)>,
    /// Folders that hold the site's stock media, searched before the project's own.
    pub media_folders: Vec<PathBuf>,
    /// Folders for `#include`, searched before the project's own.
    pub include_folders: Vec<PathBuf>,
    /// The dialect to read the shader in, in place of detecting it.
    pub dialect: Option<Dialect>,
    /// The code block of an article, counted from 1.
    pub block: Option<usize>,
    /// The shader of a bulk export: its id, title or number.
    pub shader: Option<String>,
    /// A file with a vertex shader for the Image.
    pub vertex: Option<PathBuf>,
    /// What the Image is drawn on.
    pub mesh: Option<Mesh>,
    /// Decides the uniforms that are drawn at random.
    pub seed: Option<u64>,
    /// Makes an error of what the site would refuse.
    pub strict: bool,
    /// Has the Image [keep its alpha](Project::keep_alpha).
    pub keeps_alpha: bool,
    /// If set, the shader is [a library](Project::as_library) of these names, or of all if it is empty.
    pub library: Option<Vec<String>>,
}

/// One of the shaders that an input holds.
#[derive(Debug)]
#[non_exhaustive]
pub struct Part {
    /// What [`Overrides::shader`] calls it, if the input holds more than one.
    pub shader: Option<String>,
    /// The shader, or why it cannot be used.
    pub project: Result<Project>,
}

impl Overrides {
    /// Loads what [`Project::load`] does, `-` for standard input, or a shader of the gallery:
    /// `gallery:NAME`, or just `NAME` if no file is called that.
    pub fn load(&self, input: impl AsRef<Path>) -> Result<Project> {
        let input = input.as_ref();
        let name = input.to_str().unwrap_or_default();
        self.applied_to(match name.strip_prefix("gallery:") {
            Some(name) => gallery::load(name)?,
            None if name == "-" => self.loader().load_standard_input()?,
            None if input.exists() => self.loader().load(input)?,
            None if gallery::contains(name) => gallery::load(name)?,
            None => self.loader().load(input).map_err(|error| {
                match nearest(name, gallery::EXHIBITS.iter().map(|exhibit| exhibit.name)) {
                    Some(near) => error.with_help(format!("the gallery has `{near}`")),
                    None => error,
                }
            })?,
        })
    }

    /// Loads every shader of a bulk export, unless one is chosen. Any other input is one part.
    pub fn load_all(&self, input: impl AsRef<Path>) -> Vec<Part> {
        let input = input.as_ref();
        let Some(shaders) = self.loader().load_bulk(input) else {
            return vec![Part { shader: None, project: self.load(input) }];
        };
        let part = |(name, project): (String, Result<Project, Diagnostic>)| Part {
            shader: Some(name),
            project: project.map_err(Into::into).and_then(|project| self.applied_to(project)),
        };
        shaders.into_iter().map(part).collect()
    }

    /// Loads text in any format. Diagnostics call it `name`.
    pub fn load_text(&self, name: &str, text: &str) -> Result<Project> {
        self.applied_to(self.loader().load_text(name, text)?)
    }

    /// Applies all but [`block`](Self::block) and [`shader`](Self::shader) to a loaded project.
    pub fn apply(&self, project: &mut Project) -> Result<()> {
        if let Some(name) = &self.preset {
            project.use_preset(name)?;
        }
        for pinned in &self.macros {
            project.pin(pinned.name(), pinned.define().clone());
        }
        for (name, value) in &self.uniforms {
            project.set_value(name, value.clone());
        }
        for name in &self.exposed {
            if name == "all" {
                project.expose_all()
            } else {
                project.expose(name)
            };
        }
        project.media_folders.splice(..0, existing("media", &self.media_folders)?);
        project.include_folders.splice(..0, existing("included files", &self.include_folders)?);
        if let Some(path) = &self.vertex {
            project.vertex = Some(project.files.read_source(path)?);
            project.note_read(path);
        }
        for (name, binding) in &self.channels {
            project.set_channel(name, binding)?;
        }
        if let Some(seed) = self.seed {
            project.set_seed(seed);
        }
        project.dialect = self.dialect.or(project.dialect);
        project.mesh = self.mesh.unwrap_or(project.mesh);
        project.strict |= self.strict;
        project.keeps_alpha |= self.keeps_alpha;
        if let Some(kept) = &self.library {
            project.library = Some(kept.iter().cloned().collect());
        }
        Ok(())
    }

    /// Loads a file as one pass, though it may be one of several loose tabs.
    #[cfg(feature = "cpu")]
    pub(crate) fn load_apart(&self, path: &Path) -> Result<Project> {
        self.applied_to(Loader { keeps_files_apart: true, ..self.loader() }.load(path)?)
    }

    fn applied_to(&self, mut project: Project) -> Result<Project> {
        self.apply(&mut project).map(|()| project)
    }

    fn loader(&self) -> Loader {
        Loader { block: self.block, shader: self.shader.clone(), ..Loader::default() }
    }
}

fn existing(contents: &str, folders: &[PathBuf]) -> Result<Vec<PathBuf>, Diagnostic> {
    match folders.iter().find(|folder| !folder.is_dir()) {
        Some(folder) => Err(Diagnostic::error(
            Code::Io,
            format!("`{}`, given for {contents}, names no folder", folder.display()),
        )),
        None => Ok(folders.to_vec()),
    }
}
