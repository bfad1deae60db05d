//! `check` and `compile`, as a user calls them.

use std::process::Command;

use serde_json::{Value, json};

use super::quoted;
use crate::support::{Run, Sandbox};

const PLAIN: &str = "void mainImage(out vec4 c, vec2 p) { c = vec4(p, iTime, 1); }\n";
const BROKEN: &str = "void mainImage(out vec4 c, vec2 p) { c = nothing; }\n";
const MODES: &str = "#define MODE 0
#define EDGES 0
void mainImage(out vec4 c, vec2 p) {
#if MODE == 1
    c = vec4(1);
#elif EDGES
    c = vec4(fract(p), 0, 1);
#elif MODE == 0
    c = vec4(p, 0, 1);
#endif
}
";

fn names(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(sandbox.path(folder)).unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

fn json_file(sandbox: &Sandbox, name: &str) -> Value {
    serde_json::from_slice(&sandbox.read(name)).unwrap()
}

#[test]
fn check_names_the_dialect_of_each_pass() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", PLAIN);
    sandbox.run("check a.glsl").exits(0).says("a.glsl: ok (image: shadertoy)");
    let reply = sandbox.run(&format!("check {} --json", quoted("shadertoy/walls"))).exits(0).json();
    assert_eq!(reply["shaders"][0]["passes"], json!([{ "name": "image", "dialect": "three" }]));
}

#[test]
fn one_broken_shader_does_not_stop_the_others() {
    let sandbox = Sandbox::new();
    for (name, text) in [("a.glsl", PLAIN), ("b.glsl", BROKEN), ("deep/a.glsl", PLAIN)] {
        sandbox.write(&format!("in/{name}"), text);
    }
    let run = sandbox.run("check in").exits(1).says("in/b.glsl:1:42");
    assert!(run.stdout.ends_with("failed: in/b.glsl\n3 shaders: 2 passed, 1 failed, 0 warnings\n"));

    let reply = sandbox.run("compile in --target wgsl -o out --json").exits(1).json();
    assert_eq!(
        (&reply["ok"], &reply["passed"], &reply["failed"]),
        (&json!(false), &json!(2), &json!(1))
    );
    assert_eq!(names(&sandbox, "out"), ["a", "deep"]);
    assert_eq!(names(&sandbox, "out/deep/a"), ["image.wgsl", "reflection.json"]);
}

#[test]
fn all_is_five_targets_with_the_same_bytes_each_time() {
    let sandbox = Sandbox::new();
    for folder in ["one", "two"] {
        sandbox
            .run(&format!("compile {} --target all -o {folder}", quoted("shadertoy/fire.glsl")))
            .exits(0);
    }
    let files = names(&sandbox, "one");
    let expected =
        "image.frag image.hlsl image.metal image.spv image.vert image.wgsl reflection.json";
    assert_eq!(files.join(" "), expected);
    for file in files {
        assert!(
            sandbox.read(&format!("one/{file}")) == sandbox.read(&format!("two/{file}")),
            "{file}"
        );
    }
}

#[test]
fn a_failure_leaves_the_old_files() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", BROKEN);
    sandbox.write("out/image.wgsl", "old");
    sandbox.run("compile a.glsl -o out").exits(1);
    assert_eq!(names(&sandbox, "out"), ["image.wgsl"]);
    assert_eq!(sandbox.read("out/image.wgsl"), b"old");
}

#[test]
fn a_dash_prints_one_text() {
    let sandbox = Sandbox::new();
    let flood = quoted("shadertoy/flood");
    sandbox.run(&format!("compile {flood} --target msl -o out")).exits(0);
    let run = sandbox.run(&format!("compile {flood} --target msl -o - --pass buffer_b")).exits(0);
    assert_eq!(run.stdout.as_bytes(), sandbox.read("out/buffer_b.metal"));
    let run =
        sandbox.run(&format!("compile {flood} --target msl -o -")).exits(0).says("--pass NAME");
    assert_eq!(run.stdout.as_bytes(), sandbox.read("out/image.metal"));

    for (flags, why) in
        [("-t spirv", "binary"), ("-t all", "single target"), ("-t msl --pass sound", "no pass")]
    {
        let run = sandbox.run(&format!("compile {flood} {flags} -o -")).exits(2).says(why);
        assert_eq!(run.stdout, "");
    }
}

#[test]
fn the_licence_is_on_top_of_every_target() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.glsl",
        format!("/* Copyright 2020 Ann\n * The MIT License */\n// a remark\n{PLAIN}"),
    );
    sandbox.run("compile a.glsl -o out").exits(0);
    for extension in ["wgsl", "metal", "hlsl", "frag", "vert"] {
        let text = String::from_utf8(sandbox.read(&format!("out/image.{extension}"))).unwrap();
        let text = text.trim_start_matches("#version 300 es\n");
        assert!(text.starts_with("// Copyright 2020 Ann\n// The MIT License\n\n"), "{text}");
    }
    let spirv = sandbox.read("out/image.spv");
    assert!(String::from_utf8_lossy(&spirv).contains("Copyright 2020 Ann\nThe MIT License"));
}

