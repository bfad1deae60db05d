//! The names of one function's parameters and variables.

use lang_util::SmolStr;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Naming, Suffixes, all_names, legal};
use crate::frontend::limits::with_stack;
use crate::frontend::tree::{ExprKind, FunctionId, ItemKind, Statement, Storage, Tree, VariableId};
use crate::print::Language;
use crate::print::rewrite::walk;

/// Why a name is not free.
#[derive(Clone, Copy, PartialEq)]
enum Holder {
    InScope,
    /// The counter of a loop that has ended. FXC keeps it to the end of the block around the loop,
    /// and lets only another counter take its name.
    PastCounter,
}

struct Scopes<'s> {
    naming: Naming<'s>,
    /// The names at the top of the file that no variable may hide, used or not.
    unhidden: &'s FxHashSet<SmolStr>,
    holders: FxHashMap<SmolStr, Holder>,
    /// Each name that an open scope has taken, and who held it before.
    taken: Vec<(SmolStr, Option<Holder>)>,
    suffixes: Suffixes,
}

pub(super) fn name(
    tree: &mut Tree,
    function: FunctionId,
    naming: Naming,
    unhidden: &FxHashSet<SmolStr>,
) {
    let language = naming.language;
    let (holders, taken, suffixes) = Default::default();
    let mut scopes = Scopes { naming, unhidden, holders, taken, suffixes };
    for id in walk::in_item(tree, ItemKind::Function(function)) {
        let name = match tree[id].kind {
            ExprKind::Variable(id)
                if !matches!(tree[id].storage, Storage::Local | Storage::Parameter(_)) =>
            {
                &tree[id].name
            }
            ExprKind::Call(callee, _) => match tree[callee].stand_in {
                Some(stand_in) if language.has_own(&tree[callee]) => stand_in.builtin,
                _ => &tree[callee].name,
            },
            ExprKind::Builtin(builtin, _) => language.name_of(builtin),
            _ => continue,
        };
        scopes
            .holders
            .extend(all_names(language, name, tree[id].ty).map(|it| (it, Holder::InScope)));
    }
    for parameter in tree[function].parameters.clone() {
        scopes.declare(tree, parameter, false);
    }
    let body = tree[function].body.take().unwrap_or_default();
    scopes.block(tree, &body);
    tree[function].body = Some(body);
}

impl Scopes<'_> {
    fn declare(&mut self, tree: &mut Tree, id: VariableId, is_counter: bool) {
        let names = |name: &str| all_names(self.naming.language, name, tree[id].ty);
        let is_free = |name: SmolStr| match self.holders.get(&name) {
            Some(holder) => is_counter && *holder == Holder::PastCounter,
            None => !self.unhidden.contains(&name),
        };
        let wish = legal(self.naming, &tree[id].name);
        let name = self.suffixes.vary(wish, |name| names(name).all(is_free));
        for name in all_names(self.naming.language, &name, tree[id].ty) {
            self.taken.push((name.clone(), self.holders.insert(name, Holder::InScope)));
        }
        tree[id].name = name;
    }

    fn block(&mut self, tree: &mut Tree, block: &[Statement]) {
        let start = self.taken.len();
        block.iter().for_each(|statement| with_stack(|| self.statement(tree, statement, false)));
        self.close(start);
    }

    fn statement(&mut self, tree: &mut Tree, statement: &Statement, is_in_head: bool) {
        match statement {
            &Statement::Declare(id) => self.declare(tree, id, is_in_head),
            Statement::Loop(repeated) => {
                let (start, fits) = (self.taken.len(), walk::fits_head(tree, &repeated.start));
                repeated.start.iter().for_each(|each| self.statement(tree, each, fits));
                self.block(tree, &repeated.body);
                if self.naming.language == Language::Hlsl && fits {
                    let counters = self.taken[start..].iter().map(|(name, _)| name.clone());
                    self.holders.extend(counters.map(|name| (name, Holder::PastCounter)));
                } else {
                    self.close(start);
                }
            }
            other => walk::blocks(other).for_each(|inner| self.block(tree, inner)),
        }
    }

    fn close(&mut self, start: usize) {
        for (name, before) in self.taken.drain(start..).rev() {
            match before {
                Some(holder) => self.holders.insert(name, holder),
                None => self.holders.remove(&name),
            };
        }
    }
}
