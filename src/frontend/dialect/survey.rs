//! One look over the tokens, to tell the dialect and what of it the shader uses.

use rustc_hash::FxHashSet;

use crate::frontend::source_map::Token;
use crate::project::{Dialect, Role};
use crate::syntax::Kind;

const GODOT_3: [&str; 6] = [
    "hint_color",
    "hint_albedo",
    "hint_black_albedo",
    "hint_white",
    "hint_black",
    "SCREEN_TEXTURE",
];
const THREE: [&str; 4] = ["viewMatrix", "cameraPosition", "isOrthographic", "linearToOutputTexel"];
const BOOK: [&str; 6] = ["u_resolution", "u_time", "u_mouse", "u_tex0", "u_date", "v_texcoord"];
const SANDBOX: [&str; 4] = ["resolution", "backbuffer", "surfacePosition", "surfaceSize"];

/// The words of a shader, and what it declares outside functions.
#[derive(Default)]
pub(in crate::frontend) struct Survey<'a> {
    words: FxHashSet<&'a str>,
    /// The functions that return `void`.
    procedures: Vec<&'a str>,
    uniforms: Vec<&'a str>,
    /// The type and name of the first `out` variable.
    pub output: Option<(&'a str, &'a str)>,
    pub has_builtin_variables: bool,
}

impl<'a> Survey<'a> {
    pub fn of(tokens: &'a [Token]) -> Self {
        let mut survey = Self::default();
        let (mut depth, mut qualifier) = (0, "");
        for (index, token) in tokens.iter().enumerate() {
            let text = token.text.as_str();
            match (token.kind, text) {
                (Kind::Punctuation, "(" | "{") => depth += 1,
                (Kind::Punctuation, ")" | "}") => depth -= 1,
                (Kind::Punctuation, ";") => qualifier = "",
                (Kind::Word, "uniform" | "out") if depth == 0 => qualifier = text,
                // No input has a shorter name, and most of a shader's words are shorter.
                (Kind::Word, _) if depth > 0 && text.len() < 4 => {}
                (Kind::Word, _) => {
                    survey.words.insert(text);
                    survey.has_builtin_variables |= text.starts_with("gl_");
                    if depth == 0 && index > 0 {
                        survey.declaration(qualifier, &tokens[index - 1..]);
                    }
                }
                _ => {}
            }
        }
        survey
    }

    fn declaration(&mut self, qualifier: &str, tokens: &'a [Token]) {
        let [before, name, after, ..] = tokens else { return };
        match (qualifier, after.text.as_str()) {
            (_, "(") if before.is("void") => self.procedures.push(&name.text),
            ("uniform", ";" | ",") => self.uniforms.push(&name.text),
            ("out", ";" | ",") => _ = self.output.get_or_insert((&before.text, &name.text)),
            _ => {}
        }
    }

    /// Whether the shader has `word`, which must be four letters or longer.
    pub fn has(&self, word: &str) -> bool {
        self.words.contains(word)
    }

    /// The numbers of the channels that the shader names, rightly or nearly so.
    pub fn channels(&self) -> impl Iterator<Item = u8> + use<> {
        let named = self
            .words
            .iter()
            .filter(|word| word.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("iCh")));
        let digits = named.filter_map(|word| word.chars().next_back()?.to_digit(10));
        let set = digits.fold(0_u16, |set, digit| set | 1 << digit);
        (0..10).filter(move |digit| set >> digit & 1 == 1)
    }

    pub fn defines(&self, procedure: &str) -> bool {
        self.procedures.contains(&procedure)
    }

    pub fn dialect(&self, role: Role, has_vertex_shader: bool) -> Dialect {
        let has_any = |words: &[&str]| words.iter().any(|word| self.has(word));
        let declares = |name| self.uniforms.contains(&name);
        if matches!(role, Role::Sound | Role::Cubemap) {
            Dialect::Shadertoy
        } else if !self.defines("main") {
            let is_godot =
                self.has("shader_type") || self.defines("fragment") && !self.has("mainImage");
            match is_godot {
                true if has_any(&GODOT_3) => Dialect::Godot3,
                true => Dialect::Godot4,
                false if self.has("gl_FragColor") && !self.has("mainImage") => Dialect::WebGl,
                false => Dialect::Shadertoy,
            }
        } else if has_vertex_shader || has_any(&THREE) {
            Dialect::Three
        } else if has_any(&BOOK) {
            Dialect::Book
        } else if SANDBOX.into_iter().any(declares) || self.has("surfacePosition") {
            Dialect::Sandbox
        } else if self.words.contains("vUv") {
            Dialect::Three
        } else if declares("time") || declares("mouse") {
            Dialect::Sandbox
        } else {
            Dialect::WebGl
        }
    }
}
