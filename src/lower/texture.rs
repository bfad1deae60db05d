//! Samplers and lookups.

use naga::{BinaryOperator, Expression, Handle, SampleLevel, TypeInner};

use super::block::part_name;
use super::body::{Body, Value};
use super::items::basic_type;
use super::{CHANNELS, Lowering, TextureSlot};
use crate::diagnostic::Code;
use crate::frontend::builtins::{Level, Lookup};
use crate::frontend::limits;
use crate::frontend::report::Problem;
use crate::frontend::tree::{ExprId, ExprKind, Storage, Variable, VariableId};
use crate::frontend::types::{Scalar, Shape, Type};
use crate::project::Dimension;

/// One of GLSL's samplers: a texture and a sampler in the module.
pub(super) struct Texture {
    pub slot: TextureSlot,
    image: Handle<naga::GlobalVariable>,
    /// Made by the first filtered lookup.
    sampler: Option<Handle<naga::GlobalVariable>>,
}

const SAMPLER: TypeInner = TypeInner::Sampler { comparison: false };

/// The texture behind a sampler, if a channel can feed it.
fn image_type(sampler: Type) -> Option<(Dimension, TypeInner)> {
    let (dimension, dim) = match sampler {
        Type::Sampler(Scalar::Float, Shape::Flat) => (Dimension::Flat, naga::ImageDimension::D2),
        Type::Sampler(Scalar::Float, Shape::Cube) => (Dimension::Cube, naga::ImageDimension::Cube),
        Type::Sampler(Scalar::Float, Shape::Volume) => {
            (Dimension::Volume, naga::ImageDimension::D3)
        }
        _ => return None,
    };
    let class = naga::ImageClass::Sampled { kind: naga::ScalarKind::Float, multi: false };
    Some((dimension, TypeInner::Image { dim, arrayed: false, class }))
}

impl Body<'_, '_> {
    /// The name of the uniform that `id` is, or is a part of. `id` holds a sampler.
    pub fn sampler_path(&self, id: ExprId) -> Lowering<String> {
        let tree = self.tree;
        let (base, index) = match tree[id].kind {
            ExprKind::Variable(variable) => {
                return Ok(self
                    .sampler_paths
                    .get(&variable)
                    .cloned()
                    .unwrap_or_else(|| tree[variable].name.to_string()));
            }
            ExprKind::Field(base, index) => (base, index),
            ExprKind::Index(base, index) if let Some(known) = tree.value(index) => (base, known[0]),
            _ => {
                return Err(Problem::error(
                    Code::Unsupported,
                    tree[id].span,
                    "this sampler is not known until the shader runs",
                ));
            }
        };
        // `iCh0` is made from `iChannel0`.
        if let ExprKind::Variable(variable) = tree[base].kind
            && matches!(tree[variable].storage, Storage::Input { .. })
            && let Some(ExprKind::Construct(parts)) =
                tree[variable].initialiser.map(|value| &tree[value].kind)
        {
            return self.sampler_path(parts[index as usize]);
        }
        Ok(part_name(&tree.types, &self.sampler_path(base)?, tree[base].ty, index as usize))
    }

    /// The position among the pass's textures of the one that `id` names.
    fn texture(&mut self, id: ExprId) -> Lowering<usize> {
        let (name, ty, span) = (self.sampler_path(id)?, self.tree[id].ty, self.tree[id].span);
        let Some((dimension, inner)) = image_type(ty) else {
            let message = format!("no channel can feed a `{}`", self.tree.types.name(ty));
            let problem = Problem::error(Code::Unsupported, span, message);
            return Err(problem.note("channels are `sampler2D`, `samplerCube` or `sampler3D`"));
        };
        let textures = &self.items.shared.textures;
        match textures.iter().position(|texture| texture.slot.name == name) {
            Some(position) if textures[position].slot.dimension == dimension => {
                return Ok(position);
            }
            Some(_) => {
                return Err(Problem::error(
                    Code::Type,
                    span,
                    format!("the sampler `{name}` is used with two types"),
                ));
            }
            None if textures.len() == limits::SAMPLERS => {
                return Err(limits::exceeded(span, "samplers", limits::SAMPLERS));
            }
            None => {}
        }
        let others =
            textures.iter().filter(|texture| texture.slot.index as usize >= CHANNELS.len()).count();
        let index =
            CHANNELS.iter().position(|&channel| channel == name).unwrap_or(CHANNELS.len() + others)
                as u32;
        let is_passed =
            self.tree.root(id).is_some_and(|root| self.sampler_paths.contains_key(&root));
        let first_use = if is_passed { self.items.open_call } else { span };
        let slot = TextureSlot { name, index, dimension, span: first_use.into() };
        let image = self.resource(&slot.name, inner, slot.texture_binding());
        self.items.shared.textures.push(Texture { slot, image, sampler: None });
        Ok(self.items.shared.textures.len() - 1)
    }

    fn resource(
        &mut self,
        name: &str,
        inner: TypeInner,
        binding: u32,
    ) -> Handle<naga::GlobalVariable> {
        let global = naga::GlobalVariable {
            name: Some(name.replace(['.', '['], "_").replace(']', "")),
            space: naga::AddressSpace::Handle,
            binding: Some(naga::ResourceBinding { group: 0, binding }),
            ty: self.items.insert_type(None, inner),
            init: None,
            memory_decorations: naga::MemoryDecorations::empty(),
        };
        self.items.shared.module.global_variables.append(global, naga::Span::UNDEFINED)
    }

