//! Variables, blocks and loops.
//!
//! A variable is a slot that holds its current value. Where paths meet, the slots that they
//! disagree on become phis, or selections if the code between is too short to be worth a jump.

use naga::Span;

use super::builder::Level;
use super::{Builder, Definition, Edge, Label, Loop, LoopSite, Move, Node, Value};
use crate::runtime::cpu::math::{Op, TRUE};

/// The most work, in additions, that is done for nothing to save a jump.
const WORTH_A_JUMP: u32 = 10;

const ZERO: Value = Value(0);

#[derive(Default)]
pub(super) struct Flow {
    slots: Vec<Value>,
    /// Each write to a slot, with the value that it replaced.
    journal: Vec<(usize, Value)>,
    blocks: Vec<Block>,
    loops: Vec<OpenLoop>,
    is_cut_off: bool,
}

/// A block that is still open.
struct Block {
    label: Label,
    /// How long the slots and the journal were when it opened.
    slots: usize,
    journal: usize,
    /// For each edge to it, the slots that had changed, in order.
    arrivals: Vec<Vec<(usize, Value)>>,
    /// The first value made after its first edge.
    first_skipped: Value,
}

struct OpenLoop {
    id: Loop,
    first_value: usize,
    /// The slots that have a phi, and its move on entry.
    carried: Vec<(usize, Move)>,
}

impl Builder {
    /// Makes slots that last until the innermost block closes, and returns the first.
    pub fn declare(&mut self, values: &[Value]) -> usize {
        self.work += values.len();
        self.flow.slots.extend(values);
        self.flow.slots.len() - values.len()
    }

    pub fn get(&self, slot: usize) -> Value {
        self.flow.slots[slot]
    }

    pub fn set(&mut self, slot: usize, value: Value) {
        self.work += 1;
        let old = std::mem::replace(&mut self.flow.slots[slot], value);
        if old != value {
            self.flow.journal.push((slot, old));
        }
    }

    /// Whether any lane can get here.
    pub fn is_reachable(&self) -> bool {
        !self.flow.is_cut_off
    }

    pub fn open(&mut self) -> Label {
        let label = Label(self.graph.parents.len() as u32);
        self.graph.parents.push(self.innermost_block());
        let (slots, journal) = (self.flow.slots.len(), self.flow.journal.len());
        let (arrivals, first_skipped) = Default::default();
        self.flow.blocks.push(Block { label, slots, journal, arrivals, first_skipped });
        label
    }

    /// Sends every lane to the end of an open block.
    pub fn leave(&mut self, target: Label) {
        let always = self.bool(true);
        self.leave_if(always, true, target);
    }

    /// Sends the lanes whose `condition` is `when` to the end of an open block.
    pub fn leave_if(&mut self, condition: Value, when: bool, target: Label) {
        if let Some(opposite) = self.unflipped(condition, TRUE) {
            return self.leave_if(opposite, !when, target);
        }
        let is_taken = self.constant(condition).map(|bits| (bits != 0) == when);
        if self.flow.is_cut_off || is_taken == Some(false) {
            return;
        }
        let within = self.innermost_block();
        let Flow { slots, journal, blocks, .. } = &mut self.flow;
        let Some(block) = blocks.iter_mut().rfind(|block| block.label == target) else { return };
        let written = journal[block.journal..].iter().filter(|(slot, _)| *slot < block.slots);
        let mut changed: Vec<_> = written.map(|&(slot, _)| (slot, slots[slot])).collect();
        self.work += changed.len() / 8;
        changed.sort_unstable();
        changed.dedup();
        if block.arrivals.is_empty() {
            block.first_skipped = Value(self.depths.len() as u32);
        }
        block.arrivals.push(changed);
        self.push(Node::Branch(Edge { condition, when, target, within, moves: Vec::new() }));
        self.flow.is_cut_off = is_taken.is_some();
    }

