//! The layout of the uniform block, which is the same in std140, WGSL, Metal and HLSL.

use std::num::NonZeroU32;

use naga::Handle;

use super::items::basic_type;
use super::{
    BLOCK_BINDING, Camera, Component, Extent, FrameSlot, Hint, Lowering, UniformSlot, UniformType,
};
use crate::diagnostic::Code;
use crate::frontend::fold::to_number;
use crate::frontend::inputs::FrameInput;
use crate::frontend::limits;
use crate::frontend::report::Problem;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{Meaning, Storage, Tree, Variable};
use crate::frontend::types::{Scalar, Type, Types};

/// A part of a uniform that is neither a struct nor an array of structs.
struct Leaf {
    name: String,
    ty: Type,
    /// How many of the uniform's components come before it.
    offset: u32,
}

pub(super) struct UniformBlock {
    /// `None` if nothing is in it.
    pub global: Option<Handle<naga::GlobalVariable>>,
    pub frame: Vec<FrameSlot>,
    pub slots: Vec<UniformSlot>,
    pub size: u32,
    /// The position of the first custom uniform among the members.
    first_custom: usize,
}

impl UniformBlock {
    /// Lays out the frame's inputs, then each uniform that the stages mention, in the author's order.
    pub fn new<'a>(
        module: &mut naga::Module,
        trees: impl Iterator<Item = &'a Tree> + Clone,
        extent: Extent,
    ) -> Lowering<Self> {
        let mut layout = Layout { module, members: Vec::new(), slots: Vec::new(), end: 0 };
        let is_wanted = |&input: &FrameInput| {
            let mut variables = trees.clone().flat_map(|tree| &tree.variables);
            extent == Extent::Whole
                || variables.any(|it| it.storage == Storage::Frame(input) && it.mentions > 0)
        };
        let frame: Vec<_> =
            FrameInput::ALL.into_iter().filter(is_wanted).map(|it| layout.add_input(it)).collect();
        if extent == Extent::Whole {
            // Targets without explicit offsets would move the first custom uniform into this gap.
            let offset = layout.reserve(4, 4);
            layout.add_member("reserved".into(), Type::FLOAT, None, offset);
        }
        let first_custom = layout.members.len();
        for tree in trees {
            for variable in &tree.variables {
                match variable.storage {
                    Storage::Uniform(Meaning::Supplied) if variable.mentions == 0 => {}
                    Storage::Uniform(meaning) => layout.add_uniform(tree, variable, meaning)?,
                    _ => {}
                }
            }
        }
        let Layout { members, slots, end, .. } = layout;
        let size = end.next_multiple_of(16);
        let global = (size > 0).then(|| {
            let inner = naga::TypeInner::Struct { members, span: size };
            let ty = naga::Type { name: Some("Inputs".into()), inner };
            let global = naga::GlobalVariable {
                name: Some("inputs".into()),
                space: naga::AddressSpace::Uniform,
                binding: Some(naga::ResourceBinding { group: 0, binding: BLOCK_BINDING }),
                ty: module.types.insert(ty, naga::Span::UNDEFINED),
                init: None,
                memory_decorations: naga::MemoryDecorations::empty(),
            };
            module.global_variables.append(global, naga::Span::UNDEFINED)
        });
        Ok(Self { global, frame, slots, size, first_custom })
    }

    /// The position of one of the frame's inputs among the block's members, if it is there.
    pub fn input(&self, input: FrameInput) -> Option<u32> {
        self.frame.iter().position(|slot| slot.input == input).map(|position| position as u32)
    }

    /// The position of a custom uniform among the block's members.
    pub fn member(&self, name: &str) -> u32 {
        let offset = self.slots.iter().find(|slot| slot.name == name).and_then(|slot| slot.offset);
        let before = self.slots.iter().filter(|slot| slot.offset.is_some() && slot.offset < offset);
        (self.first_custom + before.count()) as u32
    }
}

/// Whether the block can hold `ty` as it is. Others are held as numbers or as arrays of `vec4`.
pub(super) fn is_held_directly(types: &Types, ty: Type) -> bool {
    match types.innermost(ty) {
        Type::Vector(Scalar::Bool, _) => false,
        Type::Vector(_, rows) => rows > 2 || !ty.is_aggregate(),
        Type::Matrix(_, rows) => rows > 2,
        _ => false,
    }
}

