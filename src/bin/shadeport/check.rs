//! `shadeport check`

use std::path::PathBuf;

use serde::Serialize;
use shadeport::input::Found;
use shadeport::variants::{self, Description, Plan, Request, Survey};
use shadeport::{Program, Project, Result};

use super::batch::{self, Report, counted};
use super::input::{LibraryFlags, ShaderFlags};
use super::variants::VariantFlags;
use super::{Console, Outcome, flags};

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
    /// Compile every #define mode, not only the one that is switched on
    #[arg(long, help_heading = "Variants")]
    variants: bool,
    #[command(flatten)]
    variant_flags: VariantFlags,
    #[command(flatten)]
    library: LibraryFlags,
    #[command(flatten)]
    shader: ShaderFlags,
}

#[derive(Serialize)]
struct Checked {
    passes: Vec<CheckedPass>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    variants: Vec<CheckedVariant>,
}

#[derive(Serialize)]
struct CheckedVariant {
    #[serde(flatten)]
    description: Description,
    ok: bool,
}

#[derive(Serialize)]
struct CheckedPass {
    name: String,
    dialect: &'static str,
}

pub(super) fn run(args: Args, console: &Console) -> Result<Outcome> {
    let (inputs, mut overrides) = (Found::require(&args.inputs)?.shaders, args.shader.overrides());
    overrides.library = args.library.kept();
    let request = args.variant_flags.request_if(args.variants)?;
    let check = |project: Project| match &request {
        Some(request) => check_variants(&project, request),
        None => check(&project),
    };
    let summary = batch::run(&inputs, console, |_, input| {
        // A bulk export that is named stands for one shader, as in every other command.
        if args.inputs.iter().any(|named| named == input) {
            return vec![(None, overrides.load(input).and_then(check))];
        }
        let parts = overrides.load_all(input).into_iter();
        parts.map(|part| (part.shader, part.project.and_then(check))).collect()
    });
    Ok(summary.finish("passed", console))
}

fn check(project: &Project) -> Result<Report<Checked>> {
    let program = Program::compile(project)?;
    let passes = passes(&program);
    let line = format!("ok ({})", describe(&passes));
    Ok(Report {
        details: Checked { passes, variants: Vec::new() },
        line,
        diagnostics: program.warnings().to_vec(),
    })
}

fn check_variants(project: &Project, request: &Request) -> Result<Report<Checked>> {
    let plan = Plan::new(project, request)?;
    let Survey { outcomes, diagnostics, program, .. } = plan.check();
    let pairs = || plan.variants().iter().zip(&outcomes);
    let checked = pairs().map(|(variant, outcome)| CheckedVariant {
        description: plan.describe(variant, outcome.same_as()),
        ok: *outcome != variants::Outcome::Broken,
    });
    let details =
        Checked { passes: program.iter().flat_map(passes).collect(), variants: checked.collect() };

    let failed = pairs().filter(|(_, outcome)| **outcome == variants::Outcome::Broken);
    let failed: Vec<_> = failed.map(|(variant, _)| variant.name.clone()).collect();
    let distinct = outcomes.iter().filter(|outcome| outcome.same_as().is_none()).count();
    let all = counted(outcomes.len(), "variant");
    let mut lines = vec![match failed.len() {
        0 => format!("ok ({}), {all}, {distinct} distinct", describe(&details.passes)),
        count => format!("{count} of {all} failed"),
    }];
    lines.extend(failed.into_iter().chain(plan.coverage_note().as_ref().map(flags::line)));
    Ok(Report { details, line: lines.join("\n  "), diagnostics })
}

fn passes(program: &Program) -> Vec<CheckedPass> {
    let passes = program.passes();
    passes
        .map(|pass| CheckedPass { name: pass.name().to_owned(), dialect: pass.dialect().key() })
        .collect()
}

fn describe(passes: &[CheckedPass]) -> String {
    let each: Vec<_> = passes.iter().map(|p| format!("{}: {}", p.name, p.dialect)).collect();
    each.join(", ")
}
