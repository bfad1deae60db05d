//! Reading and writing variables and their parts.

use naga::{Expression, MathFunction};

use super::Lowering;
use super::block::{is_held_directly, part_name};
use super::body::{Body, Held, Value};
use crate::frontend::inputs::FrameInput;
use crate::frontend::tree::{ExprId, ExprKind, Storage, VariableId};
use crate::frontend::types::{Scalar, Type};

/// Somewhere to assign to. Its indices have been evaluated, once.
#[derive(Clone)]
pub(super) struct Place {
    pointer: Value,
    /// The components of the vector behind `pointer`, if the place is a swizzle of several.
    picks: Option<Vec<u8>>,
}

impl Body<'_, '_> {
    /// A variable, or a field, element or swizzle of anything.
    pub fn access(&mut self, id: ExprId) -> Lowering<Value> {
        if self.is_in_memory(id) {
            let place = self.place(id)?;
            return Ok(self.read(&place));
        }
        Ok(match self.tree[id].kind {
            ExprKind::Field(base, index) => {
                let base = self.value(base)?;
                self.part(base, index)
            }
            ExprKind::Swizzle(base, pattern) => {
                let base = self.value(base)?;
                self.swizzle(base, &pattern[..self.tree[id].ty.components().into()])
            }
            ExprKind::Index(base, index) => {
                let whole = self.value(base)?;
                self.element(whole, self.tree[base].ty, index)?
            }
            ExprKind::Variable(variable)
                if let Some(&Held::Value(value)) = self.locals.get(&variable) =>
            {
                value
            }
            _ => self.zero(self.tree[id].ty),
        })
    }

    fn is_in_memory(&self, id: ExprId) -> bool {
        let is_named_constant = |root: VariableId| {
            self.tree[root].is_const
                && self.tree[root].initialiser.is_some_and(|value| self.tree[value].value.is_some())
        };
        let is_value = |root| {
            matches!(self.locals.get(&root), Some(Held::Value(_))) || is_named_constant(root)
        };
        !matches!(self.tree[id].ty, Type::Sampler(..))
            && self.tree.root(id).is_some_and(|root| !is_value(root))
    }

    /// `id` must be a variable in memory, or a part of one.
    pub fn place(&mut self, id: ExprId) -> Lowering<Place> {
        let whole = |pointer| Place { pointer, picks: None };
        Ok(match self.tree[id].kind {
            ExprKind::Field(base, index) => {
                let base = self.place(base)?.pointer;
                whole(self.part(base, index))
            }
            ExprKind::Swizzle(base, pattern) => {
                let pointer = self.place(base)?.pointer;
                match &pattern[..self.tree[id].ty.components().into()] {
                    &[only] => whole(self.part(pointer, only.into())),
                    picks if picks == &[0, 1, 2, 3][..self.tree[base].ty.components().into()] => {
                        whole(pointer)
                    }
                    picks => Place { pointer, picks: Some(picks.to_vec()) },
                }
            }
            // The block holds these four as a vector, which can be indexed just as well.
            ExprKind::Index(base, index) if matches!(self.tree[base].kind, ExprKind::Variable(v) if self.tree[v].storage == Storage::Frame(FrameInput::ChannelTime)) =>
            {
                let times = self.frame_input(FrameInput::ChannelTime);
                whole(self.element(times, Type::vec(4), index)?)
            }
            ExprKind::Index(base, index) => match self.place(base)? {
                Place { pointer, picks: None } => {
                    whole(self.element(pointer, self.tree[base].ty, index)?)
                }
                Place { pointer, picks: Some(picks) } => match self.tree.value(index) {
                    Some(known) => whole(self.part(pointer, picks[known[0] as usize].into())),
                    None => {
                        let ty = self.tree[base].ty.of(Scalar::Int);
                        let table =
                            self.bits(ty, &picks.into_iter().map(u32::from).collect::<Vec<_>>());
                        let index = self.element(table, ty, index)?;
                        whole(self.add(Expression::Access { base: pointer, index }))
                    }
                },
            },
            ExprKind::Variable(variable) => whole(self.pointer(variable)),
            _ => unreachable!("the checker lets only variables and their parts be places"),
        })
    }

