//! What the passes' tests share. That a rewrite keeps the meaning is tested by drawing, in `tests/it`.

pub(super) use super::Language::{GlslEs, Hlsl};
use super::{Language, Naming, Remarks};
use crate::lower::Origin;
use crate::program::Program;
use crate::project::Project;

/// A shader's fragment stage, with single spaces between its words.
pub(super) struct Printed(String);

/// Prints `items`, and a `mainImage(out vec4 c, vec2 p)` of `body`.
pub(super) fn printed(language: Language, items: &str, body: &str) -> Printed {
    printed_for(Origin::BottomLeft, language, items, body)
}

pub(super) fn printed_for(origin: Origin, language: Language, items: &str, body: &str) -> Printed {
    let source = format!("{items}\nvoid mainImage(out vec4 c, vec2 p) {{\n{body}\n}}");
    let program = Program::compile_for(&Project::from_source("test", &source), origin).unwrap();
    let (pass, header) = (&program.passes[0], "// test\n");
    let remarks = Remarks::new(&pass.map);
    let text = match language {
        Hlsl => super::hlsl(pass, &remarks, "", header.to_owned()),
        _ => super::glsl(pass, &remarks, Naming::new(language, ""), header)[0].clone(),
    };
    Printed(text.split_whitespace().collect::<Vec<_>>().join(" "))
}

impl Printed {
    #[track_caller]
    pub fn has(&self, code: &str) -> &Self {
        assert!(self.0.contains(code), "no `{code}` in: {}", self.0);
        self
    }

    #[track_caller]
    pub fn lacks(&self, code: &str) -> &Self {
        assert!(!self.0.contains(code), "`{code}` is in: {}", self.0);
        self
    }
}
