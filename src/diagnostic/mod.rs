//! Errors and warnings that point at the author's file, tab and line.
//!
//! Each module keeps its own typed errors and turns them into a [`Diagnostic`] at its boundary.

mod code;
mod control;
mod draw;
mod source;

use std::fmt;

pub use code::{Code, Fault};
pub use control::Control;
use control::Help;
pub use draw::Style;
pub use source::{Location, Source};

/// Whether a diagnostic stops the job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The job cannot go on.
    Error,
    /// The job goes on, but perhaps not as the author meant.
    Warning,
}

/// A remark attached to a place in the source.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    pub location: Location,
    pub text: String,
}

/// One error or warning. `Display` draws it with its snippet, without colour.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Parts {
    severity: Severity,
    code: Code,
    message: String,
    /// The first label is the primary one.
    labels: Vec<Label>,
    notes: Vec<String>,
    help: Vec<Help>,
}

impl Diagnostic {
    /// An error of your own, to be reported in the same form as the library's.
    pub fn error(code: Code, message: impl fmt::Display) -> Self {
        Self(Box::new(Parts {
            severity: Severity::Error,
            code,
            message: message.to_string(),
            labels: Vec::new(),
            notes: Vec::new(),
            help: Vec::new(),
        }))
    }

    /// A warning of your own.
    pub fn warning(code: Code, message: impl fmt::Display) -> Self {
        Self::error(code, message).with_severity(Severity::Warning)
    }

    pub(crate) fn with_severity(mut self, severity: Severity) -> Self {
        self.0.severity = severity;
        self
    }

    /// Points at `location`. The first call gives the primary place; `text` may be empty.
    pub(crate) fn with_label(mut self, location: Location, text: impl Into<String>) -> Self {
        let text = text.into();
        self.0.labels.push(Label { location, text });
        self
    }

    /// Adds a fact that explains the fault.
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    /// Adds something that the user can do about it.
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help.push(Help { text: help.into(), control: None });
        self
    }

    /// Adds "did you mean" if one of `known` is close to `name`.
    pub(crate) fn with_suggestion<'a>(
        self,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        match nearest(name, known) {
            Some(near) => self.with_help(format!("did you mean `{near}`?")),
            None => self,
        }
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The kind of fault.
    pub fn code(&self) -> Code {
        self.0.code
    }

    /// The headline, without place or snippet.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The primary place, if the fault has one.
    pub fn location(&self) -> Option<&Location> {
        self.0.labels.first().map(|label| &label.location)
    }

    /// The facts that explain it.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.0.notes.iter().map(String::as_str)
    }

    /// Whether its [severity](Self::severity) is that of an error.
    pub fn is_error(&self) -> bool {
        self.severity() == Severity::Error
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.draw(Style::Plain))
    }
}

/// Why a job failed: at least one error, and the warnings found on the way.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Vec<Diagnostic>);

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// Fails with all of `diagnostics` if any is an error, and otherwise hands the warnings back.
    pub(crate) fn check(diagnostics: Vec<Diagnostic>) -> Result<Vec<Diagnostic>> {
        if diagnostics.iter().any(Diagnostic::is_error) {
            Err(Self(diagnostics))
        } else {
            Ok(diagnostics)
        }
    }

    /// The errors and warnings, in the order found.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }

    /// The message of the first error.
    pub fn message(&self) -> &str {
        self.0.iter().find(|d| d.is_error()).map_or("", Diagnostic::message)
    }

    /// Whose fault the gravest error is.
    pub fn fault(&self) -> Fault {
        Fault::gravest(&self.0).unwrap_or(Fault::Shader)
    }
}

impl Fault {
    /// Whose fault the gravest error among `diagnostics` is, or `None` if all are warnings.
    pub fn gravest(diagnostics: &[Diagnostic]) -> Option<Self> {
        diagnostics.iter().filter(|d| d.is_error()).map(|d| d.code().fault()).max()
    }
}

impl<T: Into<Diagnostic>> From<T> for Error {
    fn from(error: T) -> Self {
        Self(vec![error.into().with_severity(Severity::Error)])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let drawn: Vec<_> = self.0.iter().map(Diagnostic::to_string).collect();
        f.write_str(&drawn.join("\n\n"))
    }
}

// `unwrap` and `fn main() -> Result` print `Debug`, where the drawn form helps most.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}

/// The entry of `known` that `name` is most likely a misspelling of.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_NAME: usize = 64;
    if name.len() > LONGEST_NAME {
        return None;
    }
    let (lower, allowed) = (name.to_lowercase(), name.len() / 3);
    known
        .into_iter()
        .filter(|other| *other != name && other.len().abs_diff(name.len()) <= allowed)
        .map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, other)| other)
}
