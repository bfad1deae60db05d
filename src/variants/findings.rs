//! The diagnostics of many variants, each distinct one once.

use rustc_hash::FxHashMap;

use super::name::some_of;
use super::{Compiled, Plan, Variant};
use crate::diagnostic::{Diagnostic, Location};

/// More shared choices than this say less than the names do.
const MOST_SHARED: usize = 4;

/// Gathers what compiling a plan's variants reported.
pub(crate) struct Findings<'a> {
    plan: &'a Plan,
    general: Vec<Diagnostic>,
    found: Vec<(Diagnostic, Vec<&'a Variant>)>,
    places: FxHashMap<(String, Option<Location>), usize>,
}

impl<'a> Findings<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self {
            plan,
            general: plan.warnings.clone(),
            found: Vec::new(),
            places: FxHashMap::default(),
        }
    }

    /// Takes the errors and warnings of one variant.
    pub fn add(&mut self, compiled: &Compiled<'a>) {
        match &compiled.program {
            Ok(program) => self.add_diagnostics(compiled.variant, program.warnings()),
            Err(error) => self.add_diagnostics(compiled.variant, error.diagnostics()),
        }
    }

    /// Takes what a later stage, such as a writer or an engine, said of `variant`.
    pub fn add_diagnostics(&mut self, variant: &'a Variant, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics {
            let key = (diagnostic.message().to_owned(), diagnostic.location().cloned());
            let place = *self.places.entry(key).or_insert(self.found.len());
            if place == self.found.len() {
                self.found.push((diagnostic.clone(), Vec::new()));
            }
            let variants = &mut self.found[place].1;
            if !variants.contains(&variant) {
                variants.push(variant);
            }
        }
    }

    /// Takes what is said of no variant in particular, as a renderer's warnings are.
    #[cfg(feature = "cpu")]
    pub fn add_general(&mut self, diagnostics: &[Diagnostic]) {
        self.general.extend_from_slice(diagnostics);
    }

    /// The general warnings, then each distinct diagnostic with the variants that have it.
    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        let noted =
            self.found.into_iter().map(|(diagnostic, variants)| match self.plan.variants.len() {
                1 => diagnostic,
                all if all == variants.len() && !diagnostic.is_error() => diagnostic,
                all if all == variants.len() => {
                    diagnostic.with_note(format!("in all {all} variants"))
                }
                _ => diagnostic.with_note(whereabouts(self.plan, &variants)),
            });
        self.general.into_iter().chain(noted).collect()
    }
}

/// Says which variants these are: by the choices that they share if that tells all, else by name.
fn whereabouts(plan: &Plan, variants: &[&Variant]) -> String {
    let first = variants[0];
    let agree = |variant: &Variant, axis: usize| variant.choices[axis] == first.choices[axis];
    let shared: Vec<_> = (0..plan.axes.len())
        .filter(|&axis| plan.axes[axis].choices.len() > 1)
        .filter(|&axis| variants.iter().all(|variant| agree(variant, axis)))
        .collect();
    let alike = plan.variants.iter().filter(|v| shared.iter().all(|&axis| agree(v, axis)));
    let count = format!("in {} of {} variants", variants.len(), plan.variants.len());
    if variants.len() > 1 && alike.count() == variants.len() && shared.len() <= MOST_SHARED {
        let choice = |&index: &usize| {
            let axis = &plan.axes[index];
            format!("{}={}", axis.name, axis.choices[first.choices[index]].setting)
        };
        let choices: Vec<_> = shared.iter().map(choice).collect();
        return format!("{count}: all with {}", choices.join(" and "));
    }
    format!("{count}: {}", some_of(variants.iter().map(|variant| variant.name.as_str())))
}
