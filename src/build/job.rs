//! A build whose shaders are known, each with its place.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use walkdir::WalkDir;

use super::depfile::depfile;
use super::layout::output_folders;
use super::stage::Stage;
use super::{Build, Written};
use crate::diagnostic::Result;
use crate::files::{Guard, Purpose, Reserved, resolved};
use crate::input::files_of;
use crate::project::Found;

/// A [`Build`] of some shaders into one folder. Threads may share it.
#[derive(Debug)]
pub struct Job<'a> {
    build: &'a Build,
    root: PathBuf,
    shaders: Vec<PathBuf>,
    folders: Vec<PathBuf>,
    guard: Guard,
    depfile: Option<Reserved>,
    /// What each shader that has been written gives to the depfile.
    rules: Mutex<Vec<Option<Rule>>>,
}

#[derive(Clone, Debug)]
struct Rule {
    files: Vec<PathBuf>,
    sources: BTreeSet<PathBuf>,
}

impl Build {
    /// Finds the shaders in `paths`, and gives each a folder inside `folder` that mirrors its own.
    /// A single shader that is named directly gets `folder` itself.
    ///
    /// Nothing is written yet. It fails if there is no shader, or if the build would replace
    /// something that it reads.
    pub fn start(&self, paths: &[PathBuf], folder: &Path) -> Result<Job<'_>> {
        let shaders = Found::require(paths)?.shaders;
        let inside = output_folders(paths, &shaders);
        let folders = inside.iter().map(|inside| folder.iter().chain(inside).collect()).collect();
        let (guard, is_many) = (Guard::default(), shaders.len() > 1);
        guard.protect(&shaders);
        // One shader tells the guard what it reads in time, but not in time for the others.
        if is_many && folder.exists() || self.depfile.as_ref().is_some_and(|path| path.exists()) {
            let projects = shaders.par_iter().filter_map(|path| self.overrides.load(path).ok());
            projects.for_each(|project| guard.protect(files_of(&project)));
        }
        let depfile = self.depfile.as_ref().map(|path| guard.reserve(path, Purpose::Report));
        let (root, rules) = (folder.to_owned(), Mutex::new(vec![None; shaders.len()]));
        let depfile = depfile.transpose()?;
        let job = Job { build: self, root, shaders, folders, guard, depfile, rules };
        if is_many {
            job.rehearse()?;
        }
        Ok(job)
    }
}

impl Job<'_> {
    /// The shaders that were found, in order.
    pub fn shaders(&self) -> &[PathBuf] {
        &self.shaders
    }

    /// Translates one of the [`shaders`](Self::shaders), and writes all of its files or none.
    ///
    /// # Panics
    ///
    /// If there is no shader at `index`.
    pub fn write(&self, index: usize) -> Result<Written> {
        let mut stage = self.stage(index, &self.guard);
        let written = stage.shader(&self.build.overrides.load(&self.shaders[index])?)?;
        stage.batch.commit()?;
        if self.depfile.is_some() {
            let rule = Rule { files: written.files.clone(), sources: stage.sources };
            self.rules.lock().unwrap_or_else(PoisonError::into_inner)[index] = Some(rule);
        }
        Ok(written)
    }

    /// Writes the depfile, if one is wanted and every shader has been written.
    pub fn finish(self) -> Result<()> {
        let rules = self.rules.into_inner().unwrap_or_else(PoisonError::into_inner);
        let rules: Option<Vec<_>> = rules.into_iter().collect();
        let Some((file, rules)) = self.depfile.zip(rules) else { return Ok(()) };
        let files: Vec<_> = match &self.build.depfile_target {
            Some(target) => vec![target.clone()],
            None => rules.iter().flat_map(|rule| rule.files.clone()).collect(),
        };
        let sources = rules.into_iter().flat_map(|rule| rule.sources).collect();
        Ok(file.write(depfile(&files, &sources))?)
    }

    fn stage<'s>(&'s self, index: usize, guard: &'s Guard) -> Stage<'s> {
        let folder = &self.folders[index];
        Stage::new(self.build, guard, folder, *folder == self.root)
    }

    /// Tries, without keeping the result, each shader whose folder holds something that the guard
    /// defends. So a refusal comes before the first shader is written.
    fn rehearse(&self) -> Result<()> {
        let depfile = self.build.depfile.as_deref().map(resolved);
        let is_risky = |&index: &usize| {
            let folder = &self.folders[index];
            // Variants lie one folder down.
            let mut entries = WalkDir::new(folder).max_depth(2).into_iter().flatten();
            depfile.as_ref().is_some_and(|file| file.starts_with(resolved(folder)))
                || entries.any(|entry| self.guard.check(entry.path()).is_err())
        };
        let risky: Vec<_> = (0..self.shaders.len()).into_par_iter().filter(is_risky).collect();
        for index in risky {
            let Ok(project) = self.build.overrides.load(&self.shaders[index]) else { continue };
            let guard = self.guard.rehearsal();
            match self.stage(index, &guard).shader(&project) {
                Err(error) if guard.has_refused() => return Err(error),
                // Any other fault is that shader's alone, and is told in its turn.
                _ => {}
            }
        }
        Ok(())
    }
}
