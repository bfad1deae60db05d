//! `shadeport gallery`

use shadeport::Result;
use shadeport::gallery::EXHIBITS;

use super::{Console, Outcome};

const EXAMPLES: &str = "\
Examples:
  shadeport gallery
  shadeport run gallery:fire
  shadeport render gallery:voronoi -D MODE=2 -o borders.png
  shadeport variants gallery:hashes --sheet hashes.png";

/// List the shaders that are built in; any command takes one as gallery:NAME
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {}

pub(super) fn run(_: Args, console: &Console) -> Result<Outcome> {
    let width = EXHIBITS.iter().map(|exhibit| exhibit.name.len()).max().unwrap_or(0);
    for exhibit in EXHIBITS {
        console.say(format_args!("{:width$}  {}", exhibit.name, exhibit.description));
    }
    console.say("\nTo see one: shadeport run gallery:NAME");
    Ok(console.finish(Outcome::Success, serde_json::json!({ "shaders": EXHIBITS }), &[]))
}
