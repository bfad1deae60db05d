//! The side of a target as arithmetic on the frame's size and on uniforms: `floor($WIDTH / 16.0)`.

use serde_json::{Value, json};

use crate::syntax::{Kind, Lexer};

/// Bounds the depth of a formula, and with it every recursion here.
const MOST_TOKENS: usize = 256;

/// An expression whose value is a number.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Formula {
    Number(f64),
    Width,
    Height,
    Uniform(String),
    Apply(&'static Operation, Vec<Formula>),
}

/// An operator or a function.
#[derive(Debug)]
pub(crate) struct Operation {
    name: &'static str,
    operands: usize,
    /// One that takes a single operand ignores the second.
    #[cfg_attr(not(feature = "cpu"), expect(dead_code, reason = "only a player evaluates"))]
    apply: fn(f64, f64) -> f64,
}

impl PartialEq for Operation {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

static OPERATIONS: [Operation; 13] = [
    Operation { name: "+", operands: 2, apply: |a, b| a + b },
    Operation { name: "-", operands: 2, apply: |a, b| a - b },
    Operation { name: "*", operands: 2, apply: |a, b| a * b },
    Operation { name: "/", operands: 2, apply: |a, b| a / b },
    Operation { name: "%", operands: 2, apply: |a, b| a % b },
    Operation { name: "min", operands: 2, apply: f64::min },
    Operation { name: "max", operands: 2, apply: f64::max },
    Operation { name: "pow", operands: 2, apply: libm::pow },
    Operation { name: "abs", operands: 1, apply: |a, _| a.abs() },
    Operation { name: "ceil", operands: 1, apply: |a, _| a.ceil() },
    Operation { name: "floor", operands: 1, apply: |a, _| a.floor() },
    Operation { name: "round", operands: 1, apply: |a, _| a.round() },
    Operation { name: "sqrt", operands: 1, apply: |a, _| a.sqrt() },
];

impl Formula {
    /// Reads `text` as one whole expression, in which `$` goes before each variable.
    pub fn parse(text: &str) -> Option<Self> {
        let lexemes = Lexer::new(text).take(MOST_TOKENS + 1);
        let tokens: Vec<_> = lexemes.map(|lexeme| (lexeme.kind, &text[lexeme.range])).collect();
        let mut parser = Parser(&tokens);
        parser.chain(0).filter(|_| parser.0.is_empty() && tokens.len() <= MOST_TOKENS)
    }

    #[cfg(feature = "cpu")]
    pub(super) fn evaluate(&self, frame: [u32; 2], uniform: &dyn Fn(&str) -> f64) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Width => frame[0].into(),
            Self::Height => frame[1].into(),
            Self::Uniform(name) => uniform(name),
            Self::Apply(operation, operands) => {
                let value = |i| operands.get(i).map_or(0.0, |f: &Self| f.evaluate(frame, uniform));
                (operation.apply)(value(0), value(1))
            }
        }
    }

    /// A number, `"width"`, `"height"`, `{"uniform": NAME}`, or a list of an operation and its operands.
    pub fn to_json(&self) -> Value {
        match self {
            Self::Number(number) => json!(number),
            Self::Width => json!("width"),
            Self::Height => json!("height"),
            Self::Uniform(name) => json!({ "uniform": name }),
            Self::Apply(operation, operands) => [json!(operation.name)]
                .into_iter()
                .chain(operands.iter().map(Self::to_json))
                .collect(),
        }
    }

    fn apply(name: &str, operands: Vec<Self>) -> Option<Self> {
        let fits = |known: &&Operation| known.name == name && known.operands == operands.len();
        Some(Self::Apply(OPERATIONS.iter().find(fits)?, operands))
    }
}

/// The tokens that are left.
struct Parser<'a>(&'a [(Kind, &'a str)]);

impl<'a> Parser<'a> {
    fn eat(&mut self, wanted: &[&str]) -> Option<&'a str> {
        self.0.first().filter(|(_, text)| wanted.contains(text))?;
        self.0.split_off_first().map(|(_, text)| *text)
    }

    /// Operands joined by the operators that bind as tightly as `level`.
    fn chain(&mut self, level: usize) -> Option<Formula> {
        const LEVELS: [&[&str]; 2] = [&["+", "-"], &["*", "/", "%"]];
        let Some(operators) = LEVELS.get(level) else { return self.operand() };
        let mut left = self.chain(level + 1)?;
        while let Some(operator) = self.eat(operators) {
            left = Formula::apply(operator, vec![left, self.chain(level + 1)?])?;
        }
        Some(left)
    }

    fn operand(&mut self) -> Option<Formula> {
        match *self.0.split_off_first()? {
            (Kind::Number, digits) => {
                digits.parse().ok().filter(|number: &f64| number.is_finite()).map(Formula::Number)
            }
            (Kind::Word, function) => {
                self.eat(&["("])?;
                let mut operands = vec![self.chain(0)?];
                while self.eat(&[","]).is_some() {
                    operands.push(self.chain(0)?);
                }
                self.eat(&[")"]).and(Formula::apply(function, operands))
            }
            (_, "$") => match *self.0.split_off_first()? {
                (_, "WIDTH") => Some(Formula::Width),
                (_, "HEIGHT") => Some(Formula::Height),
                (Kind::Word, name) => Some(Formula::Uniform(name.to_owned())),
                _ => None,
            },
            (_, "(") => self.chain(0).filter(|_| self.eat(&[")"]).is_some()),
            (_, "-") => Formula::apply("-", vec![Formula::Number(0.0), self.operand()?]),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_read_the_frame_and_uniforms() {
        let value = |text| Some(Formula::parse(text)?.evaluate([100, 50], &|_| 0.25));
        assert_eq!(value("floor($WIDTH / 16.0) + 2 * -3"), Some(0.0));
        assert_eq!(value("max($HEIGHT * $level, 1.) - (4 - 2)"), Some(10.5));
        for faulty in ["", "WIDTH", "1 +", "floor(1, 2)", "(1", "1 2", &"(".repeat(10_000)] {
            assert_eq!(value(faulty), None, "{faulty}");
        }
    }
}
