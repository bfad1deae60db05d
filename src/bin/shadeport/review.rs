//! `shadeport review`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use ::console::{Key, Term};
use serde::Serialize;
use shadeport::snapshot::{DEFAULT_FOLDER, Proposal};
use shadeport::{Diagnostic, Fault, Result};

use super::playback::preview;
use super::{Console, Outcome};

/// Accept or reject, one by one, the pictures that `test` found changed
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shadeport review
  shadeport review --filter cells --accept   accept all that match, without asking
  shadeport review --json                    list what is waiting")]
pub(super) struct Args {
    /// The folder of baselines
    #[arg(long, value_name = "DIR", default_value = DEFAULT_FOLDER)]
    snapshots: PathBuf,
    /// Review only the pictures whose path holds this text, in any case
    #[arg(long = "filter", value_name = "TEXT")]
    filters: Vec<String>,
    /// Accept them all without asking
    #[arg(long, conflicts_with = "reject")]
    accept: bool,
    /// Reject them all without asking
    #[arg(long)]
    reject: bool,
}

#[derive(Clone, Copy)]
enum Decision {
    Accept,
    Reject,
    Skip,
}

#[derive(Default, Serialize)]
struct Reviewed {
    accepted: Vec<String>,
    rejected: Vec<String>,
    pending: Vec<String>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<Outcome> {
    let mut proposals = Proposal::all(&args.snapshots);
    let holds = |name: &str, filter: &String| name.contains(&filter.to_lowercase());
    proposals
        .retain(|p| args.filters.is_empty() || args.filters.iter().any(|f| holds(p.name(), f)));

    // The decision that holds for all the rest.
    let mut standing = match (args.accept, args.reject) {
        (true, _) => Some(Decision::Accept),
        (_, true) => Some(Decision::Reject),
        _ => (console.json || console.quiet).then_some(Decision::Skip),
    };
    let (mut reviewed, mut errors) = (Reviewed::default(), Vec::<Diagnostic>::new());
    for (index, proposal) in proposals.iter().enumerate() {
        let decision = standing.unwrap_or_else(|| {
            let place = format!("[{}/{}]", index + 1, proposals.len());
            console.say(format!("\n\x1b[1m{place} {}\x1b[0m", proposal.name()));
            show(proposal, console).unwrap_or_else(|error| console.report(error.diagnostics()));
            let (decision, is_for_all) = ask(console);
            standing = is_for_all.then_some(decision);
            decision
        });
        let list = match decision {
            Decision::Accept => match proposal.accept() {
                Ok(()) => &mut reviewed.accepted,
                Err(error) => {
                    console.report(error.diagnostics());
                    errors.extend_from_slice(error.diagnostics());
                    &mut reviewed.pending
                }
            },
            Decision::Reject => {
                proposal.reject();
                &mut reviewed.rejected
            }
            Decision::Skip => &mut reviewed.pending,
        };
        list.push(proposal.name().to_owned());
    }

    let [accepted, rejected, left] =
        [&reviewed.accepted, &reviewed.rejected, &reviewed.pending].map(Vec::len);
    console.say(match proposals.len() {
        0 => "nothing to review: only a failed `shadeport test` leaves pictures for it".to_owned(),
        _ => format!("{accepted} accepted, {rejected} rejected, {left} left for later"),
    });
    Ok(console.finish(Fault::gravest(&errors).into(), reviewed, &errors))
}

/// Prints what changed, and the pictures side by side with their files.
fn show(proposal: &Proposal, console: &Console) -> Result<()> {
    const WIDEST: u32 = 64;
    const GAP: usize = 2;
    let comparison = proposal.compare()?;
    console.say(&comparison.summary);
    let room = usize::from(Term::stdout().size().1) / comparison.pictures.len().max(1);
    let columns = (room.saturating_sub(GAP) as u32).clamp(8, WIDEST);
    let previews: Vec<_> =
        comparison.pictures.iter().map(|shown| preview(&shown.frame(), columns)).collect();
    let panes = comparison.pictures.iter().zip(&previews);
    let panes: Vec<Vec<_>> = panes
        .map(|(shown, text)| [shown.caption].into_iter().chain(text.lines()).collect())
        .collect();
    for row in 0..panes.iter().map(Vec::len).max().unwrap_or(0) {
        let cell = |pane: &Vec<&str>| {
            let text = pane.get(row).copied().unwrap_or_default();
            let width = anstream::adapter::strip_str(text).map(|part| part.chars().count()).sum();
            format!("{text}{}", " ".repeat((columns as usize + GAP).saturating_sub(width)))
        };
        console.say(panes.iter().map(cell).collect::<String>().trim_end());
    }
    for shown in comparison.pictures.iter().filter(|shown| shown.path.exists()) {
        console.say(format!("{:<5} {}", format!("{}:", shown.caption), shown.path.display()));
    }
    Ok(())
}

/// The user's decision, and whether it holds for all the rest.
fn ask(console: &Console) -> (Decision, bool) {
    console.say("[a]ccept  [r]eject  [s]kip  [A]ccept all  [R]eject all  [q]uit");
    loop {
        return match answer().as_deref().map(str::trim) {
            Some("a" | "accept" | "y") => (Decision::Accept, false),
            Some("r" | "reject" | "n") => (Decision::Reject, false),
            Some("s" | "skip") => (Decision::Skip, false),
            Some("A") => (Decision::Accept, true),
            Some("R") => (Decision::Reject, true),
            Some("q" | "quit" | "S") | None => (Decision::Skip, true),
            Some(_) => continue,
        };
    }
}

/// One key from a terminal, and otherwise one line. `None` when no more will come.
fn answer() -> Option<String> {
    let terminal = Term::stdout();
    if !(terminal.is_term() && io::stdin().is_terminal()) {
        return io::stdin().lines().next()?.ok();
    }
    match terminal.read_key_raw().ok()? {
        Key::CtrlC | Key::Escape | Key::Char('\u{4}') => None,
        Key::Char(key) => Some(key.to_string()),
        _ => Some(String::new()),
    }
}
