//! The two entry points: their inputs, the first values of globals, and their outputs.

use naga::{BinaryOperator as Op, Binding, BuiltIn, Expression, Statement};

use super::body::{Body, Held, Value};
use super::items::{Items, public_name};
use super::{ATTRIBUTES, Extent, FRAGMENT_ENTRY, Lowering, Origin, VERTEX_ENTRY};
use crate::diagnostic::Code;
use crate::frontend::inputs::FrameInput;
use crate::frontend::limits;
use crate::frontend::report::Problem;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{self, Storage, UnaryOp, Variable, VariableId, Weight};
use crate::frontend::types::{Scalar, Type, Types};
use crate::order::Order;

const POSITION: Option<Binding> = Some(Binding::BuiltIn(BuiltIn::Position { invariant: false }));

/// A varying that the fragment stage reads.
pub(super) struct Varying {
    name: String,
    span: Span,
    /// The scalars and vectors that it is made of, each with a location.
    columns: Vec<(Type, Binding)>,
}

pub(super) fn fragment(items: &mut Items) -> Lowering<Vec<Varying>> {
    let (tree, start) = (items.tree, items.start);
    let mut body = Body::new(items, FRAGMENT_ENTRY);
    let vec4 = body.items.ty(Type::vec(4));
    let position = body.argument("position", vec4, POSITION);
    body.function.result =
        Some(naga::FunctionResult { ty: vec4, binding: Some(location(0, None)) });
    if let &[place] = &tree[start].parameters[..] {
        let value = body.frag_coord(position);
        body.name(value, "fragCoord");
        body.locals.insert(place, Held::Value(value));
    }
    let (main, _) =
        body.nested(|this| this.statements(tree[start].body.as_deref().unwrap_or_default()))?;

    let mut varyings = Vec::new();
    body.initialise_globals(|this, variable| {
        if variable.name != "gl_FragCoord" {
            return this.varying(variable, &mut varyings);
        }
        let parts = vec![this.frag_coord(position), this.swizzle(position, &[2, 3])];
        Ok(this.compose(Type::vec(4), parts))
    })?;
    body.extend(main);
    add_entry_point(body);
    Ok(varyings)
}

pub(super) fn vertex(items: &mut Items, varyings: &[Varying]) -> Lowering<()> {
    let (tree, start) = (items.tree, items.start);
    let mut body = Body::new(items, VERTEX_ENTRY);
    let attributes: Vec<_> = (0..)
        .zip(ATTRIBUTES)
        .map(|(index, (name, ty))| {
            let ty = body.items.ty(ty);
            (name, body.argument(name, ty, Some(location(index, None))))
        })
        .collect();

    let (main, ()) = body.nested(|this| {
        let mut outputs = Vec::new();
        for statement in tree[start].body.iter().flatten() {
            match *statement {
                tree::Statement::Return(Some(position)) => {
                    let position = this.value(position)?;
                    outputs.push(this.clip_position(position));
                }
                _ => _ = this.statements(std::slice::from_ref(statement))?,
            }
        }
        for varying in varyings {
            this.write_varying(varying, &mut outputs)?;
        }
        let columns = varyings.iter().flat_map(|varying| {
            varying
                .columns
                .iter()
                .map(|(ty, binding)| (public_name(&varying.name), *ty, Some(binding.clone())))
        });
        let fields = std::iter::once(("position".into(), Type::vec(4), POSITION)).chain(columns);
        let ty = this.items.structure("Varyings".into(), fields);
        this.function.result = Some(naga::FunctionResult { ty, binding: None });
        let value = Some(this.add(Expression::Compose { ty, components: outputs }));
        this.push(Statement::Return { value });
        Ok(())
    })?;
    body.initialise_globals(|this, variable| {
        let attribute = attributes.iter().find(|(name, _)| variable.name == *name);
        Ok(attribute.map_or_else(|| this.zero(variable.ty), |&(_, value)| value))
    })?;
    body.extend(main);
    add_entry_point(body);
    Ok(())
}

