//! Opens the window, and prints what happens in it.

use std::path::PathBuf;
use std::time::Duration;

use shadeport::input::{Define, Macro, Overrides};
use shadeport::viewer::{Cause, Loaded, Notice, Totals, Window};
use shadeport::{Diagnostic, Result};

use super::Args;
use crate::{Console, Outcome, flags, playback};

pub(super) fn size(text: &str) -> Result<[u32; 2], String> {
    let (size, longest) = (playback::size(text)?, Window::LONGEST_SIDE);
    let fits = size.iter().all(|&side| side <= longest);
    fits.then_some(size).ok_or(format!("a window has at most {longest} pixels a side"))
}

/// One line of `--json`. Times are in milliseconds.
#[derive(serde::Serialize)]
#[serde(tag = "event", rename_all = "lowercase")]
enum Event<'a> {
    Loaded {
        name: &'a str,
        cause: Cause,
        compiled: Vec<&'a str>,
        total_ms: f64,
        build_ms: f64,
        pipelines_ms: f64,
        first_frame_ms: f64,
    },
    Failed {
        diagnostics: Vec<Diagnostic>,
    },
    Warned {
        diagnostics: Vec<Diagnostic>,
    },
    Screenshot {
        output: String,
    },
    Copied {
        command: &'a str,
    },
    Tuned {
        total_ms: f64,
    },
    Saved {
        outputs: Vec<String>,
    },
    Unsaved {
        command: &'a str,
    },
    Browsing {
        shaders: usize,
        in_sight: usize,
        pictured: usize,
        total_ms: f64,
    },
    Closed {
        ok: bool,
        frames: u64,
        drawing_ms: f64,
        panel_ms: f64,
    },
}

pub(crate) fn run(args: Args, console: &Console) -> Result<Outcome> {
    let mut welcome = args.input.is_none().then_some(
        "no INPUT was given, so this is the gallery: drop a file on the window, or paste a shader",
    );
    let mut window = Window::default();
    window.input = args.input;
    window.overrides = args.shader.overrides();
    window.size = args.size;
    window.time = args.time;
    window.is_paused = args.paused;
    window.is_fullscreen = args.fullscreen;
    window.has_panel = !args.no_ui;
    window.arguments = arguments;
    let Totals { frames, drawing, panel, .. } = window.run(|notice| {
        welcome.take().into_iter().for_each(|welcome| console.say(welcome));
        tell(notice, console);
    })?;
    let (drawing_ms, panel_ms) = (milliseconds(drawing), milliseconds(panel));
    print(&Event::Closed { ok: true, frames, drawing_ms, panel_ms }, console);
    Ok(Outcome::Success)
}

/// The arguments that would give `overrides`, two by two except for `--strict`.
fn arguments(overrides: &Overrides) -> Vec<String> {
    let path = |path: &PathBuf| path.display().to_string();
    let macros = |is_off: bool| {
        let chosen = overrides.macros.iter().filter(|it| (*it.define() == Define::Off) == is_off);
        chosen.map(Macro::to_string).collect()
    };
    let flags: [(&str, Vec<String>); 14] = [
        ("--preset", overrides.preset.iter().cloned().collect()),
        ("-D", macros(false)),
        ("-U", macros(true)),
        (
            "--set",
            overrides.uniforms.iter().map(|(name, value)| format!("{name}={value}")).collect(),
        ),
        (
            "--channel",
            overrides.channels.iter().map(|(name, from)| format!("{name}={from}")).collect(),
        ),
        ("--expose", overrides.exposed.clone()),
        ("--media", overrides.media_folders.iter().map(path).collect()),
        ("-I", overrides.include_folders.iter().map(path).collect()),
        ("--dialect", overrides.dialect.iter().map(|dialect| dialect.key().into()).collect()),
        ("--block", overrides.block.iter().map(usize::to_string).collect()),
        ("--shader", overrides.shader.iter().cloned().collect()),
        ("--vertex", overrides.vertex.iter().map(path).collect()),
        ("--mesh", overrides.mesh.iter().map(|mesh| mesh.key().into()).collect()),
        ("--seed", overrides.seed.iter().map(u64::to_string).collect()),
    ];
    let pairs = flags.into_iter().flat_map(|(flag, values)| {
        values.into_iter().flat_map(move |value| [flag.to_owned(), value])
    });
    pairs.chain(overrides.strict.then(|| "--strict".to_owned())).collect()
}

fn tell(notice: &Notice, console: &Console) {
    let event = match notice {
        Notice::Loaded(loaded @ Loaded { name, cause, .. }) => {
            let total_ms = milliseconds(loaded.since.elapsed());
            match cause {
                Cause::Open => console.say(format!("playing {name}")),
                Cause::Save => console.say(format!("reloaded {name} in {total_ms:.0} ms")),
                _ => {}
            }
            Event::Loaded {
                name,
                cause: *cause,
                compiled: loaded.compiled().collect(),
                total_ms,
                build_ms: milliseconds(loaded.build),
                pipelines_ms: milliseconds(loaded.pipelines),
                first_frame_ms: milliseconds(loaded.first_frame),
            }
        }
        Notice::Failed(error) => {
            console.report(error.diagnostics());
            Event::Failed { diagnostics: error.diagnostics().iter().map(flags::named).collect() }
        }
        Notice::Warnings(diagnostics) => {
            console.report(diagnostics);
            Event::Warned { diagnostics: diagnostics.iter().map(flags::named).collect() }
        }
        Notice::Screenshot(path) => {
            console.say(format!("wrote {}", path.display()));
            Event::Screenshot { output: path.display().to_string() }
        }
        Notice::Command(command) => {
            console.say(command);
            Event::Copied { command }
        }
        Notice::Tuned { since, .. } => Event::Tuned { total_ms: milliseconds(since.elapsed()) },
        Notice::Saved(paths) => {
            let outputs: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
            outputs.iter().for_each(|output| console.say(format!("wrote {output}")));
            Event::Saved { outputs }
        }
        Notice::Unsaved(command) => {
            console.say(format!("some values were not saved; this brings them back:\n{command}"));
            Event::Unsaved { command }
        }
        &Notice::Browsing { shaders, in_sight, pictured, since, .. } => {
            console.say(format!("browsing {shaders} shaders"));
            Event::Browsing { shaders, in_sight, pictured, total_ms: milliseconds(since.elapsed()) }
        }
        _ => return,
    };
    print(&event, console);
}

fn print(event: &Event, console: &Console) {
    if console.json
        && let Ok(line) = serde_json::to_string(event)
    {
        // The window is still of use when nobody reads this.
        _ = console.print(line + "\n");
    }
}

fn milliseconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1000.0
}
