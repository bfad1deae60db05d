//! The spellings of numbers.

use super::source_map::Token;

/// A literal's value. Integers are their 32 bits, so `0xdeadbeef` is a negative `int`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    Int(u32),
    Uint(u32),
    Float(f32),
}

/// Why a token that starts like a number is none.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum BadNumber {
    #[error("is not a number")]
    Malformed,
    #[error("does not fit in 32 bits")]
    TooLarge,
    /// `1f`, which desktop drivers take.
    #[error("needs a decimal point")]
    NoPoint(f32),
}

pub(crate) fn parse_number(text: &str) -> Result<Number, BadNumber> {
    if !text.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return Err(BadNumber::Malformed);
    }
    let hexadecimal = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"));
    if hexadecimal.is_none() && text.contains(['.', 'e', 'E', 'f', 'F']) {
        let digits = text.strip_suffix(['f', 'F']).unwrap_or(text);
        let value = digits.parse().map_err(|_| BadNumber::Malformed)?;
        let has_point = digits.contains(['.', 'e', 'E']);
        return if has_point { Ok(Number::Float(value)) } else { Err(BadNumber::NoPoint(value)) };
    }
    let (digits, radix) = match hexadecimal {
        Some(digits) => (digits, 16),
        None => (text, if text.starts_with('0') { 8 } else { 10 }),
    };
    let unsigned = digits.strip_suffix(['u', 'U']);
    match u32::from_str_radix(unsigned.unwrap_or(digits), radix) {
        Ok(bits) if unsigned.is_some() => Ok(Number::Uint(bits)),
        Ok(bits) => Ok(Number::Int(bits)),
        Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => {
            Err(BadNumber::TooLarge)
        }
        Err(_) => Err(BadNumber::Malformed),
    }
}

/// The value of a number that may have a sign before it, as the author wrote it in decimal.
pub(crate) fn signed_number(tokens: &[Token]) -> Option<f64> {
    let text: String = tokens.iter().map(|token| token.text.as_str()).collect();
    text.trim_end_matches('f').parse().ok().filter(|value: &f64| value.is_finite())
}
