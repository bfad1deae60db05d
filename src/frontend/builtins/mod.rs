//! The built-in functions. One table gives each its signatures, its constant value and its lowering.

mod evaluate;
mod signature;
mod table;

use std::sync::LazyLock;

use naga::{DerivativeAxis, MathFunction, RelationalFunction};
use rustc_hash::FxHashMap;

pub(crate) use evaluate::Fold;
pub(crate) use signature::Signature;

use super::tree::BinaryOp;

/// The functions that some target lacks or defines otherwise, written in GLSL.
pub(crate) const LIBRARY: &str = include_str!("library.glsl");

/// One row of the table. A name has several rows where its forms are lowered differently.
#[derive(Debug)]
pub(crate) struct Builtin {
    pub name: &'static str,
    pub signatures: &'static [Signature],
    pub lowering: Lowering,
    pub fold: Fold,
}

/// What a call becomes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lowering {
    /// naga's function, given the arguments as they are.
    Native(MathFunction),
    /// naga's function, with scalars widened to the result's size.
    Widened(MathFunction),
    /// The function of this name in [`LIBRARY`], with scalars widened.
    Library(&'static str),
    /// naga's function if the first two arguments are constants in rising order, else the library's.
    IfOrdered(MathFunction, &'static str),
    /// `min(max(x, low), high)`, also for reversed bounds.
    Clamp,
    /// The argument is bounded first, because some drivers overflow to NaN.
    Tanh,
    Compare(BinaryOp),
    Not,
    Reduce(RelationalFunction),
    /// `mix` with a boolean selector.
    Select,
    Bitcast,
    ComponentProduct,
    OuterProduct,
    Derivative(DerivativeAxis),
    Sample(Lookup),
    /// A texel that is known to exist.
    Load,
    Size,
}

/// The arguments of a texture lookup, after the sampler and the coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lookup {
    /// The coordinates are divided by their last component.
    pub is_projective: bool,
    pub level: Level,
    /// A constant offset follows the level.
    pub has_offset: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Level {
    /// From derivatives, with a bias as the optional last argument.
    Implicit,
    Explicit,
    Gradient,
}

impl Lookup {
    pub fn offset_position(self) -> Option<usize> {
        self.has_offset.then_some(2 + self.level as usize)
    }
}

/// The rows for `name`.
pub(crate) fn named(name: &str) -> &'static [Builtin] {
    static BY_NAME: LazyLock<FxHashMap<&str, &[Builtin]>> = LazyLock::new(|| {
        table::TABLE.chunk_by(|a, b| a.name == b.name).map(|rows| (rows[0].name, rows)).collect()
    });
    BY_NAME.get(name).copied().unwrap_or_default()
}

/// The names that authors may call.
pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    table::TABLE.iter().map(|row| row.name).filter(|name| !name.starts_with("shadeport_"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_table_is_sorted_for_lookup() {
        assert!(super::table::TABLE.is_sorted_by_key(|row| row.name));
    }
}
