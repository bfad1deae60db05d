//! The values of an author's variables, as GLSL and as JSON.

use std::fmt;

use naga::{ArraySize, Module, ScalarKind, TypeInner};
use serde::{Serialize, Serializer};

use crate::runtime::cpu::translate::{Step, Watch};

/// A value of any of GLSL's types. `Display` writes it much as GLSL would.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shown {
    /// A `float`.
    Float(f32),
    /// An `int` or a `uint`.
    Int(i64),
    /// A `bool`.
    Bool(bool),
    /// A vector, or the columns of a matrix.
    Vector(Vec<Shown>),
    /// The elements of an array.
    Array(Vec<Shown>),
    /// The fields of a struct, with their names.
    Struct(Vec<(String, Shown)>),
}

/// The name of the part of a variable that `watch` saw, and its value.
pub(super) fn decode(module: &Module, watch: &Watch, words: Vec<f32>) -> (String, Shown) {
    let (mut name, mut words) = (watch.name.clone(), words.into_iter());
    for step in &watch.path {
        name += &match step {
            Step::Field(field) => format!(".{field}"),
            Step::Element => format!("[{}]", words.next().unwrap_or(0.0).to_bits()),
        };
    }
    (name, Shown::of(module, &watch.ty, &mut words))
}

impl Shown {
    fn of(module: &Module, ty: &TypeInner, words: &mut impl Iterator<Item = f32>) -> Self {
        let mut several =
            |count, ty: &TypeInner| (0..count).map(|_| Self::of(module, ty, words)).collect();
        match *ty {
            TypeInner::Vector { size, scalar }
            | TypeInner::ValuePointer { size: Some(size), scalar, .. } => {
                Self::Vector(several(size as u32, &TypeInner::Scalar(scalar)))
            }
            TypeInner::Matrix { columns, rows, scalar } => {
                Self::Vector(several(columns as u32, &TypeInner::Vector { size: rows, scalar }))
            }
            TypeInner::Array { base, size: ArraySize::Constant(count), .. } => {
                Self::Array(several(count.get(), &module.types[base].inner))
            }
            TypeInner::Struct { ref members, .. } => {
                let field = |member: &naga::StructMember| {
                    let value = Self::of(module, &module.types[member.ty].inner, words);
                    (member.name.clone().unwrap_or_default(), value)
                };
                Self::Struct(members.iter().map(field).collect())
            }
            _ => match (ty.scalar_kind(), words.next().unwrap_or(0.0)) {
                (Some(ScalarKind::Sint), word) => Self::Int((word.to_bits() as i32).into()),
                (Some(ScalarKind::Uint), word) => Self::Int(word.to_bits().into()),
                (Some(ScalarKind::Bool), word) => Self::Bool(word.to_bits() != 0),
                (_, word) => Self::Float(word),
            },
        }
    }

    /// A `vec4`.
    pub fn colour(channels: [f32; 4]) -> Self {
        Self::Vector(channels.map(Self::Float).to_vec())
    }
}

impl fmt::Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list =
            |items: &[Self]| items.iter().map(Self::to_string).collect::<Vec<_>>().join(", ");
        match self {
            Self::Float(number) => write!(f, "{number:?}"),
            Self::Int(number) => write!(f, "{number}"),
            Self::Bool(truth) => write!(f, "{truth}"),
            Self::Vector(items) => write!(f, "({})", list(items)),
            Self::Array(items) => write!(f, "[{}]", list(items)),
            Self::Struct(fields) => {
                let fields: Vec<_> =
                    fields.iter().map(|(name, it)| format!("{name}: {it}")).collect();
                write!(f, "{{{}}}", fields.join(", "))
            }
        }
    }
}

impl Serialize for Shown {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Float(number) if number.is_finite() => serializer.serialize_f32(*number),
            // JSON has no such numbers, so they are the strings "NaN", "inf" and "-inf".
            Self::Float(_) => serializer.collect_str(self),
            Self::Int(number) => serializer.serialize_i64(*number),
            Self::Bool(truth) => serializer.serialize_bool(*truth),
            Self::Vector(items) | Self::Array(items) => serializer.collect_seq(items),
            Self::Struct(fields) => {
                serializer.collect_map(fields.iter().map(|(name, it)| (name, it)))
            }
        }
    }
}
