//! Everything that the program prints goes through here.

use std::fmt::Display;
use std::io::Write;

use super::Outcome;
use crate::diagnostic::{Diagnostic, Error, Style};

/// The flags that choose how results are printed.
#[derive(clap::Args)]
pub(super) struct Console {
    /// Print the result and the diagnostics as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Print errors only
    #[arg(short, long, global = true)]
    pub quiet: bool,
}

impl Console {
    /// Prints a line of a command's result for people.
    pub fn say(&self, line: impl Display) {
        if !self.json && !self.quiet {
            _ = writeln!(anstream::stdout(), "{line}");
        }
    }

    /// Draws diagnostics for people.
    pub fn report(&self, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics.iter().filter(|d| !self.json && (d.is_error() || !self.quiet))
        {
            _ = writeln!(anstream::stderr(), "{}\n", diagnostic.draw(Style::Coloured));
        }
    }

    /// With `--json`, prints `ok`, the fields of `result`, and `diagnostics` as one object.
    pub fn finish(
        &self,
        outcome: Outcome,
        result: impl serde::Serialize,
        diagnostics: &[Diagnostic],
    ) -> Outcome {
        #[derive(serde::Serialize)]
        struct Reply<'a, T> {
            ok: bool,
            #[serde(flatten)]
            result: T,
            diagnostics: &'a [Diagnostic],
        }
        if self.json {
            let reply = Reply { ok: outcome == Outcome::Success, result, diagnostics };
            let mut stdout = std::io::stdout().lock();
            _ = serde_json::to_writer_pretty(&mut stdout, &reply);
            _ = writeln!(stdout);
        }
        outcome
    }

    /// Prints the error that ended a command.
    pub fn fail(&self, error: &Error) -> Outcome {
        self.report(error.diagnostics());
        self.finish(Outcome::Failure(error.fault()), (), error.diagnostics())
    }
}
