//! What a function's statements change, in the order in which they run.

use super::symbols::{Role, Symbol, Symbols, Writes};
use super::tree::{Id, Node, Nodes};

/// A clock that ticks with each change, and the times of the changes that have no one variable.
#[derive(Default)]
pub(super) struct Effects {
    pub now: u32,
    /// The last write to a global or through a reference. Any of those may stand for any other.
    outside_at: u32,
    /// The last statement at which some pixels may have left.
    pub jump_at: u32,
    /// What a caller of this function sees of it all.
    pub writes: Writes,
}

impl Effects {
    pub fn tick(&mut self) -> u32 {
        self.now += 1;
        self.now
    }

    pub fn jump(&mut self) {
        self.jump_at = self.tick();
    }

    pub fn discard(&mut self) {
        self.jump();
        self.outside_at = self.now;
        self.writes.outside = true;
    }

    pub fn write(&mut self, symbols: &mut Symbols, variable: Symbol) {
        let entry = &mut symbols[variable];
        entry.local.written_at = self.tick();
        if let Some(index) = entry.local.reference {
            self.writes.add_argument(index as usize);
            self.outside_at = self.now;
        } else if !entry.local.is_declared {
            entry.is_mutable_global = true;
            self.writes.outside = true;
            self.outside_at = self.now;
        }
    }

    /// Records what the call at `id` changes, and says whether that is anything.
    pub fn call(&mut self, symbols: &mut Symbols, nodes: &Nodes, id: Id) -> bool {
        let Some(writes) = callee(symbols, nodes, id) else { return false };
        if writes.outside {
            self.discard();
        }
        for (index, &argument) in nodes.operands(id)[1..].iter().enumerate() {
            if let Some(variable) = nodes.root(argument).filter(|_| writes.argument(index)) {
                self.write(symbols, variable);
            }
        }
        writes.any()
    }

    /// Whether this one node reads something that has changed after `time`.
    pub fn is_stale(&self, symbols: &Symbols, nodes: &Nodes, id: Id, time: u32) -> bool {
        let Some(name) = nodes.name(id) else { return false };
        let entry = &symbols[name];
        let reads_outside = matches!(entry.role, Role::Function(_))
            || entry.is_mutable_global
            || entry.local.reference.is_some();
        entry.local.written_at > time || reads_outside && self.outside_at > time
    }
}

/// What the callee changes, if `id` calls a function of this file.
pub(super) fn callee(symbols: &Symbols, nodes: &Nodes, id: Id) -> Option<Writes> {
    let (Node::Call, operands) = nodes.get(id) else { return None };
    match symbols[nodes.name(operands[0])?].role {
        Role::Function(writes) => Some(writes),
        _ => None,
    }
}

/// Whether evaluating `id` changes anything.
pub(super) fn has_effects(symbols: &Symbols, nodes: &Nodes, id: Id) -> bool {
    nodes.any(id, &|id| callee(symbols, nodes, id).is_some_and(Writes::any))
}
