//! What desktop GLSL has and GLSL ES lacks: more functions, doubles, and images to write to.

use rustc_hash::FxHashMap;

use super::{Plain, Survey};
use crate::diagnostic::Code;
use crate::frontend::parse::item_length;
use crate::frontend::report::{Problem, Report};
use crate::frontend::source_map::Token;
use crate::syntax::Kind;

const RENAMES: [(&str, &str); 14] = [
    ("double", "float"),
    ("dvec2", "vec2"),
    ("dvec3", "vec3"),
    ("dvec4", "vec4"),
    ("dmat2", "mat2"),
    ("dmat3", "mat3"),
    ("dmat4", "mat4"),
    ("sampler2DRect", "sampler2D"),
    ("dFdxFine", "dFdx"),
    ("dFdyFine", "dFdy"),
    ("fwidthFine", "fwidth"),
    ("dFdxCoarse", "dFdx"),
    ("dFdyCoarse", "dFdy"),
    ("fwidthCoarse", "fwidth"),
];

const IMAGE_TYPES: [&str; 6] =
    ["image2D", "iimage2D", "uimage2D", "image3D", "iimage3D", "uimage3D"];

/// The scalar and the vectors that each placeholder of a generic paragraph stands for.
const GENERIC: [(&str, [&str; 4]); 4] = [
    ("genF", ["float", "vec2", "vec3", "vec4"]),
    ("genI", ["int", "ivec2", "ivec3", "ivec4"]),
    ("genU", ["uint", "uvec2", "uvec3", "uvec4"]),
    ("genB", ["bool", "bvec2", "bvec3", "bvec4"]),
];

pub(super) fn functions(survey: &Survey) -> String {
    named_paragraphs(include_str!("glsl/desktop.glsl"), survey)
}

/// The paragraphs of `library` whose first function the shader names, for every size.
pub(super) fn named_paragraphs(library: &str, survey: &Survey) -> String {
    let is_named = |paragraph: &&str| {
        let name = paragraph.split('(').next().and_then(|head| head.rsplit(' ').next());
        !paragraph.starts_with("//") && name.is_some_and(|name| survey.has(name))
    };
    let sized = |paragraph: &str, size: usize| {
        GENERIC
            .iter()
            .fold(paragraph.to_owned(), |text, (any, types)| text.replace(any, types[size]))
    };
    let mut text = String::new();
    for paragraph in library.split("\n\n").filter(is_named) {
        let is_generic = GENERIC.iter().any(|(any, _)| paragraph.contains(any));
        text.extend((0..if is_generic { 4 } else { 1 }).map(|size| sized(paragraph, size)));
    }
    text
}

pub(super) fn rewrite(plain: &mut Plain, survey: &Survey, report: &mut Report) {
    let theirs = RENAMES.into_iter().filter(|(word, _)| survey.uses(word) || is_type(word, survey));
    plain.rename(&theirs.collect::<Vec<_>>(), survey);
    if IMAGE_TYPES.iter().any(|ty| survey.has(ty)) {
        plain.tokens = without_images(&plain.tokens, report).into();
    }
}

/// Whether `word` stands before a name, as only a type does.
fn is_type(word: &str, survey: &Survey) -> bool {
    survey.has(word)
        && survey.tokens.windows(2).any(|pair| pair[0].is(word) && pair[1].kind == Kind::Word)
}

/// Leaves out compute images and the functions that need them, since templates declare both
/// whether or not the shader uses them. It is an error if `main` needs one.
fn without_images(mut rest: &[Token], report: &mut Report) -> Vec<Token> {
    // What is left out, and the mention of an image that is the cause.
    let mut causes: FxHashMap<&str, Option<&Token>> =
        IMAGE_TYPES.map(|ty| (ty, None)).into_iter().collect();
    let mut kept = Vec::with_capacity(rest.len());
    while let Some(item) = item_length(rest).and_then(|length| rest.split_off(..length)) {
        let need =
            item.iter().find_map(|token| Some(causes.get(token.text.as_str())?.unwrap_or(token)));
        let Some(cause) = need else {
            kept.extend_from_slice(item);
            continue;
        };
        let is_function = item.last().is_some_and(|last| last.is("}"));
        let name = match is_function {
            true => item.iter().take_while(|token| !token.is("(")).last(),
            false => item.iter().rfind(|token| token.kind == Kind::Word),
        };
        match name {
            Some(name) if name.is("main") => {
                let problem =
                    Problem::error(Code::Unsupported, cause, "this shader needs compute images");
                report.add(problem.note(
                    "`imageLoad`, `imageStore` and `imageAtomicAdd` reach any pixel, and a pass here draws only its own",
                ));
            }
            Some(name) => _ = causes.insert(&name.text, is_function.then_some(cause)),
            None => {}
        }
    }
    kept
}
