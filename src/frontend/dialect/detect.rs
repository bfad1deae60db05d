//! Tells a shader's host from the signs in the table.

use super::Survey;
use super::twigl::is_bare;
use crate::frontend::source_map::Token;
use crate::project::{Dialect, Entry, Project, Role, Sign};
use crate::syntax::Kind;

/// What detection looks at.
pub(in crate::frontend) struct Evidence<'a> {
    pub project: &'a Project,
    pub fragment: &'a Survey<'a>,
    pub vertex: Option<&'a Survey<'a>>,
}

impl Evidence<'_> {
    /// The dialect that the user chose, or else the one that the code shows.
    pub fn dialect(&self, role: Role) -> Dialect {
        self.project.dialect.unwrap_or_else(|| self.detect(role))
    }

    fn detect(&self, role: Role) -> Dialect {
        let survey = self.fragment;
        let has_main_image = survey.has("mainImage");
        let entry = match role {
            Role::Sound | Role::Cubemap => return Dialect::Shadertoy,
            _ if survey.defines("main") => Entry::Main,
            _ if survey.has("shader_type") => Entry::Fragment,
            _ if has_main_image => Entry::MainImage,
            _ if survey.defines("fragment") => Entry::Fragment,
            _ if is_bare(survey) => return Dialect::Twigl,
            _ if survey.has("gl_FragColor") => return Dialect::WebGl,
            _ => Entry::MainImage,
        };
        let fits =
            |dialect: &&Dialect| dialect.host().entry == entry && self.shows(dialect.host().sign);
        Dialect::ALL.iter().find(fits).map_or(Dialect::WebGl, |&dialect| dialect)
    }

    fn shows(&self, sign: Sign) -> bool {
        let survey = self.fragment;
        match sign {
            Sign::Mentions(word) => survey.has(word),
            Sign::Uses(name) => survey.uses(name),
            Sign::Declares(name) => survey.ports_with("uniform").any(|port| port.name.is(name)),
            Sign::Takes(name) => survey.port(name).is_some() || survey.uses(name),
            Sign::Reads(ty, name) => {
                std::iter::once(survey).chain(self.vertex).any(|stage| self.reads(stage, ty, name))
            }
            Sign::HasUniforms => survey.ports_with("uniform").next().is_some(),
            Sign::HasVertexShader => self.vertex.is_some(),
            Sign::ExpectsUnitSquare => {
                self.vertex.is_some_and(|vertex| expects_unit_square(vertex, self.project))
            }
            Sign::Any(signs) => signs.iter().any(|&sign| self.shows(sign)),
            Sign::All(signs) => signs.iter().all(|&sign| self.shows(sign)),
            Sign::Not(&sign) => !self.shows(sign),
        }
    }

    fn reads(&self, stage: &Survey, ty: &str, name: &str) -> bool {
        stage.port(name).is_some_and(|port| port.ty == ty && port.qualifier != "out")
            && !self.project.uniforms.contains_key(name)
            && stage.mentions(name).nth(1).is_some()
    }
}

/// Whether a vertex shader leaves `aPosition` to p5.js's matrices, or itself doubles it and takes 1 off.
pub(super) fn expects_unit_square(vertex: &Survey, project: &Project) -> bool {
    let is_number = |token: &Token, value: f32| token.text.parse() == Ok(value);
    let spreads = |statement: &[Token]| {
        let is_position = |token: &Token| {
            token.kind == Kind::Word && token.text.to_ascii_lowercase().contains("pos")
        };
        let Some(equals) = statement.iter().position(|token| token.is("=")) else { return false };
        let (target, value) = statement.split_at(equals);
        !target.iter().any(|token| vertex.port(&token.text).is_some())
            && value.iter().any(is_position)
            && value.iter().any(|token| is_number(token, 2.0))
            && value.windows(2).any(|pair| pair[0].is("-") && is_number(&pair[1], 1.0))
    };
    let leaves_to = |matrix| vertex.has(matrix) && !project.uniforms.contains_key(matrix);
    vertex.has("aPosition")
        && (leaves_to("uProjectionMatrix")
            || leaves_to("uModelViewProjectionMatrix")
            || vertex.tokens.split(|token| token.is(";") || token.is("{")).any(spreads))
}
