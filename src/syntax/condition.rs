//! The expression of an `#if`, as a tree that can be taken apart and tried with other values.

use std::cell::Cell;

/// Bounds the depth of a tree, and with it every recursion here.
const MAX_TOKENS: usize = 1024;

/// How many macros one evaluation may look up, which ends cycles and blow-ups.
const MAX_LOOKUPS: u32 = 64;

/// An integer expression of the preprocessor.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expr {
    Number(i64),
    Name(String),
    Defined(String),
    Not(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equal,
    Unequal,
    Less,
    Greater,
    AtMost,
    AtLeast,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Operator {
    /// The operator that `token` spells, and how tightly it binds.
    fn read(token: &str) -> Option<(Self, u8)> {
        Some(match token {
            "||" => (Self::Or, 1),
            "&&" => (Self::And, 2),
            "|" => (Self::BitOr, 3),
            "^" => (Self::BitXor, 4),
            "&" => (Self::BitAnd, 5),
            "==" => (Self::Equal, 6),
            "!=" => (Self::Unequal, 6),
            "<" => (Self::Less, 7),
            ">" => (Self::Greater, 7),
            "<=" => (Self::AtMost, 7),
            ">=" => (Self::AtLeast, 7),
            "<<" => (Self::ShiftLeft, 8),
            ">>" => (Self::ShiftRight, 8),
            "+" => (Self::Add, 9),
            "-" => (Self::Subtract, 9),
            "*" => (Self::Multiply, 10),
            "/" => (Self::Divide, 10),
            "%" => (Self::Remainder, 10),
            _ => return None,
        })
    }

    fn apply(self, a: i64, b: i64) -> Option<i64> {
        Some(match self {
            Self::Or => (a != 0 || b != 0).into(),
            Self::And => (a != 0 && b != 0).into(),
            Self::BitOr => a | b,
            Self::BitXor => a ^ b,
            Self::BitAnd => a & b,
            Self::Equal => (a == b).into(),
            Self::Unequal => (a != b).into(),
            Self::Less => (a < b).into(),
            Self::Greater => (a > b).into(),
            Self::AtMost => (a <= b).into(),
            Self::AtLeast => (a >= b).into(),
            Self::ShiftLeft => a.checked_shl(b.try_into().ok()?)?,
            Self::ShiftRight => a.checked_shr(b.try_into().ok()?)?,
            Self::Add => a.checked_add(b)?,
            Self::Subtract => a.checked_sub(b)?,
            Self::Multiply => a.checked_mul(b)?,
            Self::Divide => a.checked_div(b)?,
            Self::Remainder => a.checked_rem(b)?,
        })
    }

    pub fn is_logical(self) -> bool {
        matches!(self, Self::Or | Self::And)
    }

    pub fn is_comparison(self) -> bool {
        use Operator::*;
        matches!(self, Equal | Unequal | Less | Greater | AtMost | AtLeast)
    }
}

/// What a name stands for while an expression is evaluated.
#[derive(Clone, Copy)]
pub(crate) enum Meaning<'a> {
    Undefined,
    Number(i64),
    /// A macro, with its body if that is an integer expression.
    Macro(Option<&'a Expr>),
}

impl Expr {
    /// Reads `tokens` as one whole expression.
    pub fn parse(tokens: &[impl AsRef<str>]) -> Option<Self> {
        if tokens.len() > MAX_TOKENS {
            return None;
        }
        let tokens: Vec<_> = tokens.iter().map(AsRef::as_ref).collect();
        let mut parser = Parser(&tokens);
        parser.binary(0).filter(|_| parser.0.is_empty())
    }

    fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new([left, right]))
    }

    /// The value, with 0 for an undefined name, or `None` if the preprocessor would refuse it.
    pub fn evaluate<'a>(&'a self, meaning: &impl Fn(&str) -> Meaning<'a>) -> Option<i64> {
        self.evaluate_within(meaning, &Cell::new(MAX_LOOKUPS))
    }

    fn evaluate_within<'a>(
        &'a self,
        meaning: &impl Fn(&str) -> Meaning<'a>,
        lookups: &Cell<u32>,
    ) -> Option<i64> {
        let value = |expr: &'a Self| {
            stacker::maybe_grow(32 << 10, 1 << 20, || expr.evaluate_within(meaning, lookups))
        };
        match self {
            Self::Number(number) => Some(*number),
            Self::Defined(name) => Some((!matches!(meaning(name), Meaning::Undefined)).into()),
            Self::Not(operand) => Some((value(operand)? == 0).into()),
            Self::Binary(operator, sides) => match (operator, value(&sides[0])?) {
                (Operator::And, 0) => Some(0),
                (Operator::Or, left) if left != 0 => Some(1),
                (_, left) => operator.apply(left, value(&sides[1])?),
            },
            Self::Name(name) => match meaning(name) {
                Meaning::Undefined => Some(0),
                Meaning::Number(number) | Meaning::Macro(Some(&Self::Number(number))) => {
                    Some(number)
                }
                Meaning::Macro(body) => {
                    lookups.set(lookups.get().checked_sub(1)?);
                    value(body?)
                }
            },
        }
    }

    /// The parts that `!`, `&&` and `||` join.
    pub fn atoms(&self) -> Vec<&Self> {
        let (mut atoms, mut rest) = (Vec::new(), vec![self]);
        while let Some(expr) = rest.pop() {
            match expr {
                Self::Not(operand) => rest.push(operand),
                Self::Binary(operator, sides) if operator.is_logical() => {
                    rest.extend(sides.iter().rev())
                }
                atom => atoms.push(atom),
            }
        }
        atoms
    }

    /// The macros that it reads or asks after, from left to right.
    pub fn names(&self) -> Vec<&str> {
        let (mut names, mut rest) = (Vec::new(), vec![self]);
        while let Some(expr) = rest.pop() {
            match expr {
                Self::Number(_) => {}
                Self::Name(name) | Self::Defined(name) => names.push(name.as_str()),
                Self::Not(operand) => rest.push(operand),
                Self::Binary(_, sides) => rest.extend(sides.iter().rev()),
            }
        }
        names
    }

    /// Whether it says yes or no, rather than how many.
    pub fn is_question(&self) -> bool {
        match self {
            Self::Defined(_) | Self::Not(_) => true,
            Self::Binary(operator, _) => operator.is_logical() || operator.is_comparison(),
            Self::Number(_) | Self::Name(_) => false,
        }
    }
}

