//! Statements, as blocks and jumps.

use naga::{Block, Expression, Handle, Statement, SwitchCase, SwitchValue};

use super::effects::{Effects, Root};
use super::watch::Use;
use super::{Frame, Item, Result, Translator};
use crate::runtime::cpu::error::CpuError;
use crate::runtime::cpu::graph::{Label, Value};
use crate::runtime::cpu::math::Op;

impl<'a> Translator<'a> {
    pub(super) fn block(&mut self, frame: &mut Frame<'a>, block: &'a Block) -> Result<()> {
        // Inlining multiplies the depth of nesting that the front end allows.
        stacker::maybe_grow(256 << 10, 4 << 20, || {
            self.end_stretch();
            for (statement, &span) in block.span_iter() {
                if !self.b.is_reachable() {
                    break;
                }
                self.point_at(frame, span)?;
                self.b.spent = (0, 0);
                self.statement(frame, statement)?;
            }
            self.end_stretch();
            Ok(())
        })
    }

    fn statement(&mut self, frame: &mut Frame<'a>, statement: &'a Statement) -> Result<()> {
        match statement {
            Statement::Emit(range) => {
                for handle in range.clone() {
                    self.point_at(frame, frame.function.expressions.get_span(handle))?;
                    frame.items[handle.index()] = self.evaluate(frame, handle)?;
                    self.charge(0);
                }
            }
            Statement::Block(block) => self.block(frame, block)?,
            Statement::If { condition, accept, reject } => {
                let condition = self.word(frame, *condition)?;
                let (first, second) =
                    if accept.is_empty() { (reject, accept) } else { (accept, reject) };
                let end = self.b.open();
                self.guarded(frame, (condition, !accept.is_empty()), first, end)?;
                self.block(frame, second)?;
                self.b.close();
            }
            Statement::Switch { selector, cases } => self.switch(frame, *selector, cases)?,
            Statement::Loop { body, continuing, break_if } => {
                let effects =
                    Effects::of(frame.function, std::slice::from_ref(statement), &self.effects);
                self.repeat(frame, &effects, [body, continuing], *break_if)?;
            }
            Statement::Break => self.b.leave(frame.breaks.last().copied().unwrap_or(frame.end)),
            Statement::Continue => {
                self.b.leave(frame.continues.last().copied().unwrap_or(frame.end));
            }
            Statement::Return { value } => {
                let words = value.map(|value| self.words(frame, value)).transpose()?;
                for (slot, word) in (frame.result..).zip(words.unwrap_or_default()) {
                    self.b.set(slot, word);
                }
                self.b.leave(frame.end);
            }
            Statement::Kill => {
                let yes = self.b.bool(true);
                self.b.set(self.discarded, yes);
                self.b.leave(self.end);
            }
            Statement::Store { pointer, value } => {
                let (place, words) = (self.place(frame, *pointer)?, self.words(frame, *value)?);
                self.write(&place, &words);
                self.watch(frame, *pointer, Use::Write)?;
            }
            Statement::Call { function, arguments, result } => {
                let arguments = arguments.iter().map(|&argument| self.item(frame, argument));
                let arguments = arguments.collect::<Result<_>>()?;
                let (callee, info) =
                    (&self.module.functions[*function], &self.pass.info[*function]);
                let effects = self.effects[function.index()].clone();
                let words = self.inline(Some(*function), callee, info, arguments, &effects)?;
                if let Some(result) = result {
                    frame.items[result.index()] = Item::Words(words);
                }
            }
            _ => return Err(CpuError::Unsupported("a statement that GLSL ES does not have")),
        }
        Ok(())
    }

    /// Runs `block` and then leaves for `end`, in the lanes whose `condition` is `when`.
    fn guarded(
        &mut self,
        frame: &mut Frame<'a>,
        (condition, when): (Value, bool),
        block: &'a Block,
        end: Label,
    ) -> Result<()> {
        let otherwise = self.b.open();
        self.b.leave_if(condition, !when, otherwise);
        self.block(frame, block)?;
        self.b.leave(end);
        self.b.close();
        Ok(())
    }

    fn switch(
        &mut self,
        frame: &mut Frame<'a>,
        selector: Handle<Expression>,
        cases: &'a [SwitchCase],
    ) -> Result<()> {
        let selector = self.word(frame, selector)?;
        let end = self.b.open();
        frame.breaks.push(end);
        // Cases that share a body come as empty ones that fall through.
        let mut default = None;
        for group in cases.split_inclusive(|case| !case.fall_through) {
            let (mut is_chosen, body) = (Value::default(), &group[group.len() - 1].body);
            for case in group {
                let number = match case.value {
                    SwitchValue::I32(number) => number as u32,
                    SwitchValue::U32(number) => number,
                    SwitchValue::Default => continue,
                };
                let is_this = self.b.is(selector, number);
                is_chosen = self.b.op(Op::Or, [is_chosen, is_this]);
            }
            if group.iter().any(|case| case.fall_through && !case.body.is_empty()) {
                return Err(CpuError::Unsupported("a case that falls through"));
            } else if group.iter().any(|case| case.value == SwitchValue::Default) {
                default = Some(body);
            } else {
                self.guarded(frame, (is_chosen, true), body, end)?;
            }
        }
        default.map(|body| self.block(frame, body)).transpose()?;
        frame.breaks.pop();
        self.b.close();
        Ok(())
    }

    fn repeat(
        &mut self,
        frame: &mut Frame<'a>,
        effects: &Effects,
        [body, continuing]: [&'a Block; 2],
        break_if: Option<Handle<Expression>>,
    ) -> Result<()> {
        let slots =
            |item: &Item| if let Item::Pointer(place) = item { place.slots() } else { 0..0 };
        let mut written: Vec<usize> = (effects.written.iter())
            .flat_map(|root| match *root {
                Root::Global(global) => slots(&self.globals[global.index()]),
                Root::Local(local) => frame.locals[local.index()].slots(),
                Root::Argument(at) => slots(&frame.arguments[at as usize]),
            })
            .collect();
        written.sort_unstable();
        written.dedup();

        let end = self.b.open();
        frame.breaks.push(end);
        let (span, function) = (self.b.span, self.meter.as_ref().map(|meter| meter.function));
        self.b.enter_loop(written, span);
        frame.continues.push(self.b.open());
        self.block(frame, body)?;
        frame.continues.pop();
        self.b.close();
        if let Some((meter, function)) = self.meter.as_mut().zip(function) {
            (self.b.span, self.b.spent, meter.function) = (span, (0, 0), function);
            self.charge(1);
        }
        self.block(frame, continuing)?;
        if let Some(condition) = break_if.filter(|_| self.b.is_reachable()) {
            let condition = self.word(frame, condition)?;
            self.b.leave_if(condition, true, end);
        }
        self.b.repeat_loop();
        frame.breaks.pop();
        self.b.close();
        Ok(())
    }
}
