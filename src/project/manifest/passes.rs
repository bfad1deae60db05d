//! The passes of a project file: the site's tabs, and those under `[passes]`.

use std::path::{Path, PathBuf};

use toml::de::DeValue;

use super::node::{Node, Result};
use super::{Manifest, SETTING_KEYS, tables};
use crate::diagnostic::{Code, Diagnostic};
use crate::order::Order;
use crate::project::binding::{Words, is_source_word};
use crate::project::{Pass, PassId, Project, Size, TargetFormat, TargetSpec};

/// The keys that say which files hold the code.
pub(super) const PASS_KEYS: &str =
    "common image buffer_a buffer_b buffer_c buffer_d cube_a sound passes";

/// The version of the format that brought `[passes]`.
const NAMED_SINCE: u32 = 2;

const LONGEST_SIDE: u32 = 16_384;

const FORMATS: &Words<TargetFormat> = &[
    ("rgba8", TargetFormat::Rgba8),
    ("rgba16f", TargetFormat::Rgba16Float),
    ("rgba32f", TargetFormat::Rgba32Float),
];

/// An entry that names a file of code.
struct Entry<'a> {
    node: Node<'a>,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Common,
    Tab(PassId),
    /// One under `[passes]`.
    Named,
}

pub(super) fn is_pass_key(key: &str) -> bool {
    PASS_KEYS.split(' ').any(|known| known == key)
}

impl Manifest<'_> {
    /// Whether this describes one project, rather than settings for loose shaders.
    pub fn has_passes(&self) -> bool {
        self.entries().iter().any(|node| is_pass_key(node.key))
    }

    /// The key of the pass whose code is the file `shader`, and the Image's if it is among them.
    pub fn pass_in(&self, shader: &Path) -> Option<&str> {
        let shader = self.files.identity(shader);
        let holds = |node: &Node| {
            self.pass_file(node).is_ok_and(|(path, _)| self.files.identity(&path) == shader)
        };
        let nodes = self.pass_entries().ok()?.into_iter().map(|entry| entry.node);
        nodes.filter(holds).map(|node| node.key).min_by_key(|&key| key != PassId::IMAGE.key())
    }

    /// Gives `project` its code, its targets, and then the channels, which may name any of them.
    pub(super) fn add_passes(&self, project: &mut Project) -> Result<()> {
        let mut tables = Vec::new();
        for entry in self.pass_entries()? {
            tables.extend(self.add_pass(&entry, project)?);
        }
        tables.iter().try_for_each(|(pass, table)| self.bind(table, *pass, project))
    }

    pub(super) fn bind(&self, table: &Node, pass: PassId, project: &mut Project) -> Result<()> {
        for node in table.entries()? {
            let channel = tables::binding(&node)?.channel(node.key, self.folder(), project);
            project.attach(pass, channel.map_err(|error| node.blame(error))?);
        }
        Ok(())
    }

    /// In the file's order, which is that in which buffers run.
    fn pass_entries(&self) -> Result<Vec<Entry<'_>>> {
        let mut entries = Vec::new();
        for node in self.entries() {
            match (node.key, PassId::tab(node.key)) {
                (_, Some(id)) => entries.push(Entry { node, kind: Kind::Tab(id) }),
                ("common", _) => entries.push(Entry { node, kind: Kind::Common }),
                ("passes", _) => {
                    let named = node.entries()?.into_iter();
                    entries.extend(named.map(|node| Entry { node, kind: Kind::Named }));
                }
                _ => {}
            }
        }
        entries.order_by_key(|entry| entry.node.position());
        Ok(entries)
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

    /// Adds one pass or Common, and gives back its table of channels.
    fn add_pass<'a>(
        &self,
        Entry { node: entry, kind }: &Entry<'a>,
        project: &mut Project,
    ) -> Result<Option<(PassId, Node<'a>)>> {
        let (id, known) = match kind {
            Kind::Common => (None, "file"),
            Kind::Tab(id) => (Some(*id), "file channels"),
            Kind::Named => {
                (Some(self.new_name(entry, project)?), "file channels defines size scale format")
            }
        };
        let nodes = entry.entries().unwrap_or_default();
        if let Some(node) = nodes.iter().find(|node| !known.split(' ').any(|key| key == node.key)) {
            return Err(misplaced(node, known));
        }
        let (path, node) = self.pass_file(entry)?;
        let source = self.read_code(&path, &node, project)?;
        let Some(id) = id else {
            project.common = Some(source);
            return Ok(None);
        };

        let mut pass = Pass::new(id, source);
        let table = |key: &str| nodes.iter().find(|node| node.key == key);
        for node in table("defines").map(Node::entries).transpose()?.unwrap_or_default() {
            pass.defines.insert(tables::macro_name(&node)?, tables::define(&node)?);
        }
        if *kind == Kind::Named {
            project.targets.declare(pass.target, target(&nodes)?);
        }
        let inserted = project.insert_pass(project.passes.len(), pass);
        inserted.map_err(|error| error.with_label(entry.key_location(), ""))?;
        Ok(table("channels").map(|channels| (id, channels.clone())))
    }

    /// The name of a pass under `[passes]`. It names files too, so it must do on every system.
    fn new_name(&self, entry: &Node, project: &Project) -> Result<PassId> {
        let fault = |message: String, help: &str| {
            let error = Diagnostic::error(Code::Format, message);
            Err(error.with_label(entry.key_location(), "").with_help(help))
        };
        let (name, plain) = (entry.key, entry.key.to_ascii_lowercase());
        if let Some(version) = self.version.filter(|&version| version < NAMED_SINCE) {
            let message = format!("a file of version {version} has no `[passes]`");
            return fault(message, &format!("write `version = {NAMED_SINCE}`"));
        }
        let Some(id) = PassId::new(name) else {
            return fault(format!("`{name}` cannot name a pass"), &format!("use {}", PassId::RULE));
        };
        if plain == "common" || PassId::tab(&plain).is_some() {
            let help = format!("write `[{plain}]` for that, or choose another name");
            return fault(format!("`{name}` is one of the site's tabs"), &help);
        }
        if is_source_word(&plain) || crate::project::is_device_name(&plain) {
            return fault(format!("`{name}` is reserved"), "choose another name");
        }
        match project.passes.iter().find(|pass| pass.id.key().eq_ignore_ascii_case(name)) {
            Some(other) => fault(
                format!("`{name}` differs from `{}` only in case", other.id.key()),
                "choose another name: some systems would give both passes one file",
            ),
            None => Ok(id),
        }
    }
}

