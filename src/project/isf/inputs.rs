//! The `INPUTS` of an ISF header.

use serde_json::Value;

use super::header::{Header, field, number, text};
use crate::diagnostic::Diagnostic;
use crate::project::{Declared, Usage, is_identifier};

const TYPES: [&str; 9] =
    ["event", "bool", "long", "float", "point2D", "color", "image", "audio", "audioFFT"];

/// The columns of a sound's channel.
const SAMPLES: f64 = 512.0;

pub(super) fn uniform(header: &Header, input: &Value) -> Result<Declared, Diagnostic> {
    let Some(name) = text(input, "NAME") else {
        let trail = ["INPUTS", text(input, "LABEL").or(text(input, "TYPE")).unwrap_or("INPUTS")];
        return Err(header.error(&trail, "an input has no `NAME`"));
    };
    let input = Input { header, name, fields: input };
    let sampler = named_sampler(header, "INPUTS", name)?;
    let Some(kind) = text(input.fields, "TYPE") else {
        return Err(header.error(&["INPUTS", name], format!("the input `{name}` has no `TYPE`")));
    };
    let (ty, default, usage) = match kind.to_ascii_lowercase().as_str() {
        "event" => ("bool", vec![0.0], Usage::Plain),
        "bool" => ("bool", input.numbers("DEFAULT", 1)?.unwrap_or(vec![0.0]), Usage::Plain),
        "long" => input.menu()?,
        "float" => {
            let range = input.range(1)?.unwrap_or((0.0, 1.0));
            let default = input.numbers("DEFAULT", 1)?.unwrap_or(vec![range.0.midpoint(range.1)]);
            // Without a range of its own, a slider must still reach the default.
            let (min, max) = (range.0.min(default[0]), range.1.max(default[0]));
            ("float", default, Usage::Range { min, max })
        }
        "point2d" => {
            let usage =
                input.range(2)?.map_or(Usage::Plain, |(min, max)| Usage::Range { min, max });
            ("vec2", input.numbers("DEFAULT", 2)?.unwrap_or(vec![0.0; 2]), usage)
        }
        "color" => {
            let opaque = |rgb: Option<Vec<f64>>| rgb.map(|rgb| [rgb, vec![1.0]].concat());
            let default =
                input.numbers("DEFAULT", 3).map(opaque).or_else(|_| input.numbers("DEFAULT", 4))?;
            ("vec4", default.unwrap_or(vec![0.0, 0.0, 0.0, 1.0]), Usage::Colour)
        }
        "image" => (sampler.ty, Vec::new(), Usage::Plain),
        "audio" => (sampler.ty, Vec::new(), input.sound(0.75)?),
        "audiofft" => (sampler.ty, Vec::new(), input.sound(0.25)?),
        _ => {
            let error = header.error(
                &["INPUTS", kind],
                format!("the input `{name}` has the unknown type `{kind}`"),
            );
            return Err(error
                .with_suggestion(kind, TYPES)
                .with_note(format!("the types are {}", TYPES.join(", "))));
        }
    };
    let label = text(input.fields, "LABEL").filter(|label| !label.is_empty()).map(str::to_owned);
    Ok(Declared { ty, default, usage, label, ..sampler })
}

/// A sampler that the header calls `name`, somewhere under `key`.
pub(super) fn named_sampler(
    header: &Header,
    key: &str,
    name: &str,
) -> Result<Declared, Diagnostic> {
    if !is_identifier(name) {
        let error =
            header.error(&[key, name], format!("{name:?} cannot be the name of a variable"));
        return Err(error.with_help("use letters, digits and `_`, and start with a letter"));
    }
    Ok(Declared::sampler(name, header.locate(&[key, name])))
}

struct Input<'a> {
    header: &'a Header<'a>,
    name: &'a str,
    fields: &'a Value,
}

impl Input<'_> {
    /// The `count` numbers under `key`, if there is such a key.
    fn numbers(&self, key: &str, count: usize) -> Result<Option<Vec<f64>>, Diagnostic> {
        let numbers = match field(self.fields, key) {
            None => return Ok(None),
            Some(Value::Array(items)) => items.iter().map(number).collect::<Option<Vec<_>>>(),
            Some(one) => number(one).map(|one| vec![one; count]),
        };
        numbers.filter(|numbers| numbers.len() == count).map(Some).ok_or_else(|| {
            let wanted = if count == 1 {
                "a number".to_owned()
            } else {
                format!("a list of {count} numbers")
            };
            let message = format!("the `{key}` of the input `{}` must be {wanted}", self.name);
            self.header.error(&["INPUTS", self.name, key], message)
        })
    }

    /// The least of `MIN` and the greatest of `MAX`.
    fn range(&self, count: usize) -> Result<Option<(f64, f64)>, Diagnostic> {
        let (min, max) = (self.numbers("MIN", count)?, self.numbers("MAX", count)?);
        Ok((min.is_some() || max.is_some()).then(|| {
            let ends = min.unwrap_or(vec![0.0]).into_iter().chain(max.unwrap_or(vec![1.0]));
            ends.fold((f64::MAX, f64::MIN), |(min, max), end| (min.min(end), max.max(end)))
        }))
    }

    fn menu(&self) -> Result<(&'static str, Vec<f64>, Usage), Diagnostic> {
        let list =
            |key| field(self.fields, key).and_then(Value::as_array).map_or(&[][..], Vec::as_slice);
        let values = self.numbers("VALUES", list("VALUES").len())?.unwrap_or_default();
        let default =
            self.numbers("DEFAULT", 1)?.unwrap_or(vec![values.first().copied().unwrap_or(0.0)]);
        let entry = |(index, &value): (usize, &f64)| {
            let label = list("LABELS").get(index).and_then(Value::as_str);
            (value, label.map_or_else(|| value.to_string(), str::to_owned))
        };
        let usage = match self.range(1)? {
            _ if !values.is_empty() => Usage::Menu(values.iter().enumerate().map(entry).collect()),
            Some((min, max)) => Usage::Range { min, max },
            None => Usage::Plain,
        };
        Ok(("int", default, usage))
    }

    fn sound(&self, row: f32) -> Result<Usage, Diagnostic> {
        let samples = self.numbers("MAX", 1)?.map_or(SAMPLES, |max| max[0].clamp(1.0, 65_536.0));
        Ok(Usage::Sound { row, samples: samples as u32 })
    }
}
