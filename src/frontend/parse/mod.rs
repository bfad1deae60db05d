//! Our tokens through glsl-lang's grammar.
//!
//! Each top-level declaration is parsed alone, so that a syntax error hides nothing after it and
//! few trees are in memory at a time. A node's position is a token's number.

mod classify;
mod common;
mod explain;
mod words;

use std::convert::Infallible;
use std::ops::Range;
use std::sync::Arc;

use glsl_lang::ast;
use glsl_lang::parse::{HasParser, LangParser, ParseContext};
use glsl_lang_lexer::{HasLexerError, Token as Terminal};
use lalrpop_util::ParseError;
use lang_util::position::LexerPosition;
use lang_util::{FileId, TextSize};

pub(crate) use common::ParsedCommon;
pub(crate) use words::is_reserved;

use super::report::Report;
use super::source_map::{Span, Token};
use classify::Classifier;
use common::Position;

/// Marks the positions of code that we supplied.
const SUPPLIED: u32 = 1;

/// The tokens behind a node.
pub(crate) fn span_of<T: ast::NodeContent>(node: &ast::Node<T>) -> Span {
    match node.span {
        Some(span) if span.source_id() != FileId::new(SUPPLIED) => {
            Span { start: span.range().start().into(), end: span.range().end().into() }
        }
        _ => Span::NONE,
    }
}

/// One top-level declaration.
pub(crate) struct Item {
    declarations: Vec<ast::ExternalDeclaration>,
    /// A bound on the tree's depth.
    depth: usize,
}

impl Item {
    pub fn declarations(&self) -> &[ast::ExternalDeclaration] {
        &self.declarations
    }
}

// The tree drops itself recursively, and a long sum is as deep as it is long.
impl Drop for Item {
    fn drop(&mut self) {
        let stack = (32 << 10) + self.depth * 512;
        stacker::maybe_grow(stack, stack, || self.declarations.clear());
    }
}

/// Reads a stage's tokens, declaration by declaration.
pub(crate) struct Parser<'a> {
    tokens: &'a [Token],
    /// The number of the first token, or `None` for code that we supplied.
    first: Option<u32>,
    at: usize,
    classifier: Classifier<'a>,
    context: ParseContext,
    /// Set for as long as the tokens may be the ones that an earlier pass began with.
    common: Option<&'a mut ParsedCommon>,
}

impl<'a> Parser<'a> {
    /// `is_legacy` frees the words that only GLSL ES 3.00 reserves.
    pub fn new(tokens: &'a [Token], first: Option<u32>, is_legacy: bool) -> Self {
        let classifier = Classifier::new(is_legacy);
        Self { tokens, first, at: 0, classifier, context: ParseContext::default(), common: None }
    }

    /// Takes from `common` what an earlier pass has parsed, and leaves there what later ones need.
    pub fn sharing(self, common: Option<&'a mut ParsedCommon>) -> Self {
        Self { common, ..self }
    }

    /// The next declaration. One that does not parse is reported, and its tokens are returned.
    pub fn next(&mut self, report: &mut Report) -> Option<Result<Arc<Item>, &'a [Token]>> {
        let range = self.at..self.at + item_length(&self.tokens[self.at..])?;
        let (tokens, is_legacy) = (&self.tokens[range.clone()], self.classifier.is_legacy);
        let position = Position { start: range.start, first: self.first, is_legacy };
        self.at = range.end;
        if let Some(item) = self.common.as_ref().and_then(|common| common.find(position, tokens)) {
            self.classifier.note_structs(tokens);
            return Some(Ok(item));
        }

        let reported = report.count();
        let item = self.parse(range, report).map(Arc::new);
        // What was reported would be missing from the next pass's report.
        let clean = item.as_ref().filter(|_| report.count() == reported);
        self.common
            .take_if(|common| !clean.is_some_and(|item| common.keep(position, tokens, item)));
        Some(item.ok_or(tokens))
    }

    fn parse(&mut self, range: Range<usize>, report: &mut Report) -> Option<Item> {
        let tokens = &self.tokens[range.clone()];
        let classified = self.classifier.classify(tokens, report);
        let (terminals, depth) = classified.map_err(|problem| report.add(problem)).ok()?;
        let file = FileId::new(if self.first.is_some() { 0 } else { SUPPLIED });
        let first = self.first.unwrap_or(0) + range.start as u32;
        let mut feed = Feed { terminals: terminals.into_iter(), file, next: first };

        let grammar = <ast::TranslationUnit as HasParser>::Parser::new();
        // A syntax error drops the part of the tree that was built.
        let stack = (256 << 10) + depth * 512;
        let parsed = stacker::maybe_grow(stack, stack, || {
            LangParser::parse(&grammar, self.context.clone(), &mut feed)
        });
        let (at, expected) = match parsed {
            Ok(unit) => return Some(Item { declarations: unit.0, depth }),
            Err(ParseError::UnrecognizedToken { token: (start, ..), expected }) => {
                ((u32::from(start.offset) - first) as usize, expected)
            }
            Err(ParseError::UnrecognizedEof { expected, .. }) => (tokens.len(), expected),
            Err(_) => (tokens.len(), Vec::new()),
        };
        report.add(explain::syntax_error(tokens, at, &expected));
        None
    }
}

/// How many tokens make the next declaration: up to a `;`, or to the `}` of a function's body.
pub(crate) fn item_length(tokens: &[Token]) -> Option<usize> {
    let (mut depth, mut is_function) = (0_usize, false);
    let end = tokens.iter().enumerate().position(|(index, token)| match token.text.as_str() {
        "{" => {
            is_function |= depth == 0 && index > 0 && tokens[index - 1].is(")");
            depth += 1;
            false
        }
        "}" => {
            depth = depth.saturating_sub(1);
            depth == 0 && is_function
        }
        text => depth == 0 && text == ";",
    });
    end.map(|end| end + 1).or((!tokens.is_empty()).then_some(tokens.len()))
}

/// The token stream, in the form that glsl-lang takes.
struct Feed {
    terminals: std::vec::IntoIter<Terminal>,
    file: FileId,
    next: u32,
}

impl Iterator for Feed {
    type Item = Result<(LexerPosition, Terminal, LexerPosition), NoError>;

    fn next(&mut self) -> Option<Self::Item> {
        let terminal = self.terminals.next()?;
        self.next += 1;
        let position = |number: u32| LexerPosition::new(self.file, number.into());
        Some(Ok((position(self.next - 1), terminal, position(self.next))))
    }
}

impl HasLexerError for Feed {
    type Error = NoError;
}

/// Bad tokens are found before the parser starts.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
struct NoError(Infallible);

impl lang_util::error::LexicalError for NoError {
    fn location(&self) -> (LexerPosition, TextSize) {
        match self.0 {}
    }
}
