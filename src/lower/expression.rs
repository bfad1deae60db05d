//! Expressions, each evaluated once and in Chromium's order.

use naga::{BinaryOperator, Expression, Statement};

use super::Lowering;
use super::body::{Body, Value};
use super::statement::Flow;
use crate::frontend::limits;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{BinaryOp, ExprId, ExprKind, Weight};
use crate::frontend::types::Type;

/// A longer chain of operators is cut into named parts, since other compilers recurse over it.
const LONGEST_CHAIN: usize = 32;

/// A longer run of `?:` branches instead of selecting.
const LONGEST_SELECTION: usize = 4;

impl Body<'_, '_> {
    /// Evaluates an expression that has a value.
    pub fn value(&mut self, id: ExprId) -> Lowering<Value> {
        let outer = self.enter(id)?;
        self.expression_depth += 1;
        let value = match self.tree.value(id) {
            Some(bits) if !self.items.names.formulas.contains(&id) => self.constant(id, bits),
            _ => limits::with_stack(|| self.compute(id))?,
        };
        let is_leaf = self.tree[id].value.is_some() || self.tree.is_name(id);
        if self.expression_depth.is_multiple_of(LONGEST_CHAIN) && !is_leaf {
            self.name(value, "part");
        }
        (self.span, self.expression_depth) = (outer, self.expression_depth - 1);
        Ok(value)
    }

    pub fn values(&mut self, ids: &[ExprId]) -> Lowering<Vec<Value>> {
        self.operands(ids, |this, position| this.value(ids[position]))
    }

    /// Calls `evaluate` with the position of each operand, from left to right. As in Chromium, one
    /// that only names a variable waits for the others: in `a * f(a)`, it sees what `f` did to `a`.
    pub fn operands<T>(
        &mut self,
        ids: &[ExprId],
        mut evaluate: impl FnMut(&mut Self, usize) -> Lowering<T>,
    ) -> Lowering<Vec<T>> {
        let tree = self.tree;
        let last_effect = ids.iter().rposition(|&id| tree[id].weight == Weight::Effectful);
        let waits = |position: usize| Some(position) < last_effect && tree.is_name(ids[position]);
        let prompt = (0..ids.len()).map(|at| (!waits(at)).then(|| evaluate(self, at)).transpose());
        let prompt = prompt.collect::<Lowering<Vec<_>>>()?;
        prompt
            .into_iter()
            .enumerate()
            .map(|(at, done)| done.map_or_else(|| evaluate(self, at), Ok))
            .collect()
    }

    /// Makes `id` the current span, and gives the one before.
    fn enter(&mut self, id: ExprId) -> Lowering<Span> {
        let outer = std::mem::replace(&mut self.span, self.tree[id].span);
        self.check_size().map(|()| outer)
    }

    /// Evaluates an expression only for what it does.
    pub fn effect(&mut self, id: ExprId) -> Lowering<()> {
        if self.tree[id].weight != Weight::Effectful {
            return Ok(());
        }
        let outer = self.enter(id)?;
        limits::with_stack(|| match &self.tree[id].kind {
            &ExprKind::Sequence(first, second) => {
                self.effect(first).and_then(|()| self.effect(second))
            }
            &ExprKind::Assign { target, operator, value } => {
                self.assign(target, operator, value).map(drop)
            }
            ExprKind::Call(function, arguments) => self.call(*function, arguments).map(drop),
            ExprKind::Conditional(arms, last) => self
                .branch(arms, last, &mut |this, &id| this.effect(id).map(|()| Flow::Continues))
                .map(drop),
            _ => self.compute(id).map(drop),
        })?;
        self.span = outer;
        Ok(())
    }

