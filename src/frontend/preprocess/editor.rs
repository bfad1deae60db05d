//! The directives of VS Code's shader-toy extension, and the uniforms that a header declares.

use super::expand::Pending;
use super::{Preprocessor, Step, malformed};
use crate::frontend::number::signed_number;
use crate::frontend::source_map::{Place, Token};
use crate::frontend::tree::Meaning;
use crate::project::{Filter, Input, Usage, Wrap};
use crate::syntax::Kind;

/// What is known about a uniform beyond its GLSL declaration.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Annotation {
    pub meaning: Meaning,
    /// For a sampler: what it reads unless the user binds something.
    pub input: Option<Input>,
    pub filter: Option<Filter>,
    pub wrap: Option<Wrap>,
}

impl Preprocessor<'_> {
    /// Obeys the directive, or gives `None` if it is not one of the extension's.
    pub(super) fn editor_directive(&mut self, name: &Token, rest: &[Token]) -> Option<Step<()>> {
        let outcome = match name.text.as_str() {
            "iUniform" => self.uniform(name, rest),
            "iKeyboard" => {
                self.output.wants_keyboard = true;
                Ok(())
            }
            "iVertex" => self.vertex_shader(name, rest),
            "StrictCompatibility" | "iFirstPersonControls" => Ok(()),
            other if other.starts_with("iChannel") => self.channel(name, rest),
            _ => return None,
        };
        self.output.is_for_editor = true;
        Some(outcome)
    }

    /// `#iUniform TYPE NAME = VALUE in { MIN, MAX } step S` declares a uniform with a default,
    /// which is `MIN` if there is no other.
    fn uniform(&mut self, directive: &Token, rest: &[Token]) -> Step<()> {
        let end = rest.iter().position(|t| t.is("in") || t.is("step") || t.is(";"));
        let (declaration, limits) = rest.split_at(end.unwrap_or(rest.len()));
        let [ty, name, value @ ..] = declaration else {
            return Err(malformed(directive, "expected `#iUniform TYPE NAME = VALUE`"));
        };
        let mut depth = 0;
        let parts = limits.split(|token| {
            depth += i32::from(token.is("(")) - i32::from(token.is(")"));
            depth == 0 && ["in", "{", ",", "}", "step", ";"].contains(&token.text.as_str())
        });
        let has_range = limits.first().is_some_and(|word| word.is("in"));
        let parts: Vec<_> = parts.filter(|part| has_range && !part.is_empty()).collect();
        let number = |index: usize| signed_number(parts.get(index)?);
        let meaning = match (number(0), number(1), number(2)) {
            _ if ty.is("color3") => Meaning::Colour,
            (Some(min), Some(max), step) => Meaning::Range { min, max, step },
            _ => Meaning::Plain,
        };
        let annotation = Annotation { meaning, ..Annotation::default() };
        self.output.annotations.push((name.text.clone(), annotation));

        let mut tokens = [&directive.standing_for("uniform"), declaration].concat();
        if let (&[min, ..], []) = (&parts[..], value) {
            let (open, close) =
                (name.standing_for(&format!("= {}(", ty.text)), name.standing_for(")"));
            tokens.extend([&open, min, &close].concat());
        }
        tokens.extend(directive.standing_for(";"));
        let plain = |token: Token| {
            if token.is("color3") { token.respelt(Kind::Word, "vec3") } else { token }
        };
        self.pending.extend(tokens.into_iter().rev().map(plain).map(Pending::Token));
        Ok(())
    }

    /// Declares the header's uniforms, each at its place in the header.
    pub(super) fn declare_for_header(&mut self) {
        let Some(first) = self.project.declared.first() else { return };
        let source = self.map.add_source(first.location.source().clone());
        for uniform in &self.project.declared {
            let range = uniform.location.range();
            let place =
                Place { source, start: range.start as u32, end: range.end as u32, expansion: 0 };
            self.output.tokens.extend(Token::all_at(&uniform.declaration(), place));
            let meaning = match &uniform.usage {
                Usage::Plain | Usage::Sound { .. } => Meaning::Plain,
                Usage::Colour => Meaning::Colour,
                &Usage::Range { min, max } => Meaning::Range { min, max, step: None },
                Usage::Menu(entries) => {
                    let values = entries.iter().map(|&(value, _)| value);
                    let (min, max) =
                        (values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max));
                    Meaning::Range { min, max, step: Some(1.0) }
                }
            };
            let annotation = Annotation { meaning, ..Annotation::default() };
            self.output.annotations.push((uniform.name.as_str().into(), annotation));
        }
    }
}
