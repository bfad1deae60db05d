//! Lets a pass put statements ahead of an expression, without changing the order of evaluation.
//!
//! The order is lowering's: left to right, but an operand that only names a variable is read last.
//! An operand gets a temporary only if another one could tell when it ran.

use super::effects::{Effects, Summaries};
use super::restructure::{self, Arm};
use super::walk;
use crate::frontend::builtins::Lowering;
use crate::frontend::limits::with_stack;
use crate::frontend::tree::{BinaryOp, Block, ExprId, ExprKind, ItemKind, Loop, Statement, Tree};
use crate::frontend::types::Type;

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    /// Nothing.
    Effect,
    Value,
    /// It is a variable's first value, or an element or a field in the constructor of that.
    Initialiser,
}

/// An expression that a pass may rewrite. Its operands have been rewritten already.
pub(crate) struct Site<'s> {
    pub tree: &'s mut Tree,
    pub id: ExprId,
    pub usage: Use,
    /// Runs just before the expression. A global's initialiser has no such place, so a constant
    /// must be folded if it would need one.
    pub before: &'s mut Block,
    pub functions: &'s Summaries,
    /// The effects of the operands that `&&`, `||` or `?:` may skip.
    pub skippable: Effects,
    /// How many levels the expression has.
    pub height: u32,
}

impl Site<'_> {
    /// Leaves `value` in the expression's place, or nothing if nothing reads it.
    pub fn finish(&mut self, value: impl FnOnce(&mut Tree) -> ExprId) {
        let value = match self.usage {
            Use::Effect => self.tree.zero(Type::Void),
            _ => value(self.tree),
        };
        self.tree.replace(self.id, value);
    }

    /// Makes `operands` plain enough to be written several times. A constant is folded if that
    /// would take a temporary, and then the result is false.
    pub fn simplify(&mut self, operands: &[ExprId]) -> bool {
        for &operand in operands {
            if self.tree.is_plain(operand) {
                continue;
            } else if self.tree[self.id].value.is_some() {
                self.tree.fold(self.id);
                return false;
            }
            self.tree.spill(operand, "tmp", self.before);
        }
        true
    }
}

/// Calls `rule` on each expression that `wants` picks.
pub(crate) fn hoist(
    tree: &mut Tree,
    wants: impl Fn(&Tree, ExprId) -> bool,
    mut rule: impl FnMut(&mut Site),
) {
    // Looking at every expression ever made is much quicker than walking those in use.
    if !(0..tree.expressions.len() as u32).any(|id| wants(tree, ExprId(id))) {
        return;
    }
    let is_wanted =
        |tree: &Tree, item| walk::in_item(tree, item).into_iter().any(|id| wants(tree, id));
    let wanted: Vec<_> = tree.items.iter().map(|item| is_wanted(tree, item.kind)).collect();
    if !wanted.contains(&true) {
        return;
    }
    let (functions, mut wanted) = (&Summaries::of(tree), wanted.into_iter());
    walk::each_item(tree, |tree, item| {
        let mut hoister = Hoister { tree, functions, wants: &wants, rule: &mut rule };
        match item {
            _ if wanted.next() == Some(false) => {}
            ItemKind::Function(id) => {
                let body = hoister.tree[id].body.take().unwrap_or_default();
                let body = hoister.block(body);
                tree[id].body = Some(body);
            }
            ItemKind::Variable(id) => hoister.statement(Statement::Declare(id), &mut Block::new()),
            _ => {}
        }
    });
}

struct Hoister<'h> {
    tree: &'h mut Tree,
    functions: &'h Summaries,
    wants: &'h dyn Fn(&Tree, ExprId) -> bool,
    rule: &'h mut dyn FnMut(&mut Site),
}

/// What is known of an expression that has been rewritten.
#[derive(Clone, Copy, Default)]
struct Visited {
    /// With those of the statements that it put ahead of itself.
    effects: Effects,
    skippable: Effects,
    height: u32,
}

impl Visited {
    fn add_operand(&mut self, operand: Self) {
        self.effects |= operand.effects;
        self.height = self.height.max(operand.height + 1);
    }
}

