//! Named sets of macros, constants, uniforms and channels.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::binding::Binding;
use super::{Project, UniformSetting};
use crate::diagnostic::{Code, Diagnostic, Location, Result};
use crate::syntax::Defines;

/// A `[presets.NAME]` table. Its files are looked for only when it is used.
#[derive(Clone, Debug, Default)]
pub(crate) struct Preset {
    pub(super) defines: Defines,
    pub(super) uniforms: BTreeMap<String, UniformSetting>,
    /// Each under a name that [`Project::bind`] takes.
    pub(super) channels: Vec<(String, Binding, Location)>,
    /// The folder of its project file.
    pub(super) folder: PathBuf,
}

impl Project {
    /// The names of the presets that its project file has for it.
    pub fn presets(&self) -> impl Iterator<Item = &str> {
        self.presets.keys().map(String::as_str)
    }

    /// Gives it the macros, constants, uniforms and channels of a preset, over those that it has.
    pub fn use_preset(&mut self, name: &str) -> Result<&mut Self> {
        let Preset { defines, uniforms, channels, folder } =
            self.presets.get(name).cloned().ok_or_else(|| self.no_preset(name))?;
        defines.into_iter().for_each(|(name, define)| _ = self.pin(&name, define));
        for (name, mut setting) in uniforms {
            // One of a whole folder's names a constant only in the shaders that spell it.
            let spells = |text: &str| text.split(|c| !is_in_name(c)).any(|word| word == name);
            setting.is_shared &= !self.sources().any(|source| spells(source.text()));
            self.uniforms.insert(name, setting);
        }
        for (name, binding, location) in channels {
            self.attach_as(&name, &binding, &folder).map_err(|it| it.with_label(location, ""))?;
        }
        self.has_used_preset = true;
        Ok(self)
    }

    fn no_preset(&self, name: &str) -> Diagnostic {
        let error = Diagnostic::error(Code::Usage, format!("the shader has no preset `{name}`"));
        match &self.presets().collect::<Vec<_>>()[..] {
            [] => error.with_help("a preset is a table `[presets.NAME]` in shadeport.toml"),
            known => error
                .with_suggestion(name, known.iter().copied())
                .with_note(format!("its presets are {}", known.join(", "))),
        }
    }
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// Whether a preset may have this name, which also goes into the name of its snapshot's file.
pub(crate) fn is_preset_name(name: &str) -> bool {
    (1..=64).contains(&name.len())
        && name.starts_with(is_in_name)
        && name.chars().all(|c| is_in_name(c) || c == '-')
}

/// What [`is_preset_name`] asks for.
pub(crate) const PRESET_NAMES: &str = "a preset's name is up to 64 letters, digits, `_` and `-`";
