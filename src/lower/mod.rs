//! The typed program as naga IR, with WebGL2's meaning made explicit.
//!
//! Lowering starts at the entry points and takes functions, globals and constants as they are met,
//! so the module holds nothing that cannot run. A function that takes a sampler is lowered once for
//! each channel that it is given, so textures are never arguments.

mod access;
mod block;
mod body;
mod builtin;
mod call;
mod construct;
mod entry;
mod expression;
mod interface;
mod items;
mod operator;
mod statement;
mod texture;
mod value;

pub(crate) use block::{frame_member, part_name};
pub(crate) use builtin::TANH_LIMIT;
pub use interface::*;
pub(crate) use items::public_name;

use crate::frontend::report::Problem;
use crate::frontend::{Analysis, Stage};
use block::UniformBlock;
use items::{Items, Shared};

/// Choices that change the module but not the shader's meaning.
#[derive(Clone, Copy, Debug, Hash)]
pub(crate) struct Options {
    pub origin: Origin,
    /// Keeps every variable of the author's in memory, where a debugger can watch it.
    pub keeps_variables: bool,
}

/// A pass as naga IR, not yet validated.
pub(crate) struct Lowered {
    pub module: naga::Module,
    pub block_size: u32,
    pub uniforms: Vec<UniformSlot>,
    pub textures: Vec<TextureSlot>,
}

type Lowering<T> = Result<T, Problem>;

/// Lowers both stages of a pass into one module.
pub(crate) fn lower(analysis: &Analysis, options: Options) -> Lowering<Lowered> {
    lower_stages(&analysis.fragment, analysis.vertex.as_ref(), options)
}

/// The same, from the trees alone.
pub(crate) fn lower_stages(
    fragment: &Stage,
    vertex: Option<&Stage>,
    options: Options,
) -> Lowering<Lowered> {
    let mut module = naga::Module::default();
    let trees = [fragment].into_iter().chain(vertex).map(|stage| &stage.tree);
    let block = UniformBlock::new(&mut module, trees)?;
    let mut shared = Shared::new(module, block, options);

    let varyings =
        entry::fragment(&mut Items::new(&mut shared, fragment, naga::ShaderStage::Fragment))?;
    let stage = vertex.unwrap_or(fragment);
    let mut items = Items::new(&mut shared, stage, naga::ShaderStage::Vertex);
    match vertex {
        Some(_) => entry::vertex(&mut items, &varyings)?,
        None => entry::full_screen(&mut items),
    }

    let Shared { module, block, textures, .. } = shared;
    let mut textures: Vec<_> = textures.into_iter().map(|texture| texture.slot).collect();
    textures.sort_by_key(|slot| slot.index);
    Ok(Lowered { module, block_size: block.size, uniforms: block.slots, textures })
}
