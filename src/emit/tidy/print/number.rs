//! Numbers, as a person would write them.

use std::fmt::Write;

use crate::emit::tidy::Language;

/// The shortest form of the largest float lies above it, which Tint refuses. This one rounds to it.
const LARGEST_FLOAT: &str = "3.4028234e38";

/// naga writes `1e30` with all its zeros in WGSL and MSL, and gives every WGSL number a suffix.
///
/// Without one a WGSL number takes the type that its place asks for, and `i32` or `f32` if none does.
pub(super) fn print(text: &str, language: Language, output: &mut String) {
    let is_wgsl = language == Language::Wgsl;
    let has_point = |text: &&str| text.bytes().any(|byte| byte == b'.');
    let float = if is_wgsl { text.strip_suffix('f') } else { Some(text).filter(has_point) };
    match float {
        Some(digits)
            if digits.len() > 10
                && let Ok(value) = digits.parse::<f32>() =>
        {
            if value == f32::MAX {
                output.push_str(LARGEST_FLOAT);
            } else {
                _ = write!(output, "{value:?}");
            }
        }
        Some(digits) if has_point(&digits) => output.push_str(digits),
        Some(digits) => output.extend([digits, ".0"]),
        None => output.push_str(text.strip_suffix('i').unwrap_or(text)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_value_and_kind() {
        let largest = format!("{}f", f32::MAX);
        let cases = [("2f", "2.0"), ("2i", "2"), ("2u", "2u"), ("100000000000000000000f", "1e20")];
        for (theirs, ours) in cases.into_iter().chain([(&*largest, LARGEST_FLOAT)]) {
            let mut text = String::new();
            print(theirs, Language::Wgsl, &mut text);
            assert_eq!(text, ours);
        }
        assert_eq!(LARGEST_FLOAT.parse(), Ok(f32::MAX));
    }
}
