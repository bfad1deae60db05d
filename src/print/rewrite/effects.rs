//! What evaluating an expression or calling a function may read and change.

use std::ops::BitOrAssign;

use super::walk;
use crate::frontend::limits::with_stack;
use crate::frontend::tree::{ExprId, ExprKind, FunctionId, Statement, Storage, Tree, VariableId};

/// Variables, a bit for each. Two that share a bit can cost a needless temporary, and no more.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Variables {
    locals: u128,
    globals: u128,
}

impl Variables {
    /// The set of `id` alone, or the empty set if nothing ever assigns to it.
    pub fn of(tree: &Tree, id: VariableId) -> Self {
        let bit = u128::from(tree[id].writes > 0) << (id.0 % u128::BITS);
        match tree[id].storage {
            Storage::Local | Storage::Parameter(_) => Self { locals: bit, globals: 0 },
            _ => Self { locals: 0, globals: bit },
        }
    }

    pub fn meets(self, other: Self) -> bool {
        self.locals & other.locals | self.globals & other.globals != 0
    }
}

impl BitOrAssign for Variables {
    fn bitor_assign(&mut self, other: Self) {
        self.locals |= other.locals;
        self.globals |= other.globals;
    }
}

/// All that some code may do, beside giving a value.
#[derive(Clone, Copy, Default)]
pub(crate) struct Effects {
    pub reads: Variables,
    pub writes: Variables,
    pub discards: bool,
    /// It runs a loop, which may be slow, or endless where the author did not mean it to run.
    pub loops: bool,
}

impl Effects {
    pub fn changes_anything(&self) -> bool {
        self.discards || self.writes != Variables::default()
    }

    /// Whether it reads or writes the variable.
    pub fn touches(&self, tree: &Tree, variable: VariableId) -> bool {
        let variable = Variables::of(tree, variable);
        self.reads.meets(variable) || self.writes.meets(variable)
    }

    /// Whether it matters which of the two comes first.
    pub fn conflicts_with(&self, other: &Self) -> bool {
        self.writes.meets(other.reads)
            || self.writes.meets(other.writes)
            || self.reads.meets(other.writes)
    }
}

impl BitOrAssign for Effects {
    fn bitor_assign(&mut self, other: Self) {
        self.reads |= other.reads;
        self.writes |= other.writes;
        self.discards |= other.discards;
        self.loops |= other.loops;
    }
}

/// The effects of each function, as its callers see them.
pub(crate) struct Summaries(Vec<Option<Effects>>);

impl Summaries {
    pub fn of(tree: &Tree) -> Self {
        let mut summaries = Self(vec![None; tree.functions.len()]);
        summaries.summarise_callees(tree, &walk::expressions(tree));
        summaries
    }

    fn summarise_callees(&mut self, tree: &Tree, expressions: &[ExprId]) {
        for &id in expressions {
            if let ExprKind::Call(callee, _) = tree[id].kind
                && self.0[callee.0 as usize].is_none()
            {
                self.0[callee.0 as usize] = Some(with_stack(|| self.summarise(tree, callee)));
            }
        }
    }

    fn summarise(&mut self, tree: &Tree, function: FunctionId) -> Effects {
        let body = tree[function].body.as_deref().unwrap_or_default();
        let expressions = walk::in_block(tree, body);
        self.summarise_callees(tree, &expressions);
        let mut effects = self.of_all(tree, &expressions);
        walk::each_statement(body, &mut |statement| {
            effects.discards |= matches!(statement, Statement::Discard);
            effects.loops |= matches!(statement, Statement::Loop(_));
        });
        (effects.reads.locals, effects.writes.locals) = (0, 0);
        effects
    }

    /// What the body of a function does to globals.
    pub fn of_function(&self, function: FunctionId) -> Effects {
        self.0.get(function.0 as usize).copied().flatten().unwrap_or_default()
    }

    /// The effects of an expression, with those of its operands.
    pub fn of_tree(&self, tree: &Tree, id: ExprId) -> Effects {
        self.of_all(tree, &walk::under(tree, vec![id]))
    }

    fn of_all(&self, tree: &Tree, expressions: &[ExprId]) -> Effects {
        let mut effects = Effects::default();
        expressions.iter().for_each(|&id| effects |= self.of_node(tree, id));
        effects
    }

    /// The effects of an expression, without those of its operands.
    pub fn of_node(&self, tree: &Tree, id: ExprId) -> Effects {
        let root = |id| tree.root(id).map(|root| Variables::of(tree, root)).unwrap_or_default();
        let mut effects = Effects::default();
        match &tree[id].kind {
            ExprKind::Variable(_) => effects.reads = root(id),
            &ExprKind::Assign { target, .. } | &ExprKind::Step { target, .. } => {
                effects.writes = root(target);
            }
            ExprKind::Call(function, arguments) => {
                effects = self.of_function(*function);
                for (position, &argument) in arguments.iter().enumerate() {
                    if tree.is_written(*function, position) {
                        effects.writes |= root(argument);
                    }
                }
            }
            _ => {}
        }
        effects
    }
}
