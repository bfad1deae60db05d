//! What tidying takes from the module, because naga's text does not show it.

use naga::valid::ModuleInfo;
use naga::{Function, Module, TypeInner};
use rustc_hash::FxHashMap;

use crate::diagnostic::Code;
use crate::frontend::source_map::Span;
use crate::frontend::tree::ItemKind;
use crate::lower::{DEFINITION, may_fold_a_name};
use crate::print::Remarks;
use crate::program::CompiledPass;

pub(in crate::emit) struct Known {
    /// The pass's module, with a name for each variable that lowering made.
    module: Module,
    /// Set if the module was lowered anew, to keep its constants' names.
    info: Option<ModuleInfo>,
    /// That name. The author has not used it, so no variable of theirs can be mistaken for one of ours.
    pub(super) scratch: String,
    pub(super) has_matrices: bool,
    /// The name of each function, in the module's order, and the comment above it.
    pub(super) comments: Vec<(String, Vec<String>)>,
    /// The comments of each of the author's structs and globals.
    pub(super) declared: FxHashMap<String, Vec<String>>,
    /// Whether it has no entry point, so that other code may need any of its items.
    pub(super) is_included: bool,
}

impl Known {
    pub fn new(pass: &CompiledPass, remarks: &Remarks) -> Self {
        // Formulas can take a pass over a limit that their values do not.
        let named = may_fold_a_name(&pass.fragment.tree).then(|| pass.lowered(true));
        debug_assert!(
            named.iter().flat_map(|it| it.as_ref().err()).all(|it| it.code() == Code::Limit)
        );
        let (module, info) = named.and_then(Result::ok).map(|(it, info)| (it.module, info)).unzip();
        let mut module = module.unwrap_or_else(|| pass.module.clone());
        let scratch = unused_name(&module);
        let entry_points = module.entry_points.iter_mut().map(|entry| &mut entry.function);
        for function in module.functions.iter_mut().map(|(_, it)| it).chain(entry_points) {
            for (_, local) in function.local_variables.iter_mut() {
                local.name.get_or_insert_with(|| scratch.clone());
            }
        }

        let (mut declarations, mut declared) = (FxHashMap::default(), FxHashMap::default());
        for tree in [&pass.fragment].into_iter().chain(&pass.vertex).map(|stage| &stage.tree) {
            for item in &tree.items {
                match (item.kind, tree.name_of(item.kind)) {
                    (ItemKind::Function(_), (_, name)) => {
                        _ = declarations.insert(name.start, item.span)
                    }
                    (ItemKind::Prototype(_), _) => {}
                    (_, (name, _)) => {
                        _ = declared.insert(name.to_string(), remarks.lines_around(item.span))
                    }
                }
            }
        }
        let comment = |(handle, function): (_, &Function)| {
            let name = Span::from(module.functions.get_span(handle));
            let declaration = declarations.get(&name.start).filter(|_| !name.is_supplied());
            let lines = declaration.map(|&span| remarks.lines_above(span)).unwrap_or_default();
            (function.name.clone().unwrap_or_default(), lines)
        };
        let comments =
            module.functions.iter().map(comment).filter(|(name, _)| name != DEFINITION).collect();
        let has_matrices =
            module.types.iter().any(|(_, ty)| matches!(ty.inner, TypeInner::Matrix { .. }));
        let is_included = module.entry_points.is_empty();
        Self { module, info, scratch, has_matrices, comments, declared, is_included }
    }

    /// What naga is to write for `pass`.
    pub fn module<'a>(&'a self, pass: &'a CompiledPass) -> (&'a Module, &'a ModuleInfo) {
        (&self.module, self.info.as_ref().unwrap_or(&pass.info))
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
