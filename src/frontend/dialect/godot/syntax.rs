//! Godot's shading language to GLSL.

use super::{hints, rules};
use crate::diagnostic::Code;
use crate::frontend::check::LIST;
use crate::frontend::dialect::{Plain, Survey};
use crate::frontend::parse::item_length;
use crate::frontend::report::{Problem, Report};
use crate::frontend::source_map::Token;
use crate::syntax::Kind;

/// How `render_mode` puts the colour on the screen.
#[derive(Clone, Copy)]
pub(super) enum Blend {
    ByAlpha,
    Premultiplied,
    Disabled,
}

/// Drops Godot's own statements, and turns hints into annotations.
pub(super) fn rewrite(
    plain: &mut Plain,
    survey: &Survey,
    is_strict: bool,
    report: &mut Report,
) -> Blend {
    let (mut blend, mut tokens) = (Blend::ByAlpha, Vec::with_capacity(plain.tokens.len()));
    let mut rest = &plain.tokens[..];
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
                break;
            }
            ("shader_type" | "group_uniforms", _) => {}
            ("render_mode", _) => {
                blend = item.iter().fold(blend, |blend, mode| match mode.text.as_str() {
                    "blend_premul_alpha" => Blend::Premultiplied,
                    "blend_disabled" => Blend::Disabled,
                    _ => blend,
                });
            }
            ("void", Some(name)) if name.is("light") => {
                let message = "there are no lights, so `light()` never runs";
                report.add(Problem::warning(Code::Unsupported, name, message));
            }
            ("varying", _) => {
                let is_kept = |word: &&Token| !word.is("flat") && !word.is("smooth");
                tokens.extend(item[1..].iter().filter(is_kept).cloned());
            }
            ("uniform", _) => hints::uniform(item, &mut tokens, plain.annotations.to_mut()),
            (first, name) => {
                if let Some(name) = name.filter(|name| first == "void" && name.is("vertex")) {
                    let problem = Problem::warning(
                        Code::Unsupported,
                        name,
                        "`vertex()` runs for each pixel here",
                    );
                    report
                        .add(problem.note(
                            "it can set `UV`, `COLOR` and varyings, but not move the sprite",
                        ));
                }
                if is_strict {
                    rules::check_item(item, report);
                }
                lists_as_calls(item, &mut tokens);
            }
        }
    }
    let may_lack_fragment =
        survey.defines("vertex") || survey.defines("light") || survey.procedures.is_empty();
    if let Some(last) =
        plain.tokens.last().filter(|_| may_lack_fragment && !survey.defines("fragment"))
    {
        tokens.extend(last.standing_for("void fragment() {}"));
    }
    plain.tokens = tokens.into();
    blend
}

/// Copies `item`. Godot takes `{a, b}` for an array wherever a value may stand, and GLSL only as
/// an initialiser, so the others become calls.
fn lists_as_calls(item: &[Token], tokens: &mut Vec<Token>) {
    // For each open bracket, whether it is a parenthesis or has become one.
    let mut open = Vec::new();
    let mut is_declaration = false;
    for (index, token) in item.iter().enumerate() {
        let before = item[..index].last();
        match token.text.as_str() {
            "{" => {
                let is_list = match before.map_or("", |before| before.text.as_str()) {
                    "(" | "return" | "?" => true,
                    "," | "{" => open.last() == Some(&true),
                    "=" => !is_declaration,
                    _ => false,
                };
                open.push(is_list);
                if is_list {
                    tokens.extend(token.standing_for(&format!("{LIST}(")));
                    continue;
                }
                is_declaration = false;
            }
            "}" if open.pop() == Some(true) => {
                tokens.push(token.respelt(Kind::Punctuation, ")"));
                continue;
            }
            "(" => open.push(true),
            ")" => _ = open.pop(),
            ";" => is_declaration = false,
            _ => {
                let is_type = |before: &Token| {
                    before.kind == Kind::Word && !before.is("else") || before.is("]")
                };
                is_declaration |= token.kind == Kind::Word && before.is_some_and(is_type);
            }
        }
        tokens.push(token.clone());
    }
}
