//! How large a shader may be. Each limit is far above the largest public shader's need.

use std::fmt::Display;

use super::report::{Anchor, Problem};
use crate::diagnostic::Code;

/// Tokens in a file, and in a pass once its macros are expanded.
pub(crate) const TOKENS: usize = 1_000_000;
/// Characters in a pass once its macros are expanded. Later stages copy a name for each use.
pub(crate) const CHARACTERS: usize = 32_000_000;
/// Tokens that the preprocessor may read and copy for one pass.
pub(crate) const PREPROCESSOR_STEPS: usize = 8_000_000;
/// Files that include one another.
pub(crate) const INCLUDE_DEPTH: usize = 64;
/// `#include` directives in one pass.
pub(crate) const INCLUDES: usize = 10_000;
/// Brackets, blocks, structs or macro arguments inside one another.
pub(crate) const NESTING: usize = 256;
/// Operators in one expression, and arms in one `else if` chain.
pub(crate) const CHAIN: usize = 100_000;
/// Functions that call one another.
pub(crate) const CALL_DEPTH: usize = 256;
/// Characters in a name. This is WebGL 2's own limit.
pub(crate) const NAME_LENGTH: usize = 1024;
/// Numbers in one array or struct.
pub(crate) const TYPE_SIZE: u32 = 262_144;
/// Numbers in all the constants of a pass.
pub(crate) const CONSTANT_SIZE: usize = 16_000_000;
/// Operations in a lowered pass.
pub(crate) const OPERATIONS: usize = 1_000_000;
/// Bytes in the uniform block. This is the least that a wgpu device offers.
pub(crate) const BLOCK_SIZE: u32 = 16_384;
/// Vectors that pass from the vertex stage to the fragment stage, as in WebGL 2.
pub(crate) const VARYINGS: usize = 15;
/// Samplers that one pass reads. This is the least that a wgpu device offers.
pub(crate) const SAMPLERS: usize = 16;

/// The refusal of a shader that is past `limit`.
pub(crate) fn exceeded(at: impl Into<Anchor>, what: &str, limit: impl Display) -> Problem {
    Problem::error(Code::Limit, at, format!("too many {what}: the limit is {limit}"))
}

/// Runs one level of a recursion whose depth the shader decides, on a new stack if need be.
pub(crate) fn with_stack<T>(job: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, job)
}

/// Runs one of naga's passes, which recurse over blocks and expressions as deep as we allow them.
pub(crate) fn with_deep_stack<T>(job: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(6 << 20, 16 << 20, job)
}
