//! `shadeport new`

use std::path::PathBuf;

use super::import::Force;
use super::{Console, Outcome};
use crate::diagnostic::Result;
use crate::project;

/// Start a project
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shadeport new trails
  shadeport run trails    then edit trails/image.glsl and save")]
pub(super) struct Args {
    /// The folder to write
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[command(flatten)]
    force: Force,
}

pub(super) fn run(args: Args, console: &Console) -> Result<Outcome> {
    let project = project::create(&args.folder, args.force.existing())?;
    console.say(format!("wrote {}: {}", project.folder, project.files.join(", ")));
    let folder = shlex::try_quote(&project.folder).unwrap_or_default();
    console.say(format!("see it with `shadeport run {folder}`, which reloads whenever you save"));
    Ok(console.finish(Outcome::Success, &project, &[]))
}
