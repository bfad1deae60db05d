//! Statements.

use super::{Parser, declared_name};
use crate::emit::tidy::Language;
use crate::emit::tidy::lexer::{Kind, Span};
use crate::emit::tidy::tree::{Block, Declaration, Loop, Node, Statement, StatementKind};

impl Parser<'_, '_> {
    pub(super) fn block(&mut self) -> Option<Block> {
        let block = self.statements()?;
        self.expect(b'}').map(|()| block)
    }

    /// A block, up to its `}` or its `continuing`.
    fn statements(&mut self) -> Option<Block> {
        self.expect(b'{')?;
        let mut block = Block::with_capacity(12);
        while self.kind() != Kind::Mark(b'}') && !self.is_at_continuing() {
            // Names are unique, so a block that only limits scope can join its parent.
            if self.kind() == Kind::Mark(b'{') {
                block.extend(self.block()?);
                continue;
            }
            let start = self.next;
            let kind = self.statement()?;
            block.push(Statement { tokens: Span::new(start, self.next), kind });
            self.open_gate(&mut block);
        }
        Some(block)
    }

    fn is_at_continuing(&self) -> bool {
        self.file.language == Language::Wgsl && self.text() == "continuing"
    }

    fn statement(&mut self) -> Option<StatementKind> {
        let (start, is_wgsl) = (self.next, self.file.language == Language::Wgsl);
        let word = self.text();
        self.next += 1;
        let kind = match word {
            "if" => {
                let (condition, accept) = (self.expression()?, self.block()?);
                let reject = if self.eat_word("else") { self.block()? } else { Block::new() };
                return Some(StatementKind::If { condition, accept, reject });
            }
            "switch" => {
                return Some(StatementKind::Switch {
                    selector: self.expression()?,
                    cases: self.block()?,
                });
            }
            "loop" if is_wgsl => return self.endless_loop(),
            "while" => {
                let is_endless = self.eat(b'(') && self.eat_word("true") && self.eat(b')');
                return if is_endless { self.endless_loop() } else { None };
            }
            "case" | "default" => {
                self.until(b":")?;
                self.next += 1;
                let head = Span::new(start, self.next);
                let body = if self.kind() == Kind::Mark(b'{') { Some(self.block()?) } else { None };
                return Some(StatementKind::Group { head, body, tail: Span::default() });
            }
            "do" => {
                let (head, body) = (Span::new(start, self.next), Some(self.block()?));
                StatementKind::Group { head, body, tail: self.until(b";")? }
            }
            "return" if self.kind() == Kind::Mark(b';') => StatementKind::Return(None),
            "return" => StatementKind::Return(Some(self.expression()?)),
            "break" if self.eat_word("if") => StatementKind::BreakIf(self.expression()?),
            "break" => StatementKind::Break,
            "continue" => StatementKind::Continue,
            "discard" => StatementKind::Discard,
            _ => {
                let is_declaration =
                    matches!(self.kind(), Kind::Word(_)) && self.file.tokens.word(start).is_some();
                self.next = start;
                if is_declaration { self.declaration()? } else { self.assignment_or_call()? }
            }
        };
        self.expect(b';').map(|()| kind)
    }

    fn endless_loop(&mut self) -> Option<StatementKind> {
        let mut inner = Loop { body: self.statements()?, ..Loop::default() };
        if self.eat_word("continuing") {
            inner.step = self.block()?;
        }
        self.expect(b'}').map(|()| StatementKind::Loop(Box::new(inner)))
    }

    /// Takes the step out of a loop that ends `block` and has naga's form
    /// `bool gate = true; while(true) { if (!gate) { step } gate = false; body }`.
    fn open_gate(&self, block: &mut Block) {
        let [.., declaration, last] = &mut block[..] else { return };
        let (StatementKind::Declare(gate), StatementKind::Loop(inner)) =
            (&declaration.kind, &mut last.kind)
        else {
            return;
        };
        let is_gate = |id| self.nodes.name(id) == Some(gate.name);
        let symbols = &self.file.symbols;
        let is = |id, word| self.nodes.name(id).is_some_and(|name| symbols.text(name) == word);
        // naga declares an author's variable with `false`, and gives it its value in a statement.
        if gate.value.is_some_and(|value| is(value, "true"))
            && symbols.text(gate.name).starts_with("loop_init")
            && let [test, reset, ..] = &mut inner.body[..]
            && reset.assignment().is_some_and(|(target, to)| is_gate(target) && is(to, "false"))
            && let StatementKind::If { condition, accept, reject } = &mut test.kind
            && let (Node::Unary(b'!'), &[operand]) = self.nodes.get(*condition)
            && is_gate(operand)
            && reject.is_empty()
        {
            inner.step = std::mem::take(accept);
            inner.gate = Some(gate.name);
            inner.body.drain(..2);
            block.remove(block.len() - 2);
        }
    }

    fn declaration(&mut self) -> Option<StatementKind> {
        let span = self.until(b"=;")?;
        let index = declared_name(self.file, span)?;
        let name = self.file.tokens.word(index)?;
        let value = if self.eat(b'=') { Some(self.expression()?) } else { None };
        let (before, after) = (Span::new(span.start, index), Span::new(index + 1, span.end));
        self.variables.push(name);
        Some(StatementKind::Declare(Declaration { name, before, after, value }))
    }

    fn assignment_or_call(&mut self) -> Option<StatementKind> {
        let target = self.expression()?;
        Some(if self.eat(b'=') {
            StatementKind::Assign { target, operator: None, value: self.expression()? }
        } else {
            StatementKind::Call(target)
        })
    }
}
