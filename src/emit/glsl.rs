//! GLSL ES 3.00 and GLSL 4.50, a file for each stage.

use naga::ShaderStage;
use naga::back::glsl;
use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::tidy::{Language, tidy};
use super::{Job, Target, WriterError, binding};
use crate::lower::{BLOCK_BINDING, FRAGMENT_ENTRY, TextureSlot, VERTEX_ENTRY};
use crate::program::CompiledPass;

/// The name by which a host finds the uniform block.
pub(super) const BLOCK_NAME: &str = "InputsBlock";
/// The name that lowering gives the block's type.
const BLOCK_TYPE: &str = "Inputs";

/// The name by which a host finds a sampler. An author's own may be reserved in these versions.
pub(super) fn sampler_name(slot: &TextureSlot) -> String {
    format!("iChannel{}", slot.index)
}

pub(super) fn write(job: &Job, target: Target, stage: ShaderStage) -> Result<String, WriterError> {
    let Job { pass, header, .. } = job;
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
    let alone = (stage == ShaderStage::Vertex).then(|| vertex_stage_alone(pass)).flatten();
    let (module, info) =
        alone.as_ref().map_or((job.text_module(), &pass.info), |(m, info)| (m, info));
    let mut code = super::buffer_for(pass);
    let policies = naga::proc::BoundsCheckPolicies::default();
    glsl::Writer::new(&mut code, module, info, &options, &pipeline, policies)?.write()?;

    // Browsers take `#version` on the first line only.
    let (version, rest) = code.split_once('\n').unwrap_or_default();
    let mut text = [version, "\n", &header.text(target)].concat();
    tidy(rest, Language::Glsl, &interface_names(pass, stage), &mut text);
    Ok(text)
}

/// A module of the vertex entry point, if that needs nothing else. Given the whole module, naga
/// spends as long on the full-screen triangle as on the shader, writing functions that it never calls.
fn vertex_stage_alone(pass: &CompiledPass) -> Option<(naga::Module, naga::valid::ModuleInfo)> {
    let entry = pass.module.entry_points.iter().find(|entry| entry.stage == ShaderStage::Vertex)?;
    let (types, entry_points) = (pass.module.types.clone(), vec![entry.clone()]);
    let module = naga::Module { types, entry_points, ..Default::default() };
    // This fails on any reference to what was left out.
    let info =
        Validator::new(ValidationFlags::empty(), Capabilities::all()).validate(&module).ok()?;
    Some((module, info))
}

/// naga names what a host or the other stage sees by its slot, and differently in each stage.
fn interface_names(pass: &CompiledPass, stage: ShaderStage) -> Vec<(String, String)> {
    let module = &pass.module;
    let suffix = if stage == ShaderStage::Vertex { "vs" } else { "fs" };
    let bound = |binding| format!("_group_0_binding_{binding}_{suffix}");
    let mut names = vec![
        (bound(BLOCK_BINDING), "inputs".to_owned()),
        (format!("{BLOCK_TYPE}_block_0{stage:?}"), BLOCK_NAME.to_owned()),
        ("_fs2p_location0".to_owned(), "outColor".to_owned()),
    ];
    names.extend(
        pass.textures.iter().map(|slot| (bound(slot.texture_binding()), sampler_name(slot))),
    );
    for (location, attribute) in ["a_position", "a_normal", "a_uv"].into_iter().enumerate() {
        names.push((format!("_p2vs_location{location}"), attribute.to_owned()));
    }
    for (location, name) in varyings(module) {
        let name = name.split('_').filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_");
        names.push((format!("_vs2fs_location{location}"), format!("v{location}_{name}")));
    }
    names
}

/// The location and name of each value that the vertex stage hands on.
fn varyings(module: &naga::Module) -> Vec<(u32, &str)> {
    let vertex = module.entry_points.iter().find(|entry| entry.stage == ShaderStage::Vertex);
    let result = vertex.and_then(|entry| entry.function.result.as_ref());
    let Some(naga::TypeInner::Struct { members, .. }) = result.map(|r| &module.types[r.ty].inner)
    else {
        return Vec::new();
    };
    let located = members.iter().filter_map(|member| match member.binding {
        Some(naga::Binding::Location { location, .. }) => Some((location, member.name.as_deref()?)),
        _ => None,
    });
    located.collect()
}
