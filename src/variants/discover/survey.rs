//! Every definition and test of every macro in a project, whether or not its branch is active.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Location, Source};
use crate::syntax::{Branch, Definition, Directive, Expr, scan};

/// A source and its directives, with each run of other lines as one [`Directive::Code`].
pub(super) struct Scanned {
    pub source: Source,
    pub directives: Vec<Directive>,
}

impl Scanned {
    pub fn new(source: Source) -> Self {
        let directives = scan(source.text()).into_iter().map(|line| match line.directive {
            Directive::Other(_) => Directive::Code,
            directive => directive,
        });
        let mut directives: Vec<_> = directives.collect();
        directives.dedup_by(|a, b| matches!((a, b), (Directive::Code, Directive::Code)));
        Self { directives, source }
    }
}

/// An `#if`, its `#elif`s and its `#else`.
pub(super) struct Chain<'a> {
    pub file: &'a Scanned,
    pub branches: Vec<&'a Branch>,
    /// Whether it has an `#else` that does more than report an error.
    pub has_fallback: bool,
    /// Whether it holds anything but definitions.
    pub has_code: bool,
    /// Whether it only supplies a macro that may be missing, or removes one that may be there.
    pub is_guard: bool,
    /// The names that are defined directly inside it.
    pub defines: Vec<&'a str>,
    /// From its first directive to its last, counted over the whole project.
    pub extent: Range<usize>,
    /// The nearest chain around it that depends on a macro.
    governor: Option<usize>,
}

/// A definition, and where it stands.
#[derive(Clone, Copy)]
pub(super) struct Defined<'a> {
    pub definition: &'a Definition,
    pub file: &'a Scanned,
    /// The nearest chain around it that depends on a macro.
    pub governor: Option<usize>,
    /// Whether it opens a guard that holds code.
    pub is_include_guard: bool,
}

impl Defined<'_> {
    pub fn location(&self) -> Location {
        self.file.source.at(self.definition.range.clone())
    }
}

#[derive(Default)]
pub(super) struct Survey<'a> {
    /// In the order of their `#if`s.
    pub chains: Vec<Chain<'a>>,
    /// The definitions of each macro, in order.
    pub definitions: FxHashMap<&'a str, Vec<Defined<'a>>>,
    /// The macros that have a definition, in order.
    pub order: Vec<&'a str>,
}

impl<'a> Survey<'a> {
    pub fn of(files: &'a [Scanned]) -> Self {
        let mut survey = Self::default();
        let mut position = 0;
        for file in files {
            survey.add(file, position);
            position += file.directives.len();
        }
        survey
    }

    pub fn definitions_of(&self, name: &str) -> &[Defined<'a>] {
        self.definitions.get(name).map_or(&[], Vec::as_slice)
    }

    fn add(&mut self, file: &'a Scanned, offset: usize) {
        let mut open: Vec<usize> = Vec::new();
        for (index, directive) in file.directives.iter().enumerate() {
            let (position, rest) = (offset + index, &file.directives[index + 1..]);
            let governor = open.last().and_then(|&chain| self.governor_within(chain));
            let inner = open.last().map(|&chain| &mut self.chains[chain]);
            match (directive, inner) {
                (Directive::If(branch), inner) => {
                    inner.into_iter().for_each(|chain| chain.has_code = true);
                    open.push(self.chains.len());
                    self.chains.push(Chain {
                        file,
                        branches: vec![branch],
                        has_fallback: false,
                        has_code: false,
                        is_guard: is_guard(branch, rest),
                        defines: Vec::new(),
                        extent: position..offset + file.directives.len(),
                        governor,
                    });
                }
                (Directive::Define(definition), inner) => {
                    let name = definition.name.as_str();
                    let is_include_guard = inner.is_some_and(|chain| {
                        chain.defines.push(name);
                        let opens_guard = chain.is_guard && chain.extent.start + 1 == position;
                        opens_guard && !matches!(rest.first(), Some(Directive::EndIf))
                    });
                    let known = self.definitions.entry(name).or_default();
                    self.order.extend(known.is_empty().then_some(name));
                    known.push(Defined { definition, file, governor, is_include_guard });
                }
                (Directive::Elif(branch), Some(chain)) => chain.branches.push(branch),
                (Directive::Else, Some(chain)) => {
                    chain.has_fallback = !matches!(rest.first(), Some(Directive::Error));
                }
                (Directive::EndIf, Some(chain)) => {
                    chain.extent.end = position;
                    open.pop();
                }
                (Directive::Code | Directive::Include(_), Some(chain)) => chain.has_code = true,
                _ => {}
            }
        }
    }

    fn governor_within(&self, index: usize) -> Option<usize> {
        let chain = &self.chains[index];
        let ends = [chain.branches.first(), chain.branches.last()].into_iter().flatten();
        let mut conditions = ends.filter_map(|branch| branch.condition.as_ref());
        let governs = !chain.is_guard
            && conditions.any(|expr| expr.names().into_iter().any(|name| !is_supplied(name)));
        if governs { Some(index) } else { chain.governor }
    }
}

/// The macro that the site sets to 0 on a phone and to 1 elsewhere.
pub(super) const HW_PERFORMANCE: &str = "HW_PERFORMANCE";

/// Whether the compiler or the site decides `name`, and not the author.
pub(super) fn is_supplied(name: &str) -> bool {
    let is_standard = name.starts_with("GL_") || name.starts_with("__") && name.ends_with("__");
    is_standard || matches!(name, HW_PERFORMANCE | "true" | "false")
}

/// Whether `branch` is `#ifndef X` before `#define X`, or `#ifdef X` before `#undef X`.
pub(super) fn is_guard(branch: &Branch, rest: &[Directive]) -> bool {
    /// A guard around defaults may define a few other macros first.
    const REACH: usize = 8;
    let mut definitions = rest.iter().take(REACH).map_while(|directive| match directive {
        Directive::Define(definition) => Some(definition),
        _ => None,
    });
    match (&branch.condition, rest.first()) {
        (Some(Expr::Defined(name)), Some(Directive::Undefine(removed))) => name == removed,
        (Some(Expr::Not(operand)), _) => definitions.any(|definition| {
            !definition.is_commented_out
                && matches!(&**operand, Expr::Defined(name) if *name == definition.name)
        }),
        _ => false,
    }
}
