//! `shadeport export`

use std::path::{Path, PathBuf};

use serde_json::json;
use shadeport::Result;

use super::input::ShaderFlags;
use super::{Console, Outcome};

/// Write a shader as the site's JSON
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shadeport export trails -o trails.json
  shadeport export voronoi.glsl -D MODE=2 -o -

The site has no #include, -D or custom uniforms, so they are written into the code.")]
pub(super) struct Args {
    /// A shader file, ShaderToy JSON, a project folder, a Markdown file, a gallery name, or -
    input: PathBuf,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE.json")]
    output: PathBuf,
    #[command(flatten)]
    flags: ShaderFlags,
}

pub(super) fn run(args: Args, console: &Console) -> Result<Outcome> {
    let export = args.flags.load(&args.input)?.export()?;
    let (json, warnings) = (export.json(), export.warnings());
    console.report(warnings);
    if args.output == Path::new("-") {
        console.print(json)?;
        return Ok(Outcome::Success);
    }
    export.save(&args.output)?;
    let output = args.output.display().to_string();
    console.say(format!("wrote {output}"));
    Ok(console.finish(Outcome::Success, json!({ "output": output }), warnings))
}
