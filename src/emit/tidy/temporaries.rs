//! Puts naga's temporaries back into the expressions that use them.
//!
//! A value moves only if nothing that it reads changes on the way. A call or a texture read also
//! stays in its block and ahead of any jump, where the same pixels run it as before. A call that
//! changes something moves only into the next statement, and only if nothing else there could tell,
//! because Metal leaves the order of operands open.

use super::effects::{self, Effects};
use super::symbols::{Role, Symbol};
use super::tree::{Block, Declaration, Function, Id, Node, Nodes, Statement, StatementKind};
use super::{File, conditionals};

/// How many temporaries may nest in one expression. Compilers limit the depth of what they parse.
const DEEPEST: u32 = 24;

struct Temporary {
    declaration: Declaration,
    value: Id,
    class: Class,
    /// The uses that still go by its name.
    uses: u32,
    depth: u32,
    block: u32,
    /// The clock before and after its value was worked out.
    began_at: u32,
    made_at: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    /// A variable, or a fixed part of one: free to read anywhere, any number of times.
    Place,
    Pure,
    Effect,
}

struct Inliner<'f, 't> {
    file: &'f mut File<'t>,
    nodes: &'f mut Nodes<'t>,
    effects: Effects,
    temporaries: Vec<Temporary>,
    /// The clock at the start of the current block, and of the innermost loop.
    block: u32,
    loop_start: u32,
    /// The depth of the deepest temporary that the current statement has taken in.
    depth: u32,
}

pub(super) fn inline<'t>(file: &mut File<'t>, function: &mut Function<'t>) {
    let mut inliner = Inliner {
        file,
        nodes: &mut function.nodes,
        effects: Effects::default(),
        temporaries: Vec::new(),
        block: 0,
        loop_start: 0,
        depth: 0,
    };
    inliner.block(&mut function.body);
    let writes = inliner.effects.writes;
    // The helpers that naga overloads are all without effects, so it is no matter which comes last.
    file.symbols[function.name].role = Role::Function(writes);
}

impl Inliner<'_, '_> {
    fn block(&mut self, block: &mut Block) {
        let outer = std::mem::replace(&mut self.block, self.effects.tick());
        let statements = std::mem::replace(block, Block::with_capacity(block.len()));
        for statement in statements {
            self.statement(statement, block);
        }
        block.retain(|statement| !self.is_spent(statement));
        self.block = outer;
    }

    fn statement(&mut self, mut statement: Statement, done: &mut Block) {
        self.depth = 0;
        let target = statement.assignment().map(|(target, _)| target);
        for id in target.into_iter().chain(statement.operand()) {
            self.substitute(id, false);
        }
        if let StatementKind::Declare(Declaration { value: Some(value), .. }) = statement.kind {
            self.substitute_choice(value);
        }
        let mut began_at = self.effects.now;
        let mut has_effect = false;
        if let Some(operand) = statement.operand() {
            has_effect = self.effects.call(&mut self.file.symbols, self.nodes, operand);
            if let Some(time) = self.take_effect(done, operand, target, has_effect) {
                (began_at, has_effect) = (time, true);
            }
        }

        let depth = self.depth;
        self.run(&mut statement, target);
        if let Some(declaration) = conditionals::fold(self.file, self.nodes, done, &statement) {
            statement.kind = StatementKind::Declare(declaration);
            done.pop();
            let value = declaration.value.expect("a folded conditional is a value");
            has_effect = effects::has_effects(&self.file.symbols, self.nodes, value);
            self.depth = self.depth.max(depth);
            self.remember(declaration, 1, has_effect, began_at);
        } else if let StatementKind::Declare(declaration) = statement.kind
            && self.file.symbols.is_temporary(declaration.name)
        {
            match self.file.symbols[declaration.name].local.mentions - 1 {
                0 if has_effect
                    && let Some(call) = declaration.value
                    && effects::callee(&self.file.symbols, self.nodes, call).is_some() =>
                {
                    statement.kind = StatementKind::Call(call);
                }
                0 if has_effect => {}
                uses => self.remember(declaration, uses, has_effect, began_at),
            }
        }
        done.push(statement);
    }

    /// Records what a statement does once its operand is known, and visits its blocks.
    fn run(&mut self, statement: &mut Statement, target: Option<Id>) {
        if let Some(variable) = target.and_then(|target| self.nodes.root(target)) {
            self.effects.write(&mut self.file.symbols, variable);
        }
        let loop_start = self.loop_start;
        match statement.kind {
            StatementKind::Return(_)
            | StatementKind::Break
            | StatementKind::BreakIf(_)
            | StatementKind::Continue => self.effects.jump(),
            StatementKind::Discard => self.effects.discard(),
            // Such as Metal's `discard_fragment()`.
            StatementKind::Call(call)
                if effects::callee(&self.file.symbols, self.nodes, call).is_none()
                    && self.nodes.operands(call).len() == 1 =>
            {
                self.effects.discard();
            }
            StatementKind::Loop(_) => self.loop_start = self.effects.tick(),
            _ => {}
        }
        statement.blocks_mut().for_each(|block| self.block(block));
        self.loop_start = loop_start;
    }

    fn remember(&mut self, declaration: Declaration, uses: u32, has_effect: bool, began_at: u32) {
        let Some(value) = declaration.value else { return };
        let class = match (has_effect, self.is_place(value)) {
            (true, _) => Class::Effect,
            (false, true) => Class::Place,
            (false, false) => Class::Pure,
        };
        self.file.symbols[declaration.name].local.temporary = Some(self.temporaries.len() as u32);
        self.temporaries.push(Temporary {
            declaration,
            value,
            class,
            uses,
            depth: self.depth + 1,
            block: self.block,
            began_at,
            made_at: self.effects.now,
        });
    }

