//! `scripts/action`, which holds the logic of the GitHub Action.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::support::{Run, Sandbox, repository};

const RAMP: &str = "void mainImage(out vec4 c, vec2 p) { c = vec4(p / iResolution.xy, 0, 1); }";

/// Stands in for `cargo install`: it notes its arguments, and installs the program under test.
const CARGO: &str = r#"#!/bin/sh
echo "$*" >>cargo.log
while [ "$1" != --root ]; do shift; done
mkdir -p "$2/bin" && ln -s "$PROGRAM" "$2/bin/shadeport"
"#;

/// A runner with a copy of the action, whose sources are stand-ins.
fn runner() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("action/scripts/action", std::fs::read(repository("scripts/action")).unwrap());
    for file in ["Cargo.toml", "Cargo.lock", "src/lib.rs", "shadertoy/a.glsl", "README.md"] {
        sandbox.write(&format!("action/{file}"), file);
    }
    let cargo = sandbox.write("bin/cargo", CARGO);
    std::fs::set_permissions(cargo, std::fs::Permissions::from_mode(0o755)).unwrap();
    sandbox
}

/// Runs one step, and gives what it wrote to `GITHUB_OUTPUT` too.
fn step(sandbox: &Sandbox, name: &str, inputs: &[(&str, &str)]) -> (Run, String) {
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    let mut command = Command::new("bash");
    command.args(["action/scripts/action", name]).current_dir(sandbox.path(""));
    command.envs([("RUNNER_OS", "Linux"), ("RUNNER_ARCH", "X64"), ("PATH", &path)]);
    command
        .env("PROGRAM", env!("CARGO_BIN_EXE_shadeport"))
        .env("RUNNER_TEMP", sandbox.path(".t m p"));
    command
        .env("GITHUB_OUTPUT", sandbox.write("output", ""))
        .env("GITHUB_PATH", sandbox.path("path"));
    let run = Run::of(command.envs(inputs.iter().copied()));
    (run, text(sandbox, "output"))
}

fn text(sandbox: &Sandbox, name: &str) -> String {
    String::from_utf8(sandbox.read(name)).unwrap()
}

#[test]
fn the_key_follows_the_programs_sources_and_the_system() {
    let sandbox = runner();
    let key = |inputs| step(&sandbox, "key", inputs).1;
    let first = key(&[]);
    assert!(first.starts_with("key=shadeport-Linux-X64-"), "{first}");
    assert_ne!(key(&[("RUNNER_ARCH", "ARM64")]), first);
    sandbox.write("action/README.md", "new words");
    assert_eq!(key(&[]), first);
    sandbox.write("action/src/lib.rs", "new code");
    assert_ne!(key(&[]), first);
}

#[test]
fn a_restored_program_is_not_built_again() {
    let sandbox = runner();
    (0..2).for_each(|_| _ = step(&sandbox, "install", &[]).0.exits(0));
    let log = text(&sandbox, "cargo.log");
    assert!(log.lines().count() == 1 && log.contains("--features headless"), "{log}");
    assert!(text(&sandbox, "path").ends_with(".t m p/shadeport/bin\n"));
}

#[test]
fn the_test_takes_its_inputs_as_text_and_leaves_a_report() {
    let sandbox = runner();
    step(&sandbox, "install", &[]).0.exits(0);
    sandbox.write("-my $(touch gotcha)/a.glsl", RAMP);
    sandbox.write("more/b.glsl", RAMP);
    let paths = ("PATHS", "-my $(touch gotcha)\r\n\nmore\n");
    let test = |arguments, shard| {
        step(&sandbox, "test", &[paths, ("ARGUMENTS", arguments), ("SHARD", shard)])
    };

    let (run, output) = test("", "1/1");
    run.exits(1).says("a.glsl").says("b.glsl");
    let report = output.lines().find_map(|line| line.strip_prefix("report=")).unwrap();
    assert!(std::path::Path::new(report).join("index.html").is_file());
    assert!(output.contains("shard=1-1\n") && !sandbox.path("gotcha").exists());

    test("--update", "").0.exits(0);
    let passed =
        |shard| test("--json", shard).0.exits(0).json()["summary"]["passed"].as_u64().unwrap();
    assert_eq!((passed("1/1"), passed("1/2") + passed("2/2")), (2, 2));

    std::fs::remove_file(sandbox.path("more/b.glsl")).unwrap();
    test("", "1/1").0.exits(1);
}
