//! Source text, and places in it.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// One piece of an author's text: a file, a tab of a JSON shader, or a Markdown block.
///
/// Lines end in `\n` alone. Cloning is cheap.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Source {
    text: Arc<str>,
    origin: Arc<Origin>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Origin {
    name: String,
    tab: Option<String>,
    path: Option<PathBuf>,
    first_line: usize,
}

impl Source {
    /// Text that diagnostics will call `name`.
    pub(crate) fn new(name: impl Into<String>, text: &str) -> Self {
        let text = if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n").into()
        } else {
            text.into()
        };
        let origin = Origin { name: name.into(), tab: None, path: None, first_line: 1 };
        Self { text, origin: Arc::new(origin) }
    }

    /// Names the editor tab that the text came from, such as `Buffer A`.
    pub(crate) fn in_tab(mut self, tab: impl Into<String>) -> Self {
        Arc::make_mut(&mut self.origin).tab = Some(tab.into());
        self
    }

    /// Records the file that holds the text, which is where `#include` starts looking.
    pub(crate) fn read_from(mut self, path: impl Into<PathBuf>) -> Self {
        Arc::make_mut(&mut self.origin).path = Some(path.into());
        self
    }

    /// Says that the text begins at `line` of its file, counted from 1.
    pub(crate) fn starting_at(mut self, line: usize) -> Self {
        Arc::make_mut(&mut self.origin).first_line = line;
        self
    }

    /// The lines in `range`, which starts one, under their own numbers.
    pub(crate) fn part(&self, range: Range<usize>) -> Self {
        let first_line = self.at(range.clone()).line();
        Self { text: self.text[range].into(), origin: Arc::clone(&self.origin) }
            .starting_at(first_line)
    }

    /// The file's name as the user gave it.
    pub fn name(&self) -> &str {
        &self.origin.name
    }

    /// The editor tab, where one file holds several.
    pub fn tab(&self) -> Option<&str> {
        self.origin.tab.as_deref()
    }

    /// The text itself.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.origin.path.as_deref()
    }

    /// The place of these bytes, widened to whole characters and cut to the text.
    pub(crate) fn at(&self, range: Range<usize>) -> Location {
        let start = self.text.floor_char_boundary(range.start);
        let end = self.text.ceil_char_boundary(range.end.clamp(start, self.text.len()));
        Location { source: self.clone(), range: start..end }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.tab() {
            Some(tab) => write!(f, "{} [{tab}]", self.name()),
            None => f.write_str(self.name()),
        }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Source({self})")
    }
}

/// A stretch of a [`Source`]. `Display` gives `file:line:column`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    source: Source,
    range: Range<usize>,
}

impl Location {
    /// The text that this is a part of.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The line where it starts, counted from 1 in the author's file or tab.
    pub fn line(&self) -> usize {
        self.source.origin.first_line + self.before().bytes().filter(|&b| b == b'\n').count()
    }

    /// The character where it starts, counted from 1.
    pub fn column(&self) -> usize {
        self.before().chars().rev().take_while(|&c| c != '\n').count() + 1
    }

    /// The text at this place.
    pub fn text(&self) -> &str {
        &self.source.text[self.range.clone()]
    }

    /// The bytes of [`Source::text`] that it covers.
    pub(crate) fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    fn before(&self) -> &str {
        &self.source.text[..self.range.start]
    }
}

// Leaves the text out, which would make hashing a diagnostic as slow as reading the file.
impl Hash for Location {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.source.origin, &self.range).hash(state);
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.source, self.line(), self.column())
    }
}
