//! Finds a shader's axes in its directives and comments, without compiling it.

mod survey;
#[cfg(test)]
mod tests;
mod values;
mod written;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Axis;
use crate::diagnostic::Source;
use crate::files::folder_of;
use crate::frontend::{complete, included_sources};
use crate::project::Project;
use crate::syntax::{Branch, Directive, Expr, Lexer, Meaning};
use survey::{Chain, HW_PERFORMANCE, Scanned, Survey, is_supplied};
use written::AsWritten;

/// What a shader's source says can vary. Macros that the project pins are here too.
#[derive(Debug)]
pub(crate) struct Discovery {
    /// In the order of their definitions, then those that are only tested.
    pub axes: Vec<Axis>,
    /// Every macro that is defined or tested.
    macros: FxHashSet<String>,
    /// Those that are defined, if only in a comment.
    #[cfg(feature = "cpu")]
    defined: Vec<String>,
    sources: Vec<Source>,
    /// The length of all sources, with Common and the includes once for each pass.
    pub(super) source_bytes: usize,
}

impl Discovery {
    pub(super) fn is_macro(&self, name: &str) -> bool {
        self.macros.contains(name)
    }

    pub(super) fn macros(&self) -> impl Iterator<Item = &str> {
        self.macros.iter().map(String::as_str)
    }

    /// The macros that the source defines, if only in a comment, and its uniforms.
    #[cfg(feature = "cpu")]
    pub(crate) fn declared(&self) -> impl Iterator<Item = &str> {
        use crate::project::outline;
        let texts = self.sources.iter().map(Source::text);
        let items = texts.flat_map(|text| outline::items(text, 0..text.len()));
        let uniforms = items.filter(|item| item.kind == outline::ItemKind::Uniform);
        self.defined.iter().map(String::as_str).chain(uniforms.flat_map(|item| item.names))
    }

    /// Whether defining `name` could change the shader.
    pub(super) fn mentions(&self, name: &str) -> bool {
        let spells = |text| Lexer::new(text).any(|token| token.spelling(text) == name);
        self.is_macro(name) || self.sources.iter().map(Source::text).any(spells)
    }
}

/// Reads the axes of `project` from all its passes and their includes.
pub(crate) fn discover(project: &Project) -> Discovery {
    // Compiling reports a graph that cannot be completed.
    discover_in(complete(project).as_deref().unwrap_or(project))
}

/// The same, without the passes that only `#iChannel` names.
pub(super) fn discover_in(project: &Project) -> Discovery {
    let passes = project.passes.iter().map(|pass| &pass.source);
    let own = project.common.iter().chain(passes).chain(&project.vertex);
    let mut files: Vec<_> = own.cloned().map(Scanned::new).collect();
    let own = files.len();
    add_includes(project, &mut files);

    let mut written = AsWritten::default();
    let (common, programs) = files[..own].split_at(project.common.iter().len());
    for program in programs {
        written.follow(&common.iter().chain([program]).collect::<Vec<_>>(), &files[own..]);
    }
    let survey = Survey::of(&files);
    let macros = Macros { survey: &survey, written };

    let (order, tests) = macros.tests();
    let mut names: Vec<_> = survey.order.clone();
    names.extend(order.into_iter().filter(|name| survey.definitions_of(name).is_empty()));
    let tested = names.iter().filter_map(|&name| Some((name, tests.get(name)?)));
    let axes = tested.filter(|(name, tests)| macros.is_mode(name, tests));
    let mut axes: Vec<_> = axes.map(|(name, tests)| values::axis(&macros, name, tests)).collect();
    // A macro that a pass sets for itself tells that pass from the others.
    let is_set = |name: &str| project.passes.iter().any(|pass| pass.defines.contains_key(name));
    axes.retain(|axis| axis.choices.len() > 1 && !is_set(&axis.name));
    if tests.get(HW_PERFORMANCE).is_some_and(|tests| only_sets_axes(tests, &axes)) {
        axes.retain(|axis| axis.name != HW_PERFORMANCE);
    }

    let bytes =
        |files: &[Scanned]| files.iter().map(|file| file.source.text().len()).sum::<usize>();
    Discovery {
        source_bytes: bytes(programs) + (bytes(common) + bytes(&files[own..])) * programs.len(),
        axes,
        #[cfg(feature = "cpu")]
        defined: survey.order.iter().map(|&name| name.to_owned()).collect(),
        macros: names.into_iter().map(str::to_owned).collect(),
        sources: files.iter().map(|file| file.source.clone()).collect(),
    }
}

/// Adds the files that `files` include, in any branch. The preprocessor follows active branches
/// only, so it is handed each `#include` as a shader of its own.
fn add_includes(project: &Project, files: &mut Vec<Scanned>) {
    const MOST_INCLUDES: usize = 1024;
    let mut asked = FxHashSet::default();
    let mut next = 0;
    while let Some(Scanned { source, directives }) = files.get(next) {
        let mut found = Vec::new();
        for directive in directives {
            let Directive::Include(operand) = directive else { continue };
            let folder = source.path().map(|path| folder_of(path).to_owned());
            if asked.len() < MOST_INCLUDES && asked.insert((folder, operand.clone())) {
                let line = Source::new(source.name(), &format!("#include {operand}"));
                let line = source.path().into_iter().fold(line, Source::read_from);
                let passes = Project::single("", line).passes;
                found.extend(included_sources(&Project {
                    passes,
                    common: None,
                    vertex: None,
                    ..project.clone()
                }));
            }
        }
        for source in found {
            if files.iter().all(|file| file.source.text() != source.text()) {
                files.push(Scanned::new(source));
            }
        }
        next += 1;
    }
}