/// The tokens that are left.
struct Parser<'a>(&'a [&'a str]);

impl<'a> Parser<'a> {
    fn next(&mut self) -> Option<&'a str> {
        self.0.split_off_first().copied()
    }

    fn eat(&mut self, token: &str) -> bool {
        self.0.first() == Some(&token) && self.next().is_some()
    }

    fn binary(&mut self, above: u8) -> Option<Expr> {
        let mut left = self.unary()?;
        while let Some((operator, binding)) = self.0.first().and_then(|token| Operator::read(token))
            && binding > above
        {
            self.next();
            left = Expr::binary(operator, left, self.binary(binding)?);
        }
        Some(left)
    }

    fn unary(&mut self) -> Option<Expr> {
        Some(match self.next()? {
            "!" => Expr::Not(Box::new(self.unary()?)),
            "+" => self.unary()?,
            "-" => match self.unary()? {
                Expr::Number(number) => Expr::Number(-number),
                operand => Expr::binary(Operator::Subtract, Expr::Number(0), operand),
            },
            "~" => Expr::binary(Operator::BitXor, self.unary()?, Expr::Number(-1)),
            "(" => self.binary(0).filter(|_| self.eat(")"))?,
            "defined" => {
                let in_brackets = self.eat("(");
                let name = self.next().filter(|name| is_name(name))?;
                (!in_brackets || self.eat(")")).then(|| Expr::Defined(name.to_owned()))?
            }
            name if is_name(name) => Expr::Name(name.to_owned()),
            digits => Expr::Number(integer(digits)?.into()),
        })
    }
}

pub(super) fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
}

fn integer(token: &str) -> Option<u32> {
    let digits = token.trim_end_matches(['u', 'U']);
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&digits[2..], 16),
        [b'0', ..] => (digits, 8),
        _ => (digits, 10),
    };
    u32::from_str_radix(digits, radix).ok()
}
