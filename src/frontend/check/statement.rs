//! Statements.

use glsl_lang::ast::{
    self, IterationStatementData as Iteration, JumpStatementData as Jump, StatementData as Node,
};
use rustc_hash::FxHashMap;

use super::declaration::Declarator;
use super::qualifier::Qualifiers;
use super::{Checked, Checker, Stop, fault, refuse};
use crate::frontend::parse::span_of;
use crate::frontend::report::Problem;
use crate::frontend::source_map::{Gap, Span};
use crate::frontend::tree::{
    BinaryOp, Block, Case, Direction, ExprId, ExprKind, Loop, Statement, Storage, VariableId,
};
use crate::frontend::types::Type;

/// The depth of a function's outermost statements: inside the author's scope and the parameters'.
const BODY_DEPTH: usize = 3;

impl Checker<'_> {
    fn block(&mut self, nodes: &[ast::Statement], span: Span) -> Checked<Block> {
        let mut block = self.scoped(span, |this| Ok(this.statements(nodes)))?;
        if let Some(last) = span.end.checked_sub(1) {
            let has_braces = nodes.last().is_none_or(|node| span_of(node).end < span.end);
            block.push(Statement::Mark(if has_braces {
                Gap::before(last)
            } else {
                Gap::after(last)
            }));
        }
        Ok(block)
    }

    /// A block that may not declare a name of the scope around it again.
    pub(super) fn joined_block(&mut self, nodes: &[ast::Statement], span: Span) -> Checked<Block> {
        let outer = std::mem::replace(&mut self.context.joined_scope, self.scopes.depth() + 1);
        let block = self.block(nodes, span);
        self.context.joined_scope = outer;
        block
    }

    fn statements(&mut self, nodes: &[ast::Statement]) -> Block {
        let mut block = Vec::with_capacity(2 * nodes.len() + 1);
        for node in nodes {
            if self.report.is_full() {
                break;
            }
            let outcome = self.statement(node, &mut block);
            self.recover(outcome);
        }
        block
    }

    fn statement(&mut self, node: &ast::Statement, block: &mut Block) -> Checked<()> {
        let span = span_of(node);
        if !span.is_supplied() {
            block.push(Statement::Mark(Gap::before(span.start)));
        }
        block.push(match &node.content {
            Node::Declaration(declaration) => return self.declaration(declaration, block),
            Node::Expression(statement) => match &statement.0 {
                Some(expression) => self.expression_statement(expression)?,
                None => return Ok(()),
            },
            Node::Compound(_) => Statement::Block(self.block(contents(node), span)?),
            Node::Selection(selection) => self.selection(selection)?,
            Node::Switch(switch) => self.switch(switch)?,
            Node::CaseLabel(_) => {
                return refuse(span, "a label must be directly inside a `switch`");
            }
            Node::Iteration(iteration) => self.scoped(span, |this| this.iteration(iteration))?,
            Node::Jump(jump) => self.jump(jump)?,
        });
        Ok(())
    }

    fn expression_statement(&mut self, node: &ast::Expr) -> Checked<Statement> {
        let id = self.expression(node)?;
        if let ExprKind::Assign { target, operator: None, .. } = self.tree[id].kind
            && let ExprKind::Variable(variable) = self.tree[target].kind
            && self.tree[variable].mentions == 1
            && self.tree[variable].storage == Storage::Parameter(Direction::Out)
        {
            self.tree[variable].is_overwritten =
                self.scopes.depth() == BODY_DEPTH && !self.context.has_returned;
        }
        Ok(Statement::Expression(id))
    }

    pub(super) fn condition(&mut self, node: &ast::Expr) -> Checked<ExprId> {
        let id = self.expression(node)?;
        self.expect_condition(id)
    }

    pub(super) fn expect_condition(&self, id: ExprId) -> Checked<ExprId> {
        let (ty, span) = (self.tree[id].ty, self.tree[id].span);
        if ty == Type::BOOL {
            return Ok(id);
        }
        let problem = fault(span, format!("expected `bool`, found `{}`", self.name_of(ty)));
        Err(Stop::Problem(match (&self.tree[id].kind, ty) {
            (ExprKind::Assign { operator: None, .. }, _) => {
                problem.help("`=` assigns; to compare, write `==`")
            }
            (_, Type::Vector(_, 1)) => {
                problem.help("compare it with zero, or convert it with `bool(...)`")
            }
            (_, Type::Vector(..)) => problem.help("reduce a `bvec` with `any(...)` or `all(...)`"),
            _ => problem,
        }))
    }

    fn selection(&mut self, mut node: &ast::SelectionStatement) -> Checked<Statement> {
        let mut arms = Vec::new();
        loop {
            let (accept, reject) = match &node.rest.content {
                ast::SelectionRestStatementData::Statement(accept) => (accept, None),
                ast::SelectionRestStatementData::Else(accept, reject) => (accept, Some(reject)),
            };
            let condition = self.condition(&node.cond);
            let condition = self.recover(condition);
            let body = self.block(contents(accept), span_of(accept))?;
            arms.extend(condition.map(|condition| (condition, body)));
            match reject.map(|reject| (reject, &reject.content)) {
                Some((_, Node::Selection(next))) if !self.report.is_full() => node = next,
                Some((reject, _)) => {
                    return Ok(Statement::If(arms, self.block(contents(reject), span_of(reject))?));
                }
                None => return Ok(Statement::If(arms, Vec::new())),
            }
        }
    }

    fn switch(&mut self, node: &ast::SwitchStatement) -> Checked<Statement> {
        let selector = self.expression(&node.head)?;
        let ty = self.tree[selector].ty;
        if ty != Type::INT && ty != Type::UINT {
            return refuse(
                span_of(&node.head),
                format!("`switch` needs an integer, found `{}`", self.name_of(ty)),
            );
        }
        let outer = std::mem::replace(&mut self.context.in_switch, true);
        let cases = self.scoped(span_of(node), |this| this.cases(&node.body, ty));
        self.context.in_switch = outer;
        Ok(Statement::Switch(selector, cases?))
    }

    fn cases(&mut self, nodes: &[ast::Statement], ty: Type) -> Checked<Vec<Case>> {
        let is_label = |node: &ast::Statement| matches!(node.content, Node::CaseLabel(_));
        let (mut cases, mut labels, mut seen) = (Vec::new(), Vec::new(), FxHashMap::default());
        for run in nodes.chunk_by(|a, b| !is_label(a) && !is_label(b)) {
            let span = span_of(&run[0]);
            if let Node::CaseLabel(label) = &run[0].content {
                let label = self.label(label, ty)?;
                if let Some(earlier) =
                    seen.insert(label.and_then(|id| self.constant_integer(id)), span)
                {
                    return Err(fault(span, "this label appears twice")
                        .also(earlier, "first here")
                        .into());
                }
                labels.push(label);
            } else if labels.is_empty() {
                return refuse(span, "this comes before the first `case`, so it never runs");
            } else {
                let body = self.statements(run);
                for statement in &body {
                    // A later case can see the variable without having run its declaration.
                    if let &Statement::Declare(variable) = statement {
                        self.tree[variable].needs_address = true;
                    }
                }
                cases.push(Case { labels: std::mem::take(&mut labels), body });
            }
        }
        if let Some(span) = nodes.last().filter(|_| !labels.is_empty()).map(span_of) {
            self.habit(span, |_| {
                Problem::habit(span, "the last label has no statement").help("add `break;`")
            });
            cases.push(Case { labels, body: Vec::new() });
        }
        Ok(cases)
    }

    fn label(&mut self, node: &ast::CaseLabel, ty: Type) -> Checked<Option<ExprId>> {
        let ast::CaseLabelData::Case(value) = &node.content else { return Ok(None) };
        let id = self.expression(value)?;
        let id = self.convert(id, ty)?;
        match self.tree.value(id) {
            Some(_) => Ok(Some(id)),
            None => refuse(span_of(value), "a label must be a constant expression"),
        }
    }

    fn iteration(&mut self, node: &ast::IterationStatement) -> Checked<Statement> {
        let mut block = Vec::new();
        let (condition, step, body, tests_last) = match &node.content {
            Iteration::While(condition, body) => {
                (Some(self.loop_condition(condition)), None, body, false)
            }
            Iteration::DoWhile(body, condition) => {
                (Some(self.condition(condition).map(|id| (None, id))), None, body, true)
            }
            Iteration::For(start, rest, body) => {
                let started = match &start.content {
                    ast::ForInitStatementData::Declaration(declaration) => {
                        self.declaration(declaration, &mut block)
                    }
                    ast::ForInitStatementData::Expression(None) => Ok(()),
                    ast::ForInitStatementData::Expression(Some(expression)) => {
                        self.expression(expression).map(|id| block.push(Statement::Expression(id)))
                    }
                };
                self.recover(started);
                let condition =
                    rest.condition.as_ref().map(|condition| self.loop_condition(condition));
                (condition, rest.post_expr.as_ref().map(|step| self.expression(step)), body, false)
            }
        };
        let (declares, condition) = condition.and_then(|checked| self.recover(checked)).unzip();
        let step = step.and_then(|checked| self.recover(checked));

        let outer = std::mem::replace(&mut self.context.in_loop, true);
        let body = self.joined_block(contents(body), span_of(body));
        self.context.in_loop = outer;

        let span = span_of(node);
        let keyword = if span.is_supplied() { span } else { Span::token(span.start) };
        let repeated = Loop {
            start: block,
            declares: declares.flatten(),
            condition,
            tests_last,
            step,
            body: body?,
            span: keyword,
        };
        if let [Statement::Declare(counter)] = repeated.start[..] {
            self.tree[counter].range = self.counter_range(counter, &repeated);
        }
        Ok(Statement::Loop(Box::new(repeated)))
    }

    /// Recognises `for (int i = A; i < B; i++)`, so that `array[i]` needs no clamp.
    fn counter_range(
        &self,
        counter: VariableId,
        repeated: &Loop,
    ) -> Option<std::ops::RangeInclusive<i32>> {
        let is_counter =
            |id: ExprId| matches!(self.tree[id].kind, ExprKind::Variable(v) if v == counter);
        let variable = &self.tree[counter];
        let ExprKind::Step { target, operator: BinaryOp::Add, .. } = self.tree[repeated.step?].kind
        else {
            return None;
        };
        let ExprKind::Binary(comparison, left, bound) = self.tree[repeated.condition?].kind else {
            return None;
        };
        let last = match comparison {
            BinaryOp::Less => self.constant_integer(bound)? - 1,
            BinaryOp::LessEqual => self.constant_integer(bound)?,
            _ => return None,
        };
        let first = self.constant_integer(variable.initialiser?)?;
        (variable.writes == 1 && is_counter(target) && is_counter(left))
            .then_some(first.try_into().ok()?..=last.try_into().ok()?)
    }

    fn loop_condition(&mut self, node: &ast::Condition) -> Checked<(Option<VariableId>, ExprId)> {
        match &node.content {
            ast::ConditionData::Expr(condition) => Ok((None, self.condition(condition)?)),
            ast::ConditionData::Assignment(ty, name, value) => {
                let (qualifiers, ty) =
                    (Qualifiers::of(ty.qualifier.as_ref())?, self.written_type(&ty.ty)?);
                let variable = self.declarator(
                    qualifiers,
                    ty,
                    &Declarator { name, array: None, initialiser: Some(value) },
                )?;
                self.tree[variable].needs_address = true;
                let condition = self.mention(variable, span_of(name));
                Ok((Some(variable), self.expect_condition(condition)?))
            }
        }
    }

    fn jump(&mut self, node: &ast::JumpStatement) -> Checked<Statement> {
        let span = span_of(node);
        match &node.content {
            Jump::Break if self.context.in_loop || self.context.in_switch => Ok(Statement::Break),
            Jump::Break => refuse(span, "`break` must be inside a loop or a `switch`"),
            Jump::Continue if self.context.in_loop => Ok(Statement::Continue),
            Jump::Continue => refuse(span, "`continue` must be inside a loop"),
            Jump::Discard if self.rules.is_vertex_stage => {
                refuse(span, "a vertex shader cannot `discard`")
            }
            Jump::Discard => Ok(Statement::Discard),
            Jump::Return(value) => {
                self.context.has_returned = true;
                let function = &self.tree[self.context.function.ok_or(Stop::Reported)?];
                let (name, result) = (&function.name, function.result);
                match (value, result) {
                    (None, Type::Void) => Ok(Statement::Return(None)),
                    (None, _) => {
                        refuse(span, format!("`{name}` must return a `{}`", self.name_of(result)))
                    }
                    (Some(_), Type::Void) => {
                        refuse(span, format!("`{name}` is `void`, so it cannot return a value"))
                    }
                    (Some(value), _) => {
                        let value = self.expression(value)?;
                        Ok(Statement::Return(Some(self.convert(value, result)?)))
                    }
                }
            }
        }
    }
}

/// The statements inside braces, or the one statement that stands without them.
fn contents(node: &ast::Statement) -> &[ast::Statement] {
    match &node.content {
        Node::Compound(compound) => &compound.statement_list,
        _ => std::slice::from_ref(node),
    }
}
