//! The checks that need the whole program: the entry point, and the graph of calls.

use std::collections::BTreeSet;

use super::scope::Entry;
use super::{Checked, Checker, Stop};
use crate::diagnostic::Code;
use crate::frontend::limits;
use crate::frontend::report::Problem;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{Direction, FunctionId, ItemKind, Storage, Tree};
use crate::frontend::types::Type;

/// A function that a dialect looks for, and the code that calls it.
pub(crate) struct EntryPoint {
    pub name: &'static str,
    pub result: Type,
    pub parameters: &'static [(Direction, Type)],
    /// How an author writes it.
    pub form: &'static str,
    /// GLSL of one function, where the stage starts.
    pub caller: String,
}

impl Checker<'_> {
    /// Joins the first of `entries` that the author defined to its caller. The others are retired forms.
    pub fn finish(mut self, entries: &[EntryPoint], whole: Span) -> Option<(Tree, FunctionId)> {
        let entry = self.find_entry(entries, whole);
        let entry = self.recover(entry)?;
        let start = FunctionId(self.tree.functions.len() as u32);
        self.scopes.open();
        self.supplied(&entry.caller);
        let calls = self.check_calls(start);
        self.recover(calls)?;
        (!self.report.has_errors()).then_some((self.tree, start))
    }

    /// The same for a library, whose stage does nothing. It offers the author's items that are named
    /// in `kept`, or all of them if that is empty.
    pub fn finish_library(mut self, kept: &BTreeSet<String>) -> Option<(Tree, FunctionId)> {
        let tree = &self.tree;
        let is_offered = |&item: &ItemKind| {
            let is_code = match item {
                ItemKind::Variable(id) => tree[id].storage == Storage::Global,
                ItemKind::Prototype(_) => false,
                _ => true,
            };
            let (name, span) = tree.name_of(item);
            is_code && !span.is_supplied() && (kept.is_empty() || kept.contains(name.as_str()))
        };
        self.tree.offered = tree.items.iter().map(|item| item.kind).filter(is_offered).collect();
        let start = FunctionId(self.tree.functions.len() as u32);
        self.scopes.open();
        self.supplied("vec4 fs_main() { return vec4(0.0); }");
        let calls = self.check_calls(start);
        self.recover(calls)?;
        (!self.report.has_errors() && !self.had_syntax_error).then_some((self.tree, start))
    }

    fn find_entry<'e>(
        &mut self,
        entries: &'e [EntryPoint],
        whole: Span,
    ) -> Checked<&'e EntryPoint> {
        let current = &entries[0];
        let wanted = format!("the entry point is `{}`", current.form);
        let overloads = match self.scopes.get(current.name).map(|binding| &binding.entry) {
            Some(Entry::Functions(overloads)) => overloads.clone(),
            _ if self.had_syntax_error || self.report.has_errors() => return Err(Stop::Reported),
            _ => {
                let end = Span { start: whole.end.saturating_sub(1), ..whole };
                let functions = self.scopes.names(|entry| matches!(entry, Entry::Functions(_)));
                let near = crate::diagnostic::nearest(current.name, functions)
                    .and_then(|name| self.scopes.get(name));
                let message = format!("the shader has no `{}`", current.name);
                let problem = match near {
                    Some(binding) => Problem::error(Code::EntryPoint, binding.span, message)
                        .label("is this it, misspelt?"),
                    None => {
                        Problem::error(Code::EntryPoint, end, message).label("the shader ends here")
                    }
                };
                return Err(problem.note(wanted).into());
            }
        };
        for (index, entry) in entries.iter().enumerate() {
            let Some(&id) = overloads.iter().find(|&&id| self.fits(id, entry)) else { continue };
            let span = self.tree[id].span;
            if index > 0 {
                let message = format!("`{}` is a retired form", entry.form);
                self.report.add(Problem::habit(span, message).help(wanted));
            }
            return Ok(entry);
        }
        let message = format!("`{}` has the wrong signature", current.name);
        Err(Problem::error(Code::EntryPoint, self.tree[overloads[0]].span, message)
            .note(wanted)
            .into())
    }

    /// `inout` serves as well as `out`, since the caller passes zero.
    fn fits(&self, id: FunctionId, entry: &EntryPoint) -> bool {
        let function = &self.tree[id];
        let mut pairs = function.parameters.iter().zip(entry.parameters);
        function.result == entry.result
            && function.parameters.len() == entry.parameters.len()
            && pairs.all(|(&parameter, &(direction, ty))| {
                let is_input = self.tree[parameter].storage == Storage::Parameter(Direction::In);
                self.tree[parameter].ty == ty && is_input == (direction == Direction::In)
            })
    }

    /// Refuses recursion anywhere, and a call from `start` that has no body to run.
    fn check_calls(&self, start: FunctionId) -> Checked<()> {
        let mut walk = Walk {
            tree: &self.tree,
            heights: vec![None; self.tree.functions.len()],
            path: Vec::new(),
            needs_bodies: true,
        };
        if (start.0 as usize) < walk.heights.len() && !self.report.has_errors() {
            let offered = self.tree.offered.iter().filter_map(|&item| match item {
                ItemKind::Function(id) => Some(id),
                _ => None,
            });
            let roots = offered.chain([start]).map(|id| (id, Span::NONE));
            for (function, call) in self.global_calls.iter().copied().chain(roots) {
                walk.visit(function, call)?;
            }
        }
        walk.needs_bodies = false;
        (0..walk.heights.len() as u32)
            .try_for_each(|id| walk.visit(FunctionId(id), Span::NONE).map(drop))
    }
}

struct Walk<'a> {
    tree: &'a Tree,
    /// The longest chain of calls from each function that has been left.
    heights: Vec<Option<usize>>,
    path: Vec<FunctionId>,
    needs_bodies: bool,
}

impl Walk<'_> {
    fn visit(&mut self, id: FunctionId, call: Span) -> Checked<usize> {
        let (function, known) = (&self.tree[id], self.heights[id.0 as usize]);
        let at = if call.is_supplied() { function.span } else { call };
        if self.path.len() + known.unwrap_or(0) > limits::CALL_DEPTH {
            return Err(limits::exceeded(at, "calls inside one another", limits::CALL_DEPTH).into());
        } else if let Some(height) = known {
            return Ok(height);
        } else if let Some(first) = self.path.iter().position(|&open| open == id) {
            let names: Vec<_> = self.path[first..]
                .iter()
                .chain([&id])
                .map(|&id| self.tree[id].name.as_str())
                .collect();
            let problem =
                Problem::error(Code::Type, at, format!("`{}` calls itself", function.name));
            return Err(problem
                .note(format!("GLSL has no recursion: {}", names.join(" calls ")))
                .help("use a loop")
                .into());
        } else if self.needs_bodies && function.body.is_none() {
            let message = format!("`{}` is declared but never defined", function.name);
            return Err(Problem::error(Code::Name, at, message)
                .also(function.span, "declared here")
                .into());
        }
        self.path.push(id);
        let mut height = 0;
        for &(callee, call) in &function.calls {
            height = height.max(limits::with_stack(|| self.visit(callee, call))? + 1);
        }
        self.path.pop();
        self.heights[id.0 as usize] = Some(height);
        Ok(height)
    }
}
