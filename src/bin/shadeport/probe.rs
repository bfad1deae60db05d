//! `shadeport probe`

use std::path::PathBuf;

use shadeport::probe::{Line, Probe, Report, Shown};
use shadeport::{RenderOptions, Result};

use super::input::ShaderFlags;
use super::playback::PlaybackFlags;
use super::{Console, Outcome};

/// Print the colour of one pixel, and the values that its variables took
#[derive(clap::Args)]
#[command(after_help = "\
It always runs on the built-in engine. If the colour is NaN or infinite, it names the expression
that first made it so.

Examples:
  shadeport probe shader.glsl --pixel 400,225
  shadeport probe shader.glsl --pixel 400,225 --watch t --watch normal
  shadeport probe shader.json --pixel 10,20 --line common:42 --time 3
  shadeport probe project/ --pixel 0,0 --pass buffer_a --frames 100 --json")]
pub(super) struct Args {
    /// A shader, ShaderToy JSON, a project folder, a Markdown file, or - for standard input
    input: PathBuf,
    /// The pixel, counted from 0,0 at the bottom left
    #[arg(long, value_name = "X,Y", value_parser = pixel)]
    pixel: [u32; 2],
    /// Show the variables that this line reads and sets, each time that it runs
    #[arg(long = "line", value_name = "[TAB_OR_FILE:]N", value_parser = line)]
    lines: Vec<Line>,
    /// Show each value that this variable is given; with --line, only there
    #[arg(long = "watch", value_name = "NAME")]
    names: Vec<String>,
    /// The most values to show
    #[arg(long, value_name = "N", default_value_t = 1000)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    limit: u32,
    /// The pass to look into: image, buffer_a to buffer_d, cube_a, or a name under [passes]
    #[arg(long, default_value = "image")]
    pass: String,
    /// The face of Cube A: 0 to 5 for +X, -X, +Y, -Y, +Z, -Z
    #[arg(long, default_value_t = 0, value_parser = clap::value_parser!(u32).range(..6))]
    face: u32,
    /// The loop iterations after which a shader is taken to be endless
    #[arg(long, value_name = "N", default_value_t = RenderOptions::default().loop_budget)]
    loop_budget: u64,
    #[command(flatten)]
    shader: ShaderFlags,
    #[command(flatten)]
    playback: PlaybackFlags,
}

#[derive(serde::Serialize)]
struct Reply<'a> {
    pass: &'a str,
    pixel: [u32; 2],
    colour: Shown,
    drawn: bool,
    values: Vec<Entry<'a>>,
    omitted: u64,
}

#[derive(serde::Serialize)]
struct Entry<'a> {
    name: &'a str,
    value: &'a Shown,
    file: &'a str,
    tab: Option<&'a str>,
    line: usize,
}

pub(super) fn run(args: Args, console: &Console) -> Result<Outcome> {
    let project = args.shader.load(&args.input)?;
    let mut probe = Probe::new(args.pixel);
    (probe.pass, probe.face, probe.loop_budget) = (args.pass, args.face, args.loop_budget);
    (probe.names, probe.lines, probe.limit) = (args.names, args.lines, args.limit as usize);
    let report = probe.run(&project, &args.playback.playback(&project))?;
    let reply = Reply::new(args.pixel, &report);
    reply.print(console);
    console.report(&report.warnings);
    Ok(console.finish(Outcome::Success, reply, &report.warnings))
}

impl<'a> Reply<'a> {
    fn new(pixel: [u32; 2], report: &'a Report) -> Self {
        let entries = report.sightings.iter().map(|it| {
            let (source, line) = (it.location.source(), it.location.line());
            Entry { name: &it.name, value: &it.value, file: source.name(), tab: source.tab(), line }
        });
        Self {
            pass: &report.pass,
            pixel,
            colour: Shown::colour(report.colour),
            drawn: report.is_drawn,
            values: entries.collect(),
            omitted: report.omitted,
        }
    }

    fn print(&self, console: &Console) {
        for Entry { name, value, file, tab, line } in &self.values {
            console.say(format_args!("{}:{line}: {name} = {value}", tab.unwrap_or(file)));
        }
        if self.omitted > 0 {
            console.say(format_args!("... and {} more; raise --limit to see them", self.omitted));
        }
        let ([x, y], remark) =
            (self.pixel, if self.drawn { "" } else { ", not drawn in this frame" });
        console.say(format_args!("pixel {x},{y} = {}{remark}", self.colour));
    }
}

fn pixel(text: &str) -> Result<[u32; 2], &'static str> {
    let place = text
        .split_once(',')
        .and_then(|(x, y)| Some([x.trim().parse().ok()?, y.trim().parse().ok()?]));
    place.ok_or("expected two whole numbers, as in 400,225")
}

fn line(text: &str) -> Result<Line, &'static str> {
    let (source, number) =
        text.rsplit_once(':').map_or((None, text), |(source, n)| (Some(source), n));
    let number =
        number.parse().map_err(|_| "expected a line, as in 42, common:42 or noise.glsl:42")?;
    Ok(Line { source: source.map(str::to_owned), number })
}
