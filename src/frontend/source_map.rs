//! Where each token came from, through includes and macros.

use lang_util::SmolStr;

use crate::diagnostic::{Location, Source};
use crate::syntax::{Kind, Lexeme, Lexer};

/// A preprocessing token.
#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub text: SmolStr,
    pub place: Place,
    pub starts_line: bool,
    pub after_space: bool,
    /// Names a macro that was being expanded when the token was met, so it never expands.
    pub is_painted: bool,
}

impl Token {
    pub fn new(lexeme: &Lexeme, text: &str, source: u32) -> Self {
        let (start, end) = (lexeme.range.start as u32, lexeme.range.end as u32);
        Self {
            kind: lexeme.kind,
            text: SmolStr::new(lexeme.spelling(text)),
            place: Place { source, start, end, expansion: 0 },
            starts_line: lexeme.starts_line,
            after_space: lexeme.after_space,
            is_painted: false,
        }
    }

    /// The tokens of a text that has no directives.
    pub fn all_of(text: &str, source: u32) -> Vec<Self> {
        Lexer::new(text).map(|lexeme| Self::new(&lexeme, text, source)).collect()
    }

    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    /// The tokens of `text`, each in this one's place.
    pub fn standing_for(&self, text: &str) -> Vec<Self> {
        Self::all_at(text, self.place)
    }

    /// The tokens of a text that has no directives, each at `place`.
    pub fn all_at(text: &str, place: Place) -> Vec<Self> {
        let placed = |token| Self { place, starts_line: false, ..token };
        Self::all_of(text, 0).into_iter().map(placed).collect()
    }

    /// Another token in this one's place.
    pub fn respelt(&self, kind: Kind, text: impl AsRef<str>) -> Self {
        Self { kind, text: SmolStr::new(text), ..self.clone() }
    }
}

/// Bytes of a source, as seen through a macro expansion.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub source: u32,
    pub start: u32,
    pub end: u32,
    /// Counted from 1, in the order made; 0 outside any macro.
    pub expansion: u32,
}

/// One use of a macro.
#[derive(Clone, Debug)]
pub(crate) struct Expansion {
    pub name: SmolStr,
    pub call: Place,
    /// The macro stands for one number, so its name is that number's name.
    pub is_number: bool,
}

/// A run of the tokens that the parser was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The span of code that we supplied.
    pub const NONE: Self = Self { start: 0, end: 0 };

    pub fn token(index: u32) -> Self {
        Self { start: index, end: index + 1 }
    }

    pub fn is_supplied(self) -> bool {
        self.end == 0
    }
}

/// The space between two tokens has two halves: the rest of the first one's line, and all after it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Gap(u32);

impl Gap {
    pub fn before(token: u32) -> Self {
        Self(2 * token)
    }

    pub fn after(token: u32) -> Self {
        Self(2 * token + 1)
    }

    /// The token that it belongs to.
    pub fn token(self) -> u32 {
        self.0 / 2
    }
}

impl From<Span> for naga::Span {
    fn from(span: Span) -> Self {
        Self::new(span.start, span.end)
    }
}

impl From<naga::Span> for Span {
    fn from(span: naga::Span) -> Self {
        span.to_range().map_or(Self::NONE, |r| Self { start: r.start as u32, end: r.end as u32 })
    }
}

/// Turns places and spans back into the author's text.
#[derive(Clone, Debug, Default)]
pub(crate) struct SourceMap {
    sources: Vec<Source>,
    expansions: Vec<Expansion>,
    places: Vec<Place>,
}

impl SourceMap {
    pub fn add_source(&mut self, source: Source) -> u32 {
        self.sources.push(source);
        self.sources.len() as u32 - 1
    }

    pub fn add_expansion(&mut self, expansion: Expansion) -> u32 {
        self.expansions.push(expansion);
        self.expansions.len() as u32
    }

    /// Numbers `tokens` for use in spans, and returns the first one's number.
    pub fn add_tokens(&mut self, tokens: &[Token]) -> u32 {
        self.places.extend(tokens.iter().map(|token| token.place));
        (self.places.len() - tokens.len()) as u32
    }

    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    pub fn source(&self, index: u32) -> &Source {
        &self.sources[index as usize]
    }

    /// The macro use that `place` is inside of.
    pub fn expansion(&self, place: Place) -> Option<&Expansion> {
        self.expansions.get(place.expansion.checked_sub(1)? as usize)
    }

    /// The smallest stretch of text that holds both places.
    pub fn join(&self, mut first: Place, mut last: Place) -> Place {
        while first.expansion != last.expansion {
            let inner = if first.expansion > last.expansion { &mut first } else { &mut last };
            *inner = self.expansions[inner.expansion as usize - 1].call;
        }
        if first.source != last.source {
            return first;
        }
        Place { start: first.start.min(last.start), end: first.end.max(last.end), ..first }
    }

    pub fn place(&self, span: Span) -> Option<Place> {
        let last = self.places.get(span.end.checked_sub(1)? as usize)?;
        Some(self.join(*self.places.get(span.start as usize)?, *last))
    }

    /// `place`, then the use of each macro that it came through, outwards.
    pub fn backtrace(&self, place: Place) -> impl Iterator<Item = Place> {
        std::iter::successors(Some(place), |&place| Some(self.expansion(place)?.call))
    }

    /// For each token, the text outside all macros that it is, or that it came from.
    pub fn outermost_places(&self) -> Vec<Place> {
        let outermost = |calls: &[Place], place: Place| {
            place.expansion.checked_sub(1).map_or(place, |index| calls[index as usize])
        };
        let mut calls = Vec::with_capacity(self.expansions.len());
        for expansion in &self.expansions {
            calls.push(outermost(&calls, expansion.call));
        }
        self.places.iter().map(|&place| outermost(&calls, place)).collect()
    }

    /// The text of one token. It is not the token's spelling if the preprocessor made that up.
    pub fn token_text(&self, token: u32) -> Option<&str> {
        let place = self.places.get(token as usize)?;
        self.source(place.source).text().get(place.start as usize..place.end as usize)
    }

    /// The text of `place` itself, which may be in a macro's body.
    pub fn spelling(&self, place: Place) -> Location {
        self.source(place.source).at(place.start as usize..place.end as usize)
    }

    /// The author's code behind `span`, outside all macros.
    pub fn locate(&self, span: Span) -> Option<Location> {
        Some(self.spelling(self.backtrace(self.place(span)?).last()?))
    }
}
