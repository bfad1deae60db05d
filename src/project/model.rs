//! A shader before compilation.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::{
    Declared, Dialect, Pass, PassId, Settings, Targets, UniformSetting, UniformSpec, Value,
};
use crate::diagnostic::{Diagnostic, Source};
use crate::files::Vfs;
use crate::syntax::{Define, Defines};

/// A shader with all its passes and settings, not yet compiled. Cloning is cheap.
#[derive(Clone, Debug, Default)]
pub struct Project {
    /// A short name for files and titles.
    pub(crate) name: String,
    pub(crate) info: Info,
    /// Text that goes before every pass.
    pub(crate) common: Option<Source>,
    /// In the author's order, which decides the order of buffers.
    pub(crate) passes: Vec<Pass>,
    pub(crate) targets: Targets,
    /// A vertex shader for the Image pass.
    pub(crate) vertex: Option<Source>,
    pub(crate) mesh: Mesh,
    /// `None` asks for detection.
    pub(crate) dialect: Option<Dialect>,
    /// Macros that win over the source's own.
    pub(crate) defines: Defines,
    pub(crate) include_folders: Vec<PathBuf>,
    /// Where the site's stock media is looked for, before the per-user folder.
    pub(crate) media_folders: Vec<PathBuf>,
    /// What is asked of each custom uniform.
    pub(crate) uniforms: BTreeMap<String, UniformSetting>,
    pub(crate) exposure: super::Exposure,
    /// Empty but while it is being compiled.
    pub(crate) tuning: super::Tuning,
    /// The uniforms that a header declares.
    pub(crate) declared: Vec<Declared>,
    /// Whether the passes are tabs copied from the site, whose unbound channels are to be guessed.
    pub(crate) is_loose: bool,
    /// Whether the passes are all that its one file stands for.
    pub(crate) is_unfolded: bool,
    /// Whether `BUFFER_0` and the like are macros like any other, as in release 0.1.0.
    pub(crate) keeps_switches: bool,
    /// Whether the test card takes the place of a picture that is plain in an empty Godot scene.
    pub(crate) shows_test_card: bool,
    /// Decides the uniforms that are drawn at random.
    pub(crate) seed: u64,
    /// Whether what the site refuses is an error rather than a warning.
    pub(crate) strict: bool,
    /// Whether every variable stays in memory, where `probe` can watch it.
    pub(crate) keeps_variables: bool,
    /// Whether the Image gives its own alpha, and is not made opaque.
    pub(crate) keeps_alpha: bool,
    /// Set if it is compiled as a library: the names to keep, or none for all.
    pub(crate) library: Option<BTreeSet<String>>,
    /// What the project file says about rendering, variants and snapshots.
    pub(crate) settings: Settings,
    pub(crate) presets: BTreeMap<String, super::Preset>,
    pub(crate) has_used_preset: bool,
    /// Reads includes and media.
    pub(crate) files: Vfs,
    /// Set for a stranger's code: what it names must lie in these folders, or in those of `-I` and `--media`.
    pub(crate) confined_to: Option<Vec<PathBuf>>,
    /// The files on disk that loading has read. Includes and media come later and are not here.
    pub(crate) loaded_from: Vec<PathBuf>,
    /// What loading noticed.
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Project {
    /// A shader of one pass, from text. Diagnostics call it `name`.
    pub fn from_source(name: &str, text: &str) -> Self {
        Self::single(name, Source::new(name, text))
    }

    /// A shader whose only pass is `source`.
    pub(crate) fn single(name: &str, source: Source) -> Self {
        let image = Pass::new(PassId::IMAGE, source);
        Self { name: name.to_owned(), passes: vec![image], ..Self::default() }
    }

    /// A short name: that of the file or folder, without its extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Makes the shader a library, which needs no entry point. Translating it gives the functions,
    /// structs and constants named in `kept` and what they need, or all of them if it is empty, with
    /// no stage and no uniform block.
    ///
    /// ```
    /// use shadeport::{Program, Project, Target};
    ///
    /// let source = "float twice(float x) { return 2. * x; } float half_of(float x) { return .5 * x; }";
    /// let program = Program::compile(Project::from_source("maths.glsl", source).as_library(&["twice"]))?;
    /// let translation = program.emit(&[Target::Wgsl])?;
    /// let text = translation.files()[0].as_text().unwrap();
    /// assert!(text.contains("fn twice(") && !text.contains("half_of"));
    /// # Ok::<(), shadeport::Error>(())
    /// ```
    pub fn as_library(&mut self, kept: &[&str]) -> &mut Self {
        self.library = Some(kept.iter().map(|&name| name.to_owned()).collect());
        self
    }

    /// The text of Common, of every pass and of the vertex shaders.
    pub(crate) fn sources(&self) -> impl Iterator<Item = &Source> {
        let vertices = self.passes.iter().flat_map(|pass| &pass.vertex).chain(&self.vertex);
        self.passes.iter().map(|pass| &pass.source).chain(&self.common).chain(vertices)
    }

    /// Adds `path` to [`loaded_from`](Self::loaded_from), if it is on disk.
    pub(crate) fn note_read(&mut self, path: &Path) {
        self.loaded_from.extend(self.files.on_disk(path));
    }

    /// Gives a macro a value that wins over the source's own `#define`, as `-D NAME=VALUE` does.
    pub fn define(&mut self, name: &str, value: impl ToString) -> &mut Self {
        self.pin(name, Define::Value(value.to_string()))
    }

    /// Turns a macro on, with the value of its commented-out `#define` if it has one, as `-D NAME` does.
    pub fn enable(&mut self, name: &str) -> &mut Self {
        self.pin(name, Define::On)
    }

    /// Keeps a macro undefined whatever the source says, as `-U NAME` does.
    pub fn undefine(&mut self, name: &str) -> &mut Self {
        self.pin(name, Define::Off)
    }

    /// Decides a macro for every pass, whatever a pass sets for itself.
    pub(crate) fn pin(&mut self, name: &str, define: Define) -> &mut Self {
        self.passes.iter_mut().for_each(|pass| _ = pass.defines.remove(name));
        self.defines.insert(name.to_owned(), define);
        self
    }

    /// Gives a custom uniform its value: every component, a matrix column by column.
    pub fn set_uniform(&mut self, name: &str, components: &[f64]) -> &mut Self {
        self.set_value(name, Value::Numbers(components.to_vec()))
    }

    pub(crate) fn set_value(&mut self, name: &str, value: Value) -> &mut Self {
        let setting =
            UniformSetting { spec: UniformSpec::Value(value), location: None, is_shared: false };
        self.uniforms.insert(name.to_owned(), setting);
        self
    }

    /// Adds a folder for `#include` to search, as `-I` does.
    pub fn include_folder(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
        self.include_folders.push(folder.into());
        self
    }

    /// Adds a folder that holds the site's stock media, as `--media` does.
    pub fn media_folder(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
        self.media_folders.push(folder.into());
        self
    }

    /// Chooses the values of the uniforms that are drawn at random, as `--seed` does.
    pub fn set_seed(&mut self, seed: u64) -> &mut Self {
        self.seed = seed;
        self.settings.seeds.clear();
        self
    }

    /// Has the Image keep the shader's alpha, not premultiplied. The site ignores that alpha, and
    /// other hosts blend by it. Pixels that are discarded, or that no mesh covers, are then clear.
    pub fn keep_alpha(&mut self, keeps: bool) -> &mut Self {
        self.keeps_alpha = keeps;
        self
    }

    /// Gives a Godot shader the test card as its `TEXTURE` and its screen, unless they are bound.
    pub fn show_test_card(&mut self, shows: bool) -> &mut Self {
        self.shows_test_card = shows;
        self
    }

    /// Makes an error of what the site refuses, as `--strict` does.
    pub fn set_strict(&mut self, strict: bool) -> &mut Self {
        self.strict = strict;
        self
    }
}

/// Who made a shader, and on what terms. What is not known is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Info {
    pub title: String,
    pub author: String,
    pub description: String,
    pub licence: String,
    /// The shader's id on the site.
    pub id: String,
    pub tags: Vec<String>,
}

/// The geometry that the Image pass is drawn on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mesh {
    /// Fills the frame.
    #[default]
    Quad,
    /// Seen through a perspective camera, with depth.
    Cube,
}

impl Mesh {
    pub(crate) const ALL: [Self; 2] = [Self::Quad, Self::Cube];

    /// Every mesh.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::ALL.into_iter()
    }

    /// The mesh's name in flags, project files and JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::Quad => "quad",
            Self::Cube => "cube",
        }
    }
}
