//! What the panel has changed in a shader.

use std::collections::BTreeMap;

use super::knobs::Knobs;
use crate::diagnostic::Result;
use crate::frontend::tuning::Form;
use crate::input::{Macro, Overrides};
use crate::program::Uniform;
use crate::project::{Binding, Define, Project, Value};
use crate::variants::Setting;

/// The values that the panel has given to knobs, uniforms and channels.
///
/// One outlives a reload, unless the author has changed that very value: then the edit wins.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Tweaks {
    /// The preset that they are made on top of.
    pub preset: Option<String>,
    /// Each under a name that [`Project::bind`] takes.
    pub channels: BTreeMap<String, Binding>,
    values: BTreeMap<String, Tweak>,
}

#[derive(Clone, Debug, PartialEq)]
struct Tweak {
    setting: Setting,
    /// What it took the place of.
    written: Setting,
}

impl Tweaks {
    pub(super) fn none(preset: Option<String>) -> Self {
        Self { preset, ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty() && self.channels.is_empty()
    }

    pub fn get(&self, name: &str) -> Option<&Setting> {
        self.values.get(name).map(|tweak| &tweak.setting)
    }

    pub fn settings(&self) -> impl Iterator<Item = (&str, &Setting)> {
        self.values.iter().map(|(name, tweak)| (name.as_str(), &tweak.setting))
    }

    /// `uniforms` must have the values that the shader came with.
    pub(super) fn set(
        &mut self,
        name: &str,
        setting: Setting,
        knobs: &Knobs,
        uniforms: &[Uniform],
    ) {
        match written(name, knobs, uniforms) {
            Some(written) if written != setting => {
                self.values.insert(name.to_owned(), Tweak { setting, written });
            }
            _ => _ = self.values.remove(name),
        }
    }

    /// Forgets those whose knob or uniform is gone, or has been given another value.
    pub(super) fn drop_stale(&mut self, knobs: &Knobs, uniforms: &[Uniform]) {
        self.values.retain(|name, it| written(name, knobs, uniforms).as_ref() == Some(&it.written));
    }

    /// Gives `project` every value.
    pub(super) fn apply(&self, project: &mut Project, knobs: &Knobs) -> Result<()> {
        for (name, setting) in self.settings() {
            project.uniforms.remove(name);
            if *setting == Setting::AsWritten {
                project.defines.remove(name);
            }
        }
        Overrides { preset: None, ..self.over(Overrides::default(), knobs) }.apply(project)
    }

    /// The value of `uniform`, tweaked or not.
    pub fn value_of(&self, uniform: &Uniform) -> Vec<f64> {
        match self.get(&uniform.name) {
            Some(Setting::Uniform(Value::Numbers(value))) if value.len() == uniform.value.len() => {
                value.clone()
            }
            _ => uniform.value.clone(),
        }
    }

    /// `given`, with the tweaks in place of what they override.
    pub(super) fn over(&self, mut given: Overrides, knobs: &Knobs) -> Overrides {
        given.preset.clone_from(&self.preset);
        given.macros.retain(|pinned| self.get(pinned.name()).is_none());
        given.uniforms.retain(|(name, _)| self.get(name).is_none());
        given.channels.retain(|(name, _)| !self.channels.contains_key(name));
        given.channels.extend(self.channels.clone());
        for (name, setting) in self.settings() {
            let of_macro = knobs.dial(name).filter(|dial| dial.parameter.form == Form::Macro);
            match (setting, of_macro) {
                (Setting::Uniform(_), Some(dial)) => {
                    let text = dial.shape.spell(&self.value_of(&dial.uniform));
                    given.macros.extend(Macro::new(name, Define::Value(text)));
                }
                (Setting::Uniform(value), None) => {
                    given.uniforms.push((name.to_owned(), value.clone()))
                }
                (Setting::Macro(define), _) => {
                    given.macros.extend(Macro::new(name, define.clone()))
                }
                (&Setting::Seed(seed), _) => given.seed = Some(seed),
                (Setting::AsWritten, _) => {}
            }
        }
        given
    }
}

/// What a tweak of `name` takes the place of.
fn written(name: &str, knobs: &Knobs, uniforms: &[Uniform]) -> Option<Setting> {
    knobs.written(name).or_else(|| {
        let uniform = uniforms.iter().find(|uniform| uniform.name == name)?;
        Some(Setting::Uniform(Value::Numbers(uniform.value.clone())))
    })
}
