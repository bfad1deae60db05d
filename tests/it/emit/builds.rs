//! Real build systems rebuild from `--depfile-target`, and large shaders are written or refused.

use std::process::Command;
use std::time::{Duration, SystemTime};

use crate::support::{Run, Sandbox};

const PROGRAM: &str = env!("CARGO_BIN_EXE_shadeport");

fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("my lib/tone.glsl", "const float TONE = .25;\n");
    let shader =
        "#include \"my lib/tone.glsl\"\nvoid mainImage(out vec4 c, vec2 p) { c = vec4(TONE); }";
    sandbox.write("a.glsl", shader);
    sandbox
}

fn tool(sandbox: &Sandbox, line: &str) -> Run {
    let words = shlex::split(line).unwrap();
    Run::of(Command::new(&words[0]).args(&words[1..]).current_dir(sandbox.path(""))).exits(0)
}

/// Builds once, again with nothing to do, and again after an include has changed.
fn follows_the_include(sandbox: &Sandbox, build: &str, output: &str) {
    tool(sandbox, build);
    tool(sandbox, build).says("no work to do");
    let include = sandbox.write("my lib/tone.glsl", "const float TONE = .75;\n");
    let later = SystemTime::now() + Duration::from_secs(5);
    std::fs::File::options().write(true).open(include).unwrap().set_modified(later).unwrap();
    tool(sandbox, build);
    assert!(String::from_utf8(sandbox.read(output)).unwrap().contains("TONE = .75"));
}

#[test]
fn ninja_rebuilds_after_an_include_changes() {
    let sandbox = project();
    let program = shlex::try_quote(PROGRAM).unwrap();
    let rules = format!(
        "rule shader\n  command = {program} compile $in -t hlsl -o out --depfile $out.d \
         --depfile-target $out\n  depfile = $out.d\nbuild out/image.hlsl: shader a.glsl\n"
    );
    sandbox.write("build.ninja", rules);
    follows_the_include(&sandbox, "ninja", "out/image.hlsl");
}

#[test]
fn cmake_rebuilds_after_an_include_changes() {
    let sandbox = project();
    let lists = format!(
        "cmake_minimum_required(VERSION 3.20)
         project(shaders NONE)
         add_custom_command(OUTPUT out/image.hlsl DEPFILE image.d VERBATIM
             COMMAND [[{PROGRAM}]] compile ${{CMAKE_SOURCE_DIR}}/a.glsl -t hlsl -o out
                 --depfile image.d --depfile-target out/image.hlsl)
         add_custom_target(shaders ALL DEPENDS out/image.hlsl)"
    );
    sandbox.write("CMakeLists.txt", lists);
    tool(&sandbox, "cmake -G Ninja -B build");
    follows_the_include(&sandbox, "cmake --build build", "build/out/image.hlsl");
}

#[test]
fn a_table_too_long_for_spirv_is_refused_by_name() {
    let sandbox = Sandbox::new();
    for (name, length) in [("fits.glsl", 65_532), ("long.glsl", 65_533)] {
        let table = format!("const int TABLE[] = int[](2{});", ", 1".repeat(length - 1));
        let image = "void mainImage(out vec4 c, vec2 p) { c = vec4(TABLE[int(p.x)]); }";
        sandbox.write(name, format!("{table}\n{image}"));
    }
    sandbox.run("compile fits.glsl -t spirv -o fits").exits(0);
    tool(&sandbox, "spirv-val --target-env vulkan1.1 fits/image.spv");
    sandbox
        .run("compile long.glsl -t spirv -o long")
        .exits(1)
        .says("the table `TABLE` has too many");
    assert!(!sandbox.path("long").exists());
    sandbox.run("compile long.glsl -t glsl -o long").exits(0);
}

#[test]
fn the_text_does_not_grow_with_the_size_of_arrays() {
    let sandbox = Sandbox::new();
    let arrays = "{ float a[262144]; a[iFrame] = p.x; c += a[int(p.y)]; }".repeat(100);
    sandbox.write("a.glsl", format!("void mainImage(out vec4 c, vec2 p) {{ {arrays} }}"));
    sandbox.run("compile a.glsl -o out").exits(0);
    for file in std::fs::read_dir(sandbox.path("out")).unwrap().map(Result::unwrap) {
        assert!(file.metadata().unwrap().len() < 100_000, "{file:?}");
    }
}
