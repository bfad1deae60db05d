//! Has naga's text writers read a variable where it is used, without a temporary.
//!
//! They give each load a line of its own, which is a third of all their text, and `tidy` would then
//! take nearly every one out again. But they write an expression that no `Emit` covers in the place
//! that uses it. So the writers get a copy of the module that leaves such loads out of its `Emit`s.
//! The copy is not valid IR, and is of no use to anything else.

use naga::valid::{FunctionInfo, ModuleInfo};
use naga::{Block, Expression, Function, Handle, Module, Range, Statement, TypeInner, VectorSize};

type Value = Handle<Expression>;

/// A run of `Emit`s and the operands of the statement that ends it. No variable changes inside one.
type Run = u32;

/// `module` for the text writers. It has the same `info`.
pub(super) fn read_in_place(module: &Module, info: &ModuleInfo) -> Module {
    let mut copy = module.clone();
    for (handle, function) in copy.functions.iter_mut() {
        rewrite(function, &info[handle], module);
    }
    for (index, entry) in copy.entry_points.iter_mut().enumerate() {
        rewrite(&mut entry.function, info.get_entry_point(index), module);
    }
    copy
}

fn rewrite(function: &mut Function, info: &FunctionInfo, module: &Module) {
    let mut schedule =
        Schedule { now: 0, times: vec![Times::default(); function.expressions.len()] };
    schedule.block(&function.body);
    let mut times = schedule.times;

    let mut is_in_place = vec![false; times.len()];
    for (value, expression) in function.expressions.iter().rev() {
        let Times { emitted, last_read } = times[value.index()];
        let (uses, is_named) =
            (info[value].ref_count, function.named_expressions.contains_key(&value));
        if let &Expression::Load { pointer } = expression {
            let is_triple = matches!(
                info[value].ty.inner_with(&module.types),
                TypeInner::Vector { size: VectorSize::Tri, .. }
            );
            // Metal may pack a member of three components, and it is the temporary that unpacks it.
            let may_be_packed = is_triple
                && matches!(function.expressions[pointer], Expression::AccessIndex { .. });
            is_in_place[value.index()] = uses == 1
                && last_read == emitted
                && !(is_named || may_be_packed)
                && is_fixed_place(function, pointer);
        }
        let has_line = is_named || uses >= expression.bake_ref_count();
        let written_in = if has_line { emitted } else { last_read };
        if visit_operands(expression, |operand| times[operand.index()].read(written_in)).is_none() {
            return;
        }
    }
    leave_out(&mut function.body, &is_in_place);
}

/// Whether `pointer` is a named variable or a fixed part of one. `tidy` finds `&&`, `||` and `?:` by
/// the loads of the unnamed ones.
fn is_fixed_place(function: &Function, pointer: Value) -> bool {
    match function.expressions[pointer] {
        Expression::AccessIndex { base, .. } => is_fixed_place(function, base),
        Expression::LocalVariable(local) => function.local_variables[local].name.is_some(),
        Expression::GlobalVariable(_) | Expression::FunctionArgument(_) => true,
        _ => false,
    }
}

#[derive(Clone, Copy, Default)]
struct Times {
    emitted: Run,
    /// The last run whose text holds the expression or its name.
    last_read: Run,
}

impl Times {
    fn read(&mut self, run: Run) {
        self.last_read = self.last_read.max(run);
    }
}

/// Notes when each expression is emitted, and when statements read it.
struct Schedule {
    now: Run,
    times: Vec<Times>,
}

