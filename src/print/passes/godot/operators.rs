//! Gives each operator a pair of types that Godot takes.
//!
//! It has no `^^`. Its shifts want the value's signedness, and its operators on bits one type. A matrix
//! can be added to another and multiplied, but not negated, divided or added to a number.

use crate::frontend::tree::{BinaryOp, ExprId, ExprKind, Tree, UnaryOp};
use crate::frontend::types::Type;
use crate::print::rewrite::{Site, hoist, walk};

use super::constructors::convert;

pub(super) fn run(tree: &mut Tree) {
    let is_wanted = |tree: &Tree, id: ExprId| matches!(tree[id].kind, ExprKind::Binary(operator, a, b) if goes_by_columns(tree, operator, a, b));
    hoist(tree, is_wanted, by_columns);
    for id in walk::expressions(tree) {
        match tree[id].kind {
            ExprKind::Binary(BinaryOp::Xor, left, right) => {
                tree[id].kind = ExprKind::Binary(BinaryOp::NotEqual, left, right);
            }
            ExprKind::Unary(UnaryOp::Negate, matrix) if matches!(tree[id].ty, Type::Matrix(..)) => {
                let factor = tree.number(Type::FLOAT, -1);
                tree[id].kind = ExprKind::Binary(BinaryOp::Multiply, matrix, factor);
            }
            ExprKind::Binary(operator, left, right)
            | ExprKind::Assign { operator: Some(operator), target: left, value: right } => {
                match_sides(tree, operator, tree[id].ty, [left, right]);
            }
            _ => {}
        }
    }
}

pub(super) fn goes_by_columns(
    tree: &Tree,
    operator: BinaryOp,
    left: ExprId,
    right: ExprId,
) -> bool {
    let matrices = [left, right].map(|side| matches!(tree[side].ty, Type::Matrix(..)));
    match operator {
        BinaryOp::Add | BinaryOp::Subtract => matrices[0] != matrices[1],
        BinaryOp::Divide => matrices.contains(&true),
        _ => false,
    }
}

fn by_columns(site: &mut Site) {
    let (id, ty) = (site.id, site.tree[site.id].ty);
    let (&ExprKind::Binary(operator, left, right), Type::Matrix(columns, rows)) =
        (&site.tree[id].kind, ty)
    else {
        return;
    };
    if site.simplify(&[left, right]) {
        let tree = &mut *site.tree;
        let column = |position| {
            let [a, b] = [left, right].map(|side| {
                let side = tree.copy(side);
                tree.part(side, position)
            });
            tree.add(ExprKind::Binary(operator, a, b), Type::vec(rows))
        };
        let columns = (0..columns.into()).map(column).collect();
        tree[id].kind = ExprKind::Construct(columns);
    }
}

fn match_sides(tree: &mut Tree, operator: BinaryOp, result: Type, [left, right]: [ExprId; 2]) {
    let widened: &[ExprId] = match (operator, result.scalar()) {
        (BinaryOp::ShiftLeft | BinaryOp::ShiftRight, Some(scalar)) => {
            return convert(tree, right, scalar);
        }
        (BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor, _) => &[left, right],
        (BinaryOp::Remainder, _) => &[left],
        _ => &[],
    };
    for &side in widened {
        if tree[side].ty != result {
            tree.wrap(side, |tree, scalar| tree.construct(result, vec![scalar]));
        }
    }
}
