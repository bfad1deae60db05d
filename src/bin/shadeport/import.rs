//! `shadeport import`

use std::path::PathBuf;

use serde_json::json;
use shadeport::Result;
use shadeport::folder::{self, Existing, Imported};

use super::{Console, Outcome};

/// Turn ShaderToy JSON, or tabs copied from the site, into a project folder that you can edit
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shadeport import seascape.json -o seascape
  shadeport import all_my_shaders.json -o shaders    a folder for each shader
  shadeport import copied_tabs -o project            with the wiring that is guessed")]
pub(super) struct Args {
    /// JSON from the API, the editor, the browser plugin (also its ZIP) or a bulk export, a folder of tabs, or -
    #[arg(value_name = "FILE")]
    input: PathBuf,
    /// The folder to write
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Take only this shader of a bulk export: its id, title or number
    #[arg(long, value_name = "ID")]
    shader: Option<String>,
    #[command(flatten)]
    force: Force,
}

#[derive(clap::Args)]
pub(super) struct Force {
    /// Replace files that exist already
    #[arg(long)]
    force: bool,
}

impl Force {
    pub fn existing(&self) -> Existing {
        if self.force { Existing::Replace } else { Existing::Refuse }
    }
}

pub(super) fn run(args: Args, console: &Console) -> Result<Outcome> {
    let Imported { projects, warnings, .. } =
        folder::import(&args.input, args.shader.as_deref(), &args.output, args.force.existing())?;
    console.report(&warnings);
    for project in &projects {
        let by = if project.author.is_empty() { "" } else { " by " };
        let credit = format!("\"{}\"{by}{}", project.title, project.author);
        console.say(format!(
            "wrote {}: {}",
            project.folder.display(),
            credit.replace(char::is_control, " ")
        ));
    }
    Ok(console.finish(Outcome::Success, json!({ "projects": projects }), &warnings))
}
