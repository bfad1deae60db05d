//! Values that name a global constant, and no uniform.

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
        Self {
            name: parameter.name.clone(),
            ty: UniformType { component, rows, columns, elements: None },
            hint: Hint::None,
            value: parameter.value.clone(),
            sweep: Vec::new(),
            is_random: false,
            label: None,
            menu: Vec::new(),
            is_used: true,
        }
    }
}

/// The components that `setting` gives `constant`, by the rules for a uniform of its type.
pub(crate) fn value_of_constant(
    constant: &Parameter,
    shape: Shape,
    setting: &UniformSetting,
    seed: u64,
) -> Result<Vec<f64>, Diagnostic> {
    let mut uniform = Uniform::standing_for(constant, shape);
    uniform.assign(&setting.spec, seed).map_err(|mismatch| {
        let message = format!("`const {}` {mismatch}", declaration(uniform.ty, &uniform.name));
        let error = Diagnostic::error(Code::Usage, message);
        labelled(error, setting.location.clone(), "set here")
            .with_label(constant.location().clone(), "declared here")
    })?;
    Ok(uniform.value)
}
