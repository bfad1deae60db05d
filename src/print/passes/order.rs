//! Gives a temporary to each operand whose order of evaluation matters.
//!
//! In `next() - next()` or `a * f(a)`, each compiler picks an order of its own. Operands that
//! cannot tell each other apart, which is nearly all, stay as they are. A `,`, `&&`, `||` or `?:`
//! whose value is not used becomes statements, and so does a loop's condition that declares a variable.

use crate::frontend::tree::Tree;
use crate::print::rewrite::hoist;

pub(super) fn run(tree: &mut Tree) {
    // Hoisting keeps the order whatever the rule does, so no rule is needed.
    hoist(tree, |_, _| true, |_| {});
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn only_operands_that_could_tell_get_a_temporary() {
        let items = "float n; float next() { return n++; } float twice(float x) { return 2. * x; }";
        let body =
            "c.x = next() - next(); c.y = n * next(); c.z = twice(p.x) - twice(p.y) + next();";
        printed(GlslEs, items, body)
            .has("float tmp = next(); c.x = tmp - next();")
            .has("float tmp_1 = next(); c.y = n * tmp_1;")
            .has("c.z = twice(p.x) - twice(p.y) + next();");
    }

    #[test]
    fn continue_reaches_a_step_that_has_become_statements() {
        let body = "for (int i = 0; i < 9; i = i++ + i++ + 1) { if (i == 2) continue; c.x++; }";
        printed(GlslEs, "", body).has("for (;; again = true) { if (again) { int tmp = i++;");
    }
}
