//! Which combinations of a shader's axes to try.

use serde::Serialize;
use serde_json::{Map, Value as Json};

use super::cover::Space;
use super::discover::{discover, discover_in};
use super::name::Namer;
use super::{Axis, Choice, MAX_VALUES, MAX_VARIANTS, PAIRWISE_ABOVE, PlanError};
use super::{Request, Setting, request};
use crate::diagnostic::{Code, Control, Diagnostic, Result};
use crate::order::Order;
use crate::project::{Define, Project};

/// A shader's axes, and the combinations of them that are worth trying.
#[derive(Debug)]
pub struct Plan {
    pub(crate) base: Project,
    pub(super) takes_all: bool,
    pub(crate) axes: Vec<Axis>,
    /// Never empty. A shader without axes has one, named `default`.
    pub(crate) variants: Vec<Variant>,
    presets: Vec<Project>,
    pub(crate) coverage: Coverage,
    pub(super) warnings: Vec<Diagnostic>,
    /// About how much source it takes to compile one variant.
    pub(super) source_bytes: usize,
}

/// One choice from each axis.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variant {
    /// Safe as a file or folder name, and unique whatever its case. It may hold dots.
    pub name: String,
    /// An index into the choices of each of the plan's [axes](Plan::axes).
    pub choices: Vec<usize>,
    /// In a plan for snapshots: the preset that it is, with every other macro as it is written.
    preset: Option<usize>,
}

/// How much of the product a plan takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Coverage {
    /// Every combination that is not excluded.
    Full,
    /// Every pair of values at least once, and the shader as it is written.
    Pairwise,
}

/// A variant as JSON shows it.
#[derive(Debug, Serialize)]
pub struct Description {
    name: String,
    defines: Map<String, Json>,
    #[serde(skip_serializing_if = "Map::is_empty")]
    uniforms: Map<String, Json>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seed: Option<u64>,
    same_as: Option<String>,
}

impl Plan {
    /// Finds the axes of `project`, and combines them. Above 64 combinations, a pairwise covering
    /// set stands for them all.
    pub fn new(project: &Project, request: &Request) -> Result<Self> {
        let mut warnings = Vec::new();
        let found = if request.skips_linked { discover_in(project) } else { discover(project) };
        let axes = request::axes(project, &found, request, &mut warnings)?;
        let sizes: Vec<_> = axes.iter().map(|axis| axis.choices.len()).collect();
        let values = sizes.iter().sum();
        if values > MAX_VALUES {
            return Err(PlanError::TooManyValues(values).into());
        }

        // The pairs of two axes are their product.
        let varying = sizes.iter().filter(|&&size| size > 1).count();
        let space = Space::new(sizes, exclusions(project, &axes, &mut warnings));
        let (rows, coverage) = match space.product(MAX_VARIANTS) {
            Some(rows) if request.all || rows.len() <= PAIRWISE_ABOVE || varying <= 2 => {
                (rows, Coverage::Full)
            }
            None if request.all => Err(PlanError::TooManyCombinations(combinations(&axes)))?,
            _ => (pairwise(&space, &axes)?, Coverage::Pairwise),
        };
        if rows.is_empty() {
            return Err(PlanError::AllExcluded.into());
        }

        let namer = Namer::new(&axes);
        let variant =
            |choices: Vec<_>| Variant { name: namer.name(&choices), choices, preset: None };
        let mut variants: Vec<_> = rows.into_iter().map(variant).collect();
        let mut presets = Vec::new();
        for name in project.presets().filter(|_| request.takes_presets && !project.has_used_preset)
        {
            // The last index sets it apart from the variant that the source is.
            let choices = axes.iter().map(|axis| axis.current.unwrap_or(0)).chain([presets.len()]);
            let (choices, preset) = (choices.collect(), Some(presets.len()));
            variants.push(Variant { name: format!("preset={name}"), choices, preset });
            presets.push(project.clone().use_preset(name)?.clone());
        }
        let source_bytes = found.source_bytes;
        let (base, takes_all) = (project.clone(), request.all);
        Ok(Self { base, takes_all, axes, variants, presets, coverage, warnings, source_bytes })
    }

    /// Every axis. One whose macro is pinned is left with a single choice.
    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// The combinations, of which there is at least one. Without axes it is named `default`.
    pub fn variants(&self) -> &[Variant] {
        &self.variants
    }

    /// Whether those are all the combinations.
    pub fn coverage(&self) -> Coverage {
        self.coverage
    }

    /// The shader as `variant`, one of this plan's, has it.
    pub fn project(&self, variant: &Variant) -> Project {
        if let Some(preset) = variant.preset {
            return self.presets[preset].clone();
        }
        let mut project = self.base.clone();
        for (axis, &choice) in self.axes.iter().zip(&variant.choices) {
            axis.choose(choice, &mut project);
        }
        project
    }

