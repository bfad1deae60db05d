//! Neither tidying nor the printers' passes change one byte of the built-in engine's picture.

use shadeport::unstable::{through_passes, through_wgsl};
use shadeport::{
    EngineChoice, Origin, Playback, Program, Project, RenderOptions, Renderer, Target,
};

use super::{generate, shaders_in};
use crate::support::repository;

const GENERATED: u64 = 100;

fn drawn(program: &Program) -> Vec<u8> {
    let (mut options, mut playback) = (RenderOptions::default(), Playback::default());
    (options.engine, playback.size) = (EngineChoice::Cpu, [12, 6]);
    Renderer::new(options).render(program, &playback).unwrap().rgb().to_vec()
}

/// Asserts that `route` leads to a program that draws what the source draws.
fn keeps_the_picture(origin: Origin, route: impl Fn(Program) -> Program) {
    let files = ["tests/green", "tests/translated"].into_iter().flat_map(shaders_in);
    let files = files.chain([repository("shadertoy/voronoi.glsl")]);
    let files = files.map(|path| (path.display().to_string(), Project::load(&path).unwrap()));
    let generated = (0..GENERATED).map(generate::shader).map(|text| {
        let project = Project::from_source("generated", &text);
        (text, project)
    });
    files.chain(generated).for_each(|(name, project)| {
        let program =
            Program::compile_for(&project, origin).unwrap_or_else(|error| panic!("{error}"));
        let expected = drawn(&program);
        assert!(drawn(&route(program)) == expected, "the picture differs for {name}");
    });
}

#[test]
fn the_passes_for_glsl_keep_the_picture() {
    keeps_the_picture(Origin::BottomLeft, |program| through_passes(program, Target::Glsl));
}

#[test]
fn the_passes_for_hlsl_keep_the_picture() {
    keeps_the_picture(Origin::TopLeft, |program| through_passes(program, Target::Hlsl));
}

#[test]
fn tidied_wgsl_keeps_the_picture() {
    let parse = |wgsl: &str| {
        naga::front::wgsl::parse_str(wgsl)
            .unwrap_or_else(|error| panic!("{}", error.emit_to_string(wgsl)))
    };
    keeps_the_picture(Origin::BottomLeft, |program| through_wgsl(program, parse));
}

/// The order of evaluation is the one thing that lowering would put right again, so another compiler
/// has to judge it.
#[test]
fn generated_shaders_draw_the_same_as_glsl_in_a_browser() {
    let sandbox = crate::support::Sandbox::new();
    let check = |seed| {
        let text = generate::shader(seed);
        let bytes = drawn(&Program::compile(&Project::from_source("generated", &text)).unwrap());
        let [r, g, b] = bytes[bytes.len() - 3..] else { unreachable!() };
        let checked = format!(
            "{}\nvoid mainImage(out vec4 c, vec2 p) {{
                original(c, vec2(11.5, .5) + min(p, 0.));
                c = ivec3(c.rgb * 255. + .5) == ivec3({r}, {g}, {b}) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
            }}",
            text.replace("mainImage", "original")
        );
        sandbox.write(&format!("in/{seed}.glsl"), checked);
        format!("out/{seed}")
    };
    let folders: Vec<_> = (0..8).map(check).collect();
    sandbox.run("compile in --target glsl -o out").exits(0);
    let verdicts = super::browser::call(&sandbox, "drawOnWebGl", serde_json::json!(folders));
    assert_eq!(verdicts, serde_json::json!(vec!["green"; folders.len()]));
}
