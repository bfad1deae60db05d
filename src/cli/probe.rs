//! `shadeport probe`

use std::path::PathBuf;

use super::input::ShaderFlags;
use super::playback::{self, PlaybackFlags};
use super::{Console, Outcome};
use crate::diagnostic::{Code, Diagnostic, Location, Result};
use crate::program::Program;
use crate::project::PassId;
use crate::runtime::cpu::{DEFAULT_LOOP_BUDGET, Probe, Report, Shown, Watches};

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
    #[arg(long, value_name = "N", default_value_t = DEFAULT_LOOP_BUDGET)]
    loop_budget: u64,
    #[command(flatten)]
    shader: ShaderFlags,
    #[command(flatten)]
    playback: PlaybackFlags,
}

#[derive(Clone)]
struct Line {
    /// Without it, the line is in the pass's own text.
    source: Option<String>,
    number: usize,
}

#[derive(serde::Serialize)]
struct Reply<'a> {
    pass: PassId,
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
    let mut project = args.shader.load(&args.input)?;
    project.keeps_variables = !args.lines.is_empty() || !args.names.is_empty();
    let program = Program::compile(&project)?;
    let (library, playback) = (playback::library(&project), args.playback.playback(&project));
    let Args { pixel, face, loop_budget, .. } = args;
    let pass = program.find_pass(&args.pass)?;
    let face = if pass == PassId::CUBE_A { face } else { 0 };
    let probe = Probe {
        program: &program,
        library: &library,
        playback: &playback,
        loop_budget,
        pass,
        face,
        pixel,
    };

    let own = project.pass(pass).map(|it| &it.source);
    let is_on_line = |at: &Location| {
        args.lines
            .iter()
            .any(|line| line.number == at.line() && line.is_in(at, own == Some(at.source())))
    };
    let lines = (!args.lines.is_empty()).then_some(&is_on_line as _);
    let report = probe.report(Watches { names: &args.names, lines, limit: args.limit as usize })?;

    let mut warnings = [program.warnings(), &library.take_warnings()].concat();
    if project.keeps_variables && report.sightings.is_empty() && report.omitted == 0 {
        warnings.push(nothing_seen(&args, &report));
    }
    if !report.colour.iter().all(|channel| channel.is_finite()) {
        warnings.extend(probe.origin()?);
    }
    let reply = Reply::new(&args, pass, &report);
    reply.print(console);
    console.report(&warnings);
    Ok(console.finish(Outcome::Success, reply, &warnings))
}

fn nothing_seen(args: &Args, report: &Report) -> Diagnostic {
    let asked =
        if args.lines.is_empty() { "sets such a variable" } else { "uses a variable there" };
    let warning =
        Diagnostic::warning(Code::Usage, format!("nothing that ran for this pixel {asked}"));
    let known = report.variables.iter().map(String::as_str);
    let unknown = args.names.iter().filter(|name| !report.variables.contains(*name));
    unknown.fold(warning, |warning, name| warning.with_suggestion(name, known.clone()))
}

impl Line {
    fn is_in(&self, at: &Location, is_own: bool) -> bool {
        let Some(wanted) = &self.source else { return is_own };
        let plain = |name: &str| name.to_lowercase().replace('_', " ");
        at.source().tab().is_some_and(|tab| plain(tab) == plain(wanted))
            || std::path::Path::new(at.source().name()).ends_with(wanted)
    }
}

impl<'a> Reply<'a> {
    fn new(args: &Args, pass: PassId, report: &'a Report) -> Self {
        let entries = report.sightings.iter().map(|it| {
            let (source, line) = (it.location.source(), it.location.line());
            Entry { name: &it.name, value: &it.value, file: source.name(), tab: source.tab(), line }
        });
        Self {
            pass,
            pixel: args.pixel,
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