/// The site's idiom: `HW_PERFORMANCE` picks a default for `AA`, whose axis holds both already.
fn only_sets_axes(tests: &[Test], axes: &[Axis]) -> bool {
    let names: FxHashSet<_> = axes.iter().map(|axis| axis.name.as_str()).collect();
    let mut chains = tests.iter().map(|test| test.chain);
    chains.all(|chain| !chain.has_code && chain.defines.iter().all(|name| names.contains(name)))
}

/// One question that a condition asks of a macro.
struct Test<'a> {
    atom: &'a Expr,
    branch: &'a Branch,
    chain: &'a Chain<'a>,
}

/// All that is known of a project's macros.
struct Macros<'a> {
    survey: &'a Survey<'a>,
    written: AsWritten<'a>,
}

impl<'a> Macros<'a> {
    /// The definition that is in effect, or else one from a branch that is not.
    fn meaning(&self, name: &str) -> Meaning<'a> {
        let inactive = || {
            let definitions = self.survey.definitions_of(name).iter().take(8);
            definitions.map(|d| d.definition).find(|definition| !definition.is_commented_out)
        };
        match self.written.definitions.get(name).copied().or_else(inactive) {
            Some(definition) => Meaning::Macro(definition.value.as_ref()),
            None => written::supplied(name),
        }
    }

    fn evaluate(&self, expr: &'a Expr) -> Option<i64> {
        expr.evaluate(&|name| self.meaning(name))
    }

    /// The macros that conditions ask about, in order, and their tests.
    fn tests(&self) -> (Vec<&'a str>, FxHashMap<&'a str, Vec<Test<'a>>>) {
        let mut all = Vec::new();
        let mut opened = FxHashSet::default();
        for chain in &self.survey.chains {
            for &branch in &chain.branches[usize::from(chain.is_guard)..] {
                let mut atoms: Vec<_> = branch.condition.iter().flat_map(Expr::atoms).collect();
                atoms.reverse();
                while let Some(atom) = atoms.pop() {
                    // `#define FANCY (MODE == 2)` makes `#if FANCY` a test of `MODE`.
                    match self.shorthand(atom) {
                        Some((name, body)) if opened.insert(name) => atoms.extend(body.atoms()),
                        Some(_) => {}
                        None => all.push(Test { atom, branch, chain }),
                    }
                }
            }
        }

        let mut questions = FxHashMap::<&str, usize>::default();
        for atom in all.iter().map(|test| test.atom).collect::<FxHashSet<_>>() {
            atom.names().into_iter().for_each(|name| *questions.entry(name).or_default() += 1);
        }
        let (mut order, mut tests) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
        for test in all {
            let Some(name) = self.subject(test.atom, &questions) else { continue };
            let known = tests.entry(name).or_default();
            order.extend(known.is_empty().then_some(name));
            known.push(test);
        }
        (order, tests)
    }

    /// The macro and its body, if `atom` is a macro that stands for a condition on others.
    fn shorthand(&self, atom: &'a Expr) -> Option<(&'a str, &'a Expr)> {
        let Expr::Name(name) = atom else { return None };
        let Meaning::Macro(Some(body)) = self.meaning(name) else { return None };
        (body.is_question() && !body.names().is_empty()).then_some((name, body))
    }

    /// The macro that `atom` is about. In `SHAPE == BOX` it is the one that is defined as another
    /// macro, else the one that more tests name, else the first.
    fn subject(&self, atom: &'a Expr, questions: &FxHashMap<&str, usize>) -> Option<&'a str> {
        let is_alias = |name| matches!(self.meaning(name), Meaning::Macro(Some(Expr::Name(_))));
        let names = atom.names().into_iter().rev();
        let names = names.filter(|&name| name == HW_PERFORMANCE || !is_supplied(name));
        names.max_by_key(|&name| (is_alias(name), questions.get(name).copied()))
    }

    /// Whether a tested macro is the author's to choose.
    fn is_mode(&self, name: &'a str, tests: &[Test<'a>]) -> bool {
        let defined = self.survey.definitions_of(name);
        let only_existence = tests.iter().all(|test| matches!(test.atom, Expr::Defined(_)));
        let is_function = defined.iter().any(|d| d.definition.takes_arguments);
        let is_include_guard = only_existence && defined.iter().any(|d| d.is_include_guard);
        // Defined, used, removed and defined again: the argument of a piece of code, not a mode.
        let is_argument =
            self.written.removed.contains(name) && self.written.states(name).len() > 1;

        let follows_others =
            |d: &survey::Defined| d.governor.is_some() && !d.definition.is_commented_out;
        let is_derived = defined.iter().all(follows_others)
            && match defined {
                [] => false,
                // An option inside the branch that uses it is still an option.
                [only] => only.governor.is_some_and(|chain| {
                    let extent = &self.survey.chains[chain].extent;
                    only_existence && tests.iter().any(|t| !extent.contains(&t.chain.extent.start))
                }),
                [first, rest @ ..] => {
                    only_existence
                        || rest.iter().any(|d| d.definition.body != first.definition.body)
                }
            };
        !(is_function || is_include_guard || is_argument || is_derived)
    }
}
