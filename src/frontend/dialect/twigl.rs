//! twigl: code with no `main` around it, a float back buffer, and a second target.

use super::{Plain, Setting, Survey};
use crate::project::{Channel, Input, PassId, Project, Sampling, TargetId, TargetSpec};

const FIRST_BUFFERS: [&str; 4] = ["b", "b0", "backbuffer", "backbuffer0"];
const SECOND_BUFFERS: [&str; 2] = ["b1", "backbuffer1"];

/// The pass that draws the second output.
const SECOND: PassId = PassId::named("second");
/// A copy of what it drew in the frame before, which both outputs are computed from.
const SECOND_BEFORE: PassId = PassId::named("second_before");

/// Whether the code is the inside of a function, as the geekest modes allow.
pub(super) fn is_bare(survey: &Survey) -> bool {
    let defines_function = survey.tokens.windows(5).any(|run| {
        let is_word = |index: usize| run[index].text.starts_with(char::is_alphabetic);
        let has_parameters = run[3].is(")") || is_word(3) && is_word(4);
        is_word(0)
            && is_word(1)
            && !run[0].is("else")
            && run[2].is("(")
            && has_parameters
            && !run[1].is("for")
    });
    !defines_function && ["o", "o0", "gl_FragColor"].iter().any(|output| survey.uses(output))
}

pub(super) fn wrap_in_main(plain: &mut Plain, survey: &Survey) {
    if let (Some(first), Some(last)) = (plain.tokens.first(), plain.tokens.last())
        && !survey.defines("main")
    {
        // A post often leaves the last semicolon out.
        let (head, tail) = (first.standing_for("void main() {"), last.standing_for("; }"));
        plain.tokens = [&head[..], &plain.tokens, &tail].concat().into();
    }
}

/// The output that the pass keeps, if that is not the first.
pub(super) fn second_output<'a>(setting: &Setting<'a>) -> Option<&'a str> {
    let declared = setting.survey.ports_with("out").nth(1).map(|port| port.name.text.as_str());
    (setting.pass.id == SECOND).then(|| declared.unwrap_or("o1"))
}

/// Gives a shader of one pass the targets that it reads.
pub(in crate::frontend) fn complete(project: &mut Project, survey: &Survey) {
    let reads = |name: &&str| survey.uses(name) || survey.port(name).is_some();
    if FIRST_BUFFERS.iter().any(reads) {
        project.targets.declare(TargetId::IMAGE, TargetSpec::BUFFER);
    }
    let Some(second) = SECOND_BUFFERS.into_iter().find(reads) else { return };
    let [image] = &mut project.passes[..] else { return };
    let reading =
        |name, pass: PassId| Channel::new(name, Input::Target(pass.into()), Sampling::SMOOTH);
    let firsts = FIRST_BUFFERS.into_iter().filter(reads).map(|name| reading(name, PassId::IMAGE));
    image.channels.splice(..0, firsts.chain([reading(second, SECOND_BEFORE)]));

    let mut copy = image.sibling(SECOND_BEFORE);
    copy.channels.push(reading(Channel::SHOWN, SECOND));
    let passes = [copy, image.sibling(SECOND)];
    project.passes.splice(..0, passes);
}
