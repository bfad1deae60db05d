//! `shadeport completions` and `shadeport man`

use std::path::PathBuf;

use clap::CommandFactory;
use serde_json::json;
use shadeport::{Code, Diagnostic, Guard, Result};

use super::{Cli, Console, Outcome};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shadeport completions bash > ~/.local/share/bash-completion/completions/shadeport
  shadeport completions fish > ~/.config/fish/completions/shadeport.fish")]
pub(super) struct Completions {
    /// The shell that will run it
    shell: clap_complete::Shell,
}

/// Print the manual page, or write one for each command
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shadeport man | man -l -
  shadeport man -o ~/.local/share/man/man1")]
pub(super) struct Man {
    /// Write shadeport.1, shadeport-render.1 and the others into this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

pub(super) fn completions(args: Completions, console: &Console) -> Result<Outcome> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "shadeport", &mut script);
    print(&script, console)
}

pub(super) fn man(args: Man, console: &Console) -> Result<Outcome> {
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    let Some(folder) = args.output else { return print(&page(&root)?.1, console) };
    let commands = std::iter::once(&root).chain(root.get_subcommands());
    let pages = commands.map(page).collect::<Result<Vec<_>, _>>()?;
    Guard::default().write_all(pages.iter().map(|(name, roff)| (folder.join(name), roff)))?;
    let names: Vec<_> = pages.into_iter().map(|(name, _)| name).collect();
    console.say(format!("wrote {} pages to {}", names.len(), folder.display()));
    Ok(console.finish(Outcome::Success, json!({ "files": names }), &[]))
}

/// The file name and the text of a command's page.
fn page(command: &clap::Command) -> Result<(String, Vec<u8>), Diagnostic> {
    let man = clap_mangen::Man::new(command.clone());
    let (name, mut roff) = (man.get_filename(), Vec::new());
    man.render(&mut roff)
        .map_err(|cause| Diagnostic::error(Code::Io, format!("cannot write {name}: {cause}")))?;
    Ok((name, roff))
}

fn print(text: &[u8], console: &Console) -> Result<Outcome> {
    if !console.json {
        console.print(text)?;
    }
    Ok(console.finish(Outcome::Success, json!({ "text": String::from_utf8_lossy(text) }), &[]))
}
