//! Copies a function that is given samplers of different kinds, once for each kind.
//!
//! A lookup is then turned over or not wherever it stands. Godot 4 also refuses one parameter for
//! two samplers that differ in their filter or their wrap.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::frontend::limits::with_stack;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{ExprKind, FunctionId, Item, ItemKind, Tree, VariableId};
use crate::frontend::types::Type;
use crate::print::rewrite::walk;

/// `kinds` has each sampler that is a uniform, and gains each that is a parameter.
pub(in crate::print) fn run<Kind: Copy + Eq + Hash>(
    tree: &mut Tree,
    start: FunctionId,
    kinds: &mut FxHashMap<VariableId, Kind>,
) {
    let (copies, originals) = Default::default();
    Specialiser { kinds, copies, originals }.visit(tree, start);
}

struct Specialiser<'k, Kind> {
    kinds: &'k mut FxHashMap<VariableId, Kind>,
    copies: FxHashMap<(FunctionId, Vec<Option<Kind>>), FunctionId>,
    /// The function that each one in use is, or is a copy of.
    originals: FxHashMap<FunctionId, FunctionId>,
}

impl<Kind: Copy + Eq + Hash> Specialiser<'_, Kind> {
    fn visit(&mut self, tree: &mut Tree, function: FunctionId) {
        for id in walk::in_item(tree, ItemKind::Function(function)) {
            let ExprKind::Call(callee, arguments) = tree[id].kind.clone() else { continue };
            let samplers = arguments.iter().filter(|&&it| matches!(tree[it].ty, Type::Sampler(..)));
            let given = samplers.map(|&it| self.kinds.get(&tree.root(it)?).copied()).collect();
            let original = self.originals.get(&callee).copied().unwrap_or(callee);
            tree[id].kind = ExprKind::Call(self.copy_for(tree, original, given), arguments);
        }
    }

    fn copy_for(
        &mut self,
        tree: &mut Tree,
        original: FunctionId,
        given: Vec<Option<Kind>>,
    ) -> FunctionId {
        let key = (original, given);
        if let Some(&copy) = self.copies.get(&key) {
            return copy;
        }
        let mut copy = original;
        if self.originals.contains_key(&original) {
            copy = tree.duplicate(original);
            let before = tree.items.iter().take_while(|it| it.kind != ItemKind::Function(original));
            let place = tree.items.len().min(before.count() + 1);
            tree.items.insert(place, Item { kind: ItemKind::Function(copy), span: Span::NONE });
        }
        let parameters = tree[copy].parameters.iter().copied();
        let samplers = parameters.filter(|&id| matches!(tree[id].ty, Type::Sampler(..)));
        self.kinds.extend(samplers.zip(&key.1).filter_map(|(id, &kind)| Some((id, kind?))));
        self.originals.insert(copy, original);
        self.copies.insert(key, copy);
        with_stack(|| self.visit(tree, copy));
        copy
    }
}