#[test]
fn reflection_gives_the_pass_graph_and_every_targets_slots() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("compile {} -o out", quoted("shadertoy/flood"))).exits(0);
    let reflection = json_file(&sandbox, "out/reflection.json");
    assert_eq!(reflection["version"], 1);
    let edge = |pass: &Value| {
        let channel = &pass["channels"][0];
        format!("{} {} {}", pass["name"], channel["pass"], channel["frame"]).replace('"', "")
    };
    let edges: Vec<_> = reflection["passes"].as_array().unwrap().iter().map(edge).collect();
    let expected = [
        "buffer_a buffer_c previous",
        "buffer_b buffer_a current",
        "buffer_c buffer_b current",
        "image buffer_c current",
    ];
    assert_eq!(edges, expected);

    sandbox.write(
        "a.glsl",
        "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel2, p * iTime); }",
    );
    sandbox.run("compile a.glsl --target all,glsl450 -o out").exits(0);
    let unit = json!({ "uniform": "iChannel2", "unit": 2 });
    let (grouped, indexed) =
        (json!({ "group": 0, "texture": 5, "sampler": 6 }), json!({ "texture": 2, "sampler": 2 }));
    assert_eq!(
        json_file(&sandbox, "out/reflection.json")["passes"][0]["textures"][0]["slots"],
        json!({ "spirv": grouped, "wgsl": grouped, "msl": indexed, "hlsl": indexed, "glsl": unit, "glsl450": unit })
    );
    let wgsl = String::from_utf8(sandbox.read("out/image.wgsl")).unwrap();
    let block = &json_file(&sandbox, "out/reflection.json")["passes"][0]["uniforms"];
    for member in block["members"].as_array().unwrap() {
        assert!(wgsl.contains(&format!("    {}: ", member["name"].as_str().unwrap())), "{member}");
    }
    for (extension, declarations) in [
        ("wgsl", ["@binding(0)", "@binding(5)", "@binding(6)"]),
        ("metal", ["[[buffer(0)]]", "[[texture(2)]]", "[[sampler(2)]]"]),
        ("hlsl", ["register(b0)", "register(t2)", "register(s2)"]),
        (
            "450.frag",
            [
                "binding = 0) uniform InputsBlock",
                "binding = 2) uniform sampler2D iChannel2;",
                "out vec4",
            ],
        ),
    ] {
        let text = String::from_utf8(sandbox.read(&format!("out/image.{extension}"))).unwrap();
        assert!(declarations.iter().all(|declaration| text.contains(declaration)), "{text}");
    }
}

#[test]
fn make_rebuilds_after_an_include_changes() {
    let sandbox = Sandbox::new();
    let include = sandbox.write("my lib/$tone #1.glsl", "const float TONE = .5;\n");
    sandbox.write("a.glsl", format!("#include \"my lib/$tone #1.glsl\"\n{PLAIN}"));
    let program = shlex::try_quote(env!("CARGO_BIN_EXE_shadeport")).unwrap();
    let rule = format!(
        "out/image.spv:\n\t{program} compile a.glsl -t spirv -o out --depfile a.d\n-include a.d\n"
    );
    sandbox.write("Makefile", rule);
    let make = |flag| Run::of(Command::new("make").arg(flag).current_dir(sandbox.path("")));
    make("-s").exits(0);
    make("-q").exits(0);
    let later = std::time::SystemTime::now() + std::time::Duration::from_secs(5);
    std::fs::File::options().write(true).open(include).unwrap().set_modified(later).unwrap();
    make("-q").exits(1);
}

#[test]
fn check_says_which_variants_fail_and_each_error_once() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", MODES);
    sandbox.run("check --variants a.glsl").exits(0).says("4 variants, 3 distinct");
    sandbox.write("a.glsl", MODES.replace("vec4(1);", "nothing;"));
    sandbox.run("check a.glsl").exits(0);
    let run = sandbox
        .run("check --variants a.glsl")
        .exits(1)
        .says("2 of 4 variants failed")
        .says("MODE=1");
    assert_eq!(run.stderr.matches("error").count(), 1, "{}", run.stderr);
    sandbox.run("compile --variants a.glsl -o out").exits(1);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn the_manifest_maps_every_combination_to_its_own_program() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", MODES);
    sandbox.run("compile --variants a.glsl --target wgsl -o out").exits(0);
    assert_eq!(names(&sandbox, "out").len(), 3 + 1);
    let manifest = json_file(&sandbox, "out/manifest.json");
    assert_eq!(manifest["variants"].as_array().unwrap().len(), 4);
    for variant in manifest["variants"].as_array().unwrap() {
        let define =
            |name: &str| format!("-D {name}={}", variant["defines"][name].as_str().unwrap());
        let alone = sandbox.run(&format!(
            "compile a.glsl {} {} -t wgsl -o -",
            define("MODE"),
            define("EDGES")
        ));
        let file = format!("out/{}", variant["files"][0].as_str().unwrap());
        assert_eq!(alone.exits(0).stdout.as_bytes(), sandbox.read(&file));
    }
}

#[test]
fn alpha_is_forced_to_one_unless_it_is_asked_for() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", "void mainImage(out vec4 c, vec2 p) { c = vec4(.5); }");
    sandbox
        .run("compile a.glsl -t glsl -o -")
        .exits(0)
        .says("outColor = vec4(fragColor.xyz, 1.0);");
    sandbox.run("compile a.glsl -t glsl --alpha -o -").exits(0).says("outColor = fragColor;");
    sandbox.run("compile a.glsl -t wgsl --alpha -o out").exits(0);
    assert!(
        String::from_utf8(sandbox.read("out/image.wgsl")).unwrap().contains("return fragColor;")
    );
}
