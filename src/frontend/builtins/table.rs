//! Every built-in function of GLSL ES 3.00, sorted by name.

use naga::RelationalFunction::{All, Any};
use naga::{DerivativeAxis as Axis, MathFunction as M};

use super::Level::{Explicit, Gradient, Implicit};
use super::Lowering::*;
use super::evaluate::Fold::*;
use super::evaluate::*;
use super::signature::{Signature, Slot};
use super::{Builtin, Lookup};
use crate::frontend::tree::BinaryOp;
use crate::frontend::types::{Scalar, Shape, Type};

const F: Slot = Slot::Any(Scalar::Float);
const I: Slot = Slot::Any(Scalar::Int);
const U: Slot = Slot::Any(Scalar::Uint);
const B: Slot = Slot::Any(Scalar::Bool);
const VEC: Slot = Slot::Vector(Scalar::Float);
const IVEC: Slot = Slot::Vector(Scalar::Int);
const UVEC: Slot = Slot::Vector(Scalar::Uint);
const BVEC: Slot = Slot::Vector(Scalar::Bool);
const FLOAT: Slot = Slot::Is(Type::FLOAT);
const INT: Slot = Slot::Is(Type::INT);
const UINT: Slot = Slot::Is(Type::UINT);
const BOOL: Slot = Slot::Is(Type::BOOL);
const VEC2: Slot = Slot::Is(Type::vec(2));
const VEC3: Slot = Slot::Is(Type::vec(3));
const VEC4: Slot = Slot::Is(Type::vec(4));
const IVEC2: Slot = Slot::Is(Type::Vector(Scalar::Int, 2));
const IVEC3: Slot = Slot::Is(Type::Vector(Scalar::Int, 3));
const MAT2: Slot = Slot::Is(Type::Matrix(2, 2));
const MAT3: Slot = Slot::Is(Type::Matrix(3, 3));
const MAT4: Slot = Slot::Is(Type::Matrix(4, 4));
const MAT: Slot = Slot::Matrix;
const TRANSPOSED: Slot = Slot::Transposed;
const SQUARE: Slot = Slot::Square;
const COLUMN: Slot = Slot::Column;
const TEXEL: Slot = Slot::Texel;
const FLAT: Slot = Slot::Sampler(Shape::Flat);
const VOLUME: Slot = Slot::Sampler(Shape::Volume);
const CUBE: Slot = Slot::Sampler(Shape::Cube);
const LAYERED: Slot = Slot::Sampler(Shape::Layered);
const FLAT_SHADOW: Slot = Slot::Sampler(Shape::FlatShadow);
const CUBE_SHADOW: Slot = Slot::Sampler(Shape::CubeShadow);
const LAYERED_SHADOW: Slot = Slot::Sampler(Shape::LayeredShadow);

/// A row reads `name: RESULT(PARAMETERS), ... => lowering, constant value;`.
macro_rules! table {
    ($($name:literal: $($result:ident($($parameter:ident),+)),+ => $lowering:expr, $fold:expr;)+) => {
        &[$(Builtin {
            name: $name,
            signatures: &[$(Signature($result, &[$($parameter),+])),+],
            lowering: $lowering,
            fold: $fold,
        }),+]
    };
}

