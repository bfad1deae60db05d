//! Where baselines and the pictures of failures lie.
//!
//! ```text
//! snapshots/shaders/cells/baselines.json            the label of shaders/cells.glsl's shelf
//! snapshots/shaders/cells/mode=1.png                the baseline of one of its variants
//! snapshots/.pending/shaders/cells/mode=1.new.png   what a failed test drew instead
//! snapshots/.pending/shaders/cells/mode=1.diff.png
//! ```

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::diagnostic::Result;
use crate::files::{Guard, folder_of, portable, resolved};
use crate::variants::name::tagged;

/// Where baselines lie unless the user says otherwise.
pub const DEFAULT_FOLDER: &str = "snapshots";

pub(super) const PENDING_FOLDER: &str = ".pending";
pub(super) const NEW_SUFFIX: &str = ".new.png";
const DIFFERENCE_SUFFIX: &str = ".diff.png";
pub(super) const LABEL_NAME: &str = "baselines.json";

/// A folder of baselines. A *key* is a path within it, with `/` between names.
#[derive(Clone, Debug)]
pub(super) struct Store {
    pub root: PathBuf,
    /// The folder that holds it, whose tree it mirrors.
    base: PathBuf,
}

/// The files of one snapshot.
#[derive(Clone, Debug)]
pub(super) struct Slot {
    /// Without the extension.
    pub key: String,
    pub baseline: PathBuf,
    pub new: PathBuf,
    pub difference: PathBuf,
}

impl Store {
    pub fn new(root: &Path) -> Self {
        Self { root: root.to_owned(), base: folder_of(&resolved(root)).to_owned() }
    }

    /// The usual shelf of `shader`, which was found by searching `argument`, or is that.
    ///
    /// The store mirrors the tree beside it, so the place does not depend on how a path is spelt.
    pub fn usual_key(&self, shader: &Path, argument: &Path) -> String {
        let (shader, argument) = (resolved(shader), resolved(argument));
        let folder = if argument.is_dir() { &argument } else { folder_of(&argument) };
        let roots = [&self.base, &resolved(Path::new(".")), folder_of(folder)];
        let relative = roots.into_iter().find_map(|root| shader.strip_prefix(root).ok());
        mirrored(relative.unwrap_or(&shader), shader.is_dir())
    }

    /// Whether `path` lies beside the store, so that its usual shelf is the same from everywhere.
    pub fn mirrors(&self, path: &Path) -> bool {
        resolved(path).starts_with(&self.base)
    }

    /// How a record names the file at `path`: from the folder that holds the store, with `/` on
    /// every system. No such way leads to another drive.
    pub fn source_of(&self, path: &Path) -> Option<String> {
        let path = resolved(path);
        let (ups, rest) = (self.base.ancestors().enumerate())
            .find_map(|(ups, folder)| Some((ups, path.strip_prefix(folder).ok()?)))?;
        let names =
            std::iter::repeat_n("..".into(), ups).chain(rest.iter().map(OsStr::to_string_lossy));
        Some(names.collect::<Vec<_>>().join("/"))
    }

    /// The file that a record calls `source`.
    pub fn path_of(&self, source: &str) -> PathBuf {
        let mut path = self.base.clone();
        for name in source.split('/').filter(|name| !name.is_empty()) {
            match name {
                ".." => _ = path.pop(),
                name => path.push(name),
            }
        }
        path
    }

    pub fn slot(&self, key: String) -> Slot {
        let pending = self.root.join(PENDING_FOLDER);
        Slot {
            baseline: self.root.join(format!("{key}.png")),
            new: pending.join(format!("{key}{NEW_SUFFIX}")),
            difference: pending.join(format!("{key}{DIFFERENCE_SUFFIX}")),
            key,
        }
    }

    pub fn label(&self, shelf: &str) -> PathBuf {
        self.root.join(key_in(shelf, LABEL_NAME))
    }

    pub fn pending_label(&self, shelf: &str) -> PathBuf {
        self.root.join(PENDING_FOLDER).join(key_in(shelf, LABEL_NAME))
    }

    /// Every picture in the store.
    pub fn keys(&self) -> Vec<String> {
        keys(&self.root, ".png", usize::MAX)
    }

    /// The pictures on one shelf.
    pub fn keys_on(&self, shelf: &str) -> Vec<String> {
        keys(&self.root.join(shelf), ".png", 1).iter().map(|name| key_in(shelf, name)).collect()
    }

    /// The snapshots that have a new picture.
    pub fn pending_keys(&self) -> Vec<String> {
        keys(&self.root.join(PENDING_FOLDER), NEW_SUFFIX, usize::MAX)
    }

    /// The shelves that have a new label.
    pub fn pending_shelves(&self) -> Vec<String> {
        let labels = keys(&self.root.join(PENDING_FOLDER), LABEL_NAME, usize::MAX);
        labels.iter().map(|start| start.trim_end_matches('/').to_owned()).collect()
    }

    /// Keeps the pictures of failures out of version control.
    pub fn ignore_pending(&self) -> Result<()> {
        let path = self.root.join(PENDING_FOLDER).join(".gitignore");
        // Several threads may come to this at once, and each writes the same.
        if path.exists() { Ok(()) } else { Guard::default().write(&path, "*\n") }
    }
}

impl Slot {
    /// Removes what an earlier failure left.
    pub fn clear_pending(&self) {
        _ = fs::remove_file(&self.new);
        _ = fs::remove_file(&self.difference);
    }
}

/// The key of what is called `name` on `shelf`.
pub(super) fn key_in(shelf: &str, name: &str) -> String {
    if shelf.is_empty() { name.to_owned() } else { format!("{shelf}/{name}") }
}

/// The shelf of a key, and its name there.
pub(super) fn split(key: &str) -> (&str, &str) {
    key.rsplit_once('/').unwrap_or(("", key))
}

/// The shelf that mirrors a `relative` path.
pub(super) fn mirrored(relative: &Path, is_folder: bool) -> String {
    let mut names: Vec<_> = relative.iter().map(OsStr::to_string_lossy).collect();
    if let Some(file) = names.last_mut().filter(|_| !is_folder) {
        // No folder is to be taken for a shader by its extension.
        *file = match file.rsplit_once('.') {
            Some((stem, "glsl")) => stem.to_owned(),
            Some((stem, extension)) => format!("{stem}_{extension}"),
            None => file.to_string(),
        }
        .into();
    }
    names.iter().map(|name| folder_name(name)).collect::<Vec<_>>().join("/")
}

/// The files under `folder` that end in `suffix`, without it, in order. Hidden ones are left out.
fn keys(folder: &Path, suffix: &str, depth: usize) -> Vec<String> {
    let entries =
        WalkDir::new(folder).min_depth(1).max_depth(depth).sort_by_file_name().into_iter();
    let entries =
        entries.filter_entry(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let key = |entry: walkdir::DirEntry| {
        let path = portable(entry.path().strip_prefix(folder).ok()?);
        Some(path.strip_suffix(suffix).filter(|_| !entry.file_type().is_dir())?.to_owned())
    };
    entries.flatten().filter_map(key).collect()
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
