//! `shadeport test`

use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use super::input::ShaderFlags;
use super::playback::{EngineFlags, PlaybackFlags};
use super::variants::VariantFlags;
use super::{Console, Outcome};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::runtime::EngineChoice;
use crate::snapshot::{DEFAULT_FOLDER, Options, Selection, Shard, Store, Suite, Tally, Tested};
use crate::snapshot::{Unused, write_junit, write_report};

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
  shadeport test --shard 1/4 --junit junit.xml"
)]
pub(super) struct Args {
    /// Shaders, projects, and folders to search
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Make the new pictures the baselines; those that match are left untouched
    #[arg(long)]
    update: bool,
    /// Delete the baselines that nothing uses
    #[arg(long)]
    prune: bool,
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

fn shard(text: &str) -> Result<Shard, &'static str> {
    let parts = text.split_once('/').and_then(|(i, n)| Some((i.parse().ok()?, n.parse().ok()?)));
    match parts {
        Some((number, count)) if (1..=count).contains(&number) => Ok(Shard { number, count }),
        _ => Err("write I/N with I from 1 to N, such as `2/4`"),
    }
}

#[derive(Serialize)]
struct Results<'a> {
    summary: Tally,
    shaders: &'a [Tested],
    unused: Vec<String>,
    deleted: Vec<String>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<Outcome> {
    let store = Store::new(&args.snapshots);
    let bar = progress_bar(console);
    let progress =
        |done, all| bar.set_prefix(if all > 1 { format!("{done}/{all}") } else { String::new() });
    let (load, adjust) =
        (|path: &_| args.shader.load(path), |usual| args.playback.playback_over(usual));
    let mut suite = Suite::new(Options {
        store: store.clone(),
        request: args.variants.request(),
        selection: Selection { filters: args.filters.clone(), shard: args.shard },
        update: args.update,
        render: args.engine.options(EngineChoice::Cpu),
        load: &load,
        adjust: &adjust,
        progress: &progress,
    });
    let mut targets = suite.find(&args.paths)?;
    targets.extend(suite.recall(&args.paths, &targets));
    let guard = crate::files::Guard::default();
    let projects = targets.iter().filter_map(|target| load(&target.path).ok());
    guard.protect(projects.flat_map(|project| crate::input::files_of(&project)));
    let reserve = |path: PathBuf| guard.reserve(&path, crate::files::Purpose::Report);
    let page = args.report.as_ref().map(|folder| reserve(folder.join("index.html"))).transpose()?;
    let junit = args.junit.clone().map(reserve).transpose()?;
    bar.set_length(targets.len() as u64);

    let (mut shaders, mut diagnostics) = (Vec::new(), Vec::new());
    for target in &targets {
        bar.set_message(target.path.display().to_string());
        let tested = suite.test(target);
        bar.inc(1);
        if !tested.cases.is_empty() {
            let findings = tested.findings();
            bar.suspend(|| {
                console.say(line(&tested));
                console.report(&findings);
            });
            diagnostics.extend(findings);
            shaders.push(tested);
        }
    }
    bar.finish_and_clear();

    let summary = Tally::of(&shaders);
    let mut results =
        Results { summary, shaders: &shaders, unused: Vec::new(), deleted: Vec::new() };
    let mut last_words = Vec::from_iter(suite.require_work(&args.paths).err());
    if last_words.is_empty() {
        last_words = sweep(&args, &suite, &store, &mut results);
        console.say(format!("\n{summary}"));
    }
    results.deleted.iter().for_each(|path| console.say(format!("deleted {path}")));
    if let Some(page) = page {
        match write_report(page, &shaders, &results.unused) {
            Ok(path) => console.say(format!("report: {}", path.display())),
            Err(error) => last_words.push(error.into()),
        }
    }
    last_words.extend(junit.and_then(|file| write_junit(file, &shaders).err().map(Into::into)));
    last_words.extend(summary.failure(&store.flag()));
    console.report(&last_words);

    diagnostics.extend(last_words);
    let faults = diagnostics.iter().filter(|d| d.is_error()).map(|error| error.code().fault());
    Ok(console.finish(
        faults.max().map_or(Outcome::Success, Outcome::Failure),
        results,
        &diagnostics,
    ))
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
    let tally = Tally::of(std::slice::from_ref(tested));
    let mark = if tally.failed > 0 { "\x1b[1;31mFAIL\x1b[0m" } else { "\x1b[32mok\x1b[0m  " };
    format!("{mark} {}: {tally}", tested.name.replace(char::is_control, "\u{fffd}"))
}

/// Lists the unused baselines, or deletes them.
fn sweep(args: &Args, suite: &Suite, store: &Store, results: &mut Results) -> Vec<Diagnostic> {
    // These flags leave variants out, whose baselines are still in use without them.
    let narrows = |flag: &String| ["-D", "-U", "--set", "--seed"].contains(&flag.as_str());
    if !args.variants.request().axes.is_empty() || args.shader.arguments().iter().any(narrows) {
        let message = "`--prune` deletes nothing when flags choose the variants";
        return Vec::from_iter(args.prune.then(|| Diagnostic::warning(Code::Usage, message)));
    }
    let mut diagnostics = Vec::new();
    for unused @ Unused { path } in &suite.unused(&args.paths) {
        let deletion = args.prune.then(|| unused.delete(store));
        let list =
            if deletion == Some(Ok(())) { &mut results.deleted } else { &mut results.unused };
        list.push(path.display().to_string());
        diagnostics.extend(deletion.and_then(Result::err));
    }
    if !args.prune && !results.unused.is_empty() {
        let message = match results.unused.len() {
            1 => "1 baseline is unused".to_owned(),
            count => format!("{count} baselines are unused"),
        };
        let warning =
            Diagnostic::warning(Code::Snapshot, message).with_note(results.unused.join("\n"));
        diagnostics.push(warning.with_help("to delete them, run this again with `--prune`"));
    }
    // Another shard may be writing there.
    if args.shard.is_none() {
        store.tidy();
    }
    diagnostics
}