    /// Whether functions take textures as arguments, as they must where their callers are unknown.
    pub fn passes_samplers(&self) -> bool {
        !self.tree.offered.is_empty()
    }

    pub fn sampler_parameter(&mut self, id: VariableId) {
        let Variable { name, ty, .. } = &self.tree[id];
        if self.passes_samplers() {
            // A lookup in a sampler of any other type is refused.
            let (_, image) = image_type(*ty).unwrap_or((Dimension::Flat, basic_type(*ty)));
            let pair = [(name.to_string(), image), (format!("{name}_sampler"), SAMPLER)];
            let pair = pair.map(|(name, inner)| {
                let ty = self.items.insert_type(None, inner);
                self.argument(&name, ty, None)
            });
            self.passed_samplers.extend(image_type(*ty).map(|_| (id, pair)));
        }
    }

    fn passed_sampler(&self, id: ExprId) -> Option<[Value; 2]> {
        self.passed_samplers.get(&self.tree.root(id)?).copied()
    }

    pub fn image(&mut self, id: ExprId) -> Lowering<Value> {
        if let Some([image, _]) = self.passed_sampler(id) {
            return Ok(image);
        }
        let position = self.texture(id)?;
        Ok(self.add(Expression::GlobalVariable(self.items.shared.textures[position].image)))
    }

    pub fn sampler(&mut self, id: ExprId) -> Lowering<Value> {
        if let Some([_, sampler]) = self.passed_sampler(id) {
            return Ok(sampler);
        }
        let position = self.texture(id)?;
        let Texture { slot, sampler, .. } = &self.items.shared.textures[position];
        let (name, binding) = (format!("{}_sampler", slot.name), slot.sampler_binding());
        let sampler = sampler.unwrap_or_else(|| self.resource(&name, SAMPLER, binding));
        self.items.shared.textures[position].sampler = Some(sampler);
        Ok(self.add(Expression::GlobalVariable(sampler)))
    }

    pub fn sample(&mut self, lookup: Lookup, arguments: &[ExprId]) -> Lowering<Value> {
        let (image, sampler) = (self.image(arguments[0])?, self.sampler(arguments[0])?);
        let mut coordinate = self.value(arguments[1])?;
        if lookup.is_projective {
            let size = if self.tree[arguments[0]].ty == Type::Sampler(Scalar::Float, Shape::Volume)
            {
                3
            } else {
                2
            };
            let divisor =
                self.part(coordinate, u32::from(self.tree[arguments[1]].ty.components()) - 1);
            let (kept, divisor) = (
                self.swizzle(coordinate, &[0, 1, 2][..size]),
                self.widen(divisor, Type::FLOAT, size as u8),
            );
            coordinate = self.binary(BinaryOperator::Divide, kept, divisor);
        }
        let offset_position = lookup.offset_position();
        let rest = arguments
            .iter()
            .enumerate()
            .skip(2)
            .filter(|&(position, _)| Some(position) != offset_position);
        let rest = rest.map(|(_, &id)| self.value(id)).collect::<Lowering<Vec<_>>>()?;
        let level = match (lookup.level, &rest[..]) {
            (Level::Gradient, &[x, y]) => SampleLevel::Gradient { x, y },
            (Level::Explicit, &[level]) => SampleLevel::Exact(level),
            _ if self.items.stage == naga::ShaderStage::Vertex => SampleLevel::Zero,
            (_, &[bias]) => SampleLevel::Bias(bias),
            _ => SampleLevel::Auto,
        };
        let offset = offset_position.map(|position| arguments[position]);
        // Never a splat, on which naga's GLSL writer panics here.
        let offset = offset.and_then(|id| {
            let steps = self.tree.value(id)?.iter().map(|&step| self.bits(Type::INT, &[step]));
            let steps = steps.collect();
            Some(self.compose(self.tree[id].ty, steps))
        });
        let (gather, array_index, depth_ref) = (None, None, None);
        Ok(self.add(Expression::ImageSample {
            image,
            sampler,
            gather,
            coordinate,
            array_index,
            offset,
            level,
            depth_ref,
            clamp_to_edge: false,
        }))
    }

    pub fn load_texel(&mut self, arguments: &[ExprId]) -> Lowering<Value> {
        let (image, coordinate, level) =
            (self.image(arguments[0])?, self.value(arguments[1])?, self.value(arguments[2])?);
        Ok(self.add(Expression::ImageLoad {
            image,
            coordinate,
            array_index: None,
            sample: None,
            level: Some(level),
        }))
    }

    pub fn texture_size(&mut self, arguments: &[ExprId]) -> Lowering<Value> {
        let (image, level) = (self.image(arguments[0])?, self.value(arguments[1])?);
        let size = self.add(Expression::ImageQuery {
            image,
            query: naga::ImageQuery::Size { level: Some(level) },
        });
        Ok(self.convert(size, Scalar::Uint, Scalar::Int))
    }
}
