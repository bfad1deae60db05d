//! Which shaders a run tests, and which shelf is each one's own.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::Suite;
use super::baseline::read_record;
use super::label::{Label, Part};
use super::store::{Store, key_in, mirrored, split};
use crate::diagnostic::Result;
use crate::files::{Vfs, resolved};
use crate::gallery;
use crate::input::{Found, Overrides};
use crate::order::Order;
use crate::project::{EMBEDDED_ROOT, Project, TabFiles};
use crate::variants::name::tagged;

/// A shader to test.
pub(super) struct Target {
    pub path: PathBuf,
    pub part: Option<Part>,
    pub shelf: Shelf,
    pub kinship: Kinship,
}

/// How a shader stands to the time when each loose tab was a shader of its own.
#[derive(Default)]
pub(super) enum Kinship {
    #[default]
    None,
    /// It is such a tab, and still has its own baselines.
    Apart,
    /// It is all the tabs, and takes the place of these shelves.
    Replaces(Vec<String>),
}

/// A shader's folder in the store.
pub(super) struct Shelf {
    pub key: String,
    /// How records name the shader, unless it is no file.
    pub source: Option<String>,
    /// Its usual shelf, if that belongs to what may be the same shader: one in another checkout, or
    /// an unknown part of the same file. The baselines there stand in for those that this shelf
    /// lacks, and are never written.
    pub lender: Option<String>,
}

impl Target {
    pub fn load(&self, overrides: &Overrides) -> Result<Project> {
        if let Kinship::Apart = self.kinship {
            return overrides.load_apart(&self.path);
        }
        let mut overrides = overrides.clone();
        match self.part.clone() {
            Some(Part::Block(block)) => overrides.block = Some(block),
            Some(Part::Shader(shader)) => overrides.shader = Some(shader),
            None => {}
        }
        overrides.load(&self.path)
    }
}

impl Shelf {
    /// The key of the snapshot called `name`.
    pub fn key_of(&self, name: &str) -> String {
        key_in(&self.key, &name.to_lowercase())
    }
}

/// Whose a shelf is, by its own account.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Owner {
    File {
        source: String,
        part: Option<Part>,
        /// Without a label, the part is unknown.
        is_labelled: bool,
    },
    /// A shader of the gallery, or standard input.
    NoFile,
    /// It says that it lies elsewhere: it is in a store inside this one, or has been moved.
    Stranger,
    Unknown,
}

/// The shelves of a store, before a run changes any.
pub(super) struct Inventory<'a> {
    store: &'a Store,
    pub owners: BTreeMap<String, Owner>,
    by_source: BTreeMap<String, Vec<String>>,
}

impl<'a> Inventory<'a> {
    pub fn of(store: &'a Store) -> Self {
        let mut inventory = Self { store, owners: BTreeMap::new(), by_source: BTreeMap::new() };
        let shelves: BTreeSet<_> = store.keys().iter().map(|key| split(key).0.to_owned()).collect();
        for shelf in shelves {
            let owner = Owner::of(store, &shelf);
            if let Owner::File { source, .. } = &owner {
                inventory.by_source.entry(source.clone()).or_default().push(shelf.clone());
            }
            inventory.owners.insert(shelf, owner);
        }
        inventory
    }

    /// The shaders and projects that `paths` name or hold, each once and on a shelf of its own.
    pub fn targets(&self, paths: &[PathBuf], suite: &Suite) -> Result<Vec<Target>> {
        let (mut list, overrides) = (List::default(), &suite.overrides);
        for argument in paths {
            let Found { mut shaders, generated, .. } =
                Found::search(std::slice::from_ref(argument))?;
            let usual = |path: &PathBuf| self.store.usual_key(path, argument);
            let is_held = |path: &PathBuf| match self.owners.get(&usual(path)) {
                Some(Owner::File { source, .. }) => {
                    self.store.source_of(path).as_ref() == Some(source)
                }
                owner => owner == Some(&Owner::Unknown),
            };
            shaders.extend(generated.into_iter().filter(is_held));
            shaders.order();
            for path in shaders {
                if let Some(tabs) = TabFiles::at(&Vfs::default(), &path) {
                    self.place_tabs(&tabs, argument, suite, &mut list);
                    continue;
                }
                let (part, usual) = (chosen_part(&path, overrides), usual(&path));
                self.place(path, part, usual, &mut list);
            }
        }
        self.recall(paths, overrides, &mut list);
        Ok(list.targets)
    }

    /// Adds loose tabs as one shader. A tab that has baselines of its own is tested against them
    /// instead, until a run that updates and prunes moves on.
    fn place_tabs(&self, tabs: &TabFiles, argument: &Path, suite: &Suite, list: &mut List) {
        let shelves = |path: &Path| {
            let named = self.store.source_of(path).and_then(|source| self.by_source.get(&source));
            named.cloned().unwrap_or_default()
        };
        let is_old =
            |shelf: &String| matches!(self.owners[shelf], Owner::File { is_labelled: false, .. });
        let whole = tabs.input();
        let is_held = |path: &&Path| match *path == whole {
            true => !suite.update && shelves(path).iter().any(is_old),
            false => !shelves(path).is_empty(),
        };
        let held: Vec<_> = tabs.paths().filter(is_held).collect();
        let mut place = |path: &Path, kinship| {
            let (root, count) =
                (if path.starts_with(argument) { argument } else { path }, list.targets.len());
            self.place(path.to_owned(), None, self.store.usual_key(path, root), list);
            if let Some(target) = list.targets.get_mut(count) {
                target.kinship = kinship;
            }
        };
        if suite.update && suite.prune {
            let replaced: Vec<_> = held.into_iter().flat_map(shelves).collect();
            place(whole, Kinship::Replaces(replaced.clone()));
            list.taken.extend(replaced);
            return;
        }
        held.iter().for_each(|path| place(path, Kinship::Apart));
        if held.is_empty() || suite.update || !shelves(whole).is_empty() {
            place(whole, Kinship::None);
        }
    }

