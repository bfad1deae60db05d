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
mod library;
mod names;
mod operator;
mod statement;
mod texture;
mod value;

pub(crate) use block::part_name;
pub(crate) use builtin::TANH_LIMIT;
pub use interface::*;
pub(crate) use items::public_name;
pub(crate) use names::{DEFINITION, may_fold_a_name};

use rustc_hash::FxHashSet;

use crate::frontend::report::Problem;
use crate::frontend::{Analysis, Stage};
use crate::order::Order;
use block::UniformBlock;
use items::{Items, Shared};
use names::{ConstantKey, Names};

/// Choices that change the module but not the shader's meaning.
#[derive(Clone, Copy, Debug, Default, Hash)]
pub(crate) struct Options {
    pub origin: Origin,
    /// Keeps every variable of the author's in memory, where a debugger can watch it.
    pub keeps_variables: bool,
    /// Keeps each constant's name in every use or in none, for a text that a person will edit.
    pub keeps_names: bool,
    pub extent: Extent,
}

/// How much of a pass a module or a text holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Extent {
    /// Both stages, and every input of the frame.
    #[default]
    Whole,
    /// The fragment stage, and the inputs that it mentions.
    Trimmed,
    /// The same without an entry point: functions for other code to call.
    Functions,
}

/// A pass as naga IR, not yet validated.
pub(crate) struct Lowered {
    pub module: naga::Module,
    pub block_size: u32,
    pub frame: Vec<FrameSlot>,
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
    let (lowered, half_named) = attempt(fragment, vertex, options, FxHashSet::default())?;
    if half_named.is_empty() {
        return Ok(lowered);
    }
    Ok(attempt(fragment, vertex, options, half_named)?.0)
}

/// Also gives the constants that must be `nameless` too.
fn attempt(
    fragment: &Stage,
    vertex: Option<&Stage>,
    options: Options,
    nameless: FxHashSet<ConstantKey>,
) -> Lowering<(Lowered, FxHashSet<ConstantKey>)> {
    let mut module = naga::Module::default();
    let trees = [fragment].into_iter().chain(vertex).map(|stage| &stage.tree);
    let block = UniformBlock::new(&mut module, trees, options.extent)?;
    let mut shared = Shared::new(module, block, options);

    let mut items = Items::new(&mut shared, fragment, naga::ShaderStage::Fragment);
    // A library promises each of its constants by name.
    let may_drop_names =
        options.keeps_names && nameless.is_empty() && fragment.tree.offered.is_empty();
    if options.keeps_names {
        items.names = Names::new(&fragment.tree, nameless);
    }
    let varyings = match options.extent {
        Extent::Functions => library::lower(&mut items).map(|()| Vec::new()),
        Extent::Whole | Extent::Trimmed => entry::fragment(&mut items),
    }?;
    let half_named = if may_drop_names { items.half_named() } else { FxHashSet::default() };

    let mut items = Items::new(&mut shared, vertex.unwrap_or(fragment), naga::ShaderStage::Vertex);
    match (options.extent, vertex) {
        (Extent::Whole, Some(_)) => entry::vertex(&mut items, &varyings)?,
        (Extent::Whole, None) => entry::full_screen(&mut items),
        (Extent::Trimmed | Extent::Functions, _) => {}
    }

    let Shared { module, block: UniformBlock { size, frame, slots, .. }, textures, .. } = shared;
    let mut textures: Vec<_> = textures.into_iter().map(|texture| texture.slot).collect();
    textures.order_by_key(|slot| slot.index);
    Ok((Lowered { module, block_size: size, frame, uniforms: slots, textures }, half_named))
}
