//! Tests of `variants`.
