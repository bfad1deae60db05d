//! Statements. What follows a jump, or hangs on a constant false condition, is left out.

use naga::{BinaryOperator, Statement as Naga, SwitchCase, SwitchValue};

use super::Lowering;
use super::body::{Body, Held, Value};
use crate::frontend::limits;
use crate::frontend::tree::{Case, ExprId, Loop, Statement, Tree, VariableId, Weight};
use crate::frontend::types::Type;

/// Each `else if` is a level deeper in naga, and WGSL allows 127. A longer chain is cut into runs.
const LONGEST_RUN: usize = 24;

/// Whether the code after a statement can be reached from it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    Continues,
    Leaves,
}

/// What a run of arms does if no condition holds.
enum Otherwise<'t, T> {
    Run(&'t T),
    /// Raises this flag, so that the next run is tried.
    Raise(Value),
}

/// Lowers the body of one arm of a branch.
type Arm<'f, 'a, 'i, T> = &'f mut dyn FnMut(&mut Body<'a, 'i>, &T) -> Lowering<Flow>;

impl<'a, 'i> Body<'a, 'i> {
    pub fn statements(&mut self, statements: &[Statement]) -> Lowering<Flow> {
        for statement in statements {
            if self.statement(statement)? == Flow::Leaves {
                return Ok(Flow::Leaves);
            }
        }
        Ok(Flow::Continues)
    }

    fn statement(&mut self, statement: &Statement) -> Lowering<Flow> {
        match statement {
            Statement::Mark(_) => {}
            &Statement::Declare(variable) => self.declare(variable)?,
            &Statement::Expression(id) => self.effect(id)?,
            Statement::Block(block) => return limits::with_stack(|| self.statements(block)),
            Statement::If(arms, otherwise) => {
                return self.branch(arms, otherwise, &mut |this, block| this.statements(block));
            }
            Statement::Switch(selector, cases) => self.switch(*selector, cases)?,
            Statement::Loop(repeated) => self.repeat(repeated)?,
            // WGSL's `discard` is not a jump, so a `return` must still follow.
            Statement::Discard => self.push(Naga::Kill),
            Statement::Break => return Ok(self.jump(Naga::Break)),
            Statement::Continue => return Ok(self.jump(Naga::Continue)),
            Statement::Return(value) => {
                let value = value.map(|id| self.value(id)).transpose()?;
                return Ok(self.jump(Naga::Return { value }));
            }
        }
        Ok(Flow::Continues)
    }

    fn jump(&mut self, statement: Naga) -> Flow {
        self.push(statement);
        Flow::Leaves
    }

    pub fn needs_memory(&self, id: VariableId) -> bool {
        let variable = &self.tree[id];
        let is_watched = self.items.shared.options.keeps_variables && !variable.span.is_supplied();
        variable.writes > 0 || variable.needs_address || is_watched
    }

    /// Gives a variable its memory and its first value, which is zero on each round of a loop.
    pub fn hold_in_memory(&mut self, id: VariableId, value: Option<Value>) -> Held {
        let variable = &self.tree[id];
        let pointer =
            self.local(Some(variable.name.as_str()).filter(|name| !name.is_empty()), variable.ty);
        let must_clear = self.loop_depth > 0 || self.items.shared.options.keeps_variables;
        if let Some(value) = value.or_else(|| must_clear.then(|| self.zero(variable.ty))) {
            self.store(pointer, value);
        }
        Held::Pointer(pointer)
    }

    fn declare(&mut self, id: VariableId) -> Lowering<()> {
        let (tree, variable) = (self.tree, &self.tree[id]);
        let is_constant = variable.initialiser.is_some_and(|value| tree[value].value.is_some());
        if variable.is_const && is_constant {
            return Ok(());
        } else if variable.mentions == 0 && !self.items.shared.options.keeps_variables {
            return variable.initialiser.map_or(Ok(()), |value| self.effect(value));
        }
        let value = variable.initialiser.map(|value| self.value(value)).transpose()?;
        self.span = variable.span;
        let held = match value {
            Some(value)
                if !is_constant && !self.needs_memory(id) && self.name(value, &variable.name) =>
            {
                Held::Value(value)
            }
            _ => self.hold_in_memory(id, value),
        };
        self.locals.insert(id, held);
        Ok(())
    }

