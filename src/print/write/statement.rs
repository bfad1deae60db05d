//! Statements.

use super::Writer;
use super::expression::Power;
use crate::frontend::limits::with_stack;
use crate::frontend::source_map::{Gap, Span};
use crate::frontend::tree::{Block, Case, ExprId, Loop, Statement};
use crate::print::rewrite::walk;

impl Writer<'_> {
    pub(super) fn block(&mut self, block: &[Statement]) {
        self.braces(|this| this.statements(block));
    }

    fn statements(&mut self, block: &[Statement]) {
        // No mark stands between the names of one declaration.
        let tree = self.speller.tree;
        let are_listed = |a: &Statement, b: &Statement| match (a, b) {
            (&Statement::Declare(a), &Statement::Declare(b)) => {
                [&tree[a], &tree[b]].iter().all(|it| {
                    it.ty == tree[a].ty
                        && !(it.span.is_supplied() || it.ty.is_aggregate() || it.is_const)
                })
            }
            _ => false,
        };
        for run in block.chunk_by(are_listed) {
            if let [only] = run {
                with_stack(|| self.statement(only));
            } else {
                self.new_line();
                self.list_of_declarations(run);
                self.put(";");
            }
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match *statement {
            Statement::Mark(gap) => return self.remarks_through(gap),
            Statement::Declare(id) => self.remarks_before(self.speller.tree[id].span),
            _ => {}
        }
        self.new_line();
        match statement {
            Statement::Mark(_) => {}
            &Statement::Declare(id) => self.variable(id),
            &Statement::Expression(id) => self.enclosed("", id, ";"),
            Statement::Block(block) => self.block(block),
            Statement::If(arms, otherwise) => self.branch(arms, otherwise),
            Statement::Switch(selector, cases) => {
                self.enclosed("switch (", *selector, ") ");
                self.braces(|this| cases.iter().for_each(|case| this.case(case)));
            }
            Statement::Loop(repeated) if walk::fits_head(self.speller.tree, &repeated.start) => {
                self.repeat(&repeated.start, repeated);
            }
            Statement::Loop(repeated) => self.braces(|this| {
                this.statements(&repeated.start);
                this.new_line();
                this.repeat(&[], repeated);
            }),
            Statement::Break => self.put("break;"),
            Statement::Continue => self.put("continue;"),
            Statement::Discard => self.put("discard;"),
            Statement::Return(None) => self.put("return;"),
            &Statement::Return(Some(value)) => self.enclosed("return ", value, ";"),
        }
    }

    fn enclosed(&mut self, before: &str, id: ExprId, after: &str) {
        self.put(before);
        self.expression(id, Power::Comma);
        self.put(after);
    }

    fn branch(&mut self, arms: &[(ExprId, Block)], otherwise: &[Statement]) {
        for (index, (condition, body)) in arms.iter().enumerate() {
            self.pass_over(self.speller.tree[*condition].span);
            self.enclosed(if index == 0 { "if (" } else { " else if (" }, *condition, ") ");
            self.block(body);
        }
        if walk::code(otherwise).next().is_some() {
            self.put(" else ");
            self.block(otherwise);
        }
    }

    fn case(&mut self, Case { labels, body }: &Case) {
        // The last label's `:` and the word before it come just ahead of the first statement.
        if let Some(Statement::Mark(first)) = body.first() {
            self.remarks_through(Gap::before(first.token().saturating_sub(2)));
        }
        for label in labels {
            self.new_line();
            match *label {
                Some(label) => self.enclosed("case ", label, ":"),
                None => self.put("default:"),
            }
        }
        if body
            .iter()
            .any(|statement| matches!(statement, Statement::Declare(_) | Statement::Loop(_)))
        {
            self.put(" ");
            self.block(body);
        } else {
            self.indented(|this| this.statements(body));
        }
    }

    fn repeat(&mut self, start: &[Statement], repeated: &Loop) {
        let Loop { condition, step, body, .. } = repeated;
        self.put(self.speller.syntax.loop_attribute(self.speller.tree, repeated));
        match (start, *condition, *step) {
            (_, Some(condition), _) if repeated.tests_last => {
                self.put("do ");
                self.block(body);
                return self.enclosed(" while (", condition, ");");
            }
            ([], Some(condition), None) => self.enclosed("while (", condition, ") "),
            ([], None, None) => self.put("while (true) "),
            (_, condition, step) => {
                self.put("for (");
                match *start {
                    [Statement::Expression(id)] => self.expression(id, Power::Comma),
                    _ => self.list_of_declarations(start),
                }
                for part in [condition, step] {
                    self.put(";");
                    part.into_iter().for_each(|id| self.enclosed(" ", id, ""));
                }
                self.put(") ");
            }
        }
        self.block(body);
    }

    /// Variables of one plain type, without the `;`.
    fn list_of_declarations(&mut self, declarations: &[Statement]) {
        let (tree, mut previous) = (self.speller.tree, None);
        for id in walk::declared(declarations) {
            let variable = &tree[id];
            if let Some(previous) = previous {
                self.put(",");
                self.space([previous, variable.span], " ");
            } else {
                self.text.extend([&self.speller.element_name(variable.ty), " "]);
            }
            self.put(&variable.name);
            self.initialiser(variable.initialiser);
            let value = variable.initialiser.map_or(Span::NONE, |value| tree[value].span);
            previous = Some(if value.is_supplied() { variable.span } else { value });
        }
    }
}