/// The target that the entries of a named pass ask for.
fn target(nodes: &[Node]) -> Result<TargetSpec> {
    let mut spec = TargetSpec::BUFFER;
    for node in nodes {
        match node.key {
            "size" | "scale" if spec.size != Size::Frame => {
                let error = Diagnostic::error(Code::Format, "give `size` or `scale`, not both");
                return Err(error.with_label(node.key_location(), ""));
            }
            "size" => match tables::size(node)? {
                size if size.iter().all(|&side| side <= LONGEST_SIDE) => {
                    spec.size = Size::Fixed(size);
                }
                _ => return Err(node.expected(&format!("at most {LONGEST_SIDE} a side"))),
            },
            "scale" => spec.size = Size::Scaled(node.positive()?),
            "format" => spec.format = node.word(FORMATS)?,
            _ => {}
        }
    }
    Ok(spec)
}

/// The error for an unknown key in a pass, where a key of the whole project easily lands.
fn misplaced(node: &Node, known: &str) -> Diagnostic {
    let error = node.unknown_key(known);
    let channel = node.key.trim_start_matches(char::is_alphabetic);
    if SETTING_KEYS.split_whitespace().any(|key| key == node.key) || is_pass_key(node.key) {
        error.with_help("a key of the whole project goes above the first `[table]`")
    } else if matches!(node.key, "size" | "scale" | "format") {
        error.with_help("a pass with a target of its own goes under `[passes.NAME]`")
    } else if channel.parse::<u8>().is_ok() {
        error.with_help(format!("write `channels.{channel} = ...`"))
    } else {
        error
    }
}
