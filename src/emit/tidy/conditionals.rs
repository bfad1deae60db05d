//! `&&`, `||` and `?:`, which lowering had to spell out as an `if` that assigns a variable.

use super::symbols::Role;
use super::tree::{Block, Declaration, Id, Node, Nodes, Statement, StatementKind};
use super::{File, Language};

/// The declaration, both assignments and the one read.
const MENTIONS: u32 = 4;

/// One declaration for `statement` and the declaration that ends `done`, if the two are a conditional
/// expression that this language can write.
pub(super) fn fold(
    file: &File,
    nodes: &mut Nodes,
    done: &Block,
    statement: &Statement,
) -> Option<Declaration> {
    let StatementKind::If { condition, accept, reject } = &statement.kind else { return None };
    let StatementKind::Declare(declaration) = done.last()?.kind else { return None };
    let (name, condition) = (declaration.name, *condition);
    if !file.symbols.is_unnamed(name) || file.symbols[name].local.mentions != MENTIONS {
        return None;
    }
    let result = |arm: &Block| match &arm[..] {
        [only] => only.assignment().filter(|&(target, _)| nodes.name(target) == Some(name)),
        _ => None,
    };
    let (accept, reject) = (result(accept)?.1, result(reject)?.1);

    let is = |id, word| nodes.name(id).is_some_and(|name| file.symbols.text(name) == word);
    let value = if is(reject, "false") {
        nodes.add(Node::Binary("&&"), &[condition, accept])
    } else if is(accept, "true") {
        nodes.add(Node::Binary("||"), &[condition, reject])
    } else if can_choose(file, nodes, declaration, [accept, reject]) {
        nodes.add(Node::Choice, &[condition, accept, reject])
    } else {
        return None;
    };
    Some(Declaration { value: Some(value), ..declaration })
}

/// WGSL has no `?:`, and Metal's needs equal types. A choice of structs reads better as an `if`.
fn can_choose(file: &File, nodes: &Nodes, declaration: Declaration, results: [Id; 2]) -> bool {
    let mut ty = file.tokens.words(declaration.before);
    file.language != Language::Wgsl
        && declaration.after.indices().is_empty()
        && ty.all(|(_, word)| file.symbols[word].role != Role::Struct)
        && !results.iter().any(|&result| file.is_packed(nodes, result))
}
