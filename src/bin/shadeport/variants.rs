//! `shadeport variants`

use std::path::PathBuf;

use serde::Serialize;
use shadeport::input::Define;
use shadeport::variants::{Axis, Coverage, Description, Outcome, Plan, Request, Survey, Variant};
use shadeport::{EngineChoice, Fault, Renderer, Result};

use super::input::ShaderFlags;
use super::playback::{EngineFlags, PlaybackFlags};
use super::{Console, flags};

/// The flags that choose a shader's variants.
#[derive(Clone, Default, clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct VariantFlags {
    /// Try these values for a macro or a uniform; `on` and `off` define it and leave it undefined
    #[arg(long = "axis", value_name = "NAME=A,B,...", value_parser = axis, help_heading = "Variants")]
    axes: Vec<(String, Vec<Define>)>,
    /// Take every combination, even above 64
    #[arg(long, help_heading = "Variants")]
    all: bool,
}

impl VariantFlags {
    pub fn request(&self) -> Result<Request> {
        let mut request = Request::default();
        request.all = self.all;
        for (name, values) in &self.axes {
            request.add_axis(name, values.clone())?;
        }
        Ok(request)
    }

    /// The variants to take, if `--variants` or a flag that implies it was given.
    pub fn request_if(&self, is_asked: bool) -> Result<Option<Request>> {
        (is_asked || self.all || !self.axes.is_empty()).then(|| self.request()).transpose()
    }
}

fn axis(text: &str) -> Result<(String, Vec<Define>), &'static str> {
    let (name, list) = text.split_once('=').ok_or("write NAME=A,B,..., such as `SCALE=4.0,8.0`")?;
    // The commas of `vec2(1,2)` belong to their value.
    let mut depth = 0;
    let values = list.split(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    });
    let value = |text: &str| match text.trim() {
        "on" => Define::On,
        "off" => Define::Off,
        text => Define::Value(text.to_owned()),
    };
    Ok((name.trim().to_owned(), values.map(value).collect()))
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

pub(super) fn run(args: Args, console: &Console) -> Result<super::Outcome> {
    let request = args.variants.request()?;
    let plan = Plan::new(&args.shader.load(&args.input)?, &request)?;
    let Survey { outcomes, mut diagnostics, .. } = match &args.sheet {
        Some(path) => {
            let renderer = Renderer::new(args.engine.options(EngineChoice::Auto));
            plan.save_sheet(path, &renderer, &args.playback.playback_over(plan.sheet_playback()))?
        }
        None => plan.compare(),
    };
    let fault = Fault::gravest(&diagnostics);
    console.report(&diagnostics);
    console.say(table(&plan, &outcomes));
    if let Some(path) = args.sheet.as_ref().filter(|_| fault.is_none()) {
        console.say(format!("wrote {}", path.display()));
    }
    let entry = |(variant, &outcome): (_, &Outcome)| Entry {
        description: plan.describe(variant, outcome.same_as()),
        compiles: (outcome != Outcome::NotCompiled).then_some(outcome != Outcome::Broken),
    };
    let listing = Listing {
        axes: plan.free_axes().map(|(_, axis)| axis).collect(),
        coverage: plan.coverage(),
        variants: plan.variants().iter().zip(&outcomes).map(entry).collect(),
    };
    diagnostics.extend(plan.coverage_note());
    Ok(console.finish(fault.into(), listing, &diagnostics))
}

/// The axes, a line for each variant, and the counts.
fn table(plan: &Plan, rows: &[Outcome]) -> String {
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
    let lines = plan.variants().iter().zip(rows).enumerate().map(|(index, (variant, row))| {
        let remark = match row {
            Outcome::Distinct => String::new(),
            Outcome::SameAs(first) => format!("same as {}", plan.position(first) + 1),
            Outcome::Broken => "does not compile".to_owned(),
            _ => "not compared".to_owned(),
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
    if count(Outcome::NotCompiled) == 0 {
        summary.push(counted(count(Outcome::Distinct), "distinct program", "distinct programs"));
    }
    let broken = count(Outcome::Broken);
    summary.extend(
        (broken > 0).then(|| counted(broken, "that does not compile", "that do not compile")),
    );
    let note =
        plan.coverage_note().map(|note| format!("\n{}", flags::line(&note))).unwrap_or_default();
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
