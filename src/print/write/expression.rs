//! Expressions, with the author's brackets and line breaks.

use super::Writer;
use super::form::{Form, Operator};
use crate::frontend::limits::with_stack;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{BinaryOp, ExprId};

/// How tightly an operator binds, as in C.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Power {
    Comma,
    Assign,
    Choice,
    Or,
    Xor,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Relation,
    Shift,
    Sum,
    Product,
    Prefix,
    Postfix,
}

/// The power of an operator, and the least that its left and its right side may have.
fn powers(operator: Operator) -> [Power; 3] {
    use BinaryOp::*;
    let [own, next] = match operator {
        Operator::Comma => [Power::Comma, Power::Assign],
        Operator::Assign(_) => return [Power::Assign, Power::Prefix, Power::Assign],
        Operator::Binary(Or) => [Power::Or, Power::Xor],
        Operator::Binary(Xor) => [Power::Xor, Power::And],
        Operator::Binary(And) => [Power::And, Power::BitOr],
        Operator::Binary(BitOr) => [Power::BitOr, Power::BitXor],
        Operator::Binary(BitXor) => [Power::BitXor, Power::BitAnd],
        Operator::Binary(BitAnd) => [Power::BitAnd, Power::Equality],
        Operator::Binary(Equal | NotEqual) => [Power::Equality, Power::Relation],
        Operator::Binary(Less | LessEqual | Greater | GreaterEqual) => {
            [Power::Relation, Power::Shift]
        }
        Operator::Binary(ShiftLeft | ShiftRight) => [Power::Shift, Power::Sum],
        Operator::Binary(Add | Subtract) => [Power::Sum, Power::Product],
        Operator::Binary(Multiply | Divide | Remainder) => [Power::Product, Power::Prefix],
    };
    [own, own, next]
}

fn power(form: &Form) -> Power {
    match form {
        Form::Prefix(..) => Power::Prefix,
        &Form::Infix(operator, _) => powers(operator)[0],
        Form::Choice(_) => Power::Choice,
        _ => Power::Postfix,
    }
}

impl Writer<'_> {
    pub(super) fn expression(&mut self, id: ExprId, least: Power) {
        self.form(Form::Of(id), least);
    }

    /// Writes `form`, in brackets if it binds less tightly than `least`.
    fn form(&mut self, mut form: Form, least: Power) {
        let span = self.span_of(&form);
        while let Form::Of(id) = form {
            form = self.speller.spell(id);
        }
        let is_operand = least > Power::Assign && power(&form) < Power::Prefix;
        let has_brackets = power(&form) < least || is_operand && self.was_in_brackets(span);
        self.put(if has_brackets { "(" } else { "" });
        with_stack(|| self.bare(form));
        self.put(if has_brackets { ")" } else { "" });
    }

    fn bare(&mut self, form: Form) {
        match form {
            Form::Of(_) => self.form(form, Power::Postfix),
            Form::Word(text) => self.put(&text),
            Form::Call(name, arguments) => {
                self.put(&name);
                self.list("(", arguments, ")");
            }
            Form::List(parts) => self.list("{", parts, "}"),
            Form::Prefix(text, operand) => {
                self.put(&text);
                self.form(*operand, Power::Postfix);
            }
            Form::Suffix(operand, text) => {
                self.form(*operand, Power::Postfix);
                self.put(&text);
            }
            Form::Index(parts) => {
                let [base, index] = *parts;
                self.form(base, Power::Postfix);
                self.put("[");
                self.form(index, Power::Assign);
                self.put("]");
            }
            Form::Infix(operator, sides) => self.infix(operator, *sides),
            Form::Choice(parts) => self.choice(parts),
        }
    }

    fn infix(&mut self, operator: Operator, [left, right]: [Form; 2]) {
        let ([_, left_power, right_power], between) =
            (powers(operator), [&left, &right].map(|side| self.span_of(side)));
        self.form(left, left_power);
        match operator {
            Operator::Binary(operator) => {
                self.space(between, " ");
                self.text.extend([operator.symbol(), " "]);
            }
            Operator::Assign(operator) => {
                self.text.extend([" ", operator.map_or("", BinaryOp::symbol), "="]);
                self.space(between, " ");
            }
            Operator::Comma => {
                self.put(",");
                self.space(between, " ");
            }
        }
        self.form(right, right_power);
    }

    fn choice(&mut self, parts: Vec<Form>) {
        let mut previous = Span::NONE;
        for (position, part) in parts.into_iter().enumerate() {
            let span = self.span_of(&part);
            if position > 0 {
                self.space([previous, span], " ");
                self.put(if position % 2 == 1 { "? " } else { ": " });
            }
            self.form(part, Power::Or);
            previous = span;
        }
    }

    fn list(&mut self, open: &str, parts: Vec<Form>, close: &str) {
        self.put(open);
        self.open_lists += 1;
        let mut previous = Span::NONE;
        for (position, part) in parts.into_iter().enumerate() {
            let span = self.span_of(&part);
            self.put(if position == 0 { "" } else { "," });
            self.space([previous, span], if position == 0 { "" } else { " " });
            self.form(part, Power::Assign);
            previous = span;
        }
        self.open_lists -= 1;
        self.put(close);
    }

    fn span_of(&self, form: &Form) -> Span {
        if let &Form::Of(id) = form { self.speller.tree[id].span } else { Span::NONE }
    }

    fn was_in_brackets(&self, span: Span) -> bool {
        let text = |token| self.speller.map.token_text(token);
        span.start.checked_sub(1).and_then(text) == Some("(") && text(span.end) == Some(")")
    }
}
