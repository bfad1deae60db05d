//! Fitting what the user wrote to a uniform's type.

use super::Uniform;
use super::random::Random;
use crate::lower::{Component, UniformType};
use crate::project::{UniformSpec, Value};

/// Why a setting does not suit its uniform.
#[derive(Debug, thiserror::Error)]
pub(super) enum Mismatch {
    #[error("takes {}, but was given {found}", numbers(*wanted))]
    Count { wanted: usize, found: usize },
    #[error("takes {wanted}, but was given {found}")]
    Component { wanted: &'static str, found: f64 },
    #[error("cannot hold a colour")]
    Colour,
    #[error("was given a range whose `min` is above its `max`")]
    Range,
}

fn numbers(count: usize) -> String {
    if count == 1 { "1 number".to_owned() } else { format!("{count} numbers") }
}

impl Uniform {
    pub(super) fn assign(&mut self, spec: &UniformSpec, seed: u64) -> Result<(), Mismatch> {
        let ty = self.ty;
        let mut random = Random::new(seed, &self.name);
        self.is_random = matches!(spec, UniformSpec::Range { .. } | UniformSpec::Hue { .. });
        self.value = match spec {
            UniformSpec::Value(value) => fit(value, ty)?,
            UniformSpec::List(items) => self.join_or_sweep(items)?,
            UniformSpec::Range { min, max } => {
                let bounds = spread(min, ty)?.into_iter().zip(spread(max, ty)?);
                bounds
                    .map(|(min, max)| random.between(min, max, ty.component))
                    .collect::<Result<_, _>>()?
            }
            UniformSpec::Hue { .. } if !holds_colours(ty) => return Err(Mismatch::Colour),
            &UniformSpec::Hue { saturation, brightness } => (0..ty.elements.unwrap_or(1))
                .flat_map(|_| {
                    from_hue(random.unit(), saturation, brightness)
                        .into_iter()
                        .take(ty.rows as usize)
                })
                .collect(),
        };
        Ok(())
    }

    fn join_or_sweep(&mut self, items: &[Value]) -> Result<Vec<f64>, Mismatch> {
        let each: Result<Vec<_>, _> = items.iter().map(|item| fit(item, self.ty)).collect();
        match each {
            Ok(mut values) if !values.is_empty() => {
                self.sweep = if items.len() > 1 { items.to_vec() } else { Vec::new() };
                Ok(values.swap_remove(0))
            }
            each => {
                let parts: Vec<_> =
                    items.iter().map(|item| components(item, self.ty)).collect::<Result<_, _>>()?;
                let is_flat = parts.iter().all(|part| part.len() == 1);
                let joined = fit(&Value::Numbers(parts.concat()), self.ty);
                // Of two readings that both fail, report the one that the author more likely meant.
                let meant_whole =
                    self.ty.count() > 1 && (is_flat || self.ty.count() > self.ty.rows as usize);
                joined.map_err(|whole| each.err().filter(|_| !meant_whole).unwrap_or(whole))
            }
        }
    }
}

pub(super) fn holds_colours(ty: UniformType) -> bool {
    ty.component == Component::Float && ty.columns == 1 && ty.rows >= 3
}

fn components(value: &Value, ty: UniformType) -> Result<Vec<f64>, Mismatch> {
    match value {
        Value::Numbers(numbers) => Ok(numbers.clone()),
        Value::Colour(_) if !holds_colours(ty) => Err(Mismatch::Colour),
        Value::Colour(bytes) => {
            Ok(bytes[..ty.rows as usize].iter().map(|&byte| f64::from(byte) / 255.0).collect())
        }
    }
}

/// The components of `value`, if they are just what `ty` holds.
fn fit(value: &Value, ty: UniformType) -> Result<Vec<f64>, Mismatch> {
    let numbers = components(value, ty)?;
    if numbers.len() != ty.count() {
        return Err(Mismatch::Count { wanted: ty.count(), found: numbers.len() });
    }
    let (wanted, min, max) = match ty.component {
        Component::Float => return Ok(numbers),
        Component::Int => ("whole numbers of 32 bits", i32::MIN.into(), i32::MAX.into()),
        Component::Uint => ("whole numbers of 32 bits without a sign", 0.0, u32::MAX.into()),
        Component::Bool => ("true or false", 0.0, 1.0),
    };
    match numbers.iter().find(|number| number.fract() != 0.0 || !(min..=max).contains(*number)) {
        Some(&found) => Err(Mismatch::Component { wanted, found }),
        None => Ok(numbers),
    }
}

/// A range's bound, repeated if it is given for one component or one element only.
fn spread(bound: &Value, ty: UniformType) -> Result<Vec<f64>, Mismatch> {
    let mut numbers = components(bound, ty)?;
    if [1, (ty.rows * ty.columns) as usize].contains(&numbers.len()) {
        numbers = numbers.repeat(ty.count() / numbers.len());
    }
    fit(&Value::Numbers(numbers), ty)
}

fn from_hue(hue: f64, saturation: f64, brightness: f64) -> [f64; 4] {
    let channel = |offset: f64| {
        let sector = (offset + hue * 6.0) % 6.0;
        brightness * (1.0 - saturation * sector.min(4.0 - sector).clamp(0.0, 1.0))
    };
    [channel(5.0), channel(3.0), channel(1.0), 1.0]
}
