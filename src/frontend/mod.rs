//! GLSL text to a typed program: preprocess, parse, check.

pub(crate) mod lexer;
