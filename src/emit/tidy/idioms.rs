//! Shorter spellings of single expressions, with the same type and value.

use super::File;
use super::lexer::Span;
use super::symbols::is_number;
use super::tree::{Id, Node, Nodes, Operator};

pub(super) fn respell(file: &mut File, nodes: &mut Nodes) {
    for id in nodes.all() {
        match nodes.get(id) {
            (Node::Binary("+" | "-" | "/"), &[left, right]) => {
                bare_operands(file, nodes, [left, right])
            }
            (Node::Call, &[callee, argument]) => {
                plain_conversion(file, nodes, callee);
                plain_unsigned(file, nodes, id, argument);
            }
            _ => {}
        }
    }
}

/// `v + 0.5` for `v + vec3(0.5)`.
///
/// naga's `+`, `-` and `/` have the same type on both sides, so the other side keeps the type.
fn bare_operands(file: &File, nodes: &mut Nodes, [left, right]: [Id; 2]) {
    for (operand, other) in [(right, left), (left, right)] {
        if let Some(number) = splat(file, nodes, operand).filter(|_| !nodes.is_number(other)) {
            nodes.replace(operand, number);
        }
    }
}

/// The number, if `id` is a float vector with that number all over.
fn splat(file: &File, nodes: &Nodes, id: Id) -> Option<Id> {
    let (Node::Call, &[callee, number]) = nodes.get(id) else { return None };
    let ty = file.symbols.text(nodes.name(callee)?);
    let size = ty.strip_prefix("vec").or_else(|| ty.strip_prefix("metal::float"))?;
    matches!(size, "2" | "3" | "4").then_some(())?;
    let is_float = |id| matches!(nodes.node(id), Node::Number(text) if text.contains(['.', 'f']));
    (nodes.is_number(number) && nodes.any(number, &is_float)).then_some(number)
}

/// Metal's `float(i)` for `static_cast<float>(i)`.
fn plain_conversion(file: &File, nodes: &mut Nodes, callee: Id) {
    if let Node::Tokens(Span { start, .. }) = nodes.node(callee)
        && file.tokens.text(start) == "static_cast"
        && let Some(ty) = file.tokens.word(start + 2)
    {
        nodes.set(callee, Node::Name(ty));
    }
}

/// Inside a wrapping sum, `3u` for `as_type<uint>(3)`, and no round trip through `int` between two steps.
fn plain_unsigned(file: &mut File, nodes: &mut Nodes, id: Id, argument: Id) {
    if bitcast(file, nodes, id, "uint").is_none() {
        return;
    }
    if let Node::Number(digits) = nodes.node(argument)
        && is_number(digits)
    {
        nodes.set(id, Node::Name(file.symbols.intern(format!("{digits}u"))));
    } else if wrapping_operation(file, nodes, argument).is_some() {
        nodes.replace(id, nodes.operands(argument)[1]);
    }
}

/// The operator and operands, if `id` is signed arithmetic that goes through unsigned numbers.
pub(super) fn wrapping_operation(file: &File, nodes: &Nodes, id: Id) -> Option<(Operator, Id, Id)> {
    let operation = bitcast(file, nodes, id, "int")?;
    let (Node::Binary(operator), &[left, right]) = nodes.get(operation) else { return None };
    let signed = |id| bitcast(file, nodes, id, "uint").unwrap_or(id);
    is_unsigned(file, nodes, operation).then(|| (operator, signed(left), signed(right)))
}

fn is_unsigned(file: &File, nodes: &Nodes, id: Id) -> bool {
    match nodes.get(id) {
        // Only naga's own operators join these operands, and both have the same type.
        (Node::Binary("+" | "-" | "*"), &[_, right]) => is_unsigned(file, nodes, right),
        (Node::Name(name), _) => file.symbols.text(name).strip_suffix('u').is_some_and(is_number),
        _ => bitcast(file, nodes, id, "uint").is_some(),
    }
}

/// The operand, if `id` is Metal's cast of its bits to `scalar` or a vector of it.
fn bitcast(file: &File, nodes: &Nodes, id: Id, scalar: &str) -> Option<Id> {
    let (Node::Call, &[callee, operand]) = nodes.get(id) else { return None };
    let Node::Tokens(Span { start, .. }) = nodes.node(callee) else { return None };
    (file.tokens.text(start) == "as_type").then_some(())?;
    let ty = file.tokens.text(start + 2);
    let ty = ty.trim_start_matches("metal::").trim_end_matches(['2', '3', '4']);
    (ty == scalar).then_some(operand)
}
