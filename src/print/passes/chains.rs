//! Cuts a very deep expression into named parts.
//!
//! Compilers recurse over expressions, and Chromium refuses one of more than 256 levels.

use crate::frontend::tree::{ExprId, Tree};
use crate::frontend::types::Type;
use crate::print::rewrite::{Use, hoist, walk};

const DEEPEST: u32 = 100;

pub(super) fn run(tree: &mut Tree) {
    let mut heights = vec![0; tree.expressions.len()];
    for id in walk::expressions(tree) {
        let mut height = 0;
        walk::each_operand(&tree[id].kind, |it| height = height.max(heights[it.0 as usize] + 1));
        heights[id.0 as usize] = height;
    }
    if heights.iter().all(|height| *height < DEEPEST) {
        return;
    }
    let is_deep =
        |_: &Tree, id: ExprId| heights.get(id.0 as usize).is_some_and(|&it| it >= DEEPEST);
    hoist(tree, is_deep, |site| {
        if site.height < DEEPEST || site.usage == Use::Effect || site.tree[site.id].ty == Type::Void
        {
            return;
        }
        match site.tree[site.id].value {
            Some(_) => site.tree.fold(site.id),
            None => site.tree.spill(site.id, "part", site.before),
        }
    });
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn only_a_very_long_sum_is_cut() {
        let sum = |terms| format!("c = vec4(p.y{});", " + p.x".repeat(terms));
        printed(GlslEs, "", &sum(90)).lacks("part");
        printed(GlslEs, "", &sum(250)).has("float part_1 = part + p.x");
    }
}
