//! `shadeport.toml`: a project's passes, or the settings of the loose shaders around it.

mod locate;
mod node;
mod tables;
#[cfg(feature = "cli")]
mod write;

use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::error::Unusable;
use super::{AxisSetting, Dialect, Files, Mesh, Pass, PassKind, Project, UniformSetting, text};
use crate::diagnostic::{Code, Diagnostic, Source};
use crate::files::folder_of;
pub(super) use locate::nearest;
use node::{Node, Result};

/// The version of the format that we write, and the newest that we read.
const VERSION: u32 = 1;

/// The largest project file, in bytes. Parsing takes some seventy times as much memory.
const SIZE_LIMIT: usize = 1 << 20;

const SETTING_KEYS: &str = "title author description licence id tags dialect vertex mesh include \
    media strict seed seeds defines uniforms channels axes exclude input render test";
const PASS_KEYS: &str = "common image buffer_a buffer_b buffer_c buffer_d cube_a sound";

/// A project file that is valid TOML, of a version that we know.
pub(super) struct Manifest<'a> {
    files: Files,
    path: &'a Path,
    root: Node<'a>,
}

impl Manifest<'_> {
    /// Reads the file at `path` and lends it to `user`.
    pub fn open<T>(
        files: Files,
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
        let manifest = Manifest { files, path, root: Node::root(&source, &root) };
        if let Some(node) = manifest.root.entries()?.iter().find(|node| node.key == "version")
            && let version = node.whole(1_u32.., "a whole number above 0")?
            && version > VERSION
        {
            let message =
                format!("the file has version {version}, but this shadeport reads up to {VERSION}");
            return Err(node
                .blame(Diagnostic::error(Code::Format, message))
                .with_help("update shadeport"));
        }
        user(&manifest)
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

    fn pass_entries(&self) -> impl Iterator<Item = Node<'_>> {
        self.entries().into_iter().filter(|node| PASS_KEYS.split(' ').any(|key| key == node.key))
    }

    /// Whether this describes one project, rather than settings for loose shaders.
    pub fn has_passes(&self) -> bool {
        self.pass_entries().next().is_some()
    }

    /// The key of the pass whose code is the file `shader`.
    pub fn pass_in(&self, shader: &Path) -> Option<&str> {
        let shader = self.files.identity(shader);
        let holds = |node: &Node| {
            self.pass_file(node).is_ok_and(|(path, _)| self.files.identity(&path) == shader)
        };
        self.pass_entries().find(holds).map(|node| node.key)
    }

    /// The file of a pass, and the node that names it: `KEY = "FILE"`, or a table with or without a `file`.
    fn pass_file<'a>(&self, pass: &Node<'a>) -> Result<(PathBuf, Node<'a>)> {
        let node = match pass.value() {
            DeValue::Table(_) => pass.entries()?.into_iter().find(|node| node.key == "file"),
            _ => Some(pass.clone()),
        };
        Ok(match node {
            Some(node) => (self.folder().join(node.string()?), node),
            None => (self.folder().join(format!("{}.glsl", pass.key)), pass.clone()),
        })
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
        let mut project = Project { name, files: self.files, ..Project::default() };
        project.note_read(self.path);
        for node in self.pass_entries() {
            self.add_pass(&node, &mut project)?;
        }
        for node in self.entries() {
            match node.key {
                "confined" => {
                    project.confined_to =
                        node.boolean()?.then(|| vec![Path::new(".").join(self.folder())])
                }
                key if key == "version" || PASS_KEYS.split(' ').any(|pass| pass == key) => {}
                _ => self.apply(
                    &node,
                    &mut project,
                    false,
                    &format!("version {PASS_KEYS} confined"),
                )?,
            }
        }
        if project.passes.iter().all(|pass| pass.kind != PassKind::Image) {
            let help = "add `image = \"FILE.glsl\"` at its top, or name a shader file in place of the folder";
            return Err(Unusable::NoImage.about(self.path.display()).with_help(help));
        }
        Ok(project)
    }

    /// The error for taking a file without passes as a project. It may be a misspelt one.
    pub fn without_passes(&self, input: &Path) -> Diagnostic {
        let misspelt = self.configure(input, &mut Project::default()).err();
        misspelt.unwrap_or_else(|| super::load::not_a_project(self.folder()))
    }

    fn add_pass(&self, entry: &Node, project: &mut Project) -> Result<()> {
        let kind = PassKind::ALL.into_iter().find(|kind| kind.key() == entry.key);
        let mut channels = None;
        for node in entry.entries().unwrap_or_default() {
            match (node.key, kind) {
                ("file", _) => {}
                ("channels", Some(_)) => channels = Some(node),
                (_, Some(_)) => return Err(misplaced(&node, "file channels")),
                (_, None) => return Err(misplaced(&node, "file")),
            }
        }
        let (path, node) = self.pass_file(entry)?;
        let source = self.read_code(&path, &node, project)?;
        let Some(kind) = kind else {
            project.common = Some(source);
            return Ok(());
        };
        project.passes.push(Pass { kind, source, channels: Vec::new() });
        channels.map_or(Ok(()), |table| self.bind(&table, kind, project))
    }

    fn bind(&self, table: &Node, pass: PassKind, project: &mut Project) -> Result<()> {
        for node in table.entries()? {
            let channel = tables::binding(&node)?.channel(node.key, self.folder());
            project.attach(pass, channel.map_err(|error| node.blame(error))?);
        }
        Ok(())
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
            "channels" => self.bind(node, PassKind::Image, project)?,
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

/// The error for an unknown key in a pass, where a key of the whole project easily lands.
fn misplaced(node: &Node, known: &str) -> Diagnostic {
    let error = node.unknown_key(known);
    let channel = node.key.trim_start_matches(char::is_alphabetic);
    if SETTING_KEYS.split_whitespace().chain(PASS_KEYS.split(' ')).any(|key| key == node.key) {
        error.with_help("a key of the whole project goes above the first `[table]`")
    } else if channel.parse::<u8>().is_ok() {
        error.with_help(format!("write `channels.{channel} = ...`"))
    } else {
        error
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
