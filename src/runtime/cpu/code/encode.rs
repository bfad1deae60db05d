//! Writing out the scheduled steps with their registers.

use super::allocate::{Registers, results};
use super::analysis::Facts;
use super::schedule::Step;
use super::{Code, Instruction, Jump, Kernel, NO_ROW, Register, Task};
use crate::runtime::cpu::graph::{Definition, Edge, Graph, Label, Move, Node, Value};
use crate::runtime::cpu::math::{Op, TRUE};

struct Encoder<'a> {
    graph: &'a Graph,
    facts: &'a Facts,
    registers: &'a Registers,
    /// Which labels are in the code. Many blocks have none.
    is_placed: Vec<bool>,
    /// For each loop, its first instruction.
    tops: Vec<u32>,
    /// The step, counted from 1, of the next label, or start or end of a loop.
    stretch_end: u32,
    code: Code,
}

pub(super) fn encode(graph: &Graph, facts: &Facts, steps: &[Step], registers: &Registers) -> Code {
    let mut is_placed = vec![false; graph.parents.len()];
    for node in &graph.body {
        if let Node::Label(label) = node {
            is_placed[label.index()] = true;
        }
    }
    let tops = vec![0; graph.loops.len()];
    let code = Code { labels: vec![0; is_placed.len()], ..Code::default() };
    let mut encoder = Encoder { graph, facts, registers, is_placed, tops, stretch_end: 0, code };
    let ends_stretch = |step: &Step| {
        matches!(step, Step::Node { node: Node::Label(_) | Node::Enter(..) | Node::Repeat(..), .. })
    };
    for stretch in steps.split_inclusive(ends_stretch) {
        encoder.stretch_end += stretch.len() as u32;
        stretch.iter().for_each(|step| encoder.step(step));
    }

    let needed = graph.prologue.iter().filter(|value| facts.uses(**value) > 0);
    Code {
        prologue: needed.filter_map(|value| encoder.task(*value)).collect(),
        loops: graph.loops.clone(),
        inputs: graph
            .inputs
            .iter()
            .map(|it| registers.of_values[it.index()].map(Register::number))
            .collect(),
        outputs: graph.outputs.iter().map(|value| encoder.register(*value)).collect(),
        // One more of each, for swapping.
        rows: registers.rows + 1,
        scalars: registers.scalars + 1,
        memory: graph.memory,
        ..encoder.code
    }
}

impl Instruction {
    fn new(kernel: Kernel, operands: [u32; 3]) -> Self {
        Self { kernel, op: Op::Copy, lasting: 1, load: NO_ROW, operands, store: NO_ROW }
    }

    fn scalar(op: Op, operands: [Register; 3], to: u32) -> Self {
        let kernel = match op {
            Op::Copy => Kernel::ScalarCopy,
            Op::Add => Kernel::ScalarAdd,
            Op::Mul => Kernel::ScalarMul,
            Op::Less => Kernel::ScalarLess,
            Op::LessOrEqual => Kernel::ScalarLessOrEqual,
            Op::Xor => Kernel::ScalarXor,
            Op::FromInt => Kernel::ScalarFromInt,
            Op::IntAdd => Kernel::ScalarIntAdd,
            Op::IntLess => Kernel::ScalarIntLess,
            _ => Kernel::Scalar,
        };
        Self { op, store: to, ..Self::new(kernel, operands.map(Register::number)) }
    }

    fn copy((to, from): (Register, Register)) -> Self {
        match (to, from) {
            (Register::Scalar(to), _) => Self::scalar(Op::Copy, [from; 3], to),
            (Register::Row(store), Register::Row(load)) => {
                Self { load, store, ..Self::new(Kernel::Copy, [0; 3]) }
            }
            (Register::Row(store), Register::Scalar(from)) => {
                Self { store, ..Self::new(Kernel::Splat, [from; 3]) }
            }
        }
    }
}

