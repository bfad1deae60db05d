//! Takes `continue` out of a `switch`: it raises a flag and breaks, and the flag is tested after.
//!
//! FXC refuses it there. Mesa takes it, but loses it when one `switch` is inside another.

use crate::frontend::limits::with_stack;
use crate::frontend::tree::{Block, Statement, Tree, VariableId};
use crate::print::Language;
use crate::print::rewrite::walk;

pub(super) fn run(tree: &mut Tree, language: Language) {
    walk::rewrite_statements(tree, |tree, statement, done| {
        let is_wanted = matches!(statement, Statement::Switch(..))
            && (!language.is_glsl() || holds_switch(&statement));
        if !is_wanted {
            return done.push(statement);
        }
        // A `switch` inside this one has been passed over if it was not nested further.
        let mut own = vec![statement];
        walk::rewrite_block(tree, &mut own, &mut take_out);
        done.append(&mut own);
    });
}

fn holds_switch(statement: &Statement) -> bool {
    let mut count = 0;
    walk::each_statement(std::slice::from_ref(statement), &mut |each| {
        count += usize::from(matches!(each, Statement::Switch(..)));
    });
    count > 1
}

fn take_out(tree: &mut Tree, mut statement: Statement, done: &mut Block) {
    if !matches!(statement, Statement::Switch(..))
        || !walk::continues(std::slice::from_ref(&statement))
    {
        return done.push(statement);
    }
    let flag = tree.flag("skips", done);
    walk::blocks_mut(&mut statement).into_iter().for_each(|case| replace(tree, case, flag));
    let test = (tree.mention(flag), vec![Statement::Continue]);
    done.extend([statement, Statement::If(vec![test], Block::new())]);
}

fn replace(tree: &mut Tree, block: &mut Block, flag: VariableId) {
    for mut statement in std::mem::take(block) {
        match statement {
            Statement::Continue => block.extend([tree.set_flag(flag, true), Statement::Break]),
            Statement::Loop(_) => block.push(statement),
            _ => {
                for inner in walk::blocks_mut(&mut statement) {
                    with_stack(|| replace(tree, inner, flag));
                }
                block.push(statement);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn continue_leaves_the_switch_first() {
        let body = "for (int i = 0; i < 2; i++) { switch (i) { case 0: continue; } c.x++; }";
        printed(Hlsl, "", body).has("case 0: skips = true; break; } if (skips) { continue; }");
        printed(GlslEs, "", body).has("case 0: continue;");
    }
}
