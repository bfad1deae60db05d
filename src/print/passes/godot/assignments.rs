//! Makes a statement of each assignment whose value is used, and spells out the compound ones that
//! Godot lacks.
//!
//! Godot writes an assignment into its own GLSL without brackets, so `(a = b) * c` would change its
//! meaning, and `a + ++b` as `a+++b`.

use crate::frontend::tree::{BinaryOp, ExprId, ExprKind, Tree};
use crate::frontend::types::Type;
use crate::print::Language;
use crate::print::passes::stores::variable_indices;
use crate::print::rewrite::{Site, Use, hoist};

use super::operators::goes_by_columns;

pub(super) fn run(tree: &mut Tree, language: Language) {
    let is_wanted = |tree: &Tree, id: ExprId| {
        matches!(tree[id].kind, ExprKind::Assign { .. } | ExprKind::Step { yields_old: false, .. })
    };
    hoist(tree, is_wanted, |site| rewrite(site, language));
}

fn rewrite(site: &mut Site, language: Language) {
    let (tree, id) = (&mut *site.tree, site.id);
    let (target, lacked) = match tree[id].kind {
        ExprKind::Assign { target, operator: Some(operator), value }
            if operator == BinaryOp::BitXor && language == Language::Godot3
                || goes_by_columns(tree, operator, target, value) =>
        {
            (target, Some((operator, value)))
        }
        ExprKind::Step { target, operator, .. } if matches!(tree[target].ty, Type::Matrix(..)) => {
            (target, Some((operator, tree.number(Type::FLOAT, 1))))
        }
        ExprKind::Assign { target, .. } | ExprKind::Step { target, .. } => (target, None),
        _ => return,
    };
    if lacked.is_none() && site.usage == Use::Effect {
        return;
    }
    for index in variable_indices(tree, target) {
        if !tree.is_name(index) {
            tree.spill(index, "index", site.before);
        }
    }
    if let Some((operator, value)) = lacked {
        let old = tree.copy(target);
        let value = tree.binary(operator, old, value);
        tree[id].kind = ExprKind::Assign { target, operator: None, value };
    }
    if site.usage != Use::Effect {
        let assignment = tree.detach(id);
        site.before.extend(tree.statement_of(assignment));
        site.finish(|tree| tree.copy(target));
    }
}
