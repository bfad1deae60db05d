//! GLSL as text, before any macro is expanded or any branch is chosen.
//!
//! The preprocessor follows one branch. Whatever needs all of them reads the same [`scan`], and
//! both ask [`resolve`] what a pinned macro stands for.

mod condition;
pub(crate) mod legend;
mod lexer;
mod pin;
mod range;
mod scan;

pub(crate) use condition::{Expr, Meaning, Operator};
pub(crate) use lexer::{Kind, Lexeme, Lexer};
pub use pin::Define;
pub(crate) use pin::{Defines, PREDEFINED, Pin, resolve};
pub(crate) use range::range_in;
pub(crate) use scan::{Branch, Definition, Directive, Line, may_have, scan};
