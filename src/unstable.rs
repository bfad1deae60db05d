//! Ways into single stages, for this crate's own benchmarks and fuzz targets. Nothing here is
//! part of the API, and any release may change it.

use std::time::{Duration, Instant};

use crate::frontend::{ParsedCommon, Prepared};
use crate::lower::{Options, Origin, lower};
use crate::program::validate;
use crate::project::Project;

/// The names of the stages that [`time_stages`] times.
pub const STAGES: [&str; 4] = ["preprocess", "parse and check", "lower", "validate"];

/// The time that each stage takes over all passes, or `None` if one of them fails.
pub fn time_stages(project: &Project) -> Option<[Duration; 4]> {
    let mut times = [Duration::ZERO; 4];
    let mut common = ParsedCommon::default();
    for pass in &project.passes {
        let mut last = Instant::now();
        let mut lap =
            |stage: usize| times[stage] += std::mem::replace(&mut last, Instant::now()).elapsed();
        let prepared = Prepared::new(project, pass);
        lap(0);
        let analysis = prepared.analyse(&mut common).ok()?;
        lap(1);
        let lowered =
            lower(&analysis, Options { origin: Origin::default(), keeps_variables: false }).ok()?;
        lap(2);
        validate(&lowered.module).ok()?;
        lap(3);
    }
    Some(times)
}

/// The part of "parse and check" that surveys each pass's words and tells its dialect.
pub fn time_detection(project: &Project) -> Duration {
    let time = |pass| {
        let (prepared, start) = (Prepared::new(project, pass), Instant::now());
        std::hint::black_box(prepared.dialect());
        start.elapsed()
    };
    project.passes.iter().map(time).sum()
}

/// Runs the preprocessor alone.
pub fn preprocess(project: &Project) {
    project.passes.iter().for_each(|pass| drop(Prepared::new(project, pass)));
}

/// Whether `bytes` are a volume in the site's format.
#[cfg(feature = "cpu")]
pub fn is_volume(bytes: &[u8]) -> bool {
    crate::media::volume::decode(bytes).is_ok()
}
