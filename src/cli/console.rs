//! Everything that the program prints goes through here.

use std::fmt::Display;
use std::io::{self, Write};

use super::{Outcome, flags};
use crate::diagnostic::{Code, Diagnostic, Error, Fault, Style};
use crate::files::WriteError;

/// The flags that choose how results are printed.
#[derive(clap::Args)]
pub(super) struct Console {
    /// Print the result and the diagnostics as JSON
    #[arg(long, global = true, help_heading = "Messages")]
    pub json: bool,
    /// Print errors only
    #[arg(short, long, global = true, help_heading = "Messages")]
    pub quiet: bool,
}

impl Console {
    /// Prints a line of a command's result for people.
    pub fn say(&self, line: impl Display) {
        if !self.json && !self.quiet {
            _ = writeln!(anstream::stdout(), "{line}");
        }
    }

    /// Writes a command's product to standard output, whatever the flags. A reader that has closed
    /// the pipe has all that it wants, so that is no error.
    pub fn print(&self, bytes: impl AsRef<[u8]>) -> Result<(), WriteError> {
        let mut stdout = io::stdout().lock();
        match stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()) {
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
                Err(WriteError::new("to standard output".as_ref(), cause))
            }
            _ => Ok(()),
        }
    }

    /// Draws diagnostics for people.
    pub fn report(&self, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics.iter().filter(|d| !self.json && (d.is_error() || !self.quiet))
        {
            _ = writeln!(
                anstream::stderr(),
                "{}\n",
                flags::named(diagnostic).draw(Style::Coloured)
            );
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
            Ok(json) => match self.print(json + "\n") {
                Ok(()) => return outcome,
                Err(error) => error.into(),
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
