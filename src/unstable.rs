//! Ways into single stages, for this crate's own tests, benchmarks and fuzz targets. Nothing here is
//! part of the API, and any release may change it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::emit::Target;
use crate::frontend::{ParsedCommon, Prepared};
use crate::lower::{Options, Origin, lower, lower_stages};
use crate::print::{Language, rewritten_fragment};
use crate::program::{CompiledPass, Program, validate};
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
        let lowered = lower(&analysis, Options::default()).ok()?;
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

/// `program`, lowered anew from the trees that the passes for a printed `target` leave.
///
/// # Panics
///
/// If those trees do not give a valid module, or if `program` has been cloned.
pub fn through_passes(program: Program, target: Target) -> Program {
    let language = if target == Target::Hlsl { Language::Hlsl } else { Language::GlslEs };
    with_modules(program, |pass| {
        // The passes have turned the picture over already, if it was to be. A mesh is left as it is.
        let options = Options { origin: Origin::BottomLeft, ..Options::default() };
        let lowered =
            lower_stages(&rewritten_fragment(pass, language), pass.vertex.as_ref(), options);
        let lowered = lowered.unwrap_or_else(|problem| panic!("{:?}", problem.resolve(&pass.map)));
        (pass.block_size, pass.uniforms) = (lowered.block_size, lowered.uniforms);
        pass.textures = lowered.textures;
        lowered.module
    })
}

/// `program`, with the modules that `parse` makes of its WGSL.
///
/// # Panics
///
/// If one of them is not valid, or if `program` has been cloned.
pub fn through_wgsl(program: Program, parse: impl Fn(&str) -> naga::Module) -> Program {
    let translation = program.emit(&[Target::Wgsl]).unwrap_or_else(|error| panic!("{error}"));
    let mut texts = translation.files().iter().filter_map(|file| file.as_text());
    with_modules(program, |_| parse(texts.next().unwrap_or_default()))
}

fn with_modules(
    mut program: Program,
    mut make: impl FnMut(&mut CompiledPass) -> naga::Module,
) -> Program {
    for pass in &mut program.passes {
        let pass = Arc::get_mut(pass).expect("the program has not been cloned");
        pass.module = make(pass);
        let info = validate(&pass.module);
        pass.info =
            info.unwrap_or_else(|problem| panic!("{:?}", problem.resolve(&Default::default())));
    }
    program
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
