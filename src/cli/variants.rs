//! `shadeport variants`

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::input::ShaderFlags;
use super::playback::{EngineFlags, PlaybackFlags};
use super::{Console, Outcome};
use crate::diagnostic::{Code, Diagnostic, Fault, Result, Severity};
use crate::files::Guard;
use crate::input::files_of;
use crate::lower::Origin;
use crate::output;
use crate::project::{AxisSetting, Define, Project, is_identifier};
use crate::runtime::{EngineChoice, Playback, Renderer};
use crate::snapshot::Sheet;
use crate::variants::{Axis, Compiled, Coverage, Description, Findings, Plan, Request, Variant};

/// The flags that choose a shader's variants.
#[derive(Clone, Default, clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct VariantFlags {
    /// Try these values for a macro or a uniform; `on` and `off` define it and leave it undefined
    #[arg(long = "axis", value_name = "NAME=A,B,...", value_parser = axis, help_heading = "Variants")]
    axes: Vec<AxisSetting>,
    /// Take every combination, even above 64
    #[arg(long, help_heading = "Variants")]
    all: bool,
}

impl VariantFlags {
    pub fn request(&self) -> Request {
        Request { axes: self.axes.clone(), all: self.all, ..Request::default() }
    }
}

fn axis(text: &str) -> Result<AxisSetting, String> {
    let (name, list) = text.split_once('=').ok_or("write NAME=A,B,..., such as `SCALE=4.0,8.0`")?;
    if !is_identifier(name.trim()) {
        return Err(format!("`{name}` cannot name a macro"));
    }
    // The commas of `vec2(1,2)` belong to their value.
    let mut depth = 0;
    let values = list.split(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    });
    let value = |text: &str| match text.trim() {
        text if text.is_empty() || text.contains(['\n', '\r']) => {
            Err("a value is one line, and not empty")
        }
        "on" => Ok(Define::On),
        "off" => Ok(Define::Off),
        text => Ok(Define::Value(text.to_owned())),
    };
    let values = values.map(value).collect::<Result<_, _>>()?;
    Ok(AxisSetting { name: name.trim().to_owned(), values, location: None })
}

/// List the modes that a shader keeps behind #define, and their combinations
#[derive(clap::Args)]
#[command(
    mut_arg("size", |size| size.help("The size of each picture on the sheet [default: 320x180]")),
    after_help = "\
Examples:
  shadeport variants voronoi.glsl
  shadeport variants voronoi.glsl --sheet modes.png      a labelled picture of each
  shadeport variants voronoi.glsl -D MODE=1 --axis SCALE=4.0,8.0 --json"
)]
pub(super) struct Args {
    /// A shader file, ShaderToy JSON, a project, an article, or `-` for standard input
    input: PathBuf,
    /// Draw every variant on one labelled contact sheet
    #[arg(long, value_name = "FILE.png")]
    sheet: Option<PathBuf>,
    #[command(flatten)]
    variants: VariantFlags,
    #[command(flatten)]
    shader: ShaderFlags,
    #[command(flatten)]
    playback: PlaybackFlags,
    #[command(flatten)]
    engine: EngineFlags,
}

#[derive(Serialize)]
struct Listing<'a> {
    axes: Vec<&'a Axis>,
    coverage: Coverage,
    variants: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    #[serde(flatten)]
    description: Description,
    compiles: Option<bool>,
}

/// What is known of a variant.
#[derive(Clone, Copy, PartialEq)]
enum Row<'a> {
    Distinct,
    SameAs(&'a Variant),
    Broken,
    NotCompiled,
}

impl<'a> Row<'a> {
    fn of(compiled: &Compiled<'a>) -> Self {
        let unique = if compiled.program.is_ok() { Self::Distinct } else { Self::Broken };
        compiled.same_as.map_or(unique, Self::SameAs)
    }
}