/// One triangle that covers the target, at the depth where WebGL's would be.
pub(super) fn full_screen(items: &mut Items) {
    let mut body = Body::new(items, VERTEX_ENTRY);
    let (uint, vec4) = (body.items.ty(Type::UINT), body.items.ty(Type::vec(4)));
    let index = body.argument("index", uint, Some(Binding::BuiltIn(BuiltIn::VertexIndex)));
    body.function.result = Some(naga::FunctionResult { ty: vec4, binding: POSITION });
    let [x, y] = [1.0, 2.0].map(|corner| {
        let corner = body.number(Type::UINT, corner);
        let condition = body.binary(Op::Equal, index, corner);
        let (accept, reject) = (body.number(Type::FLOAT, 3.0), body.number(Type::FLOAT, -1.0));
        body.add(Expression::Select { condition, accept, reject })
    });
    let parts = vec![x, y, body.number(Type::FLOAT, 0.5), body.number(Type::FLOAT, 1.0)];
    let value = Some(body.compose(Type::vec(4), parts));
    body.push(Statement::Return { value });
    add_entry_point(body);
}

fn add_entry_point(body: Body) {
    let (items, function) = body.into_parts();
    items.shared.module.entry_points.push(naga::EntryPoint {
        name: function.name.clone().unwrap_or_default(),
        stage: items.stage,
        early_depth_test: None,
        workgroup_size: [0; 3],
        workgroup_size_overrides: None,
        function,
        mesh_info: None,
        task_payload: None,
        incoming_ray_payload: None,
    });
}

fn location(location: u32, interpolation: Option<naga::Interpolation>) -> Binding {
    let sampling = interpolation.map(|how| match how {
        naga::Interpolation::Flat => naga::Sampling::Either,
        _ => naga::Sampling::Center,
    });
    Binding::Location { location, interpolation, sampling, blend_src: None, per_primitive: false }
}

/// The scalars and vectors in `ty`, in order.
fn columns(types: &Types, ty: Type) -> Vec<Type> {
    match ty {
        Type::Vector(..) => vec![ty],
        _ => types.parts(ty).flat_map(|part| columns(types, part)).collect(),
    }
}

impl Body<'_, '_> {
    /// Gives each global in use its first value, in the order of the declarations. `input` gives
    /// those that come from the stage before.
    pub fn initialise_globals(
        &mut self,
        mut input: impl FnMut(&mut Self, &Variable) -> Lowering<Value>,
    ) -> Lowering<()> {
        let tree = self.tree;
        let has_effect = |id: &VariableId| {
            let variable = &tree[*id];
            variable.storage == Storage::Global
                && variable.initialiser.is_some_and(|value| tree[value].weight == Weight::Effectful)
        };
        tree.variable_ids().filter(has_effect).for_each(|id| _ = self.items.global(id));

        // An initialiser may bring more globals into use.
        let mut blocks = Vec::new();
        while let Some(id) = self.items.uninitialised.pop() {
            let variable = &tree[id];
            self.span = variable.span;
            let (block, ()) = self.nested(|this| {
                let value = match (variable.storage, variable.initialiser) {
                    (Storage::Uniform(_), _) => this.unpack_uniform(&variable.name, variable.ty),
                    (Storage::Frame(member), _) => {
                        let pointer = this.frame_input(member);
                        let vector = this.load(pointer);
                        let elements = (0..4).map(|index| this.part(vector, index)).collect();
                        this.compose(variable.ty, elements)
                    }
                    (_, Some(value)) => this.value(value)?,
                    (_, None) => input(this, variable)?,
                };
                let pointer = this.pointer(id);
                this.store(pointer, value);
                Ok(())
            })?;
            blocks.push((id, block));
        }
        blocks.order_by_key(|&(id, _)| id);
        blocks.into_iter().for_each(|(_, block)| self.extend(block));
        Ok(())
    }

    /// The pixel's place in the whole picture, from the bottom left.
    fn frag_coord(&mut self, position: Value) -> Value {
        let mut place = self.swizzle(position, &[0, 1]);
        if self.items.shared.options.extent == Extent::Whole {
            let pointer = self.frame_input(FrameInput::TileOffset);
            let offset = self.load(pointer);
            place = self.binary(Op::Add, place, offset);
        }
        if self.items.shared.options.origin == Origin::BottomLeft {
            return place;
        }
        let resolution = self.frame_input(FrameInput::Resolution);
        let (height, x, y) = (self.part(resolution, 1), self.part(place, 0), self.part(place, 1));
        let height = self.load(height);
        let parts = vec![x, self.binary(Op::Subtract, height, y)];
        self.compose(Type::vec(2), parts)
    }

