//! Moves a variable that one `case` declares and a later one uses to before the `switch`.
//!
//! The later case may start without the declaration having run. It must then find zero, and HLSL
//! refuses the jump altogether. Afterwards each case is a scope of its own.

use rustc_hash::FxHashSet;

use crate::frontend::tree::{Block, Case, Statement, Tree};
use crate::print::rewrite::walk;

pub(super) fn run(tree: &mut Tree) {
    walk::rewrite_statements(tree, |tree, mut statement, done| {
        if let Statement::Switch(_, cases) = &mut statement {
            let start = done.len();
            move_shared(tree, cases, done);
            done[start..].reverse();
        }
        done.push(statement);
    });
}

/// Adds the declarations to `moved`, from the last to the first.
fn move_shared(tree: &mut Tree, cases: &mut [Case], moved: &mut Block) {
    let mut needed = FxHashSet::default();
    for case in cases.iter_mut().rev() {
        for statement in std::mem::take(&mut case.body).into_iter().rev() {
            match statement {
                Statement::Declare(id) if needed.contains(&id) => {
                    if !tree[id].is_const {
                        let value = tree[id].initialiser.take();
                        case.body.extend(value.map(|value| tree.set(id, value)));
                    }
                    let declaration = [statement];
                    needed.extend(walk::mentioned(tree, walk::in_block(tree, &declaration)));
                    moved.extend(declaration);
                }
                other => case.body.push(other),
            }
        }
        case.body.reverse();
        needed.extend(walk::mentioned(tree, walk::in_block(tree, &case.body)));
        let labels = case.labels.iter().flatten().copied().collect();
        needed.extend(walk::mentioned(tree, walk::under(tree, labels)));
    }
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn only_a_shared_variable_moves() {
        let body =
            "switch (iFrame) { case 0: int a = 1, b = 2; c.x = float(b); case 1: c.y = float(a); }";
        printed(GlslEs, "", body).has("int a = 0; switch (iFrame) { case 0: { a = 1; int b = 2;");
    }
}
