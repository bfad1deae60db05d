//! `--library`, `--keep`, `--prefix` and `--trim`, and constants that keep their names.

use std::process::Command;

use serde_json::json;

use crate::support::{Run, Sandbox};

const NOISE: &str = "
// How fast it falls off.
const float GAIN = 0.5;
const float REST = 1.0 - GAIN;
// A lattice point.
struct Corner { vec2 at; float value; };
// Scrambles a point.
float hash(vec2 p) { return fract(sin(dot(p, vec2(12.9, 78.2))) * 437.5); }
float fbm(vec2 p) { return GAIN * hash(p) + REST * hash(2. * p + iTime); }
vec4 tap(sampler2D t, vec2 uv) { return texture(t, uv) * asinh(uv.x); }
";

fn with(source: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", source);
    sandbox
}

fn printed(sandbox: &Sandbox, flags: &str) -> String {
    sandbox.run(&format!("compile a.glsl -o - {flags}")).exits(0).stdout
}

#[track_caller]
fn assert_valid_wgsl(text: &str) -> naga::Module {
    let module =
        naga::front::wgsl::parse_str(text).unwrap_or_else(|error| panic!("{error}: {text}"));
    let mut validator = naga::valid::Validator::new(Default::default(), Default::default());
    validator.validate(&module).unwrap_or_else(|error| panic!("{error:?}: {text}"));
    module
}

#[track_caller]
fn assert_glslang_takes(sandbox: &Sandbox, flags: &str, text: String) {
    sandbox.write("joined", text);
    let mut glslang = Command::new("glslangValidator");
    Run::of(
        glslang.args(flags.split(' ')).args(["-S", "frag", "joined"]).current_dir(sandbox.path("")),
    )
    .exits(0);
}

#[test]
fn a_library_has_every_item_with_its_comment_and_no_stage() {
    let sandbox = with(NOISE);
    sandbox.run("check a.glsl").exits(1).says("no `mainImage`");
    sandbox.run("check a.glsl --library").exits(0);
    for flags in ["-t glsl", "-t hlsl", "-t wgsl", "-t msl", "--host godot"] {
        let text = printed(&sandbox, &format!("--library {flags}"));
        for kept in [
            "GAIN",
            "REST",
            "Corner",
            "hash(",
            "fbm(",
            "tap(",
            "// How fast",
            "// A lattice",
            "// Scrambles",
        ] {
            assert!(text.contains(kept), "no `{kept}` in {text}");
        }
        for absent in ["main", "Inputs", "#version", "fragment", "iResolution"] {
            assert!(!text.contains(absent), "`{absent}` is in {text}");
        }
    }
    sandbox.run("compile a.glsl --library -o out").exits(0).says("wrote 4 files");
    sandbox.run("compile a.glsl --library -t spirv -o out").exits(2).says("cannot be SPIR-V");
}

#[test]
fn keep_takes_what_is_named_and_what_that_needs() {
    let sandbox = with(NOISE);
    for target in ["glsl", "hlsl", "wgsl", "msl"] {
        let text = printed(&sandbox, &format!("--keep fbm -t {target}"));
        assert!(
            text.contains("hash(")
                && text.contains("REST")
                && !text.contains("Corner")
                && !text.contains("tap")
        );
    }
    sandbox.run("check a.glsl --keep fbn").exits(2).says("did you mean `fbm`");
    with("float f(); float g() { return f(); }")
        .run("check a.glsl --library")
        .exits(1)
        .says("never defined");
}

