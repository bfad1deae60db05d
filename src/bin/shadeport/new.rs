//! `shadeport new`

use std::path::PathBuf;

use shadeport::{Result, folder};

use super::import::Force;
use super::{Console, Outcome};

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
    let project = folder::create(&args.folder, args.force.existing())?;
    let folder = project.folder.to_string_lossy();
    console.say(format!("wrote {folder}: {}", project.files.join(", ")));
    let folder = shlex::try_quote(&folder).unwrap_or_default();
    console.say(format!("see it with `shadeport run {folder}`, which reloads whenever you save"));
    Ok(console.finish(Outcome::Success, &project, &[]))
}
