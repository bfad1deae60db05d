//! The typed tree as GLSL, HLSL and Godot's language that read as the author wrote them.
//!
//! `passes` rewrite a copy of each stage's tree until it means in the language what it meant in
//! WebGL2. `interface` joins it to the host, `names` makes its names legal, and `write` prints it
//! plainly, asking the language's `Syntax` for whatever that spells in its own way.
//!
//! For a library or a port, `embed` takes the place of `interface`, and `listing` prints the rest.

mod comment;
mod embed;
mod glsl;
mod godot;
mod hlsl;
mod interface;
mod language;
mod listing;
mod names;
mod passes;
mod remarks;
mod rewrite;
#[cfg(test)]
mod testing;
mod write;

pub(crate) use comment::{is_notice, one_line};
pub(crate) use embed::{Embedded, Embedding, Reading, SHADE, Source, embedded, library, trimmed};
pub(crate) use glsl::{BLOCK_NAME, sampler_name};
pub(crate) use language::Language;
pub(crate) use listing::{Input, Listing};
pub(crate) use names::{Naming, sampler_of};
pub(crate) use remarks::Remarks;

use crate::frontend::Stage;
use crate::lower::{Extent, FRAGMENT_ENTRY, VERTEX_ENTRY};
use crate::program::CompiledPass;
use interface::Interface;
use names::Namer;

/// A pass that is ready to be written in one language.
struct Prepared {
    fragment: Stage,
    /// `None` for the triangle that covers the target.
    vertex: Option<Stage>,
    interface: Interface,
    extent: Extent,
}

/// The fragment stage and any vertex stage as GLSL, with `header` after the `#version` of each.
pub(crate) fn glsl(
    pass: &CompiledPass,
    remarks: &Remarks,
    naming: Naming,
    header: &str,
) -> Vec<String> {
    glsl::write(&prepare(pass, remarks, naming), remarks, naming.language, header)
}

/// Both stages as HLSL, after `header`.
pub(crate) fn hlsl(pass: &CompiledPass, remarks: &Remarks, prefix: &str, header: String) -> String {
    hlsl::write(
        &prepare(pass, remarks, Naming::new(Language::Hlsl, prefix)),
        remarks,
        prefix,
        header,
    )
}

/// The fragment stage as the passes for `language` leave it. Its rows start at the bottom.
pub(crate) fn rewritten_fragment(pass: &CompiledPass, language: Language) -> Stage {
    rewritten(pass, &pass.fragment, &Remarks::new(&pass.map), language)
}

fn rewritten(pass: &CompiledPass, stage: &Stage, remarks: &Remarks, language: Language) -> Stage {
    let (CompiledPass { origin, extent, .. }, is_vertex_stage) =
        (pass, !std::ptr::eq(stage, &pass.fragment));
    let mut stage = stage.clone();
    passes::run(
        &mut stage,
        &passes::Setting { language, origin: *origin, extent: *extent, is_vertex_stage, remarks },
    );
    stage
}

fn prepare(pass: &CompiledPass, remarks: &Remarks, naming: Naming) -> Prepared {
    let rewrite = |stage| rewritten(pass, stage, remarks, naming.language);
    let (mut fragment, mut vertex) = (rewrite(&pass.fragment), pass.vertex.as_ref().map(rewrite));

    let mut namer = Namer::new(naming);
    [FRAGMENT_ENTRY, VERTEX_ENTRY].into_iter().for_each(|entry| _ = namer.claim(entry));
    let interface = Interface::join(pass, &mut fragment, vertex.as_mut(), &mut namer);
    // HLSL has both stages in one file, and GLSL a file for each.
    let mut own_file = (naming.language != Language::Hlsl).then(|| namer.clone());
    names::name_stage(&mut fragment, &mut namer);
    if let Some(vertex) = &mut vertex {
        names::name_stage(vertex, own_file.as_mut().unwrap_or(&mut namer));
    }
    Prepared { fragment, vertex, interface, extent: pass.extent }
}
