//! `p.xz = v`, which naga can write only as one assignment for each component.

use super::symbols::Symbol;
use super::tree::{Block, Id, Node, Nodes, Statement, StatementKind};
use super::{File, Language};

const COMPONENTS: [&str; 4] = ["x", "y", "z", "w"];

/// Joins the assignments that take apart a temporary declared just before them. No code of the
/// author's looks like that, since there each read has a temporary of its own.
pub(super) fn join(file: &mut File, block: &mut Block, nodes: &mut Nodes) {
    if file.language == Language::Wgsl {
        return;
    }
    let mut joined = Vec::new();
    for index in 0..block.len() {
        block[index].blocks_mut().for_each(|inner| join(file, inner, nodes));
        let Some((temporary, size)) = vector_temporary(file, &block[index]) else { continue };
        let Some(run) = block.get_mut(index + 1..=index + size) else { continue };
        let Some((base, picks, value)) = components(nodes, run, temporary) else { continue };
        let target = nodes.add(Node::Member(picks), &[base]);
        run[0].kind = StatementKind::Assign { target, operator: None, value };
        file.symbols[temporary].local.mentions -= size as u32 - 1;
        joined.extend(index + 2..=index + size);
    }
    if !joined.is_empty() {
        let mut indices = 0..;
        block.retain(|_| indices.next().is_some_and(|index| joined.binary_search(&index).is_err()));
    }
}

/// The name and size of the vector, if `statement` declares one as a temporary.
fn vector_temporary(file: &File, statement: &Statement) -> Option<(Symbol, usize)> {
    let StatementKind::Declare(declaration) = &statement.kind else { return None };
    file.symbols.is_temporary(declaration.name).then_some(())?;
    let size = file.tokens.text(declaration.before.end - 1).bytes().last()?.checked_sub(b'0')?;
    (2..=4).contains(&size).then_some((declaration.name, size.into()))
}

/// The vector that `run` assigns to, the components in order, and one mention of `temporary`.
fn components(
    nodes: &Nodes,
    run: &[Statement],
    temporary: Symbol,
) -> Option<(Id, &'static str, Id)> {
    let part = |id| match nodes.get(id) {
        (Node::Member(name), &[base]) if COMPONENTS.contains(&name) => Some((base, name)),
        _ => None,
    };
    let (first_target, first_value) = run[0].assignment()?;
    let (vector, source) = (part(first_target)?.0, part(first_value)?.0);
    // An index that is a temporary would lose a use that has been counted.
    if nodes.any(vector, &|id| nodes.node(id) == Node::Index) {
        return None;
    }
    let mut picks = String::new();
    for (statement, wanted) in run.iter().zip(COMPONENTS) {
        let (target, value) = statement.assignment()?;
        let ((base, pick), (from, component)) = (part(target)?, part(value)?);
        if !nodes.are_alike(base, vector)
            || nodes.name(from) != Some(temporary)
            || component != wanted
        {
            return None;
        }
        picks.push_str(pick);
    }
    Some((vector, swizzle(&picks)?, source))
}

/// `picks` as text that outlives the tree. Every order of distinct components is a part of one string.
fn swizzle(picks: &str) -> Option<&'static str> {
    const ORDERS: &str = "xyzwxyzxwyzxywzxyxzwyxzywxzyxwzyx";
    ORDERS.find(picks).map(|start| &ORDERS[start..start + picks.len()])
}