    /// Ends the innermost block.
    pub fn close(&mut self) {
        self.leave(self.innermost_block());
        let Some(block) = self.flow.blocks.pop() else { return };
        for (slot, old) in self.flow.journal.drain(block.journal..).rev() {
            if let Some(value) = self.flow.slots.get_mut(slot) {
                *value = old;
            }
        }
        self.flow.slots.truncate(block.slots);
        self.flow.is_cut_off = block.arrivals.is_empty();
        if self.flow.is_cut_off {
            return;
        }
        let merges = self.merges(&block);
        if let Some(edges) = self.take_short_edges(&block) {
            return self.select_among(&edges, merges);
        }
        if block.arrivals.len() == 1 && self.reverse_short_skip(block.label) {
            return merges.into_iter().for_each(|(slot, values)| self.set(slot, values[0]));
        }
        self.join(&block, merges);
    }

    /// Starts a loop that may change the slots `written`. Only a jump ends it.
    pub fn enter_loop(&mut self, written: impl IntoIterator<Item = usize>, span: Span) {
        let id = Loop(self.graph.loops.len() as u32);
        self.graph.loops.push(LoopSite { span, within: self.flow.loops.last().map(|it| it.id) });
        self.levels.push(Level::default());
        let first_value = self.depths.len();
        let carry = |slot| {
            let (from, to) = (self.get(slot), self.fresh(Definition::Phi, self.levels.len() - 1));
            self.set(slot, to);
            (slot, Move { to, from })
        };
        let carried = written.into_iter().map(carry).collect();
        self.flow.loops.push(OpenLoop { id, first_value, carried });
    }

    /// Ends the innermost loop's text, sending the lanes that got here round again.
    pub fn repeat_loop(&mut self) {
        self.forget_from(Value::default());
        let Some((OpenLoop { id, first_value, carried }, body)) =
            self.flow.loops.pop().zip(self.levels.pop())
        else {
            return;
        };
        let (depth, repeats) = (self.levels.len() as u32 - 1, self.is_reachable());
        if !repeats {
            self.depths[first_value..].iter_mut().filter(|it| **it > depth).for_each(|it| *it -= 1);
        }
        let (mut first, mut again) = (Vec::new(), Vec::new());
        for (slot, Move { to, from }) in carried {
            let last = self.original(self.get(slot));
            if !repeats || last == to || last == from {
                self.graph.definitions[to.index()] = Definition::Op(Op::Copy, [from, ZERO, ZERO]);
                self.depths[to.index()] = depth;
                self.push(Node::Define(to));
            } else {
                first.push(Move { to, from });
                again.push(Move { to, from: last });
            }
        }
        self.work += body.nodes.len() / 8;
        self.flow.is_cut_off = true;
        self.nodes().extend(repeats.then_some(Node::Enter(id, first)));
        self.nodes().extend(body.nodes);
        self.nodes().extend(repeats.then_some(Node::Repeat(id, again)));
    }

    fn innermost_block(&self) -> Label {
        self.flow.blocks.last().map(|block| block.label).unwrap_or_default()
    }

    /// Looks through the copies that stand for phis which turned out never to change.
    fn original(&self, mut value: Value) -> Value {
        while let Definition::Op(Op::Copy, [from, ..]) = self.graph.definition(value) {
            value = from;
        }
        value
    }

    /// Each slot that changed on the way to the end of `block`, with its value on each edge.
    fn merges(&mut self, block: &Block) -> Vec<(usize, Vec<Value>)> {
        let mut slots: Vec<_> = block.arrivals.iter().flatten().map(|&(slot, _)| slot).collect();
        slots.sort_unstable();
        slots.dedup();
        self.work += slots.len() * block.arrivals.len() / 2;
        let on_edge = |slot, changed: &[(usize, Value)]| {
            let found = changed.binary_search_by_key(&slot, |&(slot, _)| slot);
            self.original(found.map_or(self.get(slot), |at| changed[at].1))
        };
        let values = |slot| block.arrivals.iter().map(|changed| on_edge(slot, changed)).collect();
        slots.into_iter().map(|slot| (slot, values(slot))).collect()
    }

