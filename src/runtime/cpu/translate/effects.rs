//! Which variables a piece of code may write.

use std::collections::BTreeSet;

use naga::{Expression, Function, Handle, Module, Statement};

/// The variable that a pointer leads into.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Root {
    Global(Handle<naga::GlobalVariable>),
    Local(Handle<naga::LocalVariable>),
    Argument(u32),
}

impl Root {
    /// The root of `pointer`, and whether an index on the way there is computed.
    pub fn of(function: &Function, mut pointer: Handle<Expression>) -> Option<(Self, bool)> {
        let mut is_indexed = false;
        loop {
            pointer = match function.expressions[pointer] {
                Expression::GlobalVariable(it) => return Some((Self::Global(it), is_indexed)),
                Expression::LocalVariable(it) => return Some((Self::Local(it), is_indexed)),
                Expression::FunctionArgument(it) => return Some((Self::Argument(it), is_indexed)),
                Expression::AccessIndex { base, .. } => base,
                Expression::Access { base, index } => {
                    is_indexed |= !matches!(function.expressions[index], Expression::Literal(_));
                    base
                }
                _ => return None,
            };
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Effects {
    pub written: BTreeSet<Root>,
    /// Those that are written at a computed index.
    pub scattered: BTreeSet<Root>,
}

/// The effects of each function. naga puts a function before its callers.
pub(super) fn of_functions(module: &Module) -> Vec<Effects> {
    let mut all = Vec::new();
    for (_, function) in module.functions.iter() {
        all.push(Effects::of(function, &function.body, &all));
    }
    all
}

impl Effects {
    pub fn of(function: &Function, statements: &[Statement], callees: &[Self]) -> Self {
        let mut effects = Self::default();
        let mut pending: Vec<&Statement> = statements.iter().collect();
        while let Some(statement) = pending.pop() {
            match statement {
                Statement::Block(block) => pending.extend(block),
                Statement::If { accept: first, reject: second, .. }
                | Statement::Loop { body: first, continuing: second, .. } => {
                    pending.extend(first.iter().chain(second));
                }
                Statement::Switch { cases, .. } => {
                    pending.extend(cases.iter().flat_map(|case| &case.body));
                }
                Statement::Store { pointer, .. } => {
                    effects.add(Root::of(function, *pointer), false)
                }
                Statement::Call { function: callee, arguments, .. } => {
                    let callee = &callees[callee.index()];
                    for root in &callee.written {
                        let ours = match *root {
                            Root::Global(_) => Some((*root, false)),
                            Root::Argument(at) => Root::of(function, arguments[at as usize]),
                            Root::Local(_) => None,
                        };
                        effects.add(ours, callee.scattered.contains(root));
                    }
                }
                _ => {}
            }
        }
        effects
    }

    fn add(&mut self, write: Option<(Root, bool)>, is_scattered: bool) {
        let Some((root, is_indexed)) = write else { return };
        self.written.insert(root);
        self.scattered.extend((is_indexed || is_scattered).then_some(root));
    }
}
