//! Tests of `compiler`.
