//! `shadeport completions` and `shadeport man`

use std::path::PathBuf;

use clap::CommandFactory;
use serde_json::json;

use super::{Cli, Console, Outcome};
use crate::diagnostic::Result;
use crate::files::{Guard, WriteError};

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
    let (mut batch, mut names) = (Guard::default().batch(), Vec::new());
    for command in std::iter::once(&root).chain(root.get_subcommands()) {
        let (name, roff) = page(command)?;
        batch.write(&folder.join(&name), roff)?;
        names.push(name);
    }
    batch.commit()?;
    console.say(format!("wrote {} pages to {}", names.len(), folder.display()));
    Ok(console.finish(Outcome::Success, json!({ "files": names }), &[]))
}

/// The file name and the text of a command's page.
fn page(command: &clap::Command) -> Result<(String, Vec<u8>), WriteError> {
    let man = clap_mangen::Man::new(command.clone());
    let (name, mut roff) = (man.get_filename(), Vec::new());
    man.render(&mut roff).map_err(|cause| WriteError::new(name.as_ref(), cause))?;
    Ok((name, roff))
}

fn print(text: &[u8], console: &Console) -> Result<Outcome> {
    if !console.json {
        console.print(text)?;
    }
    Ok(console.finish(Outcome::Success, json!({ "text": String::from_utf8_lossy(text) }), &[]))
}
