//! Dialects. Each gives the one front end its inputs and its entry point, as GLSL.
//!
//! Most of what a host does is in its row of the table in `project::dialect`. A file here holds
//! what a row cannot say.

mod chunks;
mod desktop;
mod detect;
mod editor;
mod godot;
mod isf;
mod samplers;
mod shadertoy;
mod survey;
mod twigl;
mod vertex;
mod webgl;

use std::borrow::Cow;

use lang_util::SmolStr;

use super::check::EntryPoint;
use super::inputs::FrameInput;
use super::preprocess::{Annotation, Preprocessed};
use super::report::Report;
use super::source_map::Token;
use crate::project::{Channel, Dialect, Entry, Language, Pass, Project, Role, TargetFormat};
use crate::syntax::Kind;
pub(super) use detect::Evidence;
pub(super) use godot::refuse_as_godot_does;
pub(super) use survey::Survey;
pub(super) use twigl::complete as complete_twigl;

/// What surrounds the author's code.
pub(super) struct Harness {
    pub inputs: Vec<FrameInput>,
    /// Declarations that come first, and that the author's may hide.
    pub prelude: String,
    /// The entry point, then any retired forms of it.
    pub entries: Vec<EntryPoint>,
}

/// A stage of the author's as plain GLSL.
pub(super) struct Plain<'a> {
    pub tokens: Cow<'a, [Token]>,
    pub annotations: Cow<'a, [(SmolStr, Annotation)]>,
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

/// What a dialect needs to know about a stage of a pass.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub dialect: Dialect,
    pub project: &'a Project,
    pub pass: &'a Pass,
    pub geometry: Geometry,
    pub is_fragment: bool,
    pub code: &'a Preprocessed,
    pub survey: &'a Survey<'a>,
}

impl Setting<'_> {
    /// Whether the colour is wanted with its own alpha, neither made opaque nor blended. An Image
    /// of floats is there to be read again, and keeps all four.
    fn keeps_alpha(&self) -> bool {
        let is_float = self.project.targets.get(self.pass.target).format != TargetFormat::Rgba8;
        self.pass.role == Role::Image && (self.project.keeps_alpha || is_float)
    }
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

/// Prepares a fragment shader. It may bind more `channels`, or change how they are read.
pub(super) fn fragment<'a>(
    setting: &Setting<'a>,
    channels: &mut Vec<Channel>,
    report: &mut Report,
) -> (Plain<'a>, Harness) {
    let mut plain = Plain::of(setting, report);
    samplers::feed(setting, channels, report);
    let mut harness = match setting.dialect.host().entry {
        Entry::MainImage => shadertoy::harness(setting, channels),
        Entry::Main => webgl::harness(setting, channels),
        Entry::Fragment => godot::harness(setting, &mut plain, channels, report),
    };
    if setting.survey.has_builtin_variables {
        harness.prelude += &on_demand(&ON_DEMAND, setting.survey);
    }
    harness.prelude += &libraries(setting);
    plain.declare_set_inputs(setting, &harness.prelude);
    if channels.iter().any(|channel| channel.sampler == Channel::SHOWN) {
        harness.show_only(Channel::SHOWN);
    }
    (plain, harness)
}

/// Prepares the author's vertex shader, or ours for a mesh that has none.
pub(super) fn vertex<'a>(setting: &Setting<'a>, report: &mut Report) -> (Plain<'a>, Harness) {
    let (mut plain, mut harness) = (Plain::of(setting, report), vertex::harness(setting));
    harness.prelude += &libraries(setting);
    plain.declare_set_inputs(setting, &harness.prelude);
    (plain, harness)
}

fn libraries(setting: &Setting) -> String {
    let mut text = chunks::declarations(setting);
    if setting.dialect.host().language == Language::Desktop {
        text += &desktop::functions(setting.survey);
    }
    text
}

impl<'a> Plain<'a> {
    fn of(setting: &Setting<'a>, report: &mut Report) -> Self {
        let Setting { dialect, code, survey, .. } = *setting;
        let mut plain =
            Self { tokens: code.tokens[..].into(), annotations: code.annotations[..].into() };
        if dialect.host().language == Language::Desktop {
            desktop::rewrite(&mut plain, survey, report);
        }
        plain.rename(dialect.host().renames, survey);
        match dialect {
            Dialect::Shadertoy if setting.is_fragment => {
                shadertoy::refuse_leading_directives(code, report)
            }
            Dialect::Isf => isf::view_sounds(&mut plain, setting.project),
            Dialect::Twigl if setting.is_fragment => twigl::wrap_in_main(&mut plain, survey),
            _ => {}
        }
        if survey.channels().any(|index| index > 3) && setting.is_fragment {
            plain.rename(&[("iChannelResolution", editor::CHANNEL_SIZES)], survey);
        }
        plain
    }

    fn rename(&mut self, renames: &[(&str, &str)], survey: &Survey) {
        for (old, new) in renames.iter().filter(|(old, _)| survey.has(old)) {
            for token in self.tokens.to_mut().iter_mut().filter(|token| token.is(old)) {
                *token = token.respelt(Kind::Word, new);
            }
        }
    }

    /// Makes a uniform of each input of the host's that the user has set and the author has not
    /// declared, so that the user's value wins there too.
    fn declare_set_inputs(&mut self, setting: &Setting, prelude: &str) {
        for name in setting.project.uniforms.keys().filter(|name| setting.survey.uses(name)) {
            let declaration = prelude.lines().find_map(|line| {
                let (ty, declarator) =
                    line.strip_prefix("in ")?.split_once(" = ")?.0.split_once(' ')?;
                (declarator.split('[').next() == Some(name))
                    .then(|| format!("uniform {ty} {declarator};"))
            });
            let first_use = self.tokens.iter().find(|token| token.is(name));
            if let Some(tokens) =
                declaration.zip(first_use).map(|(text, at)| at.standing_for(&text))
            {
                self.tokens.to_mut().splice(..0, tokens);
            }
        }
    }
}

impl Harness {
    /// Makes the stage copy what `sampler` reads. The author's code is checked, but never runs.
    fn show_only(&mut self, sampler: &str) {
        self.prelude += &format!("uniform sampler2D {sampler};");
        for entry in &mut self.entries {
            entry.caller = format!(
                "vec4 fs_main(vec2 at) {{ return textureLod({sampler}, at / shadeport_frameSize, 0.0); }}"
            );
        }
        self.prelude += "in vec2 shadeport_frameSize = iResolution.xy;";
    }
}

fn on_demand(declarations: &[(&str, &str)], survey: &Survey) -> String {
    declarations.iter().filter(|(word, _)| survey.has(word)).map(|&(_, text)| text).collect()
}

/// Declares `gl_FragCoord`, and `shadeport_uv`, which runs from 0 to 1 across the frame or the mesh.
fn position_prelude(geometry: Geometry) -> &'static str {
    match geometry {
        Geometry::Mesh => "in vec4 gl_FragCoord; in vec2 shadeport_uv;\n",
        _ => "in vec4 gl_FragCoord; in vec2 shadeport_uv = gl_FragCoord.xy / iResolution.xy;\n",
    }
}