    fn compute(&mut self, id: ExprId) -> Lowering<Value> {
        let (tree, ty) = (self.tree, self.tree[id].ty);
        Ok(match &tree[id].kind {
            ExprKind::Literal(_)
            | ExprKind::Variable(_)
            | ExprKind::Index(..)
            | ExprKind::Field(..)
            | ExprKind::Swizzle(..) => self.access(id)?,
            &ExprKind::Unary(operator, operand) => {
                let operand = self.value(operand)?;
                self.unary(operator, operand, ty)
            }
            &ExprKind::Binary(operator @ (BinaryOp::And | BinaryOp::Or), left, right) => {
                self.logical(operator, left, right)?
            }
            &ExprKind::Binary(operator, left, right) => {
                let sides = self.operands(&[left, right], |this, position| match position {
                    0 => Ok((this.value(left)?, tree[left].ty)),
                    _ => this.right_operand(operator, right),
                })?;
                let has_constant = tree[left].value.or(tree[right].value).is_some();
                self.operate(operator, sides[0], sides[1], has_constant)
            }
            ExprKind::Conditional(arms, last) => self.conditional(arms, *last, ty)?,
            &ExprKind::Sequence(first, second) => {
                self.effect(first)?;
                self.run_time_value(second)?
            }
            &ExprKind::Assign { target, operator, value } => {
                match self.assign(target, operator, value)? {
                    result if operator.is_none() && tree[value].value.is_some() => {
                        self.disguise(result, ty)
                    }
                    result => result,
                }
            }
            &ExprKind::Step { target, operator, yields_old } => {
                let place = self.place(target)?;
                let unit = ty.scalar().map_or(ty, |scalar| Type::Vector(scalar, 1));
                let (old, one) = (self.read(&place), self.number(unit, 1.0));
                let new = self.operate(operator, (old, ty), (one, unit), true);
                self.write(&place, new);
                if yields_old { old } else { new }
            }
            ExprKind::Construct(arguments) => self.construct(ty, arguments)?,
            ExprKind::Call(function, arguments) => match self.call(*function, arguments)? {
                Some(result) => result,
                None => self.zero(ty),
            },
            ExprKind::Builtin(builtin, arguments) => self.builtin(builtin, arguments, ty)?,
        })
    }

    /// The value of `id` for an expression that GLSL does not count as constant, so WGSL must not.
    fn run_time_value(&mut self, id: ExprId) -> Lowering<Value> {
        let value = self.value(id)?;
        Ok(if self.tree[id].value.is_some() {
            self.disguise(value, self.tree[id].ty)
        } else {
            value
        })
    }

    /// The target's old value is read last, so `a += f()` sees what `f` does to `a`, as in Chromium.
    fn assign(
        &mut self,
        target: ExprId,
        operator: Option<BinaryOp>,
        value: ExprId,
    ) -> Lowering<Value> {
        let place = self.place(target)?;
        let result = match operator {
            None => self.value(value)?,
            Some(operator) => {
                let right = self.right_operand(operator, value)?;
                let old = self.read(&place);
                self.operate(operator, (old, self.tree[target].ty), right, true)
            }
        };
        self.write(&place, result);
        Ok(result)
    }

    /// `&&` or `||`. The right side is skipped by a branch only if evaluating it would matter.
    fn logical(&mut self, operator: BinaryOp, left: ExprId, right: ExprId) -> Lowering<Value> {
        let (is_or, condition) = (operator == BinaryOp::Or, self.value(left)?);
        if self.tree[right].weight == Weight::Light {
            let right = self.value(right)?;
            let op = if is_or { BinaryOperator::LogicalOr } else { BinaryOperator::LogicalAnd };
            return Ok(self.binary(op, condition, right));
        }
        let result = self.local(None, Type::BOOL);
        let (open, ()) =
            self.nested(|this| this.value(right).map(|value| this.store(result, value)))?;
        let (settled, ()) = self.nested(|this| {
            let value = this.number(Type::BOOL, is_or.into());
            this.store(result, value);
            Ok(())
        })?;
        let (accept, reject) = if is_or { (settled, open) } else { (open, settled) };
        self.push(Statement::If { condition, accept, reject });
        Ok(self.load(result))
    }

    fn conditional(
        &mut self,
        arms: &[(ExprId, ExprId)],
        last: ExprId,
        ty: Type,
    ) -> Lowering<Value> {
        let skippable =
            arms.iter().flat_map(|&(condition, value)| [condition, value]).skip(1).chain([last]);
        let is_light = skippable.into_iter().all(|id| self.tree[id].weight == Weight::Light);
        if is_light && matches!(ty, Type::Vector(..)) && arms.len() <= LONGEST_SELECTION {
            let evaluate = |&(condition, value)| Ok((self.value(condition)?, self.value(value)?));
            let arms = arms.iter().map(evaluate).collect::<Lowering<Vec<_>>>()?;
            let last = self.value(last)?;
            let select = |reject, (condition, accept)| {
                self.add(Expression::Select { condition, accept, reject })
            };
            return Ok(arms.into_iter().rfold(last, select));
        }
        let result = self.local(None, ty);
        self.branch(arms, &last, &mut |this, &id| {
            let value = this.value(id)?;
            this.store(result, value);
            Ok(Flow::Continues)
        })?;
        Ok(self.load(result))
    }
}
