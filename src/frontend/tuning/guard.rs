//! Conditions that are known only at run time, and choosing by them.

use lang_util::SmolStr;

use super::{made, refusal};
use crate::frontend::report::Problem;
use crate::frontend::source_map::{Place, Token};
use crate::syntax::Kind;

/// The most forks that one choice may have.
const MOST_FORKS: usize = 256;

/// A test, and which way it goes.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    /// A `bool` in GLSL. Tests that are spelt alike are the same test.
    pub test: SmolStr,
    pub holds: bool,
    /// The directive that asked.
    pub place: Place,
}

/// Terms that all hold.
pub(crate) type Guard = Vec<Term>;

impl Term {
    pub fn negated(&self) -> Self {
        Self { holds: !self.holds, ..self.clone() }
    }

    /// Whether it is true, if `known` says.
    pub fn given(&self, known: &[Self]) -> Option<bool> {
        known.iter().find(|term| term.test == self.test).map(|term| term.holds == self.holds)
    }

    pub fn tokens(&self) -> Vec<Token> {
        match (self.holds, &self.test) {
            (true, test) => made(test, self.place),
            (false, test) if test.contains(' ') => made(&format!("!({test})"), self.place),
            (false, test) => made(&format!("!{test}"), self.place),
        }
    }
}

/// The start, the middle or the end of a fork. It travels as a token that no source can spell.
pub(crate) enum Mark {
    If(Term),
    Else,
    End,
}

impl Mark {
    pub fn token(&self, place: Place) -> Token {
        let text = match self {
            Self::If(Term { test, holds: true, .. }) => format!("#if {test}").into(),
            Self::If(Term { test, holds: false, .. }) => format!("#unless {test}").into(),
            Self::Else => "#else".into(),
            Self::End => "#endif".into(),
        };
        let (starts_line, after_space, is_painted) = (false, true, true);
        Token { kind: Kind::Stray, text, place, starts_line, after_space, is_painted }
    }

    pub fn read(token: &Token) -> Option<Self> {
        let term = |test: &str, holds| Term { test: test.into(), holds, place: token.place };
        match token.text.split_once(' ').unwrap_or((token.text.as_str(), "")) {
            ("#if", test) => Some(Self::If(term(test, true))),
            ("#unless", test) => Some(Self::If(term(test, false))),
            ("#else", _) => Some(Self::Else),
            ("#endif", _) => Some(Self::End),
            _ => None,
        }
    }
}

/// Which of several things applies. A fork's first side is for when its term is true.
pub(crate) enum Decision<'a, T> {
    Leaf(&'a T),
    Fork(Term, Box<[Self; 2]>),
}

/// Chooses the last of `cases` whose guard holds, given `known`. Where none does, any may be chosen.
pub(crate) fn decide<'a, T>(
    cases: &[&'a (Guard, T)],
    known: &[Term],
) -> Result<Option<Decision<'a, T>>, Problem> {
    decide_within(cases, &mut known.to_vec(), &mut 0)
}

fn decide_within<'a, T>(
    cases: &[&'a (Guard, T)],
    known: &mut Guard,
    forks: &mut usize,
) -> Result<Option<Decision<'a, T>>, Problem> {
    let may_hold = |guard: &Guard| guard.iter().all(|term| term.given(known) != Some(false));
    let Some((guard, value)) = cases.iter().copied().rfind(|case| may_hold(&case.0)) else {
        return Ok(None);
    };
    let Some(open) = guard.iter().find(|term| term.given(known).is_none()) else {
        return Ok(Some(Decision::Leaf(value)));
    };
    *forks += 1;
    if *forks > MOST_FORKS {
        return Err(refusal(open.place, "too many conditions decide one name"));
    }
    let term = Term { holds: true, ..open.clone() };
    let mut side = |term| {
        known.push(term);
        let side = decide_within(cases, known, forks);
        known.pop();
        side
    };
    Ok(match (side(term.clone())?, side(term.negated())?) {
        (Some(yes), Some(no)) => Some(Decision::Fork(term, Box::new([yes, no]))),
        (yes, no) => yes.or(no),
    })
}

impl<'a, T> Decision<'a, T> {
    pub fn leaves(&self) -> Vec<&'a T> {
        match self {
            Self::Leaf(value) => vec![*value],
            Self::Fork(_, sides) => sides.iter().flat_map(Self::leaves).collect(),
        }
    }

    /// The choice as `a ? b : c`.
    pub fn expression(&self, leaf: &impl Fn(&T) -> Vec<Token>) -> Vec<Token> {
        match self {
            Self::Leaf(value) => leaf(value),
            Self::Fork(term, sides) => {
                let [yes, no] = sides.each_ref().map(|side| side.expression(leaf));
                [term.tokens(), made("?", term.place), yes, made(":", term.place), no].concat()
            }
        }
    }

    /// The choice as all its sides, between marks.
    pub fn marked(&self, leaf: &impl Fn(&T) -> Vec<Token>) -> Vec<Token> {
        match self {
            Self::Leaf(value) => leaf(value),
            Self::Fork(term, sides) => {
                let [yes, no] = sides.each_ref().map(|side| side.marked(leaf));
                let mark = |mark: Mark| vec![mark.token(term.place)];
                [mark(Mark::If(term.clone())), yes, mark(Mark::Else), no, mark(Mark::End)].concat()
            }
        }
    }
}
