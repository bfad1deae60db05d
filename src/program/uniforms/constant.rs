//! Macros and global constants, seen as uniforms.

use super::glsl::declaration;
use super::{Uniform, labelled};
use crate::diagnostic::{Code, Diagnostic};
use crate::frontend::tuning::{Parameter, Shape};
use crate::frontend::types::Scalar;
use crate::lower::{Component, Hint, UniformType};
use crate::project::UniformSetting;

impl Uniform {
    /// The uniform that `parameter` is once it has been exposed.
    pub(crate) fn standing_for(parameter: &Parameter, shape: Shape) -> Self {
        let component = match shape.scalar {
            Scalar::Float => Component::Float,
            Scalar::Int => Component::Int,
            Scalar::Uint => Component::Uint,
            Scalar::Bool => Component::Bool,
        };
        let (rows, columns) = (shape.rows.into(), shape.columns.into());
        let mut uniform = Self {
            name: parameter.name.clone(),
            ty: UniformType { component, rows, columns, elements: None },
            hint: Hint::None,
            value: parameter.value.clone(),
            sweep: Vec::new(),
            is_random: false,
            label: None,
            menu: Vec::new(),
            is_used: true,
        };
        uniform.describe(parameter);
        uniform
    }

    /// Takes on what the comments say of `parameter`.
    pub(in crate::program) fn describe(&mut self, parameter: &Parameter) {
        let choices = parameter.choices().iter();
        self.menu = choices.map(|(value, label)| (*value as f64, label.clone())).collect();
        let values = self.menu.iter().map(|choice| choice.0);
        let of_menu = values.clone().reduce(f64::min).zip(values.reduce(f64::max));
        self.hint = match parameter.range().map(|range| range.into_inner()).or(of_menu) {
            _ if parameter.is_colour() => Hint::Colour,
            Some((min, max)) => Hint::Range { min, max, step: None },
            None => Hint::None,
        };
    }

    /// The components that `setting` gives `constant`, by the rules for a uniform of its type.
    pub(crate) fn value_of_constant(
        constant: &Parameter,
        shape: Shape,
        setting: &UniformSetting,
        seed: u64,
    ) -> Result<Vec<f64>, Diagnostic> {
        let mut uniform = Self::standing_for(constant, shape);
        uniform.assign(&setting.spec, seed).map_err(|mismatch| {
            let message = format!("`const {}` {mismatch}", declaration(uniform.ty, &uniform.name));
            let error = Diagnostic::error(Code::Usage, message);
            labelled(error, setting.location.clone(), "set here")
                .with_label(constant.location().clone(), "declared here")
        })?;
        Ok(uniform.value)
    }
}
