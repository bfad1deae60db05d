//! The JSON in the comment that opens an ISF file.

use std::ops::Range;

use serde_json::Value;

use crate::diagnostic::{Code, Diagnostic, Location, Source};
use crate::project::text::is_blank;
use crate::syntax::{Kind, Lexer};

/// A comment that holds none of these is some other JSON.
const KEYS: [&str; 8] = [
    "ISFVSN",
    "INPUTS",
    "PASSES",
    "IMPORTED",
    "PERSISTENT_BUFFERS",
    "CATEGORIES",
    "DESCRIPTION",
    "CREDIT",
];

/// A header that parses.
pub(super) struct Header<'a> {
    source: &'a Source,
    range: Range<usize>,
    pub root: Value,
}

/// The bytes inside the comment that holds the header, which comes before any code.
pub(super) fn find(text: &str) -> Option<Range<usize>> {
    let mut comments = Lexer::new(text).with_comments().take_while(|it| it.kind == Kind::Comment);
    comments.find_map(|comment| {
        let inside = text[comment.range.clone()].strip_prefix("/*")?.strip_suffix("*/")?;
        let json = inside.trim_start_matches(|c| c == '*' || is_blank(c));
        let upper = json.starts_with('{').then(|| json.to_ascii_uppercase())?;
        let start = comment.range.end - 2 - json.len();
        let end = start + json.trim_end_matches(|c| c == '*' || is_blank(c)).len();
        KEYS.iter().any(|key| upper.contains(key)).then_some(start..end)
    })
}

impl<'a> Header<'a> {
    pub fn parse(source: &'a Source, range: Range<usize>) -> Result<Self, Diagnostic> {
        let json = as_strict_json(&source.text()[range.clone()]);
        let root = serde_json::from_str(&json).map_err(|error| {
            // `as_strict_json` leaves one line, so the column is the offset.
            let at = range.start + error.column().saturating_sub(1);
            let said = error.to_string();
            let reason = said.split(" at line ").next().unwrap_or_default();
            Diagnostic::error(Code::Syntax, "the ISF header is not valid JSON")
                .with_label(source.at(at..at + 1), reason)
        })?;
        Ok(Self { source, range, root })
    }

    /// Where the header has the last of these strings, each looked for after the one before.
    pub fn locate(&self, trail: &[&str]) -> Location {
        let text = &self.source.text()[..self.range.end];
        let start = self.range.start..self.range.start + 1;
        self.source.at(trail.iter().fold(start, |last, word| {
            let quoted = format!("\"{word}\"");
            let found = text[last.start..].find(&quoted).map(|offset| last.start + offset);
            found.map_or(last, |at| at..at + quoted.len())
        }))
    }

    pub fn error(&self, trail: &[&str], message: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(Code::Syntax, message).with_label(self.locate(trail), "in the ISF header")
    }

    /// The objects in the list under `key`.
    pub fn objects(&self, key: &str) -> Result<&[Value], Diagnostic> {
        match field(&self.root, key) {
            None => Ok(&[]),
            Some(Value::Array(items)) if items.iter().all(Value::is_object) => Ok(items),
            Some(_) => Err(self.error(&[key], format!("`{key}` must be a list of objects"))),
        }
    }
}

/// The value under `key` in any letter case, unless it is `null`.
pub(super) fn field<'a>(object: &'a Value, key: &str) -> Option<&'a Value> {
    let (_, value) = object.as_object()?.iter().find(|(own, _)| own.eq_ignore_ascii_case(key))?;
    Some(value).filter(|value| !value.is_null())
}

pub(super) fn text<'a>(object: &'a Value, key: &str) -> Option<&'a str> {
    field(object, key)?.as_str()
}

/// Hosts take a number, a truth value or a string for one another.
pub(super) fn number(value: &Value) -> Option<f64> {
    match value {
        Value::Bool(truth) => Some((*truth).into()),
        Value::String(text) if text.eq_ignore_ascii_case("true") => Some(1.0),
        Value::String(text) if text.eq_ignore_ascii_case("false") => Some(0.0),
        Value::String(text) => text.trim().parse().ok().filter(|value: &f64| value.is_finite()),
        other => other.as_f64(),
    }
}

/// `text` on one line and with every byte in its place, less what hosts forgive and JSON does not:
/// a comma before a closing bracket, odd spaces, and line breaks in strings.
fn as_strict_json(text: &str) -> String {
    let mut json = String::with_capacity(text.len());
    let (mut in_string, mut is_escaped) = (false, false);
    for (at, c) in text.char_indices() {
        let closes = || text[at + 1..].trim_start_matches(is_blank).starts_with([']', '}']);
        if c.is_control() || !in_string && (is_blank(c) || c == ',' && closes()) {
            json.extend(std::iter::repeat_n(' ', c.len_utf8()));
        } else {
            json.push(c);
        }
        in_string ^= c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
    }
    json
}
