//! Keeps two minus signs apart, since Godot 3 writes `a - -b` into its own GLSL as `a--b`.

use crate::frontend::tree::{BinaryOp, ExprId, ExprKind, Tree, UnaryOp};
use crate::frontend::types::Type;
use crate::print::rewrite::walk;

pub(super) fn run(tree: &mut Tree) {
    for id in walk::expressions(tree) {
        match tree[id].kind {
            ExprKind::Binary(BinaryOp::Subtract, left, right) => {
                if let Some(positive) = without_sign(tree, right) {
                    tree[id].kind = ExprKind::Binary(BinaryOp::Add, left, positive);
                }
            }
            ExprKind::Unary(UnaryOp::Negate, operand) => {
                without_sign(tree, operand)
                    .into_iter()
                    .for_each(|positive| tree.replace(id, positive));
            }
            // `(-v).x` would lose its brackets.
            ExprKind::Swizzle(base, _) | ExprKind::Index(base, _) => {
                if let ExprKind::Unary(UnaryOp::Negate, positive) = tree[base].kind {
                    tree.replace(base, positive);
                    tree.wrap(id, Tree::negate);
                }
            }
            _ => {}
        }
    }
}

/// `x`, if Godot would write `id` as `-x`. It works out the constructor of a number itself.
fn without_sign(tree: &mut Tree, id: ExprId) -> Option<ExprId> {
    let is_number =
        |id: ExprId| !matches!(tree[id].kind, ExprKind::Variable(_) | ExprKind::Binary(..));
    match (&tree[id].kind, tree[id].ty, tree.value(id)) {
        (&ExprKind::Unary(UnaryOp::Negate, positive), ..) => Some(positive),
        (_, ty @ (Type::FLOAT | Type::INT), Some(&[bits]))
            if bits.cast_signed() < 0 && walk::under(tree, vec![id]).into_iter().all(is_number) =>
        {
            let positive = if ty == Type::INT { bits.wrapping_neg() } else { bits ^ 1 << 31 };
            Some(tree.literal(ty, [positive]))
        }
        _ => None,
    }
}