    pub fn pointer(&mut self, id: VariableId) -> Value {
        let variable = &self.tree[id];
        match (self.locals.get(&id), variable.storage) {
            (Some(&(Held::Pointer(pointer) | Held::Value(pointer))), _) => pointer,
            (_, Storage::Frame(input)) if input != FrameInput::ChannelTime => {
                self.frame_input(input)
            }
            (_, Storage::Uniform(_)) if is_held_directly(&self.tree.types, variable.ty) => {
                self.custom_member(&variable.name)
            }
            // Its declaration was in a `case` that is never reached.
            (_, Storage::Local) => {
                let pointer = self.local(Some(&variable.name), variable.ty);
                self.locals.insert(id, Held::Pointer(pointer));
                pointer
            }
            _ => {
                let global = self.items.global(id);
                self.add(Expression::GlobalVariable(global))
            }
        }
    }

    /// A pointer into the uniform block.
    pub fn frame_input(&mut self, input: FrameInput) -> Value {
        self.member(self.items.shared.block.input(input))
    }

    fn custom_member(&mut self, name: &str) -> Value {
        self.member(Some(self.items.shared.block.member(name)))
    }

    fn member(&mut self, position: Option<u32>) -> Value {
        let (block, position) = self
            .items
            .shared
            .block
            .global
            .zip(position)
            .expect("the block has all that is mentioned");
        let block = self.add(Expression::GlobalVariable(block));
        self.part(block, position)
    }

    /// `base[index]`, for a pointer or a value. As in WebGL, an index out of range is clamped.
    fn element(&mut self, base: Value, ty: Type, index: ExprId) -> Lowering<Value> {
        if let Some(known) = self.tree.value(index) {
            return Ok(self.part(base, known[0]));
        }
        let last = self.tree.types.elements(ty).map_or(0, |(_, length)| length - 1);
        let is_safe = matches!(self.tree[index].kind, ExprKind::Variable(counter)
            if self.tree[counter].range.as_ref().is_some_and(|range| *range.start() >= 0 && *range.end() <= last as i32));
        let (ty, mut index) = (self.tree[index].ty, self.value(index)?);
        if !is_safe {
            let bounds = [index, self.zero(ty), self.number(ty, last.into())];
            index = self.math(MathFunction::Clamp, &bounds);
        }
        Ok(self.add(Expression::Access { base, index }))
    }

    pub fn read(&mut self, place: &Place) -> Value {
        let whole = self.load(place.pointer);
        place.picks.as_ref().map_or(whole, |picks| self.swizzle(whole, picks))
    }

    pub fn write(&mut self, place: &Place, value: Value) {
        let Some(picks) = &place.picks else { return self.store(place.pointer, value) };
        for (index, &pick) in (0..).zip(picks) {
            let (pointer, component) =
                (self.part(place.pointer, pick.into()), self.part(value, index));
            self.store(pointer, component);
        }
    }

    /// The value of a uniform, or of its part `name`, from the form in which the block holds it.
    pub fn unpack_uniform(&mut self, name: &str, ty: Type) -> Value {
        let types = &self.tree.types;
        match types.innermost(ty) {
            Type::Sampler(..) => self.zero(ty),
            Type::Struct(_) => {
                let parts = types.parts(ty).enumerate();
                let parts = parts
                    .map(|(index, part)| {
                        self.unpack_uniform(&part_name(types, name, ty, index), part)
                    })
                    .collect();
                self.compose(ty, parts)
            }
            _ => {
                let member = self.custom_member(name);
                match ty {
                    _ if is_held_directly(types, ty) => self.load(member),
                    Type::Vector(..) => {
                        let numbers = self.load(member);
                        self.convert(numbers, Scalar::Uint, Scalar::Bool)
                    }
                    _ => self.unpack_columns(member, ty, &mut 0),
                }
            }
        }
    }

    /// Gathers a value from an array of `vec4`, starting at its `next` element.
    fn unpack_columns(&mut self, array: Value, ty: Type, next: &mut u32) -> Value {
        let Type::Vector(scalar, size) = ty else {
            let parts = self
                .tree
                .types
                .parts(ty)
                .map(|part| self.unpack_columns(array, part, next))
                .collect();
            return self.compose(ty, parts);
        };
        let pointer = self.part(array, *next);
        *next += 1;
        let column = self.read(&Place { pointer, picks: Some((0..size).collect()) });
        self.convert(column, if scalar == Scalar::Bool { Scalar::Uint } else { scalar }, scalar)
    }
}
