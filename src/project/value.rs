//! What the user asks of custom uniforms, before their types are known.

use std::fmt;
use std::str::FromStr;

use crate::diagnostic::{Code, Diagnostic, Error, Location};

/// What is asked of one uniform, and where.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct UniformSetting {
    pub spec: UniformSpec,
    /// Its name in the project file, or `None` if it came from a flag or a call.
    pub location: Option<Location>,
    /// Whether it is meant for every shader of a folder, of which some may lack the uniform.
    pub is_shared: bool,
}

/// How a uniform gets its value.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum UniformSpec {
    Value(Value),
    /// One value if the items add up to the uniform's type, and otherwise values to sweep.
    List(Vec<Value>),
    /// Each component is drawn from the seed. A single bound serves all components.
    Range {
        min: Value,
        max: Value,
    },
    /// A colour whose hue is drawn from the seed.
    Hue {
        saturation: f64,
        brightness: f64,
    },
}

/// A uniform's value. As text it is numbers with commas between, `true`, `false` or `#rrggbb`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Every component. `true` is 1 and `false` is 0.
    Numbers(Vec<f64>),
    /// `#rrggbb` or `#rrggbbaa`, which suits both a `vec3` and a `vec4`.
    Colour([u8; 4]),
}

/// Text that is not a value.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum ValueError {
    #[error("`{0}` is not a colour: write #rgb, #rrggbb or #rrggbbaa")]
    Colour(String),
    #[error("`{0}` is not a number: write numbers with commas between, true, false or #rrggbb")]
    Number(String),
}

impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text).map_err(|error| Diagnostic::error(Code::Usage, error).into())
    }
}

impl Value {
    pub(crate) fn read(text: &str) -> Result<Self, ValueError> {
        let text = text.trim();
        if let Some(digits) = text.strip_prefix('#') {
            return colour(digits).map(Self::Colour).ok_or_else(|| ValueError::Colour(text.into()));
        }
        let number = |word: &str| match word.trim() {
            "true" => Ok(1.0),
            "false" => Ok(0.0),
            word => (word.parse().ok().filter(|number: &f64| number.is_finite()))
                .ok_or_else(|| ValueError::Number(word.into())),
        };
        text.split(',').map(number).collect::<Result<_, _>>().map(Self::Numbers)
    }
}

fn colour(digits: &str) -> Option<[u8; 4]> {
    let digits: Vec<_> =
        digits.chars().map(|c| Some(c.to_digit(16)? as u8)).collect::<Option<_>>()?;
    let width = match digits.len() {
        3 | 4 => 1,
        6 | 8 => 2,
        _ => return None,
    };
    let mut colour = [u8::MAX; 4];
    for (channel, digits) in colour.iter_mut().zip(digits.chunks(width)) {
        *channel = digits[0] * 16 + digits[width - 1];
    }
    Some(colour)
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Numbers(numbers) => {
                f.write_str(&numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(","))
            }
            Self::Colour([r, g, b, u8::MAX]) => write!(f, "#{r:02x}{g:02x}{b:02x}"),
            Self::Colour([r, g, b, a]) => write!(f, "#{r:02x}{g:02x}{b:02x}{a:02x}"),
        }
    }
}
