//! What Godot's shading language spells otherwise than GLSL.

use super::Language;
use super::write::{Form, Speller, Syntax};
use crate::frontend::tree::{BinaryOp, ExprId, ExprKind, Variable};
use crate::frontend::types::{Scalar, Type, Types};

/// Godot 4 hands a literal to the driver with at most 14 decimals, which spoils a smaller one.
const SMALLEST_DECIMAL: f32 = 1e-7;

pub(super) struct Godot(pub Language);

impl Syntax for Godot {
    fn language(&self) -> Language {
        self.0
    }

    fn basic_type(&self, ty: Type) -> String {
        Types::default().name(ty)
    }

    fn swizzle_sets(&self) -> &'static [&'static str] {
        &["rgba"]
    }

    /// It has stricter rules for a constant's value than GLSL, and no local needs to be one.
    fn qualifiers(&self, variable: &Variable) -> &'static str {
        if variable.is_const && !variable.is_local() { "const " } else { "" }
    }

    fn sampler_parameter(&self, parameter: &Variable) -> String {
        format!("{} {}", self.basic_type(parameter.ty), parameter.name)
    }

    fn not_finite(&self, value: f32) -> Form {
        from_bits(value)
    }

    fn number(&self, scalar: Scalar, bits: u32, written: Option<&str>) -> Option<Form> {
        let (float, is_old) = (f32::from_bits(bits), self.0 == Language::Godot3);
        let is_decimal = |text: &str| text.bytes().all(|it| it.is_ascii_digit() || it == b'.');
        match scalar {
            Scalar::Float if !float.is_finite() => None,
            Scalar::Float if is_old && six_digits(float) != float => Some(in_two_parts(float)),
            Scalar::Float if !is_old && float != 0.0 && float.abs() < SMALLEST_DECIMAL => {
                Some(from_bits(float))
            }
            Scalar::Float => written.filter(|text| !is_decimal(text)).map(|_| decimal(float)),
            Scalar::Int if bits == 1 << 31 => Some(least_integer()),
            Scalar::Int => Some(integer(bits)),
            Scalar::Uint if is_old => {
                let signed = if bits == 1 << 31 { least_integer() } else { integer(bits) };
                Some(Form::Call("uint".to_owned(), vec![signed]))
            }
            // It has no octal numbers.
            Scalar::Uint if written.is_some_and(|text| text.starts_with("0x")) => {
                Some(Form::Word(format!("{bits:#x}u")))
            }
            Scalar::Uint => Some(Form::Word(format!("{bits}u"))),
            Scalar::Bool => None,
        }
    }

    fn short_value(&self, speller: Speller, ty: Type, bits: &[u32]) -> Option<Form> {
        let is_short = bits.iter().all(|&each| each == bits[0])
            && (bits[0] == 0 || matches!(ty, Type::Vector(..)));
        let scalar = Type::Vector(ty.scalar().filter(|_| is_short)?, 1);
        Some(Form::Call(self.basic_type(ty), vec![speller.value(scalar, bits)]))
    }

    fn construct(&self, speller: Speller, ty: Type, mut parts: Vec<Form>) -> Form {
        if let Type::Matrix(columns, rows) = ty {
            let (mut numbers, name) = (parts.into_iter(), self.basic_type(Type::vec(rows)));
            let column = |_| Form::Call(name.clone(), numbers.by_ref().take(rows.into()).collect());
            parts = (0..columns).map(column).collect();
        }
        Form::Call(speller.type_name(ty), parts)
    }

    /// It reads `a ? b : c ? d : e` from the left, so each further choice gets brackets.
    fn spell(&self, speller: Speller, id: ExprId) -> Option<Form> {
        let ExprKind::Conditional(arms, last) = &speller.tree[id].kind else { return None };
        let choose = |rest, &(condition, value)| {
            Form::Choice(vec![Form::Of(condition), Form::Of(value), rest])
        };
        Some(arms.iter().rfold(Form::Of(*last), choose))
    }
}

fn signed(is_negative: bool, digits: String) -> Form {
    if is_negative { Form::prefix("-", Form::Word(digits)) } else { Form::Word(digits) }
}

fn integer(bits: u32) -> Form {
    signed(bits.cast_signed() < 0, bits.cast_signed().unsigned_abs().to_string())
}

fn least_integer() -> Form {
    Form::binary(BinaryOp::Subtract, integer((-i32::MAX).cast_unsigned()), integer(1))
}

fn decimal(value: f32) -> Form {
    signed(value.is_sign_negative(), format!("{:?}", value.abs()))
}

fn from_bits(value: f32) -> Form {
    Form::Call("intBitsToFloat".to_owned(), vec![integer(value.to_bits())])
}

/// What Godot 3 hands to the driver for a literal.
fn six_digits(value: f32) -> f32 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

/// A sum of two short literals, which rounds to `value`.
fn in_two_parts(value: f32) -> Form {
    let high = six_digits(value);
    let exact = value - high;
    let shortened = (0..6).filter_map(|digits| format!("{exact:.digits$e}").parse::<f32>().ok());
    let low = shortened.into_iter().find(|low| high + low == value).unwrap_or(exact);
    let operator = if low < 0.0 { BinaryOp::Subtract } else { BinaryOp::Add };
    Form::binary(operator, decimal(high), decimal(low.abs()))
}
