//! The values of operators and constructors on constants.
//!
//! Where the language leaves a result open, this gives Chromium's.

use super::tree::{BinaryOp, UnaryOp};
use super::types::{Scalar, Type};

/// A constant: its type, and its components as bits.
pub(crate) type Operand<'a> = (Type, &'a [u32]);

pub(crate) fn to_number(scalar: Scalar, bits: u32) -> f64 {
    match scalar {
        Scalar::Float => f32::from_bits(bits).into(),
        Scalar::Int => (bits as i32).into(),
        Scalar::Uint | Scalar::Bool => bits.into(),
    }
}

pub(crate) fn from_number(scalar: Scalar, number: f64) -> u32 {
    match scalar {
        Scalar::Float => float_bits(number as f32),
        Scalar::Int => number as i32 as u32,
        Scalar::Uint if number < 0.0 => number as i32 as u32,
        Scalar::Uint => number as u32,
        Scalar::Bool => (number != 0.0).into(),
    }
}

/// Processors differ in the NaN that they make, and the output must not.
pub(crate) fn float_bits(value: f32) -> u32 {
    if value.is_nan() { 0x7fc0_0000 } else { value.to_bits() }
}

pub(crate) fn convert(from: Scalar, to: Scalar, bits: u32) -> u32 {
    match from == to || from.is_integer() && to.is_integer() {
        true => bits,
        false => from_number(to, to_number(from, bits)),
    }
}

pub(super) fn unary(operator: UnaryOp, (ty, bits): Operand) -> Vec<u32> {
    let apply = |&bits: &u32| match operator {
        UnaryOp::Negate if ty.scalar() == Some(Scalar::Float) => bits ^ 0x8000_0000,
        UnaryOp::Negate => bits.wrapping_neg(),
        UnaryOp::Not => bits ^ 1,
        UnaryOp::Complement => !bits,
    };
    bits.iter().map(apply).collect()
}

/// Any operator but `==` and `!=`, which need to know about structs.
pub(super) fn binary(
    operator: BinaryOp,
    (left_type, left): Operand,
    (right_type, right): Operand,
) -> Vec<u32> {
    let inner = match (operator, left_type, right_type) {
        (BinaryOp::Multiply, Type::Matrix(columns, _), other) if !other.is_scalar() => columns,
        (BinaryOp::Multiply, Type::Vector(_, size @ 2..), Type::Matrix(..)) => size,
        _ => {
            let scalar = left_type.scalar().unwrap_or(Scalar::Float);
            let pairs =
                left.iter().cycle().zip(right.iter().cycle()).take(left.len().max(right.len()));
            return pairs.map(|(&a, &b)| component(operator, scalar, a, b)).collect();
        }
    };
    let rows = left.len() / usize::from(inner);
    let entry = |column: &[u32], row: usize| {
        let terms = column.iter().zip(left[row..].iter().step_by(rows));
        float_bits(terms.fold(0.0, |sum, (&b, &a)| sum + f32::from_bits(a) * f32::from_bits(b)))
    };
    right
        .chunks(inner.into())
        .flat_map(|column| (0..rows).map(move |row| entry(column, row)))
        .collect()
}

fn component(operator: BinaryOp, scalar: Scalar, a: u32, b: u32) -> u32 {
    use BinaryOp::*;
    let (x, y) = (f32::from_bits(a), f32::from_bits(b));
    let (i, j) = (a as i32, b as i32);
    match (operator, scalar) {
        (Add, Scalar::Float) => float_bits(x + y),
        (Subtract, Scalar::Float) => float_bits(x - y),
        (Multiply, Scalar::Float) => float_bits(x * y),
        (Divide, Scalar::Float) => float_bits(x / y),
        (Add, _) => a.wrapping_add(b),
        (Subtract, _) => a.wrapping_sub(b),
        (Multiply, _) => a.wrapping_mul(b),
        (Divide, Scalar::Int) => i.checked_div(j).unwrap_or(i32::MAX) as u32,
        (Divide, _) => a.checked_div(b).unwrap_or(u32::MAX),
        (Remainder, Scalar::Int) => i.checked_rem(j).unwrap_or(0) as u32,
        (Remainder, _) => a.checked_rem(b).unwrap_or(0),
        (ShiftLeft, _) => a.checked_shl(b).unwrap_or(0),
        (ShiftRight, Scalar::Int) => i.checked_shr(b).unwrap_or(0) as u32,
        (ShiftRight, _) => a.checked_shr(b).unwrap_or(0),
        (BitAnd | And, _) => a & b,
        (BitOr | Or, _) => a | b,
        (BitXor | Xor, _) => a ^ b,
        (Less, _) => (to_number(scalar, a) < to_number(scalar, b)).into(),
        (LessEqual, _) => (to_number(scalar, a) <= to_number(scalar, b)).into(),
        (Greater, _) => (to_number(scalar, a) > to_number(scalar, b)).into(),
        (GreaterEqual, _) => (to_number(scalar, a) >= to_number(scalar, b)).into(),
        (Equal, _) => (to_number(scalar, a) == to_number(scalar, b)).into(),
        (NotEqual, _) => (to_number(scalar, a) != to_number(scalar, b)).into(),
    }
}

pub(super) fn construct(ty: Type, arguments: &[Operand]) -> Vec<u32> {
    let Some(scalar) = ty.scalar() else {
        return arguments.iter().flat_map(|&(_, bits)| bits).copied().collect();
    };
    let converted = arguments.iter().flat_map(|&(from, bits)| {
        bits.iter().map(move |&bits| convert(from.scalar().unwrap_or(scalar), scalar, bits))
    });
    let given: Vec<_> = converted.collect();
    let count = usize::from(ty.components());
    let Type::Matrix(_, rows) = ty else { return given.into_iter().cycle().take(count).collect() };
    let entry = |index: usize| {
        let (column, row) = (index / usize::from(rows), index % usize::from(rows));
        let diagonal = |bits| if column == row { bits } else { 0 };
        match arguments {
            [(Type::Vector(_, 1), _)] => diagonal(given[0]),
            &[(Type::Matrix(columns, rows), _)] if column < columns.into() && row < rows.into() => {
                given[column * usize::from(rows) + row]
            }
            [(Type::Matrix(..), _)] => diagonal(1.0_f32.to_bits()),
            _ => given[index],
        }
    };
    (0..count).map(entry).collect()
}
