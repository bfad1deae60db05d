//! HLSL, with plain registers.

use naga::back::hlsl;

use super::tidy::{Language, tidy};
use super::{Header, Target, WriterError, binding};
use crate::lower::BLOCK_BINDING;
use crate::program::CompiledPass;

pub(super) fn write(pass: &CompiledPass, header: &Header) -> Result<String, WriterError> {
    let options = hlsl::Options {
        shader_model: hlsl::ShaderModel::V5_0,
        binding_map: registers(pass),
        restrict_indexing: false,
        force_loop_bounding: false,
        ..hlsl::Options::default()
    };
    let mut code = String::new();
    let pipeline = hlsl::PipelineOptions::default();
    hlsl::Writer::new(&mut code, &options, &pipeline).write(&pass.module, &pass.info, None)?;
    if !pass.textures.is_empty() {
        code = plain_samplers(&code);
    }
    let mut text = header.text(Target::Hlsl);
    tidy(&code, Language::Hlsl, &[], &mut text);
    Ok(text)
}

fn registers(pass: &CompiledPass) -> hlsl::BindingMap {
    let textures = pass.textures.iter().flat_map(|slot| {
        [(slot.texture_binding(), slot.index), (slot.sampler_binding(), slot.index)]
    });
    let all = textures.chain([(BLOCK_BINDING, 0)]);
    all.map(|(at, register)| (binding(at), hlsl::BindTarget { register, ..Default::default() }))
        .collect()
}

/// naga reaches every sampler through a heap and an index buffer, which only wgpu's own Direct3D 12
/// back end binds. Each gets a register instead.
fn plain_samplers(code: &str) -> String {
    let mut text = String::with_capacity(code.len());
    for line in code.split_inclusive('\n') {
        if let Some(declaration) = line.strip_prefix("static const SamplerState ")
            && let Some((name, element)) = declaration.split_once(" = ")
            && let Some((_, register)) = element.trim_end_matches([']', ';', '\n']).rsplit_once('[')
        {
            text.extend(["SamplerState ", name, " : register(s", register, ");\n"]);
        } else if !["SamplerState naga", "SamplerComparisonState naga", "StructuredBuffer<"]
            .iter()
            .any(|start| line.starts_with(start))
        {
            text.push_str(line);
        }
    }
    text
}
