//! No output replaces a source, and no two results share a destination.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use crate::support::{Run, Sandbox};
use crate::variants::shader;

/// Shaders, a library, a texture and a project, as a user might have them.
fn studio() -> Sandbox {
    let sandbox = Sandbox::new();
    let textured = shader("", "c = texture(iChannel0, p);");
    for name in ["a.glsl", "image.frag", "p/image.glsl"] {
        sandbox.write(name, shader("", "c = p.xyxy / 4.;"));
    }
    sandbox.write("b.glsl", &textured);
    sandbox.write("c.glsl", shader("#include \"tint.txt\"", "c = TINT;"));
    sandbox.write("tint.txt", "#define TINT vec4(1)");
    sandbox.write("lib.glsl", "float half_of(float x) { return x / 2.; }");
    sandbox.write("p/shadeport.toml", "image = 'image.glsl'");
    sandbox.run("render a.glsl -o t.png --size 4x4 --engine cpu").exits(0);
    sandbox
}

fn contents(sandbox: &Sandbox) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
    let entries = walkdir::WalkDir::new(sandbox.path("")).into_iter().flatten();
    entries.map(|entry| (entry.path().to_owned(), fs::read(entry.path()).ok())).collect()
}

/// Asserts that each command is refused, and changes nothing at all.
#[track_caller]
fn refused(sandbox: &Sandbox, lines: &[&str]) {
    let before = contents(sandbox);
    for line in lines {
        let run = sandbox.run(line);
        assert!(run.status == Some(2) && run.stderr.contains("will not write"), "{line}: {run:?}");
        assert!(contents(sandbox) == before, "{line} wrote something");
    }
}

#[test]
fn what_a_job_reads_is_never_its_destination() {
    refused(
        &studio(),
        &[
            "compile image.frag -o .",
            "export a.glsl -o a.glsl",
            "export c.glsl -o tint.txt",
            "export p -o p/shadeport.toml",
            "compile a.glsl -o out --depfile a.glsl",
            "compile c.glsl -o out --depfile tint.txt",
            "compile a.glsl c.glsl -o out --depfile p/../tint.txt",
            "render b.glsl --channel 0=t.png -o t.png",
            "variants b.glsl --channel 0=t.png --sheet t.png",
            "test --junit a.glsl b.glsl c.glsl image.frag",
            "test c.glsl --update --junit tint.txt",
        ],
    );
}

#[cfg(unix)]
#[test]
fn a_link_to_a_source_is_that_source() {
    let sandbox = studio();
    std::os::unix::fs::symlink("t.png", sandbox.path("soft.png")).unwrap();
    std::os::unix::fs::symlink(".", sandbox.path("here")).unwrap();
    std::os::unix::fs::symlink("a.glsl", sandbox.path("a.xml")).unwrap();
    fs::hard_link(sandbox.path("t.png"), sandbox.path("hard.png")).unwrap();
    refused(
        &sandbox,
        &[
            "render b.glsl --channel 0=t.png -o soft.png",
            "render b.glsl --channel 0=soft.png -o t.png",
            "render b.glsl --channel 0=t.png -o hard.png",
            "render b.glsl --channel 0=t.png -o here/t.png",
            "test b.glsl --junit a.xml",
        ],
    );
    sandbox.run("export a.glsl -o a.json").exits(0);
    let piped = fs::File::open(sandbox.path("a.json")).unwrap();
    Run::of(sandbox.command("export - -o a.json").stdin(piped)).exits(2).says("will not write");
}

#[test]
fn frames_faces_and_stock_media_are_sources_too() {
    let sandbox = studio();
    let copies = ["f/2.png", "s.png", "s_1.png", "s_2.png", "s_3.png", "s_4.png", "s_5.png"];
    for name in copies.into_iter().chain(["media/own.png"]) {
        sandbox.write(name, sandbox.read("t.png"));
    }
    sandbox.write("sky.glsl", shader("", "c = texture(iChannel0, p.xyx);"));
    refused(
        &sandbox,
        &[
            "render b.glsl --channel 0=f/2.png -o f/%d.png --frames 4",
            "render sky.glsl --channel 0=s.png -o s_3.png",
            "render b.glsl --media media --channel 0=stock:own.png,kind=texture -o media/own.png",
        ],
    );
}

