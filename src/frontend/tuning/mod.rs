//! Macros and constants as uniforms, and `#if` as a choice at run time.
//!
//! The preprocessor keeps both sides of each condition on an exposed macro, between marks. This
//! module turns those marks into GLSL. What it cannot keep the meaning of, it refuses, or leaves for
//! the checker to refuse.

mod declaration;
mod globals;
mod guard;
mod literal;
mod locals;
mod pieces;
mod survey;

pub(super) use guard::{Decision, Guard, Mark, Term, decide};
pub(crate) use literal::{Literal, Shape};
pub(super) use literal::{is_one_value, type_of};
pub use survey::Parameter;
pub(crate) use survey::{Form, parameters_of};

use super::report::Problem;
use super::source_map::{Place, Token};
use crate::diagnostic::Code;
use crate::project::Tuning;

/// Plain GLSL for `tokens`, with the `uniforms` that stand for macros declared in it.
pub(super) fn rewrite(
    tokens: Vec<Token>,
    uniforms: Vec<Vec<Token>>,
    tuning: &Tuning,
) -> Result<Vec<Token>, Problem> {
    let mut items = globals::merge(pieces::split(tokens)?)?;
    items = globals::tune(items, tuning);
    globals::declare(&mut items, uniforms);
    locals::hoist(&mut items)?;
    Ok(pieces::join(items))
}

/// The tokens of `text`, all at `place`. No macro touches them.
pub(super) fn made(text: &str, place: Place) -> Vec<Token> {
    let placed = |token| Token { place, is_painted: true, starts_line: false, ..token };
    Token::all_of(text, 0).into_iter().map(placed).collect()
}

pub(super) fn spelling(tokens: &[Token]) -> String {
    tokens.iter().map(|token| token.text.as_str()).collect::<Vec<_>>().join(" ")
}

pub(super) fn refusal(place: Place, reason: impl std::fmt::Display) -> Problem {
    Problem::error(Code::Unsupported, place, reason)
}
