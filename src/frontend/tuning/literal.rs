//! Values that are written as plain numbers: `-2.5`, `true`, `vec3(1, .5, 0)`.

use std::ops::Range;

use crate::frontend::number::{Number, parse_number};
use crate::frontend::source_map::Token;
use crate::frontend::types::{Scalar, Type};
use crate::syntax::Kind;

/// The type of a scalar, a vector or a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub scalar: Scalar,
    pub rows: u8,
    pub columns: u8,
}

impl Shape {
    pub fn named(name: &str) -> Option<Self> {
        match Type::named(name)? {
            Type::Vector(scalar, rows) => Some(Self { scalar, rows, columns: 1 }),
            Type::Matrix(columns, rows) => Some(Self { scalar: Scalar::Float, rows, columns }),
            _ => None,
        }
    }

    fn name(self) -> String {
        let (scalar, prefix) = match self.scalar {
            Scalar::Float => ("float", ""),
            Scalar::Int => ("int", "i"),
            Scalar::Uint => ("uint", "u"),
            Scalar::Bool => ("bool", "b"),
        };
        match (self.columns, self.rows) {
            (1, 1) => scalar.to_owned(),
            (1, rows) => format!("{prefix}vec{rows}"),
            (columns, rows) => format!("mat{columns}x{rows}"),
        }
    }

    /// One component as GLSL.
    pub fn spell_one(self, number: f64) -> String {
        match self.scalar {
            Scalar::Float => format!("{:?}", (number as f32).clamp(f32::MIN, f32::MAX)),
            Scalar::Int => (number.round() as i32).to_string(),
            Scalar::Uint => format!("{}u", number.round() as u32),
            Scalar::Bool => (number != 0.0).to_string(),
        }
    }

    /// A whole value as GLSL.
    pub fn spell(self, numbers: &[f64]) -> String {
        let parts: Vec<_> = numbers.iter().map(|&number| self.spell_one(number)).collect();
        match &parts[..] {
            [only] => only.clone(),
            _ => format!("{}({})", self.name(), parts.join(", ")),
        }
    }
}

/// A scalar or a vector that is written as plain numbers.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Literal {
    pub shape: Shape,
    /// A number for each component.
    pub value: Vec<f64>,
    /// The bytes of each number and its sign. One may stand for all components.
    pub written: Vec<Range<usize>>,
}

impl Literal {
    pub(super) fn read(tokens: &[Token]) -> Option<Self> {
        let tokens = unbracketed(tokens);
        let shape = Shape::named(&type_of(tokens)?).filter(|shape| shape.columns == 1)?;
        let numbers: Vec<_> = match tokens {
            [ty, open, inner @ .., _] if open.is("(") && Shape::named(&ty.text).is_some() => {
                inner.split(|token| token.is(",")).map(number).collect::<Option<_>>()?
            }
            _ => vec![number(tokens)?],
        };
        let (mut value, written): (Vec<_>, Vec<_>) = numbers.into_iter().unzip();
        if let [all] = value[..] {
            value = vec![all; shape.rows.into()];
        }
        (value.len() == usize::from(shape.rows)).then_some(Self { shape, value, written })
    }
}

fn number(tokens: &[Token]) -> Option<(f64, Range<usize>)> {
    let (sign, digits) = match tokens {
        [digits] => (1.0, digits),
        [sign, digits] if sign.is("-") => (-1.0, digits),
        [sign, digits] if sign.is("+") => (1.0, digits),
        _ => return None,
    };
    let size = match (digits.text.as_str(), parse_number(&digits.text)) {
        ("true", _) => 1.0,
        ("false", _) => 0.0,
        (_, Ok(Number::Int(bits))) => f64::from(bits as i32),
        (_, Ok(Number::Uint(bits))) => f64::from(bits),
        // Through its shortest spelling, so that 0.1 is shown as 0.1.
        (_, Ok(Number::Float(size))) if size.is_finite() => size.to_string().parse().ok()?,
        _ => return None,
    };
    Some((sign * size, tokens[0].place.start as usize..digits.place.end as usize))
}

fn unbracketed(mut tokens: &[Token]) -> &[Token] {
    const DEEPEST: usize = 16;
    for _ in 0..DEEPEST {
        if is_bracketed(tokens) {
            tokens = &tokens[1..tokens.len() - 1];
        }
    }
    tokens
}

/// Whether the first token is a bracket that the last one closes.
fn is_bracketed(tokens: &[Token]) -> bool {
    let mut depth = 0;
    let closes = |token: &Token| {
        depth += i64::from(token.is("(")) - i64::from(token.is(")"));
        depth == 0
    };
    tokens.len() > 2 && tokens.iter().position(closes) == Some(tokens.len() - 1)
}

/// Whether no operator beside a macro can take its body apart, as one does with `1. + 2.`.
pub(crate) fn is_one_value(tokens: &[Token]) -> bool {
    match tokens {
        [name, rest @ ..] if name.kind == Kind::Word && !rest.is_empty() => is_bracketed(rest),
        _ => number(tokens).is_some() || is_bracketed(tokens),
    }
}

/// The type of a constant expression, if its tokens tell.
pub(crate) fn type_of(tokens: &[Token]) -> Option<String> {
    let tokens = unbracketed(tokens);
    let first = tokens.first()?;
    if Shape::named(&first.text).is_some() && is_bracketed(&tokens[1..]) {
        return Some(first.text.to_string());
    }
    let has = |wanted: fn(Number) -> bool| {
        tokens.iter().any(|token| parse_number(&token.text).is_ok_and(wanted))
    };
    match tokens.iter().filter_map(|token| Shape::named(&token.text)).max_by_key(|it| it.rows) {
        Some(shape) => (shape.scalar == Scalar::Float).then(|| shape.name()),
        None if first.is("true") || first.is("false") => Some("bool".into()),
        None if has(|number| matches!(number, Number::Float(_))) => Some("float".into()),
        None if has(|number| matches!(number, Number::Uint(_))) => Some("uint".into()),
        None => has(|_| true).then(|| "int".into()),
    }
}
