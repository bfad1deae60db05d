//! The site's header, for each kind of pass.

use std::fmt::Write;

use super::{Geometry, Harness, Setting, editor, on_demand};
use crate::frontend::check::EntryPoint;
use crate::frontend::inputs::FrameInput::{self, *};
use crate::frontend::preprocess::Preprocessed;
use crate::frontend::report::{Problem, Report};
use crate::frontend::tree::Direction::{self, In, Out};
use crate::frontend::types::Type;
use crate::project::{Channel, Dimension, Role};

const SOUND_INPUTS: [FrameInput; 6] =
    [Date, SampleRate, ChannelTime, ChannelResolution, SampleOffset, TimeOffset];
const IMAGE_PARAMETERS: &[(Direction, Type)] = &[(Out, Type::vec(4)), (In, Type::vec(2))];
const CUBE_PARAMETERS: &[(Direction, Type)] =
    &[(Out, Type::vec(4)), (In, Type::vec(2)), (In, Type::vec(3)), (In, Type::vec(3))];

const CUBE_ON_DEMAND: [(&str, &str); 2] = [
    ("unViewport", "in vec4 unViewport = vec4(0.0, 0.0, iResolution.xy);"),
    (
        "unCorners",
        "in vec3 unCorners[5] = vec3[](shadeport_towards(vec2(-1, -1)), shadeport_towards(vec2(1, -1)),
             shadeport_towards(vec2(1, 1)), shadeport_towards(vec2(-1, 1)), vec3(0));",
    ),
];

pub(super) fn refuse_leading_directives(code: &Preprocessed, report: &mut Report) {
    for directive in &code.leading_directives {
        let message = format!("`#{}` cannot follow the site's header", directive.text);
        report.add(Problem::habit(directive, message).help("remove this line"));
    }
}

pub(super) fn harness(setting: &Setting, channels: &mut Vec<Channel>) -> Harness {
    let mut prelude = channel_prelude(setting, channels);
    prelude += setting.dialect.host().prelude;
    if setting.survey.has_builtin_variables {
        prelude += "in vec4 gl_FragCoord;";
    }
    let entries = match setting.pass.role {
        Role::Sound => {
            prelude += include_str!("glsl/sound.glsl");
            sound_entries()
        }
        Role::Cubemap => {
            prelude += include_str!("glsl/cube.glsl");
            prelude += &on_demand(&CUBE_ON_DEMAND, setting.survey);
            vec![cube_entry()]
        }
        Role::Buffer => vec![image_entry("fragCoord", "fragColor")],
        Role::Image => {
            let colour =
                if setting.keeps_alpha() { "fragColor" } else { "vec4(fragColor.rgb, 1.0)" };
            let (mut place, mut result) = ("fragCoord", colour.to_owned());
            if setting.geometry == Geometry::Mesh {
                prelude += "in vec2 shadeport_uv; in vec2 shadeport_place = shadeport_uv * iResolution.xy;";
                place = "shadeport_place";
            }
            if setting.survey.has("st_assert") {
                prelude += include_str!("glsl/assert.glsl");
                result = format!("shadeport_verdict({colour})");
            }
            vec![image_entry(place, &result)]
        }
    };
    let inputs = match setting.pass.role {
        Role::Sound => SOUND_INPUTS.to_vec(),
        _ => picture_inputs(),
    };
    Harness { inputs, prelude, entries }
}

pub(super) fn picture_inputs() -> Vec<FrameInput> {
    FrameInput::ALL
        .into_iter()
        .filter(|input| !matches!(input, SampleOffset | TimeOffset))
        .collect()
}

/// Declares each channel that the shader may name, with the sampler type that its input calls for.
pub(super) fn channel_prelude(setting: &Setting, channels: &mut Vec<Channel>) -> String {
    let (mut prelude, mut flat) = (String::new(), Vec::new());
    for index in setting.survey.channels() {
        let (sampler, described) = (format!("iChannel{index}"), format!("iCh{index}"));
        let bound = channels.iter().rfind(|channel| channel.sampler == sampler);
        let ty = match bound.map(|channel| channel.input.dimension()) {
            Some(Dimension::Cube) => "samplerCube",
            Some(Dimension::Volume) => "sampler3D",
            None if index > 3 => continue,
            _ => "sampler2D",
        };
        _ = write!(prelude, "uniform {ty} {sampler};");
        flat.extend((ty == "sampler2D").then_some(index));
        if setting.pass.role == Role::Image && index < 4 && setting.survey.has(&described) {
            let (name, loaded) = (format!("shadeport_Channel{index}"), u8::from(bound.is_some()));
            _ = write!(
                prelude,
                "struct {name} {{ {ty} sampler; vec3 size; float time; int loaded; }};
                 in {name} {described} = {name}({sampler}, iChannelResolution[{index}], iChannelTime[{index}], {loaded});"
            );
        }
    }
    prelude += &editor::prelude(setting, &flat, channels);
    prelude
}

fn image_entry(place: &str, result: &str) -> EntryPoint {
    EntryPoint {
        name: "mainImage",
        result: Type::Void,
        parameters: IMAGE_PARAMETERS,
        form: "void mainImage(out vec4 fragColor, in vec2 fragCoord)",
        caller: format!(
            "vec4 fs_main(vec2 fragCoord) {{ vec4 fragColor; mainImage(fragColor, {place}); return {result}; }}"
        ),
    }
}

fn cube_entry() -> EntryPoint {
    EntryPoint {
        name: "mainCubemap",
        result: Type::Void,
        parameters: CUBE_PARAMETERS,
        form: "void mainCubemap(out vec4 fragColor, in vec2 fragCoord, in vec3 rayOri, in vec3 rayDir)",
        caller: "vec4 fs_main(vec2 fragCoord) {
            vec4 fragColor;
            mainCubemap(fragColor, fragCoord, vec3(0.0), shadeport_ray(fragCoord));
            return fragColor;
        }"
        .into(),
    }
}

fn sound_entries() -> Vec<EntryPoint> {
    let entry = |parameters, form, arguments: &str| EntryPoint {
        name: "mainSound",
        result: Type::vec(2),
        parameters,
        form,
        caller: format!(
            "vec4 fs_main(vec2 fragCoord) {{ return shadeport_encode(mainSound({arguments})); }}"
        ),
    };
    vec![
        entry(
            &[(In, Type::INT), (In, Type::FLOAT)],
            "vec2 mainSound(int samp, float time)",
            "shadeport_sample(fragCoord), shadeport_seconds(fragCoord)",
        ),
        entry(&[(In, Type::FLOAT)], "vec2 mainSound(float time)", "shadeport_seconds(fragCoord)"),
    ]
}
