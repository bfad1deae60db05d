//! Copies of whole functions, and one variable in place of another.

use rustc_hash::FxHashMap;

use super::walk;
use crate::frontend::limits::with_stack;
use crate::frontend::tree::{
    Block, ExprId, ExprKind, FunctionId, ItemKind, Statement, Tree, VariableId,
};

type Substitutes = FxHashMap<VariableId, VariableId>;

impl Tree {
    /// A function like `id`, with variables of its own. It is not an item yet.
    pub(crate) fn duplicate(&mut self, id: FunctionId) -> FunctionId {
        let (mut function, mut own) = (self[id].clone(), Substitutes::default());
        function.parameters.iter_mut().for_each(|it| self.redeclare(it, &mut own));
        self.copy_block(function.body.get_or_insert_default(), &mut own);
        self.functions.push(function);
        let copy = FunctionId(self.functions.len() as u32 - 1);
        self.redirect(copy, &own);
        copy
    }

    /// Has `function` name each variable's substitute.
    pub(crate) fn redirect(&mut self, function: FunctionId, substitutes: &Substitutes) {
        for id in walk::in_item(self, ItemKind::Function(function)) {
            if let ExprKind::Variable(variable) = &mut self[id].kind {
                *variable = substitutes.get(variable).copied().unwrap_or(*variable);
            }
        }
    }

    /// Puts a new variable like `id` in its place, and notes it in `own`.
    pub(crate) fn redeclare(&mut self, id: &mut VariableId, own: &mut Substitutes) {
        let mut variable = self[*id].clone();
        variable.initialiser.iter_mut().chain(&mut variable.length).for_each(|it| self.recopy(it));
        self.variables.push(variable);
        let new = VariableId(self.variables.len() as u32 - 1);
        own.insert(std::mem::replace(id, new), new);
    }

    fn recopy(&mut self, id: &mut ExprId) {
        *id = self.copy(*id);
    }

    fn copy_block(&mut self, block: &mut Block, own: &mut Substitutes) {
        for statement in block {
            match statement {
                Statement::Declare(id) => self.redeclare(id, own),
                Statement::Expression(id) | Statement::Return(Some(id)) => self.recopy(id),
                Statement::If(arms, _) => arms.iter_mut().for_each(|(it, _)| self.recopy(it)),
                Statement::Switch(selector, cases) => {
                    let labels = cases.iter_mut().flat_map(|case| &mut case.labels).flatten();
                    labels.chain([selector]).for_each(|it| self.recopy(it));
                }
                Statement::Loop(repeated) => {
                    repeated.declares.iter_mut().for_each(|id| self.redeclare(id, own));
                    repeated.condition.iter_mut().for_each(|it| self.recopy(it));
                    repeated.step.iter_mut().for_each(|it| self.recopy(it));
                }
                _ => {}
            }
            for inner in walk::blocks_mut(statement) {
                with_stack(|| self.copy_block(inner, own));
            }
        }
    }
}
