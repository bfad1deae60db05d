//! Annotations and the step summary under GitHub Actions.

use crate::support::{Run, Sandbox};
use crate::variants::{MODES, shader};

fn in_actions(sandbox: &Sandbox, folder: &str, line: &str) -> Run {
    let mut command = sandbox.command(line);
    command.env("GITHUB_ACTIONS", "true").env("GITHUB_WORKSPACE", sandbox.path(""));
    command.env("GITHUB_STEP_SUMMARY", sandbox.path("summary.md"));
    Run::of(command.current_dir(sandbox.path(folder)))
}

/// The lines that the runner would take for commands.
fn commands(output: &str) -> Vec<&str> {
    let is_command = |line: &&str| line.trim_start().starts_with("::") || line.contains("##[");
    output.split(['\n', '\r']).filter(is_command).collect()
}

fn summary(sandbox: &Sandbox) -> String {
    String::from_utf8(sandbox.read("summary.md")).unwrap()
}

#[test]
fn check_annotates_the_line_by_its_path_in_the_repository() {
    let sandbox = Sandbox::new();
    sandbox.write("art/a,b.glsl", shader("", "c = nothing;"));
    sandbox.write("art/w.glsl", shader("uniform float gain;", "c = vec4(gain);"));
    let run = in_actions(&sandbox, "art", "check .").exits(1);
    let [error, warning] = commands(&run.stdout)[..] else { panic!("{run:?}") };
    assert_eq!(
        error,
        "::error file=art/a%2Cb.glsl,line=3,col=5,title=shadeport::unknown name `nothing`"
    );
    assert!(warning.starts_with("::warning file=art/w.glsl,line=1,"), "{warning}");
    assert!(warning.ends_with("%0Ahelp: give it a value with `--set gain=1.0`"), "{warning}");

    let json = in_actions(&sandbox, "art", "check . --json").exits(1);
    assert_eq!(json.json()["failed"], 1);
    assert_eq!(commands(&json.stderr), [error, warning]);
    assert_eq!(commands(&in_actions(&sandbox, "art", "check . -q").stdout), [error]);
    assert!(commands(&sandbox.run("check .").stdout).is_empty());
    assert!(!sandbox.path("summary.md").exists());
}

#[test]
fn test_annotates_failures_and_appends_a_table() {
    let sandbox = Sandbox::new();
    sandbox.write("shadeport.toml", "test.size = '4x4'");
    sandbox.write("modes.glsl", MODES);
    sandbox.write("summary.md", "earlier step\n");
    in_actions(&sandbox, "", "test --update -q").exits(0);
    sandbox.write("modes.glsl", MODES.replace("0.25", "0.5"));
    let run = in_actions(&sandbox, "", "test -q").exits(1);
    let start = "::error file=modes.glsl,line=1,title=shadeport::modes.glsl [DIM=off,MODE=1]: 16 pixels (100.0%25)";
    assert!(commands(&run.stdout)[0].starts_with(start), "{run:?}");

    let text = summary(&sandbox);
    assert!(text.starts_with("earlier step\n\n### Snapshots passed: 5 created\n"), "{text}");
    assert!(text.contains("\n| modes.glsl | DIM=on,MODE=1 | changed | 16 pixels"), "{text}");
    assert!(text.contains("\n| modes.glsl | all | 2 failed, 3 passed |  |\n"), "{text}");
}

#[cfg(unix)]
#[test]
fn what_users_write_stays_text() {
    let sandbox = Sandbox::new();
    sandbox.write("ok\n::notice::name.glsl", shader("", "c = p.xyxy;"));
    sandbox.write("a|b.glsl", shader("#error <img src=x> | [a](b) %0A", "// ##[warning]old"));
    for line in ["check .", "check . --json", "test --update", "test --json"] {
        let run = in_actions(&sandbox, "", line).exits(1);
        let all = format!("{}\n{}", run.stdout, run.stderr);
        let is_ours =
            |line: &&str| line.contains("title=shadeport::") && !line.starts_with("::notice");
        assert!(commands(&all).iter().all(is_ours), "{all}");
        assert!(all.contains("[a](b) %250A"), "{all}");
    }
    let text = summary(&sandbox);
    assert!(!text.contains("<img") && !text.contains("[a]"), "{text}");
    let rows = text.lines().filter(|line| line.starts_with('|'));
    assert!(
        rows.clone().count() > 4 && rows.clone().all(|row| row.matches('|').count() == 5),
        "{text}"
    );
}
