//! What snapshot tests ask about a shader's variants.

use super::{Axis, Plan, Setting, Variant};
use crate::project::Project;

impl Plan {
    /// The shader with its macros left to the source, and the variant that should be the same.
    /// Uniforms and seeds, which no source selects, take their first values. `None` if no macro varies.
    pub(crate) fn as_written(&self) -> Option<(Project, Option<&Variant>)> {
        let is_macro =
            |axis: &Axis| matches!(axis.choices[0].setting, Setting::Macro(_) | Setting::AsWritten);
        self.free_axes().find(|(_, axis)| is_macro(axis))?;
        let mut project = self.base.clone();
        self.axes
            .iter()
            .filter(|axis| !is_macro(axis))
            .for_each(|axis| axis.choose(0, &mut project));
        let choices: Vec<_> = self.axes.iter().map(|axis| axis.current.unwrap_or(0)).collect();
        Some((project, self.variants.iter().find(|variant| variant.choices == choices)))
    }
}

/// The axes that a variant's name mentions.
pub(crate) fn axes_in(name: &str) -> Vec<&str> {
    name.split(',').filter_map(|part| Some(part.split_once('=')?.0)).collect()
}
