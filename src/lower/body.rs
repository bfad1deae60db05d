//! One naga function, as it is being built.

use naga::{Expression, Handle, Statement};
use rustc_hash::FxHashMap;

use super::Lowering;
use super::items::{Items, public_name, vector_size};
use crate::frontend::limits;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{Tree, VariableId};
use crate::frontend::types::Type;

pub(super) type Value = Handle<Expression>;

/// Blocks inside one another. An `else if` and a `?:` each take one.
const DEEPEST_BLOCK: usize = 2 * limits::NESTING;

/// How a local variable or a parameter is held.
#[derive(Clone, Copy)]
pub(super) enum Held {
    /// It never changes.
    Value(Value),
    Pointer(Value),
}

pub(super) struct Body<'a, 'i> {
    pub items: &'a mut Items<'i>,
    pub tree: &'i Tree,
    pub function: naga::Function,
    pub locals: FxHashMap<VariableId, Held>,
    /// The uniform behind each parameter that holds a sampler.
    pub sampler_paths: FxHashMap<VariableId, String>,
    /// The texture and the sampler that stand for each sampler parameter of a library's function.
    pub passed_samplers: FxHashMap<VariableId, [Value; 2]>,
    /// The author's code that new expressions and statements stand for.
    pub span: Span,
    pub loop_depth: usize,
    pub expression_depth: usize,
    block: naga::Block,
    block_depth: usize,
    /// The first expression that no `Emit` covers yet.
    unemitted: usize,
}

impl<'a, 'i> Body<'a, 'i> {
    pub fn new(items: &'a mut Items<'i>, name: &str) -> Self {
        Self {
            tree: items.tree,
            items,
            function: naga::Function { name: Some(public_name(name)), ..naga::Function::default() },
            locals: FxHashMap::default(),
            sampler_paths: FxHashMap::default(),
            passed_samplers: FxHashMap::default(),
            span: Span::NONE,
            loop_depth: 0,
            expression_depth: 0,
            block: naga::Block::new(),
            block_depth: 0,
            unemitted: 0,
        }
    }

    pub fn finish(self) -> naga::Function {
        self.into_parts().1
    }

    pub fn into_parts(mut self) -> (&'a mut Items<'i>, naga::Function) {
        self.emit();
        (self.items, naga::Function { body: self.block, ..self.function })
    }

    pub fn add(&mut self, expression: Expression) -> Value {
        self.items.shared.operations += 1;
        if !is_unemitted(&expression) {
            return self.function.expressions.append(expression, self.span.into());
        }
        self.emit();
        self.unemitted += 1;
        self.function.expressions.append(expression, self.span.into())
    }

    /// Evaluates the expressions added so far. Their order is the order of evaluation.
    fn emit(&mut self) {
        let expressions = &self.function.expressions;
        if self.unemitted < expressions.len() {
            self.block
                .push(Statement::Emit(expressions.range_from(self.unemitted)), self.span.into());
            self.unemitted = expressions.len();
        }
    }

    pub fn push(&mut self, statement: Statement) {
        self.items.shared.operations += 1;
        self.emit();
        self.block.push(statement, self.span.into());
    }

    pub fn extend(&mut self, block: naga::Block) {
        self.emit();
        self.block.extend_block(block);
    }

    /// Collects what `build` pushes in a block of its own.
    pub fn nested<T>(
        &mut self,
        build: impl FnOnce(&mut Self) -> Lowering<T>,
    ) -> Lowering<(naga::Block, T)> {
        if self.block_depth == DEEPEST_BLOCK {
            return Err(limits::exceeded(self.span, "branches inside one another", DEEPEST_BLOCK));
        }
        self.emit();
        let (outer, span) = (std::mem::take(&mut self.block), self.span);
        self.block_depth += 1;
        let result = limits::with_stack(|| build(self))?;
        self.emit();
        (self.block_depth, self.span) = (self.block_depth - 1, span);
        Ok((std::mem::replace(&mut self.block, outer), result))
    }

