//! `shadeport check`

use std::path::PathBuf;

use serde::Serialize;

use super::batch::{self, Report, counted};
use super::input::ShaderFlags;
use super::variants::VariantFlags;
use super::{Console, Outcome};
use crate::diagnostic::Result;
use crate::lower::Origin;
use crate::program::Program;
use crate::project::{Found, Project};
use crate::variants::{Description, Findings, Plan, Request};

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
    shader: ShaderFlags,
}

#[derive(Default, Serialize)]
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
    let (inputs, overrides) = (Found::require(&args.inputs)?.shaders, args.shader.overrides());
    let request = batch::variants_asked(args.variants, &args.variant_flags);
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
        diagnostics: program.warnings,
    })
}

fn check_variants(project: &Project, request: &Request) -> Result<Report<Checked>> {
    let plan = Plan::new(project, request)?;
    let (mut findings, mut checked) = (Findings::new(&plan), Checked::default());
    let (mut distinct, mut failed) = (0, Vec::new());
    for compiled in plan.compile(Origin::default()) {
        findings.add(&compiled);
        let description = plan.describe(compiled.variant, compiled.same_as);
        checked.variants.push(CheckedVariant { description, ok: compiled.program.is_ok() });
        match &compiled.program {
            Ok(program) if checked.passes.is_empty() => checked.passes = passes(program),
            Ok(_) => {}
            Err(_) => failed.push(compiled.variant.name.as_str()),
        }
        distinct += usize::from(compiled.same_as.is_none());
    }

    let all = counted(plan.variants.len(), "variant");
    let mut lines = vec![match failed.len() {
        0 => format!("ok ({}), {all}, {distinct} distinct", describe(&checked.passes)),
        count => format!("{count} of {all} failed"),
    }];
    lines.extend(
        failed
            .into_iter()
            .map(str::to_owned)
            .chain(plan.coverage_note().as_ref().map(super::flags::line)),
    );
    Ok(Report {
        details: checked,
        line: lines.join("\n  "),
        diagnostics: findings.into_diagnostics(),
    })
}

fn passes(program: &Program) -> Vec<CheckedPass> {
    let passes = program.passes.iter();
    passes
        .map(|pass| CheckedPass { name: pass.id.key().to_owned(), dialect: pass.dialect.key() })
        .collect()
}

fn describe(passes: &[CheckedPass]) -> String {
    let each: Vec<_> = passes.iter().map(|p| format!("{}: {}", p.name, p.dialect)).collect();
    each.join(", ")
}
