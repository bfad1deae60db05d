//! Shaders with a `main`.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::shadertoy::{channel_prelude, picture_inputs};
use super::{Geometry, Harness, Setting, isf, position_prelude, twigl};
use crate::frontend::check::EntryPoint;
use crate::frontend::types::Type;
use crate::project::{Channel, Dialect};

/// The site's inputs and the Book's are always there, since pasted shaders mix them freely.
pub(super) fn harness(setting: &Setting, channels: &mut Vec<Channel>) -> Harness {
    let Setting { dialect, geometry, .. } = *setting;
    let mut prelude = channel_prelude(setting, channels);
    prelude += position_prelude(geometry);
    prelude += "out vec4 gl_FragColor; out vec4 gl_FragData[4];";
    prelude += include_str!("glsl/book.glsl");
    if geometry != Geometry::Authored {
        prelude += "in vec2 v_texcoord = shadeport_uv;";
    }
    if dialect == Dialect::Isf {
        prelude +=
            &[isf::coordinate(geometry), dialect.host().prelude, &isf::pass_prelude(setting)]
                .concat();
    } else {
        prelude += dialect.host().prelude;
    }
    prelude += &texture_sizes(setting);

    let caller = format!("vec4 fs_main() {{ main(); return {}; }}", colour(setting));
    Harness { inputs: picture_inputs(), prelude, entries: vec![main_entry(caller)] }
}

/// glslViewer's numbered textures, and the size of any texture under its name and `Resolution`.
fn texture_sizes(setting: &Setting) -> String {
    let Setting { dialect, survey, .. } = *setting;
    let numbered = (0..10).map(|index| format!("u_tex{index}"));
    let numbered =
        numbered.filter(|name| survey.has(name) || survey.has(&format!("{name}Resolution")));
    // A name that the prelude has already cannot be declared there again.
    let is_free = |name: &String| !name.starts_with('i') && !dialect.host().prelude.contains(name);
    let declared = survey.samplers().map(|name| name.text.to_string()).filter(is_free);
    let measured = declared.filter(|name| survey.has(&format!("{name}Resolution")));
    numbered.chain(measured).collect::<BTreeSet<_>>().iter().fold(
        String::new(),
        |mut text, name| {
            _ = write!(
                text,
                "uniform sampler2D {name}; in vec2 {name}Resolution = vec2(textureSize({name}, 0));"
            );
            text
        },
    )
}

/// The expression for what the shader has drawn.
fn colour(setting: &Setting) -> String {
    let Setting { dialect, survey, .. } = *setting;
    let supplied = || dialect.host().outputs.iter().find(|name| survey.uses(name));
    if let Some(second) = twigl::second_output(setting).filter(|_| dialect == Dialect::Twigl) {
        return second.to_owned();
    }
    match survey.ports_with("out").find(|port| !port.is_array) {
        Some(port) if port.ty == "vec4" => port.name.text.to_string(),
        Some(port) if port.ty == "vec3" => format!("vec4({}, 1.0)", port.name.text),
        _ if survey.has("gl_FragData") => "gl_FragData[0]".to_owned(),
        _ => supplied().map_or("gl_FragColor", |name| name).to_owned(),
    }
}

pub(super) fn main_entry(caller: String) -> EntryPoint {
    EntryPoint { name: "main", result: Type::Void, parameters: &[], form: "void main()", caller }
}