    pub fn check_size(&self) -> Lowering<()> {
        match self.items.shared.operations > limits::OPERATIONS {
            true => Err(limits::exceeded(self.span, "operations in one pass", limits::OPERATIONS)),
            false => Ok(()),
        }
    }

    pub fn argument(
        &mut self,
        name: &str,
        ty: Handle<naga::Type>,
        binding: Option<naga::Binding>,
    ) -> Value {
        let name = (!name.is_empty()).then(|| name.to_owned());
        self.function.arguments.push(naga::FunctionArgument { name, ty, binding });
        self.add(Expression::FunctionArgument(self.function.arguments.len() as u32 - 1))
    }

    /// A pointer to a new variable, which is zero at the function's start. Ours have no name.
    pub fn local(&mut self, name: Option<&str>, ty: Type) -> Value {
        let local = naga::LocalVariable {
            name: name.map(str::to_owned),
            ty: self.items.ty(ty),
            init: None,
        };
        let handle = self.function.local_variables.append(local, self.span.into());
        self.add(Expression::LocalVariable(handle))
    }

    /// Gives `value` a name in the output, if naga's writers would use it.
    pub fn name(&mut self, value: Value, name: &str) -> bool {
        let is_free = !is_unemitted(&self.function.expressions[value])
            && !self.function.named_expressions.contains_key(&value);
        if is_free {
            self.function.named_expressions.insert(value, name.to_owned());
        }
        is_free
    }

    pub fn load(&mut self, pointer: Value) -> Value {
        self.add(Expression::Load { pointer })
    }

    pub fn store(&mut self, pointer: Value, value: Value) {
        self.push(Statement::Store { pointer, value });
    }

    /// Passes a constant through a variable. WGSL refuses some constant expressions, such as
    /// `1 / 0`, that it accepts at run time.
    pub fn disguise(&mut self, value: Value, ty: Type) -> Value {
        let pointer = self.local(Some("at_run_time"), ty);
        self.store(pointer, value);
        self.load(pointer)
    }

    pub fn part(&mut self, base: Value, index: u32) -> Value {
        self.add(Expression::AccessIndex { base, index })
    }

    pub fn compose(&mut self, ty: Type, components: Vec<Value>) -> Value {
        let ty = self.items.ty(ty);
        self.add(Expression::Compose { ty, components })
    }

    /// Repeats a scalar of type `ty` to make `size` components. A vector stays as it is.
    pub fn widen(&mut self, value: Value, ty: Type, size: u8) -> Value {
        match ty.is_scalar() && size > 1 {
            true => self.add(Expression::Splat { size: vector_size(size), value }),
            false => value,
        }
    }

    pub fn swizzle(&mut self, vector: Value, picks: &[u8]) -> Value {
        if let &[only] = picks {
            return self.part(vector, only.into());
        }
        let pattern = std::array::from_fn(|i| {
            naga::SwizzleComponent::XYZW[picks.get(i).map_or(0, |&pick| pick.into())]
        });
        self.add(Expression::Swizzle { size: vector_size(picks.len() as u8), vector, pattern })
    }

    pub fn binary(&mut self, op: naga::BinaryOperator, left: Value, right: Value) -> Value {
        self.add(Expression::Binary { op, left, right })
    }

    pub fn not(&mut self, expr: Value) -> Value {
        self.add(Expression::Unary { op: naga::UnaryOperator::LogicalNot, expr })
    }

    pub fn math(&mut self, fun: naga::MathFunction, arguments: &[Value]) -> Value {
        let (arg1, arg2) = (arguments.get(1).copied(), arguments.get(2).copied());
        self.add(Expression::Math { fun, arg: arguments[0], arg1, arg2, arg3: None })
    }
}

fn is_unemitted(expression: &Expression) -> bool {
    expression.needs_pre_emit() || matches!(expression, Expression::CallResult(_))
}
