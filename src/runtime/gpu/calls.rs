//! Replaces single expressions of a module with calls to new functions.
//!
//! Nothing can be inserted into a naga arena, so this is how one expression becomes several.

use naga::valid::{FunctionInfo, ModuleInfo};
use naga::{
    Arena, Block, Expression, Function, Handle, Module, Range, Span, Statement, Type, TypeInner,
    UniqueArena,
};
use rustc_hash::FxHashMap;

/// A new function, and its arguments.
pub(super) type Call = (Handle<Function>, Vec<Handle<Expression>>);

/// An expression that may be replaced.
pub(super) struct Site<'a> {
    pub function: &'a Function,
    pub handle: Handle<Expression>,
    info: &'a FunctionInfo,
}

impl Site<'_> {
    pub fn expression(&self) -> &Expression {
        &self.function.expressions[self.handle]
    }
}

/// The new functions, and the module's types.
pub(super) struct Helpers<'a> {
    pub types: &'a mut UniqueArena<Type>,
    functions: Arena<Function>,
}

impl Helpers<'_> {
    pub fn add(&mut self, function: Function) -> Handle<Function> {
        self.functions.append(function, Span::UNDEFINED)
    }

    pub fn shape_of<'a>(&'a self, site: &'a Site, value: Handle<Expression>) -> &'a TypeInner {
        site.info[value].ty.inner_with(self.types)
    }

    pub fn type_of(&mut self, site: &Site, value: Handle<Expression>) -> Handle<Type> {
        site.info[value].ty.handle().unwrap_or_else(|| {
            let inner = self.shape_of(site, value).clone();
            self.types.insert(Type { name: None, inner }, Span::UNDEFINED)
        })
    }
}

/// Offers each expression to `choose`, and makes it the call that `choose` answers with.
pub(super) fn replace_with_calls(
    module: &mut Module,
    info: &ModuleInfo,
    mut choose: impl FnMut(&Site, &mut Helpers) -> Option<Call>,
) {
    let mut helpers = Helpers { types: &mut module.types, functions: Arena::new() };
    let functions = module.functions.iter().map(|(handle, function)| (function, &info[handle]));
    let entries = module.entry_points.iter().enumerate();
    let entries = entries.map(|(index, entry)| (&entry.function, info.get_entry_point(index)));
    let choose_in = |(function, info): (&Function, _)| {
        let sites = function.expressions.iter().map(|(handle, _)| Site { function, handle, info });
        sites.filter_map(|site| Some((site.handle, choose(&site, &mut helpers)?))).collect()
    };
    let calls: Vec<FxHashMap<_, _>> = functions.chain(entries).map(choose_in).collect();

    // A function has to come before its callers.
    let mut arena = helpers.functions;
    let first = arena.len();
    let moved: Vec<_> =
        module.functions.drain().map(|(_, f, span)| arena.append(f, span)).collect();
    module.functions = arena;
    let entries = module.entry_points.iter_mut().map(|entry| &mut entry.function);
    let all = module.functions.iter_mut().skip(first).map(|(_, function)| function).chain(entries);
    for (function, calls) in all.zip(calls) {
        for (handle, expression) in function.expressions.iter_mut() {
            if let Expression::CallResult(callee) = expression {
                *callee = moved[callee.index()];
            } else if let Some(&(helper, _)) = calls.get(&handle) {
                *expression = Expression::CallResult(helper);
            }
        }
        insert_calls(&mut function.body, &calls, &moved);
    }
}

/// Makes each of `calls` where its expression was emitted, and points others at the `moved` functions.
fn insert_calls(
    block: &mut Block,
    calls: &FxHashMap<Handle<Expression>, Call>,
    moved: &[Handle<Function>],
) {
    for (mut statement, span) in std::mem::take(block).span_into_iter() {
        match &mut statement {
            Statement::Emit(range) if range.clone().any(|handle| calls.contains_key(&handle)) => {
                for handle in range.clone() {
                    let call = |(function, arguments)| Statement::Call {
                        function,
                        arguments,
                        result: Some(handle),
                    };
                    let emit = || Statement::Emit(Range::new_from_bounds(handle, handle));
                    block.push(calls.get(&handle).cloned().map_or_else(emit, call), span);
                }
                continue;
            }
            Statement::Call { function, .. } => *function = moved[function.index()],
            other => {
                blocks_in(other).into_iter().for_each(|inner| insert_calls(inner, calls, moved))
            }
        }
        block.push(statement, span);
    }
}

/// The blocks that lie directly inside `statement`.
pub(super) fn blocks_in(statement: &mut Statement) -> Vec<&mut Block> {
    match statement {
        Statement::Block(inner) => vec![inner],
        Statement::If { accept, reject, .. } => vec![accept, reject],
        Statement::Loop { body, continuing, .. } => vec![body, continuing],
        Statement::Switch { cases, .. } => cases.iter_mut().map(|case| &mut case.body).collect(),
        _ => Vec::new(),
    }
}
