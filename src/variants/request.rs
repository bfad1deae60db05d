//! Which axes a shader has, once the project file and the flags have had their say.

use super::discover::Discovery;
use super::{Axis, Choice, Setting};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::input::Macro;
use crate::program::Program;
use crate::project::{AxisSetting, Define, Project, UniformSpec};

/// What the user asks for beyond the source and the project file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// Axes to add, or to put in the place of those that were found.
    pub(crate) axes: Vec<AxisSetting>,
    /// Whether to take every combination, however many there are.
    pub all: bool,
    /// Whether to find no axes in the files that `#iChannel` names, as baselines of format 1 did not.
    pub(crate) skips_linked: bool,
    /// Whether each preset is one more variant, unless one has been used already.
    pub(crate) takes_presets: bool,
}

impl Request {
    /// Tries `values` for the macro or the uniform called `name`, in place of any that were found.
    ///
    /// It fails unless the name is one word of GLSL, and each value one line that is not empty.
    pub fn add_axis(
        &mut self,
        name: &str,
        values: impl IntoIterator<Item = Define>,
    ) -> Result<&mut Self> {
        let checked = |value: Define| match value {
            Define::Value(text) if text.trim().is_empty() => {
                Err(Diagnostic::error(Code::Usage, "a value is one line, and not empty").into())
            }
            value => Macro::new(name, value).map(|pinned| pinned.define().clone()),
        };
        let values = values.into_iter().map(checked).collect::<Result<_>>()?;
        self.axes.push(AxisSetting { name: name.to_owned(), values, location: None });
        Ok(self)
    }
}

/// The source's axes, then the project file's, the uniforms that it lists, the seed and the flags'.
pub(crate) fn axes(
    project: &Project,
    found: &Discovery,
    request: &Request,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Axis>> {
    let mut axes = found.axes.clone();

    for setting in &project.settings.axes {
        if found.mentions(&setting.name) {
            replace(&mut axes, &setting.name, setting.values.iter().cloned().map(Setting::Macro));
        } else if !project.settings.is_shared {
            warnings.push(unmentioned(setting, found));
        }
    }
    // A pinned axis stays, with its one value, so that the variants keep their names.
    for axis in &mut axes {
        let Some(pin) = project.defines.get(&axis.name).cloned().map(Setting::Macro) else {
            continue;
        };
        let known = axis.choices.iter().position(|choice| choice.setting == pin);
        axis.choices = vec![known.map_or(pin.into(), |index| axis.choices[index].clone())];
        axis.current = (known == axis.current).then_some(0);
    }

    // Only its type tells a list that is one value from a list of values.
    let has_list = project.uniforms.values().any(|u| matches!(u.spec, UniformSpec::List(_)));
    let may_be_uniform = request.axes.iter().any(|axis| !found.is_macro(&axis.name));
    let uniforms = match (has_list || may_be_uniform).then(|| Program::compile(project)) {
        Some(Ok(program)) => program.uniforms,
        Some(Err(error)) if has_list => return Err(error),
        _ => Vec::new(),
    };
    for uniform in uniforms.iter().filter(|uniform| !uniform.sweep.is_empty()) {
        replace(&mut axes, &uniform.name, uniform.sweep.iter().cloned().map(Setting::Uniform));
    }
    if !project.settings.seeds.is_empty() {
        axes.push(Axis::of("seed", project.settings.seeds.iter().copied().map(Setting::Seed)));
    }

    for setting @ AxisSetting { name, values, .. } in &request.axes {
        if project.defines.contains_key(name) {
            continue;
        }
        if !found.is_macro(name) && uniforms.iter().any(|uniform| uniform.name == *name) {
            let values: Result<Vec<_>> = values.iter().map(uniform_value).collect();
            replace(&mut axes, name, values?);
            continue;
        }
        if !found.mentions(name) {
            warnings.push(unmentioned(setting, found));
        }
        replace(&mut axes, name, values.iter().cloned().map(Setting::Macro));
    }
    Ok(axes)
}

/// Gives the axis `name` these values, and keeps what the source said of them. None removes it.
fn replace(axes: &mut Vec<Axis>, name: &str, settings: impl IntoIterator<Item = Setting>) {
    let mut new = Axis::of(name, settings);
    let Some(place) = axes.iter().position(|axis| axis.name == name) else {
        axes.extend((!new.choices.is_empty()).then_some(new));
        return;
    };
    let old = axes.remove(place);
    for choice in &mut new.choices {
        let Setting::Macro(define) = &choice.setting else { continue };
        let Some(known) = old.position(define).map(|index| old.choices[index].clone()) else {
            continue;
        };
        // A number is kept as it is spelt, since `4` and `4.0` are different types.
        let is_number = matches!(define, Define::Value(text) if text.parse::<f64>().is_ok());
        *choice = if is_number { Choice { label: known.label, ..choice.clone() } } else { known };
    }
    let mut seen = rustc_hash::FxHashSet::default();
    new.choices.retain(|choice| seen.insert(choice.setting.to_string()));
    let written = old.current.map(|index| &old.choices[index].setting);
    new.current = new.choices.iter().position(|choice| Some(&choice.setting) == written);
    if !new.choices.is_empty() {
        axes.insert(place, Axis { location: old.location, ..new });
    }
}

fn uniform_value(define: &Define) -> Result<Setting> {
    let text = match define {
        Define::On => "true",
        Define::Off => "false",
        Define::Value(text) => text,
    };
    Ok(Setting::Uniform(text.parse()?))
}

fn unmentioned(axis: &AxisSetting, found: &Discovery) -> Diagnostic {
    let message = format!("the shader never mentions the axis `{}`", axis.name);
    let warning =
        Diagnostic::warning(Code::Usage, message).with_suggestion(&axis.name, found.macros());
    axis.location.iter().fold(warning, |warning, location| warning.with_label(location.clone(), ""))
}
