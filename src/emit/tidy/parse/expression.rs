//! Expressions. Parentheses leave no node: the printer puts back those that are needed.

use super::{Parser, after_closing};
use crate::emit::tidy::Language;
use crate::emit::tidy::lexer::{Kind, Span};
use crate::emit::tidy::tree::{Id, Node, Operator};

impl Parser<'_, '_> {
    pub(super) fn expression(&mut self) -> Option<Id> {
        let condition = self.binary(0)?;
        if !self.eat(b'?') {
            return Some(condition);
        }
        let accept = self.expression()?;
        self.expect(b':')?;
        let reject = self.expression()?;
        Some(self.nodes.add(Node::Choice, &[condition, accept, reject]))
    }

    /// An expression whose operators all bind more tightly than `floor`.
    fn binary(&mut self, floor: u8) -> Option<Id> {
        let mut left = self.unary()?;
        while let Some((operator, power)) = self.operator().filter(|&(_, power)| power > floor) {
            self.next += 1;
            let right = self.binary(power)?;
            left = self.nodes.add(Node::Binary(operator), &[left, right]);
        }
        Some(left)
    }

    /// The next token as a binary operator, with C's precedence.
    fn operator(&self) -> Option<(Operator, u8)> {
        Some(match self.kind() {
            Kind::Mark(b'*') => ("*", 10),
            Kind::Mark(b'/') => ("/", 10),
            Kind::Mark(b'%') => ("%", 10),
            Kind::Mark(b'+') => ("+", 9),
            Kind::Mark(b'-') => ("-", 9),
            Kind::Mark(b'<') => ("<", 7),
            Kind::Mark(b'>') => (">", 7),
            Kind::Mark(b'&') => ("&", 5),
            Kind::Mark(b'^') => ("^", 4),
            Kind::Mark(b'|') => ("|", 3),
            Kind::Operator => match self.text() {
                "<<" => ("<<", 8),
                ">>" => (">>", 8),
                "<=" => ("<=", 7),
                ">=" => (">=", 7),
                "==" => ("==", 6),
                "!=" => ("!=", 6),
                "&&" => ("&&", 2),
                "||" => ("||", 1),
                _ => return None,
            },
            _ => return None,
        })
    }

    fn unary(&mut self) -> Option<Id> {
        let node = match self.kind() {
            Kind::Mark(mark @ (b'-' | b'!' | b'~' | b'*' | b'&')) => {
                self.next += 1;
                Node::Unary(mark)
            }
            _ => return self.postfix(),
        };
        let operand = self.unary()?;
        Some(self.nodes.add(node, &[operand]))
    }

    fn postfix(&mut self) -> Option<Id> {
        let mut base = self.primary()?;
        loop {
            base = if self.eat(b'.') {
                let member = Node::Member(self.text());
                self.next += 1;
                self.nodes.add(member, &[base])
            } else if self.eat(b'[') {
                let index = self.expression()?;
                self.expect(b']')?;
                self.nodes.add(Node::Index, &[base, index])
            } else if self.eat(b'(') {
                self.list(Node::Call, base, b')')?
            } else {
                return Some(base);
            };
        }
    }

    fn primary(&mut self) -> Option<Id> {
        let (tokens, start) = (&self.file.tokens, self.next);
        self.next += 1;
        let node = match tokens.kind(start) {
            Kind::Number => Node::Number(tokens.text(start)),
            Kind::Mark(b'(') => {
                let inner = self.expression()?;
                return self.expect(b')').map(|()| inner);
            }
            Kind::Mark(b'{') => {
                let no_type = self.nodes.add(Node::Tokens(Span::default()), &[]);
                return self.list(Node::Braces, no_type, b'}');
            }
            Kind::Word(_) if tokens.is(self.next, b'<') && tokens.gap(self.next).is_empty() => {
                self.next = after_closing(tokens, self.next, *b"<>")?;
                Node::Tokens(Span::new(start, self.next))
            }
            Kind::Word(symbol) => Node::Name(symbol),
            _ => return None,
        };
        let id = self.nodes.add(node, &[]);
        if self.file.language == Language::Msl && self.eat(b'{') {
            return self.list(Node::Braces, id, b'}');
        }
        Some(id)
    }

    fn list(&mut self, node: Node<'static>, first: Id, closer: u8) -> Option<Id> {
        let start = self.arguments.len();
        self.arguments.push(first);
        while !self.eat(closer) {
            let argument = self.expression()?;
            self.arguments.push(argument);
            if !self.eat(b',') && self.kind() != Kind::Mark(closer) {
                return None;
            }
        }
        let id = self.nodes.add(node, &self.arguments[start..]);
        self.arguments.truncate(start);
        Some(id)
    }
}
