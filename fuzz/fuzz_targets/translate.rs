//! Every target can be written, and neither tidying nor the printers' passes change the picture.

#![no_main]

use shadeport::unstable::{through_passes, through_wgsl};
use shadeport::{Code, EngineChoice, Playback, Program, Project, RenderOptions, Renderer, Target};

/// `None` for a shader that is past one of the engine's limits.
fn drawn(program: &Program) -> Option<Vec<u8>> {
    let (mut options, mut playback) = (RenderOptions::default(), Playback::default());
    (options.engine, options.loop_budget, playback.size) = (EngineChoice::Cpu, 1000, [4, 2]);
    Renderer::new(options).render(program, &playback).ok().map(|picture| picture.rgb().to_vec())
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    // `#include` could name any file on the machine.
    if text.contains("include") || text.contains('"') {
        return;
    }
    let project = Project::from_source("fuzz", text);
    let Ok(program) = Program::compile(&project) else { return };
    if let Err(error) = program.emit(Target::ALL) {
        return assert!(
            error.diagnostics().iter().all(|each| each.code() == Code::Limit),
            "{error}"
        );
    }
    let Some(expected) = drawn(&program) else { return };
    let parse = |wgsl: &str| {
        naga::front::wgsl::parse_str(wgsl)
            .unwrap_or_else(|error| panic!("{}", error.emit_to_string(wgsl)))
    };
    let fresh = || Program::compile(&project).unwrap();
    for (route, program) in [
        ("WGSL", through_wgsl(fresh(), parse)),
        ("GLSL's passes", through_passes(fresh(), Target::Glsl)),
        ("HLSL's passes", through_passes(fresh(), Target::Hlsl)),
    ] {
        // A loop that clears an array counts against the budget.
        assert!(drawn(&program).is_none_or(|bytes| bytes == expected), "through {route}");
    }
});
