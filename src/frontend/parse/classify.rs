//! Preprocessing tokens to the grammar's terminals.
//!
//! The grammar must be told which names are types. Scopes decide that, but only the checker knows
//! them, so a struct's name is marked as a type just where nothing else would parse. Elsewhere, as
//! in `Ray(...)`, it stays a name, and a variable may hide it.

use glsl_lang_lexer::Token as Terminal;
use rustc_hash::FxHashSet;

use super::{explain, words};
use crate::diagnostic::Code;
use crate::frontend::limits;
use crate::frontend::number::{BadNumber, Number, parse_number};
use crate::frontend::report::{Problem, Report};
use crate::frontend::source_map::Token;
use crate::syntax::Kind;

pub(super) struct Classifier<'a> {
    /// Every name that has followed `struct`.
    structs: FxHashSet<&'a str>,
    pub is_legacy: bool,
}

impl<'a> Classifier<'a> {
    pub fn new(is_legacy: bool) -> Self {
        Self { structs: FxHashSet::default(), is_legacy }
    }

    /// Takes note of a declaration that parses, in place of classifying it.
    pub fn note_structs(&mut self, tokens: &'a [Token]) {
        let named =
            tokens.windows(2).filter(|pair| pair[0].is("struct") && pair[1].kind == Kind::Word);
        self.structs.extend(named.map(|pair| pair[1].text.as_str()));
    }

    /// The terminals of one declaration, and a bound on the depth of its tree.
    pub fn classify(
        &mut self,
        tokens: &'a [Token],
        report: &mut Report,
    ) -> Result<(Vec<Terminal>, usize), Problem> {
        let mut terminals = Vec::with_capacity(tokens.len());
        let mut shape = Shape::default();
        // A `(` before any `=` or `{` opens a parameter list.
        let mut in_head = true;
        for (index, token) in tokens.iter().enumerate() {
            let terminal = match token.kind {
                Kind::Word => {
                    let in_parameters = in_head && shape.open.len() == 1 && !tokens[0].is("layout");
                    self.word(&tokens[index..], terminals.last(), in_parameters)?
                }
                Kind::Number => number(token, self.is_legacy, report)?,
                _ => words::punctuation(&token.text).ok_or_else(|| explain::stray(token))?,
            };
            in_head &= !matches!(terminal, Terminal::Equal | Terminal::LeftBrace);
            shape.add(&tokens[index..], &terminal, terminals.last())?;
            terminals.push(terminal);
        }
        Ok((terminals, shape.deepest))
    }

    fn word(
        &mut self,
        tokens: &'a [Token],
        previous: Option<&Terminal>,
        in_parameters: bool,
    ) -> Result<Terminal, Problem> {
        let word = &tokens[0].text;
        let is_freed = self.is_legacy && matches!(previous, Some(Terminal::TypeName(_)));
        match words::keyword(word) {
            Some(Terminal::Flat | Terminal::Smooth | Terminal::Centroid | Terminal::Layout)
                if is_freed || self.is_legacy && !starts_declaration(previous) => {}
            Some(keyword) => return Ok(keyword),
            None if word == "void" => return Ok(Terminal::Void),
            None if words::is_type(word) => return Ok(Terminal::TypeName(word.clone())),
            None => {}
        }
        if word.len() > limits::NAME_LENGTH {
            return Err(limits::exceeded(&tokens[0], "characters in a name", limits::NAME_LENGTH));
        }
        let is_struct = || self.structs.contains(word.as_str());
        let is_type = match (previous, tokens.get(1)) {
            (Some(Terminal::Struct), _) => {
                self.structs.insert(word);
                false
            }
            (Some(Terminal::Dot | Terminal::TypeName(_) | Terminal::RightBracket), _) => false,
            (Some(Terminal::LeftParen | Terminal::Comma), _) if in_parameters => true,
            _ if in_parameters => starts_declaration(previous),
            (_, Some(next)) if is_name(next) => starts_declaration(previous) || is_struct(),
            (_, Some(next)) if next.is("[") && is_struct() => {
                past_brackets(&tokens[1..]).is_some_and(|after| is_name(after) || after.is("("))
            }
            _ => false,
        };
        Ok(if is_type {
            Terminal::TypeName(word.clone())
        } else {
            Terminal::Identifier(word.clone())
        })
    }
}

