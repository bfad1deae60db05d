//! The condition of an `#if` as GLSL, which keeps integers and truth apart.
//!
//! In these expressions a name is an `int` uniform, and [`Expr::Defined`] holds the text of a `bool`.

use crate::frontend::source_map::Place;
use crate::frontend::tuning::Term;
use crate::syntax::{Expr, Meaning, Operator};

/// What a condition comes to.
pub(super) enum Outcome {
    Known(bool),
    Open(Term),
}

impl Outcome {
    pub fn of(condition: &Expr, known: &[Term], place: Place) -> Self {
        let (test, holds) = match simplified(condition) {
            Expr::Number(number) => return Self::Known(number != 0),
            Expr::Not(test) if test.is_question() => (*test, false),
            test => (test, true),
        };
        let term = Term { test: truth(&test).into(), holds, place };
        term.given(known).map_or(Self::Open(term), Self::Known)
    }
}

/// `yes` where `term` is true, and else `no`.
pub(super) fn choose(term: &Term, yes: Expr, no: Expr) -> Expr {
    let (test, yes, no) = (Expr::Defined(term.test.to_string()), simplified(&yes), simplified(&no));
    if yes == no {
        return yes;
    }
    let (when, unless) =
        (join(Operator::And, test.clone(), yes), join(Operator::And, not(test), no));
    join(Operator::Or, when, unless)
}

fn not(operand: Expr) -> Expr {
    match operand {
        Expr::Number(number) => Expr::Number((number == 0).into()),
        Expr::Not(inner) => *inner,
        operand => Expr::Not(Box::new(operand)),
    }
}

/// `&&` or `||` of two simplified sides.
fn join(operator: Operator, left: Expr, right: Expr) -> Expr {
    match (left, right) {
        (Expr::Number(number), other) | (other, Expr::Number(number)) => {
            if (number != 0) == (operator == Operator::Or) { Expr::Number(number) } else { other }
        }
        (left, right) => Expr::Binary(operator, Box::new([left, right])),
    }
}

/// As true as `condition`, without the parts that are known.
fn simplified(condition: &Expr) -> Expr {
    match condition {
        Expr::Not(operand) => not(simplified(operand)),
        Expr::Binary(operator, sides) if operator.is_logical() => {
            join(*operator, simplified(&sides[0]), simplified(&sides[1]))
        }
        _ if condition.names().is_empty() => Expr::Number(
            condition.evaluate(&|_| Meaning::Undefined).is_some_and(|it| it != 0).into(),
        ),
        _ => condition.clone(),
    }
}

fn truth(condition: &Expr) -> String {
    match condition {
        Expr::Defined(text) => text.clone(),
        Expr::Not(operand) if operand.is_question() => format!("!{}", bracketed(truth(operand))),
        Expr::Not(operand) => format!("{} == 0", integer(operand)),
        Expr::Binary(operator, sides) if operator.is_logical() => {
            let [left, right] = sides.each_ref().map(truth).map(|side| {
                if side.contains("||") && *operator == Operator::And {
                    bracketed(side)
                } else {
                    side
                }
            });
            format!("{left} {} {right}", symbol(*operator))
        }
        Expr::Binary(operator, sides) if operator.is_comparison() => operation(*operator, sides),
        _ => format!("{} != 0", integer(condition)),
    }
}

fn integer(value: &Expr) -> String {
    match value {
        Expr::Number(number) => (*number as i32).to_string(),
        Expr::Name(name) => name.clone(),
        Expr::Binary(operator, sides) if !value.is_question() => {
            bracketed(operation(*operator, sides))
        }
        _ => format!("int({})", truth(value)),
    }
}

fn operation(operator: Operator, [left, right]: &[Expr; 2]) -> String {
    format!("{} {} {}", integer(left), symbol(operator), integer(right))
}

fn bracketed(text: String) -> String {
    if text.contains(' ') { format!("({text})") } else { text }
}

fn symbol(operator: Operator) -> &'static str {
    const SYMBOLS: [&str; 18] = [
        "||", "&&", "|", "^", "&", "==", "!=", "<", ">", "<=", ">=", "<<", ">>", "+", "-", "*",
        "/", "%",
    ];
    SYMBOLS[operator as usize]
}
