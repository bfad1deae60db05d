//! One run of a suite, from the search to the reports.

use std::collections::BTreeMap;
use std::path::PathBuf;

use rayon::prelude::*;

use super::junit::write_junit;
use super::report::write_report;
use super::run::{Covered, Run};
use super::steering::Steering;
use super::store::Store;
use super::targets::{Inventory, Target};
use super::unused::Sweep;
use super::{Case, Event, Results, Status, Suite, Tested};
use crate::diagnostic::{Code, Diagnostic, Result, Severity};
use crate::files::{Guard, Purpose, portable};
use crate::input::files_of;
use crate::media::Library;
use crate::program::Program;
use crate::project::nothing_in;
use crate::runtime::{Job, Playback, Renderer, Shots};
use crate::variants::name::DEFAULT;

pub(super) struct Session<'a> {
    pub suite: &'a Suite,
    pub observe: &'a (dyn Fn(Event) + Sync),
    pub store: Store,
    pub guard: Guard,
    renderer: Renderer,
    pub library: Library,
    pub steering: Steering,
}

/// What became of a shader that had its turn.
pub(super) enum Visit {
    Skipped,
    /// It could not be loaded, so what it has use for is unknown.
    Broken,
    Covered(Box<Covered>),
}

impl<'a> Session<'a> {
    pub fn new(suite: &'a Suite, observe: &'a (dyn Fn(Event) + Sync)) -> Self {
        // Without the user's own media folder, which other machines would lack.
        let library = Library::default();
        let renderer = Renderer::new(suite.render.clone()).with_library(library.clone());
        let store = Store::new(&suite.folder);
        let steering = Steering::of(suite, &store);
        Self { suite, observe, store, guard: Guard::default(), renderer, library, steering }
    }

    pub fn run(&self, paths: &[PathBuf]) -> Result<Results> {
        let (suite, inventory) = (self.suite, Inventory::of(&self.store));
        let targets = inventory.targets(paths, suite)?;
        // One shader's baseline can be another's texture, so all are known before the first write.
        targets.par_iter().for_each(|target| {
            self.guard.protect([&target.path]);
            self.guard.protect(target.load(&suite.overrides).iter().flat_map(files_of));
        });
        let reserve = |path: PathBuf| self.guard.reserve(&path, Purpose::Report);
        let page = suite.report.as_ref().map(|folder| folder.join("index.html"));
        let junit = suite.junit.clone().map(reserve).transpose()?;
        let page = page.map(reserve).transpose()?;
        let summary = suite.summary.as_ref().map(|path| self.guard.reserve(path, Purpose::Source));
        let summary = summary.transpose()?;

        let (mut results, mut visits, mut matched) = (Results::default(), BTreeMap::new(), 0);
        for (index, target) in targets.iter().enumerate() {
            let name = portable(&target.path);
            (self.observe)(Event::Started { name: &name, index, count: targets.len() });
            let (mut tested, visit) = self.test(target, name);
            if suite.cancel.is_cancelled() {
                return Err(Diagnostic::error(Code::Cancelled, "the tests were cancelled").into());
            }
            match &visit {
                Visit::Skipped => {}
                // Its variants are unknown, so any of them may be what a filter asks for.
                Visit::Broken => matched += 1,
                Visit::Covered(covered) => {
                    matched += covered.matched;
                    results.incomplete += usize::from(covered.is_lacking);
                }
            }
            visits.insert(target.shelf.key.as_str(), (target, visit));
            if !tested.cases.is_empty() {
                tested.rename_controls(suite.naming);
                (self.observe)(Event::Tested(&tested));
                results.shaders.push(tested);
            }
        }

        let sweep = Sweep { session: self, inventory: &inventory, paths, visits };
        if matched == 0 {
            results.remarks.push(self.nothing_to_test(paths, &targets));
        } else {
            sweep.judge(&mut results);
        }
        results.remarks.extend(results.tally().failure(&suite.folder));
        let mut faults = Vec::new();
        if let Some(page) = page {
            let written = write_report(page, &results, suite.prune && !suite.is_partial());
            results.report = written.map_err(|error| faults.push(error)).ok();
        }
        faults.extend(junit.and_then(|file| write_junit(file, &results).err()));
        results.remarks.extend(faults.into_iter().map(Diagnostic::from));
        // Last of all, since a run that fails in any way deletes nothing.
        sweep.finish(&mut results);
        // No more than a courtesy, and so no reason to fail a run that has pruned.
        let fault = summary.and_then(|file| file.append(results.to_markdown()).err());
        results
            .remarks
            .extend(fault.map(|it| Diagnostic::from(it).with_severity(Severity::Warning)));
        results.remarks = results.remarks.iter().map(|it| it.naming(suite.naming)).collect();
        Ok(results)
    }

    pub fn job<'j>(
        &'j self,
        program: &Program,
        playback: &Playback,
        shots: &Shots,
    ) -> Result<Job<'j>> {
        Ok(self.renderer.job(program, playback, shots)?.with_cancel(&self.suite.cancel))
    }

    /// Tests one shader. Whatever goes wrong is in the result, and stops no other.
    fn test(&self, target: &Target, name: String) -> (Tested, Visit) {
        let mut tested = Tested { name, cases: Vec::new(), diagnostics: Vec::new() };
        let visit = match Run::prepare(self, target, &tested.name) {
            Ok(None) => Visit::Skipped,
            Ok(Some(run)) => Visit::Covered(Box::new(run.perform(&mut tested))),
            Err(error) => {
                if self.suite.owns(&target.shelf.key) {
                    tested.diagnostics = error.diagnostics().to_vec();
                    tested.cases.push(Case::new(DEFAULT.to_owned(), Status::Broken(error)));
                }
                Visit::Broken
            }
        };
        (tested, visit)
    }

    /// The error of a run that had nothing to do. An empty shard of a run that had is no failure.
    fn nothing_to_test(&self, paths: &[PathBuf], targets: &[Target]) -> Diagnostic {
        let reason = match (targets, &self.suite.filters[..]) {
            ([], _) => nothing_in(paths),
            (_, []) => "the project files skip every shader".to_owned(),
            _ => "no snapshot's name holds the filter".to_owned(),
        };
        Diagnostic::error(Code::Snapshot, format!("nothing to test: {reason}"))
    }
}
