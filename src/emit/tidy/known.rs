//! What tidying takes from the module, because naga's text does not show it.

use naga::{Function, Module, TypeInner};
use rustc_hash::FxHashMap;

use crate::frontend::source_map::Span;
use crate::frontend::tree::ItemKind;
use crate::print::Remarks;
use crate::program::CompiledPass;

pub(in crate::emit) struct Known {
    /// The pass's module, with a name for each variable that lowering made.
    pub module: Module,
    /// That name. The author has not used it, so no variable of theirs can be mistaken for one of ours.
    pub(super) scratch: String,
    pub(super) has_matrices: bool,
    /// The name of each function, in the module's order, and the comment above it.
    pub(super) comments: Vec<(String, Vec<String>)>,
}

impl Known {
    pub fn new(pass: &CompiledPass, remarks: &Remarks) -> Self {
        let scratch = unused_name(&pass.module);
        let mut module = pass.module.clone();
        let entry_points = module.entry_points.iter_mut().map(|entry| &mut entry.function);
        for function in module.functions.iter_mut().map(|(_, it)| it).chain(entry_points) {
            for (_, local) in function.local_variables.iter_mut() {
                local.name.get_or_insert_with(|| scratch.clone());
            }
        }

        let mut declarations = FxHashMap::default();
        for tree in [&pass.fragment].into_iter().chain(&pass.vertex).map(|stage| &stage.tree) {
            declarations.extend(tree.items.iter().filter_map(|item| match item.kind {
                ItemKind::Function(id) => Some((tree[id].span.start, item.span)),
                _ => None,
            }));
        }
        let comment = |(handle, function): (_, &Function)| {
            let name = Span::from(module.functions.get_span(handle));
            let declaration = declarations.get(&name.start).filter(|_| !name.is_supplied());
            let lines = declaration.map(|&span| remarks.lines_above(span)).unwrap_or_default();
            (function.name.clone().unwrap_or_default(), lines)
        };
        let comments = module.functions.iter().map(comment).collect();
        let has_matrices =
            module.types.iter().any(|(_, ty)| matches!(ty.inner, TypeInner::Matrix { .. }));
        Self { module, scratch, has_matrices, comments }
    }
}

fn unused_name(module: &Module) -> String {
    let entry_points = module.entry_points.iter().map(|entry| &entry.function);
    let functions = module.functions.iter().map(|(_, function)| function).chain(entry_points);
    let names = functions.flat_map(|function| {
        let arguments = function.arguments.iter().map(|argument| &argument.name);
        let locals = function.local_variables.iter().map(|(_, local)| &local.name);
        arguments
            .chain(locals)
            .chain([&function.name])
            .flatten()
            .chain(function.named_expressions.values())
    });
    let globals = module.global_variables.iter().map(|(_, global)| &global.name);
    let constants = module.constants.iter().map(|(_, constant)| &constant.name);
    let types = module.types.iter().map(|(_, ty)| &ty.name);
    let all = names.chain(globals.chain(constants).chain(types).flatten());
    let longest = all.filter_map(|name| name.strip_prefix("scratch")).map(str::len).max();
    format!("scratch{}", "x".repeat(longest.map_or(0, |length| length + 1)))
}