    /// Runs the first of `arms` whose condition holds, or else `otherwise`.
    pub fn branch<'t, T>(
        &mut self,
        arms: &'t [(ExprId, T)],
        mut otherwise: &'t T,
        lower: Arm<'_, 'a, 'i, T>,
    ) -> Lowering<Flow> {
        let mut live = Vec::new();
        for (condition, body) in arms {
            match self.tree.value(*condition) {
                None => live.push((*condition, body)),
                Some([0]) => {}
                Some(_) => {
                    otherwise = body;
                    break;
                }
            }
        }
        if live.len() <= LONGEST_RUN {
            return self.run(&live, &Otherwise::Run(otherwise), lower);
        }
        let mut undecided = None;
        for (index, run) in live.chunks(LONGEST_RUN).enumerate() {
            let is_last = (index + 1) * LONGEST_RUN >= live.len();
            let next = (!is_last).then(|| self.flag());
            let end = next.map_or(Otherwise::Run(otherwise), Otherwise::Raise);
            let (accept, _) = self.nested(|this| this.run(run, &end, lower))?;
            match std::mem::replace(&mut undecided, next) {
                None => self.extend(accept),
                Some(flag) => {
                    let condition = self.load(flag);
                    self.push(Naga::If { condition, accept, reject: naga::Block::new() });
                }
            }
        }
        Ok(Flow::Continues)
    }

    fn flag(&mut self) -> Value {
        let (flag, no) = (self.local(Some("undecided"), Type::BOOL), self.zero(Type::BOOL));
        self.store(flag, no);
        flag
    }

    fn run<T>(
        &mut self,
        arms: &[(ExprId, &T)],
        end: &Otherwise<T>,
        lower: Arm<'_, 'a, 'i, T>,
    ) -> Lowering<Flow> {
        let [(condition, body), rest @ ..] = arms else {
            return match *end {
                Otherwise::Run(body) => lower(self, body),
                Otherwise::Raise(flag) => {
                    let yes = self.number(Type::BOOL, 1.0);
                    self.store(flag, yes);
                    Ok(Flow::Continues)
                }
            };
        };
        self.span = self.tree[*condition].span;
        let condition = self.value(*condition)?;
        let (accept, taken) = self.nested(|this| lower(this, body))?;
        let (reject, skipped) = self.nested(|this| this.run(rest, end, lower))?;
        self.push(Naga::If { condition, accept, reject });
        Ok(if taken == Flow::Leaves { skipped } else { Flow::Continues })
    }

    fn repeat(&mut self, repeated: &Loop) -> Lowering<()> {
        self.statements(&repeated.start)?;
        self.span = repeated.span;
        self.loop_depth += 1;
        // WGSL refuses a loop that has no way out, even one that is never taken.
        let condition = |this: &mut Self| match repeated.condition {
            Some(condition) => this.value(condition),
            None => Ok(this.number(Type::BOOL, 1.0)),
        };
        let (body, _) = self.nested(|this| {
            if !repeated.tests_last {
                repeated.declares.map(|variable| this.declare(variable)).transpose()?;
                let (condition, reject) =
                    (condition(this)?, naga::Block::from_vec(vec![Naga::Break]));
                this.push(Naga::If { condition, accept: naga::Block::new(), reject });
            }
            this.statements(&repeated.body)
        })?;
        let (continuing, break_if) = self.nested(|this| {
            repeated.step.map(|step| this.effect(step)).transpose()?;
            let Some(mut holds) = repeated.tests_last.then(|| condition(this)).transpose()? else {
                return Ok(None);
            };
            // naga's Metal writer evaluates this a second time, after any stores that it has made.
            if repeated.condition.is_some_and(|id| this.tree[id].weight == Weight::Effectful) {
                let variable = this.local(Some("goes_on"), Type::BOOL);
                this.store(variable, holds);
                holds = this.load(variable);
            }
            Ok(Some(this.not(holds)))
        })?;
        self.loop_depth -= 1;
        self.push(Naga::Loop { body, continuing, break_if });
        Ok(())
    }

    fn switch(&mut self, selector: ExprId, cases: &[Case]) -> Lowering<()> {
        let ty = self.tree[selector].ty;
        let selector = self.value(selector)?;
        let lower = |case: &Case| self.nested(|this| this.statements(&case.body));
        let bodies = cases.iter().map(lower).collect::<Lowering<Vec<_>>>()?;
        let falls_through = bodies.iter().rev().skip(1).any(|&(_, flow)| flow == Flow::Continues);
        let bodies = bodies.into_iter().map(|(body, _)| body);
        if !falls_through {
            self.push(Naga::Switch { selector, cases: labelled(self.tree, cases, bodies, ty) });
            return Ok(());
        }

        // WGSL and HLSL have no fall-through. So one switch finds where to start, and a second, which
        // is there only for `break` to leave, runs every case from that one on.
        let (first, none) =
            (self.local(Some("first_case"), Type::INT), self.number(Type::INT, cases.len() as f64));
        self.store(first, none);
        let note = |index| {
            let (block, ()) = self.nested(|this| {
                let index = this.number(Type::INT, index as f64);
                this.store(first, index);
                Ok(())
            })?;
            Ok(block)
        };
        let notes = (0..cases.len()).map(note).collect::<Lowering<Vec<_>>>()?;
        self.push(Naga::Switch {
            selector,
            cases: labelled(self.tree, cases, notes.into_iter(), ty),
        });
        let first = self.load(first);
        let (body, ()) = self.nested(|this| {
            for (index, accept) in bodies.enumerate() {
                let index = this.number(Type::INT, index as f64);
                let condition = this.binary(BinaryOperator::LessEqual, first, index);
                this.push(Naga::If { condition, accept, reject: naga::Block::new() });
            }
            Ok(())
        })?;
        let only = SwitchCase { value: SwitchValue::Default, body, fall_through: false };
        self.push(Naga::Switch { selector: first, cases: vec![only] });
        Ok(())
    }
}

/// Pairs each body with its case's labels. All labels but the last get an empty body that falls through.
fn labelled(
    tree: &Tree,
    cases: &[Case],
    bodies: impl Iterator<Item = naga::Block>,
    ty: Type,
) -> Vec<SwitchCase> {
    let mut all = Vec::new();
    for (case, mut body) in cases.iter().zip(bodies) {
        if matches!(body.last(), Some(Naga::Break)) {
            body.cull(body.len() - 1..);
        }
        for (index, label) in case.labels.iter().enumerate() {
            let value = match label.and_then(|id| tree.value(id)).map(|bits| bits[0]) {
                None => SwitchValue::Default,
                Some(bits) if ty == Type::INT => SwitchValue::I32(bits as i32),
                Some(bits) => SwitchValue::U32(bits),
            };
            let fall_through = index + 1 < case.labels.len();
            let body = if fall_through { naga::Block::new() } else { std::mem::take(&mut body) };
            all.push(SwitchCase { value, body, fall_through });
        }
    }
    if all.iter().all(|case| case.value != SwitchValue::Default) {
        all.push(SwitchCase {
            value: SwitchValue::Default,
            body: naga::Block::new(),
            fall_through: false,
        });
    }
    all
}
