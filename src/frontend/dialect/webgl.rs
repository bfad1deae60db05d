//! Shaders with a `main`: plain WebGL, The Book of Shaders and GLSL Sandbox.

use std::fmt::Write;

use super::shadertoy::{channel_prelude, picture_inputs};
use super::{Geometry, Harness, Setting, position_prelude};
use crate::frontend::check::EntryPoint;
use crate::frontend::types::Type;
use crate::project::{Channel, Filter, Input, Sampling, Wrap};

/// The site's inputs and the Book's are always there, since pasted shaders mix them freely.
pub(super) fn harness(setting: &Setting, channels: &mut Vec<Channel>, more: &str) -> Harness {
    let survey = setting.survey;
    let mut prelude = channel_prelude(setting, channels);
    prelude += position_prelude(setting.geometry);
    prelude += "out vec4 gl_FragColor; out vec4 gl_FragData[4];";
    prelude += include_str!("glsl/book.glsl");
    if setting.geometry != Geometry::Authored {
        prelude += "in vec2 v_texcoord = shadeport_uv;";
    }
    for index in 0..10 {
        let (sampler, size) = (format!("u_tex{index}"), format!("u_tex{index}Resolution"));
        if survey.has(&sampler) || survey.has(&size) {
            _ = write!(
                prelude,
                "uniform sampler2D {sampler}; in vec2 {size} = vec2(textureSize({sampler}, 0));"
            );
        }
    }
    prelude += more;

    let colour = match survey.output {
        Some(("vec4", name)) => name.to_owned(),
        Some(("vec3", name)) => format!("vec4({name}, 1.0)"),
        _ if survey.has("gl_FragData") => "gl_FragData[0]".to_owned(),
        _ => "gl_FragColor".to_owned(),
    };
    let caller = format!("vec4 fs_main() {{ main(); return {colour}; }}");
    Harness { inputs: picture_inputs(), prelude, entries: vec![main_entry(caller)] }
}

pub(super) fn sandbox_harness(setting: &Setting, channels: &mut Vec<Channel>) -> Harness {
    let mut more = include_str!("glsl/sandbox.glsl").to_owned();
    if setting.survey.has("backbuffer") {
        more += "uniform sampler2D backbuffer;";
        let input = Input::Target(setting.target);
        let sampling = Sampling { filter: Filter::Nearest, wrap: Wrap::Clamp, flip: false };
        channels.insert(0, Channel { sampler: "backbuffer".into(), input, sampling });
    }
    harness(setting, channels, &more)
}

pub(super) fn main_entry(caller: String) -> EntryPoint {
    EntryPoint { name: "main", result: Type::Void, parameters: &[], form: "void main()", caller }
}