    /// Adds the shaders under `paths` that have baselines but that a search passes over: an
    /// article, or a file that has lost its entry point. They must not drop out unseen.
    fn recall(&self, paths: &[PathBuf], overrides: &Overrides, list: &mut List) {
        let (folders, working) = (searched(paths), resolved(Path::new(".")));
        for (shelf, owner) in &self.owners {
            let Owner::File { source, part, .. } = owner else { continue };
            let path = self.store.path_of(source);
            let is_there = path.symlink_metadata().is_ok() && !path.is_dir();
            if is_there && !list.taken.contains(shelf) && is_within(&folders, &path) {
                let path = path.strip_prefix(&working).unwrap_or(&path).to_owned();
                let is_chosen = overrides.block.is_some() || overrides.shader.is_some();
                let part = if is_chosen { chosen_part(&path, overrides) } else { part.clone() };
                let usual = self.store.usual_key(&path, &path);
                self.place(path, part, usual, list);
            }
        }
    }

    /// Gives a shader the shelf that names it, else its usual one if that is free, else a new one.
    fn place(&self, path: PathBuf, part: Option<Part>, usual: String, list: &mut List) {
        if !list.seen.insert((resolved(&path), format!("{part:?}"))) {
            return;
        }
        let source = path.symlink_metadata().ok().and_then(|_| self.store.source_of(&path));
        let is_own = |shelf: &String| match self.owners.get(shelf) {
            Some(Owner::File { source: named, part: held, .. }) => {
                Some(named) == source.as_ref() && *held == part
            }
            Some(Owner::NoFile) => source.is_none(),
            _ => false,
        };
        let is_free = match self.owners.get(&usual) {
            Some(Owner::File { source, .. }) => !self.store.path_of(source).exists(),
            Some(Owner::NoFile) => false,
            _ => true,
        };
        let named = source.iter().flat_map(|source| self.by_source.get(source)).flatten();
        let own = [&usual].into_iter().chain(named).filter(|shelf| is_own(shelf));
        let mut known = own.chain(is_free.then_some(&usual));
        let key = known.find(|shelf| !list.taken.contains(*shelf)).cloned().unwrap_or_else(|| {
            let (parent, name) = split(&usual);
            let whose = serde_json::json!([source, part]).to_string();
            key_in(parent, &tagged(name, &whose))
        });

        let is_twin = |owner: &Owner| {
            let Owner::File { source: named, is_labelled, .. } = owner else { return false };
            if Some(named) == source.as_ref() {
                return !is_labelled;
            }
            let working = resolved(Path::new("."));
            let from_here = resolved(&path).strip_prefix(working).map(Path::to_owned);
            let is_copy = from_here.is_ok_and(|inside| self.store.path_of(named).ends_with(inside));
            is_copy && !self.store.mirrors(&path)
        };
        let lender =
            (key != usual && self.owners.get(&usual).is_some_and(is_twin)).then(|| usual.clone());
        list.taken.insert(key.clone());
        list.targets.push(Target {
            path,
            part,
            shelf: Shelf { key, source, lender },
            kinship: Kinship::None,
        });
    }
}

#[derive(Default)]
struct List {
    targets: Vec<Target>,
    seen: BTreeSet<(PathBuf, String)>,
    taken: BTreeSet<String>,
}

impl Owner {
    fn of(store: &Store, shelf: &str) -> Self {
        match Label::read(&store.label(shelf)) {
            Ok(label) if label.folder != shelf => Self::Stranger,
            Ok(Label { shader: None, .. }) => Self::NoFile,
            Ok(Label { shader: Some(source), part, .. }) => {
                Self::File { source, part, is_labelled: true }
            }
            Err(_) => Self::by_records(store, shelf),
        }
    }

    /// Without a label, a record counts if its shader is the one that the shelf mirrors.
    fn by_records(store: &Store, shelf: &str) -> Self {
        let mut keys = store.keys_on(shelf).into_iter();
        let source = keys.find_map(|key| read_record(&store.slot(key).baseline).ok()??.shader);
        let Some(source) = source.filter(|source| !source.starts_with("../")) else {
            return Self::Unknown;
        };
        let name = split(&source).1;
        let is_built_in = name == "-" || name.starts_with(EMBEDDED_ROOT) || gallery::contains(name);
        if [false, true].iter().all(|&is_folder| mirrored(source.as_ref(), is_folder) != shelf) {
            Self::Stranger
        } else if is_built_in && !store.path_of(&source).exists() {
            Self::NoFile
        } else {
            Self::File { source, part: None, is_labelled: false }
        }
    }
}

/// The block or shader that `overrides` choose of `path`, unless it is the one taken anyway.
fn chosen_part(path: &Path, overrides: &Overrides) -> Option<Part> {
    let part = overrides.block.map(Part::Block).or(overrides.shader.clone().map(Part::Shader))?;
    let usual = Overrides { block: None, shader: None, ..overrides.clone() }.load(path);
    let both = usual.ok().zip(overrides.load(path).ok());
    both.is_none_or(|(usual, chosen)| usual.sources().ne(chosen.sources())).then_some(part)
}

/// The folders among `paths`, from the root.
pub(super) fn searched(paths: &[PathBuf]) -> Vec<PathBuf> {
    paths.iter().filter(|path| path.is_dir()).filter_map(|path| path.canonicalize().ok()).collect()
}

pub(super) fn is_within(folders: &[PathBuf], path: &Path) -> bool {
    folders.iter().any(|folder| path.starts_with(folder))
}