pub(super) static TABLE: &[Builtin] = table! {
    "abs": F(F), I(I) => Native(M::Abs), One(f64::abs);
    "acos": F(F) => Native(M::Acos), One(|x| within(x.abs() <= 1.0, libm::acos(x)));
    "acosh": F(F) => Native(M::Acosh), One(|x| within(x >= 1.0, libm::acosh(x)));
    "all": BOOL(BVEC) => Reduce(All), Bits(|(_, bits)| vec![(!bits.contains(&0)).into()]);
    "any": BOOL(BVEC) => Reduce(Any), Bits(|(_, bits)| vec![bits.contains(&1).into()]);
    "asin": F(F) => Native(M::Asin), One(|x| within(x.abs() <= 1.0, libm::asin(x)));
    "asinh": F(F) => Native(M::Asinh), One(libm::asinh);
    "atan": F(F) => Native(M::Atan), One(libm::atan);
    "atan": F(F, F) => Native(M::Atan2), Two(libm::atan2);
    "atanh": F(F) => Native(M::Atanh), One(|x| within(x.abs() < 1.0, libm::atanh(x)));
    "ceil": F(F) => Native(M::Ceil), One(f64::ceil);
    "clamp": F(F, F, F), F(F, FLOAT, FLOAT), I(I, I, I), I(I, INT, INT), U(U, U, U),
        U(U, UINT, UINT)
        => Clamp, Three(|x, low, high| x.max(low).min(high));
    "cos": F(F) => Native(M::Cos), One(libm::cos);
    "cosh": F(F) => Native(M::Cosh), One(libm::cosh);
    "cross": VEC3(VEC3, VEC3) => Native(M::Cross), Whole(cross);
    "dFdx": F(F) => Derivative(Axis::X), Never;
    "dFdy": F(F) => Derivative(Axis::Y), Never;
    "degrees": F(F) => Native(M::Degrees), One(degrees);
    "determinant": FLOAT(SQUARE) => Native(M::Determinant), Whole(determinant);
    "distance": FLOAT(VEC, VEC) => Native(M::Distance), Whole(distance);
    "distance": FLOAT(FLOAT, FLOAT) => Library("distance"), Whole(distance);
    "dot": FLOAT(VEC, VEC) => Native(M::Dot), Whole(dot);
    "dot": FLOAT(FLOAT, FLOAT) => Library("dot"), Whole(dot);
    "equal": BVEC(VEC, VEC), BVEC(IVEC, IVEC), BVEC(UVEC, UVEC), BVEC(BVEC, BVEC)
        => Compare(BinaryOp::Equal), Two(|a, b| (a == b).into());
    "exp": F(F) => Native(M::Exp), One(libm::exp);
    "exp2": F(F) => Native(M::Exp2), One(libm::exp2);
    "faceforward": VEC(VEC, VEC, VEC) => Native(M::FaceForward), Whole(faceforward);
    "faceforward": FLOAT(FLOAT, FLOAT, FLOAT) => Library("faceforward"), Whole(faceforward);
    "floatBitsToInt": I(F) => Bitcast, Bits(|(_, bits)| bits.to_vec());
    "floatBitsToUint": U(F) => Bitcast, Bits(|(_, bits)| bits.to_vec());
    "floor": F(F) => Native(M::Floor), One(f64::floor);
    "fract": F(F) => Native(M::Fract), One(|x| x - x.floor());
    "fwidth": F(F) => Derivative(Axis::Width), Never;
    "greaterThan": BVEC(VEC, VEC), BVEC(IVEC, IVEC), BVEC(UVEC, UVEC)
        => Compare(BinaryOp::Greater), Two(|a, b| (a > b).into());
    "greaterThanEqual": BVEC(VEC, VEC), BVEC(IVEC, IVEC), BVEC(UVEC, UVEC)
        => Compare(BinaryOp::GreaterEqual), Two(|a, b| (a >= b).into());
    "intBitsToFloat": F(I) => Bitcast, Bits(|(_, bits)| bits.to_vec());
    "inverse": MAT2(MAT2) => Library("inverse_2"), Whole(inverse);
    "inverse": MAT3(MAT3) => Library("inverse_3"), Whole(inverse);
    "inverse": MAT4(MAT4) => Library("inverse_4"), Whole(inverse);
    "inversesqrt": F(F) => Native(M::InverseSqrt), One(|x| within(x > 0.0, 1.0 / x.sqrt()));
    "isinf": BOOL(FLOAT) => Library("isinf"), One(|x| x.is_infinite().into());
    "isinf": BVEC(VEC) => Library("isinf_each"), One(|x| x.is_infinite().into());
    "isnan": BOOL(FLOAT) => Library("isnan"), One(|x| x.is_nan().into());
    "isnan": BVEC(VEC) => Library("isnan_each"), One(|x| x.is_nan().into());
    "length": FLOAT(VEC) => Native(M::Length), Whole(length);
    "length": FLOAT(FLOAT) => Native(M::Abs), One(f64::abs);
    "lessThan": BVEC(VEC, VEC), BVEC(IVEC, IVEC), BVEC(UVEC, UVEC)
        => Compare(BinaryOp::Less), Two(|a, b| (a < b).into());
    "lessThanEqual": BVEC(VEC, VEC), BVEC(IVEC, IVEC), BVEC(UVEC, UVEC)
        => Compare(BinaryOp::LessEqual), Two(|a, b| (a <= b).into());
    "log": F(F) => Native(M::Log), One(|x| within(x > 0.0, libm::log(x)));
    "log2": F(F) => Native(M::Log2), One(|x| within(x > 0.0, libm::log2(x)));
    "matrixCompMult": MAT(MAT, MAT) => ComponentProduct, Two(|a, b| a * b);
    "max": F(F, F), F(F, FLOAT), I(I, I), I(I, INT), U(U, U), U(U, UINT)
        => Widened(M::Max), Two(f64::max);
    "min": F(F, F), F(F, FLOAT), I(I, I), I(I, INT), U(U, U), U(U, UINT)
        => Widened(M::Min), Two(f64::min);
    "mix": F(F, F, F), F(F, F, FLOAT) => Native(M::Mix), Three(mix);
    "mix": F(F, F, B) => Select, Three(|x, y, pick| if pick == 0.0 { x } else { y });
    "mod": F(F, F) => Library("mod"), Two(modulo);
    "mod": VEC(VEC, FLOAT) => Library("mod_by_number"), Two(modulo);
    "modf": F(F, F) => Library("modf"), Never;
    "normalize": VEC(VEC) => Native(M::Normalize), Whole(normalize);
    "normalize": FLOAT(FLOAT) => Native(M::Sign), One(sign);
    "not": BVEC(BVEC) => Not, One(|x| 1.0 - x);
    "notEqual": BVEC(VEC, VEC), BVEC(IVEC, IVEC), BVEC(UVEC, UVEC), BVEC(BVEC, BVEC)
        => Compare(BinaryOp::NotEqual), Two(|a, b| (a != b).into());
    "outerProduct": MAT(COLUMN, VEC) => OuterProduct, Whole(outer_product);
    "packHalf2x16": UINT(VEC2) => Native(M::Pack2x16float), Bits(|v| pack(Packing::Half, v));
    "packSnorm2x16": UINT(VEC2) => Native(M::Pack2x16snorm), Bits(|v| pack(Packing::Signed, v));
    "packUnorm2x16": UINT(VEC2) => Native(M::Pack2x16unorm), Bits(|v| pack(Packing::Unsigned, v));
    "pow": F(F, F) => Native(M::Pow), Two(pow);
    "radians": F(F) => Native(M::Radians), One(radians);
    "reflect": VEC(VEC, VEC) => Native(M::Reflect), Whole(reflect);
    "reflect": FLOAT(FLOAT, FLOAT) => Library("reflect"), Whole(reflect);
    "refract": VEC(VEC, VEC, FLOAT) => Native(M::Refract), Whole(refract);
    "refract": FLOAT(FLOAT, FLOAT, FLOAT) => Library("refract"), Whole(refract);
    "round": F(F) => Native(M::Round), One(f64::round_ties_even);
    "roundEven": F(F) => Native(M::Round), One(f64::round_ties_even);
    "shadeport_load": TEXEL(FLAT, IVEC2, INT), TEXEL(VOLUME, IVEC3, INT) => Load, Never;
    "sign": F(F), I(I) => Native(M::Sign), One(sign);
    "sin": F(F) => Native(M::Sin), One(libm::sin);
    "sinh": F(F) => Native(M::Sinh), One(libm::sinh);
    "smoothstep": F(F, F, F), F(FLOAT, FLOAT, F)
        => IfOrdered(M::SmoothStep, "smoothstep"), Three(smoothstep);
    "sqrt": F(F) => Native(M::Sqrt), One(|x| within(x >= 0.0, libm::sqrt(x)));
    "step": F(F, F), F(FLOAT, F) => Widened(M::Step), Two(|edge, x| (x >= edge).into());
    "tan": F(F) => Native(M::Tan), One(libm::tan);
    "tanh": F(F) => Tanh, One(libm::tanh);
    "texelFetch": TEXEL(FLAT, IVEC2, INT), TEXEL(VOLUME, IVEC3, INT)
        => Library("texelFetch"), Never;
    "texelFetch": TEXEL(LAYERED, IVEC3, INT) => Load, Never;
    "texelFetchOffset": TEXEL(FLAT, IVEC2, INT, IVEC2), TEXEL(VOLUME, IVEC3, INT, IVEC3)
        => Library("texelFetchOffset"), Never;
    "texelFetchOffset": TEXEL(LAYERED, IVEC3, INT, IVEC2) => Load, Never;
    "texture": TEXEL(FLAT, VEC2), TEXEL(FLAT, VEC2, FLOAT), TEXEL(VOLUME, VEC3),
        TEXEL(VOLUME, VEC3, FLOAT), TEXEL(CUBE, VEC3), TEXEL(CUBE, VEC3, FLOAT),
        TEXEL(LAYERED, VEC3), TEXEL(LAYERED, VEC3, FLOAT), FLOAT(FLAT_SHADOW, VEC3),
        FLOAT(FLAT_SHADOW, VEC3, FLOAT), FLOAT(CUBE_SHADOW, VEC4), FLOAT(CUBE_SHADOW, VEC4, FLOAT),
        FLOAT(LAYERED_SHADOW, VEC4)
        => Sample(Lookup { is_projective: false, level: Implicit, has_offset: false }), Never;
    "textureGrad": TEXEL(FLAT, VEC2, VEC2, VEC2), TEXEL(VOLUME, VEC3, VEC3, VEC3),
        TEXEL(CUBE, VEC3, VEC3, VEC3), TEXEL(LAYERED, VEC3, VEC2, VEC2),
        FLOAT(FLAT_SHADOW, VEC3, VEC2, VEC2), FLOAT(CUBE_SHADOW, VEC4, VEC3, VEC3),
        FLOAT(LAYERED_SHADOW, VEC4, VEC2, VEC2)
        => Sample(Lookup { is_projective: false, level: Gradient, has_offset: false }), Never;
    "textureGradOffset": TEXEL(FLAT, VEC2, VEC2, VEC2, IVEC2),
        TEXEL(VOLUME, VEC3, VEC3, VEC3, IVEC3), TEXEL(LAYERED, VEC3, VEC2, VEC2, IVEC2),
        FLOAT(FLAT_SHADOW, VEC3, VEC2, VEC2, IVEC2), FLOAT(LAYERED_SHADOW, VEC4, VEC2, VEC2, IVEC2)
        => Sample(Lookup { is_projective: false, level: Gradient, has_offset: true }), Never;
    "textureLod": TEXEL(FLAT, VEC2, FLOAT), TEXEL(VOLUME, VEC3, FLOAT), TEXEL(CUBE, VEC3, FLOAT),
        TEXEL(LAYERED, VEC3, FLOAT), FLOAT(FLAT_SHADOW, VEC3, FLOAT)
        => Sample(Lookup { is_projective: false, level: Explicit, has_offset: false }), Never;
    "textureLodOffset": TEXEL(FLAT, VEC2, FLOAT, IVEC2), TEXEL(VOLUME, VEC3, FLOAT, IVEC3),
        TEXEL(LAYERED, VEC3, FLOAT, IVEC2), FLOAT(FLAT_SHADOW, VEC3, FLOAT, IVEC2)
        => Sample(Lookup { is_projective: false, level: Explicit, has_offset: true }), Never;
    "textureOffset": TEXEL(FLAT, VEC2, IVEC2), TEXEL(FLAT, VEC2, IVEC2, FLOAT),
        TEXEL(VOLUME, VEC3, IVEC3), TEXEL(VOLUME, VEC3, IVEC3, FLOAT), TEXEL(LAYERED, VEC3, IVEC2),
        TEXEL(LAYERED, VEC3, IVEC2, FLOAT), FLOAT(FLAT_SHADOW, VEC3, IVEC2),
        FLOAT(FLAT_SHADOW, VEC3, IVEC2, FLOAT)
        => Sample(Lookup { is_projective: false, level: Implicit, has_offset: true }), Never;
    "textureProj": TEXEL(FLAT, VEC3), TEXEL(FLAT, VEC3, FLOAT), TEXEL(FLAT, VEC4),
        TEXEL(FLAT, VEC4, FLOAT), TEXEL(VOLUME, VEC4), TEXEL(VOLUME, VEC4, FLOAT),
        FLOAT(FLAT_SHADOW, VEC4), FLOAT(FLAT_SHADOW, VEC4, FLOAT)
        => Sample(Lookup { is_projective: true, level: Implicit, has_offset: false }), Never;
    "textureProjGrad": TEXEL(FLAT, VEC3, VEC2, VEC2), TEXEL(FLAT, VEC4, VEC2, VEC2),
        TEXEL(VOLUME, VEC4, VEC3, VEC3), FLOAT(FLAT_SHADOW, VEC4, VEC2, VEC2)
        => Sample(Lookup { is_projective: true, level: Gradient, has_offset: false }), Never;
    "textureProjGradOffset": TEXEL(FLAT, VEC3, VEC2, VEC2, IVEC2),
        TEXEL(FLAT, VEC4, VEC2, VEC2, IVEC2), TEXEL(VOLUME, VEC4, VEC3, VEC3, IVEC3),
        FLOAT(FLAT_SHADOW, VEC4, VEC2, VEC2, IVEC2)
        => Sample(Lookup { is_projective: true, level: Gradient, has_offset: true }), Never;
    "textureProjLod": TEXEL(FLAT, VEC3, FLOAT), TEXEL(FLAT, VEC4, FLOAT),
        TEXEL(VOLUME, VEC4, FLOAT), FLOAT(FLAT_SHADOW, VEC4, FLOAT)
        => Sample(Lookup { is_projective: true, level: Explicit, has_offset: false }), Never;
    "textureProjLodOffset": TEXEL(FLAT, VEC3, FLOAT, IVEC2), TEXEL(FLAT, VEC4, FLOAT, IVEC2),
        TEXEL(VOLUME, VEC4, FLOAT, IVEC3), FLOAT(FLAT_SHADOW, VEC4, FLOAT, IVEC2)
        => Sample(Lookup { is_projective: true, level: Explicit, has_offset: true }), Never;
    "textureProjOffset": TEXEL(FLAT, VEC3, IVEC2), TEXEL(FLAT, VEC3, IVEC2, FLOAT),
        TEXEL(FLAT, VEC4, IVEC2), TEXEL(FLAT, VEC4, IVEC2, FLOAT), TEXEL(VOLUME, VEC4, IVEC3),
        TEXEL(VOLUME, VEC4, IVEC3, FLOAT), FLOAT(FLAT_SHADOW, VEC4, IVEC2),
        FLOAT(FLAT_SHADOW, VEC4, IVEC2, FLOAT)
        => Sample(Lookup { is_projective: true, level: Implicit, has_offset: true }), Never;
    "textureSize": IVEC2(FLAT, INT), IVEC3(VOLUME, INT), IVEC2(CUBE, INT), IVEC3(LAYERED, INT),
        IVEC2(FLAT_SHADOW, INT), IVEC2(CUBE_SHADOW, INT), IVEC3(LAYERED_SHADOW, INT)
        => Size, Never;
    "transpose": TRANSPOSED(MAT) => Native(M::Transpose), Bits(transpose);
    "trunc": F(F) => Native(M::Trunc), One(f64::trunc);
    "uintBitsToFloat": F(U) => Bitcast, Bits(|(_, bits)| bits.to_vec());
    "unpackHalf2x16": VEC2(UINT) => Native(M::Unpack2x16float), Bits(|v| unpack(Packing::Half, v));
    "unpackSnorm2x16": VEC2(UINT)
        => Native(M::Unpack2x16snorm), Bits(|v| unpack(Packing::Signed, v));
    "unpackUnorm2x16": VEC2(UINT)
        => Native(M::Unpack2x16unorm), Bits(|v| unpack(Packing::Unsigned, v));
};