    fn is_place(&self, id: Id) -> bool {
        match self.nodes.get(id) {
            (Node::Name(name), _) => self.file.symbols[name].local.temporary.is_none(),
            // `p.zw.x` would read no better than the temporary.
            (Node::Member(name), _)
                if name.len() > 1 && name.chars().all(|c| "xyzw".contains(c)) =>
            {
                false
            }
            (Node::Member(_) | Node::Unary(b'*'), &[base]) => self.is_place(base),
            (Node::Index, &[base, index]) => self.nodes.is_number(index) && self.is_place(base),
            _ => false,
        }
    }

    fn temporary(&self, name: Symbol) -> Option<usize> {
        self.file.symbols[name].local.temporary.map(|index| index as usize)
    }

    /// Whether `statement` declares a temporary that nothing needs any more.
    fn is_spent(&self, statement: &Statement) -> bool {
        let StatementKind::Declare(declaration) = &statement.kind else { return false };
        self.temporary(declaration.name).is_some_and(|index| self.temporaries[index].uses == 0)
    }

    /// Inlines the temporaries without effects. `is_conditional` says that `id` may not be evaluated.
    fn substitute(&mut self, id: Id, is_conditional: bool) {
        let node = self.nodes.node(id);
        if let Node::Name(name) = node {
            let index = self.temporary(name).filter(|_| self.file.symbols.is_temporary(name));
            return self.try_inline(id, index, is_conditional);
        }
        for position in 0..self.nodes.operands(id).len() {
            let operand = self.nodes.operands(id)[position];
            self.substitute(operand, is_conditional || position > 0 && is_lazy(node));
        }
    }

    /// A folded conditional was a variable, so it is replaced only where naga loads it. Anywhere else
    /// it might be passed by reference.
    fn substitute_choice(&mut self, value: Id) {
        let name = self.nodes.name(value).filter(|&name| self.file.symbols.is_unnamed(name));
        self.try_inline(value, name.and_then(|name| self.temporary(name)), false);
    }

    fn try_inline(&mut self, id: Id, index: Option<usize>, is_conditional: bool) {
        let Some(index) = index else { return };
        let temporary = &self.temporaries[index];
        let may_move = match temporary.class {
            Class::Place => temporary.made_at >= self.loop_start,
            Class::Pure => {
                self.is_single(temporary)
                    && !is_conditional
                    && self.effects.jump_at <= temporary.made_at
            }
            Class::Effect => false,
        };
        let is_stale =
            |id| self.effects.is_stale(&self.file.symbols, self.nodes, id, temporary.made_at);
        if may_move && !self.nodes.any(temporary.value, &is_stale) {
            self.put(index, id);
        }
    }

    fn is_single(&self, temporary: &Temporary) -> bool {
        let name = temporary.declaration.name;
        let is_used_once =
            self.file.symbols[name].local.mentions == 2 || self.file.symbols.is_unnamed(name);
        is_used_once && temporary.block == self.block && temporary.depth <= DEEPEST
    }

    /// Inlines a call with effects that was declared just before, and returns when it began.
    fn take_effect(
        &mut self,
        done: &mut Block,
        operand: Id,
        target: Option<Id>,
        has_effect: bool,
    ) -> Option<u32> {
        while done.pop_if(|statement| self.is_spent(statement)).is_some() {}
        let StatementKind::Declare(Declaration { name, .. }) = done.last()?.kind else {
            return None;
        };
        let index = self.temporary(name)?;
        let temporary = &self.temporaries[index];
        if has_effect || temporary.class != Class::Effect || !self.is_single(temporary) {
            return None;
        }
        let began_at = temporary.began_at;
        let usage = self.find_eager(operand, name)?;
        let could_tell =
            |id| id != usage && self.effects.is_stale(&self.file.symbols, self.nodes, id, began_at);
        // A whole variable is assigned after its value is known, but a part is looked up at any time.
        let part = target.filter(|&target| self.nodes.name(target).is_none());
        if self.file.symbols.is_unnamed(name) && usage != operand
            || part.into_iter().chain([operand]).any(|id| self.nodes.any(id, &could_tell))
        {
            return None;
        }
        self.put(index, usage);
        Some(began_at)
    }

    /// The use of `name` in `id`, if it is sure to be evaluated.
    fn find_eager(&self, id: Id, name: Symbol) -> Option<Id> {
        match self.nodes.get(id) {
            (Node::Name(found), _) => (found == name).then_some(id),
            (node, operands) => {
                let eager = if is_lazy(node) { &operands[..1] } else { operands };
                eager.iter().find_map(|&operand| self.find_eager(operand, name))
            }
        }
    }

    fn put(&mut self, index: usize, id: Id) {
        let temporary = &mut self.temporaries[index];
        temporary.uses -= 1;
        self.depth = self.depth.max(temporary.depth);
        let mut value = temporary.value;
        if self.file.is_packed(self.nodes, value) {
            let ty = self.nodes.add(Node::Tokens(temporary.declaration.before), &[]);
            value = self.nodes.add(Node::Call, &[ty, value]);
        }
        self.nodes.replace(id, value);
    }
}

/// Whether the operands after the first are evaluated only sometimes.
fn is_lazy(node: Node) -> bool {
    matches!(node, Node::Choice | Node::Binary("&&" | "||"))
}
