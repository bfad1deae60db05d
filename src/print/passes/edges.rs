//! Defines `clamp`, `tanh` and `round` at their edges, as WebGL2 on a desktop does.
//!
//! GLSL leaves reversed bounds and a half's rounding open, and some drivers overflow `tanh` to NaN.
//! HLSL defines the first two as we do. The checker has already given `smoothstep` its helper.

use crate::frontend::builtins::Lowering;
use crate::frontend::tree::{Expr, ExprKind, Tree};
use crate::frontend::types::Type;
use crate::lower::TANH_LIMIT;
use crate::print::Language;
use crate::print::rewrite::walk;

pub(super) fn run(tree: &mut Tree, language: Language) {
    let is_glsl = language != Language::Hlsl;
    let is_wanted = |it: &Expr| {
        matches!(it.kind, ExprKind::Builtin(builtin, _)
            if matches!(builtin.lowering, Lowering::Clamp | Lowering::Tanh) || builtin.name == "round")
    };
    for id in walk::expressions_if(tree, is_wanted) {
        let ExprKind::Builtin(builtin, arguments) = &tree[id].kind else { continue };
        let ty = tree[id].ty;
        let new = match (builtin.lowering, &arguments[..]) {
            (Lowering::Clamp, &[x, low, high]) if is_glsl && !tree.are_rising(low, high) => {
                let raised = tree.builtin("max", ty, vec![x, low]);
                tree.builtin("min", ty, vec![raised, high])
            }
            (Lowering::Tanh, &[x]) => {
                let [low, high] =
                    [-TANH_LIMIT, TANH_LIMIT].map(|end| tree.number(Type::FLOAT, end));
                let bounded = tree.builtin("clamp", ty, vec![x, low, high]);
                tree.builtin("tanh", ty, vec![bounded])
            }
            (_, &[x]) if is_glsl && builtin.name == "round" => {
                tree.builtin("roundEven", ty, vec![x])
            }
            _ => continue,
        };
        tree.replace(id, new);
    }
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn only_doubtful_bounds_are_spelt_out() {
        let body = "c = vec4(clamp(p.x, p.y, 1.), clamp(p.x, 0., 1.), tanh(p.x), round(p.y));";
        printed(GlslEs, "", body).has("min(max(p.x, p.y), 1.), clamp(p.x, 0., 1.), tanh(clamp(p.x, -10.0, 10.0)), roundEven(p.y)");
    }
}
