//! Other people's compilers accept the output, and browsers get the same meaning from it.

use std::path::Path;
use std::process::Command;

use rayon::prelude::*;
use serde_json::json;

use super::{browser, quoted};
use crate::support::{Run, Sandbox};

/// Shaders of the checkout, translated into a sandbox.
struct Translated {
    sandbox: Sandbox,
    files: Vec<String>,
}

impl Translated {
    fn new(folders: &[&str], targets: &str) -> Self {
        let sandbox = Sandbox::new();
        let inputs: Vec<_> = folders.iter().map(|folder| quoted(folder)).collect();
        let line = format!("compile {} --target {targets} -o out --json", inputs.join(" "));
        let reply = sandbox.run(&line).exits(0).json();
        let files = reply["shaders"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|s| s["files"].as_array().unwrap());
        Self { files: files.map(|file| file.as_str().unwrap().to_owned()).collect(), sandbox }
    }

    fn all(targets: &str) -> Self {
        Self::new(&["tests/green", "tests/translated", "shadertoy"], targets)
    }

    fn ending_in(&self, ending: &str) -> Vec<&str> {
        let files: Vec<_> =
            self.files.iter().map(String::as_str).filter(|f| f.ends_with(ending)).collect();
        assert!(!files.is_empty(), "no file ends in {ending}");
        files
    }

    /// Runs `line` with each of `groups` as its last arguments.
    fn accepted_by<'a>(&self, line: &str, groups: impl ParallelIterator<Item = &'a [&'a str]>) {
        let words = shlex::split(line).unwrap();
        groups.for_each(|files| {
            let mut command = Command::new(&words[0]);
            let run =
                Run::of(command.args(&words[1..]).args(files).current_dir(self.sandbox.path("")));
            assert_eq!(run.status, Some(0), "{line} {files:?}\n{}{}", run.stdout, run.stderr);
        });
    }
}

#[test]
fn spirv_val_accepts_the_spirv() {
    let translated = Translated::all("spirv");
    let files = translated.ending_in(".spv");
    translated.accepted_by("spirv-val --target-env vulkan1.1", files.par_chunks(1));
}

#[test]
fn glslang_accepts_both_versions_of_glsl() {
    let translated = Translated::all("glsl,glsl450");
    // Without `-l` glslang compiles each file alone, and pays for its start only once.
    for ending in [".frag", ".vert"] {
        translated.accepted_by("glslangValidator", translated.ending_in(ending).par_chunks(64));
    }
}

#[test]
fn glslang_links_the_stages_of_a_mesh_shader() {
    let translated = Translated::new(&["shadertoy/walls"], "glsl,glsl450");
    let pairs = ["out/image.vert", "out/image.frag", "out/image.450.vert", "out/image.450.frag"];
    translated.accepted_by("glslangValidator -l", pairs.par_chunks(2));
}

#[test]
fn glslang_accepts_the_hlsl() {
    let translated = Translated::all("hlsl");
    let files = translated.ending_in(".hlsl");
    translated
        .accepted_by("glslangValidator -D -V -S frag -e fs_main -o /dev/null", files.par_chunks(1));
    let meshes: Vec<_> = files.into_iter().filter(|file| file.contains("walls")).collect();
    translated.accepted_by(
        "glslangValidator -D -V -S vert -e vs_main -o /dev/null",
        meshes.par_chunks(1),
    );
}

#[test]
fn tint_accepts_the_wgsl() {
    let translated = Translated::new(&["tests/translated", "shadertoy"], "wgsl");
    let files = translated.ending_in(".wgsl");
    all_are("ok", &files, browser::call(&translated.sandbox, "tint", json!(files)));
}

#[test]
fn green_shaders_are_green_as_wgsl_on_webgpu() {
    all_green("wgsl", "drawOnWebGpu");
}

#[test]
fn green_shaders_are_green_as_glsl_on_webgl2() {
    all_green("glsl", "drawOnWebGl");
}

fn all_green(target: &str, function: &str) {
    let translated = Translated::new(&["tests/green"], target);
    let mut folders: Vec<_> =
        translated.ending_in("/reflection.json").into_iter().map(folder).collect();
    assert!(folders.len() >= super::shaders_in("tests/green").len());

    // The harness has to be able to see red.
    let red = "void mainImage(out vec4 c, vec2 p) { c = vec4(p.x > 15., 1, 0, 1); }";
    translated.sandbox.write("red.glsl", red);
    translated.sandbox.run(&format!("compile red.glsl --target {target} -o red")).exits(0);
    folders.push("red");
    let mut verdicts = browser::call(&translated.sandbox, function, json!(folders));
    assert_eq!(verdicts.as_array_mut().unwrap().pop().unwrap(), "pixel 15 is 255,255,0");
    folders.pop();
    all_are("green", &folders, verdicts);
}

fn folder(file: &str) -> &str {
    Path::new(file).parent().unwrap().to_str().unwrap()
}

#[track_caller]
fn all_are(wanted: &str, names: &[&str], verdicts: serde_json::Value) {
    let verdicts = verdicts.as_array().unwrap();
    assert_eq!(verdicts.len(), names.len());
    let wrong: Vec<_> =
        names.iter().zip(verdicts).filter(|(_, verdict)| *verdict != wanted).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}