/// The path of a struct's field or an array's element, as uniforms and samplers are named.
pub(crate) fn part_name(types: &Types, whole: &str, ty: Type, index: usize) -> String {
    match ty {
        Type::Struct(id) => format!("{whole}.{}", types.structure(id).fields[index].name),
        _ => format!("{whole}[{index}]"),
    }
}

fn collect_leaves(types: &Types, leaf: Leaf, leaves: &mut Vec<Leaf>) {
    match types.innermost(leaf.ty) {
        Type::Sampler(..) => {}
        Type::Struct(_) => {
            let mut offset = leaf.offset;
            for (index, ty) in types.parts(leaf.ty).enumerate() {
                collect_leaves(
                    types,
                    Leaf { name: part_name(types, &leaf.name, leaf.ty, index), ty, offset },
                    leaves,
                );
                offset += types.size(ty);
            }
        }
        _ => leaves.push(leaf),
    }
}

struct Layout<'a> {
    module: &'a mut naga::Module,
    members: Vec<naga::StructMember>,
    slots: Vec<UniformSlot>,
    end: u32,
}

impl Layout<'_> {
    /// With all the inputs, this gives the layout of [`FrameInputs`](super::FrameInputs).
    fn add_input(&mut self, input: FrameInput) -> FrameSlot {
        let (element, elements) = match (input, input.declaration().1) {
            (FrameInput::ChannelTime, _) => (Type::vec(4), None),
            (FrameInput::ChannelResolution, element) => (element, Some(4)),
            (_, ty) => (ty, None),
        };
        let rows = u32::from(element.components());
        let offset = match elements {
            Some(count) => self.reserve(16 * count, 16),
            None => self.reserve(4 * rows, 4 * rows.next_power_of_two()),
        };
        self.add_member(input.name().into(), element, elements, offset);
        let component = if element == Type::INT { Component::Int } else { Component::Float };
        FrameSlot { input, offset, ty: UniformType { component, rows, columns: 1, elements } }
    }

    fn reserve(&mut self, size: u32, alignment: u32) -> u32 {
        let offset = self.end.next_multiple_of(alignment);
        self.end = offset + size;
        offset
    }

    fn add_uniform(&mut self, tree: &Tree, variable: &Variable, meaning: Meaning) -> Lowering<()> {
        let too_large = || limits::exceeded(variable.span, "bytes of uniforms", limits::BLOCK_SIZE);
        if tree.types.size(variable.ty) > limits::BLOCK_SIZE / 4
            || self.slots.len() > limits::BLOCK_SIZE as usize / 4
        {
            return Err(too_large());
        }
        let mut leaves = Vec::new();
        collect_leaves(
            &tree.types,
            Leaf { name: variable.name.to_string(), ty: variable.ty, offset: 0 },
            &mut leaves,
        );
        for leaf in leaves {
            let index = self.slot(tree, variable, meaning, &leaf)?;
            if variable.mentions > 0 && self.slots[index].offset.is_none() {
                self.slots[index].offset =
                    Some(self.place(&tree.types, &leaf, self.slots[index].ty));
            }
        }
        if self.end > limits::BLOCK_SIZE { Err(too_large()) } else { Ok(()) }
    }

    /// The slot of `leaf`, which the other stage may have made already.
    fn slot(
        &mut self,
        tree: &Tree,
        variable: &Variable,
        meaning: Meaning,
        leaf: &Leaf,
    ) -> Lowering<usize> {
        let (scalar, rows, columns) = match tree.types.innermost(leaf.ty) {
            Type::Vector(scalar, rows) => (scalar, rows, 1),
            Type::Matrix(columns, rows) => (Scalar::Float, rows, columns),
            _ => (Scalar::Float, 1, 1),
        };
        let ty = UniformType {
            component: [Component::Float, Component::Int, Component::Uint, Component::Bool]
                [scalar as usize],
            rows: rows.into(),
            columns: columns.into(),
            elements: tree
                .types
                .elements(leaf.ty)
                .filter(|_| leaf.ty.is_aggregate())
                .map(|(_, length)| length),
        };
        match self.slots.iter().position(|slot| slot.name == leaf.name) {
            Some(index) if self.slots[index].ty == ty => return Ok(index),
            Some(index) => {
                let message =
                    format!("the two stages give the uniform `{}` different types", leaf.name);
                let other = Span::from(self.slots[index].span);
                return Err(Problem::error(Code::Type, variable.span, message)
                    .also(other, "also declared here"));
            }
            None => {}
        }
        let default = variable.initialiser.and_then(|value| tree.value(value)).map(|bits| {
            // Through its shortest spelling, so that 0.1 is shown as 0.1.
            let tidy = |number: f64| {
                format!("{}", number as f32)
                    .parse()
                    .ok()
                    .filter(|_| scalar == Scalar::Float)
                    .unwrap_or(number)
            };
            bits[leaf.offset as usize..][..ty.count()]
                .iter()
                .map(|&bits| tidy(to_number(scalar, bits)))
                .collect()
        });
        let (name, hint) = (leaf.name.clone(), hint(meaning, &leaf.name));
        self.slots.push(UniformSlot {
            name,
            ty,
            offset: None,
            default,
            hint,
            span: variable.span.into(),
        });
        Ok(self.slots.len() - 1)
    }

    /// Adds the member that holds `leaf`, and gives its offset.
    fn place(&mut self, types: &Types, leaf: &Leaf, ty: UniformType) -> u32 {
        let element = types.innermost(leaf.ty);
        let number =
            element.scalar().filter(|&scalar| scalar != Scalar::Bool).unwrap_or(Scalar::Uint);
        let columns = ty.columns * ty.elements.unwrap_or(1);
        let is_single = matches!(leaf.ty, Type::Vector(..));
        let (held, elements) = match is_held_directly(types, leaf.ty) {
            true => (element, ty.elements),
            false if is_single => (element.of(number), None),
            false => (Type::Vector(number, 4), Some(columns)),
        };
        let (size, alignment) = if is_single {
            (4 * ty.rows, 4 * ty.rows.next_power_of_two())
        } else {
            (16 * columns, 16)
        };
        let offset = self.reserve(size, alignment);
        self.add_member(
            leaf.name.replace(['.', '['], "_").replace(']', ""),
            held,
            elements,
            offset,
        );
        offset
    }

    fn add_member(&mut self, name: String, element: Type, elements: Option<u32>, offset: u32) {
        let mut insert = |inner| {
            self.module.types.insert(naga::Type { name: None, inner }, naga::Span::UNDEFINED)
        };
        let mut ty = insert(basic_type(element));
        if let Some(length) = elements.and_then(NonZeroU32::new) {
            let stride =
                if let Type::Matrix(columns, _) = element { 16 * u32::from(columns) } else { 16 };
            ty = insert(naga::TypeInner::Array {
                base: ty,
                size: naga::ArraySize::Constant(length),
                stride,
            });
        }
        self.members.push(naga::StructMember { name: Some(name), ty, binding: None, offset });
    }
}

