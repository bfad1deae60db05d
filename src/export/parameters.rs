//! The values of parameters, written into the code, since the site has no custom uniforms.

use std::collections::BTreeMap;

use crate::frontend::tuning::Form;
use crate::program::Program;
use crate::project::{Define, Exposure, Project};
use crate::syntax::Lexer;

/// `project` with nothing exposed. The macros that were given a value are pinned to it.
pub(super) fn unexposed(project: &Project) -> crate::Result<Project> {
    let mut plain = Project { exposure: Exposure::default(), ..project.clone() };
    if project.exposure == plain.exposure {
        return Ok(plain);
    }
    let program = Program::compile(project)?;
    for parameter in program.parameters.iter().filter(|it| it.form != Form::Constant) {
        let uniform = program.uniforms.iter().find(|uniform| uniform.name == parameter.name);
        let Some(uniform) = uniform.filter(|it| plain.uniforms.remove(&it.name).is_some()) else {
            continue;
        };
        let define = match parameter.form {
            Form::Toggle if uniform.value == [0.0] => Define::Off,
            Form::Toggle => Define::On,
            _ => Define::Value(uniform.literal()),
        };
        plain.pin(&uniform.name, define);
    }
    Ok(plain)
}

/// `code`, where each global constant that is among `values` has that value.
pub(super) fn with_constants(code: &str, values: &BTreeMap<String, String>) -> String {
    let (mut written, mut copied) = (String::new(), 0);
    let (mut depth, mut is_const, mut previous, mut replacing) = (0, false, "", None);
    for lexeme in Lexer::new(code) {
        let text = &code[lexeme.range.clone()];
        match text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            _ if depth != 0 => {}
            "const" => is_const = true,
            "=" if is_const => replacing = values.get(previous).map(|it| (lexeme.range.end, it)),
            "," | ";" => {
                is_const &= text == ",";
                if let Some((start, value)) = replacing.take() {
                    written.extend([&code[copied..start], " ", value]);
                    copied = lexeme.range.start;
                }
            }
            _ => {}
        }
        previous = text;
    }
    written + &code[copied..]
}
