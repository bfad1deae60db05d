//! `a += b` for `a = a + b`.

use super::tree::{Block, Node, Nodes, Operator, StatementKind};
use super::{File, Language, effects};

pub(super) fn shorten(file: &File, block: &mut Block, nodes: &mut Nodes) {
    for statement in block {
        statement.blocks_mut().for_each(|inner| shorten(file, inner, nodes));
        if let Some((target, value)) = statement.assignment()
            && let (Node::Binary(operator), &[left, right]) = nodes.get(value)
            && nodes.are_alike(target, left)
            && is_compound(file, operator)
            && !file.is_packed(nodes, target)
            && !effects::has_effects(&file.symbols, nodes, value)
        {
            statement.kind =
                StatementKind::Assign { target, operator: Some(operator), value: right };
        }
    }
}

fn is_compound(file: &File, operator: Operator) -> bool {
    match operator {
        // Metal's specification has `vector * matrix`, but no `*=` for it.
        "*" => file.language != Language::Msl || !file.has_matrices,
        _ => matches!(operator, "+" | "-" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>"),
    }
}
