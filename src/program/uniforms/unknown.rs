//! Settings that name no custom uniform.

use std::sync::Arc;

use super::labelled;
use crate::diagnostic::{Code, Control, Diagnostic, Source};
use crate::lower::Hint;
use crate::order::Order;
use crate::program::CompiledPass;
use crate::project::Project;

/// The inputs that the player supplies, without a prefix such as `i` or `u_`, and what sets each.
const SUPPLIED: [(&str, Control); 5] = [
    ("time", Control::Time),
    ("resolution", Control::Size),
    ("mouse", Control::Mouse),
    ("date", Control::Date),
    ("frame", Control::Frames),
];

/// What there is to say about each setting that names no custom uniform of `passes`.
pub(super) fn settings(project: &Project, passes: &[Arc<CompiledPass>]) -> Vec<Diagnostic> {
    let slots = passes.iter().flat_map(|pass| &pass.uniforms);
    let (camera, slots): (Vec<_>, Vec<_>) =
        slots.partition(|slot| matches!(slot.hint, Hint::Camera(_)));
    let mut declared: Vec<_> = slots.iter().map(|slot| slot.name.as_str()).collect();
    declared.order();
    declared.dedup();
    let sources: Vec<_> = passes.iter().flat_map(|pass| &pass.sources).collect();

    let unknown = project.uniforms.iter().filter(|(name, setting)| {
        !setting.is_shared && declared.binary_search(&name.as_str()).is_err()
    });
    let reports = unknown.filter_map(|(name, setting)| {
        let is_camera = camera.iter().any(|slot| slot.name == *name);
        let report = if is_camera { no_effect(name) } else { report(name, &declared, &sources)? };
        Some(labelled(report, setting.location.clone(), ""))
    });
    reports.collect()
}

/// Whether `name` is a uniform of `passes`, if only in a branch that is left out.
pub(in crate::program) fn is_declared(name: &str, passes: &[Arc<CompiledPass>]) -> bool {
    let mut sources = passes.iter().flat_map(|pass| &pass.sources);
    passes.iter().flat_map(|pass| &pass.uniforms).any(|slot| slot.name == name)
        || sources
            .any(|it| ["uniform", "#iUniform"].iter().any(|word| follows(it.text(), word, name)))
}

fn no_effect(name: &str) -> Diagnostic {
    let message = format!("`{name}` is supplied for each frame, so setting it has no effect");
    Diagnostic::warning(Code::Usage, message)
}

fn report(name: &str, declared: &[&str], sources: &[&Source]) -> Option<Diagnostic> {
    let variable = name.split(['.', '[']).next().unwrap_or(name);
    let follows = |keyword| sources.iter().any(|source| follows(source.text(), keyword, variable));
    let is_in_text = follows("uniform") || follows("#iUniform");

    let bare = name.strip_prefix("u_").or(name.strip_prefix('i'));
    let supplied =
        SUPPLIED.iter().find(|(input, _)| bare.unwrap_or(name).eq_ignore_ascii_case(input));
    if let Some(&(_, control)) = supplied.filter(|_| is_in_text || bare.is_some()) {
        return Some(no_effect(name).with_worded_remedy(
            "set it in the playback",
            "use",
            control,
            "",
        ));
    }
    // A declaration that left no slot is in a branch that this variant leaves out.
    let has_parts = declared.iter().any(|known| known.split(['.', '[']).next() == Some(variable));
    if is_in_text && !has_parts {
        return None;
    }

    let error = Diagnostic::error(Code::Usage, format!("the shader has no uniform `{name}`"))
        .with_suggestion(name, declared.iter().copied());
    Some(match declared.len() {
        _ if follows("#define") => {
            let help = format!("if `{name}` is a macro, change it");
            error.with_worded_remedy(
                &format!("{help} as one"),
                &format!("{help} with"),
                Control::Define,
                format!("{name}=VALUE"),
            )
        }
        0 => error.with_note("it declares no custom uniform"),
        1..=12 => error.with_note(format!("its uniforms are {}", declared.join(", "))),
        _ => error,
    })
}

/// Whether `name` follows `keyword` as a word of one statement, outside a line comment.
fn follows(text: &str, keyword: &str, name: &str) -> bool {
    let code = text.lines().filter_map(|line| line.split("//").next());
    let statements = code.flat_map(|line| line.split(';'));
    statements.filter_map(|statement| statement.split_once(keyword)).any(|(_, rest)| {
        rest.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').any(|word| word == name)
    })
}
