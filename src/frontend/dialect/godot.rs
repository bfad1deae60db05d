//! Godot 3 and 4 `canvas_item` shaders.

use super::shadertoy::picture_inputs;
use super::{Harness, Setting, position_prelude};
use crate::diagnostic::Code;
use crate::frontend::check::EntryPoint;
use crate::frontend::number::signed_number;
use crate::frontend::parse::item_length;
use crate::frontend::preprocess::{Annotation, Preprocessed};
use crate::frontend::report::{Problem, Report};
use crate::frontend::source_map::Token;
use crate::frontend::tree::Meaning;
use crate::frontend::types::Type;
use crate::project::{Channel, Dialect, Filter, Input, Media, Sampling, Wrap};
use crate::syntax::Kind;

const GODOT_3: &str = "
    uniform sampler2D SCREEN_TEXTURE;
    in vec4 FRAGCOORD = gl_FragCoord;
    in vec2 SCREEN_UV = FRAGCOORD.xy * SCREEN_PIXEL_SIZE;
    in vec4 MODULATE = vec4(1.0);
";

const GODOT_4: &str = "
    const float PI = 3.14159265358979, TAU = 6.28318530717959, E = 2.71828182845905;
    in vec4 FRAGCOORD = vec4(gl_FragCoord.x, iResolution.y - gl_FragCoord.y, gl_FragCoord.zw);
    in vec2 SCREEN_UV = FRAGCOORD.xy * SCREEN_PIXEL_SIZE;
";

/// Leaves GLSL: drops Godot's own statements, and turns hints into annotations.
pub(super) fn normalise(mut rest: &[Token], report: &mut Report) -> Preprocessed {
    let mut code = Preprocessed::default();
    while let Some(mut item) = item_length(rest).and_then(|length| rest.split_off(..length)) {
        if let [scope, next, ..] = item
            && (scope.is("global") || scope.is("instance"))
            && next.is("uniform")
        {
            item = &item[1..];
        }
        match (item[0].text.as_str(), item.get(1)) {
            ("shader_type", Some(kind)) if !kind.is("canvas_item") => {
                let message = format!("a Godot `{}` shader cannot run here", kind.text);
                let note = "only `canvas_item` shaders draw a picture without a scene";
                report.add(Problem::error(Code::Unsupported, kind, message).note(note));
            }
            ("shader_type" | "group_uniforms", _) => {}
            ("render_mode", _) => {
                let has = |name| item.iter().any(|mode| mode.is(name));
                code.is_premultiplied = has("blend_premul_alpha");
                code.is_opaque = code.is_premultiplied || has("blend_disabled");
            }
            ("void", Some(name)) if name.is("light") => {
                report.add(Problem::warning(
                    Code::Unsupported,
                    name,
                    "there are no lights, so `light()` never runs",
                ));
            }
            ("void", Some(name)) if name.is("vertex") => {
                let problem = Problem::warning(
                    Code::Unsupported,
                    name,
                    "`vertex()` runs for each pixel here",
                );
                report.add(
                    problem.note("it can set `UV`, `COLOR` and varyings, but not move the sprite"),
                );
                code.tokens.extend_from_slice(item);
            }
            ("varying", _) => {
                code.tokens.extend(
                    item[1..].iter().filter(|word| !word.is("flat") && !word.is("smooth")).cloned(),
                );
            }
            ("uniform", _) => uniform(item, &mut code),
            _ => code.tokens.extend_from_slice(item),
        }
    }
    code
}

