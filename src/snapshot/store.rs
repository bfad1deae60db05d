//! Where baselines and the pictures of failures lie.
//!
//! ```text
//! snapshots/shaders/cells/mode=1.png                the baseline of a variant of shaders/cells.glsl
//! snapshots/.pending/shaders/cells/mode=1.new.png   what a failed test drew instead
//! snapshots/.pending/shaders/cells/mode=1.diff.png
//! ```

use std::ffi::OsStr;
use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::files::{self, WriteError};
use crate::variants::name::tagged;

/// Where baselines lie unless the user says otherwise.
pub(crate) const DEFAULT_FOLDER: &str = "snapshots";

pub(super) const PENDING_FOLDER: &str = ".pending";
pub(super) const NEW_SUFFIX: &str = ".new.png";
pub(super) const DIFFERENCE_SUFFIX: &str = ".diff.png";

/// A folder of baselines.
#[derive(Clone, Debug)]
pub(crate) struct Store {
    pub(super) root: PathBuf,
}

/// A shader's place in a [`Store`].
#[derive(Clone, Debug)]
pub(super) struct Shelf {
    /// Its folder within the store, with `/` between names.
    pub key: String,
    /// The shader's path from the store's parent, if it lies there.
    pub source: Option<String>,
}

/// The files of one snapshot.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    /// Its path within the store, without the extension.
    pub(super) key: String,
    pub baseline: PathBuf,
    pub new: PathBuf,
    pub difference: PathBuf,
}

impl Store {
    pub fn new(root: impl Into<PathBuf>) -> Self {
        Self { root: root.into() }
    }

    /// What a command needs to use this store, with a space before it.
    pub fn flag(&self) -> String {
        match self.root.to_string_lossy() {
            root if root == DEFAULT_FOLDER => String::new(),
            root if root.contains(|c: char| !c.is_alphanumeric() && !"/\\._-:".contains(c)) => {
                format!(" --snapshots '{}'", root.replace('\'', r"'\''"))
            }
            root => format!(" --snapshots {root}"),
        }
    }

    /// The place of `shader`, which was found by searching `argument`, or is that.
    ///
    /// The store mirrors the tree beside it, so the place does not depend on how a path is spelt.
    pub(super) fn shelf(&self, shader: &Path, argument: &Path) -> Shelf {
        let (shader, argument) = (resolved(shader), resolved(argument));
        let source = shader.strip_prefix(self.base()).ok();
        let working = resolved(Path::new("."));
        let folder = if argument.is_dir() { &argument } else { files::folder_of(&argument) };
        let relative = (source.or(shader.strip_prefix(working).ok()))
            .or(shader.strip_prefix(files::folder_of(folder)).ok())
            .unwrap_or(&shader);

        let mut names: Vec<_> = relative.iter().map(OsStr::to_string_lossy).collect();
        if let Some(file) = names.last_mut().filter(|_| !shader.is_dir()) {
            // No folder is to be taken for a shader by its extension.
            *file = match file.rsplit_once('.') {
                Some((stem, "glsl")) => stem.to_owned(),
                Some((stem, extension)) => format!("{stem}_{extension}"),
                None => file.to_string(),
            }
            .into();
        }
        Shelf {
            key: names.iter().map(|name| folder_name(name)).collect::<Vec<_>>().join("/"),
            source: source.map(with_slashes),
        }
    }

    pub(super) fn slot(&self, key: String) -> Slot {
        let pending = self.root.join(PENDING_FOLDER);
        Slot {
            baseline: self.root.join(format!("{key}.png")),
            new: pending.join(format!("{key}{NEW_SUFFIX}")),
            difference: pending.join(format!("{key}{DIFFERENCE_SUFFIX}")),
            key,
        }
    }

    /// The folder whose tree the store mirrors.
    pub(super) fn base(&self) -> PathBuf {
        let root = resolved(&self.root);
        files::folder_of(&root).to_owned()
    }

    /// Keeps the pictures of failures out of version control.
    pub(super) fn ignore_pending(&self) -> Result<(), WriteError> {
        let path = self.root.join(PENDING_FOLDER).join(".gitignore");
        if path.exists() {
            Ok(())
        } else {
            files::Guard::default().reserve(&path, files::Purpose::Product)?.write("*\n")
        }
    }
}

impl Shelf {
    /// The key of the snapshot called `name`.
    pub fn key_of(&self, name: &str) -> String {
        let name = name.to_lowercase();
        if self.key.is_empty() { name } else { format!("{}/{name}", self.key) }
    }
}

impl Slot {
    /// Removes what an earlier failure left.
    pub(super) fn clear_pending(&self) {
        _ = fs::remove_file(&self.new);
        _ = fs::remove_file(&self.difference);
    }
}

pub(super) fn with_slashes(path: &Path) -> String {
    path.iter().map(OsStr::to_string_lossy).collect::<Vec<_>>().join("/")
}

/// `path` from the root, with links followed in the folders above it. It need not exist.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let mut known = path.ancestors().skip(usize::from(path.file_name().is_some()));
    let known = known
        .find_map(|folder| Some((folder.canonicalize().ok()?, path.strip_prefix(folder).ok()?)));
    let Some((mut resolved, rest)) = known else { return path };
    for component in rest.components() {
        match component {
            Component::ParentDir => _ = resolved.pop(),
            component => resolved.push(component),
        }
    }
    resolved
}

/// `name` if every file system keeps it apart from all others, and otherwise a likeness and a hash.
fn folder_name(name: &str) -> String {
    const LONGEST: usize = 100;
    let safe = |c: char| if c.is_alphanumeric() || "._-+".contains(c) { c } else { '-' };
    let likeness: String = name.to_lowercase().chars().map(safe).collect();
    let likeness = likeness.trim_matches('.');
    let stem = likeness.split('.').next().unwrap_or_default();
    let is_device = matches!(stem, "con" | "prn" | "aux" | "nul")
        || stem.len() == 4
            && matches!(stem.trim_end_matches(|c: char| c.is_ascii_digit()), "com" | "lpt");
    if likeness == name && !is_device && (1..=LONGEST).contains(&name.len()) {
        return name.to_owned();
    }
    tagged(&likeness.replace('.', "-"), name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folder_names_are_safe_and_never_change() {
        assert_eq!(folder_name("cells_2"), "cells_2");
        assert_eq!(folder_name("細胞"), "細胞");
        let names = ["Cells", "CELLS", "a <b>", "aux", "com1.x", ".hidden"].map(folder_name);
        assert_eq!(
            names.join(" "),
            "cells~3e35581d cells~ee67b66d a--b-~cebbc1ca aux~25874f17 com1-x~0739d9c6 hidden~a2d63c0b"
        );
    }
}
