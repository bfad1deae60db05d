//! Signatures with the specification's generic types.

use crate::frontend::types::{Scalar, Shape, Type, Types};

/// The result, then the parameters.
#[derive(Debug)]
pub(crate) struct Signature(pub Slot, pub &'static [Slot]);

/// A type that may depend on the arguments.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Slot {
    Is(Type),
    /// A scalar or vector of the signature's size.
    Any(Scalar),
    /// As `Any`, but not a scalar.
    Vector(Scalar),
    /// A matrix whose columns number the signature's size.
    Matrix,
    Transposed,
    Square,
    /// One column of `Matrix`.
    Column,
    Sampler(Shape),
    /// Four components of the sampler's kind.
    Texel,
}

#[derive(Default)]
struct Binding {
    size: Option<u8>,
    rows: Option<u8>,
    texel: Option<Scalar>,
}

impl Signature {
    /// The result and parameter types that these arguments would call for, whether or not they fit.
    pub fn instantiate(
        &self,
        arguments: &[Type],
    ) -> Option<(Type, impl Iterator<Item = Type> + Clone + use<>)> {
        if arguments.len() != self.1.len() {
            return None;
        }
        let mut binding = Binding::default();
        for (&slot, &argument) in self.1.iter().zip(arguments).rev() {
            match (slot, argument) {
                (Slot::Is(_), _) => {}
                (Slot::Any(_), Type::Vector(_, size))
                | (Slot::Vector(_), Type::Vector(_, size @ 2..)) => {
                    binding.size = Some(size);
                }
                (Slot::Matrix | Slot::Square, Type::Matrix(columns, rows)) => {
                    (binding.size, binding.rows) = (Some(columns), Some(rows));
                }
                (Slot::Column, Type::Vector(_, rows @ 2..)) => binding.rows = Some(rows),
                (Slot::Sampler(_), Type::Sampler(texel, _)) => binding.texel = Some(texel),
                _ => return None,
            }
        }
        let (size, rows) = (binding.size.unwrap_or(1), binding.rows.unwrap_or(1));
        let texel = binding.texel.unwrap_or(Scalar::Float);
        let resolve = move |slot: &Slot| match *slot {
            Slot::Is(ty) => ty,
            Slot::Any(scalar) | Slot::Vector(scalar) => Type::Vector(scalar, size),
            Slot::Matrix => Type::Matrix(size, rows),
            Slot::Transposed => Type::Matrix(rows, size),
            Slot::Square => Type::Matrix(size, size),
            Slot::Column => Type::vec(rows),
            Slot::Sampler(shape) => Type::Sampler(texel, shape),
            Slot::Texel => Type::Vector(texel, 4),
        };
        Some((resolve(&self.0), self.1.iter().map(resolve)))
    }

    /// Whether the signature takes a sampler that no channel can have.
    pub fn is_exotic(&self) -> bool {
        matches!(self.1[0], Slot::Sampler(shape) if shape.is_shadow() || shape == Shape::Layered)
    }

    /// The signature as the specification writes it.
    pub fn describe(&self, name: &str, types: &Types) -> String {
        let spell = |slot: &Slot| match *slot {
            Slot::Is(ty) => types.name(ty),
            Slot::Any(scalar) => {
                ["genType", "genIType", "genUType", "genBType"][scalar as usize].into()
            }
            Slot::Vector(scalar) => ["vec", "ivec", "uvec", "bvec"][scalar as usize].into(),
            Slot::Matrix | Slot::Transposed => "mat".into(),
            Slot::Square => "matN".into(),
            Slot::Column => "vec".into(),
            Slot::Sampler(shape) => types.name(Type::Sampler(Scalar::Float, shape)),
            Slot::Texel => "vec4".into(),
        };
        let parameters: Vec<_> = self.1.iter().map(spell).collect();
        format!("{} {name}({})", spell(&self.0), parameters.join(", "))
    }
}