/// `uniform TYPE NAME : HINTS = DEFAULT;`
fn uniform(item: &[Token], code: &mut Preprocessed) {
    let end = item.iter().position(|token| token.is("=") || token.is(";")).unwrap_or(item.len());
    let start = item[..end].iter().position(|token| token.is(":")).unwrap_or(end);
    code.tokens.extend(item[..start].iter().chain(&item[end..]).cloned());

    let is_flat_sampler = item[..start].iter().any(|token| token.is("sampler2D"));
    let builtin = |name: &str| is_flat_sampler.then(|| Input::Texture(Media::Builtin(name.into())));
    let mut annotation = Annotation { input: builtin("white"), ..Annotation::default() };
    let hints = &item[start..end];
    for (index, hint) in hints.iter().enumerate() {
        match hint.text.as_str() {
            "source_color" | "hint_color" => annotation.meaning = Meaning::Colour,
            "hint_range" => {
                let arguments =
                    hints[index + 1..].split(|token| token.is(")")).next().unwrap_or_default();
                let mut numbers = arguments
                    .split(|token| token.is("(") || token.is(","))
                    .skip(1)
                    .map(signed_number);
                if let (Some(Some(min)), Some(Some(max))) = (numbers.next(), numbers.next()) {
                    annotation.meaning =
                        Meaning::Range { min, max, step: numbers.next().flatten() };
                }
            }
            "hint_black" | "hint_black_albedo" | "hint_default_black" => {
                annotation.input = builtin("black")
            }
            "hint_screen_texture" => annotation.input = None,
            "repeat_enable" => annotation.wrap = Some(Wrap::Repeat),
            "repeat_disable" => annotation.wrap = Some(Wrap::Clamp),
            "filter_linear" => annotation.filter = Some(Filter::Linear),
            other if other.starts_with("filter_nearest") => {
                annotation.filter = Some(Filter::Nearest)
            }
            _ => {}
        }
    }
    let name = item[..start].iter().enumerate().rfind(|&(index, token)| {
        token.kind == Kind::Word && !item.get(index + 1).is_some_and(|next| next.is("]"))
    });
    if let Some((_, name)) = name {
        code.annotations.push((name.text.clone(), annotation));
    }
}

pub(super) fn harness(
    dialect: Dialect,
    setting: &Setting,
    code: &Preprocessed,
    channels: &mut Vec<Channel>,
) -> Harness {
    let is_old = dialect == Dialect::Godot3;
    let has_texture = channels.iter().any(|channel| channel.sampler == "TEXTURE");
    bind_samplers(is_old, setting, code, channels);

    let shows_texture = has_texture && !(is_old && setting.survey.has("COLOR"));
    let prelude = [
        position_prelude(setting.geometry),
        include_str!("glsl/godot.glsl"),
        if is_old { GODOT_3 } else { GODOT_4 },
        if shows_texture {
            "vec4 COLOR = texture(TEXTURE, UV);"
        } else {
            "vec4 COLOR = vec4(1.0);"
        },
        "vec4 shadeport_over_black(vec4 colour) { return vec4(colour.rgb * clamp(colour.a, 0.0, 1.0), 1.0); }",
    ];
    let vertex = if setting.survey.defines("vertex") { "vertex();" } else { "" };
    let result = match (setting.keeps_alpha, code.is_opaque) {
        (true, _) if code.is_premultiplied => {
            "COLOR.a > 0.0 ? vec4(COLOR.rgb / COLOR.a, COLOR.a) : COLOR"
        }
        (true, _) => "COLOR",
        (false, true) => "vec4(COLOR.rgb, 1.0)",
        (false, false) => "shadeport_over_black(COLOR)",
    };
    let entry = EntryPoint {
        name: "fragment",
        result: Type::Void,
        parameters: &[],
        form: "void fragment()",
        caller: format!("vec4 fs_main() {{ {vertex} fragment(); return {result}; }}"),
    };
    Harness { inputs: picture_inputs(), prelude: prelude.concat(), entries: vec![entry] }
}

/// Applies the hints, and makes unbound samplers white.
fn bind_samplers(
    is_old: bool,
    setting: &Setting,
    code: &Preprocessed,
    channels: &mut Vec<Channel>,
) {
    // `UV` runs down the picture, so a file is upright where it is not flipped.
    for channel in
        channels.iter_mut().filter(|channel| !(is_old && channel.sampler == "SCREEN_TEXTURE"))
    {
        channel.sampling.flip ^=
            matches!(channel.input, Input::Texture(_) | Input::Video(_) | Input::Webcam);
    }
    let white = Annotation {
        input: Some(Input::Texture(Media::Builtin("white".into()))),
        ..Annotation::default()
    };
    let reads_texture = setting.survey.has("TEXTURE") || setting.survey.has("TEXTURE_PIXEL_SIZE");
    let declared = code.annotations.iter().map(|(name, annotation)| (name.as_str(), annotation));
    for (name, annotation) in declared.chain(reads_texture.then_some(("TEXTURE", &white))) {
        if let Some(Channel { sampling, .. }) =
            channels.iter_mut().rfind(|channel| channel.sampler == name)
        {
            sampling.filter = annotation.filter.unwrap_or(sampling.filter);
            sampling.wrap = annotation.wrap.unwrap_or(sampling.wrap);
        } else if let Some(input) = annotation.input.clone() {
            channels.push(Channel { sampler: name.into(), input, sampling: Sampling::default() });
        }
    }
}
