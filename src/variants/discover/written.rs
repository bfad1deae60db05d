//! What the macros are when the shader is compiled as it is written.

use rustc_hash::{FxHashMap, FxHashSet};

use super::survey::{HW_PERFORMANCE, Scanned, is_guard};
use crate::syntax::{Branch, Definition, Directive, Meaning};

/// A macro's definition, or `None` while it has none.
pub(super) type State<'a> = Option<&'a Definition>;

/// Bounds the recursion through includes.
const DEEPEST_INCLUDE: usize = 32;

/// The outcome of following the conditions through every pass.
#[derive(Default)]
pub(super) struct AsWritten<'a> {
    /// The first definition of each macro that took effect.
    pub definitions: FxHashMap<&'a str, &'a Definition>,
    /// The macros that an `#undef` removed.
    pub removed: FxHashSet<&'a str>,
    /// The macros that one pass defines differently from another.
    pub varied: FxHashSet<&'a str>,
    /// Up to two different states in which a test found each macro, keyed also by whether that
    /// test was reached.
    seen: FxHashMap<(&'a str, bool), Vec<State<'a>>>,
}

impl<'a> AsWritten<'a> {
    /// Follows `pass`, which is Common and a pass's own source, and what they take of `includes`.
    pub fn follow(&mut self, pass: &[&'a Scanned], includes: &'a [Scanned]) {
        let mut unread = FxHashMap::<_, Vec<_>>::default();
        for file in includes {
            for is_active in [false, true] {
                unread.entry((file_name(file.source.name()), is_active)).or_default().push(file);
            }
        }
        let (macros, dormant) = Default::default();
        let mut walk = Walk { outcome: self, macros, dormant, unread };
        pass.iter().for_each(|file| walk.read(file, true, 0));
    }

    /// The states in which tests find `name`. More than one means that it differs between them.
    pub fn states(&self, name: &'a str) -> Vec<State<'a>> {
        let seen = |is_reached| self.seen.get(&(name, is_reached)).cloned();
        let unreached = || seen(false).map(|states| vec![states.into_iter().flatten().next()]);
        seen(true).or_else(unreached).unwrap_or_else(|| vec![self.definitions.get(name).copied()])
    }
}

/// The reading of one pass.
struct Walk<'w, 'a> {
    outcome: &'w mut AsWritten<'a>,
    macros: FxHashMap<&'a str, &'a Definition>,
    /// The definitions in branches that were not taken, which the tests in such branches go by.
    dormant: FxHashMap<&'a str, &'a Definition>,
    /// Included files by name, once for an active branch and once for an inactive one.
    unread: FxHashMap<(&'a str, bool), Vec<&'a Scanned>>,
}

/// An open `#if`.
struct Frame {
    outer_is_active: bool,
    /// Whether one of its branches has been taken.
    is_settled: bool,
}

impl<'a> Walk<'_, 'a> {
    fn read(&mut self, file: &'a Scanned, mut is_active: bool, depth: usize) {
        let mut frames = Vec::new();
        for (index, directive) in file.directives.iter().enumerate() {
            match directive {
                Directive::Define(definition) if is_active && !definition.is_commented_out => {
                    self.macros.insert(&definition.name, definition);
                    let name = definition.name.as_str();
                    let first = self.outcome.definitions.entry(name).or_insert(definition);
                    if first.body != definition.body && !self.outcome.removed.contains(name) {
                        self.outcome.varied.insert(name);
                    }
                }
                Directive::Define(definition) if !definition.is_commented_out => {
                    self.dormant.insert(&definition.name, definition);
                }
                Directive::Undefine(name) if is_active => {
                    self.outcome.removed.extend(self.macros.remove(&**name).map(|_| &**name));
                }
                Directive::If(branch) => {
                    if !is_guard(branch, &file.directives[index + 1..]) {
                        self.observe(branch, is_active);
                    }
                    let outer_is_active = is_active;
                    is_active &= self.holds(branch);
                    frames.push(Frame { outer_is_active, is_settled: is_active });
                }
                Directive::Elif(_) | Directive::Else => {
                    let Some(frame) = frames.last_mut() else { continue };
                    is_active = frame.outer_is_active && !frame.is_settled;
                    if let Directive::Elif(branch) = directive {
                        self.observe(branch, frame.outer_is_active);
                        is_active &= self.holds(branch);
                    }
                    frame.is_settled |= is_active;
                }
                Directive::EndIf => {
                    is_active = frames.pop().map_or(is_active, |f| f.outer_is_active)
                }
                Directive::Include(name) if depth < DEEPEST_INCLUDE => {
                    if let Some(included) =
                        self.unread.get_mut(&(file_name(name), is_active)).and_then(Vec::pop)
                    {
                        self.read(included, is_active, depth + 1);
                    }
                }
                _ => {}
            }
        }
    }

    fn holds(&self, branch: &'a Branch) -> bool {
        let meaning = |name: &str| match self.macros.get(name) {
            Some(definition) => Meaning::Macro(definition.value.as_ref()),
            None => supplied(name),
        };
        branch.condition.as_ref().and_then(|expr| expr.evaluate(&meaning)).is_some_and(|v| v != 0)
    }

    fn observe(&mut self, branch: &'a Branch, is_reached: bool) {
        for name in branch.condition.iter().flat_map(|expr| expr.names()) {
            let dormant = self.dormant.get(name).filter(|_| !is_reached);
            let state = self.macros.get(name).or(dormant).copied();
            let seen = self.outcome.seen.entry((name, is_reached)).or_default();
            let body = |state: &State<'a>| state.map(|definition| &definition.body);
            if seen.len() < 2 && !seen.iter().any(|other| body(other) == body(&state)) {
                seen.push(state);
            }
        }
    }
}

fn file_name(path: &str) -> &str {
    path.trim_matches(['"', '<', '>']).rsplit(['/', '\\']).next().unwrap_or_default()
}

/// The meaning of a macro that the author has not defined.
pub(super) fn supplied(name: &str) -> Meaning<'static> {
    match name {
        "GL_ES" | "GL_FRAGMENT_PRECISION_HIGH" | HW_PERFORMANCE => Meaning::Number(1),
        "__VERSION__" => Meaning::Number(300),
        _ => Meaning::Undefined,
    }
}
