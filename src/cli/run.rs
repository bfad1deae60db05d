//! `shadeport run`

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::input::ShaderFlags;
use super::{Console, Outcome, flags, playback};
use crate::diagnostic::{Diagnostic, Result};
use crate::project::Project;
use crate::viewer::{self, Cause, Input, Inputs, LONGEST_SIDE, Loaded, Notice, Options, Totals};

/// Play a shader in a window, and reload it on every save
#[derive(clap::Args)]
#[command(after_help = "Examples:
  shadeport run                                 the gallery
  shadeport run waves.glsl
  shadeport run project/ --size 1280x720 -D QUALITY=2
  shadeport run shader.json --fullscreen --no-ui --time 30

Keys (Cmd for Ctrl on macOS):
  F1 panel        F11 full screen    Ctrl+V run the clipboard    Ctrl+Q quit
  Ctrl+P pause    Ctrl+. step        Ctrl+R rewind
  Ctrl+S save a screenshot           Ctrl+C copy the `render` command
  If the shader does not read the keyboard: Space pause, . step, R rewind, Tab panel")]
pub(super) struct Args {
    /// A shader, ShaderToy JSON, a project folder, a Markdown file, or - for standard input [default: the gallery]
    input: Option<PathBuf>,
    /// The picture's size in the screen's own pixels [default: 800x450 points]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<[u32; 2]>,
    /// Fill the screen
    #[arg(long)]
    fullscreen: bool,
    /// Start without the panel; F1 shows it
    #[arg(long)]
    no_ui: bool,
    /// iTime of the first frame [default: 0]
    #[arg(long, value_name = "SECONDS", value_parser = playback::number, allow_negative_numbers = true)]
    time: Option<f64>,
    /// Draw the first frame, and wait
    #[arg(long)]
    paused: bool,
    #[command(flatten)]
    shader: ShaderFlags,
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let size = playback::size(text)?;
    let fits = size.iter().all(|&side| side <= LONGEST_SIDE);
    fits.then_some(size).ok_or(format!("a window has at most {LONGEST_SIDE} pixels a side"))
}

/// The shader flags. Those that name parts of INPUT do not suit the shaders that are opened later.
struct Flags {
    input: Option<Input>,
    own: ShaderFlags,
    general: ShaderFlags,
}

impl Flags {
    fn of(&self, input: &Input) -> &ShaderFlags {
        if self.input.as_ref().is_none_or(|own| own == input) { &self.own } else { &self.general }
    }
}

impl Inputs for Flags {
    fn load(&self, input: &Input) -> Result<Project> {
        match input {
            Input::Path(path) => self.of(input).load(path),
            Input::Pasted(text) => self.of(input).overrides().load_text("pasted", text),
        }
    }

    fn arguments(&self, input: &Input) -> Vec<String> {
        self.of(input).arguments()
    }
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
    Closed {
        ok: bool,
        frames: u64,
        drawing_ms: f64,
        panel_ms: f64,
    },
}

pub(super) fn run(args: Args, console: &Console) -> Result<Outcome> {
    let input = args.input.clone().map(Input::Path);
    let flags = Flags { input: input.clone(), general: args.shader.general(), own: args.shader };
    let settings = match &args.input {
        Some(path) => match flags.own.load(path) {
            Ok(project) => project.settings.render,
            // The window shows what is wrong with a file, since a save can mend it.
            Err(_) if path.is_file() || path.join(crate::project::PROJECT_FILE).is_file() => {
                Default::default()
            }
            Err(error) => return Err(error),
        },
        None => Default::default(),
    };
    let options = Options {
        inputs: Arc::new(flags),
        input,
        size: args
            .size
            .or(settings.size.filter(|size| size.iter().all(|&side| side <= LONGEST_SIDE))),
        time: args.time.or(settings.time).unwrap_or(0.0),
        is_paused: args.paused,
        is_fullscreen: args.fullscreen,
        has_panel: !args.no_ui,
    };
    let mut welcome = args.input.is_none().then_some(
        "no INPUT was given, so this is the gallery: drop a file on the window, or paste a shader",
    );
    let Totals { frames, drawing, panel } = viewer::run(options, |notice| {
        welcome.take().into_iter().for_each(|welcome| console.say(welcome));
        tell(notice, console);
    })?;
    let (drawing_ms, panel_ms) = (milliseconds(drawing), milliseconds(panel));
    print(&Event::Closed { ok: true, frames, drawing_ms, panel_ms }, console);
    Ok(Outcome::Success)
}

fn tell(notice: &Notice, console: &Console) {
    let event = match notice {
        Notice::Loaded(loaded @ Loaded { name, cause, .. }) => {
            let total_ms = milliseconds(loaded.since.elapsed());
            match cause {
                Cause::Open => console.say(format!("playing {name}")),
                Cause::Save => console.say(format!("reloaded {name} in {total_ms:.0} ms")),
                Cause::Tweak => {}
            }
            Event::Loaded {
                name,
                cause: *cause,
                compiled: loaded.compiled.iter().map(|pass| pass.key()).collect(),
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
