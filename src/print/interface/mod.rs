//! What a printed pass shares with its host: the uniform block, the textures, and each stage's ports.
//!
//! The language's printer declares these. Their variables are renamed to match, and leave the tree's
//! list of items.

mod ports;

use lang_util::SmolStr;
use rustc_hash::FxHashMap;

pub(super) use ports::{Port, Ports};

use super::names::Namer;
use super::rewrite::walk;
use super::{Language, glsl};
use crate::frontend::Stage;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{Item, ItemKind, Storage, Tree};
use crate::frontend::types::{Scalar, Shape, Type};
use crate::lower::{CHANNELS, Extent, FrameInputs};
use crate::order::Order;
use crate::program::CompiledPass;

/// A member of the uniform block.
pub(super) struct Member {
    pub name: SmolStr,
    /// The type, or that of the elements.
    pub ty: Type,
    pub elements: Option<u32>,
    pub offset: u32,
    /// The author's declaration.
    pub span: Span,
}

pub(super) struct Texture {
    pub name: SmolStr,
    pub shape: Shape,
    pub index: u32,
}

pub(super) struct Interface {
    pub block: SmolStr,
    /// By offset.
    pub members: Vec<Member>,
    /// By index.
    pub textures: Vec<Texture>,
    pub ports: Ports,
}

impl Interface {
    pub fn join(
        pass: &CompiledPass,
        fragment: &mut Stage,
        mut vertex: Option<&mut Stage>,
        namer: &mut Namer,
    ) -> Self {
        let (language, block) = (namer.naming.language, namer.claim(glsl::BLOCK_NAME));
        let ports = Ports::join(fragment, vertex.as_deref_mut(), pass.origin, language, namer);
        let mut trees: Vec<_> = [fragment].into_iter().chain(vertex).map(|s| &mut s.tree).collect();
        let (mut textures, mut members) = (textures(pass, &trees), members(pass, trees[0]));

        let mut names = FxHashMap::default();
        for Texture { name, shape, index } in &mut textures {
            let wish = if language == Language::Hlsl {
                name.to_string()
            } else {
                glsl::sampler_name(*index)
            };
            let new = namer.claim_for(&wish, Type::Sampler(Scalar::Float, *shape));
            names.insert(std::mem::replace(name, new.clone()), new);
        }
        for (position, Member { name, .. }) in members.iter_mut().enumerate() {
            let new = namer.claim(name);
            // A custom uniform may be called what one of the frame's inputs is.
            let old = std::mem::replace(name, new.clone());
            names.extend(
                (position >= pass.frame.len() + usize::from(pass.extent == Extent::Whole))
                    .then_some((old, new)),
            );
        }
        for tree in &mut trees {
            for variable in &mut tree.variables {
                match (variable.storage, names.get(&variable.name)) {
                    (Storage::Frame(input), _)
                        if let Some(at) = pass.frame.iter().position(|it| it.input == input) =>
                    {
                        variable.name = members[at].name.clone();
                    }
                    (Storage::Uniform(_), Some(name)) => variable.name = name.clone(),
                    _ => {}
                }
            }
            let variables = &tree.variables;
            tree.items.retain(|item| {
                !matches!(item.kind, ItemKind::Variable(id)
                    if matches!(variables[id.0 as usize].storage, Storage::Uniform(_)))
            });
        }
        Self { block, members, textures, ports }
    }
}

/// The frame's inputs, then the padding and the custom uniforms if there are any.
fn members(pass: &CompiledPass, tree: &Tree) -> Vec<Member> {
    let ours = |name, ty, elements, offset| Member {
        name: SmolStr::new_static(name),
        ty,
        elements,
        offset,
        span: Span::NONE,
    };
    let frame = pass
        .frame
        .iter()
        .map(|it| ours(it.input.name(), it.ty.element(), it.ty.elements, it.offset));
    let declaration = |item: &Item| match item.kind {
        ItemKind::Variable(id) => Some((tree[id].name.as_str(), item.span)),
        _ => None,
    };
    let declarations: FxHashMap<_, _> = tree.items.iter().filter_map(declaration).collect();
    let custom = pass.uniforms.iter().filter_map(|slot| {
        Some(Member {
            name: slot.name.as_str().into(),
            ty: slot.ty.element(),
            elements: slot.ty.elements,
            offset: slot.offset?,
            span: declarations.get(slot.name.as_str()).copied().unwrap_or(Span::NONE),
        })
    });
    let mut members: Vec<_> = frame.chain(custom).collect();
    if members.len() > pass.frame.len() && pass.extent == Extent::Whole {
        members.push(ours(
            "reserved",
            Type::FLOAT,
            None,
            std::mem::offset_of!(FrameInputs, padding) as u32,
        ));
    }
    members.order_by_key(|member| member.offset);
    members
}

/// The samplers that the code names. One that only dead code reads has no slot, and gets a spare one.
fn textures(pass: &CompiledPass, trees: &[&mut Tree]) -> Vec<Texture> {
    let mut textures = FxHashMap::default();
    let mut spare =
        pass.textures.iter().map(|slot| slot.index + 1).fold(CHANNELS.len() as u32, u32::max)..;
    for tree in trees {
        for id in walk::mentioned(tree, walk::expressions(tree)) {
            let (Storage::Uniform(_), Type::Sampler(_, shape)) = (tree[id].storage, tree[id].ty)
            else {
                continue;
            };
            let name = tree[id].name.clone();
            textures.entry(name.clone()).or_insert_with(|| {
                let slot =
                    pass.textures.iter().find(|slot| slot.name == name).map(|slot| slot.index);
                let channel = || CHANNELS.iter().position(|&it| it == name).map(|at| at as u32);
                let index = slot.or_else(channel).or_else(|| spare.next()).unwrap_or_default();
                Texture { name, shape, index }
            });
        }
    }
    let mut textures: Vec<_> = textures.into_values().collect();
    textures.order_by_key(|texture| texture.index);
    textures
}
