//! One look over the tokens, to tell the dialect and what of it the shader uses.

use rustc_hash::FxHashSet;

use crate::frontend::source_map::Token;
use crate::syntax::Kind;

/// Most of the words in a function are shorter than this, and few inputs are.
const SHORTEST_KEPT: usize = 4;

/// The words of a shader, and what it declares outside functions.
#[derive(Default)]
pub(in crate::frontend) struct Survey<'a> {
    pub tokens: &'a [Token],
    words: FxHashSet<&'a str>,
    /// The functions that return `void`.
    pub procedures: Vec<&'a str>,
    /// The uniforms, inputs and outputs.
    pub ports: Vec<Port<'a>>,
    pub has_builtin_variables: bool,
}

/// A global through which values enter or leave a stage.
#[derive(Clone, Copy)]
pub(in crate::frontend) struct Port<'a> {
    /// `uniform`, `varying`, `attribute`, `in` or `out`.
    pub qualifier: &'a str,
    pub ty: &'a str,
    pub name: &'a Token,
    pub is_array: bool,
}

impl<'a> Survey<'a> {
    pub fn of(tokens: &'a [Token]) -> Self {
        let mut survey = Self { tokens, ..Self::default() };
        let (mut depth, mut qualifier, mut ty) = (0, "", "");
        for (index, token) in tokens.iter().enumerate() {
            let text = token.text.as_str();
            if token.kind == Kind::Punctuation {
                match text.as_bytes()[0] {
                    b'(' | b'{' => depth += 1,
                    b')' | b'}' => depth -= 1,
                    b';' | b'=' | b':' => qualifier = "",
                    _ => {}
                }
            } else if token.kind == Kind::Word && (depth <= 0 || text.len() >= SHORTEST_KEPT) {
                survey.words.insert(text);
                survey.has_builtin_variables |= text.starts_with("gl_");
                let Some(next) = tokens.get(index + 1).filter(|_| depth == 0) else { continue };
                match (text, next.text.as_str()) {
                    ("uniform" | "varying" | "attribute" | "in" | "out", _) => qualifier = text,
                    (_, "(") if ty == "void" => survey.procedures.push(text),
                    (_, after @ (";" | "," | "[")) if !qualifier.is_empty() => {
                        let is_array = after == "[";
                        survey.ports.push(Port { qualifier, ty, name: token, is_array });
                    }
                    _ if next.kind == Kind::Word => ty = text,
                    _ => {}
                }
            }
        }
        survey
    }

    /// Whether the shader has `word` anywhere.
    pub fn has(&self, word: &str) -> bool {
        self.words.contains(word)
            || word.len() < SHORTEST_KEPT && self.mentions(word).next().is_some()
    }

    pub fn mentions<'s>(&self, word: &'s str) -> impl Iterator<Item = &'a Token> + use<'a, 's> {
        self.tokens.iter().filter(move |token| token.is(word))
    }

    /// Whether the shader uses `name` where no declaration of its own is in scope.
    pub fn uses(&self, name: &str) -> bool {
        if !self.has(name) {
            return false;
        }
        // The depth of braces at which the outermost declaration in scope was made.
        let (mut depth, mut in_parentheses, mut declared) = (0, 0, None);
        for (index, token) in self.tokens.iter().enumerate() {
            match token.text.as_str() {
                "{" => depth += 1,
                "(" => in_parentheses += 1,
                ")" => in_parentheses -= 1,
                "}" => {
                    declared.take_if(|own| *own >= depth);
                    depth -= 1;
                }
                word if word != name || declared.is_some() => {}
                _ if index > 0 && self.tokens[index - 1].is(".") => {}
                _ if !is_declared_after(&self.tokens[..index]) => return true,
                // A parameter belongs to the body that follows.
                _ => declared = Some(depth + i32::from(depth == 0 && in_parentheses > 0)),
            }
        }
        false
    }

    pub fn port(&self, name: &str) -> Option<&Port<'a>> {
        self.ports.iter().find(|port| port.name.is(name))
    }

    pub fn ports_with(&self, qualifier: &'static str) -> impl Iterator<Item = &Port<'a>> {
        self.ports.iter().filter(move |port| port.qualifier == qualifier)
    }

    /// The `sampler2D` uniforms, but for arrays.
    pub fn samplers(&self) -> impl Iterator<Item = &'a Token> {
        let flat =
            self.ports_with("uniform").filter(|port| port.ty == "sampler2D" && !port.is_array);
        flat.map(|port| port.name)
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
}

/// Whether a name that follows `before` is being declared: after a type, or later in a type's list.
fn is_declared_after(before: &[Token]) -> bool {
    let is_type = |token: &Token| {
        token.kind == Kind::Word && !["return", "else", "do", "case"].contains(&token.text.as_str())
    };
    let [statement @ .., last] = before else { return false };
    if !last.is(",") {
        return is_type(last) || last.is("]");
    }
    let mut depth = 0;
    for pair in statement.windows(2).rev() {
        match pair[1].text.as_str() {
            ")" | "]" => depth += 1,
            "(" | "[" if depth > 0 => depth -= 1,
            "(" | "[" | ";" | "{" | "}" | ":" if depth == 0 => return false,
            _ if depth == 0 && is_type(&pair[0]) && pair[1].kind == Kind::Word => return true,
            _ => {}
        }
    }
    false
}
