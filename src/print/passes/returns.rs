//! Ends a function that might run past its last statement with `return` of zero.
//!
//! That is what WebGL gives. GLSL leaves the result open, and FXC refuses the function.

use super::zeroes::Zeroes;
use crate::frontend::tree::{ItemKind, Statement, Tree};
use crate::frontend::types::Type;
use crate::print::rewrite::walk;

pub(super) fn run(tree: &mut Tree) {
    let mut zeroes = Zeroes::default();
    walk::each_item(tree, |tree, item| {
        if let ItemKind::Function(id) = item
            && tree[id].result != Type::Void
            && !tree[id].body.as_deref().is_some_and(walk::leaves)
        {
            let zero = zeroes.value(tree, tree[id].result);
            tree[id].body.get_or_insert_default().push(Statement::Return(Some(zero)));
        }
    });
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn only_an_open_path_gets_a_return() {
        let items = "float f(bool b) { if (b) return 1.; } float g(bool b) { if (b) return 1.; else return 2.; }";
        let body = "c = vec4(f(true) + g(true));";
        printed(GlslEs, items, body).has("return 1.; } return 0.0; }").has("return 2.; } }");
    }
}
