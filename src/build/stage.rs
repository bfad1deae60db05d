//! The files of one shader, made ready to appear together.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::Build;
use super::manifest::Manifest;
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::files::{Batch, Guard};
use crate::input::media_files;
use crate::program::Program;
use crate::project::Project;
use crate::variants::{Findings, Plan, Request};

/// A page's name in an output folder.
const PAGE_NAME: &str = "index.html";

/// What was written for one shader.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// The folder that it was given.
    pub folder: PathBuf,
    /// Every file, in the order in which they were made.
    pub files: Vec<PathBuf>,
    /// How many variants there were, if they were asked for.
    pub variants: Option<Spread>,
    /// What loading and translating noticed.
    pub warnings: Vec<Diagnostic>,
}

/// How many variants a shader has.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spread {
    /// All that the manifest lists.
    pub all: usize,
    /// Those that are different programs, and so have a folder.
    pub distinct: usize,
    /// The [remark](Plan::coverage_note) that only some combinations were taken, if that is so.
    pub note: Option<Diagnostic>,
}

pub(super) struct Stage<'a> {
    build: &'a Build,
    guard: &'a Guard,
    folder: &'a Path,
    /// Whether the user named this very folder, which may then be a page's own name.
    is_named: bool,
    pub batch: Batch,
    files: Vec<PathBuf>,
    pub sources: BTreeSet<PathBuf>,
}

impl<'a> Stage<'a> {
    pub fn new(build: &'a Build, guard: &'a Guard, folder: &'a Path, is_named: bool) -> Self {
        let (batch, files, sources) = (guard.batch(), Vec::new(), BTreeSet::new());
        Self { build, guard, folder, is_named, batch, files, sources }
    }

    pub fn shader(&mut self, project: &Project) -> Result<Written> {
        let (variants, warnings) = match &self.build.variants {
            Some(request) => self.variants(project, request)?,
            None => {
                let program = Program::compile_for(project, self.build.origin)?;
                self.note_reads(&program);
                let warnings = self.program(&program, self.folder)?;
                (None, [program.warnings, warnings].concat())
            }
        };
        let files = std::mem::take(&mut self.files);
        Ok(Written { folder: self.folder.to_owned(), files, variants, warnings })
    }

    /// Stages all the variants, or fails if any of them does.
    fn variants(
        &mut self,
        project: &Project,
        request: &Request,
    ) -> Result<(Option<Spread>, Vec<Diagnostic>)> {
        let plan = Plan::new(project, request)?;
        let (mut findings, mut manifest) = (Findings::new(&plan), Manifest::new(&plan));
        let mut distinct = 0;
        for compiled in plan.compile(self.build.origin) {
            findings.add(&compiled);
            let (Ok(program), variant) = (&compiled.program, compiled.variant) else { continue };
            self.note_reads(program);
            if let Some(first) = compiled.same_as {
                manifest.add_same(variant, first);
                continue;
            }
            let start = self.files.len();
            match self.program(program, &self.folder.join(&variant.name)) {
                Ok(warnings) => findings.add_diagnostics(variant, &warnings),
                Err(error) => findings.add_diagnostics(variant, error.diagnostics()),
            }
            let names = self.files[start..].iter().filter_map(|path| path.file_name()?.to_str());
            manifest.add(variant, names);
            distinct += 1;
        }
        let warnings = Error::check(findings.into_diagnostics())?;
        self.add(self.folder.join(Manifest::FILE_NAME), manifest.to_json())?;
        // A later variant may have read what an earlier one is about to replace.
        self.guard.still_allows(&self.files)?;
        let spread = Spread { all: plan.variants.len(), distinct, note: plan.coverage_note() };
        Ok((Some(spread), warnings))
    }

    fn note_reads(&mut self, program: &Program) {
        let sources = program.source_files();
        self.guard.protect(&sources);
        self.guard.protect(media_files(program.passes.iter().flat_map(|pass| &pass.channels)));
        self.sources.extend(sources);
    }

    /// Stages one program's files, and gives the warnings about its page or its port.
    fn program(&mut self, program: &Program, folder: &Path) -> Result<Vec<Diagnostic>> {
        if let Some(host) = self.build.host {
            let port = program.port(host, &self.build.options)?;
            self.guard.protect(port.files.sources());
            self.sources.extend(port.files.sources().iter().cloned());
            self.files.extend(port.files.add_to(&mut self.batch, folder)?);
            return Ok(port.warnings);
        }
        let targets = &self.build.targets;
        if !targets.is_empty() {
            let translation = program.emit_with(targets, &self.build.options)?;
            self.files.extend(translation.add_to(&mut self.batch, folder)?);
        }
        let Some(make_page) = self.build.page else { return Ok(Vec::new()) };
        let page = make_page(program)?;
        let is_file = targets.is_empty()
            && self.is_named
            && folder == self.folder
            && folder.extension().is_some_and(|extension| extension == "html");
        self.guard.protect(&page.media);
        self.sources.extend(page.media);
        self.add(if is_file { folder.to_owned() } else { folder.join(PAGE_NAME) }, page.html)?;
        Ok(page.warnings)
    }

    fn add(&mut self, path: PathBuf, text: String) -> Result<()> {
        self.batch.write(&path, text)?;
        self.files.push(path);
        Ok(())
    }
}
