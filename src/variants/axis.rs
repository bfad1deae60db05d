//! One thing that varies, and the values that it takes.

use std::fmt;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::diagnostic::Location;
use crate::project::{Define, Project, Value};

/// A macro, a uniform or the seed, with the values to try.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Axis {
    /// The name of the macro or the uniform, or `seed`.
    pub name: String,
    /// Never empty, and all of one kind.
    pub choices: Vec<Choice>,
    /// The choice that the shader has as it is written.
    pub current: Option<usize>,
    /// The macro's definition, or else its first test.
    pub location: Option<Location>,
}

/// One value of an axis.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// What it does to the shader.
    pub setting: Setting,
    /// What the author's comments call it.
    pub label: Option<String>,
    /// The text that the macro stands for, where the setting is [`Define::On`] and it has any.
    pub(crate) body: Option<String>,
}

/// What a choice does to a project. `Display` gives its value as a variant's name has it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Setting {
    /// Pins a macro.
    Macro(Define),
    /// Leaves a macro alone. It stands for one that the passes define differently.
    AsWritten,
    /// Sets a uniform.
    Uniform(Value),
    /// Chooses the seed of the uniforms that are drawn at random.
    Seed(u64),
}

impl Axis {
    /// An axis of `settings` that the source says nothing about. Repeats are dropped.
    pub(super) fn of(name: &str, settings: impl IntoIterator<Item = Setting>) -> Self {
        let mut seen = rustc_hash::FxHashSet::default();
        let settings = settings.into_iter().filter(|setting| seen.insert(setting.to_string()));
        let choices = settings.map(Choice::from).collect();
        Self { name: name.to_owned(), choices, current: None, location: None }
    }

    /// Makes `project` take the choice at `index`.
    pub(crate) fn choose(&self, index: usize, project: &mut Project) {
        match &self.choices[index].setting {
            Setting::Macro(define) => _ = project.pin(&self.name, define.clone()),
            Setting::AsWritten => _ = project.defines.remove(&self.name),
            Setting::Uniform(value) => _ = project.set_value(&self.name, value.clone()),
            &Setting::Seed(seed) => _ = project.set_seed(seed),
        }
    }

    /// The choice that means the same as `define`.
    pub(crate) fn position(&self, define: &Define) -> Option<usize> {
        let exact = Setting::Macro(define.clone());
        let position = self.choices.iter().position(|choice| choice.setting == exact);
        position.or_else(|| self.choices.iter().position(|choice| choice.answers_to(define)))
    }
}

impl Choice {
    /// Whether a user who wrote `define` means this choice: by its value, or by its label.
    pub(super) fn answers_to(&self, define: &Define) -> bool {
        let wanted = Setting::Macro(define.clone());
        let text = wanted.to_string();
        let same_number = wanted.number().is_some() && wanted.number() == self.setting.number();
        same_number
            || text.eq_ignore_ascii_case(&self.setting.to_string())
            || self.label.as_ref().is_some_and(|label| label.eq_ignore_ascii_case(&text))
    }

    /// The value for programs: what follows `NAME=` in `-D` or `--set`, or `None` for `-U`.
    pub(super) fn flag_value(&self) -> Option<String> {
        match &self.setting {
            Setting::Macro(Define::Off) => None,
            Setting::Macro(Define::On) => Some(self.body.as_deref().unwrap_or("1").to_owned()),
            setting => Some(setting.to_string()),
        }
    }
}

impl From<Setting> for Choice {
    fn from(setting: Setting) -> Self {
        Self { setting, label: None, body: None }
    }
}

impl Setting {
    fn number(&self) -> Option<f64> {
        match self {
            Self::Macro(Define::On) => Some(1.0),
            Self::Macro(Define::Off) => Some(0.0),
            other => other.to_string().parse().ok(),
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Macro(Define::On) => f.write_str("on"),
            Self::Macro(Define::Off) => f.write_str("off"),
            Self::Macro(Define::Value(text)) => f.write_str(text),
            Self::AsWritten => f.write_str("default"),
            Self::Uniform(value) => value.fmt(f),
            Self::Seed(seed) => seed.fmt(f),
        }
    }
}

/// The value, and its label in brackets.
impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.setting.to_string();
        match self.label.as_ref().filter(|label| !label.eq_ignore_ascii_case(&value)) {
            Some(label) => write!(f, "{value} ({label})"),
            None => f.write_str(&value),
        }
    }
}

impl Serialize for Axis {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let kind = match self.choices[0].setting {
            Setting::Macro(_) | Setting::AsWritten => "macro",
            Setting::Uniform(_) => "uniform",
            Setting::Seed(_) => "seed",
        };
        let values: Vec<_> = self.choices.iter().map(Choice::flag_value).collect();
        let labels: Vec<_> = self.choices.iter().map(|choice| &choice.label).collect();
        let mut json = serializer.serialize_struct("Axis", 5)?;
        json.serialize_field("name", &self.name)?;
        json.serialize_field("values", &values)?;
        json.serialize_field("labels", &labels)?;
        json.serialize_field("kind", kind)?;
        json.serialize_field("current", &self.current)?;
        json.end()
    }
}
