//! Diagnostics as text for people and as JSON for programs.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::{Diagnostic, Label, Location, Severity};

/// How a diagnostic is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// Text alone.
    Plain,
    /// Text with ANSI colours.
    Coloured,
}

impl Diagnostic {
    /// The message with its snippets, notes and help, as rustc would lay it out.
    pub fn draw(&self, style: Style) -> String {
        let parts = &self.0;
        let level = match parts.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let sources = parts.labels.chunk_by(|a, b| a.location.source() == b.location.source());
        let group = Group::with_title(level.primary_title(&parts.message))
            .elements(sources.enumerate().map(|(i, labels)| snippet(labels, i == 0)))
            .elements(parts.notes.iter().map(|note| Level::NOTE.message(printable(note))))
            .elements(parts.help.iter().map(|help| Level::HELP.message(printable(&help.text))));
        let renderer = match style {
            Style::Plain => Renderer::plain(),
            Style::Coloured => Renderer::styled(),
        };
        renderer.render(&[group])
    }
}

/// Notes quote the user's text, which must not steer the terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

fn snippet(labels: &[Label], leads: bool) -> Snippet<'_, Annotation<'_>> {
    let source = labels[0].location.source();
    let annotations = labels.iter().enumerate().map(|(i, label)| {
        let kind = if leads && i == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        let text = (!label.text.is_empty()).then_some(label.text.as_str());
        kind.span(label.location.range()).label(text)
    });
    Snippet::source(source.text())
        .path(printable(&source.to_string()))
        .line_start(source.at(0..0).line())
        .annotations(annotations)
}

impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let place = self.location();
        let mut json = serializer.serialize_struct("Diagnostic", 10)?;
        json.serialize_field("severity", &self.severity())?;
        json.serialize_field("code", &self.code())?;
        json.serialize_field("message", self.message())?;
        json.serialize_field("file", &place.map(|at| at.source().name()))?;
        json.serialize_field("tab", &place.and_then(|at| at.source().tab()))?;
        json.serialize_field("line", &place.map(Location::line))?;
        json.serialize_field("column", &place.map(Location::column))?;
        json.serialize_field("notes", &self.0.notes)?;
        json.serialize_field("help", &self.help().collect::<Vec<_>>())?;
        json.serialize_field("rendered", &self.draw(Style::Plain))?;
        json.end()
    }
}
