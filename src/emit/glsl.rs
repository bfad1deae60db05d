//! GLSL ES 3.00 and GLSL 4.50, a file for each stage.

use naga::ShaderStage;
use naga::back::glsl;

use super::{Header, Target, WriterError, binding};
use crate::lower::{BLOCK_BINDING, FRAGMENT_ENTRY, TextureSlot, VERTEX_ENTRY};
use crate::program::CompiledPass;

/// The name by which a host finds the uniform block.
pub(super) const BLOCK_NAME: &str = "InputsBlock";

/// The name by which a host finds a sampler. An author's own may be reserved in these versions.
pub(super) fn sampler_name(slot: &TextureSlot) -> String {
    format!("iChannel{}", slot.index)
}

pub(super) fn write(
    pass: &CompiledPass,
    target: Target,
    stage: ShaderStage,
    header: &Header,
) -> Result<String, WriterError> {
    let units = pass.textures.iter().map(|slot| (slot.texture_binding(), slot.index as u8));
    let options = glsl::Options {
        version: match target {
            Target::Glsl450 => glsl::Version::Desktop(450),
            _ => glsl::Version::Embedded { version: 300, is_webgl: true },
        },
        // OpenGL's clip space has row 0 at y = -1, and depths from -1.
        writer_flags: glsl::WriterFlags::ADJUST_COORDINATE_SPACE,
        binding_map: units.chain([(BLOCK_BINDING, 0)]).map(|(at, to)| (binding(at), to)).collect(),
        zero_initialize_workgroup_memory: false,
    };
    let entry = if stage == ShaderStage::Vertex { VERTEX_ENTRY } else { FRAGMENT_ENTRY };
    let pipeline =
        glsl::PipelineOptions { shader_stage: stage, entry_point: entry.into(), multiview: None };
    let mut code = String::new();
    let policies = naga::proc::BoundsCheckPolicies::default();
    glsl::Writer::new(&mut code, &pass.module, &pass.info, &options, &pipeline, policies)?
        .write()?;

    // Browsers take `#version` on the first line only.
    let (version, rest) = code.split_once('\n').unwrap_or_default();
    Ok([version, "\n", &header.text(target), rest.trim_start()].concat())
}
