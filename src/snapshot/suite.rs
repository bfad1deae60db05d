//! Tests shaders one after another.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::run::{Run, playbacks};
use super::store::{Shelf, Store};
use super::verdict::{Case, Status, Tested};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::media::Library;
use crate::project::{Found, Project};
use crate::runtime::{Playback, RenderOptions, Renderer};
use crate::variants::name::{DEFAULT, stable_hash};
use crate::variants::{Plan, Request};

/// How a suite runs.
pub(crate) struct Options<'a> {
    pub store: Store,
    pub request: Request,
    pub selection: Selection,
    /// Whether a picture that fails becomes the baseline.
    pub update: bool,
    pub render: RenderOptions,
    pub load: &'a (dyn Fn(&Path) -> Result<Project> + Sync),
    /// Has the last word on what is played.
    pub adjust: &'a (dyn Fn(Playback) -> Playback + Sync),
    /// Hears how many of a shader's variants have been taken up, and how many there are.
    pub progress: &'a (dyn Fn(usize, usize) + Sync),
}

/// Which snapshots are drawn.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    /// A snapshot's path and name must hold one of these, in any case, unless there are none.
    pub filters: Vec<String>,
    pub shard: Option<Shard>,
}

/// One of `count` parts of the work, counted from 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    pub number: u64,
    pub count: u64,
}

impl Selection {
    pub(super) fn matches(&self, shader: &str, name: &str) -> bool {
        let text = format!("{shader} [{name}]").to_lowercase();
        self.filters.is_empty() || self.filters.iter().any(|f| text.contains(&f.to_lowercase()))
    }

    /// A snapshot's shard follows from its name alone, so adding one moves no other.
    pub(super) fn owns(&self, key: &str) -> bool {
        self.shard.is_none_or(|shard| stable_hash(key) % shard.count == shard.number - 1)
    }
}

/// A shader to test, and its place in the store.
pub(crate) struct Target {
    pub path: PathBuf,
    pub(super) shelf: Shelf,
}

/// A run of snapshot tests.
pub(crate) struct Suite<'a> {
    pub(super) options: Options<'a>,
    renderer: Renderer,
    library: Library,
    /// For each shelf met, its shader and the keys that it has use for, if those are known.
    pub(super) shelves: BTreeMap<String, (PathBuf, Option<BTreeSet<String>>)>,
    /// How many snapshots the filters let through, in this shard or another.
    matched: usize,
}

impl<'a> Suite<'a> {
    pub fn new(options: Options<'a>) -> Self {
        // Without the user's own media folder, which other machines would lack.
        let library = Library::default();
        let renderer = Renderer::new(options.render.clone()).with_library(library.clone());
        Self { options, renderer, library, shelves: BTreeMap::new(), matched: 0 }
    }

    /// The shaders and projects that `paths` name or hold, each once.
    pub fn find(&self, paths: &[PathBuf]) -> Result<Vec<Target>> {
        let (mut targets, mut seen) = (Vec::new(), FxHashSet::default());
        for argument in paths {
            for path in Found::search(std::slice::from_ref(argument))?.shaders {
                let shelf = self.options.store.shelf(&path, argument);
                if seen.insert((shelf.key.clone(), path.canonicalize().ok())) {
                    targets.push(Target { path, shelf });
                }
            }
        }
        Ok(targets)
    }

    /// Fails if the run had nothing to do. An empty shard of a run that had is no failure.
    pub fn require_work(&self, paths: &[PathBuf]) -> Result<(), Diagnostic> {
        let reason = match (self.matched, self.shelves.len(), self.options.selection.filters.len())
        {
            (1.., ..) => return Ok(()),
            (_, 0, _) => crate::project::nothing_in(paths),
            (.., 0) => "the project files skip every shader".to_owned(),
            _ => "no snapshot's name holds the filter".to_owned(),
        };
        Err(Diagnostic::error(Code::Snapshot, format!("nothing to test: {reason}")))
    }

    /// Tests one shader. Whatever goes wrong is in the result, and stops no other.
    pub fn test(&mut self, target: &Target) -> Tested {
        let Target { path, shelf } = target;
        let name = path.display().to_string();
        self.try_test(target, &name).unwrap_or_else(|error| {
            // Its variants are unknown, so any of them may be what a filter asks for.
            self.matched += 1;
            let mut tested = Tested { name, cases: Vec::new(), diagnostics: Vec::new() };
            if self.options.selection.owns(&shelf.key) {
                tested.diagnostics = error.diagnostics().to_vec();
                tested.cases.push(Case::new(DEFAULT.to_owned(), Status::Broken(error)));
            }
            tested
        })
    }

    fn try_test(&mut self, Target { path, shelf }: &Target, name: &str) -> Result<Tested> {
        let (owner, _) = self.shelves.entry(shelf.key.clone()).or_insert((path.clone(), None));
        if owner != path {
            let message = format!("{name} and {} would share their baselines", owner.display());
            return Err(Diagnostic::error(Code::Usage, message).with_help("rename one").into());
        }
        let project = (self.options.load)(path)?;
        if project.settings.test.skip {
            return Ok(Tested {
                name: name.to_owned(),
                cases: Vec::new(),
                diagnostics: Vec::new(),
            });
        }
        let plan = Plan::new(&project, &self.options.request)?;

        let run = Run {
            options: &self.options,
            renderer: &self.renderer,
            library: &self.library,
            name,
            shelf,
            project: &project,
            plan: &plan,
            playbacks: playbacks(&project, self.options.adjust),
        };
        let (tested, ledger) = run.run();
        self.matched += ledger.matched;
        self.shelves.insert(shelf.key.clone(), (path.clone(), Some(ledger.used)));
        Ok(tested)
    }
}
