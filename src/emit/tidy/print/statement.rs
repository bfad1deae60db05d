//! Statements.

use super::Printer;
use crate::emit::tidy::Language;
use crate::emit::tidy::tree::{Declaration, Id, Loop, Node, Operator, Statement, StatementKind};

impl Printer<'_, '_> {
    pub(super) fn block(&mut self, block: &[Statement]) {
        self.braces(|printer| printer.lines(block));
    }

    fn braces(&mut self, inside: impl FnOnce(&mut Self)) {
        let (scope, start) = (self.scope.len(), self.output.len());
        self.put("{");
        self.indent += 1;
        inside(self);
        self.indent -= 1;
        if self.output.len() > start + 1 {
            self.new_line();
        }
        self.put("}");
        self.close_scope(scope);
    }

    fn lines(&mut self, block: &[Statement]) {
        for statement in block {
            self.new_line();
            self.statement(statement);
            if statement.blocks().next().is_none()
                && !matches!(statement.kind, StatementKind::Group { .. })
            {
                self.put(";");
            }
        }
    }

    fn is_wgsl(&self) -> bool {
        self.file.language == Language::Wgsl
    }

    /// Prints a statement, without the `;` of a simple one.
    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Declare(declaration) => self.declaration(declaration),
            &StatementKind::Assign { target, operator, value } => {
                self.assignment(target, operator, value);
            }
            StatementKind::Call(call) => self.expression(*call),
            StatementKind::Return(None) => self.put("return"),
            StatementKind::Return(Some(value)) => {
                self.put("return ");
                self.expression(*value);
            }
            StatementKind::Break => self.put("break"),
            StatementKind::Continue => self.put("continue"),
            StatementKind::Discard => self.put("discard"),
            StatementKind::BreakIf(condition) => {
                self.put("break if ");
                self.expression(*condition);
            }
            StatementKind::If { condition, accept, reject } => {
                self.headed("if", *condition, accept);
                match &reject[..] {
                    [] => {}
                    [chained @ Statement { kind: StatementKind::If { .. }, .. }] => {
                        self.put(" else ");
                        self.statement(chained);
                    }
                    _ => {
                        self.put(" else ");
                        self.block(reject);
                    }
                }
            }
            StatementKind::Loop(inner) => self.any_loop(inner),
            StatementKind::Switch { selector, cases } => self.headed("switch", *selector, cases),
            StatementKind::Group { head, body, tail } => {
                self.tokens(*head);
                if let Some(body) = body {
                    self.put(" ");
                    self.block(body);
                }
                if !tail.indices().is_empty() {
                    self.put(" ");
                    self.tokens(*tail);
                    self.put(";");
                }
            }
        }
    }

    fn declaration(&mut self, declaration: &Declaration) {
        self.declare(declaration.name);
        self.tokens(declaration.before);
        self.put(" ");
        self.name(declaration.name);
        // WGSL takes the type from the value.
        if !self.is_wgsl() || declaration.value.is_none() {
            self.tokens(declaration.after);
        }
        if let Some(value) = declaration.value {
            self.put(" = ");
            self.expression(value);
        }
    }

    fn assignment(&mut self, target: Id, operator: Option<Operator>, value: Id) {
        self.expression(target);
        let nodes = &self.function.nodes;
        let is_count =
            nodes.name(target).is_some() && matches!(nodes.node(value), Node::Number("1" | "1i"));
        match operator {
            Some(sign @ ("+" | "-")) if is_count => self.output.extend([sign, sign]),
            _ => {
                self.output.extend([" ", operator.unwrap_or_default(), "= "]);
                self.expression(value);
            }
        }
    }

    fn headed(&mut self, keyword: &str, operand: Id, block: &[Statement]) {
        let [open, close] = if self.is_wgsl() { [" ", " "] } else { [" (", ") "] };
        self.output.extend([keyword, open]);
        self.expression(operand);
        self.put(close);
        self.block(block);
    }

    fn any_loop(&mut self, inner: &Loop) {
        match (inner.condition, &inner.step[..]) {
            _ if inner.has_long_step => self.loop_with_long_step(inner),
            (Some(condition), []) => self.headed("while", condition, &inner.body),
            (None, []) => {
                self.put(if self.is_wgsl() { "loop " } else { "while (true) " });
                self.block(&inner.body);
            }
            _ => self.for_loop(inner),
        }
    }

    fn for_loop(&mut self, inner: &Loop) {
        let scope = self.scope.len();
        self.put("for (");
        inner.start.iter().for_each(|start| self.statement(start));
        self.put(";");
        if let Some(condition) = inner.condition {
            self.put(" ");
            self.expression(condition);
        }
        for (index, step) in inner.step.iter().enumerate() {
            self.put(if index == 0 { "; " } else { ", " });
            self.statement(step);
        }
        self.put(") ");
        self.block(&inner.body);
        self.close_scope(scope);
    }

    /// A step that fits no `for`, and that a `continue` must reach.
    fn loop_with_long_step(&mut self, inner: &Loop) {
        let Some(gate) = inner.gate else {
            self.put("loop ");
            return self.braces(|printer| {
                printer.lines(&inner.body);
                printer.new_line();
                printer.put("continuing ");
                printer.block(&inner.step);
            });
        };
        let scope = self.scope.len();
        self.file.symbols[gate].local.wish = Some(self.file.symbols.intern("again"));
        self.declare(gate);
        let gate = self.file.symbols.spelling(gate).to_owned();
        self.output.extend(["for (bool ", &gate, " = false;; ", &gate, " = true) "]);
        self.braces(|printer| {
            printer.new_line();
            printer.output.extend(["if (", &gate, ") "]);
            printer.block(&inner.step);
            printer.lines(&inner.body);
        });
        self.close_scope(scope);
    }
}
