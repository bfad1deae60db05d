//! Turns into statements the operators that a language evaluates too eagerly, or does not have.
//!
//! Before HLSL 2021, `&&`, `||` and `?:` evaluate all their operands. That is harmless for plain
//! arithmetic, but not for an operand that changes something or runs a loop. Neither WebGL nor HLSL
//! has `?:` or `,` for structs and arrays, DXC warns of every `,` whose value is used, and Godot has none.

use crate::frontend::tree::{BinaryOp, ExprId, ExprKind, Tree};
use crate::frontend::types::Type;
use crate::print::Language;
use crate::print::rewrite::{LONGEST_RUN, Site, branch, hoist};

pub(super) fn run(tree: &mut Tree, language: Language) {
    let is_wanted = |tree: &Tree, id: ExprId| {
        let is_candidate = matches!(
            tree[id].kind,
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..)
                | ExprKind::Conditional(..)
                | ExprKind::Sequence(..)
        );
        is_candidate && tree[id].value.is_none()
    };
    hoist(tree, is_wanted, |site| rewrite(site, language));
}

fn rewrite(site: &mut Site, language: Language) {
    let (tree, id) = (&mut *site.tree, site.id);
    let is_unfit = |id: ExprId| tree[id].ty.is_aggregate() || tree[id].ty == Type::Void;
    let must_skip =
        language == Language::Hlsl && (site.skippable.changes_anything() || site.skippable.loops);
    match tree[id].kind {
        ExprKind::Sequence(first, second)
            if !language.is_glsl() || is_unfit(first) || is_unfit(second) =>
        {
            site.before.extend(tree.statement_of(first));
            tree.replace(id, second);
        }
        ExprKind::Conditional(ref arms, _) if is_unfit(id) || arms.len() > LONGEST_RUN => {
            branch(tree, id, site.usage, Vec::new(), site.before);
        }
        _ if must_skip => branch(tree, id, site.usage, Vec::new(), site.before),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn hlsl_branches_around_an_effect() {
        let items = "float n; bool next() { return n++ > 1.; }";
        let body = "c = vec4(p.x > 1. && next(), p.x > 1. ? sin(p.y) : 0., 0, 1);";
        printed(Hlsl, items, body)
            .has("if (tmp) { tmp = next(); }")
            .has("p.x > 1. ? sin(p.y) : 0.");
        printed(GlslEs, items, body).has("p.x > 1. && next()");
    }
}
