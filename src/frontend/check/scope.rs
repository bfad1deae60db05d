//! What each name means at a point of the program.

use lang_util::SmolStr;
use rustc_hash::FxHashMap;

use crate::frontend::source_map::Span;
use crate::frontend::tree::{FunctionId, VariableId};
use crate::frontend::types::Type;

/// Variables, structs and functions share one name space.
#[derive(Clone, Debug)]
pub(super) enum Entry {
    Variable(VariableId),
    Type(Type),
    Functions(Vec<FunctionId>),
    /// The name of a uniform block, which nothing can refer to.
    Block,
    /// Its declaration was faulty, so its uses raise no further errors.
    Faulty,
}

pub(super) struct Binding {
    name: SmolStr,
    pub entry: Entry,
    pub span: Span,
    /// The binding that this one hides.
    hides: Option<usize>,
}

#[derive(Default)]
pub(super) struct Scopes {
    bindings: Vec<Binding>,
    visible: FxHashMap<SmolStr, usize>,
    /// Where each open scope starts in `bindings`.
    starts: Vec<usize>,
}

impl Scopes {
    pub fn open(&mut self) {
        self.starts.push(self.bindings.len());
    }

    pub fn close(&mut self) {
        for binding in self.bindings.drain(self.starts.pop().unwrap_or(0)..).rev() {
            match binding.hides {
                Some(hidden) => self.visible.insert(binding.name, hidden),
                None => self.visible.remove(&binding.name),
            };
        }
    }

    /// The number of open scopes. What we supply is outside them all.
    pub fn depth(&self) -> usize {
        self.starts.len()
    }

    pub fn bind(&mut self, name: &SmolStr, entry: Entry, span: Span) {
        let hides = self.visible.insert(name.clone(), self.bindings.len());
        self.bindings.push(Binding { name: name.clone(), entry, span, hides });
    }

    pub fn get(&self, name: &str) -> Option<&Binding> {
        self.visible.get(name).map(|&index| &self.bindings[index])
    }

    /// The binding of `name`, if it is in one of the `count` innermost scopes.
    pub fn get_within(&mut self, name: &str, count: usize) -> Option<&mut Binding> {
        let start = self.starts.len().checked_sub(count).map_or(0, |scope| self.starts[scope]);
        self.visible
            .get(name)
            .filter(|&&index| index >= start)
            .map(|&index| &mut self.bindings[index])
    }

    /// The visible names of one sort, for suggestions.
    pub fn names(&self, wanted: impl Fn(&Entry) -> bool) -> impl Iterator<Item = &str> {
        let bindings = self.visible.values().map(|&index| &self.bindings[index]);
        let offered =
            bindings.filter(move |b| wanted(&b.entry) && !b.name.starts_with("shadeport_"));
        offered.map(|binding| binding.name.as_str())
    }
}
