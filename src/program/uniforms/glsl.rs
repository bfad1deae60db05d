//! Uniforms as GLSL spells them.

use crate::lower::{Component, UniformType};

/// The type of a uniform, or of each element if it is an array, as GLSL spells it.
fn element_type(ty: UniformType) -> String {
    let (scalar, prefix) = match ty.component {
        Component::Float => ("float", ""),
        Component::Int => ("int", "i"),
        Component::Uint => ("uint", "u"),
        Component::Bool => ("bool", "b"),
    };
    match (ty.columns, ty.rows) {
        (1, 1) => scalar.to_owned(),
        (1, rows) => format!("{prefix}vec{rows}"),
        (columns, rows) if columns == rows => format!("mat{rows}"),
        (columns, rows) => format!("mat{columns}x{rows}"),
    }
}

/// A uniform as GLSL declares it: `vec3 tint[2]`.
pub(super) fn declaration(ty: UniformType, name: &str) -> String {
    let length = ty.elements.map(|length| format!("[{length}]")).unwrap_or_default();
    format!("{} {name}{length}", element_type(ty))
}

impl super::Uniform {
    /// Its value as GLSL.
    pub(crate) fn literal(&self) -> String {
        let ty = self.ty;
        let literal = |&number: &f64| match ty.component {
            Component::Float => format!("{:?}", (number as f32).clamp(f32::MIN, f32::MAX)),
            Component::Int => number.to_string(),
            Component::Uint => format!("{number}u"),
            Component::Bool => (number != 0.0).to_string(),
        };
        let element = |numbers: &[f64]| match numbers {
            [scalar] => literal(scalar),
            _ => format!("{}({})", element_type(ty), list(numbers.iter().map(literal))),
        };
        let value = list(self.value.chunks((ty.rows * ty.columns) as usize).map(element));
        if ty.elements.is_some() { format!("{}[]({value})", element_type(ty)) } else { value }
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

impl crate::Program {
    /// For each custom uniform, by name, a `const` declaration of its value.
    pub(crate) fn uniform_constants(&self) -> std::collections::BTreeMap<String, String> {
        let constant = |it: &super::Uniform| {
            (it.name.clone(), format!("const {} = {};", declaration(it.ty, &it.name), it.literal()))
        };
        self.uniforms.iter().map(constant).collect()
    }
}
