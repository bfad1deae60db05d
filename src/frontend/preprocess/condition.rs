//! The integer expressions of `#if`, `#elif` and `#line`.

use super::{Preprocessor, Step, malformed};
use crate::frontend::limits;
use crate::frontend::number::{Number, parse_number};
use crate::frontend::report::Problem;
use crate::frontend::source_map::Token;
use crate::syntax::Kind;

/// From the loosest to the tightest.
const PRECEDENCE: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

impl Preprocessor<'_> {
    /// Answers each `defined`, then expands macros.
    pub(super) fn expand_expression(&mut self, mut rest: &[Token]) -> Step<Vec<Token>> {
        let mut tokens = Vec::with_capacity(rest.len());
        while let [token, after @ ..] = rest {
            let name;
            (name, rest) = match after {
                _ if !token.is("defined") => (None, after),
                [name, after @ ..] if name.kind == Kind::Word => (Some(name), after),
                [open, name, close, after @ ..]
                    if open.is("(") && name.kind == Kind::Word && close.is(")") =>
                {
                    (Some(name), after)
                }
                _ => {
                    self.report.add(malformed(token, "`defined` needs a macro's name"));
                    return Ok(vec![token.respelt(Kind::Number, "0")]);
                }
            };
            tokens.push(match name.map(|name| self.macros.is_defined(&name.text)) {
                Some(defined) => token.respelt(Kind::Number, if defined { "1" } else { "0" }),
                None => token.clone(),
            });
        }
        self.expand_all(&tokens)
    }

    /// Evaluates the expression at the start of `tokens`, and leaves them at what follows it.
    pub(super) fn evaluate(&mut self, directive: &Token, tokens: &mut &[Token]) -> Step<i32> {
        let mut evaluator = Evaluator { preprocessor: self, last: directive, tokens, depth: 0 };
        let value = evaluator.binary(0, true)?;
        *tokens = &tokens[tokens.len() - evaluator.tokens.len()..];
        Ok(value)
    }
}

struct Evaluator<'a, 'p> {
    preprocessor: &'a mut Preprocessor<'p>,
    last: &'a Token,
    tokens: &'a [Token],
    depth: usize,
}

impl<'a> Evaluator<'a, '_> {
    fn take(&mut self, wanted: &str) -> Step<&'a Token> {
        let next = self.tokens.split_off_first();
        self.last =
            next.ok_or_else(|| malformed(self.last, format!("expected {wanted} after this")))?;
        Ok(self.last)
    }

    /// `is_live` is false on the side of `&&` or `||` that does not count, where faults are allowed.
    fn binary(&mut self, least: usize, is_live: bool) -> Step<i32> {
        let mut left = self.unary(is_live)?;
        while let Some(next) = self.tokens.first()
            && let Some(level) = PRECEDENCE.iter().position(|row| row.contains(&next.text.as_str()))
            && level >= least
        {
            let operator = self.take("an operator")?;
            let is_settled = operator.is("&&") && left == 0 || operator.is("||") && left != 0;
            let right = self.binary(level + 1, is_live && !is_settled)?;
            left = match apply(&operator.text, left, right) {
                Some(value) => value,
                None if is_live => {
                    let message = format!("`{left} {} {right}` has no value", operator.text);
                    return Err(malformed(operator, message));
                }
                None => 0,
            };
        }
        Ok(left)
    }

    fn unary(&mut self, is_live: bool) -> Step<i32> {
        let token = self.take("a value")?;
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(limits::exceeded(token, "levels of nesting", limits::NESTING));
        }
        let value = match token.text.as_str() {
            "+" => self.unary(is_live)?,
            "-" => self.unary(is_live)?.wrapping_neg(),
            "~" => !self.unary(is_live)?,
            "!" => (self.unary(is_live)? == 0).into(),
            "(" => match (self.binary(0, is_live)?, self.take("`)`")?) {
                (value, close) if close.is(")") => value,
                (_, other) => return Err(malformed(other, "expected `)`")),
            },
            name if token.kind == Kind::Word => {
                let macros = &self.preprocessor.macros;
                if is_live && !macros.is_pinned(name) {
                    let message = format!("`{name}` is not a macro, so it counts as 0");
                    let problem = Problem::habit(token, message).suggest(name, macros.names());
                    self.preprocessor.report.add(problem);
                }
                0
            }
            text => match parse_number(text) {
                Ok(Number::Int(bits) | Number::Uint(bits)) => bits as i32,
                _ => return Err(malformed(token, format!("expected an integer, found `{text}`"))),
            },
        };
        self.depth -= 1;
        Ok(value)
    }
}

fn apply(operator: &str, a: i32, b: i32) -> Option<i32> {
    Some(match operator {
        "||" => (a != 0 || b != 0).into(),
        "&&" => (a != 0 && b != 0).into(),
        "|" => a | b,
        "^" => a ^ b,
        "&" => a & b,
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "<" => (a < b).into(),
        ">" => (a > b).into(),
        "<=" => (a <= b).into(),
        ">=" => (a >= b).into(),
        "<<" => a.checked_shl(b as u32)?,
        ">>" => a.checked_shr(b as u32)?,
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        "/" if b != 0 => a.wrapping_div(b),
        "%" if b != 0 => a.wrapping_rem(b),
        _ => return None,
    })
}
