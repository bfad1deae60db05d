//! Text to preprocessing tokens.
//!
//! The lexer never fails: what is not GLSL comes out as [`Kind::Stray`], because text in a skipped
//! branch may hold anything.

use std::borrow::Cow;
use std::ops::Range;

/// The class of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A name or a keyword.
    Word,
    /// Anything that starts like a number, valid or not.
    Number,
    /// An operator, a bracket, a separator, `#` or `##`.
    Punctuation,
    /// Text in double quotes, quotes included. Only directives take one.
    Quoted,
    /// A whole comment. Only [`Lexer::with_comments`] yields these.
    Comment,
    /// A `/*` with no end, and all that follows it.
    UnclosedComment,
    /// A character that GLSL has no use for.
    Stray,
}

/// A token, as bytes of the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lexeme {
    pub kind: Kind,
    pub range: Range<usize>,
    /// Nothing but space and comments lies between the line's start and this token.
    pub starts_line: bool,
    /// Space or a comment comes just before it.
    pub after_space: bool,
}

impl Lexeme {
    /// The token's spelling in `text`, without line continuations and invisible characters.
    pub fn spelling<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let raw = &text[self.range.clone()];
        if raw.bytes().all(is_plain) {
            return Cow::Borrowed(raw);
        }
        Cow::Owned(raw.replace("\\\n", "").replace(is_invisible, ""))
    }
}

/// Whether `byte` is a character that starts no line continuation, and is visible.
fn is_plain(byte: u8) -> bool {
    byte != b'\\' && byte.is_ascii()
}

/// Web pages plant these, even inside words, to allow line breaks.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// An iterator over the tokens of a text whose lines end in `\n`.
#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    /// The next character. It is never the start of a line continuation.
    at: usize,
    /// The end of the last character taken.
    end: usize,
    starts_line: bool,
    keeps_comments: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut lexer = Self { text, at: 0, end: 0, starts_line: true, keeps_comments: false };
        lexer.at = lexer.past_splices(0);
        lexer
    }

    /// Yields comments too. A comment does not use up [`Lexeme::starts_line`].
    pub fn with_comments(self) -> Self {
        Self { keeps_comments: true, ..self }
    }

    fn char_at(&self, at: usize) -> Option<char> {
        match *self.text.as_bytes().get(at)? {
            byte if byte.is_ascii() => Some(byte.into()),
            _ => self.text[at..].chars().next(),
        }
    }

    #[inline]
    fn past_splices(&self, at: usize) -> usize {
        let is_next_plain = self.text.as_bytes().get(at).is_some_and(|&byte| is_plain(byte));
        if is_next_plain { at } else { self.skip_splices(at) }
    }

    #[cold]
    fn skip_splices(&self, mut at: usize) -> usize {
        loop {
            match self.char_at(at) {
                Some('\\') if self.char_at(at + 1) == Some('\n') => at += 2,
                // The site ends each tab with a line break of its own.
                Some('\\') if at + 1 == self.text.len() => at += 1,
                Some(c) if !c.is_ascii() && is_invisible(c) => at += c.len_utf8(),
                _ => return at,
            }
        }
    }

    fn peek(&self) -> Option<char> {
        self.char_at(self.at)
    }

    fn peek_second(&self) -> Option<char> {
        self.char_at(self.past_splices(self.at + self.peek()?.len_utf8()))
    }

    #[inline]
    fn take_char(&mut self) -> Option<char> {
        let c = self.peek()?;
        self.end = self.at + c.len_utf8();
        self.at = self.past_splices(self.end);
        Some(c)
    }

    fn eat_if(&mut self, wanted: impl Fn(char) -> bool) -> bool {
        self.peek().is_some_and(wanted) && self.take_char().is_some()
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.eat_if(|c| c == wanted)
    }

    fn eat_while(&mut self, wanted: impl Fn(char) -> bool) {
        loop {
            let rest = &self.text.as_bytes()[self.at..];
            let run =
                rest.iter().take_while(|&&byte| is_plain(byte) && wanted(byte.into())).count();
            if run > 0 {
                self.end = self.at + run;
                self.at = self.past_splices(self.end);
            }
            if !self.eat_if(&wanted) {
                return;
            }
        }
    }

    fn block_comment(&mut self) -> Kind {
        loop {
            self.eat_while(|c| c != '*');
            if !self.eat('*') {
                return Kind::UnclosedComment;
            } else if self.eat('/') {
                return Kind::Comment;
            }
        }
    }

    /// Unlike in C, a sign belongs to a number only in a real exponent: `0xE+1` is a sum.
    fn number(&mut self, mut has_point: bool) -> Kind {
        self.eat_while(|c| c.is_ascii_digit());
        if !has_point && self.eat('.') {
            has_point = true;
            self.eat_while(|c| c.is_ascii_digit());
        }
        // Desktop GLSL swizzles a literal, as in `1.0.xx`.
        if has_point
            && self.peek() == Some('.')
            && self.peek_second().is_some_and(|c| "xrs".contains(c))
        {
            return Kind::Number;
        }
        self.eat_while(|c| c.is_ascii_digit() || c == '.');
        if self.eat_if(|c| matches!(c, 'e' | 'E'))
            && self.peek_second().is_some_and(|c| c.is_ascii_digit())
            && self.eat_if(|c| matches!(c, '+' | '-'))
        {
            self.eat_while(|c| c.is_ascii_digit());
            self.eat_if(|c| matches!(c, 'f' | 'F'));
        } else {
            self.eat_while(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '.'));
        }
        Kind::Number
    }

    fn quoted(&mut self) -> Kind {
        let after_quote = (self.at, self.end);
        self.eat_while(|c| !matches!(c, '"' | '\n'));
        if self.eat('"') {
            return Kind::Quoted;
        }
        (self.at, self.end) = after_quote;
        Kind::Stray
    }

    fn punctuation(&mut self, first: char) -> Kind {
        match first {
            '<' | '>' => _ = (self.eat(first), self.eat('=')),
            '+' | '-' | '&' | '|' | '^' => _ = self.eat(first) || self.eat('='),
            '*' | '/' | '%' | '=' | '!' => _ = self.eat('='),
            '#' => _ = self.eat('#'),
            '(' | ')' | '[' | ']' | '{' | '}' | '.' | ',' | ':' | ';' | '?' | '~' => {}
            _ => return Kind::Stray,
        }
        Kind::Punctuation
    }
}

