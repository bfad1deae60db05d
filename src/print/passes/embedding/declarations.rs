//! Puts each function after all that it needs, so that no prototype is left.
//!
//! Godot has no prototypes, and the passes that change a function's parameters need its callees first.

use rustc_hash::FxHashMap;

use crate::frontend::limits::with_stack;
use crate::frontend::tree::{Item, ItemKind, Tree};
use crate::print::passes::reachable::needs;

pub(in crate::print) fn run(tree: &mut Tree) {
    let is_prototype = |item: &Item| matches!(item.kind, ItemKind::Prototype(_));
    if !tree.items.iter().any(is_prototype) {
        return;
    }
    let order = std::mem::take(&mut tree.items);
    let defined = order.iter().filter(|item| !is_prototype(item));
    let mut waiting = defined.map(|&item| (item.kind.as_needed(), item)).collect();
    for item in order.iter().filter(|item| !is_prototype(item)) {
        place(tree, item.kind.as_needed(), &mut waiting);
    }
}

fn place(tree: &mut Tree, kind: ItemKind, waiting: &mut FxHashMap<ItemKind, Item>) {
    if let Some(item) = waiting.remove(&kind) {
        for needed in needs(tree, kind) {
            with_stack(|| place(tree, needed, waiting));
        }
        tree.items.push(item);
    }
}
