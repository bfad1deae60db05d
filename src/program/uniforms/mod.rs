//! Custom uniforms: which value each one gets, and the block that carries them.

mod assign;
#[cfg(feature = "cpu")]
mod block;
mod constant;
mod glsl;
mod random;
mod unbound;
mod unknown;

use std::sync::Arc;

use super::CompiledPass;
use crate::diagnostic::{Code, Control, Diagnostic, Location};
use crate::lower::{Component, Hint, UniformSlot, UniformType};
use crate::project::{Project, Usage, Value};
use assign::holds_colours;
use glsl::declaration;
pub(super) use unknown::is_declared;

/// A custom uniform of a program, with its value.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Uniform {
    pub name: String,
    pub ty: UniformType,
    pub hint: Hint,
    /// `ty.count()` components: elements, then columns, then rows.
    pub value: Vec<f64>,
    /// The values that the project file lists for it, of which `value` is the first. Otherwise empty.
    pub sweep: Vec<Value>,
    /// Whether the value was drawn from the seed.
    pub is_random: bool,
    /// What a header calls it in front of people.
    pub label: Option<String>,
    /// The values that a header offers for it, each with its label.
    pub menu: Vec<(f64, String)>,
    /// Whether any pass reads it.
    pub is_used: bool,
}

/// The custom uniforms that `passes` declare, in that order, and what is wrong with their settings.
///
/// Those of the camera are left out.
pub(crate) fn resolve(
    project: &Project,
    passes: &[Arc<CompiledPass>],
) -> (Vec<Uniform>, Vec<Diagnostic>) {
    let mut uniforms: Vec<Uniform> = Vec::new();
    let mut diagnostics = Vec::new();
    for group in declarations(passes) {
        let (pass, slot) = group[0];
        let is_used = group.iter().any(|(_, slot)| slot.offset.is_some());
        let default = group.iter().find_map(|(_, slot)| slot.default.clone());
        let setting = project.uniforms.get(&slot.name);
        if setting.is_none() && default.is_none() && is_used {
            diagnostics.push(labelled(unset(slot), pass.locate(slot.span), ""));
        }
        let declared = project.declared.iter().find(|it| it.name == slot.name);
        let mut uniform = Uniform {
            label: declared.and_then(|it| it.label.clone()),
            menu: match declared.map(|it| &it.usage) {
                Some(Usage::Menu(entries)) => entries.clone(),
                _ => Vec::new(),
            },
            name: slot.name.clone(),
            ty: slot.ty,
            hint: slot.hint,
            value: default.unwrap_or_else(|| vec![0.0; slot.ty.count()]),
            sweep: Vec::new(),
            is_random: false,
            is_used,
        };
        if let Some(setting) = setting
            && let Err(mismatch) = uniform.assign(&setting.spec, project.seed)
        {
            let message = format!("`{}` {mismatch}", declaration(slot.ty, &slot.name));
            let error = with_example(Diagnostic::error(Code::Usage, message), slot);
            let error = labelled(error, setting.location.clone(), "set here");
            diagnostics.push(labelled(error, pass.locate(slot.span), "declared here"));
        }
        uniforms.push(uniform);
    }
    diagnostics.extend(unknown::settings(project, passes));
    diagnostics.extend(unbound::samplers(passes));
    (uniforms, diagnostics)
}

/// Every declaration of each uniform. Passes share one if they agree on its name and type.
fn declarations(passes: &[Arc<CompiledPass>]) -> Vec<Vec<(&CompiledPass, &UniformSlot)>> {
    let mut groups: Vec<Vec<_>> = Vec::new();
    let mut places = rustc_hash::FxHashMap::default();
    for pass in passes {
        for slot in pass.uniforms.iter().filter(|slot| !matches!(slot.hint, Hint::Camera(_))) {
            let place = *places.entry((&slot.name, slot.ty)).or_insert(groups.len());
            groups.resize_with(groups.len().max(place + 1), Vec::new);
            groups[place].push((&**pass, slot));
        }
    }
    groups
}

fn labelled(diagnostic: Diagnostic, location: Option<Location>, text: &str) -> Diagnostic {
    match location {
        Some(location) => diagnostic.with_label(location, text),
        None => diagnostic,
    }
}

fn unset(slot: &UniformSlot) -> Diagnostic {
    let message = format!("the uniform `{}` has no value, so it is zero", slot.name);
    with_example(Diagnostic::warning(Code::Unset, message), slot)
}

fn with_example(diagnostic: Diagnostic, slot: &UniformSlot) -> Diagnostic {
    let one = if slot.ty.component == Component::Float { "1.0" } else { "1" };
    let name = slot.name.to_lowercase();
    let is_colour = slot.hint == Hint::Colour || name.contains("color") || name.contains("colour");
    let (value, remark) = match slot.ty.count() {
        3 | 4 if is_colour && holds_colours(slot.ty) => ("#ff8800".to_owned(), String::new()),
        count @ ..=4 => (vec![one; count].join(","), String::new()),
        count => (format!("{one},{one},..."), format!(" of {count} numbers")),
    };
    let example = format!("{}={value}", slot.name);
    diagnostic.with_remedy(format!("give it a value{remark}"), Control::Uniform, example)
}