impl Iterator for Lexer<'_> {
    type Item = Lexeme;

    fn next(&mut self) -> Option<Lexeme> {
        let mut after_space = false;
        loop {
            let start = self.at;
            let kind = match self.take_char()? {
                c if c.is_whitespace() => {
                    self.starts_line |= c == '\n';
                    after_space = true;
                    continue;
                }
                'a'..='z' | 'A'..='Z' | '_' => {
                    self.eat_while(|c| c.is_ascii_alphanumeric() || c == '_');
                    Kind::Word
                }
                '0'..='9' => self.number(false),
                '.' if self.peek().is_some_and(|c| c.is_ascii_digit()) => self.number(true),
                '/' if self.eat('/') => {
                    self.eat_while(|c| c != '\n');
                    Kind::Comment
                }
                '/' if self.eat('*') => self.block_comment(),
                '"' => self.quoted(),
                c => self.punctuation(c),
            };
            if kind == Kind::Comment && !self.keeps_comments {
                after_space = true;
                continue;
            }
            let starts_line = self.starts_line;
            self.starts_line &= kind == Kind::Comment;
            return Some(Lexeme { kind, range: start..self.end, starts_line, after_space });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spellings(text: &str) -> Vec<String> {
        Lexer::new(text).map(|lexeme| lexeme.spelling(text).into_owned()).collect()
    }

    #[test]
    fn signs_join_real_exponents_only() {
        assert_eq!(
            spellings("2e2+x 0xE+1 1.e-3f-1"),
            ["2e2", "+", "x", "0xE", "+", "1", "1.e-3f", "-", "1"]
        );
    }

    #[test]
    fn continuations_and_invisible_characters_join_tokens() {
        assert_eq!(spellings("si\\\nn <\\\n<= co\u{200b}s\u{a0}x"), ["sin", "<<=", "cos", "x"]);
    }

    #[test]
    fn a_comment_keeps_the_start_of_its_line() {
        let starts: Vec<_> = Lexer::new("a /*\n*/ b\n/**/ #").map(|l| l.starts_line).collect();
        assert_eq!(starts, [true, false, true]);
    }
}
