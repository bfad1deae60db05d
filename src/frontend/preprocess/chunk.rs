//! What three.js does to a shader's text: `#include <chunk>`, and unrolled loops.

use super::expand::Pending;
use super::{Preprocessor, Step, malformed};
use crate::frontend::source_map::Token;
use crate::syntax::Kind;

/// A chunk of declarations, which the dialect adds to its prelude.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Chunk {
    Common,
    Packing,
    ColourSpace,
    ToneMapping,
}

/// The chunks that hold nothing until a material or a scene turns their feature on, by the first
/// word of their names.
const FEATURES: [&str; 16] = [
    "alphahash",
    "alphamap",
    "alphatest",
    "batching",
    "clipping",
    "dithering",
    "fog",
    "logdepthbuf",
    "morphnormal",
    "morphtarget",
    "premultiplied",
    "skinbase",
    "skinning",
    "skinnormal",
    "tonemapping",
    "uv",
];

const INDEX: &str = "UNROLLED_LOOP_INDEX";

impl Preprocessor<'_> {
    /// Includes the chunk `name`, and says whether there is one.
    pub(super) fn include_chunk(&mut self, directive: &Token, name: &str) -> bool {
        let (chunk, statements) = match name {
            "common" => (Some(Chunk::Common), ""),
            "packing" => (Some(Chunk::Packing), ""),
            "tonemapping_pars_fragment" => (Some(Chunk::ToneMapping), ""),
            "colorspace_pars_fragment" | "encodings_pars_fragment" => {
                (Some(Chunk::ColourSpace), "")
            }
            "colorspace_fragment" | "encodings_fragment" => {
                (Some(Chunk::ColourSpace), "gl_FragColor = shadeport_encode(gl_FragColor);")
            }
            "begin_vertex" => (None, "vec3 transformed = position;"),
            "beginnormal_vertex" => (None, "vec3 objectNormal = normal;"),
            "defaultnormal_vertex" => {
                (None, "vec3 transformedNormal = normalMatrix * objectNormal;")
            }
            "project_vertex" => (
                None,
                "vec4 mvPosition = modelViewMatrix * vec4(transformed, 1.0);
                 gl_Position = projectionMatrix * mvPosition;",
            ),
            _ if name.split_once('_').is_some_and(|(first, _)| FEATURES.contains(&first)) => {
                (None, "")
            }
            _ => return false,
        };
        self.output.chunks.extend(chunk);
        self.pending
            .extend(directive.standing_for(statements).into_iter().rev().map(Pending::Token));
        true
    }

    /// After `#pragma unroll_loop_start`: repeats the loop's body, if that needs each round's number.
    pub(super) fn unroll(&mut self, pragma: &Token) -> Step<()> {
        let Some(file) = self.files.last() else { return Ok(()) };
        let rest = file.tokens.as_slice();
        let length =
            rest.windows(3).position(|run| run[1].is("pragma") && run[2].is("unroll_loop_end"));
        let (repeated, after) = rest.split_at(length.unwrap_or(0));
        let (repeated, after) = (repeated.to_vec(), after.to_vec());
        self.spend(repeated.len() + after.len(), pragma.place)?;
        if !repeated.iter().any(|token| token.is(INDEX)) {
            return Ok(());
        }
        let wrong_form =
            || malformed(pragma, "expected `for (int i = 0; i < 4; i++) { ... }` after this");
        let [_, _, _, counter, _, first, _, _, less, end, _, _, _, _, open, body @ .., close] =
            &repeated[..]
        else {
            return Err(wrong_form());
        };
        let mut number = |token: &Token| -> Step<Option<u32>> {
            Ok(self
                .expand_all(std::slice::from_ref(token))?
                .first()
                .and_then(|n| n.text.parse().ok()))
        };
        let (Some(first), Some(end), true) =
            (number(first)?, number(end)?, less.is("<") && open.is("{"))
        else {
            return Err(wrong_form());
        };
        let mut tokens = Vec::new();
        for round in first..end {
            self.spend(body.len(), pragma.place)?;
            tokens.push(Token { starts_line: true, ..open.clone() });
            tokens.extend(body.iter().map(|token| {
                match token.is(INDEX) || token.text == counter.text {
                    true => token.respelt(Kind::Number, round.to_string()),
                    false => token.clone(),
                }
            }));
            tokens.push(close.clone());
        }
        tokens.extend(after);
        if let Some(file) = self.files.last_mut() {
            file.tokens = tokens.into_iter();
        }
        Ok(())
    }
}
