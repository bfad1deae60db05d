//! Shaders in other languages than GLSL.
//!
//! They fail with a page of syntax errors, so a failure is first checked for their marks.

use crate::diagnostic::{Code, Diagnostic, Source};
use crate::syntax::Lexer;

/// A host that is not supported.
struct Stranger {
    what: &'static str,
    /// Runs of tokens that no GLSL has, with spaces between. `_` is any token.
    marks: &'static [&'static str],
    help: &'static str,
}

const STRANGERS: [Stranger; 6] = [
    Stranger {
        what: "a Unity shader",
        marks: &[
            "CGPROGRAM",
            "HLSLPROGRAM",
            "GLSLPROGRAM",
            "CGINCLUDE",
            "HLSLINCLUDE",
            "SubShader {",
        ],
        help: "rewrite its fragment function in GLSL, as `mainImage`",
    },
    Stranger {
        what: "a WGSL shader",
        marks: &[
            "@ fragment",
            "@ vertex",
            "@ compute",
            "@ group (",
            "@ builtin (",
            "fn _ (",
            "var < uniform",
        ],
        help: "WGSL is one of the languages that shadeport writes, and it reads only GLSL",
    },
    Stranger {
        what: "a Metal shader",
        marks: &[
            "< metal_stdlib >",
            "using namespace metal",
            "[ [ stage_in ] ]",
            "[ [ stitchable ] ]",
        ],
        help: "Metal is one of the languages that shadeport writes, and it reads only GLSL",
    },
    Stranger {
        what: "an HLSL shader",
        marks: &[
            ": SV_Target",
            ": SV_TARGET",
            ": SV_Target0",
            ": SV_TARGET0",
            ": SV_Position",
            ": SV_POSITION",
            ": TEXCOORD",
            ": TEXCOORD0",
            ": register (",
            "cbuffer _ {",
            "SamplerState _",
            "[ numthreads (",
            ") : COLOR {",
            ") : COLOR0 {",
        ],
        help: "in GLSL `float3` is `vec3`, `lerp` is `mix`, and the entry point is `mainImage`",
    },
    Stranger {
        what: "a Skia or Android (AGSL) shader",
        marks: &["half4 main (", "uniform shader _ ;"],
        help: "in GLSL `half4` is `vec4`, and the entry point is `mainImage`",
    },
    Stranger {
        what: "a LÖVE shader",
        marks: &["vec4 effect ( vec4 _ , Image"],
        help: "in GLSL `Image` is `sampler2D`, `Texel` is `texture`, and the entry point is `mainImage`",
    },
];

/// Names the host of `source`, if that is one whose language is not GLSL.
pub(crate) fn stranger(source: &Source) -> Option<Diagnostic> {
    let text = source.text();
    let tokens: Vec<_> = Lexer::new(text).map(|lexeme| lexeme.range).collect();
    // A shader for several languages at once has its faults in the GLSL.
    if tokens
        .windows(2)
        .any(|pair| &text[pair[0].clone()] == "void" && &text[pair[1].clone()] == "mainImage")
    {
        return None;
    }
    STRANGERS.iter().find_map(|stranger| {
        let found = stranger.marks.iter().filter_map(|mark| {
            let words: Vec<_> = mark.split(' ').collect();
            let run = tokens.windows(words.len()).find(|run| {
                run.iter()
                    .zip(&words)
                    .all(|(token, &word)| word == "_" || &text[token.clone()] == word)
            })?;
            Some(run[0].start..run[run.len() - 1].end)
        });
        let range = found.min_by_key(|range| range.start)?;
        let message = format!("this is {}, which cannot run here", stranger.what);
        let error = Diagnostic::error(Code::Unsupported, message);
        Some(error.with_label(source.at(range), "this is not GLSL").with_help(stranger.help))
    })
}