fn is_name(token: &Token) -> bool {
    token.kind == Kind::Word
        && words::keyword(&token.text).is_none()
        && !words::is_type(&token.text)
}

fn starts_declaration(previous: Option<&Terminal>) -> bool {
    use Terminal::*;
    matches!(
        previous,
        None | Some(
            Semicolon
                | LeftBrace
                | RightBrace
                | Const
                | Uniform
                | In
                | Out
                | InOut
                | Varying
                | Attribute
                | LowPrecision
                | MediumPrecision
                | HighPrecision
        )
    )
}

/// The token after the `]` that closes the first token.
fn past_brackets(tokens: &[Token]) -> Option<&Token> {
    let mut depth = 0;
    let close = tokens.iter().take(limits::NESTING).position(|token| {
        depth += i32::from(token.is("[")) - i32::from(token.is("]"));
        depth == 0
    })?;
    tokens.get(close + 1)
}

fn number(token: &Token, is_legacy: bool, report: &mut Report) -> Result<Terminal, Problem> {
    let error = match parse_number(&token.text) {
        Ok(Number::Int(bits)) => return Ok(Terminal::IntConstant(bits as i32)),
        Ok(Number::Uint(bits)) => return Ok(Terminal::UIntConstant(bits)),
        Ok(Number::Float(value)) => return Ok(Terminal::FloatConstant(value)),
        Err(error) => error,
    };
    let message = format!("`{}` {error}", token.text);
    // GLSL ES 1.00 leaves the value open, and browsers set every bit.
    if is_legacy && error == BadNumber::TooLarge {
        report.add(Problem::habit(token, message));
        return Ok(Terminal::IntConstant(-1));
    }
    let BadNumber::NoPoint(value) = error else {
        return Err(Problem::error(Code::Syntax, token, message));
    };
    report.add(Problem::habit(token, message).help(format!("write `{value:?}`")));
    Ok(Terminal::FloatConstant(value))
}

/// Bounds the depth of a tree from its tokens, before the tree is built.
#[derive(Default)]
struct Shape {
    open: Vec<Bracket>,
    /// Operators and statement heads that are still open.
    depth: usize,
    deepest: usize,
}

struct Bracket {
    depth_outside: usize,
    /// Commas separate arguments or elements here, and are not operators.
    is_list: bool,
}

impl Shape {
    fn add(
        &mut self,
        tokens: &[Token],
        terminal: &Terminal,
        previous: Option<&Terminal>,
    ) -> Result<(), Problem> {
        use Terminal::*;
        let ends_statement =
            || !tokens.get(1).is_some_and(|next| next.is("else") || next.is("while"));
        let floor = |open: &[Bracket]| open.last().map_or(0, |bracket| bracket.depth_outside + 1);
        match terminal {
            LeftParen | LeftBracket | LeftBrace => {
                if self.open.len() == limits::NESTING {
                    return Err(limits::exceeded(&tokens[0], "levels of nesting", limits::NESTING));
                }
                let is_list = matches!(previous, Some(Identifier(_) | TypeName(_) | RightBracket))
                    || matches!((terminal, previous), (LeftBrace, Some(Equal)));
                self.open.push(Bracket { depth_outside: self.depth, is_list });
                self.depth += 1;
            }
            RightParen | RightBracket | RightBrace => {
                self.depth = self.open.pop().map_or(0, |bracket| bracket.depth_outside);
                if matches!(terminal, RightBrace) && ends_statement() {
                    self.depth = floor(&self.open);
                }
                // `a[0][0]` and `f()()` are chains too.
                self.depth += usize::from(tokens.get(1).is_some_and(|t| t.is("[") || t.is("(")));
            }
            Semicolon if ends_statement() => self.depth = floor(&self.open),
            Comma if self.open.last().is_none_or(|bracket| bracket.is_list) => {
                self.depth = floor(&self.open);
            }
            If | For | While | Do => self.depth += 1,
            Semicolon | Colon => {}
            _ => self.depth += usize::from(tokens[0].kind == Kind::Punctuation),
        }
        self.deepest = self.deepest.max(self.depth);
        if self.depth > limits::CHAIN {
            return Err(limits::exceeded(&tokens[0], "operators in one statement", limits::CHAIN));
        }
        Ok(())
    }
}