    /// What it costs to run `node` for lanes that would have jumped past it, if that is harmless.
    fn idle_cost(&self, node: &Node) -> Option<u32> {
        let Node::Define(value) = node else { return None };
        match self.graph.definition(*value) {
            Definition::Op(op, _) => Some(op.cost()),
            _ => None,
        }
    }

    /// Removes and returns all the edges to `block`, if only a little arithmetic lies among them.
    fn take_short_edges(&mut self, block: &Block) -> Option<Vec<Edge>> {
        let nodes = &self.levels.last()?.nodes;
        let (mut start, mut missing, mut cost) = (nodes.len(), block.arrivals.len(), 0);
        while missing > 0 {
            start = start.checked_sub(1)?;
            match &nodes[start] {
                Node::Branch(edge) if edge.target == block.label => missing -= 1,
                node => cost += self.idle_cost(node)?,
            }
            if cost > WORTH_A_JUMP {
                return None;
            }
        }
        let edges = self.nodes().extract_if(start.., |node| matches!(node, Node::Branch(_)));
        Some(
            edges
                .filter_map(|node| if let Node::Branch(e) = node { Some(e) } else { None })
                .collect(),
        )
    }

    fn select_among(&mut self, edges: &[Edge], merges: Vec<(usize, Vec<Value>)>) {
        for (slot, values) in merges {
            let mut ways = edges.iter().zip(values).rev();
            let Some((_, last)) = ways.next() else { continue };
            let merged = ways.fold(last, |later, (edge, value)| {
                let [yes, no] = if edge.when { [value, later] } else { [later, value] };
                self.op(Op::Select, [edge.condition, yes, no])
            });
            self.set(slot, merged);
        }
    }

    /// Turns "skip to `label` if c; a little arithmetic; jump" into "the arithmetic; jump unless
    /// c".
    fn reverse_short_skip(&mut self, label: Label) -> bool {
        let Some((Node::Branch(jump), before)) =
            self.levels.last().and_then(|level| level.nodes.split_last())
        else {
            return false;
        };
        let costs = before.iter().rev().map_while(|node| self.idle_cost(node));
        let (count, cost) = costs.fold((0, 0), |(count, sum), cost| (count + 1, sum + cost));
        let Some(at) = before.len().checked_sub(count + 1) else { return false };
        let Node::Branch(skip) = &before[at] else { return false };
        if skip.target != label || self.constant(jump.condition).is_none() || cost > WORTH_A_JUMP {
            return false;
        }
        let reversed = Edge { condition: skip.condition, when: !skip.when, ..jump.clone() };
        self.nodes().pop();
        self.nodes().remove(at);
        self.push(Node::Branch(reversed));
        true
    }

    /// Places the label, with a phi for each slot that needs one.
    fn join(&mut self, block: &Block, merges: Vec<(usize, Vec<Value>)>) {
        self.forget_from(block.first_skipped);
        let depth = self.levels.len() - 1;
        let mut moves = vec![Vec::new(); block.arrivals.len()];
        for (slot, values) in merges {
            let mut merged = values[0];
            if values.iter().any(|&value| value != merged) || self.depth(merged) > depth {
                merged = self.fresh(Definition::Phi, depth);
                for (moves, from) in moves.iter_mut().zip(values) {
                    moves.push(Move { to: merged, from });
                }
            }
            self.set(slot, merged);
        }
        let edges = self.nodes().iter_mut().rev().filter_map(|node| match node {
            Node::Branch(edge) if edge.target == block.label => Some(edge),
            _ => None,
        });
        for (moves, edge) in moves.into_iter().rev().zip(edges) {
            edge.moves = moves;
        }
        self.push(Node::Label(block.label));
    }
}