/// Something that an expression evaluates whenever it is evaluated itself.
#[derive(Clone, Copy)]
struct Operand {
    id: ExprId,
    /// It names a variable, which is read after all other operands.
    waits: bool,
}

impl Hoister<'_> {
    fn block(&mut self, block: Block) -> Block {
        let mut done = Block::with_capacity(block.len());
        block.into_iter().for_each(|next| with_stack(|| self.statement(next, &mut done)));
        done
    }

    fn statement(&mut self, mut statement: Statement, done: &mut Block) {
        let operand = match statement {
            Statement::Expression(id) => {
                self.visit(id, Use::Effect, done);
                return done.extend(self.tree.statement_of(id));
            }
            Statement::If(arms, otherwise) => {
                let arms = arms.into_iter().map(|(condition, body)| {
                    let mut before = Block::new();
                    self.visit(condition, Use::Value, &mut before);
                    Arm { before, condition, body: self.block(body) }
                });
                let (arms, otherwise) = (arms.collect(), self.block(otherwise));
                return restructure::chain(self.tree, arms, otherwise, done);
            }
            Statement::Loop(repeated) => return done.push(self.repeat(repeated)),
            Statement::Declare(id) => self.tree[id].initialiser.zip(Some(Use::Initialiser)),
            Statement::Return(Some(id)) | Statement::Switch(id, _) => Some((id, Use::Value)),
            _ => None,
        };
        if let Some((id, usage)) = operand {
            self.visit(id, usage, done);
        }
        for inner in walk::blocks_mut(&mut statement) {
            *inner = self.block(std::mem::take(inner));
        }
        done.push(statement);
    }

    fn repeat(&mut self, mut repeated: Box<Loop>) -> Statement {
        let (mut before_test, mut step) = (Block::new(), Block::new());
        repeated.start = self.block(std::mem::take(&mut repeated.start));
        if let Some(variable) = repeated.declares.take() {
            self.statement(Statement::Declare(variable), &mut before_test);
        }
        if let Some(condition) = repeated.condition {
            self.visit(condition, Use::Value, &mut before_test);
        }
        if let Some(id) = repeated.step.take() {
            self.statement(Statement::Expression(id), &mut step);
        }
        repeated.body = self.block(std::mem::take(&mut repeated.body));
        restructure::fit_loop(self.tree, &mut repeated, before_test, step);
        Statement::Loop(repeated)
    }

    fn visit(&mut self, id: ExprId, usage: Use, before: &mut Block) -> Visited {
        let mut visited = with_stack(|| match self.tree[id].kind {
            ExprKind::Literal(_) | ExprKind::Variable(_) => Visited::default(),
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..) | ExprKind::Conditional(..) => {
                self.choice(id, usage, before)
            }
            ExprKind::Sequence(first, second) => self.sequence(id, [first, second], usage, before),
            _ => self.in_order(id, usage, before),
        });
        visited.effects |= self.functions.of_node(self.tree, id);
        if (self.wants)(self.tree, id) {
            let Visited { skippable, height, .. } = visited;
            let functions = self.functions;
            (self.rule)(&mut Site {
                tree: self.tree,
                id,
                usage,
                before,
                functions,
                skippable,
                height,
            });
        }
        if let ExprKind::Literal(_) | ExprKind::Variable(_) = self.tree[id].kind {
            visited.height = 0;
        }
        visited
    }

    /// `&&`, `||` or `?:`, which becomes an `if` when statements must run in a part that it may skip.
    fn choice(&mut self, id: ExprId, usage: Use, before: &mut Block) -> Visited {
        let operands = walk::operands(&self.tree[id].kind);
        let (mut visited, mut blocks) = (Visited::default(), Vec::new());
        visited.add_operand(self.visit(operands[0], Use::Value, before));
        for (position, &operand) in operands.iter().enumerate().skip(1) {
            let is_result = position % 2 == 1 || position + 1 == operands.len();
            let usage = if is_result && usage == Use::Effect { usage } else { Use::Value };
            let mut block = Block::new();
            let inner = self.visit(operand, usage, &mut block);
            visited.skippable |= inner.effects;
            visited.add_operand(inner);
            blocks.push(block);
        }
        if usage == Use::Effect || blocks.iter().any(|block| !block.is_empty()) {
            restructure::branch(self.tree, id, usage, blocks, before);
        }
        visited
    }

    fn sequence(
        &mut self,
        id: ExprId,
        [first, second]: [ExprId; 2],
        usage: Use,
        before: &mut Block,
    ) -> Visited {
        let (mut visited, mut between) = (Visited::default(), Block::new());
        visited.add_operand(self.visit(first, Use::Effect, before));
        let inner_usage = if usage == Use::Effect { usage } else { Use::Value };
        visited.add_operand(self.visit(second, inner_usage, &mut between));
        let statement = self.tree.statement_of(first);
        if usage == Use::Effect || statement.is_none() || !between.is_empty() {
            before.extend(statement.into_iter().chain(between));
            self.tree.replace(id, second);
        }
        visited
    }

    fn in_order(&mut self, id: ExprId, usage: Use, before: &mut Block) -> Visited {
        let is_list = usage == Use::Initialiser
            && self.tree[id].ty.is_aggregate()
            && matches!(self.tree[id].kind, ExprKind::Construct(_));
        let usage = if is_list { usage } else { Use::Value };
        let (mut visited, mut last_reads) = (Visited::default(), Effects::default());
        let mut steps = Vec::new();
        for Operand { id, waits } in self.operands(id) {
            let mut block = Block::new();
            // The first has nothing to keep its statements apart from, and may have very many.
            let inner = self.visit(id, usage, if steps.is_empty() { before } else { &mut block });
            visited.add_operand(inner);
            if waits {
                last_reads |= inner.effects;
            }
            steps.push((id, waits, inner.effects, block));
        }

        let mut later = last_reads;
        for (id, waits, effects, block) in steps.iter_mut().rev() {
            let left_over = match self.tree[*id].kind {
                ExprKind::Literal(_) | ExprKind::Variable(_) => {
                    self.functions.of_node(self.tree, *id)
                }
                _ => *effects,
            };
            if !*waits && left_over.conflicts_with(&later) {
                self.tree.spill(*id, "tmp", block);
            }
            later |= *effects;
        }
        before.extend(steps.into_iter().flat_map(|(.., block)| block));
        visited
    }

    fn operands(&self, id: ExprId) -> Vec<Operand> {
        let tree = &*self.tree;
        let value = |id| Operand { id, waits: tree.is_name(id) };
        let prompt = |id| Operand { id, waits: false };
        match &tree[id].kind {
            ExprKind::Index(..) | ExprKind::Field(..) | ExprKind::Swizzle(..)
                if tree.root(id).is_some() =>
            {
                self.place(id)
            }
            &ExprKind::Step { target, .. } => self.place(target),
            &ExprKind::Assign { target, operator, value } => {
                let mut operands = self.place(target);
                // Every language ends a call before it stores the result.
                if operator.is_none() && matches!(tree[value].kind, ExprKind::Call(..)) {
                    operands.pop();
                }
                operands.push(prompt(value));
                operands
            }
            ExprKind::Call(function, arguments) => {
                let argument = |(position, &id)| match tree.is_written(*function, position) {
                    true => self.place(id),
                    false => vec![value(id)],
                };
                arguments.iter().enumerate().flat_map(argument).collect()
            }
            ExprKind::Builtin(builtin, arguments)
                if matches!(builtin.lowering, Lowering::Sample(_)) =>
            {
                arguments.iter().copied().map(prompt).collect()
            }
            kind => walk::operands(kind).into_iter().map(value).collect(),
        }
    }

    /// The indices in a part of a variable, and then the variable.
    fn place(&self, mut id: ExprId) -> Vec<Operand> {
        let mut operands = Vec::new();
        loop {
            id = match self.tree[id].kind {
                ExprKind::Index(base, index) => {
                    operands.push(Operand { id: index, waits: false });
                    base
                }
                ExprKind::Field(base, _) | ExprKind::Swizzle(base, _) => base,
                _ => break,
            };
        }
        operands.reverse();
        operands.push(Operand { id, waits: true });
        operands
    }
}
