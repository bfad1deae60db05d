//! Godot 3 and 4 `canvas_item` shaders.

mod hints;
mod rules;
mod syntax;

pub(in crate::frontend) use rules::refuse_as_godot_does;

use super::shadertoy::picture_inputs;
use super::{Harness, Plain, Setting, Survey, position_prelude};
use crate::diagnostic::{Code, Control};
use crate::frontend::check::EntryPoint;
use crate::frontend::preprocess::Annotation;
use crate::frontend::report::{Problem, Report};
use crate::frontend::types::Type;
use crate::project::{Channel, Dialect, Input, Sampling};
use hints::SCREEN;
use syntax::Blend;

/// The samplers that Godot declares, and what each reads in an empty scene.
const BUILT_IN: [(&str, &str); 4] = [
    ("TEXTURE", "white"),
    ("NORMAL_TEXTURE", "flat-normal"),
    ("SPECULAR_SHININESS_TEXTURE", "white"),
    ("SCREEN_TEXTURE", SCREEN),
];

pub(super) fn harness(
    setting: &Setting,
    plain: &mut Plain,
    channels: &mut Vec<Channel>,
    report: &mut Report,
) -> Harness {
    let Setting { dialect, project, survey, .. } = *setting;
    let blend =
        syntax::rewrite(plain, survey, project.strict && dialect == Dialect::Godot4, report);
    let may_show_texture = survey.has("TEXTURE") || reads_colour(survey);
    if project.shows_test_card
        && may_show_texture
        && channels.iter().all(|channel| channel.sampler != "TEXTURE")
    {
        channels.push(Channel::unstated("TEXTURE", Input::builtin("testcard")));
        if let Some(at) = survey.mentions("TEXTURE").chain(survey.mentions("COLOR")).next() {
            let problem = Problem::warning(
                Code::Unset,
                at,
                "no picture is bound to `TEXTURE`, so `builtin:testcard` stands in",
            );
            report.add(problem.remedy("bind your own", Control::Channel, "TEXTURE=FILE"));
        }
    }
    let has_texture = channels.iter().any(|channel| channel.sampler == "TEXTURE");
    bind_samplers(setting, plain, channels, report);

    // Godot 3 leaves the texture to a shader that touches `COLOR`.
    let shows_texture = has_texture && !(dialect == Dialect::Godot3 && survey.has("COLOR"));
    let vertex = if survey.defines("vertex") { "vertex();" } else { "" };
    let tint = if shows_texture { "shadeport_tint();" } else { "" };
    let result = match (blend, setting.keeps_alpha()) {
        (Blend::Premultiplied, true) => {
            "COLOR.a > 0.0 ? vec4(COLOR.rgb / COLOR.a, COLOR.a) : COLOR"
        }
        (_, true) => "COLOR",
        (Blend::ByAlpha, false) => "shadeport_over_black(COLOR)",
        (_, false) => "vec4(COLOR.rgb, 1.0)",
    };
    let entry = EntryPoint {
        name: "fragment",
        result: Type::Void,
        parameters: &[],
        form: "void fragment()",
        caller: format!("vec4 fs_main() {{ {vertex} {tint} fragment(); return {result}; }}"),
    };
    let prelude = [position_prelude(setting.geometry), dialect.host().prelude].concat();
    Harness { inputs: picture_inputs(), prelude, entries: vec![entry] }
}

/// Whether the shader keeps any of the sprite's colour: its first use of `COLOR` does not set it.
fn reads_colour(survey: &Survey) -> bool {
    let mut statements = survey.tokens.split(|token| token.is(";") || token.is("{"));
    let first = statements.find(|statement| statement.iter().any(|token| token.is("COLOR")));
    first.is_some_and(|statement| {
        let (target, value) =
            statement.split_at(statement.iter().take_while(|it| !it.is("=")).count());
        value.is_empty()
            || value.iter().any(|it| it.is("COLOR"))
            || target.last().is_some_and(|it| it.is("a"))
    })
}

/// Applies the hints, and gives each unbound sampler its default.
fn bind_samplers(
    setting: &Setting,
    plain: &Plain,
    channels: &mut Vec<Channel>,
    report: &mut Report,
) {
    let Setting { dialect, project, survey, .. } = *setting;
    let is_named =
        |name: &str| survey.uses(name) || name == "TEXTURE" && survey.has("TEXTURE_PIXEL_SIZE");
    let built_in =
        BUILT_IN.into_iter().filter(|(name, _)| is_named(name)).map(|(name, picture)| {
            (
                name.into(),
                Annotation { input: Some(Input::builtin(picture)), ..Annotation::default() },
            )
        });
    let samplers: Vec<_> = plain.annotations.iter().cloned().chain(built_in).collect();

    for (name, Annotation { input, .. }) in &samplers {
        let Some(input) = input.clone().filter(|_| channels.iter().all(|c| c.sampler != *name))
        else {
            continue;
        };
        let is_screen = input == Input::builtin(SCREEN);
        let input = match (is_screen, project.shows_test_card) {
            (true, true) => Input::builtin("testcard"),
            (true, false) => Input::builtin("black"),
            (false, _) => input,
        };
        let is_missed = is_screen && !project.shows_test_card || name == "TEXTURE";
        if let Some(at) = survey.mentions(name).next().filter(|_| is_missed) {
            let colour = if is_screen { "black" } else { "white" };
            let message = format!("no picture is bound to `{name}`, so it is plain {colour}");
            let example = format!("{name}=builtin:testcard");
            report.add(Problem::warning(Code::Unset, at, message).remedy(
                "supply one",
                Control::Channel,
                example,
            ));
        }
        channels.push(Channel::unstated(name, input));
    }
    for channel in channels {
        let is_old_screen = dialect == Dialect::Godot3 && channel.sampler == "SCREEN_TEXTURE";
        if !is_old_screen {
            channel.default_to(Sampling { flip: channel.sampling.flip, ..Sampling::SMOOTH });
            // `UV` runs down the picture, so a file is upright where it is not flipped.
            channel.sampling.flip ^= channel.input.is_picture();
        }
        if let Some((_, hints)) = samplers.iter().rfind(|(name, _)| *name == channel.sampler) {
            channel.sampling.filter = hints.filter.unwrap_or(channel.sampling.filter);
            channel.sampling.wrap = hints.wrap.unwrap_or(channel.sampling.wrap);
        }
    }
}