impl Encoder<'_> {
    /// An operand that is never read has no register, and gets any.
    fn register(&self, value: Value) -> Register {
        self.registers.of_values[value.index()].unwrap_or(Register::Scalar(0))
    }

    fn row(&self, value: Option<Value>) -> u32 {
        match value.map(|value| self.register(value)) {
            Some(Register::Row(row)) => row,
            _ => NO_ROW,
        }
    }

    fn lasts(&self, value: Value) -> u8 {
        let is_read = self.facts.uses(value) > 0;
        u8::from(is_read && self.registers.ends[value.index()] >= self.stretch_end)
    }

    fn step(&mut self, step: &Step) {
        let instruction = match *step {
            Step::Kernel { kernel, load, operands, result } => {
                let operands = operands.map(|it| it.map_or(0, |it| self.register(it).number()));
                Instruction {
                    load: self.row(load),
                    store: self.row(Some(result)),
                    lasting: self.lasts(result),
                    ..Instruction::new(kernel, operands)
                }
            }
            Step::Node { node, load } => {
                let Some(instruction) = self.node(node) else { return };
                let mut lasting = 0;
                if let Node::Define(value) = *node {
                    for (part, value) in results(self.graph, value).enumerate() {
                        lasting |= self.lasts(value) << part;
                    }
                }
                Instruction { load: self.row(load), lasting, ..instruction }
            }
        };
        self.code.instructions.push(instruction);
    }

    fn node(&mut self, node: &Node) -> Option<Instruction> {
        if let Node::Enter(_, moves) | Node::Repeat(_, moves) = node {
            self.code.instructions.extend(self.in_order(moves).into_iter().map(Instruction::copy));
        }
        let here = self.code.instructions.len() as u32;
        let task = match *node {
            Node::Define(value) => self.task(value)?,
            Node::Store { array, index, value } => {
                Task::Store { array, index: self.register(index), value: self.register(value) }
            }
            Node::Clear(array) => Task::Clear(array),
            Node::Watch { .. } => return None,
            Node::Branch(ref edge) => return Some(self.branch(edge)),
            Node::Label(label) => {
                self.code.labels[label.index()] = here;
                let next = self.next_label(self.graph.parents[label.index()]);
                return Some(Instruction::new(Kernel::Label, [label.0, next, 0]));
            }
            Node::Enter(id, _) => {
                self.tops[id.index()] = here + 1;
                return Some(Instruction::new(Kernel::Enter, [id.0, 0, 0]));
            }
            Node::Repeat(id, _) => {
                return Some(Instruction::new(Kernel::Repeat, [id.0, self.tops[id.index()], 0]));
            }
        };
        if let Task::Op { op, operands, to: Register::Scalar(to) } = task {
            return Some(Instruction::scalar(op, operands, to));
        }
        self.code.tasks.push(task);
        Some(Instruction::new(Kernel::Task, [self.code.tasks.len() as u32 - 1, 0, 0]))
    }

    fn task(&self, value: Value) -> Option<Task> {
        let to = self.register(value);
        let list = |list| self.graph.list(list).iter().map(|it| self.register(*it)).collect();
        Some(match self.graph.definition(value) {
            Definition::Constant(bits) => Task::Constant { bits, to },
            Definition::Uniform(byte) => Task::Uniform { byte, to },
            Definition::Op(op, operands) => {
                Task::Op { op, operands: operands.map(|it| self.register(it)), to }
            }
            Definition::Pick(items, index) => {
                Task::Pick { items: list(items), index: self.register(index), to }
            }
            Definition::Load(array, index) => Task::Load { array, index: self.register(index), to },
            Definition::Texture(read, operands) => Task::Texture {
                read,
                operands: list(operands),
                to: value.parts().map(|it| self.register(it)),
            },
            Definition::Input | Definition::Phi | Definition::Part(_) => return None,
        })
    }

    fn next_label(&self, within: Label) -> u32 {
        self.graph.blocks_from(within).find(|it| self.is_placed[it.index()]).unwrap_or_default().0
    }

    fn branch(&mut self, edge: &Edge) -> Instruction {
        let (moves, resume) = (self.in_order(&edge.moves), self.next_label(edge.within));
        self.code.jumps.push(Jump { label: edge.target.0, moves, resume });
        let kernel =
            if self.facts.varies(edge.condition) { Kernel::Branch } else { Kernel::ScalarBranch };
        let (jump, stays) = (self.code.jumps.len() as u32 - 1, if edge.when { 0 } else { TRUE });
        Instruction::new(kernel, [jump, stays, self.register(edge.condition).number()])
    }

    /// Orders moves so that none overwrites what another has yet to read.
    fn in_order(&self, moves: &[Move]) -> Vec<(Register, Register)> {
        let moves =
            self.facts.needed(moves).map(|it| (self.register(it.to), self.register(it.from)));
        let mut pending: Vec<_> = moves.filter(|(to, from)| to != from).collect();
        let mut readers = rustc_hash::FxHashMap::<Register, u32>::default();
        pending.iter().for_each(|(_, from)| *readers.entry(*from).or_default() += 1);
        let mut ordered = Vec::new();
        while let Some(&(first, _)) = pending.first() {
            let before = pending.len();
            ordered.extend(pending.extract_if(.., |(to, from)| {
                let is_free = readers.get(to).is_none_or(|count| *count == 0);
                readers.entry(*from).and_modify(|count| *count -= u32::from(is_free));
                is_free
            }));
            if pending.len() == before {
                // Only cycles are left, so one register's value is put aside.
                let spare = match first {
                    Register::Row(_) => Register::Row(self.registers.rows),
                    Register::Scalar(_) => Register::Scalar(self.registers.scalars),
                };
                ordered.push((spare, first));
                pending.iter_mut().filter(|(_, from)| *from == first).for_each(|it| it.1 = spare);
                readers.remove(&first);
            }
        }
        ordered
    }
}
