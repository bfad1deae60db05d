//! Stands in for `native` in a build that makes no machine code.

use std::sync::Arc;

use fearless_simd::Simd;

use super::code::Code;
use super::machine::{Machine, Mask};
use super::texture::Sampler;
use super::tuning::Tuning;

pub(super) enum Native {}

#[cfg(feature = "gpu")]
pub(super) fn is_used(_: Tuning) -> bool {
    false
}

#[derive(Default)]
pub(super) struct Cache {}

impl Cache {
    pub fn get(&self, _: Tuning, _: &Code, _: &[Sampler], _: u64) -> Option<Arc<Native>> {
        None
    }
}

pub(super) struct Runner<'a>(&'a Native);

impl<'a> Runner<'a> {
    pub fn new(native: &'a Native, _: &[Sampler]) -> Self {
        Self(native)
    }

    pub unsafe fn run<S: Simd>(&mut self, _: &mut Machine<S>, _: Mask) -> bool {
        match *self.0 {}
    }
}
