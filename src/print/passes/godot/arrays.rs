//! Gives a variable to each array or struct that Godot cannot use as a bare value, and copies arrays
//! by a loop for Godot 3, which cannot assign one.

use rustc_hash::FxHashSet;

use crate::frontend::tree::{Block, ExprId, ExprKind, Statement, Tree};
use crate::frontend::types::Type;
use crate::print::Language;
use crate::print::rewrite::{Use, hoist, walk};

pub(super) fn name_values(tree: &mut Tree, language: Language) {
    let is_old = language == Language::Godot3;
    let first_values: FxHashSet<_> =
        tree.variables.iter().filter_map(|it| it.initialiser).collect();
    let is_wanted = |tree: &Tree, id: ExprId| match tree[id].kind {
        ExprKind::Index(base, _) | ExprKind::Field(base, _) => tree[base].ty.is_aggregate(),
        _ => is_old && tree[id].ty.is_aggregate(),
    };
    hoist(tree, is_wanted, |site| {
        let (tree, id) = (&mut *site.tree, site.id);
        match (&tree[id].kind, tree[id].ty) {
            (&(ExprKind::Index(base, _) | ExprKind::Field(base, _)), ty) => {
                let is_array = matches!(tree[base].ty, Type::Array(_));
                if tree.root(base).is_none() && (is_old || is_array) {
                    // A global's value has no place for a variable.
                    if tree[id].value.is_some() {
                        return tree.fold(id);
                    }
                    tree.spill(base, "list", site.before);
                }
                // Each field of a struct will repeat the index.
                if let (ExprKind::Index(_, index), Type::Struct(_), true) =
                    (tree[id].kind.clone(), ty, is_old)
                    && !matches!(tree[index].kind, ExprKind::Variable(_) | ExprKind::Literal(_))
                {
                    tree.spill(index, "index", site.before);
                }
            }
            (ExprKind::Call(..), _) if !first_values.contains(&id) => {
                tree.spill(id, "result", site.before)
            }
            (ExprKind::Construct(_) | ExprKind::Literal(_), Type::Array(_))
                if site.usage != Use::Initialiser =>
            {
                tree.spill(id, "list", site.before);
            }
            _ => {}
        }
    });
}

pub(super) fn copy_by_loops(tree: &mut Tree) {
    walk::rewrite_statements(tree, |tree, statement, done| match statement {
        Statement::Declare(id)
            if let Some(value) = tree[id].initialiser
                && is_array_name(tree, value) =>
        {
            tree[id].initialiser = None;
            let target = tree.mention(id);
            done.push(statement);
            copy(tree, target, value, done);
        }
        Statement::Expression(id)
            if let ExprKind::Assign { target, value, .. } = tree[id].kind
                && let Type::Array(_) = tree[id].ty =>
        {
            if !is_array_name(tree, value) {
                tree.spill(value, "list", done);
            }
            copy(tree, target, value, done);
        }
        other => done.push(other),
    });
}

fn is_array_name(tree: &Tree, id: ExprId) -> bool {
    matches!((&tree[id].kind, tree[id].ty), (ExprKind::Variable(_), Type::Array(_)))
}

fn copy(tree: &mut Tree, target: ExprId, value: ExprId, done: &mut Block) {
    let length = tree.types.parts(tree[target].ty).count() as u32;
    done.push(tree.count_up(length, |tree, counter| {
        let [to, from] = [target, value].map(|array| {
            let index = tree.mention(counter);
            tree.element(array, index)
        });
        vec![tree.assign(to, from)]
    }));
}
