//! Uniforms that a header declares in place of the code, as ISF's does.

use crate::diagnostic::Location;

/// A uniform that every pass has without declaring it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Declared {
    pub name: String,
    /// Its type in GLSL.
    pub ty: &'static str,
    /// Every component. A sampler has none.
    pub default: Vec<f64>,
    pub usage: Usage,
    /// What to call it in front of people.
    pub label: Option<String>,
    /// Where the header names it.
    pub location: Location,
}

/// What a uniform is for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Usage {
    Plain,
    Colour,
    Range {
        min: f64,
        max: f64,
    },
    /// One of these values, each with its label.
    Menu(Vec<(f64, String)>),
    /// One row of a sound's channel, at this height and this many samples wide.
    Sound {
        row: f32,
        samples: u32,
    },
}

impl Declared {
    pub fn sampler(name: &str, location: Location) -> Self {
        let (name, default, usage) = (name.to_owned(), Vec::new(), Usage::Plain);
        Self { name, ty: "sampler2D", default, usage, label: None, location }
    }

    /// Its declaration in GLSL.
    pub fn declaration(&self) -> String {
        let Self { name, ty, default, .. } = self;
        let number = |&value: &f64| match *ty {
            "int" => (value as i32).to_string(),
            _ => format!("{:?}", (value as f32).clamp(f32::MIN, f32::MAX)),
        };
        match &default.iter().map(number).collect::<Vec<_>>()[..] {
            [] => format!("uniform {ty} {name};"),
            numbers => format!("uniform {ty} {name} = {ty}({});", numbers.join(", ")),
        }
    }
}