#[test]
fn a_shader_that_the_job_does_not_read_is_not_replaced_either() {
    let sandbox = studio();
    let wide = shader("", "").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    sandbox.write("wide", wide);
    sandbox.write("site.json", r#"{"renderpass": [{"code": ""}]}"#);
    sandbox.write("out/c/image.frag", shader("", ""));
    refused(
        &sandbox,
        &[
            "compile a.glsl -o .",
            "compile a.glsl c.glsl -o out",
            "export a.glsl -o lib.glsl",
            "export a.glsl -o t.png",
            "compile a.glsl -o out --depfile lib.glsl",
            "test a.glsl --junit wide",
            "test a.glsl --junit site.json",
            "test a.glsl --junit p/shadeport.toml",
        ],
    );
}

#[test]
fn one_shader_does_not_replace_what_another_includes() {
    let sandbox = studio();
    sandbox.write("out/a/image.wgsl", "");
    sandbox.write("z.glsl", shader("#include \"out/a/image.wgsl\"", ""));
    refused(&sandbox, &["compile a.glsl z.glsl -o out"]);
}

#[test]
fn two_results_are_never_given_one_file() {
    refused(
        &studio(),
        &[
            "compile a.glsl -o out --depfile out/image.wgsl",
            "compile a.glsl c.glsl -o out --depfile out/c/reflection.json",
            "test a.glsl --update --report out --junit out/index.html",
        ],
    );
}

#[test]
fn shaders_whose_names_are_alike_each_keep_their_translation() {
    let sandbox = Sandbox::new();
    let names = ["a.glsl", "a.frag", "a.glsl.frag"];
    for (name, level) in names.into_iter().zip(["0.125", "0.375", "0.625"]) {
        sandbox.write(&format!("s/{name}"), shader("", &format!("c = p.xyxy * {level};")));
    }
    sandbox.run("compile s -o out --target wgsl").exits(0);
    for (name, level) in names.into_iter().zip(["0.125", "0.375", "0.625"]) {
        let text = String::from_utf8(sandbox.read(&format!("out/{name}/image.wgsl"))).unwrap();
        assert!(text.contains(level), "{name}");
    }
}

#[test]
fn earlier_results_are_replaced_as_ever() {
    let sandbox = studio();
    sandbox.write("broken.glsl", "void mainImage(out vec4 c, vec2 p) { c = nothing; }");
    for _ in 0..2 {
        sandbox.run("compile a.glsl c.glsl -o out --depfile out.d --target all,web").exits(0);
        sandbox.run("export a.glsl -o a.json").exits(0);
        sandbox.run("render a.glsl -o t.png --size 4x4 --engine cpu").exits(0);
        sandbox.run("test broken.glsl --junit j.xml --report report").exits(1);
    }
}

#[test]
fn a_search_passes_over_our_own_output() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", shader("", "c = p.xyxy / 4.;"));
    sandbox.run("test --update --size 4x4").exits(0);
    sandbox.run("export a.glsl -o a.json").exits(0);
    for _ in 0..2 {
        sandbox.run("compile . -o out --target all,glsl450").exits(0);
    }
    assert!(!sandbox.path("out/out").exists() && !sandbox.path("out/a.json").exists());
    sandbox.run("test --size 4x4").exits(0).says("\n1 passed");
    sandbox.run("check out").exits(1).says("passes over what shadeport wrote");

    // What has a baseline is held, whoever wrote it.
    sandbox.run("test a.json --update --size 4x4").exits(0);
    sandbox.run("test --size 4x4").exits(0).says("2 passed");
}

#[test]
fn a_translation_of_several_passes_is_not_taken_for_loose_tabs() {
    let sandbox = Sandbox::new();
    sandbox.run("new p").exits(0);
    sandbox.run("test --update --size 4x4").exits(0);
    for _ in 0..2 {
        sandbox.run("compile . -o out").exits(0);
    }
    assert!(sandbox.path("out/p/buffer_a.frag").exists() && !sandbox.path("out/out").exists());
    sandbox.run("test --size 4x4").exits(0);
}

#[test]
fn a_near_miss_of_an_entry_point_is_an_error_and_a_library_is_not() {
    let sandbox = Sandbox::new();
    sandbox.write("lib/rain.glsl", "void rain() {}\nvoid mainImageOfTheYear() {}");
    sandbox.write("lib/first.glsl", "void mainImage1(out vec4 c, vec2 p) { c = vec4(1); }");
    sandbox.write("a.glsl", shader("#include \"lib/first.glsl\"", "mainImage1(c, p);"));
    sandbox.run("check .").exits(0);
    for (text, status) in [
        ("void mainimage(out vec4 c, vec2 p) { c = vec4(1); }", 1),
        ("void main_image(out vec4 c, vec2 p) { c = vec4(1); }", 1),
        ("vec4 mainImage(vec2 p) { return vec4(1); }", 1),
        ("void mian() { gl_FragColor = vec4(1); }", 1),
        ("shader_type canvas_item;\nvoid Fragment() { COLOR = vec4(1); }", 1),
        ("version https://git-lfs.github.com/spec/v1", 2),
    ] {
        sandbox.write("b.glsl", text);
        for command in ["check .", "compile . -o out", "test --update --size 4x4"] {
            sandbox.run(command).exits(status).says("b.glsl");
        }
    }
}

#[test]
fn finding_nothing_is_a_failure() {
    let sandbox = Sandbox::new();
    sandbox.write("lib.glsl", "float one() { return 1.; }");
    sandbox.run("check .").exits(1).says("there is no shader or project in `.`");
    sandbox.run("compile . -o out").exits(1).says("there is no shader");
}

#[test]
fn check_covers_every_shader_of_a_bulk_export() {
    let sandbox = Sandbox::new();
    let one = |id: &str, body: &str| {
        let pass = serde_json::json!({ "type": "image", "code": shader("", body) });
        serde_json::json!({ "info": { "id": id }, "renderpass": [pass] })
    };
    let shaders = [one("good", "c = vec4(1);"), one("bad", "c = nothing;"), one("", "")];
    sandbox.write("all.json", serde_json::json!({ "shaders": shaders }).to_string());
    sandbox.run("check .").exits(1).says("failed: all.json (shader bad)").says("2 passed");
    let reply = sandbox.run("check . --json").json();
    assert_eq!(reply["shaders"][2]["shader"], "3");
    sandbox.run("check . --shader good").exits(0);
}