impl Schedule {
    fn block(&mut self, block: &Block) {
        self.now += 1;
        for statement in block {
            match statement {
                Statement::Emit(range) => {
                    range.clone().for_each(|value| self.times[value.index()].emitted = self.now);
                    continue;
                }
                Statement::Store { pointer, value } => self.read([pointer, value]),
                Statement::Call { arguments, .. } => self.read(arguments),
                Statement::Return { value } => self.read(value),
                Statement::Block(inner) => self.block(inner),
                Statement::If { condition, accept, reject } => {
                    self.read([condition]);
                    self.block(accept);
                    self.block(reject);
                }
                Statement::Switch { selector, cases } => {
                    self.read([selector]);
                    cases.iter().for_each(|case| self.block(&case.body));
                }
                Statement::Loop { body, continuing, break_if } => {
                    self.block(body);
                    self.block(continuing);
                    self.read(break_if);
                }
                _ => {}
            }
            self.now += 1;
        }
    }

    fn read<'v>(&mut self, values: impl IntoIterator<Item = &'v Value>) {
        values.into_iter().for_each(|value| self.times[value.index()].read(self.now));
    }
}

/// `None` for a kind of expression that lowering never makes.
fn visit_operands(expression: &Expression, mut visit: impl FnMut(Value)) -> Option<()> {
    use Expression::*;
    use naga::{ImageQuery as Query, SampleLevel as Level};
    let mut all = |values: &[Option<Value>]| values.iter().flatten().for_each(|&it| visit(it));
    match *expression {
        Literal(_) | Constant(_) | ZeroValue(_) | CallResult(_) => {}
        FunctionArgument(_) | GlobalVariable(_) | LocalVariable(_) => {}
        AccessIndex { base: only, .. }
        | Splat { value: only, .. }
        | Swizzle { vector: only, .. }
        | Load { pointer: only }
        | Unary { expr: only, .. }
        | Derivative { expr: only, .. }
        | Relational { argument: only, .. }
        | As { expr: only, .. } => visit(only),
        Access { base: left, index: right } | Binary { left, right, .. } => {
            [left, right].into_iter().for_each(visit);
        }
        Select { condition, accept, reject } => {
            [condition, accept, reject].into_iter().for_each(visit)
        }
        Compose { ref components, .. } => components.iter().copied().for_each(visit),
        Math { arg, arg1, arg2, arg3, .. } => all(&[Some(arg), arg1, arg2, arg3]),
        ImageQuery { query: Query::Size { level }, .. } => all(&[level]),
        ImageQuery { .. } => {}
        ImageLoad { coordinate, array_index, sample, level, .. } => {
            all(&[Some(coordinate), array_index, sample, level]);
        }
        ImageSample { coordinate, array_index, offset, depth_ref, level, .. } => {
            all(&[Some(coordinate), array_index, offset, depth_ref]);
            match level {
                Level::Auto | Level::Zero => {}
                Level::Exact(only) | Level::Bias(only) => visit(only),
                Level::Gradient { x, y } => [x, y].into_iter().for_each(visit),
            }
        }
        _ => return None,
    }
    Some(())
}

/// Cuts the marked expressions out of the `Emit`s of `block`.
fn leave_out(block: &mut Block, is_marked: &[bool]) {
    let statements = std::mem::replace(block, Block::with_capacity(block.len() * 2));
    for (mut statement, span) in statements.span_into_iter() {
        match &mut statement {
            Statement::Emit(range) => {
                let mut rest = range.clone().peekable();
                while let Some(first) = rest.find(|value| !is_marked[value.index()]) {
                    let kept = std::iter::from_fn(|| rest.next_if(|it| !is_marked[it.index()]));
                    let last = kept.last().unwrap_or(first);
                    block.push(Statement::Emit(Range::new_from_bounds(first, last)), span);
                }
                continue;
            }
            Statement::Block(inner) => leave_out(inner, is_marked),
            Statement::If { accept: first, reject: second, .. }
            | Statement::Loop { body: first, continuing: second, .. } => {
                leave_out(first, is_marked);
                leave_out(second, is_marked);
            }
            Statement::Switch { cases, .. } => {
                cases.iter_mut().for_each(|case| leave_out(&mut case.body, is_marked));
            }
            _ => {}
        }
        block.push(statement, span);
    }
}
