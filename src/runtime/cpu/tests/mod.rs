//! Seeded property tests of the arithmetic and of whole programs.

mod arithmetic;
mod drawing;
mod generate;
mod programs;

use fearless_simd::{Level, Simd};
use proptest::test_runner::{Config, RngSeed};

use super::tuning::{Jit, Tuning};
use crate::{Program, Project};

fn config(cases: u32) -> Config {
    // `PROPTEST_CASES` asks for a longer run.
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |_| Config::default().cases);
    Config { cases, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Config::default() }
}

fn compile(text: &str) -> Program {
    Program::compile(&Project::from_source("generated", text)).unwrap()
}

/// Every instruction set that this processor has.
fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let lesser = [
        best.as_sse2().map(Simd::level),
        best.as_sse4_2().map(Simd::level),
        best.as_avx2().map(Simd::level),
    ];
    #[cfg(target_arch = "aarch64")]
    let lesser = [best.as_neon().map(Simd::level)];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
    let lesser = [None];
    lesser.into_iter().flatten().chain([best]).collect()
}

/// Each of them interpreted, and as machine code where there is any.
fn tunings() -> Vec<Tuning> {
    let both = |level| [Jit::Never, Jit::Always].map(|jit| Tuning { level, jit });
    levels().into_iter().flat_map(both).collect()
}

/// FNV-1a, for pinning many numbers with one.
fn digest(words: impl IntoIterator<Item = u32>) -> u64 {
    let bytes = words.into_iter().flat_map(u32::to_le_bytes);
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}
