//! The flags behind the settings that the library's help points to.

use shadeport::{Control, Diagnostic, Error};

/// `diagnostic`, with its help in terms of this program.
pub(super) fn named(diagnostic: &Diagnostic) -> Diagnostic {
    diagnostic.naming(spelling)
}

/// The message and the help of `remark`, as one line.
pub(super) fn line(remark: &Diagnostic) -> String {
    let remark = named(remark);
    let parts = [remark.message()].into_iter().chain(remark.notes()).chain(remark.help());
    parts.collect::<Vec<_>>().join("; ")
}

/// The message of what is wrong with an argument's value.
pub(super) fn complaint(error: Error) -> String {
    error.diagnostics().iter().map(line).collect::<Vec<_>>().join("; ")
}

/// The flag of `control` as a message quotes it.
pub(super) fn spelling(control: Control, example: &str) -> Option<String> {
    let flag = match control {
        Control::Feature => return Some(features(example)),
        Control::Define => "-D",
        Control::Uniform => "--set",
        Control::Channel => "--channel",
        Control::IncludeFolder => "-I",
        Control::MediaFolder => "--media",
        Control::Dialect => "--dialect",
        Control::Block => "--block",
        Control::Shader => "--shader",
        Control::Vertex => "--vertex",
        Control::Pass => "--pass",
        Control::Axis => "--axis",
        Control::AllVariants => "--all",
        Control::CheckVariants => "check --variants",
        Control::Size => "--size",
        Control::Time => "--time",
        Control::Frames => "--frames",
        Control::Fps => "--fps",
        Control::Date => "--date",
        Control::Mouse => "--mouse",
        Control::Engine => "--engine",
        Control::Timeout => "--timeout",
        Control::LoopBudget => "--loop-budget",
        Control::Replace => "--force",
        Control::Snapshots => "--snapshots",
        Control::Update => "--update",
        Control::Prune => "--prune",
        _ => return None,
    };
    let example = match control {
        Control::Snapshots => shlex::try_quote(example).ok()?,
        _ => example.into(),
    };
    Some(format!("`{}`", format!("{flag} {example}").trim_end()))
}

/// The command that installs a program with `feature`, as a message quotes it.
pub(super) fn features(feature: &str) -> String {
    format!("`cargo install --locked --path . --features {feature}` in shadeport's source")
}
