//! Declares, in each function that reads it, a constant that Godot 3 cannot have outside one.
//!
//! That is an array, a struct, or a value that takes a call, and whatever is made from those.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::frontend::source_map::Span;
use crate::frontend::tree::{ExprId, ExprKind, ItemKind, Statement, Storage, Tree, VariableId};
use crate::frontend::types::Scalar;
use crate::print::rewrite::walk;

pub(super) fn run(tree: &mut Tree) {
    // Each has its place among them, and those of the others that it is made from.
    let mut moved = FxHashMap::<VariableId, BTreeSet<(usize, VariableId)>>::default();
    for id in walk::globals(tree).into_iter().filter(|&id| tree[id].is_const) {
        let expressions = walk::in_item(tree, ItemKind::Variable(id));
        let is_unfit = expressions.iter().any(|&it| is_unfit(tree, it));
        let mut needs = needs_of(tree, expressions, &moved);
        if is_unfit || !needs.is_empty() {
            needs.insert((moved.len(), id));
            moved.insert(id, needs);
        }
    }
    let is_moved = |kind| matches!(kind, ItemKind::Variable(id) | ItemKind::Macro(id) if moved.contains_key(&id));
    tree.items.retain(|item| !is_moved(item.kind));
    tree.offered.retain(|&item| !is_moved(item));

    for item in tree.items.clone() {
        let ItemKind::Function(function) = item.kind else { continue };
        let (mut own, mut declarations) = (FxHashMap::default(), Vec::new());
        for (_, mut id) in needs_of(tree, walk::in_item(tree, item.kind), &moved) {
            tree.redeclare(&mut id, &mut own);
            (tree[id].storage, tree[id].span) = (Storage::Local, Span::NONE);
            declarations.push(Statement::Declare(id));
        }
        tree.prepend(function, declarations);
        tree.redirect(function, &own);
    }
}

fn needs_of(
    tree: &Tree,
    expressions: Vec<ExprId>,
    moved: &FxHashMap<VariableId, BTreeSet<(usize, VariableId)>>,
) -> BTreeSet<(usize, VariableId)> {
    walk::mentioned(tree, expressions).filter_map(|id| moved.get(&id)).flatten().copied().collect()
}

fn is_unfit(tree: &Tree, id: ExprId) -> bool {
    let is_float = tree[id].ty.scalar() == Some(Scalar::Float);
    let mut bits = tree.value(id).into_iter().flatten();
    tree[id].ty.is_aggregate()
        || matches!(tree[id].kind, ExprKind::Builtin(..) | ExprKind::Call(..))
        || is_float && bits.any(|&bits| !f32::from_bits(bits).is_finite())
}
