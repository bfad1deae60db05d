//! The typed tree as GLSL and HLSL that read as the author wrote them.
//!
//! `passes` rewrite a copy of each stage's tree until it means in the language what it meant in
//! WebGL2. `interface` joins it to the host, `names` makes its names legal, and `write` prints it
//! plainly, asking the language's `Syntax` for whatever that spells in its own way.

mod comment;
mod glsl;
mod hlsl;
mod interface;
mod language;
mod names;
mod passes;
mod remarks;
mod rewrite;
#[cfg(test)]
mod testing;
mod write;

pub(crate) use comment::{is_notice, one_line};
pub(crate) use glsl::{BLOCK_NAME, sampler_name};
pub(crate) use language::Language;
pub(crate) use remarks::Remarks;

use crate::frontend::Stage;
use crate::lower::Origin;
use crate::program::CompiledPass;
use interface::Interface;
use names::Namer;

/// A pass that is ready to be written in one language.
struct Prepared {
    fragment: Stage,
    /// `None` for the triangle that covers the target.
    vertex: Option<Stage>,
    interface: Interface,
}

/// The fragment stage and the vertex stage as GLSL, with `header` after the `#version` of each.
pub(crate) fn glsl(
    pass: &CompiledPass,
    remarks: &Remarks,
    language: Language,
    header: &str,
) -> [String; 2] {
    glsl::write(&prepare(pass, remarks, language), remarks, language, header)
}

/// Both stages as HLSL, after `header`.
pub(crate) fn hlsl(pass: &CompiledPass, remarks: &Remarks, header: String) -> String {
    hlsl::write(&prepare(pass, remarks, Language::Hlsl), remarks, header)
}

/// The fragment stage as the passes for `language` leave it. Its rows start at the bottom.
pub(crate) fn rewritten_fragment(pass: &CompiledPass, language: Language) -> Stage {
    rewritten(&pass.fragment, &Remarks::new(&pass.map), language, pass.origin, false)
}

fn rewritten(
    stage: &Stage,
    remarks: &Remarks,
    language: Language,
    origin: Origin,
    is_vertex_stage: bool,
) -> Stage {
    let mut stage = stage.clone();
    passes::run(&mut stage, &passes::Setting { language, origin, is_vertex_stage, remarks });
    stage
}

fn prepare(pass: &CompiledPass, remarks: &Remarks, language: Language) -> Prepared {
    let rewrite = |stage, is_vertex| rewritten(stage, remarks, language, pass.origin, is_vertex);
    let mut fragment = rewrite(&pass.fragment, false);
    let mut vertex = pass.vertex.as_ref().map(|stage| rewrite(stage, true));

    let mut namer = Namer::new(language);
    let interface = Interface::join(pass, &mut fragment, vertex.as_mut(), language, &mut namer);
    // HLSL has both stages in one file, and GLSL a file for each.
    let mut own_file = (language != Language::Hlsl).then(|| namer.clone());
    names::name_stage(&mut fragment, &mut namer);
    if let Some(vertex) = &mut vertex {
        names::name_stage(vertex, own_file.as_mut().unwrap_or(&mut namer));
    }
    Prepared { fragment, vertex, interface }
}
