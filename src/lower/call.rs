//! Functions, and the copying of their arguments in and out.

use naga::{Expression, Handle, Statement};

use super::Lowering;
use super::body::{Body, Held, Value};
use super::items::Items;
use super::statement::Flow;
use crate::frontend::limits;
use crate::frontend::tree::{Direction, ExprId, ExprKind, FunctionId, Storage, VariableId, Weight};
use crate::frontend::types::Type;

impl Items<'_> {
    /// The function `id`, for the samplers with these paths.
    fn function(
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
    fn parameter(&mut self, id: VariableId) {
        let variable = &self.tree[id];
        self.span = variable.span;
        if let Type::Sampler(..) = variable.ty {
            return;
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
        let (mut arguments, mut samplers, mut copies) =
            (Vec::with_capacity(given.len()), Vec::new(), Vec::new());
        for (position, (&argument, &parameter)) in given.iter().zip(&callee.parameters).enumerate()
        {
            let ty = tree[argument].ty;
            if tree.types.holds_sampler(ty) {
                samplers.push(self.sampler_path(argument)?);
            }
            arguments.push(match tree[parameter].storage {
                _ if matches!(ty, Type::Sampler(..)) => continue,
                Storage::Parameter(Direction::In) => self.value(argument)?,
                _ if let Some(variable) = self.unshared_local(id, given, position) => {
                    self.pointer(variable)
                }
                direction => {
                    let (place, copy) = (self.place(argument)?, self.local(None, ty));
                    if direction == Storage::Parameter(Direction::InOut) {
                        let value = self.read(&place);
                        self.store(copy, value);
                    }
                    copies.push((place, copy));
                    copy
                }
            });
        }
        if !self.span.is_supplied() {
            self.items.last_call = self.span;
        }
        let function = limits::with_stack(|| self.items.function(id, samplers))?;
        let result =
            (callee.result != Type::Void).then(|| self.add(Expression::CallResult(function)));
        self.push(Statement::Call { function, arguments, result });
        for (place, copy) in copies {
            let value = self.load(copy);
            self.write(&place, value);
        }
        Ok(result)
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
        let mut others = given
            .iter()
            .zip(&tree[function].parameters)
            .enumerate()
            .filter(|&(other, _)| other != position);
        let is_shared = others.any(|(other, (&argument, &parameter))| {
            let is_written = tree[parameter].storage != Storage::Parameter(Direction::In);
            is_written && tree.root(argument) == Some(variable)
                || other > position && tree[argument].weight == Weight::Effectful
        });
        let is_local = matches!(tree[variable].storage, Storage::Local | Storage::Parameter(_));
        (is_local && !is_shared && !self.items.shared.options.keeps_variables).then_some(variable)
    }
}
