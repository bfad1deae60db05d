//! `shadeport check`

use std::path::PathBuf;

use serde::Serialize;

use super::batch::{self, Report};
use super::input::ShaderFlags;
use super::{Console, Outcome};
use crate::diagnostic::Result;
use crate::program::Program;
use crate::project::{Project, find_shaders};

/// Report a shader's errors and warnings, without a device
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shadeport check voronoi.glsl
  shadeport check --strict shaders/         refuse all that the site refuses
  shadeport check --variants voronoi.glsl   compile every #define mode")]
pub(super) struct Args {
    /// Shader files, ShaderToy JSON, projects, folders to search, or `-` for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    shader: ShaderFlags,
}

#[derive(Default, Serialize)]
struct Checked {
    passes: Vec<CheckedPass>,
}

#[derive(Serialize)]
struct CheckedPass {
    name: &'static str,
    dialect: &'static str,
}

pub(super) fn run(args: Args, console: &Console) -> Result<Outcome> {
    let inputs = find_shaders(&args.inputs)?;
    let summary = batch::run(&inputs, console, |_, input| check(&args.shader.load(input)?));
    Ok(summary.finish("passed", console))
}

fn check(project: &Project) -> Result<Report<Checked>> {
    let program = Program::compile(project)?;
    let passes = passes(&program);
    let line = format!("ok ({})", describe(&passes));
    Ok(Report { details: Checked { passes }, line, diagnostics: program.warnings })
}

fn passes(program: &Program) -> Vec<CheckedPass> {
    let passes = program.passes.iter();
    passes.map(|pass| CheckedPass { name: pass.kind.key(), dialect: pass.dialect.key() }).collect()
}

fn describe(passes: &[CheckedPass]) -> String {
    let each: Vec<_> = passes.iter().map(|p| format!("{}: {}", p.name, p.dialect)).collect();
    each.join(", ")
}
