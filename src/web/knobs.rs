//! The custom uniforms, as the page needs them to make controls.

use serde::Serialize;

use crate::lower::{Component, Hint};
use crate::program::Uniform;

#[derive(Serialize)]
pub(super) struct Knob<'p> {
    name: &'p str,
    kind: Kind,
    value: &'p [f64],
    /// The least, the most and the step, if the source says.
    range: Option<(f64, f64, Option<f64>)>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Colour,
    Switch,
    Whole,
    Number,
}

impl<'p> Knob<'p> {
    pub fn new(Uniform { name, ty, hint, value, .. }: &'p Uniform) -> Self {
        let is_called_colour =
            ["color", "colour"].iter().any(|word| name.to_lowercase().contains(word));
        let is_colour =
            ty.rows >= 3 && ty.count() <= 4 && (*hint == Hint::Colour || is_called_colour);
        let kind = match ty.component {
            Component::Float if is_colour => Kind::Colour,
            Component::Float => Kind::Number,
            Component::Int | Component::Uint => Kind::Whole,
            Component::Bool => Kind::Switch,
        };
        let range =
            if let Hint::Range { min, max, step } = *hint { Some((min, max, step)) } else { None };
        Self { name, kind, value, range }
    }
}
