//! `shadeport profile`

use std::path::PathBuf;

use shadeport::profile::{Counts, Part, Profile, Profiler};
use shadeport::{Program, RenderOptions, Result};

use super::input::ShaderFlags;
use super::playback::PlaybackFlags;
use super::{Console, Outcome};

/// Count the work of each pass, function and line, and print the most costly
#[derive(clap::Args)]
#[command(after_help = "\
It counts the last frame on the built-in engine, so the counts are the same on every machine.

Examples:
  shadeport profile shader.glsl
  shadeport profile shader.json --time 10 --size 320x180 -o heat.png
  shadeport profile project/ --pass buffer_a --frames 30 --json")]
pub(super) struct Args {
    /// A shader, ShaderToy JSON, a project folder, a Markdown file, or - for standard input
    input: PathBuf,
    /// Draw the cost of each pixel into this PNG
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Count only this pass [default: all but Sound, and the heat map is the Image's]
    #[arg(long)]
    pass: Option<String>,
    /// The most functions and lines to print; --json has them all
    #[arg(long, value_name = "N", default_value_t = 10)]
    top: usize,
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
    size: [u32; 2],
    hottest_pixel: u64,
    output: Option<String>,
    passes: Vec<Entry<'a>>,
    functions: Vec<Entry<'a>>,
    lines: Vec<Entry<'a>>,
}

#[derive(serde::Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    subject: Subject<'a>,
    share: f64,
    cost: u64,
    #[serde(flatten)]
    counts: Counts,
}

#[derive(serde::Serialize)]
#[serde(untagged)]
enum Subject<'a> {
    Pass { name: &'a str },
    Function { name: &'a str, file: &'a str, tab: Option<&'a str> },
    Line { file: &'a str, tab: Option<&'a str>, line: usize, source: &'a str },
}

pub(super) fn run(args: Args, console: &Console) -> Result<Outcome> {
    let project = args.shader.load(&args.input)?;
    let (mut profiler, playback) = (Profiler::default(), args.playback.playback(&project));
    (profiler.pass, profiler.loop_budget) = (args.pass, args.loop_budget);
    let profile = profiler.run(&Program::compile(&project)?, &playback)?;
    if let Some(path) = &args.output {
        profile.save_heat_map(path)?;
    }
    let output = args.output.map(|path| path.display().to_string());
    let reply = Reply::new(&profile, playback.size, output);
    reply.print(args.top, console);
    console.report(&profile.warnings);
    Ok(console.finish(Outcome::Success, reply, &profile.warnings))
}

fn entries<'a>(parts: &'a [Part], subject: fn(&'a Part) -> Subject<'a>) -> Vec<Entry<'a>> {
    let entry = |part @ &Part { share, counts, .. }| Entry {
        subject: subject(part),
        share,
        cost: counts.cost(),
        counts,
    };
    parts.iter().map(entry).collect()
}

impl<'a> Reply<'a> {
    fn new(profile: &'a Profile, size: [u32; 2], output: Option<String>) -> Self {
        Self {
            size,
            hottest_pixel: profile.hottest_pixel(),
            output,
            passes: entries(&profile.passes, |part| Subject::Pass { name: &part.name }),
            functions: entries(&profile.functions, |Part { name, location, .. }| {
                Subject::Function {
                    name,
                    file: location.source().name(),
                    tab: location.source().tab(),
                }
            }),
            lines: entries(&profile.lines, |Part { name, location, .. }| {
                let (file, tab) = (location.source().name(), location.source().tab());
                Subject::Line { file, tab, line: location.line(), source: name }
            }),
        }
    }

    fn print(&self, top: usize, console: &Console) {
        const LONGEST_SOURCE: usize = 72;
        let [width, height] = self.size;
        let per_pixel = |count: u64| count as f64 / (f64::from(width) * f64::from(height));
        console.say(format_args!("The work for each pixel of a frame of {width}x{height}"));
        let tables = [
            ("pass", &self.passes, usize::MAX),
            ("function", &self.functions, top),
            ("line", &self.lines, top),
        ];
        for (heading, entries, most) in tables {
            console.say(format_args!("\n share  operations    reads  iterations  {heading}"));
            for Entry { subject, share, counts, .. } in entries.iter().take(most) {
                let subject = match *subject {
                    Subject::Pass { name } | Subject::Function { name, .. } => name.to_owned(),
                    Subject::Line { file, tab, line, source } => {
                        format!("{}:{line}  {source:.LONGEST_SOURCE$}", tab.unwrap_or(file))
                    }
                };
                let [operations, reads, iterations] =
                    [counts.operations, counts.reads, counts.iterations].map(per_pixel);
                let percent = share * 100.0;
                console.say(format_args!(
                    "{percent:5.1}%{operations:12.1}{reads:9.1}{iterations:12.1}  {subject}"
                ));
            }
        }
        if let Some(output) = &self.output {
            console.say(format_args!(
                "\nwrote {output}, where white is a cost of {}",
                self.hottest_pixel
            ));
        }
    }
}
