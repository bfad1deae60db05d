//! The values that an integer expression can have.

use crate::frontend::fold::to_number;
use crate::frontend::tree::{BinaryOp, ExprId, ExprKind, Tree};
use crate::frontend::types::{Scalar, Type};

/// How far into an expression it is worth looking.
const DEEPEST: u32 = 4;

/// The least and the greatest value of an `int` or a `uint`, if the code shows them.
pub(crate) fn range(tree: &Tree, id: ExprId) -> Option<(i64, i64)> {
    within(tree, id, DEEPEST)
}

fn within(tree: &Tree, id: ExprId, depth: u32) -> Option<(i64, i64)> {
    let Type::Vector(scalar @ (Scalar::Int | Scalar::Uint), 1) = tree[id].ty else { return None };
    if let Some(bits) = tree.value(id) {
        let value = to_number(scalar, bits[0]) as i64;
        return Some((value, value));
    }
    let of = |operand| within(tree, operand, depth.checked_sub(1)?);
    let natural = |operand| of(operand).filter(|&(low, _)| low >= 0);
    let (low, high) = match &tree[id].kind {
        &ExprKind::Variable(variable) => {
            match (&tree[variable].range, tree[variable].initialiser) {
                (Some(range), _) => ((*range.start()).into(), (*range.end()).into()),
                // A later `case` may see a variable whose declaration has not run, and so is zero.
                (None, Some(value)) if tree[variable].writes == 0 && tree[variable].is_local() => {
                    of(value).map(|(low, high)| (low.min(0), high.max(0)))?
                }
                _ => return None,
            }
        }
        &ExprKind::Binary(BinaryOp::BitAnd, a, b) => (0, natural(b).or_else(|| natural(a))?.1),
        &ExprKind::Binary(BinaryOp::Remainder, a, b)
            if scalar == Scalar::Uint || natural(a).is_some() =>
        {
            (0, of(b).filter(|&(low, _)| low > 0)?.1 - 1)
        }
        &ExprKind::Binary(operator, a, b) => {
            let (a, b) = (of(a)?, of(b)?);
            match operator {
                BinaryOp::Add => (a.0 + b.0, a.1 + b.1),
                BinaryOp::Subtract => (a.0 - b.1, a.1 - b.0),
                BinaryOp::Multiply if a.0 >= 0 && b.0 >= 0 => {
                    (a.0.checked_mul(b.0)?, a.1.checked_mul(b.1)?)
                }
                BinaryOp::Divide if a.0 >= 0 && b.0 > 0 => (a.0 / b.1.max(1), a.1 / b.0),
                _ => return None,
            }
        }
        ExprKind::Builtin(builtin, arguments) if builtin.name == "clamp" => {
            let (low, high) = (of(arguments[1])?, of(arguments[2])?);
            (low.0.min(high.0), high.1)
        }
        _ => return None,
    };
    let least = if scalar == Scalar::Uint { 0 } else { i32::MIN.into() };
    (low >= least && high <= i32::MAX.into()).then_some((low, high))
}
