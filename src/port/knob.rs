//! A uniform as an editor shows it.

use crate::frontend::inputs::FrameInput;
use crate::lower::{Component, Hint, UniformType};
use crate::print::{Source, one_line};
use crate::program::Program;

/// The day that `iDate` starts from where the host has no calendar: noon on 1 January 2024.
pub(super) const START_DATE: [f64; 4] = [2024.0, 0.0, 1.0, 43_200.0];

#[derive(Clone, Debug)]
pub(super) struct Knob {
    /// The author's name for it.
    pub name: String,
    pub ty: UniformType,
    pub value: Vec<f64>,
    /// One line, which is safe in a line comment.
    pub description: Option<String>,
    /// For a scalar: the least, the most and the step.
    pub range: Option<(f64, f64, Option<f64>)>,
    pub choices: Vec<(i64, String)>,
    pub is_colour: bool,
}

impl Knob {
    /// A float or a vector of them that a port adds.
    pub fn new(name: &str, value: &[f64], description: &str) -> Self {
        let ty = UniformType {
            component: Component::Float,
            rows: value.len() as u32,
            columns: 1,
            elements: None,
        };
        let description = Some(description.to_owned());
        Self {
            name: name.to_owned(),
            ty,
            value: value.to_vec(),
            description,
            range: None,
            choices: Vec::new(),
            is_colour: false,
        }
    }

    /// `None` for a sampler, and for what no editor sets.
    pub fn of(program: &Program, source: &Source) -> Option<Self> {
        match source {
            Source::Uniform(name) => Self::of_uniform(program, name),
            &Source::Frame(input) => Self::of_input(input),
            Source::Place | Source::Discarded => None,
        }
    }

    fn of_uniform(program: &Program, name: &str) -> Option<Self> {
        let uniform = program.uniforms.iter().find(|it| it.name == name)?;
        let parameter = program.parameters.iter().find(|it| it.name() == name);
        let description = parameter.and_then(|it| it.description()).or(uniform.label.as_deref());
        let (ty, is_number) =
            (uniform.ty, uniform.ty.count() == 1 && uniform.ty.component != Component::Bool);
        let menu = uniform.menu.iter().filter(|_| is_number && ty.component != Component::Float);
        let choices: Vec<_> = menu.map(|(value, label)| (*value as i64, one_line(label))).collect();
        let values = choices.iter().map(|&(value, _)| value);
        let range = match uniform.hint {
            Hint::Range { min, max, step } => Some((min, max, step)),
            _ => values
                .clone()
                .min()
                .zip(values.max())
                .map(|(min, max)| (min as f64, max as f64, None)),
        };
        // No host's editor has a way to write an infinity.
        let finite = |number: &f64| {
            if number.is_nan() { 0.0 } else { number.clamp(f32::MIN.into(), f32::MAX.into()) }
        };
        Some(Self {
            name: name.to_owned(),
            ty,
            value: uniform.value.iter().map(finite).collect(),
            description: description.map(one_line),
            range: range.filter(|(min, max, _)| is_number && min < max && (max - min).is_finite()),
            choices,
            is_colour: uniform.hint == Hint::Colour
                && ty.component == Component::Float
                && matches!(ty.count(), 3 | 4)
                && ty.columns == 1,
        })
    }

    fn of_input(input: FrameInput) -> Option<Self> {
        let (value, description): (&[f64], _) = match input {
            FrameInput::Mouse => (
                &[0.0; 4],
                "Where the mouse is dragged, then where it went down, in pixels from the bottom left.",
            ),
            FrameInput::Pointer => {
                (&[0.0; 2], "Where the pointer is, in pixels from the bottom left.")
            }
            FrameInput::Date => (
                &START_DATE,
                "The year, the month from 0, the day, and the seconds since midnight.",
            ),
            FrameInput::TimeDelta => (&[1.0 / 60.0], "The seconds since the last frame."),
            FrameInput::FrameRate => (&[60.0], "Frames a second."),
            FrameInput::Frame => (&[0.0], "The number of the frame."),
            _ => return None,
        };
        let mut knob = Self::new(input.name(), value, description);
        if input == FrameInput::Frame {
            knob.ty.component = Component::Int;
        }
        Some(knob)
    }

    /// Whether it is a scalar or a vector.
    pub fn is_simple(&self) -> bool {
        self.ty.columns == 1 && self.ty.elements.is_none()
    }

    /// A number of its type, as most languages write it.
    pub fn number(&self, number: f64) -> String {
        match self.ty.component {
            Component::Float => format!("{:?}", number as f32),
            Component::Int | Component::Uint => (number as i64).to_string(),
            Component::Bool => (number != 0.0).to_string(),
        }
    }

    pub fn numbers(&self) -> Vec<String> {
        self.value.iter().map(|&number| self.number(number)).collect()
    }
}
