//! Does signed arithmetic that is likely to overflow in unsigned numbers, for HLSL.
//!
//! GLSL's integers wrap, and hashes lean on it. DXC's optimiser assumes that a signed result fits,
//! and may then drop a mask or a test. Casting every `i + 1` would bury the code, so a formula is
//! left alone if it fits whenever the variables in it are below 2^15.

use rustc_hash::FxHashMap;

use crate::frontend::builtins::Lowering;
use crate::frontend::fold::to_number;
use crate::frontend::limits::with_stack;
use crate::frontend::tree::{BinaryOp, ExprId, ExprKind, Tree};
use crate::frontend::types::Scalar;
use crate::print::rewrite::{range, walk};

const MODEST: f64 = 32_768.0;
const OVERFLOW: f64 = 2_147_483_648.0;

pub(super) fn run(tree: &mut Tree) {
    let mut sizes = FxHashMap::default();
    for id in walk::expressions(tree) {
        if tree[id].ty.scalar() != Some(Scalar::Int) {
            continue;
        }
        let size_of = |id| sizes.get(&id).copied().unwrap_or(MODEST);
        let size = match (arithmetic(tree, id), &tree[id].kind) {
            (Some((operator, left, right)), _) => combine(operator, size_of(left), size_of(right)),
            (_, &ExprKind::Assign { target, operator: Some(operator), value })
                if combine(operator, MODEST, size_of(value)) >= OVERFLOW
                    && tree.is_name(target) =>
            {
                let old = tree.copy(target);
                let value = tree.binary(operator, old, value);
                wrap(tree, value);
                tree[id].kind = ExprKind::Assign { target, operator: None, value };
                OVERFLOW
            }
            _ => size_of_operand(tree, id),
        };
        if size >= OVERFLOW && arithmetic(tree, id).is_some() {
            wrap(tree, id);
        }
        sizes.insert(id, size);
    }
}

/// The parts of a sum, a difference or a product that is not constant.
fn arithmetic(tree: &Tree, id: ExprId) -> Option<(BinaryOp, ExprId, ExprId)> {
    use BinaryOp::{Add, Multiply, Subtract};
    match (&tree[id].kind, tree[id].value) {
        (&ExprKind::Binary(operator @ (Add | Subtract | Multiply), left, right), None) => {
            Some((operator, left, right))
        }
        _ => None,
    }
}

fn combine(operator: BinaryOp, left: f64, right: f64) -> f64 {
    match operator {
        BinaryOp::Add | BinaryOp::Subtract => left + right,
        BinaryOp::Multiply => left * right,
        _ => 0.0,
    }
}

/// How large a value is taken to be. One that is made of bits may be any size.
fn size_of_operand(tree: &Tree, id: ExprId) -> f64 {
    if let Some(bits) = tree.value(id) {
        return bits.iter().map(|&bits| to_number(Scalar::Int, bits).abs()).fold(0.0, f64::max);
    }
    match (range(tree, id), &tree[id].kind) {
        (Some((low, high)), _) => low.abs().max(high.abs()) as f64,
        (_, ExprKind::Binary(BinaryOp::BitXor, ..)) => OVERFLOW,
        (_, ExprKind::Builtin(builtin, _)) if builtin.lowering == Lowering::Bitcast => OVERFLOW,
        _ => MODEST,
    }
}

fn wrap(tree: &mut Tree, id: ExprId) {
    let ty = tree[id].ty;
    tree.wrap(id, |tree, signed| {
        let unsigned = unsigned(tree, signed);
        tree.construct(ty, vec![unsigned])
    });
}

fn unsigned(tree: &mut Tree, id: ExprId) -> ExprId {
    let ty = tree[id].ty.of(Scalar::Uint);
    if let Some((operator, left, right)) = arithmetic(tree, id) {
        let [left, right] = [left, right].map(|side| with_stack(|| unsigned(tree, side)));
        return tree.add(ExprKind::Binary(operator, left, right), ty);
    }
    match (&tree[id].kind, tree.value(id)) {
        (ExprKind::Construct(only), _) if only.len() == 1 && tree[only[0]].ty == ty => only[0],
        (ExprKind::Literal(_), Some(bits)) => tree.literal(ty, bits.to_vec()),
        _ => tree.construct(ty, vec![id]),
    }
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn a_hash_wraps_and_an_index_stays() {
        let body = "int n = iFrame, k = n * 4 + 1; c = vec4(n * (n * n + 789221), k, 0, 1);";
        printed(Hlsl, "", body)
            .has("int(uint(n) * (uint(n) * uint(n) + 789221u))")
            .has("k = n * 4 + 1;");
    }
}
