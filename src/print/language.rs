//! The languages that are printed from the tree, and which built-in functions each has.

use naga::{DerivativeAxis, MathFunction};

use crate::frontend::builtins::{Builtin, Lowering};
use crate::frontend::tree::Function;

/// A language that is printed from the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    GlslEs,
    Glsl450,
    Hlsl,
    Godot3,
    Godot4,
}

/// The library's functions that GLSL defines as we do.
const GLSL_HAS: [&str; 8] =
    ["distance", "dot", "faceforward", "inverse", "mod", "modf", "reflect", "refract"];

/// Those that Godot has too. It lacks the geometric ones for scalars.
const GODOT_HAS: [&str; 3] = ["inverse", "mod", "modf"];

/// glslang cannot work these out for a constant, and HLSL lacks many of them.
#[rustfmt::skip]
const NOT_FOLDED: [&str; 21] = [
    "acosh", "asinh", "atanh", "cosh", "sinh", "tanh", "determinant", "inverse", "transpose",
    "matrixCompMult", "outerProduct", "floatBitsToInt", "floatBitsToUint", "intBitsToFloat",
    "uintBitsToFloat", "packHalf2x16", "packSnorm2x16", "packUnorm2x16", "unpackHalf2x16",
    "unpackSnorm2x16", "unpackUnorm2x16",
];

impl Language {
    pub(super) fn is_glsl(self) -> bool {
        matches!(self, Self::GlslEs | Self::Glsl450)
    }

    pub(super) fn is_godot(self) -> bool {
        matches!(self, Self::Godot3 | Self::Godot4)
    }

    /// Whether `function` stands in for a built-in one that this language defines in the same way.
    pub(super) fn has_own(self, function: &Function) -> bool {
        function.stand_in.is_some_and(|stand_in| match self {
            Self::GlslEs | Self::Glsl450 => GLSL_HAS.contains(&stand_in.builtin),
            Self::Godot3 | Self::Godot4 => GODOT_HAS.contains(&stand_in.builtin),
            // It saturates the plain formula, and the NaN of equal edges to 0.
            Self::Hlsl => stand_in.builtin == "smoothstep",
        })
    }

    /// Whether its compilers take a call of `builtin` in a constant.
    pub(super) fn folds(self, builtin: &Builtin) -> bool {
        let needs_helper = matches!(builtin.lowering, Lowering::Library(_) | Lowering::Select);
        !(NOT_FOLDED.contains(&builtin.name) || !self.is_glsl() && needs_helper)
    }

    /// The name that a call of `builtin` goes by.
    pub(super) fn name_of(self, builtin: &Builtin) -> &'static str {
        match (builtin.lowering, builtin.name) {
            (Lowering::Load, _) if self != Self::Hlsl => "texelFetch",
            (_, name) if self.is_glsl() => name,
            // `length` and `normalize` of a scalar.
            (Lowering::Native(MathFunction::Abs), _) => "abs",
            (Lowering::Native(MathFunction::Sign), _) => "sign",
            (_, name) if self.is_godot() => name,
            (Lowering::Native(MathFunction::Atan2), _) => "atan2",
            (Lowering::Derivative(DerivativeAxis::X), _) => "ddx",
            (Lowering::Derivative(DerivativeAxis::Y), _) => "ddy",
            (_, "floatBitsToInt") => "asint",
            (_, "floatBitsToUint") => "asuint",
            (_, "intBitsToFloat" | "uintBitsToFloat") => "asfloat",
            (_, "fract") => "frac",
            (_, "inversesqrt") => "rsqrt",
            (_, "mix") => "lerp",
            (_, "roundEven") => "round",
            (_, name) => name,
        }
    }
}
