//! What changes the engine's speed, and never its pictures.

use std::sync::LazyLock;

use fearless_simd::Level;

use super::error::CpuError;

/// When a pass is compiled to machine code, where that can be done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Jit {
    Never,
    /// Once it has enough pixels to win back the time.
    Auto,
    Always,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    pub level: Level,
    #[cfg_attr(not(all(feature = "jit", target_arch = "x86_64")), allow(dead_code))]
    pub jit: Jit,
}

/// The best instructions under a cap, given the best of all. `None` if those are under it too.
type Cap = fn(Level) -> Option<Level>;

/// The first is the default. A cap that this kind of processor does not know leaves it alone.
const CAPS: [(&str, Cap); 6] = {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let x86: [Cap; 3] = [
        |best| best.as_avx2().map(Level::Avx2),
        |best| best.as_sse4_2().map(Level::Sse4_2),
        |best| best.as_sse2().map(Level::Sse2),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let x86: [Cap; 3] = [Some; 3];
    let [avx2, sse4, sse2] = x86;
    [
        ("auto", Some),
        ("avx512", Some),
        ("avx2", avx2),
        ("sse4.2", sse4),
        ("sse2", sse2),
        ("neon", Some),
    ]
};

const JITS: [(&str, Jit); 3] =
    [("auto", Jit::Auto), ("always", Jit::Always), ("never", Jit::Never)];

impl Tuning {
    /// What `SHADEPORT_SIMD` and `SHADEPORT_JIT` ask for.
    pub fn of_environment() -> Result<Self, CpuError> {
        static ASKED: LazyLock<[Option<String>; 2]> = LazyLock::new(|| {
            NAMES.map(|name| Some(std::env::var_os(name)?.to_string_lossy().into_owned()))
        });
        const NAMES: [&str; 2] = ["SHADEPORT_SIMD", "SHADEPORT_JIT"];
        let (best, cap) = (Level::new(), choose(NAMES[0], ASKED[0].as_deref(), &CAPS)?);
        let jit = choose(NAMES[1], ASKED[1].as_deref(), &JITS)?;
        Ok(Self { level: cap(best).unwrap_or(best), jit })
    }
}

impl Default for Tuning {
    fn default() -> Self {
        Self { level: Level::new(), jit: Jit::Auto }
    }
}

fn choose<T: Copy>(
    variable: &'static str,
    value: Option<&str>,
    choices: &[(&str, T)],
) -> Result<T, CpuError> {
    let value = value.map(str::trim).filter(|value| !value.is_empty()).unwrap_or(choices[0].0);
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(value));
    found.map(|it| it.1).ok_or_else(|| CpuError::Setting {
        variable,
        value: value.to_owned(),
        choices: choices.iter().map(|it| it.0).collect::<Vec<_>>().join(", "),
    })
}
