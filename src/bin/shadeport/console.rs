//! Everything that the program prints goes through here.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use shadeport::{Code, Diagnostic, Error, Fault, Style};

use super::{Outcome, flags, github};

/// The flags that choose how results are printed.
#[derive(clap::Args)]
pub(super) struct Console {
    /// Print the result and the diagnostics as JSON
    #[arg(long, global = true, help_heading = "Messages")]
    pub json: bool,
    /// Print errors only
    #[arg(short, long, global = true, help_heading = "Messages")]
    pub quiet: bool,
    /// Whether diagnostics also become annotations of GitHub Actions.
    #[arg(skip)]
    pub annotates: bool,
}

impl Console {
    /// Prints a line of a command's result for people.
    pub fn say(&self, line: impl Display) {
        if !self.json && !self.quiet {
            _ = writeln!(anstream::stdout(), "{}", github::inert(&line.to_string()));
        }
    }

    /// Writes a command's product to standard output, whatever the flags. A reader that has closed
    /// the pipe has all that it wants, so that is no error.
    pub fn print(&self, bytes: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
        let mut stdout = io::stdout().lock();
        match stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()) {
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(Diagnostic::error(
                Code::Io,
                format!("cannot write to standard output: {cause}"),
            )),
            _ => Ok(()),
        }
    }

    /// Draws diagnostics for people.
    pub fn report(&self, diagnostics: &[Diagnostic]) {
        self.tell(None, diagnostics);
    }

    /// The same, for diagnostics that belong to the shader at `path` even if they have no place in it.
    pub fn report_on(&self, path: &Path, diagnostics: &[Diagnostic]) {
        self.tell(Some(path), diagnostics);
    }

    fn tell(&self, subject: Option<&Path>, diagnostics: &[Diagnostic]) {
        for diagnostic in
            diagnostics.iter().filter(|it| it.is_error() || !self.quiet).map(flags::named)
        {
            if !self.json {
                _ = writeln!(
                    anstream::stderr(),
                    "{}\n",
                    github::inert(&diagnostic.draw(Style::Coloured))
                );
            }
            if self.annotates {
                let line = github::annotation(&diagnostic, subject);
                _ = if self.json {
                    writeln!(io::stderr(), "{line}")
                } else {
                    writeln!(io::stdout(), "{line}")
                };
            }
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
        struct Reply<T> {
            ok: bool,
            #[serde(flatten)]
            result: T,
            diagnostics: Vec<Diagnostic>,
        }
        if !self.json {
            return outcome;
        }
        let diagnostics = diagnostics.iter().map(flags::named).collect();
        let reply = Reply { ok: outcome == Outcome::Success, result, diagnostics };
        let failure: Diagnostic = match serde_json::to_string_pretty(&reply) {
            Ok(json) => match self.print(github::inert_json(json) + "\n") {
                Ok(()) => return outcome,
                Err(error) => error,
            },
            Err(error) => Diagnostic::error(Code::Io, format!("cannot write JSON: {error}")),
        };
        _ = writeln!(anstream::stderr(), "{}", failure.draw(Style::Coloured));
        Outcome::Failure(Fault::Usage)
    }

    /// Prints the error that ended a command.
    pub fn fail(&self, error: &Error) -> Outcome {
        self.report(error.diagnostics());
        self.finish(Outcome::Failure(error.fault()), (), error.diagnostics())
    }
}
