//! `shadeport variants`

use std::path::PathBuf;

use serde::Serialize;

use super::input::ShaderFlags;
use super::{Console, Outcome};
use crate::diagnostic::Result;
use crate::lower::Origin;
use crate::project::{AxisSetting, Define, is_identifier};
use crate::variants::{Axis, Coverage, Description, Findings, Plan, Request, Variant};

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
        Request { axes: self.axes.clone(), all: self.all }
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
        text if text.is_empty() || text.contains(['\n', '\r']) => Err("a value is one line, and not empty"),
        "on" => Ok(Define::On),
        "off" => Ok(Define::Off),
        text => Ok(Define::Value(text.to_owned())),
    };
    let values = values.map(value).collect::<Result<_, _>>()?;
    Ok(AxisSetting { name: name.trim().to_owned(), values, location: None })
}

/// List the modes that a shader keeps behind #define, and their combinations
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shadeport variants voronoi.glsl
  shadeport variants voronoi.glsl --sheet modes.png      a labelled picture of each
  shadeport variants voronoi.glsl -D MODE=1 --axis SCALE=4.0,8.0 --json")]
pub(super) struct Args {
    /// A shader file, ShaderToy JSON, a project, an article, or `-` for standard input
    input: PathBuf,
    #[command(flatten)]
    variants: VariantFlags,
    #[command(flatten)]
    shader: ShaderFlags,
}

#[derive(Serialize)]
struct Listing<'a> {
    axes: Vec<&'a Axis>,
    coverage: Coverage,
    variants: Vec<Description>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<Outcome> {
    let plan = Plan::new(&args.shader.load(&args.input)?, &args.variants.request())?;
    let mut findings = Findings::new(&plan);
    let mut rows: Vec<(&Variant, Option<&Variant>)> = Vec::new();
    for compiled in plan.compile(Origin::default()) {
        findings.add(&compiled);
        rows.push((compiled.variant, compiled.same_as));
    }
    rows.iter().for_each(|(variant, _)| console.say(&variant.name));
    let listing = Listing {
        axes: plan.free_axes().map(|(_, axis)| axis).collect(),
        coverage: plan.coverage,
        variants: rows.iter().map(|&(variant, same_as)| plan.describe(variant, same_as)).collect(),
    };
    Ok(console.finish(Outcome::Success, listing, &findings.into_diagnostics()))
}