    /// Where `variant` stands among the variants, which are sorted by their choices.
    pub fn position(&self, variant: &Variant) -> usize {
        self.variants.partition_point(|other| other.choices < variant.choices)
    }

    /// The axes that are not pinned, each with its index.
    pub fn free_axes(&self) -> impl Iterator<Item = (usize, &Axis)> {
        self.axes.iter().enumerate().filter(|(_, axis)| !self.base.defines.contains_key(&axis.name))
    }

    /// Each axis, with the choice that `variant` makes.
    pub fn choices(&self, variant: &Variant) -> impl Iterator<Item = (&Axis, &Choice)> {
        let axes = if variant.preset.is_none() { &self.axes[..] } else { &[] };
        axes.iter().zip(&variant.choices).map(|(axis, &index)| (axis, &axis.choices[index]))
    }

    /// The entry of `variant` in a JSON listing. Its `defines` include the pinned ones.
    pub fn describe(&self, variant: &Variant, same_as: Option<&Variant>) -> Description {
        let mut description = Description {
            name: variant.name.clone(),
            defines: Map::new(),
            uniforms: Map::new(),
            seed: None,
            same_as: same_as.map(|other| other.name.clone()),
        };
        let pin =
            |(name, define): (_, &Define)| (name, Choice::from(Setting::Macro(define.clone())));
        let chosen = self.choices(variant).map(|(axis, choice)| (&axis.name, choice.clone()));
        for (name, choice) in self.base.defines.iter().map(pin).chain(chosen) {
            let (name, value) = (name.clone(), choice.flag_value().into());
            match choice.setting {
                Setting::Macro(_) => _ = description.defines.insert(name, value),
                Setting::Uniform(_) => _ = description.uniforms.insert(name, value),
                Setting::Seed(seed) => description.seed = Some(seed),
                Setting::AsWritten => {}
            }
        }
        description
    }

    /// Tells the user that only some combinations were taken, if that is so.
    pub fn coverage_note(&self) -> Option<Diagnostic> {
        (self.coverage == Coverage::Pairwise).then(|| {
            let message = format!(
                "{} combinations are more than {PAIRWISE_ABOVE}, so a pairwise covering set of {} \
                 stands for them",
                combinations(&self.axes),
                self.variants.len(),
            );
            let help = format!("take every one (up to {MAX_VARIANTS})");
            Diagnostic::warning(Code::Limit, message).with_remedy(help, Control::AllVariants, "")
        })
    }
}

/// The size of the full product, which may be beyond any integer.
fn combinations(axes: &[Axis]) -> String {
    let sizes = axes.iter().map(|axis| axis.choices.len() as u64);
    match sizes.clone().try_fold(1u64, u64::checked_mul) {
        Some(count) => count.to_string(),
        None => format!("over 10^{}", sizes.map(|n| (n as f64).log10()).sum::<f64>() as u32),
    }
}

/// The covering set depends neither on the order of the `#define`s nor on their current values,
/// so editing those does not rename every snapshot.
fn pairwise(space: &Space, axes: &[Axis]) -> Result<Vec<Vec<usize>>, PlanError> {
    let mut order: Vec<_> = (0..axes.len()).collect();
    order.order_by_key(|&i| (std::cmp::Reverse(axes[i].choices.len()), &axes[i].name));
    let mut rows = space.pairwise(&order, MAX_VARIANTS - 1).ok_or(PlanError::TooManyPairs)?;
    let as_written: Vec<_> = axes.iter().map(|axis| axis.current.unwrap_or(0)).collect();
    rows.extend(space.allows(&as_written).then_some(as_written));
    rows.order();
    rows.dedup();
    Ok(rows)
}

/// The project file's exclusions, as axes and which of their choices match.
fn exclusions(
    project: &Project,
    axes: &[Axis],
    warnings: &mut Vec<Diagnostic>,
) -> Vec<Vec<(usize, Vec<bool>)>> {
    let mut rules = Vec::new();
    for exclusion in &project.settings.exclusions {
        let (mut rule, mut applies) = (Vec::new(), true);
        for (name, values) in exclusion {
            let matches = |choice: &Choice| values.iter().any(|value| choice.answers_to(value));
            if let Some(pinned) = project.defines.get(name) {
                applies &= matches(&Setting::Macro(pinned.clone()).into());
            } else if let Some(index) = axes.iter().position(|axis| axis.name == *name) {
                rule.push((index, axes[index].choices.iter().map(matches).collect()));
            } else {
                applies = false;
                if !project.settings.is_shared && !project.uniforms.contains_key(name) {
                    let message = format!("`exclude` names `{name}`, which is not an axis");
                    let known = axes.iter().map(|axis| axis.name.as_str());
                    warnings.push(
                        Diagnostic::warning(Code::Usage, message).with_suggestion(name, known),
                    );
                }
            }
        }
        // Whoever pins every macro of an exclusion wants that variant.
        rules.extend((applies && !rule.is_empty()).then_some(rule));
    }
    rules
}