    /// From WebGL's clip space to ours: depth from 0 to 1, and row 0 where the origin is.
    fn clip_position(&mut self, position: Value) -> Value {
        let [x, mut y, z, w] = [0, 1, 2, 3].map(|index| self.part(position, index));
        if self.items.shared.options.origin == Origin::BottomLeft {
            y = self.unary(UnaryOp::Negate, y, Type::FLOAT);
        }
        let (sum, half) = (self.binary(Op::Add, z, w), self.number(Type::FLOAT, 0.5));
        let parts = vec![x, y, self.binary(Op::Multiply, sum, half), w];
        self.compose(Type::vec(4), parts)
    }

    /// Takes a varying in, as one argument for each of its columns.
    fn varying(&mut self, variable: &Variable, varyings: &mut Vec<Varying>) -> Lowering<Value> {
        let first = varyings.iter().map(|varying| varying.columns.len()).sum::<usize>();
        let types = columns(&self.tree.types, variable.ty);
        if first + types.len() > limits::VARYINGS {
            return Err(limits::exceeded(
                variable.span,
                "vectors between the stages",
                limits::VARYINGS,
            ));
        } else if types.iter().any(|ty| ty.scalar() == Some(Scalar::Bool)) {
            return Err(Problem::error(
                Code::Type,
                variable.span,
                "a varying cannot hold a `bool`",
            ));
        }
        let bind = |(index, ty): (usize, Type)| {
            let is_flat = variable.storage == Storage::Input { is_flat: true }
                || ty.scalar() != Some(Scalar::Float);
            let how =
                if is_flat { naga::Interpolation::Flat } else { naga::Interpolation::Perspective };
            (ty, location(index as u32, Some(how)))
        };
        let columns: Vec<_> = (first..).zip(types).map(bind).collect();
        let arguments = columns.iter().map(|(ty, binding)| {
            let ty = self.items.ty(*ty);
            self.argument(&format!("{}_in", public_name(&variable.name)), ty, Some(binding.clone()))
        });
        let arguments: Vec<_> = arguments.collect();
        varyings.push(Varying { name: variable.name.to_string(), span: variable.span, columns });
        Ok(self.assemble(variable.ty, &mut &arguments[..]))
    }

    fn assemble(&mut self, ty: Type, columns: &mut &[Value]) -> Value {
        if let Type::Vector(..) = ty
            && let Some(&column) = columns.split_off_first()
        {
            return column;
        }
        let parts = self.tree.types.parts(ty).map(|part| self.assemble(part, columns)).collect();
        self.compose(ty, parts)
    }

    fn write_varying(&mut self, varying: &Varying, outputs: &mut Vec<Value>) -> Lowering<()> {
        let tree = self.tree;
        let is_output = |&id: &VariableId| matches!(tree[id].storage, Storage::Output { .. });
        let mut candidates = tree.variable_ids().filter(is_output);
        let Some(id) = candidates.clone().find(|&id| tree[id].name == varying.name) else {
            let message = format!("the vertex shader has no varying `{}`", varying.name);
            let names = candidates.by_ref().map(|id| tree[id].name.as_str());
            return Err(
                Problem::error(Code::Name, varying.span, message).suggest(&varying.name, names)
            );
        };
        if !columns(&tree.types, tree[id].ty).iter().eq(varying.columns.iter().map(|(ty, _)| ty)) {
            let message = format!("the two stages give `{}` different types", varying.name);
            return Err(Problem::error(Code::Type, varying.span, message)
                .also(tree[id].span, "in the vertex shader"));
        }
        let pointer = self.pointer(id);
        let value = self.load(pointer);
        self.scatter(value, tree[id].ty, outputs);
        Ok(())
    }

    fn scatter(&mut self, value: Value, ty: Type, outputs: &mut Vec<Value>) {
        if let Type::Vector(..) = ty {
            return outputs.push(value);
        }
        for (index, part) in (0..).zip(self.tree.types.parts(ty)) {
            let value = self.part(value, index);
            self.scatter(value, part, outputs);
        }
    }
}
