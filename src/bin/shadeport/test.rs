//! `shadeport test`

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;
use shadeport::snapshot::{
    DEFAULT_FOLDER, Event, Results, Shard, Suite, Tally, Tested, WhenUnused,
};
use shadeport::{EngineChoice, Result};

use super::input::ShaderFlags;
use super::playback::{EngineFlags, PlaybackFlags};
use super::variants::VariantFlags;
use super::{Console, Outcome, flags, github};

/// Compare a picture of every variant of every shader with its baseline
#[derive(clap::Args)]
#[command(
    mut_arg("size", |size| size.help("The size of each snapshot [default: 256x144]")),
    mut_arg("engine", |engine| engine.help("The engine to render with [default: cpu]")),
    after_help = "\
Examples:
  shadeport test --update                   make or replace baselines under snapshots/
  shadeport test                            exit 1 if any picture differs
  shadeport test shaders --filter mode=2 --report report
  shadeport test --unused fail --shard 1/4 --junit junit.xml"
)]
pub(super) struct Args {
    /// Shaders, projects, and folders to search
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Make the new pictures the baselines; those that match are left untouched
    #[arg(long)]
    update: bool,
    /// Delete the baselines that are provably dead; a run that fails deletes none
    #[arg(long)]
    prune: bool,
    /// What follows from a baseline that nothing uses
    #[arg(long, value_name = "ACTION", default_value = "warn")]
    unused: UnusedFlag,
    /// The folder of baselines
    #[arg(long, value_name = "DIR", default_value = DEFAULT_FOLDER)]
    snapshots: PathBuf,
    /// Test only the snapshots whose path or name holds this text, in any case
    #[arg(long = "filter", value_name = "TEXT")]
    filters: Vec<String>,
    /// Do only part I of N of the work
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<Shard>,
    /// Write DIR/index.html, one page with every picture and difference
    #[arg(long, value_name = "DIR")]
    report: Option<PathBuf>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    variants: VariantFlags,
    #[command(flatten)]
    shader: ShaderFlags,
    #[command(flatten)]
    playback: PlaybackFlags,
    #[command(flatten)]
    engine: EngineFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum UnusedFlag {
    /// List it
    Warn,
    /// Exit with 1, so that a lost mode is seen
    Fail,
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let shard =
        text.split_once('/').and_then(|(i, n)| Shard::new(i.parse().ok()?, n.parse().ok()?));
    shard.ok_or("write I/N with I from 1 to N, such as `2/4`")
}

#[derive(Serialize)]
struct Reply<'a> {
    summary: Tally,
    shaders: &'a [Tested],
    unused: Vec<String>,
    deleted: Vec<String>,
    kept: Vec<Kept>,
    incomplete: usize,
}

#[derive(Serialize)]
struct Kept {
    baseline: String,
    reason: String,
}

pub(super) fn run(args: Args, console: &Console) -> Result<Outcome> {
    let bar = progress_bar(console);
    let results = args.suite()?.run_with(&args.paths, |event| match event {
        Event::Started { name, index, count } => {
            bar.set_length(count as u64);
            bar.set_position(index as u64);
            bar.set_message(name.to_owned());
        }
        Event::Variant { index, count } => {
            bar.set_prefix(if count > 1 { format!("{index}/{count}") } else { String::new() });
        }
        Event::Tested(tested) => bar.suspend(|| {
            console.say(line(tested));
            console.report_on(tested.name.as_ref(), &tested.findings());
        }),
        _ => {}
    })?;
    bar.finish_and_clear();

    let reply = Reply::new(&results);
    if reply.summary.total() > 0 || results.fault().is_none() {
        console.say(format!("\n{}", reply.summary));
    }
    if results.incomplete > 0 {
        console.say(format!(
            "the baselines of {} lack a later time, the sound or the selected variant: `--update` adds them",
            super::batch::counted(results.incomplete, "shader")
        ));
    }
    reply.deleted.iter().for_each(|path| console.say(format!("deleted {path}")));
    results.report.iter().for_each(|path| console.say(format!("report: {}", path.display())));
    console.report(&results.remarks);
    Ok(console.finish(results.fault().into(), reply, &results.diagnostics()))
}

impl Args {
    fn suite(&self) -> Result<Suite> {
        let playback = self.playback.clone();
        let mut suite =
            Suite::new(&self.snapshots).with_playback(move |usual| playback.playback_over(usual));
        suite.overrides = self.shader.overrides();
        suite.variants = self.variants.request()?;
        suite.filters = self.filters.clone();
        suite.shard = self.shard;
        suite.update = self.update;
        suite.prune = self.prune;
        suite.unused = match self.unused {
            UnusedFlag::Warn => WhenUnused::Warn,
            UnusedFlag::Fail => WhenUnused::Fail,
        };
        suite.render = self.engine.options(EngineChoice::Cpu);
        suite.report = self.report.clone();
        suite.junit = self.junit.clone();
        suite.summary = github::step_summary();
        suite.naming = flags::spelling;
        Ok(suite)
    }
}

impl<'a> Reply<'a> {
    fn new(results: &'a Results) -> Self {
        let text = |path: &Path| path.to_string_lossy().replace(MAIN_SEPARATOR, "/");
        let kept = results.leftovers.iter().filter_map(|leftover| {
            Some(Kept {
                baseline: text(&leftover.path),
                reason: leftover.doubt.as_ref()?.to_string(),
            })
        });
        Self {
            summary: results.tally(),
            shaders: &results.shaders,
            unused: results.unused().map(|leftover| text(&leftover.path)).collect(),
            deleted: results.deleted.iter().map(|path| text(path)).collect(),
            kept: kept.collect(),
            incomplete: results.incomplete,
        }
    }
}

/// Shows only on a terminal.
fn progress_bar(console: &Console) -> ProgressBar {
    if console.json || console.quiet {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len}  {msg} {prefix}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(0).with_style(style).with_finish(ProgressFinish::AndClear)
}

fn line(tested: &Tested) -> String {
    let tally = tested.tally();
    let mark = if tally.failed > 0 { "\x1b[1;31mFAIL\x1b[0m" } else { "\x1b[32mok\x1b[0m  " };
    format!("{mark} {}: {tally}", tested.name.replace(char::is_control, "\u{fffd}"))
}
