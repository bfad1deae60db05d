//! Drops what the entry point cannot reach, and the library's functions that the language has itself.
//!
//! Common is part of every pass, and most passes use little of it. Code under a false constant is
//! kept, since the reader may want to change the constant.

use rustc_hash::FxHashSet;

use crate::frontend::tree::{ExprId, ExprKind, FunctionId, ItemKind, Storage, Tree, Weight};
use crate::frontend::types::Type;
use crate::order::Order;
use crate::print::Language;
use crate::print::rewrite::walk;

pub(super) fn run(tree: &mut Tree, start: FunctionId, language: Option<Language>) {
    let mut pending = [&tree.offered[..], &[ItemKind::Function(start)]].concat();
    // An initialiser that changes something runs, whether or not its variable is read.
    for id in walk::globals(tree) {
        let has_effect = |value: ExprId| tree[value].weight == Weight::Effectful;
        if tree[id].storage == Storage::Global && tree[id].initialiser.is_some_and(has_effect) {
            pending.push(ItemKind::Variable(id));
        }
    }
    let mut reached = FxHashSet::default();
    while let Some(item) = pending.pop() {
        let is_native = matches!(item, ItemKind::Function(id) if language.is_some_and(|it| it.has_own(&tree[id])));
        if !is_native && reached.insert(item) {
            pending.extend(needs(tree, item));
        }
    }
    tree.items.retain(|item| reached.contains(&item.kind.as_needed()));
    // The library needs nothing of the author's, so it stays out of the way at the top.
    let functions = &tree.functions;
    tree.items.order_by_key(|item| {
        !matches!(item.kind, ItemKind::Function(id) if functions[id.0 as usize].stand_in.is_some())
    });
}

/// The items that `item` names.
pub(super) fn needs(tree: &Tree, item: ItemKind) -> Vec<ItemKind> {
    let mut needs = Vec::new();
    let mut types = match item {
        ItemKind::Struct(id) => tree.types.parts(Type::Struct(id)).collect(),
        ItemKind::Variable(id) | ItemKind::Macro(id) => vec![tree[id].ty],
        ItemKind::Function(id) | ItemKind::Prototype(id) => {
            let locals = walk::declared(tree[id].body.as_deref().unwrap_or_default());
            let variables = tree[id].parameters.iter().chain(&locals);
            variables.map(|&variable| tree[variable].ty).chain([tree[id].result]).collect()
        }
    };
    for id in walk::in_item(tree, item) {
        match tree[id].kind {
            ExprKind::Variable(id) if !tree[id].is_local() => needs.push(ItemKind::Variable(id)),
            ExprKind::Call(function, _) => needs.push(ItemKind::Function(function)),
            ExprKind::Construct(_) | ExprKind::Literal(_) => types.push(tree[id].ty),
            _ => {}
        }
    }
    needs.extend(types.into_iter().filter_map(|ty| match tree.types.innermost(ty) {
        Type::Struct(id) => Some(ItemKind::Struct(id)),
        _ => None,
    }));
    needs
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn only_what_can_run_or_be_switched_on_is_kept() {
        let items = "const bool ON = false; float a() { return 1.; } float unused() { return 2.; }";
        let body = "c = vec4(mod(p, 2.), 0, 1); if (ON) c.x = a();";
        printed(GlslEs, items, body)
            .has("float a()")
            .has("mod(p, 2.)")
            .lacks("unused")
            .lacks("floor");
    }
}
