//! Giving values registers, by linear scan.
//!
//! A phi shares the register of what is moved into it wherever that is safe, so most moves vanish.
//! The register freed last is taken first, which keeps the rows in use within the nearest cache.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Register;
use super::analysis::Facts;
use super::schedule::Step;
use crate::runtime::cpu::graph::{Definition, Graph, Move, Node, Value};

pub(super) struct Registers {
    /// `None` for a value that only ever passes through the accumulator.
    pub of_values: Vec<Option<Register>>,
    /// For each value, the last step, counted from 1, at which its register is taken.
    pub ends: Vec<u32>,
    pub rows: u32,
    pub scalars: u32,
}

/// The steps, counted from 1, between which a register is taken.
#[derive(Clone, Copy, Default)]
struct Life {
    start: u32,
    last_write: u32,
    /// Zero if it needs no register.
    end: u32,
}

struct Lives<'a> {
    facts: &'a Facts,
    lives: Vec<Life>,
    /// Values that share a register lead to one of them, which has the life of all.
    leaders: Vec<Value>,
}

/// The edges to a label so far.
#[derive(Clone, Default)]
struct Arrivals<'a> {
    first_moves: &'a [Move],
    /// For each edge, the earliest step after which it may have been taken.
    times: Vec<u32>,
}

pub(super) fn allocate(graph: &Graph, facts: &Facts, steps: &[Step]) -> Registers {
    let count = graph.definitions.len();
    let leaders = (0..count as u32).map(Value).collect();
    let mut lives = Lives { facts, lives: vec![Life::default(); count], leaders };
    let (arrivals, entries) = lives.measure(graph, steps);
    for (step, now) in steps.iter().zip(1..) {
        match step {
            Step::Node { node: Node::Label(label), .. } => {
                lives.share_at_label(&arrivals[label.index()])
            }
            Step::Node { node: Node::Repeat(id, again), .. } => {
                lives.share_in_loop(entries[id.index()], again, now);
            }
            _ => {}
        }
    }
    lives.scan()
}

