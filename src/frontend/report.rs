//! Faults as the compiler's stages find them, and their collection into diagnostics.

use std::fmt::Display;

use super::source_map::{Place, SourceMap, Span, Token};
use crate::diagnostic::{Code, Control, Diagnostic, Severity};

/// What a label points at: preprocessing knows places, and later stages know spans.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Anchor {
    Place(Place),
    Span(Span),
}

impl From<Place> for Anchor {
    fn from(place: Place) -> Self {
        Self::Place(place)
    }
}

impl From<&Token> for Anchor {
    fn from(token: &Token) -> Self {
        Self::Place(token.place)
    }
}

impl From<Span> for Anchor {
    fn from(span: Span) -> Self {
        Self::Span(span)
    }
}

/// A diagnostic whose labels are not yet traced to the author's text.
#[derive(Debug)]
pub(crate) struct Problem {
    diagnostic: Diagnostic,
    labels: Vec<(Anchor, String)>,
}

impl Problem {
    pub fn error(code: Code, at: impl Into<Anchor>, message: impl Display) -> Self {
        Self::at(at, Diagnostic::error(code, message))
    }

    pub fn warning(code: Code, at: impl Into<Anchor>, message: impl Display) -> Self {
        Self::at(at, Diagnostic::warning(code, message))
    }

    /// Something that works here but that the site refuses. `--strict` makes it an error.
    pub fn habit(at: impl Into<Anchor>, message: impl Display) -> Self {
        Self::warning(Code::Portability, at, message)
    }

    pub fn at(at: impl Into<Anchor>, diagnostic: Diagnostic) -> Self {
        Self { diagnostic, labels: vec![(at.into(), String::new())] }
    }

    /// Sets the remark under the primary place.
    pub fn label(mut self, text: impl Into<String>) -> Self {
        self.labels[0].1 = text.into();
        self
    }

    /// Points at one more place.
    pub fn also(mut self, at: impl Into<Anchor>, text: impl Into<String>) -> Self {
        self.labels.push((at.into(), text.into()));
        self
    }

    pub fn note(self, note: impl Into<String>) -> Self {
        Self { diagnostic: self.diagnostic.with_note(note), ..self }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { diagnostic: self.diagnostic.with_help(help), ..self }
    }

    pub fn remedy(self, help: impl Into<String>, control: Control, example: impl Display) -> Self {
        Self { diagnostic: self.diagnostic.with_remedy(help, control, example), ..self }
    }

    pub fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        Self { diagnostic: self.diagnostic.with_suggestion(name, known), ..self }
    }

    /// Points each label at the author's own line, and the first also into the macros on the way.
    pub fn resolve(self, map: &SourceMap) -> Diagnostic {
        const MACROS_SHOWN: usize = 4;
        let mut diagnostic = self.diagnostic;
        for (index, (anchor, text)) in self.labels.into_iter().enumerate() {
            let place = match anchor {
                Anchor::Place(place) => Some(place),
                Anchor::Span(span) => map.place(span),
            };
            let mut trace: Vec<_> = place.into_iter().flat_map(|p| map.backtrace(p)).collect();
            let Some(outermost) = trace.pop() else { continue };
            diagnostic = diagnostic.with_label(map.spelling(outermost), text);
            for &place in trace.iter().take(if index == 0 { MACROS_SHOWN } else { 0 }) {
                let name = map.expansion(place).map_or("", |expansion| &expansion.name);
                let text = format!("expanded from the macro `{name}`");
                diagnostic = diagnostic.with_label(map.spelling(place), text);
            }
        }
        diagnostic
    }
}

/// What to do about code that the site refuses but that has a clear meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Habits {
    Allow,
    Warn,
    Refuse,
}

/// The problems of one pass. Past a screenful of each severity, more would only bury the first.
#[derive(Debug, Default)]
pub(crate) struct Report {
    problems: Vec<Problem>,
    errors: usize,
    warnings: usize,
}

impl Report {
    const MOST: usize = 20;

    pub fn add(&mut self, problem: Problem) {
        let count =
            if problem.diagnostic.is_error() { &mut self.errors } else { &mut self.warnings };
        *count += 1;
        if *count <= Self::MOST {
            self.problems.push(problem);
        }
    }

    /// How many problems have been added, kept or not.
    pub fn count(&self) -> usize {
        self.errors + self.warnings
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether further errors would be dropped, so that looking for them is wasted.
    pub fn is_full(&self) -> bool {
        self.errors >= Self::MOST
    }

    pub fn finish(self, map: &SourceMap, habits: Habits) -> Vec<Diagnostic> {
        let resolved = self.problems.into_iter().map(|problem| problem.resolve(map));
        let judged = resolved.filter_map(|diagnostic| match (diagnostic.code(), habits) {
            _ if diagnostic.is_error() => Some(diagnostic),
            (Code::Portability, Habits::Allow) => None,
            (Code::Portability, Habits::Warn) => {
                Some(diagnostic.with_note("this works here, but ShaderToy and WebGL 2 refuse it"))
            }
            (Code::Portability, Habits::Refuse) => Some(
                diagnostic
                    .with_severity(Severity::Error)
                    .with_note("ShaderToy and WebGL 2 refuse this, and so does strict checking"),
            ),
            _ => Some(diagnostic),
        });
        judged.collect()
    }
}