#[test]
fn two_prefixed_outputs_can_be_included_together() {
    let sandbox = with(NOISE);
    let both = |flags: &str| {
        ["a_", "b_"].map(|it| printed(&sandbox, &format!("--prefix {it} {flags}"))).concat()
    };
    let sum = "a_fbm(p.xy) + b_fbm(p.xy) + b_REST";
    let glsl = format!(
        "#version 450\n{}\nin vec4 p; out float c; void main() {{ c = {sum}; }}",
        both("--library -t glsl450")
    );
    assert_glslang_takes(&sandbox, "-l", glsl);
    let hlsl = format!(
        "{}\nfloat main(float4 p : SV_Position) : SV_Target {{ return {sum}; }}",
        both("--library -t hlsl")
    );
    assert_glslang_takes(&sandbox, "-D -V -e main", hlsl);
    assert_valid_wgsl(&format!(
        "{}\nfn both(p: vec4f) -> f32 {{ return {sum}; }}",
        both("--library -t wgsl")
    ));

    sandbox.write(
        "a.glsl",
        format!("{NOISE} void mainImage(out vec4 c, vec2 p) {{ c = tap(iChannel0, p) * fbm(p); }}"),
    );
    let entries = assert_valid_wgsl(&both("-t wgsl")).entry_points.into_iter().map(|it| it.name);
    assert_eq!(Vec::from_iter(entries), ["a_fs_main", "a_vs_main", "b_fs_main", "b_vs_main"]);
    assert_glslang_takes(&sandbox, "-D -V -e b_fs_main", both("-t hlsl"));
    sandbox.run("compile a.glsl --prefix a_ -t glsl,wgsl -o out").exits(0);
    let reflection: serde_json::Value =
        serde_json::from_slice(&sandbox.read("out/reflection.json")).unwrap();
    let image = &reflection["passes"][0];
    assert_eq!(image["stages"]["wgsl"]["fragment"]["entry_point"], "a_fs_main");
    for name in [
        &image["uniforms"]["slots"]["glsl"]["block"],
        &image["textures"][0]["slots"]["glsl"]["uniform"],
    ] {
        let name = name.as_str().unwrap();
        assert!(
            name.starts_with("a_")
                && String::from_utf8(sandbox.read("out/image.frag")).unwrap().contains(name)
        );
    }
    for prefix in ["1a", "a;b", "gl_", "a__"] {
        sandbox
            .run(&format!("compile a.glsl --prefix '{prefix}' -o out"))
            .exits(2)
            .says("cannot be a prefix");
    }
}

#[test]
fn a_trimmed_block_holds_what_is_read_where_the_reflection_says() {
    let sandbox = with(
        "uniform vec3 tint = vec3(1); uniform float spare = 1.;
         float unused() { return iDate.x * spare; }
         void mainImage(out vec4 c, vec2 p) { c = vec4(tint * iTime, iMouse.x); }",
    );
    sandbox.run("compile a.glsl --trim --origin top-left -o out").exits(0);
    let reflection: serde_json::Value =
        serde_json::from_slice(&sandbox.read("out/reflection.json")).unwrap();
    let image = &reflection["passes"][0];
    let members = image["uniforms"]["members"].as_array().unwrap().iter();
    let listed: Vec<_> = members.map(|it| json!([it["name"], it["offset"]])).collect();
    assert_eq!(
        json!(listed),
        json!([["iResolution", 0], ["iTime", 12], ["iMouse", 16], ["tint", 32]])
    );
    assert!(
        image["stages"]["wgsl"].get("vertex").is_none() && !sandbox.path("out/image.vert").exists()
    );

    let text = |name| String::from_utf8(sandbox.read(&format!("out/image.{name}"))).unwrap();
    let module = assert_valid_wgsl(&text("wgsl"));
    let block = module.types.iter().find_map(|(_, ty)| match &ty.inner {
        naga::TypeInner::Struct { members, .. } => {
            Some(members.iter().map(|it| json!([it.name, it.offset])))
        }
        _ => None,
    });
    assert_eq!((block.unwrap().collect::<Vec<_>>(), module.entry_points.len()), (listed, 1));
    assert!(text("hlsl").contains("tint : packoffset(c2)") && !text("hlsl").contains("vs_main"));
    assert_glslang_takes(&sandbox, "-l", text("frag"));

    let plain = with("void mainImage(out vec4 c, vec2 p) { c = p.xyxy; }");
    plain.run("compile a.glsl --trim -o out").exits(0);
    assert!(
        ["glsl", "hlsl", "wgsl", "msl"].iter().all(|it| !printed(
            &plain,
            &format!("--trim -t {it}")
        )
        .contains("Inputs"))
    );
    plain.run("compile gallery:walls --trim -o walls").exits(2).says("mesh");
}

#[test]
fn a_constant_has_its_name_in_every_use_or_in_none() {
    let sandbox = with(
        "const float GAIN = 0.25, TWICE = 2. * GAIN, LEAN = 0.75; const int COUNT = 3;
         void mainImage(out vec4 c, vec2 p) {
             float all[COUNT];
             for (int i = 0; i < COUNT; i++) all[i] = p.x * (1. - GAIN) + p.y * GAIN * TWICE;
             c = vec4(all[int(p.y)], p.x * cos(GAIN), p.y * LEAN, p.x * tanh(LEAN));
         }",
    );
    for target in ["wgsl", "msl"] {
        let text = printed(&sandbox, &format!("-t {target}"));
        for formula in ["(1.0 - GAIN)", "= 2.0 * GAIN;", "cos(GAIN)"] {
            assert!(text.contains(formula), "no `{formula}` in {text}");
        }
        assert!(!text.contains("COUNT") && !text.contains("LEAN"), "{text}");
    }
    let glsl = printed(&sandbox, "-t glsl");
    assert!(glsl.contains("[COUNT]") && !glsl.contains("LEAN"), "{glsl}");
}
