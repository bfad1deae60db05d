//! Functions, and the copying of their arguments in and out.

use naga::{Expression, Handle, Statement};

use super::Lowering;
use super::access::Place;
use super::body::{Body, Held, Value};
use super::items::Items;
use super::statement::Flow;
use crate::frontend::limits;
use crate::frontend::tree::{Direction, ExprId, ExprKind, FunctionId, Storage, VariableId};
use crate::frontend::types::Type;

/// An argument as the callee gets it.
struct Passed {
    value: Value,
    /// What goes with `value`, if that is a texture.
    sampler: Option<Value>,
    /// Where `value`, a pointer to a copy, is written back to.
    copy_of: Option<Place>,
}

impl Items<'_> {
    /// The function `id`, for the samplers with these paths.
    pub fn function(
        &mut self,
        id: FunctionId,
        samplers: Vec<String>,
    ) -> Lowering<Handle<naga::Function>> {
        let key = (id, samplers);
        if let Some(&handle) = self.functions.get(&key) {
            return Ok(handle);
        }
        let (tree, function) = (self.tree, &self.tree[id]);
        let suffix: String = key.1.iter().flat_map(|path| ["_", path]).collect();
        let mut body =
            Body::new(self, &format!("{}{}", function.name, suffix.replace(['.', '[', ']'], "")));
        let holders = function
            .parameters
            .iter()
            .filter(|&&parameter| tree.types.holds_sampler(tree[parameter].ty));
        body.sampler_paths = holders.copied().zip(key.1.iter().cloned()).collect();
        for &parameter in &function.parameters {
            body.parameter(parameter);
        }
        let result = (function.result != Type::Void).then_some(function.result);
        body.function.result =
            result.map(|ty| naga::FunctionResult { ty: body.items.ty(ty), binding: None });

        if body.statements(function.body.as_deref().unwrap_or_default())? == Flow::Continues {
            body.span = function.span;
            let value = result.map(|ty| body.zero(ty));
            body.push(Statement::Return { value });
        }
        let lowered = body.finish();
        let handle = self.shared.module.functions.append(lowered, function.span.into());
        self.functions.insert(key, handle);
        Ok(handle)
    }
}

impl Body<'_, '_> {
    pub fn parameter(&mut self, id: VariableId) {
        let variable = &self.tree[id];
        self.span = variable.span;
        if let Type::Sampler(..) = variable.ty {
            return self.sampler_parameter(id);
        }
        let base = self.items.ty(variable.ty);
        if variable.storage == Storage::Parameter(Direction::In) {
            let argument = self.argument(&variable.name, base, None);
            let held = if self.needs_memory(id) {
                self.hold_in_memory(id, Some(argument))
            } else {
                Held::Value(argument)
            };
            self.locals.insert(id, held);
            return;
        }
        let ty = self.items.insert_type(
            None,
            naga::TypeInner::Pointer { base, space: naga::AddressSpace::Function },
        );
        let pointer = self.argument(&variable.name, ty, None);
        self.locals.insert(id, Held::Pointer(pointer));
        if variable.storage == Storage::Parameter(Direction::Out) && !variable.is_overwritten {
            let zero = self.zero(variable.ty);
            self.store(pointer, zero);
        }
    }

    pub fn call(&mut self, id: FunctionId, given: &[ExprId]) -> Lowering<Option<Value>> {
        let (tree, callee) = (self.tree, &self.tree[id]);
        let holders = given.iter().filter(|&&id| tree.types.holds_sampler(tree[id].ty));
        let holders = holders.filter(|_| !self.passes_samplers());
        let samplers = holders.map(|&id| self.sampler_path(id)).collect::<Lowering<_>>()?;
        let passed = self.operands(given, |this, position| this.pass(id, given, position))?;
        let arguments = passed.iter().flatten().flat_map(|it| [Some(it.value), it.sampler]);
        let arguments = arguments.flatten().collect();
        let outer = self.items.open_call;
        if !self.span.is_supplied() {
            self.items.open_call = self.span;
        }
        let function = limits::with_stack(|| self.items.function(id, samplers))?;
        self.items.open_call = outer;
        let result =
            (callee.result != Type::Void).then(|| self.add(Expression::CallResult(function)));
        self.push(Statement::Call { function, arguments, result });
        for Passed { value, copy_of, .. } in passed.into_iter().flatten() {
            if let Some(place) = copy_of {
                let value = self.load(value);
                self.write(&place, value);
            }
        }
        Ok(result)
    }

    /// Evaluates one argument. A sampler is not passed if the function is made for it.
    fn pass(
        &mut self,
        function: FunctionId,
        given: &[ExprId],
        position: usize,
    ) -> Lowering<Option<Passed>> {
        let (tree, argument) = (self.tree, given[position]);
        let (value, copy_of) = match tree[tree[function].parameters[position]].storage {
            _ if matches!(tree[argument].ty, Type::Sampler(..)) => {
                if !self.passes_samplers() {
                    return Ok(None);
                }
                let (value, sampler) = (self.image(argument)?, Some(self.sampler(argument)?));
                return Ok(Some(Passed { value, sampler, copy_of: None }));
            }
            Storage::Parameter(Direction::In) => (self.value(argument)?, None),
            _ if let Some(local) = self.unshared_local(function, given, position) => {
                (self.pointer(local), None)
            }
            direction => {
                let (place, copy) = (self.place(argument)?, self.local(None, tree[argument].ty));
                if direction == Storage::Parameter(Direction::InOut) {
                    let value = self.read(&place);
                    self.store(copy, value);
                }
                (copy, Some(place))
            }
        };
        Ok(Some(Passed { value, sampler: None, copy_of }))
    }

    /// The variable that an `out` or `inout` argument is, if nothing could tell it from a copy.
    fn unshared_local(
        &self,
        function: FunctionId,
        given: &[ExprId],
        position: usize,
    ) -> Option<VariableId> {
        let tree = self.tree;
        let ExprKind::Variable(variable) = tree[given[position]].kind else { return None };
        let written =
            given.iter().zip(&tree[function].parameters).filter(|&(&argument, &parameter)| {
                tree[parameter].storage != Storage::Parameter(Direction::In)
                    && tree.root(argument) == Some(variable)
            });
        let is_shared = written.count() > 1;
        let is_local = matches!(tree[variable].storage, Storage::Local | Storage::Parameter(_));
        (is_local && !is_shared && !self.items.shared.options.keeps_variables).then_some(variable)
    }
}