pub(super) fn run(args: Args, console: &Console) -> Result<Outcome> {
    let project = args.shader.load(&args.input)?;
    let plan = Plan::new(&project, &args.variants.request())?;
    let mut findings = Findings::new(&plan);
    let mut rows = match &args.sheet {
        Some(path) => draw_sheet(path, &args, &project, &plan, &mut findings)?,
        None => compare(&plan, args.variants.all, &mut findings),
    };
    let mut diagnostics = findings.into_diagnostics();
    if rows.len() < plan.variants.len() {
        let message = format!(
            "the shader is large, so only {} of its {} variants were compiled and compared",
            rows.len(),
            plan.variants.len()
        );
        let help = "`check --variants` compiles them all";
        diagnostics.push(Diagnostic::warning(Code::Limit, message).with_help(help));
        rows.resize(plan.variants.len(), Row::NotCompiled);
    }

    // A list is whole even if some of its variants are broken. A sheet is not.
    if args.sheet.is_none() && rows.iter().any(|row| *row != Row::Broken) {
        diagnostics = diagnostics.into_iter().map(|d| d.with_severity(Severity::Warning)).collect();
    }
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    let fault: Option<Fault> = errors.map(|error| error.code().fault()).max();

    console.report(&diagnostics);
    console.say(table(&plan, &rows));
    if let Some(path) = args.sheet.as_ref().filter(|_| fault.is_none()) {
        console.say(format!("wrote {}", path.display()));
    }
    let entry = |(variant, &row)| Entry {
        description: plan
            .describe(variant, if let Row::SameAs(first) = row { Some(first) } else { None }),
        compiles: (row != Row::NotCompiled).then_some(row != Row::Broken),
    };
    let listing = Listing {
        axes: plan.free_axes().map(|(_, axis)| axis).collect(),
        coverage: plan.coverage,
        variants: plan.variants.iter().zip(&rows).map(entry).collect(),
    };
    diagnostics.extend(plan.coverage_note());
    Ok(console.finish(fault.map_or(Outcome::Success, Outcome::Failure), listing, &diagnostics))
}

fn compare<'a>(plan: &'a Plan, is_unhurried: bool, findings: &mut Findings<'a>) -> Vec<Row<'a>> {
    let row = |compiled: Compiled<'a>| {
        if let Err(error) = &compiled.program {
            let errors = error.diagnostics().iter().filter(|diagnostic| diagnostic.is_error());
            findings
                .add_diagnostics(compiled.variant, &errors.take(1).cloned().collect::<Vec<_>>());
        }
        Row::of(&compiled)
    };
    if is_unhurried {
        plan.compile(Origin::default()).map(row).collect()
    } else {
        plan.compile_briefly().map(row).collect()
    }
}

fn draw_sheet<'a>(
    path: &Path,
    args: &Args,
    project: &Project,
    plan: &'a Plan,
    findings: &mut Findings<'a>,
) -> Result<Vec<Row<'a>>> {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
        let message = format!("a sheet is a PNG file, so {} should end in .png", path.display());
        return Err(Diagnostic::error(Code::Usage, message).into());
    }
    let usual = Playback { size: Sheet::PICTURE_SIZE, ..Playback::of(project) };
    let playback = args.playback.playback_over(usual);
    let renderer = Renderer::new(args.engine.options(EngineChoice::Auto));
    let mut sheet = Sheet::new(project.name(), plan, playback.size)?;
    let (guard, library) = (Guard::default(), crate::media::Library::default().with_user_folder());
    guard.protect(files_of(project));
    guard.check(path)?;
    let (mut rows, mut is_blank) = (Vec::new(), true);
    for compiled in plan.compile(Origin::default()) {
        findings.add(&compiled);
        rows.push(Row::of(&compiled));
        let Compiled { variant, program, same_as, .. } = compiled;
        guard.protect(program.iter().flat_map(|program| library.files_of(program)));
        if let Some(first) = same_as {
            sheet.repeat(variant, first);
            continue;
        }
        match program.and_then(|program| renderer.render(&program, &playback)) {
            Ok(picture) => {
                findings.add_general(picture.warnings());
                sheet.show(variant, &picture.into_image());
                is_blank = false;
            }
            Err(error) => {
                findings.add_diagnostics(variant, error.diagnostics());
                sheet.apologise(variant, &error);
            }
        }
    }
    if !is_blank {
        guard.write(path, output::png_bytes(&sheet.finish()))?;
    }
    Ok(rows)
}

