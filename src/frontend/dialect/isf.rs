//! ISF's sound inputs, and the variables that its hosts declare for each image.

use std::fmt::Write;

use super::{Geometry, Plain, Setting};
use crate::project::{Project, Usage};

/// Gives each `IMG_` call on a sound its view of the channel, which the prelude explains.
pub(super) fn view_sounds(plain: &mut Plain, project: &Project) {
    for uniform in &project.declared {
        let Usage::Sound { row, samples } = uniform.usage else { continue };
        let mut tokens = Vec::with_capacity(plain.tokens.len());
        for (index, token) in plain.tokens.iter().enumerate() {
            if let [.., function, open] = &plain.tokens[..index]
                && token.is(&uniform.name)
                && function.text.starts_with("IMG_")
                && open.is("(")
            {
                tokens.extend(token.standing_for(&format!("vec2({row:?}, {samples}),")));
            }
            tokens.push(token.clone());
        }
        plain.tokens = tokens.into();
    }
}

/// What comes before the table's prelude in a fragment shader.
pub(super) fn coordinate(geometry: Geometry) -> &'static str {
    match geometry {
        Geometry::Authored => "in vec2 isf_FragNormCoord;\n",
        _ => "in vec2 isf_FragNormCoord = shadeport_uv;\n",
    }
}

/// What comes after it in both stages.
pub(super) fn pass_prelude(setting: &Setting) -> String {
    let Setting { project, pass, survey, .. } = *setting;
    let index = project.passes.iter().take_while(|other| other.id != pass.id).count();
    let mut prelude = format!("const int PASSINDEX = {index};");
    for name in survey.samplers().map(|name| &name.text) {
        if ["imgRect", "imgSize", "flip"].iter().any(|fact| survey.has(&format!("_{name}_{fact}")))
        {
            _ = write!(
                prelude,
                "uniform sampler2D {name}; in vec2 _{name}_imgSize = IMG_SIZE({name});
                 in vec4 _{name}_imgRect = vec4(0, 0, _{name}_imgSize); const bool _{name}_flip = false;"
            );
        }
    }
    prelude
}
