//! `shadeport.toml`: a project's passes, or the settings of the loose shaders around it.

#[cfg(feature = "viewer")]
mod edit;
mod locate;
mod node;
mod passes;
mod presets;
mod tables;
mod write;

use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::error::Unusable;
use super::{AxisSetting, Dialect, Mesh, PassId, Project, UniformSetting, text};
use crate::diagnostic::{Code, Diagnostic, Source};
use crate::files::{Vfs, folder_of};
#[cfg(feature = "viewer")]
pub(crate) use edit::Editor;
pub(super) use locate::nearest;
use node::{Node, Result};
use passes::{PASS_KEYS, is_pass_key};

/// The newest version of the format.
const VERSION: u32 = 2;

/// The largest project file, in bytes. Parsing takes some seventy times as much memory.
const SIZE_LIMIT: usize = 1 << 20;

const SETTING_KEYS: &str = "title author description licence id tags dialect vertex mesh include \
    media strict seed seeds defines uniforms channels presets axes exclude input render test";

/// A project file that is valid TOML, of a version that we know.
pub(super) struct Manifest<'a> {
    files: &'a Vfs,
    path: &'a Path,
    /// `None` if the file does not say.
    version: Option<u32>,
    root: Node<'a>,
}

impl Manifest<'_> {
    /// Reads the file at `path` and lends it to `user`.
    pub fn open<T>(
        files: &Vfs,
        path: &Path,
        user: impl FnOnce(&Manifest) -> Result<T>,
    ) -> Result<T> {
        let mut source = files.read_source(path)?;
        if source.text().len() > SIZE_LIMIT {
            return Err(Unusable::TooLarge(SIZE_LIMIT).about(source));
        }
        if let Some(plain) = text::with_plain_spaces(source.text())
            && parse(&source).is_err()
        {
            source = Source::new(source.name(), &plain);
        }
        let root = parse(&source)?;
        let root = Node::root(&source, &root);
        let node = root.entries()?.into_iter().find(|node| node.key == "version");
        let version = node.as_ref().map(|node| node.whole(1_u32.., "a whole number above 0"));
        let version = version.transpose()?;
        if let Some((node, version)) = node.zip(version).filter(|(_, version)| *version > VERSION) {
            let message =
                format!("the file has version {version}, but this shadeport reads up to {VERSION}");
            return Err(node
                .blame(Diagnostic::error(Code::Format, message))
                .with_help("update shadeport"));
        }
        user(&Manifest { files, path, version, root })
    }

    fn folder(&self) -> &Path {
        folder_of(self.path)
    }

    fn entries(&self) -> Vec<Node<'_>> {
        self.root.entries().unwrap_or_default()
    }

    fn entry(&self, key: &str) -> Option<Node<'_>> {
        self.entries().into_iter().find(|node| node.key == key)
    }

    fn read_code(&self, path: &Path, node: &Node, project: &mut Project) -> Result<Source> {
        project.note_read(path);
        self.files
            .read_source(path)
            .map_err(|error| error.with_label(node.key_location(), "named here"))
    }

    /// The project that this file describes.
    pub fn project(&self) -> Result<Project> {
        let folder = self.files.identity(&Path::new(".").join(self.folder()));
        let name = folder.file_name().unwrap_or("project".as_ref()).to_string_lossy().into_owned();
        let mut project = Project { name, files: self.files.clone(), ..Project::default() };
        project.note_read(self.path);
        self.add_passes(&mut project)?;
        for node in self.entries() {
            match node.key {
                "confined" => {
                    project.confined_to =
                        node.boolean()?.then(|| vec![Path::new(".").join(self.folder())])
                }
                key if key == "version" || is_pass_key(key) => {}
                _ => self.apply(
                    &node,
                    &mut project,
                    false,
                    &format!("version {PASS_KEYS} confined"),
                )?,
            }
        }
        if project.pass(PassId::IMAGE).is_none() {
            let help = "add `image = \"FILE.glsl\"` at its top, or name a shader file in place of the folder";
            return Err(Unusable::NoImage.about(self.path.display()).with_help(help));
        }
        Ok(project)
    }

    /// The error for taking a file without passes as a project. It may be a misspelt one.
    pub fn without_passes(&self, input: &Path) -> Diagnostic {
        let mut project = Project { files: self.files.clone(), ..Project::default() };
        let misspelt = self.configure(input, &mut project).err();
        misspelt.unwrap_or_else(|| super::load::not_a_project(self.files, self.folder()))
    }

    /// Gives a loose shader, read from `shader`, the shared settings and then those of its own section.
    pub fn configure(&self, shader: &Path, project: &mut Project) -> Result<()> {
        project.note_read(self.path);
        for node in self.entries().iter().filter(|node| !matches!(node.key, "version" | "shaders"))
        {
            self.apply(node, project, true, &format!("version shaders {PASS_KEYS}"))?;
        }
        project.settings.is_shared = true;
        // An axis of the whole folder is not one of a shader that cannot know its name.
        let mut axes = std::mem::take(&mut project.settings.axes);
        let mentions = |word: &str| project.sources().any(|source| source.text().contains(word));
        axes.retain(|axis| mentions(&axis.name) || mentions("#include"));
        project.settings.axes = axes;

        let Some(sections) = self.entry("shaders") else { return Ok(()) };
        let shader = self.files.identity(shader);
        for section in sections.entries()? {
            let path = self.folder().join(section.key);
            if self.files.identity(&path) == shader {
                section
                    .entries()?
                    .iter()
                    .try_for_each(|node| self.apply(node, project, false, ""))?;
            } else if !self.files.is_file(&path) {
                let message =
                    format!("these settings are unused: there is no file `{}`", section.key);
                let warning = Diagnostic::warning(Code::Format, message)
                    .with_label(section.key_location(), "")
                    .with_help(
                        "name a shader in quotes, with its extension: `[shaders.\"waves.glsl\"]`",
                    );
                project.warnings.push(warning);
            }
        }
        Ok(())
    }

    /// Applies one setting. `other_keys` may stand beside it too.
    fn apply(
        &self,
        node: &Node,
        project: &mut Project,
        is_shared: bool,
        other_keys: &str,
    ) -> Result<()> {
        const SEED: &str = "a whole number, 0 or more";
        let owned = |node: &Node| node.string().map(str::to_owned);
        let path = |node: &Node| Ok(self.folder().join(node.string()?));
        let Project { info, settings, .. } = project;
        match node.key {
            "title" => info.title = owned(node)?,
            "author" => info.author = owned(node)?,
            "description" => info.description = owned(node)?,
            "licence" | "license" => info.licence = owned(node)?,
            "id" => info.id = owned(node)?,
            "tags" => info.tags = node.list(owned)?,
            "dialect" => project.dialect = Some(node.word(&Dialect::ALL.map(|d| (d.key(), d)))?),
            "vertex" => project.vertex = Some(self.read_code(&path(node)?, node, project)?),
            "mesh" => project.mesh = node.word(&Mesh::ALL.map(|mesh| (mesh.key(), mesh)))?,
            "include" => project.include_folders.extend(node.list(path)?),
            "media" => project.media_folders.extend(node.list(path)?),
            "strict" => project.strict = node.boolean()?,
            "seed" => project.seed = node.whole(.., SEED)?,
            "seeds" => settings.seeds = node.list(|seed| seed.whole(.., SEED))?,
            "channels" => self.bind_anywhere(node, project)?,
            "presets" => self.add_presets(node, project, is_shared)?,
            "render" => tables::render(node, &mut settings.render)?,
            "test" => tables::test(node, &mut settings.test)?,
            "input" => settings.timeline = node.list(tables::events)?.concat(),
            "exclude" => settings.exclusions.extend(node.list(tables::exclusion)?),
            "defines" => {
                for node in node.entries()? {
                    project.defines.insert(tables::macro_name(&node)?, tables::define(&node)?);
                }
            }
            "axes" => {
                for node in node.entries()? {
                    let (name, values) = (tables::macro_name(&node)?, node.list(tables::define)?);
                    settings.axes.retain(|axis| axis.name != name);
                    settings.axes.push(AxisSetting {
                        name,
                        values,
                        location: Some(node.key_location()),
                    });
                }
            }
            "uniforms" => {
                for node in node.entries()? {
                    let (spec, location) = (tables::uniform(&node)?, Some(node.key_location()));
                    let setting = UniformSetting { spec, location, is_shared };
                    project.uniforms.insert(node.key.to_owned(), setting);
                }
            }
            "size" | "times" | "frames" | "fps" | "tolerance" => {
                let help = format!("`{}` belongs under `[test]` or `[render]`", node.key);
                return Err(node
                    .unknown_key(&format!("{other_keys} {SETTING_KEYS}"))
                    .with_help(help));
            }
            _ => return Err(node.unknown_key(&format!("{other_keys} {SETTING_KEYS}"))),
        }
        Ok(())
    }
}

fn parse(source: &Source) -> Result<Spanned<DeValue<'_>>> {
    let table = DeTable::parse(source.text()).map_err(|error| {
        let span = error.span().unwrap_or(0..0);
        let diagnostic = Diagnostic::error(Code::Format, format!("{source} is not valid TOML"))
            .with_label(source.at(span.clone()), error.message());
        match text::paste_damage(source.text(), span.start) {
            Some(damage) => diagnostic.with_help(damage),
            None => diagnostic,
        }
    })?;
    Ok(Spanned::new(table.span(), DeValue::Table(table.into_inner())))
}
