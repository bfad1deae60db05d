//! What compiling a plan's variants shows, without keeping the programs.

use super::{Compiled, Findings, Plan, Variant};
use crate::diagnostic::{Code, Control, Diagnostic, Severity};
use crate::lower::Origin;
use crate::program::Program;

/// What became of each variant of a [`Plan`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Survey<'a> {
    /// One for each variant, in order.
    pub outcomes: Vec<Outcome<'a>>,
    /// Each distinct error and warning once, with the variants that have it.
    pub diagnostics: Vec<Diagnostic>,
    /// After [`Plan::check`], the first variant that compiles.
    pub program: Option<Program>,
}

/// What is known of one variant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome<'a> {
    /// It compiles, to a program that no earlier variant is.
    Distinct,
    /// It is the same program as this earlier one.
    SameAs(&'a Variant),
    /// It does not compile.
    Broken,
    /// [`Plan::compare`] stopped before it.
    NotCompiled,
}

impl<'a> Outcome<'a> {
    pub(crate) fn of(compiled: &Compiled<'a>) -> Self {
        let unique = if compiled.program.is_ok() { Self::Distinct } else { Self::Broken };
        compiled.same_as.map_or(unique, Self::SameAs)
    }

    /// The earlier variant that it is the same program as.
    pub fn same_as(self) -> Option<&'a Variant> {
        if let Self::SameAs(first) = self { Some(first) } else { None }
    }
}

impl Plan {
    /// Compiles every variant, and gathers all that is wrong with them.
    pub fn check(&self) -> Survey<'_> {
        let (mut findings, mut outcomes, mut program) = (Findings::new(self), Vec::new(), None);
        for compiled in self.compile(Origin::default()) {
            findings.add(&compiled);
            outcomes.push(Outcome::of(&compiled));
            program = program.or(compiled.program.ok());
        }
        Survey { outcomes, diagnostics: findings.into_diagnostics(), program }
    }

    /// Finds which variants are the same program, for a listing.
    ///
    /// Unless [all](super::Request::all) were asked for, it stops after about a second's work. The
    /// first error of a broken variant is only a warning, as long as any other compiles.
    pub fn compare(&self) -> Survey<'_> {
        let (mut findings, mut outcomes) = (Findings::new(self), Vec::new());
        let compiled: Box<dyn Iterator<Item = _>> = if self.takes_all {
            Box::new(self.compile(Origin::default()))
        } else {
            Box::new(self.compile_briefly())
        };
        for compiled in compiled {
            let errors =
                compiled.program.as_ref().err().into_iter().flat_map(|it| it.diagnostics());
            let first = errors.filter(|it| it.is_error()).take(1);
            findings.add_diagnostics(compiled.variant, &first.cloned().collect::<Vec<_>>());
            outcomes.push(Outcome::of(&compiled));
        }
        let (mut diagnostics, done, all) =
            (findings.into_diagnostics(), outcomes.len(), self.variants.len());
        if done < all {
            let message = format!(
                "the shader is large, so only {done} of its {all} variants were compiled and compared"
            );
            let warning = Diagnostic::warning(Code::Limit, message);
            diagnostics.push(warning.with_remedy(
                "have them all checked",
                Control::CheckVariants,
                "",
            ));
            outcomes.resize(all, Outcome::NotCompiled);
        }
        if outcomes.iter().any(|outcome| *outcome != Outcome::Broken) {
            diagnostics =
                diagnostics.into_iter().map(|it| it.with_severity(Severity::Warning)).collect();
        }
        Survey { outcomes, diagnostics, program: None }
    }
}
