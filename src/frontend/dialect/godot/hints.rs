//! The hints of a Godot uniform.

use lang_util::SmolStr;

use crate::frontend::limits;
use crate::frontend::number::signed_number;
use crate::frontend::preprocess::Annotation;
use crate::frontend::source_map::Token;
use crate::frontend::tree::Meaning;
use crate::project::{Filter, Input, Media, Wrap};
use crate::syntax::Kind;

/// Stands for the screen among the names of built-in pictures.
pub(super) const SCREEN: &str = "screen";

/// Copies `uniform TYPE NAME : HINTS = DEFAULT;` without its hints, which become annotations.
pub(super) fn uniform(
    item: &[Token],
    tokens: &mut Vec<Token>,
    annotations: &mut Vec<(SmolStr, Annotation)>,
) {
    let end = item.iter().position(|token| token.is("=") || token.is(";")).unwrap_or(item.len());
    let start = item[..end].iter().position(|token| token.is(":")).unwrap_or(end);
    let (declaration, hints, rest) = (&item[..start], &item[start..end], &item[end..]);
    let has = |word| declaration.iter().any(|token| token.is(word));
    let (mut annotation, picture) = read(hints);

    tokens.extend_from_slice(declaration);
    if let [semicolon] = rest
        && annotation.meaning == Meaning::Colour
        && has("vec4")
        && !has("[")
    {
        tokens.extend(semicolon.standing_for("= vec4(0.0, 0.0, 0.0, 1.0)"));
    }
    tokens.extend_from_slice(rest);

    let media = Media::Builtin(picture.to_owned());
    annotation.input = match () {
        () if has("sampler2D") => Some(Input::Texture(media)),
        () if has("samplerCube") => Some(Input::Cubemap(media)),
        () if has("sampler3D") => Some(Input::Volume(media)),
        () => None,
    };
    let is_name = |&(index, token): &(usize, &Token)| {
        token.kind == Kind::Word && !item.get(index + 1).is_some_and(|next| next.is("]"))
    };
    let Some((_, name)) = declaration.iter().enumerate().rfind(is_name) else { return };
    if annotation.input.is_some() && has("[") {
        // A length that is no plain number is known only later, and no pass has more samplers than this.
        let length = declaration
            .iter()
            .find_map(|token| token.text.parse().ok())
            .unwrap_or(limits::SAMPLERS);
        let elements =
            (0..length.min(limits::SAMPLERS)).map(|index| format!("{}[{index}]", name.text));
        annotations.extend(elements.map(|element| (element.into(), annotation.clone())));
    } else {
        annotations.push((name.text.clone(), annotation));
    }
}

/// What `hints` say, and the built-in picture that a sampler with them reads until it is bound.
fn read(hints: &[Token]) -> (Annotation, &'static str) {
    let (mut annotation, mut picture) = (Annotation::default(), "white");
    for (index, hint) in hints.iter().enumerate() {
        let list = hints[index + 1..].split(|token| token.is(")")).next().unwrap_or_default();
        let arguments = list.split(|token| token.is("(") || token.is(",")).skip(1);
        match hint.text.as_str() {
            "source_color" | "hint_color" => annotation.meaning = Meaning::Colour,
            "hint_range" => {
                let mut numbers = arguments.map(signed_number);
                if let (Some(Some(min)), Some(Some(max))) = (numbers.next(), numbers.next()) {
                    annotation.meaning =
                        Meaning::Range { min, max, step: numbers.next().flatten() };
                }
            }
            "hint_enum" => annotation.meaning = enumeration(arguments),
            "hint_black" | "hint_black_albedo" | "hint_default_black" => picture = "black",
            "hint_transparent" | "hint_default_transparent" => picture = "transparent",
            "hint_normal" | "hint_roughness_normal" => picture = "flat-normal",
            "hint_aniso" | "hint_anisotropy" => picture = "flat-flow",
            "hint_screen_texture" => picture = SCREEN,
            "repeat_enable" => annotation.wrap = Some(Wrap::Repeat),
            "repeat_disable" => annotation.wrap = Some(Wrap::Clamp),
            "filter_linear" => annotation.filter = Some(Filter::Linear),
            other if other.starts_with("filter_linear") => annotation.filter = Some(Filter::Mipmap),
            other if other.starts_with("filter_nearest") => {
                annotation.filter = Some(Filter::Nearest)
            }
            _ => {}
        }
    }
    (annotation, picture)
}

/// The range of `hint_enum("Slow", "Fast:10")`, whose names count up from the last number given.
fn enumeration<'a>(names: impl Iterator<Item = &'a [Token]>) -> Meaning {
    let (mut last, mut min, mut max) = (-1.0, f64::MAX, f64::MIN);
    for name in names.filter_map(|name| name.first()) {
        let given =
            name.text.trim_matches('"').rsplit_once(':').and_then(|(_, n)| n.parse::<i32>().ok());
        last = given.map_or(last + 1.0, f64::from);
        (min, max) = (min.min(last), max.max(last));
    }
    if min <= max { Meaning::Range { min, max, step: Some(1.0) } } else { Meaning::Plain }
}
