//! Dialects. Each gives the one front end its inputs and its entry point, as GLSL.

mod godot;
mod shadertoy;
mod survey;
mod three;
mod webgl;

use super::check::EntryPoint;
use super::inputs::FrameInput;
use super::preprocess::Preprocessed;
use super::report::Report;
use crate::project::{Channel, Dialect, Role, TargetId};
pub(super) use survey::Survey;
pub(super) use three::{plain_vertex_harness, vertex_harness};

/// What surrounds the author's code.
pub(super) struct Harness {
    pub inputs: Vec<FrameInput>,
    /// Declarations that come first, and that the author's may hide.
    pub prelude: String,
    /// The entry point, then any retired forms of it.
    pub entries: Vec<EntryPoint>,
}

/// Where a fragment shader's varyings and its place in the picture come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Geometry {
    /// The pixel's position in the frame.
    Frame,
    /// A mesh, through our own vertex shader.
    Mesh,
    /// The author's vertex shader.
    Authored,
}

/// What a dialect needs to know about the pass.
pub(super) struct Setting<'a> {
    pub role: Role,
    /// What it draws into.
    pub target: TargetId,
    pub geometry: Geometry,
    pub survey: &'a Survey<'a>,
    pub wants_keyboard: bool,
    /// Whether the colour is wanted with its own alpha, neither made opaque nor blended.
    pub keeps_alpha: bool,
}

/// Declarations for any dialect, each made only if the shader has its word.
const ON_DEMAND: [(&str, &str); 16] = [
    (
        "gl_DepthRange",
        "struct gl_DepthRangeParameters { float near, far, diff; };
         in gl_DepthRangeParameters gl_DepthRange = gl_DepthRangeParameters(0.0, 1.0, 1.0);",
    ),
    ("gl_FrontFacing", "in bool gl_FrontFacing = true;"),
    ("gl_PointCoord", "in vec2 gl_PointCoord = vec2(0.0);"),
    ("gl_FragDepth", "out float gl_FragDepth;"),
    ("gl_FragDepthEXT", "out float gl_FragDepthEXT;"),
    ("gl_MaxVertexAttribs", "const int gl_MaxVertexAttribs = 16;"),
    ("gl_MaxVertexUniformVectors", "const int gl_MaxVertexUniformVectors = 1024;"),
    ("gl_MaxVertexOutputVectors", "const int gl_MaxVertexOutputVectors = 16;"),
    ("gl_MaxFragmentInputVectors", "const int gl_MaxFragmentInputVectors = 15;"),
    ("gl_MaxVertexTextureImageUnits", "const int gl_MaxVertexTextureImageUnits = 16;"),
    ("gl_MaxCombinedTextureImageUnits", "const int gl_MaxCombinedTextureImageUnits = 32;"),
    ("gl_MaxTextureImageUnits", "const int gl_MaxTextureImageUnits = 16;"),
    ("gl_MaxFragmentUniformVectors", "const int gl_MaxFragmentUniformVectors = 1024;"),
    ("gl_MaxDrawBuffers", "const int gl_MaxDrawBuffers = 4;"),
    ("gl_MinProgramTexelOffset", "const int gl_MinProgramTexelOffset = -8;"),
    ("gl_MaxProgramTexelOffset", "const int gl_MaxProgramTexelOffset = 7;"),
];

/// The code as GLSL with annotations, for a dialect whose code is not that already.
pub(super) fn normalise(
    dialect: Dialect,
    code: &Preprocessed,
    report: &mut Report,
) -> Option<Preprocessed> {
    if dialect == Dialect::Shadertoy {
        shadertoy::refuse_leading_directives(code, report);
    }
    matches!(dialect, Dialect::Godot3 | Dialect::Godot4)
        .then(|| godot::normalise(&code.tokens, report))
}

/// The harness of a fragment shader. It may bind more `channels`, or change how they are read.
pub(super) fn harness(
    dialect: Dialect,
    setting: &Setting,
    code: &Preprocessed,
    channels: &mut Vec<Channel>,
) -> Harness {
    let mut harness = match dialect {
        Dialect::Shadertoy => shadertoy::harness(setting, channels),
        Dialect::WebGl | Dialect::Book => webgl::harness(setting, channels, ""),
        Dialect::Sandbox => webgl::sandbox_harness(setting, channels),
        Dialect::Three => webgl::harness(setting, channels, three::FRAGMENT_PRELUDE),
        Dialect::Godot3 | Dialect::Godot4 => godot::harness(dialect, setting, code, channels),
    };
    if setting.survey.has_builtin_variables {
        harness.prelude += &on_demand(&ON_DEMAND, setting.survey);
    }
    harness
}

fn on_demand(declarations: &[(&str, &str)], survey: &Survey) -> String {
    declarations.iter().filter(|(word, _)| survey.has(word)).map(|&(_, text)| text).collect()
}

/// Declares `gl_FragCoord`, and `shadeport_uv`, which runs from 0 to 1 across the frame or the mesh.
fn position_prelude(geometry: Geometry) -> &'static str {
    match geometry {
        Geometry::Mesh => "in vec4 gl_FragCoord; in vec2 shadeport_uv;",
        _ => "in vec4 gl_FragCoord; in vec2 shadeport_uv = gl_FragCoord.xy / iResolution.xy;",
    }
}
