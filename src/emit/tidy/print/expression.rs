//! Expressions, with the parentheses that WGSL demands, which are also those that help a reader.

use super::{Printer, number};
use crate::emit::tidy::tree::{Id, Node, Operator};
use crate::emit::tidy::{Language, names};

/// Operators that may stand together without parentheses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Family {
    Product,
    Sum,
    Comparison,
    Logic,
    Bits,
    Shift,
}

fn family(operator: Operator) -> Family {
    match operator {
        "*" | "/" | "%" => Family::Product,
        "+" | "-" => Family::Sum,
        "&&" | "||" => Family::Logic,
        "&" | "|" | "^" => Family::Bits,
        "<<" | ">>" => Family::Shift,
        _ => Family::Comparison,
    }
}

/// Whether `inner` can be an operand of `outer` without parentheses.
fn nests(outer: Operator, inner: Operator, is_left: bool) -> bool {
    match (family(outer), family(inner)) {
        (Family::Shift, _) | (Family::Comparison, Family::Comparison) => false,
        (Family::Bits, _) | (Family::Logic, Family::Logic) => is_left && outer == inner,
        (outer, inner) => inner < outer || inner == outer && is_left,
    }
}

impl Printer<'_, '_> {
    pub fn expression(&mut self, id: Id) {
        let nodes = &self.function.nodes;
        let (node, operands) = nodes.get(id);
        match node {
            Node::Name(symbol) => self.name(symbol),
            Node::Number(text) => number::print(text, self.file.language, self.output),
            Node::Tokens(span) => self.tokens(span),
            Node::Call => {
                self.expression(operands[0]);
                self.put("(");
                self.arguments(operands[0], &operands[1..]);
                self.put(")");
            }
            Node::Braces => {
                self.expression(operands[0]);
                self.put("{");
                self.arguments(operands[0], &operands[1..]);
                self.put("}");
            }
            Node::Member(name) => {
                self.base(operands[0]);
                self.put(".");
                self.put(names::member(name));
            }
            Node::Index => {
                self.base(operands[0]);
                self.put("[");
                self.expression(operands[1]);
                self.put("]");
            }
            Node::Unary(mark) => {
                self.output.push(mark.into());
                let is_dereference = nodes.node(operands[0]) == Node::Unary(b'*');
                self.enclosed(operands[0], !is_dereference && self.has_operator(operands[0]));
            }
            Node::Binary(operator) => {
                self.operand(operator, operands[0], true);
                self.output.extend([" ", operator, " "]);
                self.operand(operator, operands[1], false);
            }
            Node::Choice => {
                self.enclosed(operands[0], nodes.node(operands[0]) == Node::Choice);
                self.put(" ? ");
                self.enclosed(operands[1], nodes.node(operands[1]) == Node::Choice);
                self.put(" : ");
                self.expression(operands[2]);
            }
        }
    }

    fn has_operator(&self, id: Id) -> bool {
        let node = self.function.nodes.node(id);
        matches!(node, Node::Unary(_) | Node::Binary(_) | Node::Choice)
    }

    fn base(&mut self, id: Id) {
        self.enclosed(id, self.has_operator(id) || self.function.nodes.is_number(id));
    }

    fn operand(&mut self, outer: Operator, id: Id, is_left: bool) {
        let needs_parentheses = match self.function.nodes.node(id) {
            Node::Binary(inner) => !nests(outer, inner, is_left),
            // `a * *p` is right, but hard to read.
            Node::Unary(b'*') => !is_left,
            node => node == Node::Choice,
        };
        self.enclosed(id, needs_parentheses);
    }

    fn arguments(&mut self, callee: Id, arguments: &[Id]) {
        let nodes = &self.function.nodes;
        let is_wgsl = self.file.language == Language::Wgsl;
        let is_bitcast = is_wgsl
            && matches!(nodes.node(callee), Node::Tokens(span)
                if self.file.tokens.text(span.start) == "bitcast");
        for (index, &argument) in arguments.iter().enumerate() {
            self.put(if index == 0 { "" } else { ", " });
            match nodes.get(argument) {
                // The bits of a number depend on its type, so here it keeps its suffix.
                (Node::Number(text), _) if is_bitcast => self.put(text),
                (Node::Unary(b'-'), &[operand])
                    if is_bitcast && let Node::Number(text) = nodes.node(operand) =>
                {
                    self.output.extend(["-", text]);
                }
                // WGSL reads `f(a < b, c > d)` as a template.
                (Node::Binary("<" | "&&" | "||"), _) => {
                    self.enclosed(argument, is_wgsl && index + 1 < arguments.len());
                }
                _ => self.expression(argument),
            }
        }
    }

    fn enclosed(&mut self, id: Id, needs_parentheses: bool) {
        if needs_parentheses {
            self.put("(");
            self.expression(id);
            self.put(")");
        } else {
            self.expression(id);
        }
    }
}