/// The axes, a line for each variant, and the counts.
fn table(plan: &Plan, rows: &[Row]) -> String {
    /// With more axes than this, a variant is shown by how it differs from the source.
    const MOST_COLUMNS: usize = 6;
    let axes: Vec<_> = plan.free_axes().collect();
    if axes.is_empty() {
        return "no axes, so 1 variant; `--axis NAME=A,B` adds one".to_owned();
    }
    let legend = axes.iter().map(|(_, axis)| {
        let star = |index| if axis.current == Some(index) { "*" } else { "" };
        let choices =
            axis.choices.iter().enumerate().map(|(i, choice)| format!("{}{choice}", star(i)));
        let place = axis.location.as_ref().map(|at| format!("{}:{}", at.source(), at.line()));
        vec![axis.name.clone(), place.unwrap_or_default(), choices.collect::<Vec<_>>().join(", ")]
    });
    let heading = ["axis", "from", "values (* as written)"].map(String::from).to_vec();
    let legend = aligned([heading].into_iter().chain(legend).collect());

    let is_wide = axes.len() > MOST_COLUMNS;
    let cells = |variant: &Variant| -> Vec<String> {
        let chosen = axes.iter().map(|&(i, axis)| (axis, variant.choices[i]));
        if !is_wide {
            return chosen.map(|(axis, index)| axis.choices[index].to_string()).collect();
        }
        let changed = chosen.filter(|(axis, index)| axis.current != Some(*index));
        let changed: Vec<_> =
            changed.map(|(a, i)| format!("{}={}", a.name, a.choices[i].setting)).collect();
        vec![if changed.is_empty() { "nothing".to_owned() } else { changed.join(" ") }]
    };
    let line = |number: String, mut cells: Vec<String>, remark: String| {
        cells.insert(if is_wide { 0 } else { cells.len() }, remark);
        [vec![number], cells].concat()
    };
    let names = axes.iter().map(|(_, axis)| axis.name.clone());
    let heading =
        if is_wide { vec!["changed from the source".to_owned()] } else { names.collect() };
    let lines = plan.variants.iter().zip(rows).enumerate().map(|(index, (variant, row))| {
        let remark = match row {
            Row::Distinct => String::new(),
            Row::SameAs(first) => format!("same as {}", plan.position(first) + 1),
            Row::Broken => "does not compile".to_owned(),
            Row::NotCompiled => "not compared".to_owned(),
        };
        line((index + 1).to_string(), cells(variant), remark)
    });
    let lines =
        aligned([line("#".into(), heading, String::new())].into_iter().chain(lines).collect());

    let count = |kind| rows.iter().filter(|&&row| row == kind).count();
    let counted =
        |count, one: &str, many: &str| format!("{count} {}", if count == 1 { one } else { many });
    let mut summary =
        vec![counted(axes.len(), "axis", "axes"), counted(rows.len(), "variant", "variants")];
    if count(Row::NotCompiled) == 0 {
        summary.push(counted(count(Row::Distinct), "distinct program", "distinct programs"));
    }
    let broken = count(Row::Broken);
    summary.extend(
        (broken > 0).then(|| counted(broken, "that does not compile", "that do not compile")),
    );
    let note = plan
        .coverage_note()
        .map(|note| format!("\n{}", super::flags::line(&note)))
        .unwrap_or_default();
    format!("{legend}\n{lines}\n{}{note}", summary.join(", "))
}

/// Lines whose cells are padded into columns.
fn aligned(lines: Vec<Vec<String>>) -> String {
    let width =
        |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..lines[0].len()).map(width).collect();
    let padded = |line: &Vec<String>| {
        let cells = line.iter().zip(&widths).filter(|(_, width)| **width > 0);
        let cells = cells
            .map(|(cell, &width)| cell.clone() + &" ".repeat(width + 2 - cell.chars().count()));
        cells.collect::<String>().trim_end().replace(char::is_control, " ") + "\n"
    };
    lines.iter().map(padded).collect()
}
