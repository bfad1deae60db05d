//! Clamps each index that may be out of range, as WebGL does.
//!
//! Elsewhere such an index reads or writes other memory. A loop's counter, a mask or a remainder
//! that is seen to stay in range needs no clamp.

use crate::frontend::tree::{BinaryOp, ExprId, ExprKind, Storage, Tree};
use crate::frontend::types::Type;
use crate::print::rewrite::{range, walk};

pub(super) fn run(tree: &mut Tree) {
    for id in walk::expressions_if(tree, |it| matches!(it.kind, ExprKind::Index(..))) {
        let ExprKind::Index(base, index) = tree[id].kind else { continue };
        let Some((_, length)) = tree.types.elements(tree[base].ty) else { continue };
        if let (ExprKind::Swizzle(..), Some(&[position])) = (&tree[base].kind, tree.value(index)) {
            // Not every compiler can assign to `v.zx[1]`.
            let component = tree.part(base, position);
            tree.replace(id, component);
        } else if range(tree, index).is_none_or(|(low, high)| low < 0 || high >= length.into()) {
            let ty = tree[index].ty;
            let last = last_index(tree, base, ty).unwrap_or_else(|| tree.number(ty, length - 1));
            tree.wrap(index, |tree, index| match ty {
                Type::UINT => tree.builtin("min", ty, vec![index, last]),
                _ => {
                    let first = tree.zero(ty);
                    tree.builtin("clamp", ty, vec![index, first, last])
                }
            });
        }
    }
}

/// `N - 1` for an array of length `N`, so that the clamp follows a change of the constant.
fn last_index(tree: &mut Tree, array: ExprId, ty: Type) -> Option<ExprId> {
    let ExprKind::Variable(array) = tree[array].kind else { return None };
    let ExprKind::Variable(length) = tree[tree[array].length?].kind else { return None };
    (tree[length].storage == Storage::Global && tree[length].ty == ty).then(|| {
        let (length, one) = (tree.mention(length), tree.number(ty, 1));
        tree.binary(BinaryOp::Subtract, length, one)
    })
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn only_an_index_that_may_be_outside_is_clamped() {
        let items = "const int N = 4; float a[N];";
        let body = "for (int i = 0; i < 3; i++) c[i] = a[i + 1] + a[iFrame & 3] + a[iFrame];";
        printed(GlslEs, items, body)
            .has("c[i] = a[i + 1] + a[iFrame & 3] + a[clamp(iFrame, 0, N - 1)];");
    }
}
