//! `shadeport export`

use std::path::{Path, PathBuf};

use serde_json::json;

use super::input::ShaderFlags;
use super::{Console, Outcome};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::files;
use crate::program::Program;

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
    let project = args.flags.load(&args.input)?;
    // Only compiling tells the types of uniforms. Work in progress may be exported all the same.
    let (constants, mut warnings) = match Program::compile(&project) {
        Ok(program) => (program.uniform_constants(), program.warnings),
        Err(error) if !project.uniforms.is_empty() => return Err(error),
        Err(_) => {
            let warning = Diagnostic::warning(Code::Syntax, "the shader does not compile")
                .with_help("`shadeport check` shows why");
            (Default::default(), [project.warnings.clone(), vec![warning]].concat())
        }
    };
    let (json, losses) = project.to_site_json(&constants)?;
    warnings.extend(losses);
    console.report(&warnings);
    if args.output == Path::new("-") {
        console.print(json)?;
        return Ok(Outcome::Success);
    }
    files::write(&args.output, json)?;
    let output = args.output.display().to_string();
    console.say(format!("wrote {output}"));
    Ok(console.finish(Outcome::Success, json!({ "output": output }), &warnings))
}