impl Lives<'_> {
    /// Finds each value's life. Returns the edges to each label, and each loop's first moves.
    fn measure<'g>(
        &mut self,
        graph: &'g Graph,
        steps: &[Step<'g>],
    ) -> (Vec<Arrivals<'g>>, Vec<&'g [Move]>) {
        let (mut labels, mut repeats) = (vec![0; graph.parents.len()], vec![0; graph.loops.len()]);
        for (step, now) in steps.iter().zip(1..) {
            match step {
                Step::Node { node: Node::Label(label), .. } => labels[label.index()] = now,
                Step::Node { node: Node::Repeat(id, _), .. } => repeats[id.index()] = now,
                _ => {}
            }
        }
        let mut arrivals = vec![Arrivals::default(); labels.len()];
        let mut entries = vec![&[][..]; repeats.len()];
        // The first and last step of each loop that is open, outermost first.
        let mut loops: Vec<(u32, u32)> = Vec::new();
        for (step, now) in steps.iter().zip(1..) {
            for value in self.reads(graph, step) {
                let life = &mut self.lives[value.index()];
                let around = loops.iter().find(|(enter, _)| *enter > life.start);
                life.end = life.end.max(around.map_or(now, |&(_, repeat)| repeat));
            }
            match *step {
                Step::Kernel { result, .. } if self.facts.varies(result) => {
                    self.begin(result, now, now)
                }
                Step::Node { node: &Node::Define(value), .. } => {
                    for value in results(graph, value) {
                        self.lives[value.index()] =
                            Life { start: now, last_write: now, end: now + 1 };
                    }
                }
                Step::Node { node: Node::Branch(edge), .. } => {
                    let label = labels[edge.target.index()];
                    let left = loops.iter().find(|(_, repeat)| *repeat < label);
                    let time = left.map_or(now, |&(enter, _)| enter);
                    let arrivals = &mut arrivals[edge.target.index()];
                    if arrivals.times.is_empty() {
                        arrivals.first_moves = &edge.moves;
                        edge.moves.iter().for_each(|it| self.begin(it.to, time, label));
                    }
                    arrivals.times.push(time);
                }
                Step::Node { node: Node::Enter(id, moves), .. } => {
                    moves.iter().for_each(|it| self.begin(it.to, now, now));
                    entries[id.index()] = moves;
                    loops.push((now, repeats[id.index()]));
                }
                Step::Node { node: Node::Repeat(..), .. } => _ = loops.pop(),
                _ => {}
            }
        }
        let needed = graph.prologue.iter().filter(|value| self.facts.uses(**value) > 0);
        for value in needed.flat_map(|value| results(graph, *value)).chain(graph.outputs.clone()) {
            self.lives[value.index()].end = u32::MAX;
        }
        (arrivals, entries)
    }

    /// The values that a step reads from registers.
    fn reads(&self, graph: &Graph, step: &Step) -> Vec<Value> {
        let (node, mut reads) = match *step {
            Step::Kernel { load, operands, .. } => {
                return operands.into_iter().chain([load]).flatten().collect();
            }
            Step::Node { node, load } => (node, Vec::from_iter(load)),
        };
        match node {
            Node::Define(value) => reads.extend(graph.sources(*value)),
            Node::Store { index, value, .. } => reads.extend([index, value]),
            Node::Branch(edge) if !self.facts.varies(edge.condition) => reads.push(edge.condition),
            _ => {}
        }
        reads.extend(self.facts.needed(node.moves()).map(|it| it.from));
        reads
    }

    fn begin(&mut self, value: Value, start: u32, last_write: u32) {
        self.lives[value.index()] = Life { start, last_write, end: 0 };
    }

    fn leader(&mut self, mut value: Value) -> Value {
        while self.leaders[value.index()] != value {
            let next = self.leaders[value.index()];
            self.leaders[value.index()] = self.leaders[next.index()];
            value = next;
        }
        value
    }

    /// Puts two values in one register, if their lives pass `test`.
    fn share(&mut self, earlier: Value, later: Value, test: impl Fn(Life, Life) -> bool) {
        let (earlier, later) = (self.leader(earlier), self.leader(later));
        let (first, second) = (self.lives[earlier.index()], self.lives[later.index()]);
        if self.facts.varies(earlier) == self.facts.varies(later) && test(first, second) {
            self.leaders[later.index()] = earlier;
            self.lives[earlier.index()] = Life { start: first.start, ..second };
        }
    }

    /// The first edge's lanes can wait in place, if nothing else wants it by the second edge.
    fn share_at_label(&mut self, arrivals: &Arrivals) {
        let [first, second, ..] = arrivals.times[..] else { return };
        for Move { to, from } in self.facts.needed(arrivals.first_moves) {
            self.share(from, to, |from, _| from.last_write < first && from.end <= second);
        }
    }

    fn share_in_loop(&mut self, first: &[Move], again: &[Move], repeat: u32) {
        let follows = |earlier: Life, later: Life| earlier.end <= later.start;
        for Move { to, from } in self.facts.needed(again) {
            self.share(to, from, follows);
            let leader = self.leader(to);
            self.lives[leader.index()].end = repeat;
            self.lives[leader.index()].last_write = repeat;
        }
        for Move { to, from } in self.facts.needed(first) {
            self.share(from, to, follows);
        }
    }

    fn scan(mut self) -> Registers {
        let values = || (0..self.lives.len() as u32).map(Value);
        let leads = |it: &Value| self.leaders[it.index()] == *it && self.lives[it.index()].end > 0;
        let mut order: Vec<_> = values().filter(leads).collect();
        order.sort_by_key(|value| self.lives[value.index()].start);

        let mut numbers = vec![None; self.lives.len()];
        let (mut rows, mut scalars) = (File::default(), File::default());
        for value in order {
            let life = self.lives[value.index()];
            numbers[value.index()] = Some(match self.facts.varies(value) {
                true => Register::Row(rows.take(life)),
                false => Register::Scalar(scalars.take(life)),
            });
        }
        let of_value = |at| {
            let leader = self.leader(Value(at as u32)).index();
            (numbers[leader], self.lives[leader].end)
        };
        let (of_values, ends) = (0..numbers.len()).map(of_value).unzip();
        Registers { of_values, ends, rows: rows.count, scalars: scalars.count }
    }
}

pub(super) fn results(graph: &Graph, value: Value) -> impl Iterator<Item = Value> + use<> {
    let count = if matches!(graph.definition(value), Definition::Texture(..)) { 4 } else { 1 };
    value.parts().into_iter().take(count)
}

/// The registers of one kind.
#[derive(Default)]
struct File {
    count: u32,
    free: Vec<u32>,
    /// The ends of the lives that hold a register, with its number.
    taken: BinaryHeap<Reverse<(u32, u32)>>,
}

impl File {
    /// A step reads before it writes, so a life may start where another ends.
    fn take(&mut self, life: Life) -> u32 {
        while let Some(&Reverse((_, number))) = self.taken.peek().filter(|it| it.0.0 <= life.start)
        {
            self.free.push(number);
            self.taken.pop();
        }
        let number = self.free.pop().unwrap_or(self.count);
        self.count = self.count.max(number + 1);
        self.taken.push(Reverse((life.end, number)));
        number
    }
}
