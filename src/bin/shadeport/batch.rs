//! One job for each of many shaders: run in parallel, reported in order, and summed up.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use serde::Serialize;
use shadeport::{Diagnostic, Fault, Result};

use super::{Console, Outcome, ending, recycling};

/// How many failed shaders the summary names.
const NAMED_FAILURES: usize = 20;

const WORKER_STACK_BYTES: usize = 32 << 20;

/// What a job made of one shader. It has failed if a diagnostic is an error.
pub(super) struct Report<T> {
    /// The fields of the shader's entry in JSON.
    pub details: T,
    /// The same for people, printed after the input's name.
    pub line: String,
    pub diagnostics: Vec<Diagnostic>,
}

/// The reports of all the jobs.
#[derive(Serialize)]
pub(super) struct Summary<T> {
    shaders: Vec<Entry<T>>,
    passed: usize,
    failed: usize,
    #[serde(skip)]
    warnings: usize,
    #[serde(skip)]
    outcome: Outcome,
    /// Kept only for JSON, because each holds on to its source.
    #[serde(skip)]
    diagnostics: Vec<Diagnostic>,
}

#[derive(Serialize)]
pub(super) struct Entry<T> {
    input: String,
    /// Which shader of a bulk export it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    shader: Option<String>,
    ok: bool,
    #[serde(flatten)]
    details: Option<T>,
}

/// What a job made of each shader of one input, under its name if there are several.
pub(super) type Reports<T> = Vec<(Option<String>, Result<Report<T>>)>;

/// Runs `job` on each input, with its index. One that fails does not stop the others.
pub(super) fn run<T: Send>(
    inputs: &[PathBuf],
    console: &Console,
    job: impl Fn(usize, &Path) -> Reports<T> + Sync,
) -> Summary<T> {
    let mut summary = Summary {
        shaders: Vec::new(),
        passed: 0,
        failed: 0,
        warnings: 0,
        outcome: Outcome::Success,
        diagnostics: Vec::new(),
    };
    // Starting threads would take a good share of the time that one shader needs.
    if let [input] = inputs {
        recycling::start();
        summary.add_all(input, job(0, input), console);
        return summary;
    }

    let queue = Mutex::new((summary, 0, BTreeMap::new()));
    let run_all = || {
        inputs.iter().enumerate().par_bridge().for_each(|(index, input)| {
            let reports = ending::contained(|| Ok(job(index, input)));
            let (summary, next, early) = &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
            early.insert(index, reports.unwrap_or_else(|bug| vec![(None, Err(bug))]));
            while let Some(reports) = early.remove(next) {
                summary.add_all(&inputs[*next], reports, console);
                *next += 1;
            }
        });
    };
    // On the stacks of rayon's global pool, the compiler would map a deeper one for every pass.
    let pool = rayon::ThreadPoolBuilder::new().stack_size(WORKER_STACK_BYTES);
    match pool.start_handler(|_| recycling::start()).build() {
        Ok(pool) => pool.install(run_all),
        Err(_) => run_all(),
    }
    queue.into_inner().unwrap_or_else(PoisonError::into_inner).0
}

impl<T> Summary<T> {
    fn add_all(&mut self, input: &Path, reports: Reports<T>, console: &Console) {
        for (shader, report) in reports {
            let entry =
                Entry { input: input.display().to_string(), shader, ok: true, details: None };
            self.add(entry, report, console);
        }
    }

    fn add(&mut self, entry: Entry<T>, report: Result<Report<T>>, console: &Console) {
        let diagnostics = match &report {
            Ok(report) => &report.diagnostics,
            Err(error) => error.diagnostics(),
        };
        console.report_on(entry.input.as_ref(), diagnostics);
        if console.json {
            self.diagnostics.extend_from_slice(diagnostics);
        }
        self.warnings += diagnostics.iter().filter(|d| !d.is_error()).count();

        let fault = Fault::gravest(diagnostics);
        match (fault, self.outcome) {
            (Some(new), Outcome::Failure(old)) => self.outcome = Outcome::Failure(new.max(old)),
            (Some(new), Outcome::Success) => self.outcome = Outcome::Failure(new),
            (None, _) => {}
        }
        *(if fault.is_some() { &mut self.failed } else { &mut self.passed }) += 1;

        if let Ok(report) = &report {
            console.say(format_args!("{entry}: {}", report.line));
        }
        let details = report.ok().map(|report| report.details);
        self.shaders.push(Entry { ok: fault.is_none(), details, ..entry });
    }

    /// Prints the totals, in which `verb` says what was done to a shader that passed.
    pub fn finish(self, verb: &str, console: &Console) -> Outcome
    where
        T: Serialize,
    {
        if self.shaders.len() > 1 {
            console.say("");
            for entry in self.shaders.iter().filter(|entry| !entry.ok).take(NAMED_FAILURES) {
                console.say(format_args!("failed: {entry}"));
            }
            if self.failed > NAMED_FAILURES {
                console.say(format_args!("and {} more", self.failed - NAMED_FAILURES));
            }
            console.say(format_args!(
                "{}: {} {verb}, {} failed, {}",
                counted(self.shaders.len(), "shader"),
                self.passed,
                self.failed,
                counted(self.warnings, "warning"),
            ));
        }
        console.finish(self.outcome, &self, &self.diagnostics)
    }
}

impl<T> std::fmt::Display for Entry<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.input)?;
        self.shader.iter().try_for_each(|shader| write!(f, " (shader {})", shader.escape_debug()))
    }
}

/// `1 file` or `2 files`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_fails_only_its_own_shader() {
        let inputs = ["a", "b", "c"].map(PathBuf::from);
        let summary =
            run(&inputs, &Console { json: true, quiet: true, annotates: false }, |index, _| {
                assert_ne!(index, 1);
                vec![(
                    None,
                    Ok(Report { details: (), line: String::new(), diagnostics: Vec::new() }),
                )]
            });
        let verdicts: Vec<_> = summary.shaders.iter().map(|entry| entry.ok).collect();
        assert_eq!(verdicts, [true, false, true]);
    }
}
