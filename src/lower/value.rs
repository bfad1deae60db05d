//! Constants. naga and WGSL have no infinite or NaN literal, so those are made at run time.

use naga::{Expression, Handle, Literal, Statement};

use super::body::{Body, Value};
use super::items::{Items, public_name, vector_size};
use super::names::ConstantKey;
use crate::frontend::fold::from_number;
use crate::frontend::tree::ExprId;
use crate::frontend::types::{Scalar, Type, Types};

/// Somewhere that the parts of a constant can go: a function, or the module.
trait Sink<'i> {
    fn items(&mut self) -> &mut Items<'i>;
    fn expression(&mut self, expression: Expression) -> Value;
    fn float(&mut self, value: f32) -> Value;

    fn build(&mut self, ty: Type, mut bits: &[u32]) -> Value {
        let types = &self.items().tree.types;
        let expression = match ty {
            Type::Vector(Scalar::Float, 1) => return self.float(f32::from_bits(bits[0])),
            Type::Vector(Scalar::Uint, 1) => Expression::Literal(Literal::U32(bits[0])),
            Type::Vector(Scalar::Bool, 1) => Expression::Literal(Literal::Bool(bits[0] != 0)),
            Type::Vector(Scalar::Int, 1) | Type::Sampler(..) | Type::Void => {
                Expression::Literal(Literal::I32(bits[0] as i32))
            }
            Type::Vector(scalar, size) if bits.iter().all(|&each| each == bits[0]) => {
                Expression::Splat {
                    size: vector_size(size),
                    value: self.build(Type::Vector(scalar, 1), bits),
                }
            }
            _ if bits.iter().all(|&each| each == 0) => Expression::ZeroValue(self.items().ty(ty)),
            _ => {
                let components = types.parts(ty).map(|part| {
                    let own;
                    (own, bits) = bits.split_at(types.size(part) as usize);
                    self.build(part, own)
                });
                let components = components.collect();
                Expression::Compose { ty: self.items().ty(ty), components }
            }
        };
        self.expression(expression)
    }
}

impl<'i> Sink<'i> for Items<'i> {
    fn items(&mut self) -> &mut Items<'i> {
        self
    }

    fn expression(&mut self, expression: Expression) -> Value {
        self.shared.operations += 1;
        self.shared.module.global_expressions.append(expression, naga::Span::UNDEFINED)
    }

    fn float(&mut self, value: f32) -> Value {
        self.expression(Expression::Literal(Literal::F32(value)))
    }
}

impl<'i> Sink<'i> for Body<'_, 'i> {
    fn items(&mut self) -> &mut Items<'i> {
        self.items
    }

    fn expression(&mut self, expression: Expression) -> Value {
        self.add(expression)
    }

    fn float(&mut self, value: f32) -> Value {
        if value.is_finite() {
            return self.add(Expression::Literal(Literal::F32(value)));
        }
        let (function, bits) =
            (self.items.float_from_bits(), self.build(Type::UINT, &[value.to_bits()]));
        let result = self.add(Expression::CallResult(function));
        self.push(Statement::Call { function, arguments: vec![bits], result: Some(result) });
        result
    }
}

impl Items<'_> {
    /// The value of `id` as a global's initialiser, if it is a constant that naga can spell.
    pub fn static_initialiser(&mut self, id: ExprId) -> Option<Value> {
        let (tree, ty) = (self.tree, self.tree[id].ty);
        let bits = tree.value(id).filter(|bits| is_finite(&tree.types, ty, bits))?;
        Some(self.build(ty, bits))
    }

    /// The constant `key`, whose value is that of `id`, unless it goes without a name.
    pub fn named_constant(
        &mut self,
        key: ConstantKey,
        id: ExprId,
    ) -> Option<Handle<naga::Constant>> {
        if let Some(&handle) = self.constants.get(&key) {
            return Some(handle);
        } else if self.names.nameless.contains(&key) {
            return None;
        }
        let (ty, init) = (self.ty(self.tree[id].ty), self.static_initialiser(id)?);
        let (name, definition) = match &key {
            &ConstantKey::Variable(id) => (public_name(&self.tree[id].name), self.definition(id)),
            ConstantKey::Macro(name, ..) => (public_name(name), None),
        };
        let constant = naga::Constant { name: Some(name), ty, init };
        let handle = self.shared.module.constants.append(constant, naga::Span::UNDEFINED);
        self.constants.insert(key, handle);
        definition.into_iter().for_each(|definition| self.define(handle, definition));
        Some(handle)
    }

    fn float_from_bits(&mut self) -> Handle<naga::Function> {
        if let Some(handle) = self.shared.float_from_bits {
            return handle;
        }
        let (input, output) = (self.ty(Type::UINT), self.ty(Type::FLOAT));
        let mut body = Body::new(self, "float_from_bits");
        body.function.result = Some(naga::FunctionResult { ty: output, binding: None });
        let expr = body.argument("bits", input, None);
        let value =
            Some(body.add(Expression::As { expr, kind: naga::ScalarKind::Float, convert: None }));
        body.push(Statement::Return { value });
        let function = body.finish();
        *self
            .shared
            .float_from_bits
            .insert(self.shared.module.functions.append(function, naga::Span::UNDEFINED))
    }
}

impl Body<'_, '_> {
    /// A constant expression, under its name if it has one.
    pub fn constant(&mut self, id: ExprId, bits: &[u32]) -> Value {
        match ConstantKey::of(self.tree, id).and_then(|key| self.items.named_constant(key, id)) {
            Some(constant) => {
                self.items.names.written.push(id);
                self.add(Expression::Constant(constant))
            }
            None => self.build(self.tree[id].ty, bits),
        }
    }

    pub fn bits(&mut self, ty: Type, bits: &[u32]) -> Value {
        self.build(ty, bits)
    }

    /// A scalar or vector with `number` in each component.
    pub fn number(&mut self, ty: Type, number: f64) -> Value {
        self.build(ty, &[from_number(ty.scalar().unwrap_or(Scalar::Int), number)])
    }

    pub fn zero(&mut self, ty: Type) -> Value {
        self.build(ty, &[0])
    }
}

fn is_finite(types: &Types, ty: Type, mut bits: &[u32]) -> bool {
    match ty.scalar() {
        Some(Scalar::Float) => bits.iter().all(|&each| f32::from_bits(each).is_finite()),
        Some(_) => true,
        None => types.parts(ty).all(|part| {
            bits.split_off(..types.size(part) as usize)
                .is_some_and(|own| is_finite(types, part, own))
        }),
    }
}
