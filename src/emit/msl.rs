//! Metal Shading Language.

use naga::back::msl;

use super::tidy::{Language, tidy};
use super::{Header, Target, WriterError, binding};
use crate::lower::{BLOCK_BINDING, FRAGMENT_ENTRY, VERTEX_ENTRY};
use crate::program::CompiledPass;

pub(super) fn write(pass: &CompiledPass, header: &Header) -> Result<String, WriterError> {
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
    let (code, written) =
        msl::write_string(&pass.module, &pass.info, &options, &msl::PipelineOptions::default())?;
    for name in written.entry_point_names {
        name?;
    }
    let mut text = header.text(Target::Msl);
    tidy(&code, Language::Msl, &[], &mut text);
    Ok(text)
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
