//! Moves the initialisers of globals that are not constant to the start of the entry point.
//!
//! GLSL ES refuses them, though desktop GLSL and the dialects' preludes have them. They run in the
//! order of the declarations. A `const` whose value is not constant becomes a plain variable.

use crate::frontend::tree::{Block, ExprId, FunctionId, Storage, Tree};
use crate::print::rewrite::walk;

pub(super) fn run(tree: &mut Tree, start: FunctionId) {
    for id in tree.variable_ids() {
        if tree[id].initialiser.is_some_and(|value| tree[value].value.is_none()) {
            tree[id].is_const = false;
        }
    }
    let mut assignments = Block::new();
    for id in walk::globals(tree) {
        let is_computed = |value: &ExprId| tree[*value].value.is_none();
        let computed = tree[id].initialiser.filter(is_computed);
        if let (Storage::Input { .. }, Some(_)) = (tree[id].storage, tree[id].initialiser) {
            tree[id].storage = Storage::Global;
        }
        if let Some(value) = computed {
            tree[id].initialiser = None;
            // One of the author's may be read sooner, by a function that another initialiser calls.
            tree[id].is_overwritten = tree[id].span.is_supplied();
            assignments.push(tree.set(id, value));
        }
    }
    tree.prepend(start, assignments);
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn only_computed_initialisers_move() {
        let items = "float a = 2., b = iTime * a;";
        let body = "c = vec4(b);";
        printed(GlslEs, items, body)
            .has("float a = 2.; float b = 0.0;")
            .has("b = iTime * a; vec4 fragColor");
    }
}
