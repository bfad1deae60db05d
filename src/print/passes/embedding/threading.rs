//! Passes each global variable from function to function, for a language that has none.
//!
//! A function takes those that it or its callees use: `inout` if they change it. The start holds them
//! all. One that nothing changes becomes a constant instead. Callees must come first.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::frontend::source_map::Span;
use crate::frontend::tree::{
    Block, Direction, ExprKind, FunctionId, ItemKind, Statement, Storage, Tree, VariableId,
};
use crate::print::rewrite::walk;

/// The globals that a function needs, and how each is passed.
type Needs = BTreeMap<VariableId, Direction>;

/// The start takes `given` as parameters, where it needs them. A library's start takes all.
pub(in crate::print) fn run(tree: &mut Tree, start: FunctionId, given: &[VariableId]) {
    let threaded = variables(tree, given);
    tree.items.retain(|it| !matches!(it.kind, ItemKind::Variable(id) if threaded.contains(&id)));
    tree.offered.retain(|&it| !matches!(it, ItemKind::Variable(id) if threaded.contains(&id)));

    let mut all = FxHashMap::<FunctionId, Needs>::default();
    for item in tree.items.clone() {
        let ItemKind::Function(function) = item.kind else { continue };
        let expressions = walk::in_item(tree, item.kind);
        for &id in &expressions {
            if let ExprKind::Call(callee, mut arguments) = tree[id].kind.clone() {
                let needs = all.get(&callee).into_iter().flatten();
                arguments.extend(needs.map(|(&variable, _)| tree.mention(variable)));
                let call = tree.call(callee, arguments);
                tree.replace(id, call);
            }
        }
        let written: FxHashSet<_> = walk::written(tree, &expressions).collect();
        let way = |id| if written.contains(&id) { Direction::InOut } else { Direction::In };
        let mentioned = walk::mentioned(tree, walk::in_item(tree, item.kind));
        let needs: Needs =
            mentioned.filter(|id| threaded.contains(id)).map(|id| (id, way(id))).collect();
        if function != start {
            take(tree, function, &needs);
        }
        all.insert(function, needs);
    }
    let mut held = all.remove(&start).unwrap_or_default();
    if !tree.offered.is_empty() {
        held.extend(threaded.iter().map(|&id| (id, Direction::InOut)));
    }
    hold(tree, start, &held, given);
}

/// Makes constants of the globals that never change, and gives the others.
fn variables(tree: &mut Tree, given: &[VariableId]) -> FxHashSet<VariableId> {
    let expressions = walk::expressions(tree);
    let written: FxHashSet<_> = walk::written(tree, &expressions).collect();
    let mut threaded = FxHashSet::default();
    for id in walk::globals(tree) {
        if !tree[id].is_const && !matches!(tree[id].storage, Storage::Uniform(_)) {
            tree[id].is_const =
                tree[id].initialiser.is_some() && !written.contains(&id) && !given.contains(&id);
            threaded.extend((!tree[id].is_const).then_some(id));
        }
    }
    for id in expressions {
        if let ExprKind::Variable(variable) = tree[id].kind
            && let Some(value) = tree[variable].initialiser.filter(|_| tree[variable].is_const)
        {
            tree[id].value = tree[value].value;
        }
    }
    threaded
}

fn take(tree: &mut Tree, function: FunctionId, needs: &Needs) {
    let mut own = FxHashMap::default();
    for (&global, &way) in needs {
        let parameter =
            tree.variable(tree[global].name.clone(), tree[global].ty, Storage::Parameter(way));
        (tree[parameter].length, tree[parameter].writes) =
            (tree[global].length, u32::from(way == Direction::InOut));
        (tree[parameter].mentions, tree[parameter].needs_address) = (1, tree[global].needs_address);
        tree[function].parameters.push(parameter);
        own.insert(global, parameter);
    }
    tree.redirect(function, &own);
}

fn hold(tree: &mut Tree, start: FunctionId, needs: &Needs, given: &[VariableId]) {
    let mut opening = Block::new();
    for (&id, &way) in needs {
        // Its comments stay where the global was, so it must not pull later ones up.
        tree[id].span = Span::NONE;
        if given.contains(&id) || !tree.offered.is_empty() {
            tree[id].storage = Storage::Parameter(way);
            tree[start].parameters.push(id);
            let first_value = tree[id].initialiser.take();
            opening.extend(first_value.map(|value| tree.set(id, value)));
        } else {
            tree[id].storage = Storage::Local;
            opening.push(Statement::Declare(id));
        }
    }
    tree.prepend(start, opening);
}
