//! Tokens of WGSL and MSL, as naga writes them.

use super::LONGEST_GUESS;
use super::symbols::{Symbol, Symbols};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// `metal::sin` and `vec3<f32>` are one word each.
    Word(Symbol),
    /// The name of a struct's member, a swizzle or a method.
    Member,
    Number,
    /// One character of punctuation.
    Mark(u8),
    /// An operator of two characters.
    Operator,
    /// A comment or a directive, to the end of its line.
    Line,
    End,
}

#[derive(Clone, Copy)]
struct Token {
    kind: Kind,
    start: u32,
    end: u32,
}

/// A run of tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: u32, end: u32) -> Self {
        Self { start, end }
    }

    pub fn indices(self) -> std::ops::Range<u32> {
        self.start..self.end
    }

    pub fn contains(self, index: u32) -> bool {
        self.indices().contains(&index)
    }
}

/// The tokens of a text. Any index past the last one gives [`Kind::End`].
pub(super) struct Tokens<'t> {
    text: &'t str,
    tokens: Vec<Token>,
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t str, symbols: &mut Symbols<'t>) -> Self {
        let bytes = text.as_bytes();
        let mut tokens: Vec<Token> = Vec::with_capacity(text.len().min(LONGEST_GUESS) / 3);
        let mut start = 0;
        while let Some(&byte) = bytes.get(start) {
            let (kind, end) = match (byte, bytes.get(start + 1)) {
                (b' ' | b'\n' | b'\t', _) => {
                    start = skip(bytes, start + 1, |byte| byte == b' ');
                    continue;
                }
                (b'0'..=b'9', _) => (Kind::Number, number_end(bytes, start)),
                _ if is_in_word(byte) && start > 0 && bytes[start - 1] == b'.' => {
                    (Kind::Member, skip(bytes, start, is_in_word))
                }
                _ if is_in_word(byte) => {
                    let end = word_end(bytes, start);
                    (Kind::Word(symbols.intern(&text[start..end])), end)
                }
                (b'#', _) | (b'/', Some(b'/')) => (Kind::Line, skip(bytes, start, |b| b != b'\n')),
                (b'=' | b'!' | b'<' | b'>', Some(b'='))
                | (b'&', Some(b'&'))
                | (b'|', Some(b'|'))
                | (b'<', Some(b'<')) => (Kind::Operator, start + 2),
                // An operator has a space before it, and the end of a template has none.
                (b'>', Some(b'>')) if start > 0 && bytes[start - 1] == b' ' => {
                    (Kind::Operator, start + 2)
                }
                _ => (Kind::Mark(byte), start + 1),
            };
            tokens.push(Token { kind, start: start as u32, end: end as u32 });
            start = end;
        }
        Self { text, tokens }
    }

    fn get(&self, index: u32) -> Token {
        let end = self.text.len() as u32;
        self.tokens.get(index as usize).copied().unwrap_or(Token {
            kind: Kind::End,
            start: end,
            end,
        })
    }

    pub fn kind(&self, index: u32) -> Kind {
        self.get(index).kind
    }

    pub fn text(&self, index: u32) -> &'t str {
        let token = self.get(index);
        &self.text[token.start as usize..token.end as usize]
    }

    pub fn is(&self, index: u32, mark: u8) -> bool {
        self.kind(index) == Kind::Mark(mark)
    }

    pub fn word(&self, index: u32) -> Option<Symbol> {
        match self.kind(index) {
            Kind::Word(symbol) => Some(symbol),
            _ => None,
        }
    }

    /// The words of `span`, each with its index.
    pub fn words(&self, span: Span) -> impl Iterator<Item = (u32, Symbol)> {
        self.kinds(span).filter_map(|(index, kind)| match kind {
            Kind::Word(symbol) => Some((index, symbol)),
            _ => None,
        })
    }

    /// The kinds of the tokens of `span`, each with its index.
    pub fn kinds(&self, span: Span) -> impl Iterator<Item = (u32, Kind)> {
        let tokens = self.tokens.get(span.start as usize..span.end as usize).unwrap_or_default();
        (span.start..).zip(tokens.iter().map(|token| token.kind))
    }

    pub fn count(&self) -> u32 {
        self.tokens.len() as u32
    }

    pub fn mentions(&self, span: Span, symbol: Symbol) -> bool {
        self.words(span).any(|(_, word)| word == symbol)
    }

    /// The white space before a token.
    pub fn gap(&self, index: u32) -> &'t str {
        let start = index.checked_sub(1).map_or(0, |before| self.get(before).end);
        &self.text[start as usize..self.get(index).start as usize]
    }

    /// Says that a word declares a struct's member, and so is not the variable of that name.
    pub fn make_member(&mut self, index: u32) {
        self.tokens[index as usize].kind = Kind::Member;
    }
}

fn is_in_word(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let (mut table, mut byte) = ([true; 256], 0u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

fn skip(bytes: &[u8], start: usize, belongs: impl Fn(u8) -> bool) -> usize {
    bytes[start..].iter().position(|&byte| !belongs(byte)).map_or(bytes.len(), |n| start + n)
}

fn word_end(bytes: &[u8], start: usize) -> usize {
    let end = skip(bytes, start, is_in_word);
    match bytes[end..] {
        [b':', b':', ..] => word_end(bytes, end + 2),
        [b'<', b'f' | b'i' | b'u', b'3', b'2', b'>', ..] if bytes[end - 1].is_ascii_digit() => {
            end + 5
        }
        _ => end,
    }
}

fn number_end(bytes: &[u8], start: usize) -> usize {
    let end = skip(bytes, start, |byte| byte.is_ascii_alphanumeric() || byte == b'.');
    match (bytes[end - 1], bytes.get(end)) {
        (b'e', Some(b'-' | b'+')) => number_end(bytes, end + 1),
        _ => end,
    }
}
