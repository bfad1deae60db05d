//! What the source says about an exposed macro or constant, for a host's inspector.

use serde::Serialize;

use crate::frontend::tuning::Parameter;

#[derive(Serialize)]
pub(super) struct Described<'p> {
    name: &'p str,
    default: &'p [f64],
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<&'p str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<[f64; 2]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    choices: Vec<Choice<'p>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    colour: bool,
}

#[derive(Serialize)]
struct Choice<'p> {
    value: i64,
    label: &'p str,
}

impl<'p> Described<'p> {
    pub fn new(parameter: &'p Parameter) -> Self {
        let choices = parameter.choices().iter();
        Self {
            name: parameter.name(),
            default: parameter.default_value(),
            description: parameter.description(),
            range: parameter.range().map(|range| range.into_inner().into()),
            choices: choices.map(|(value, label)| Choice { value: *value, label }).collect(),
            colour: parameter.is_colour(),
        }
    }
}
