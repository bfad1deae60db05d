//! Baselines that no snapshot has use for.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::baseline::read_record;
use super::store::{NEW_SUFFIX, PENDING_FOLDER, Store, with_slashes};
use super::suite::{Suite, Target};
use crate::diagnostic::{Code, Diagnostic};

/// A picture in the store that no snapshot has use for.
#[derive(Debug)]
pub(crate) struct Unused {
    pub path: PathBuf,
}

impl Unused {
    /// Deletes it, unless it is somebody else's picture.
    pub fn delete(&self, store: &Store) -> Result<(), Diagnostic> {
        let name = self.path.display();
        if !matches!(read_record(&self.path), Ok(Some(_))) {
            let message =
                format!("{name} was kept: it is not a baseline that this shadeport knows");
            return Err(Diagnostic::warning(Code::Snapshot, message));
        }
        fs::remove_file(&self.path).map_err(|cause| {
            Diagnostic::error(Code::Io, format!("cannot delete {name}: {cause}"))
        })?;
        let folders = self.path.ancestors().skip(1).take_while(|folder| *folder != store.root);
        // Only an empty folder can be removed.
        _ = folders.into_iter().try_for_each(fs::remove_dir);
        Ok(())
    }
}

impl Suite<'_> {
    /// The shaders under `paths` that have baselines but that the search has not `found`: an
    /// article, or a file whose entry point has been misspelt. They must not drop out unseen.
    pub fn recall(&self, paths: &[PathBuf], found: &[Target]) -> Vec<Target> {
        let (store, scopes) = (&self.options.store, self.scopes(paths));
        let mut known: BTreeSet<_> = found.iter().map(|target| target.shelf.key.clone()).collect();
        let recall = |key: String| {
            let shelf = shelf_of(&key);
            if !is_within(&scopes, shelf) || !known.insert(shelf.to_owned()) {
                return None;
            }
            let source = read_record(&store.slot(key.clone()).baseline).ok()??.shader?;
            let path = store.base().join(source);
            let working = std::env::current_dir().ok()?;
            let path = path.strip_prefix(working).unwrap_or(&path).to_owned();
            let target = Target { shelf: store.shelf(&path, &path), path };
            (target.path.is_file() && target.shelf.key == shelf).then_some(target)
        };
        keys(&store.root, ".png").into_iter().filter_map(recall).collect()
    }

    /// The unused baselines of the shaders that were tested, and those of shaders that are gone
    /// from the folders among `paths`. New pictures that nothing would use are dropped.
    pub fn unused(&self, paths: &[PathBuf]) -> Vec<Unused> {
        let (store, scopes) = (&self.options.store, self.scopes(paths));
        let is_unused = |key: &String| match self.shelves.get(shelf_of(key)) {
            Some((_, used)) => used.as_ref().is_some_and(|used| !used.contains(key)),
            None => is_within(&scopes, shelf_of(key)),
        };
        let stale = store.pending_keys().into_iter().filter(is_unused);
        stale.for_each(|key| store.slot(key).clear_pending());
        let unused = keys(&store.root, ".png").into_iter().filter(is_unused);
        unused.map(|key| Unused { path: store.slot(key).baseline }).collect()
    }

    /// The shelves that stand for the folders among `paths`.
    fn scopes(&self, paths: &[PathBuf]) -> Vec<String> {
        let folders = paths.iter().filter(|path| path.is_dir());
        folders.map(|folder| self.options.store.shelf(folder, folder).key).collect()
    }
}

impl Store {
    /// The snapshots that have a new picture.
    pub(super) fn pending_keys(&self) -> Vec<String> {
        keys(&self.root.join(PENDING_FOLDER), NEW_SUFFIX)
    }

    /// Removes the folder of new pictures if there are none.
    pub fn tidy(&self) {
        let folder = self.root.join(PENDING_FOLDER);
        if self.pending_keys().is_empty() && fs::remove_file(folder.join(".gitignore")).is_ok() {
            for entry in WalkDir::new(&folder).contents_first(true).into_iter().flatten() {
                _ = fs::remove_dir(entry.path());
            }
        }
    }
}

fn shelf_of(key: &str) -> &str {
    key.rsplit_once('/').map_or("", |(shelf, _)| shelf)
}

fn is_within(scopes: &[String], shelf: &str) -> bool {
    scopes.iter().any(|scope| Path::new(shelf).starts_with(scope))
}

/// The files under `folder` that end in `suffix`, without it, in order. Hidden ones are left out.
fn keys(folder: &Path, suffix: &str) -> Vec<String> {
    let entries = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter();
    let entries =
        entries.filter_entry(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let key = |entry: walkdir::DirEntry| {
        let path = with_slashes(entry.path().strip_prefix(folder).ok()?);
        Some(path.strip_suffix(suffix).filter(|_| !entry.file_type().is_dir())?.to_owned())
    };
    entries.flatten().filter_map(key).collect()
}
