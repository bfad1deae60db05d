//! The module-level items of a stage, each made when it is first needed.

use std::num::NonZeroU32;

use naga::{Handle, TypeInner, VectorSize};
use rustc_hash::FxHashMap;

use super::Options;
use super::block::UniformBlock;
use super::names::{ConstantKey, Names};
use super::texture::Texture;
use crate::frontend::Stage;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{FunctionId, Storage, Tree, VariableId};
use crate::frontend::types::{Scalar, Type};

/// What the two stages of a pass have in common.
pub(super) struct Shared {
    pub module: naga::Module,
    pub block: UniformBlock,
    pub textures: Vec<Texture>,
    pub options: Options,
    /// The function that makes infinities and NaNs.
    pub float_from_bits: Option<Handle<naga::Function>>,
    /// Expressions and statements so far.
    pub operations: usize,
    layouter: naga::proc::Layouter,
}

impl Shared {
    pub fn new(module: naga::Module, block: UniformBlock, options: Options) -> Self {
        let (textures, float_from_bits, operations, layouter) = Default::default();
        Self { module, block, textures, options, float_from_bits, operations, layouter }
    }
}

/// One stage's tree, and the items that have been made from it.
pub(super) struct Items<'a> {
    pub shared: &'a mut Shared,
    pub tree: &'a Tree,
    pub start: FunctionId,
    pub stage: naga::ShaderStage,
    pub constants: FxHashMap<ConstantKey, Handle<naga::Constant>>,
    /// A function is keyed with the paths of the samplers that it is given.
    pub functions: FxHashMap<(FunctionId, Vec<String>), Handle<naga::Function>>,
    /// Globals in use that the entry point has yet to give their first value.
    pub uninitialised: Vec<VariableId>,
    /// The author's innermost call being lowered, which is where a sampler parameter got its channel.
    pub open_call: Span,
    pub names: Names,
    pub types: FxHashMap<Type, Handle<naga::Type>>,
    pub globals: FxHashMap<VariableId, Handle<naga::GlobalVariable>>,
}

impl<'a> Items<'a> {
    pub fn new(shared: &'a mut Shared, source: &'a Stage, stage: naga::ShaderStage) -> Self {
        let (constants, functions, uninitialised, types, globals) = Default::default();
        Self {
            shared,
            tree: &source.tree,
            start: source.start,
            stage,
            constants,
            functions,
            uninitialised,
            open_call: Span::NONE,
            names: Names::default(),
            types,
            globals,
        }
    }

    pub fn insert_type(&mut self, name: Option<String>, inner: TypeInner) -> Handle<naga::Type> {
        self.shared.module.types.insert(naga::Type { name, inner }, naga::Span::UNDEFINED)
    }

    pub fn ty(&mut self, ty: Type) -> Handle<naga::Type> {
        if let Some(&handle) = self.types.get(&ty) {
            return handle;
        }
        let types = &self.tree.types;
        let handle = match (ty, types.elements(ty)) {
            (Type::Struct(id), _) => {
                let structure = types.structure(id);
                let fields =
                    structure.fields.iter().map(|field| (field.name.to_string(), field.ty, None));
                self.structure(public_name(&structure.name), fields)
            }
            (Type::Array(_), Some((element, length))) => {
                let base = self.ty(element);
                let size = NonZeroU32::new(length)
                    .map_or(naga::ArraySize::Dynamic, naga::ArraySize::Constant);
                let stride = self.layout(base).to_stride();
                self.insert_type(None, TypeInner::Array { base, size, stride })
            }
            _ => self.insert_type(None, basic_type(ty)),
        };
        self.types.insert(ty, handle);
        handle
    }

    /// A struct with WGSL's natural layout.
    pub fn structure(
        &mut self,
        name: String,
        fields: impl Iterator<Item = (String, Type, Option<naga::Binding>)>,
    ) -> Handle<naga::Type> {
        let (mut members, mut end, mut alignment) = (Vec::new(), 0, naga::proc::Alignment::ONE);
        for (name, ty, binding) in fields {
            let ty = self.ty(ty);
            let layout = self.layout(ty);
            let offset = layout.alignment.round_up(end);
            (end, alignment) = (offset + layout.size, alignment.max(layout.alignment));
            members.push(naga::StructMember { name: Some(name), ty, binding, offset });
        }
        self.insert_type(Some(name), TypeInner::Struct { members, span: alignment.round_up(end) })
    }

    fn layout(&mut self, ty: Handle<naga::Type>) -> naga::proc::TypeLayout {
        let Shared { module, layouter, .. } = &mut *self.shared;
        layouter.update(module.to_ctx()).expect("the front end limits the size of types");
        layouter[ty]
    }

    /// The private variable that holds a global, an input, an output, or a uniform once unpacked.
    pub fn global(&mut self, id: VariableId) -> Handle<naga::GlobalVariable> {
        if let Some(&handle) = self.globals.get(&id) {
            return handle;
        }
        let variable = &self.tree[id];
        let is_loaded = matches!(variable.storage, Storage::Uniform(_) | Storage::Frame(_));
        let init = variable
            .initialiser
            .filter(|_| !is_loaded)
            .and_then(|value| self.static_initialiser(value));
        let is_input = matches!(variable.storage, Storage::Input { .. });
        if init.is_none() && (is_loaded || is_input || variable.initialiser.is_some()) {
            self.uninitialised.push(id);
        }
        let global = naga::GlobalVariable {
            name: Some(public_name(&variable.name)),
            space: naga::AddressSpace::Private,
            binding: None,
            ty: self.ty(variable.ty),
            init,
            memory_decorations: naga::MemoryDecorations::empty(),
        };
        let handle = self.shared.module.global_variables.append(global, variable.span.into());
        self.globals.insert(id, handle);
        handle
    }
}

/// A name without the prefix that hid it from the author, or the one that GLSL keeps for itself.
pub(crate) fn public_name(name: &str) -> String {
    match name.strip_prefix("gl_").filter(|rest| rest.len() > 1) {
        Some(rest) => rest[..1].to_lowercase() + &rest[1..],
        None => name.strip_prefix("shadeport_").unwrap_or(name).to_owned(),
    }
}

pub(super) fn scalar_type(scalar: Scalar) -> naga::Scalar {
    [naga::Scalar::F32, naga::Scalar::I32, naga::Scalar::U32, naga::Scalar::BOOL][scalar as usize]
}

pub(super) fn vector_size(size: u8) -> VectorSize {
    match size {
        2 => VectorSize::Bi,
        3 => VectorSize::Tri,
        _ => VectorSize::Quad,
    }
}

/// A scalar, vector or matrix type. A sampler inside a struct is an unused `int`.
pub(super) fn basic_type(ty: Type) -> TypeInner {
    match ty {
        Type::Vector(scalar, 1) => TypeInner::Scalar(scalar_type(scalar)),
        Type::Vector(scalar, size) => {
            TypeInner::Vector { size: vector_size(size), scalar: scalar_type(scalar) }
        }
        Type::Matrix(columns, rows) => TypeInner::Matrix {
            columns: vector_size(columns),
            rows: vector_size(rows),
            scalar: naga::Scalar::F32,
        },
        _ => TypeInner::Scalar(naga::Scalar::I32),
    }
}
