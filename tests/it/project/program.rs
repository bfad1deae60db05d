//! What every command shares: help, JSON, colour, pipes, interrupts and output files.

use std::process::Stdio;

use super::*;
use crate::support::Run;

#[test]
fn every_command_has_a_description_examples_a_page_and_completions() {
    let sandbox = Sandbox::new();
    let help = sandbox.run("--help").exits(0).stdout;
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").take_while(|line| !line.is_empty());
    let entries =
        listed.filter_map(|line| line.strip_prefix("  ")).filter(|line| !line.starts_with(' '));
    let commands: Vec<_> = entries.map(|line| line.trim().split_once(' ').expect(line).0).collect();
    assert!(commands.contains(&"render"), "{help}");

    sandbox.run("man -o man").exits(0);
    let script = sandbox.run("completions fish").exits(0).stdout;
    for command in commands.into_iter().filter(|command| *command != "help") {
        sandbox.run(&format!("{command} --help")).exits(0).says("Example");
        assert!(sandbox.path(&format!("man/shadeport-{command}.1")).is_file(), "{command}");
        assert!(script.contains(&format!("-a \"{command}\"")), "{command}");
    }
}

#[test]
fn a_usage_error_is_json_on_request() {
    let reply = Sandbox::new().run("check a.glsl --json --strcit").exits(2).json();
    assert_eq!((&reply["ok"], &reply["diagnostics"][0]["code"]), (&json!(false), &json!("usage")));
}

#[test]
fn quiet_prints_errors_only() {
    let sandbox = Sandbox::new();
    sandbox.write("warns.glsl", format!("uniform float x;\n{}", shader("x")));
    let run = sandbox.run("check warns.glsl --quiet").exits(0);
    assert_eq!(run.stdout + &run.stderr, "");
    sandbox.run("check gone.glsl --quiet").exits(2).says("gone.glsl");
}

#[test]
fn no_color_wins_over_a_terminal() {
    let sandbox = Sandbox::new();
    let is_coloured = |no_color: &str| {
        let mut command = sandbox.command("check gone.glsl");
        Run::of(command.env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color))
            .stderr
            .contains('\x1b')
    };
    assert!(is_coloured("") && !is_coloured("1"));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = Sandbox::new();
    for line in ["export voronoi -o -", "check voronoi --json", "completions bash", "--help"] {
        let (_, writer) = std::io::pipe().unwrap();
        assert_eq!(Run::of(sandbox.command(line).stdout(writer)).exits(0).stderr, "", "{line}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_device_is_written_to_and_not_replaced() {
    let sandbox = Sandbox::new();
    sandbox.run("export voronoi -o /dev/stdout").exits(0).says("\"renderpass\"");
    let full = std::fs::File::create("/dev/full").unwrap();
    Run::of(sandbox.command("check voronoi --json").stdout(full)).exits(2).says("No space left");
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_permissions_and_its_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let sandbox = Sandbox::new();
    let real = sandbox.write("real.json", "old");
    let mode = |name| sandbox.path(name).metadata().unwrap().permissions().mode();
    sandbox.run("export voronoi -o new.json").exits(0);
    assert_eq!(mode("new.json"), mode("real.json"));

    std::fs::set_permissions(&real, PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real.json", sandbox.path("link.json")).unwrap();
    sandbox.run("export voronoi -o link.json").exits(0);
    assert_eq!(sandbox.read("real.json"), sandbox.read("new.json"));
    assert_eq!(mode("real.json") & 0o777, 0o640);
}

/// Starts a long render through `launcher`, and sends it `signal` once it has begun to write.
#[cfg(unix)]
fn signalled(
    sandbox: &Sandbox,
    launcher: &str,
    seconds: u32,
    signal: &str,
) -> std::process::Output {
    let render = sandbox
        .command(&format!("render voronoi -o out/a.gif --size 64x36 --duration {seconds} -q"));
    let mut command = std::process::Command::new(launcher);
    command.arg(render.get_program()).args(render.get_args()).current_dir(sandbox.path(""));
    // The tests may themselves run under `nohup`, and a child inherits an ignored signal.
    // SAFETY: `signal` may be called between `fork` and `exec`.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(&mut command, || {
            libc::signal(libc::SIGHUP, libc::SIG_DFL);
            Ok(())
        })
    };
    let mut child =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while !sandbox.path("out").exists() {
        assert_eq!(child.try_wait().unwrap(), None, "it ended before it began to write");
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    let kill = format!("kill -{signal} {}", child.id());
    Run::of(std::process::Command::new("sh").args(["-c", &kill])).exits(0);
    child.wait_with_output().unwrap()
}

#[cfg(unix)]
#[test]
fn an_interrupt_ends_quietly_and_leaves_nothing() {
    let sandbox = Sandbox::new();
    for signal in ["INT", "TERM", "HUP"] {
        let output = signalled(&sandbox, "env", 1000, signal);
        assert_eq!((output.status.code(), output.stderr), (Some(130), Vec::new()));
        assert_eq!(names(&sandbox, ""), [""; 0]);
    }
}

#[cfg(unix)]
#[test]
fn a_render_under_nohup_outlives_its_terminal() {
    let sandbox = Sandbox::new();
    assert!(signalled(&sandbox, "nohup", 2, "HUP").status.success());
    assert_eq!(names(&sandbox, "out"), ["a.gif"]);
}
