//! Shorter spellings of single expressions, with the same type and value.

use super::lexer::Span;
use super::symbols::is_number;
use super::tree::{Id, Node, Nodes, Operator};
use super::{File, Language};

pub(super) fn respell(file: &mut File, nodes: &mut Nodes) {
    for id in nodes.all() {
        match nodes.get(id) {
            (Node::Binary(operator), &[left, right]) => {
                bare_operands(file, nodes, operator, [left, right]);
            }
            (Node::Call, &[callee, argument]) => {
                plain_conversion(file, nodes, callee);
                plain_unsigned(file, nodes, id, argument);
            }
            (Node::Call, &[callee, _, coordinate, ..]) => {
                plain_coordinate(file, nodes, callee, coordinate);
            }
            _ => {}
        }
    }
}

/// `v + 0.5` for `v + vec3(0.5)`, and in HLSL `i < 3` for `i < int(3)`.
///
/// naga's `+`, `-` and `/` have the same type on both sides, so the other side keeps the type.
fn bare_operands(file: &File, nodes: &mut Nodes, operator: Operator, [left, right]: [Id; 2]) {
    for (operand, other) in [(right, left), (left, right)] {
        let number = match operator {
            "<<" | ">>" => None,
            "+" | "-" | "/" => {
                splat(file, nodes, operand).or_else(|| integer(file, nodes, operand))
            }
            _ => integer(file, nodes, operand),
        };
        if let Some(number) = number.filter(|_| !nodes.is_number(other)) {
            nodes.replace(operand, number);
        }
    }
}

/// The number, if `id` is a float vector with that number all over.
fn splat(file: &File, nodes: &Nodes, id: Id) -> Option<Id> {
    let number = match nodes.get(id) {
        (Node::Member("xx" | "xxx" | "xxxx"), &[number]) => number,
        (Node::Call, &[_, number]) => {
            let ty = callee_name(file, nodes, id)?;
            let size = ty.strip_prefix("vec").or_else(|| ty.strip_prefix("metal::float"))?;
            matches!(size, "2" | "3" | "4").then_some(number)?
        }
        _ => return None,
    };
    let is_float = |id| matches!(nodes.node(id), Node::Number(text) if text.contains(['.', 'f']));
    (nodes.is_number(number) && nodes.any(number, &is_float)).then_some(number)
}

/// The number, if `id` is HLSL's `int(3)`. naga writes that so that overloads are never in doubt.
pub(super) fn integer(file: &File, nodes: &Nodes, id: Id) -> Option<Id> {
    let &[_, number] = nodes.operands(id) else { return None };
    let is_whole = |id| matches!(nodes.node(id), Node::Number(digits) if is_number(digits));
    let is_literal = file.language == Language::Hlsl
        && callee_name(file, nodes, id) == Some("int")
        && nodes.is_number(number)
        && nodes.any(number, &is_whole);
    is_literal.then_some(number)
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

/// Inside a wrapping sum, `3u` for `asuint(3)`, and no round trip through `int` between two steps.
fn plain_unsigned(file: &mut File, nodes: &mut Nodes, id: Id, argument: Id) {
    if bitcast(file, nodes, id, "uint").is_none() {
        return;
    }
    if let Node::Number(digits) = nodes.node(integer(file, nodes, argument).unwrap_or(argument))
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

/// The operand, if `id` is Metal's or HLSL's cast of its bits to `scalar` or a vector of it.
fn bitcast(file: &File, nodes: &Nodes, id: Id, scalar: &str) -> Option<Id> {
    let (Node::Call, &[callee, operand]) = nodes.get(id) else { return None };
    let ty = match (file.language, nodes.node(callee)) {
        (Language::Hlsl, Node::Name(name)) => file.symbols.text(name).strip_prefix("as")?,
        (Language::Msl, Node::Tokens(span)) if file.tokens.text(span.start) == "as_type" => {
            let ty = file.tokens.text(span.start + 2);
            ty.trim_start_matches("metal::").trim_end_matches(['2', '3', '4'])
        }
        _ => return None,
    };
    (ty == scalar).then_some(operand)
}

/// GLSL's `texture(s, uv)` for `texture(s, vec2(uv))`. naga adds that constructor every time.
fn plain_coordinate(file: &File, nodes: &mut Nodes, callee: Id, coordinate: Id) {
    const LOOKUPS: [&str; 3] = ["texture", "textureLod", "textureGrad"];
    let name = nodes.name(callee).map(|name| file.symbols.text(name).trim_end_matches("Offset"));
    if file.language == Language::Glsl
        && name.is_some_and(|name| LOOKUPS.contains(&name))
        && let (Node::Call, &[_, inner]) = nodes.get(coordinate)
    {
        nodes.replace(coordinate, inner);
    }
}

fn callee_name<'f>(file: &'f File, nodes: &Nodes, id: Id) -> Option<&'f str> {
    let (Node::Call, operands) = nodes.get(id) else { return None };
    nodes.name(operands[0]).map(|name| file.symbols.text(name))
}