fn hint(meaning: Meaning, name: &str) -> Hint {
    match meaning {
        Meaning::Plain => Hint::None,
        Meaning::Colour => Hint::Colour,
        Meaning::Range { min, max, step } => Hint::Range { min, max, step },
        Meaning::Supplied => Hint::Camera(match name {
            "modelMatrix" => Camera::Model,
            "viewMatrix" => Camera::View,
            "modelViewMatrix" => Camera::ModelView,
            "projectionMatrix" => Camera::Projection,
            "normalMatrix" => Camera::Normal,
            "cameraPosition" => Camera::Position,
            "pointerHop" => Camera::PointerHop,
            "pointerHopTime" => Camera::PointerHopTime,
            _ => Camera::Orthographic,
        }),
    }
}

#[cfg(test)]
mod tests {
    use std::mem::offset_of;

    use super::*;
    use crate::lower::FrameInputs;

    #[test]
    fn the_whole_block_starts_as_the_engines_fill_it() {
        macro_rules! offsets {
            ($($field:ident)*) => { [$(offset_of!(FrameInputs, $field) as u32),*] };
        }
        let block =
            UniformBlock::new(&mut Default::default(), [].into_iter(), Extent::Whole).unwrap();
        let expected = offsets!(resolution time mouse date time_delta frame_rate frame sample_rate
            channel_time channel_resolution tile_offset pointer cube_face sample_offset time_offset);
        assert_eq!(block.frame.iter().map(|slot| slot.offset).collect::<Vec<_>>(), expected);
        assert_eq!(block.size as usize, size_of::<FrameInputs>());
    }
}
