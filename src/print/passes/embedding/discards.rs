//! Has `discard` raise a flag and return, for a host that allows it only in its own entry point.

use crate::frontend::source_map::Span;
use crate::frontend::tree::{Item, ItemKind, Statement, Storage, Tree, VariableId};
use crate::frontend::types::Type;
use crate::print::passes::zeroes::Zeroes;
use crate::print::rewrite::walk;

/// Gives the flag, which is a global, if anything discards.
pub(in crate::print) fn run(tree: &mut Tree) -> Option<VariableId> {
    let (mut flag, mut zeroes) = (None, Zeroes::default());
    walk::each_item(tree, |tree, item| {
        let ItemKind::Function(id) = item else { return };
        let (mut body, result) = (tree[id].body.take().unwrap_or_default(), tree[id].result);
        walk::rewrite_block(tree, &mut body, &mut |tree, statement, done| match statement {
            Statement::Discard => {
                let flag = *flag
                    .get_or_insert_with(|| tree.variable("discarded", Type::BOOL, Storage::Global));
                let value = (result != Type::Void).then(|| zeroes.value(tree, result));
                done.extend([tree.set_flag(flag, true), Statement::Return(value)]);
            }
            other => done.push(other),
        });
        tree[id].body = Some(body);
    });
    tree.items.splice(..0, flag.map(|id| Item { kind: ItemKind::Variable(id), span: Span::NONE }));
    flag
}
