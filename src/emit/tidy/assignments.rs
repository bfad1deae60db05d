//! Assignments that are compound, or whose value is used again.

use super::tree::{Block, Declaration, Node, Nodes, Operator, StatementKind};
use super::{File, Language, effects};

/// `d = f(); t += d;` for `t += d = f()`. naga writes `_e1 = f(); d = _e1;` and reads the temporary
/// again. Turned round into `d = f(); _e1 = d;`, the temporary is a plain load that can be inlined.
pub(super) fn unchain(file: &mut File, block: &mut Block, nodes: &mut Nodes) {
    for index in 0..block.len() {
        block[index].blocks_mut().for_each(|inner| unchain(file, inner, nodes));
        let [first, second, ..] = &mut block[index..] else { continue };
        let StatementKind::Declare(temporary @ Declaration { name, value: Some(value), .. }) =
            first.kind
        else {
            continue;
        };
        let (variable, copy) = match &mut second.kind {
            StatementKind::Declare(Declaration { name, value: Some(copy), .. }) => {
                (Some(*name), copy)
            }
            StatementKind::Assign { target, value: copy, .. } => (nodes.name(*target), copy),
            _ => continue,
        };
        let symbols = &mut file.symbols;
        let Some(variable) = variable.filter(|&variable| {
            nodes.name(*copy) == Some(name)
                && symbols[name].local.mentions > 2
                && symbols.is_temporary(name)
                && !(symbols.is_temporary(variable) || symbols.is_unnamed(variable))
        }) else {
            continue;
        };
        *copy = value;
        let load = Some(nodes.add(Node::Name(variable), &[]));
        first.kind = StatementKind::Declare(Declaration { value: load, ..temporary });
        std::mem::swap(&mut first.kind, &mut second.kind);
        symbols[name].local.mentions -= 1;
        let last_use = symbols[name].local.last_use.max(symbols[variable].local.last_use);
        symbols[variable].local.last_use = last_use;
    }
}

/// `a += b` for `a = a + b`.
pub(super) fn shorten(file: &File, block: &mut Block, nodes: &mut Nodes) {
    for statement in block {
        statement.blocks_mut().for_each(|inner| shorten(file, inner, nodes));
        if let Some((target, value)) = statement.assignment()
            && let (Node::Binary(operator), &[left, right]) = nodes.get(value)
            && nodes.are_alike(target, left)
            && is_compound(file, operator, nodes.is_number(right))
            && !file.is_packed(nodes, target)
            && !effects::has_effects(&file.symbols, nodes, value)
        {
            statement.kind =
                StatementKind::Assign { target, operator: Some(operator), value: right };
        }
    }
}

fn is_compound(file: &File, operator: Operator, is_by_number: bool) -> bool {
    match operator {
        // No Metal compiler has confirmed `vector *= matrix`, so it is avoided.
        "*" => file.language != Language::Msl || !file.has_matrices || is_by_number,
        _ => matches!(operator, "+" | "-" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>"),
    }
}
