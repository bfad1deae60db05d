//! Metal Shading Language.

use std::borrow::Cow;

use naga::back::msl;
use naga::{Block, Range, Statement};

use super::tidy::{Known, Language, Manner, tidy};
use super::{WriterError, binding};
use crate::lower::{BLOCK_BINDING, FRAGMENT_ENTRY, VERTEX_ENTRY};
use crate::program::CompiledPass;

/// In statements. Far above what anyone writes without a macro.
const LONGEST_BLOCK: usize = 2048;
/// In expressions.
const LONGEST_EMIT: usize = 64;
/// Each part is indented further than the one before.
const MOST_PARTS: usize = 128;

/// Appends the code to `text`. It stays raw without `tidying`.
pub(super) fn write(
    pass: &CompiledPass,
    tidying: Option<(&Known, Manner)>,
    text: &mut String,
) -> Result<(), WriterError> {
    let (module, info) =
        tidying.map_or((&pass.module, &pass.info), |(known, _)| known.module(pass));
    let resources = msl::EntryPointResources { resources: slots(pass), ..Default::default() };
    let options = msl::Options {
        lang_version: (2, 1),
        per_entry_point_map: [VERTEX_ENTRY, FRAGMENT_ENTRY]
            .map(|entry| (entry.to_owned(), resources.clone()))
            .into(),
        fake_missing_bindings: false,
        force_loop_bounding: false,
        emit_int_div_checks: false,
        ..msl::Options::default()
    };
    let (module, pipeline) = (with_short_blocks(module), msl::PipelineOptions::default());
    let (code, written) = msl::write_string(&module, info, &options, &pipeline)?;
    for name in written.entry_point_names {
        name?;
    }
    match tidying {
        Some((known, manner)) => {
            tidy(&code, Language::Msl, known, manner, &array_names(&code), text)
        }
        None => text.push_str(&code),
    }
    Ok(())
}

/// At the end of a block naga's writer forgets its temporaries one by one, each time moving all the
/// later ones, which takes minutes for a huge block. So the tail of such a block becomes a block of
/// its own, and so on; tidying joins them again.
fn with_short_blocks(module: &naga::Module) -> Cow<'_, naga::Module> {
    if module.functions.iter().all(|(_, function)| function.expressions.len() <= 8 * LONGEST_BLOCK)
    {
        return Cow::Borrowed(module);
    }
    let mut module = module.clone();
    module.functions.iter_mut().for_each(|(_, function)| shorten(&mut function.body));
    Cow::Owned(module)
}

fn shorten(block: &mut Block) {
    for statement in block.iter_mut() {
        match statement {
            Statement::Block(inner) | Statement::Loop { body: inner, .. } => shorten(inner),
            Statement::If { accept, reject, .. } => [accept, reject].into_iter().for_each(shorten),
            Statement::Switch { cases, .. } => {
                cases.iter_mut().for_each(|case| shorten(&mut case.body))
            }
            _ => {}
        }
    }
    let statements: Vec<_> =
        std::mem::take(block).span_into_iter().flat_map(|(it, _)| cut(it)).collect();
    let nest = |tail: Option<Block>, part: &[Statement]| {
        Some(Block::from_vec(part.iter().cloned().chain(tail.map(Statement::Block)).collect()))
    };
    let length = LONGEST_BLOCK.max(statements.len() / MOST_PARTS);
    *block = statements.chunks(length).rev().fold(None, nest).unwrap_or_default();
}

/// One `Emit` can hold as many temporaries as a huge block, so a long one becomes many.
fn cut(statement: Statement) -> Vec<Statement> {
    match statement {
        Statement::Emit(range) if range.index_range().len() > LONGEST_EMIT => {
            range.map(|one| Statement::Emit(Range::new_from_bounds(one, one))).collect()
        }
        other => vec![other],
    }
}

/// naga wraps each array in a struct so that it can be copied, and calls those `type_1`, `type_2`...
fn array_names(code: &str) -> Vec<(String, String)> {
    let mut names: Vec<(String, String)> = Vec::new();
    for definition in code.split("\nstruct ").skip(1) {
        if let Some((name, body)) = definition.split_once(" {\n    ")
            && let Some((element, rest)) = body.lines().next().and_then(|l| l.split_once(" inner["))
            && let Some(length) = rest.strip_suffix("];")
            && name.starts_with("type")
        {
            let element = element.trim_start_matches("metal::").trim_end_matches('_');
            let ours = format!("{element}_x{length}");
            // Two arrays may differ in nothing but their stride.
            if names.iter().all(|(_, taken)| *taken != ours) {
                names.push((name.to_owned(), ours));
            }
        }
    }
    names
}

fn slots(pass: &CompiledPass) -> msl::BindingMap {
    let nothing = msl::BindTarget::default;
    let block = msl::BindTarget { buffer: Some(0), ..nothing() };
    let mut slots = msl::BindingMap::from([(binding(BLOCK_BINDING), block)]);
    for slot in &pass.textures {
        let index = slot.index as msl::Slot;
        let sampler = Some(msl::BindSamplerTarget::Resource(index));
        slots.extend([
            (
                binding(slot.texture_binding()),
                msl::BindTarget { texture: Some(index), ..nothing() },
            ),
            (binding(slot.sampler_binding()), msl::BindTarget { sampler, ..nothing() }),
        ]);
    }
    slots
}
