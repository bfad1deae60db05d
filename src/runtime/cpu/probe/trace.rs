//! Follows one quad through a [`Graph`], slowly, noting what a probe wants to know.
//!
//! It shares only the arithmetic with the machine, so tests also hold the machine to it.

use fearless_simd::{Level, Simd, dispatch};

use crate::runtime::cpu::draw::with_stack;
use crate::runtime::cpu::graph::{Array, Definition, Graph, Label, Move, Node, Value};
use crate::runtime::cpu::machine::read_texture;
use crate::runtime::cpu::math::{Numbers, Op, Wide};
use crate::runtime::cpu::pipeline::Inputs;
use crate::runtime::cpu::texture::{MOST_OPERANDS, Read};

/// A word of one lane. If it is NaN or infinite, `blame` is the value that made it so.
#[derive(Clone, Copy, Default)]
pub struct Word {
    pub number: f32,
    pub blame: Option<Blame>,
}

#[derive(Clone, Copy)]
pub struct Blame {
    pub value: Value,
    /// The first two operands that it had then.
    pub operands: [f32; 2],
}

type Quad = [Word; 4];

pub struct Tracer<'a> {
    graph: &'a Graph,
    inputs: &'a Inputs<'a>,
    values: Vec<Quad>,
    memory: Vec<Quad>,
}

impl<'a> Tracer<'a> {
    /// `given` has each of the graph's inputs, for the four lanes.
    pub fn new(graph: &'a Graph, inputs: &'a Inputs<'a>, given: &[[f32; 4]]) -> Self {
        let blank = |count| vec![Quad::default(); count];
        let (values, memory) = (blank(graph.definitions.len()), blank(graph.memory as usize));
        let mut tracer = Self { graph, inputs, values, memory };
        for (input, numbers) in graph.inputs.iter().zip(given) {
            tracer.values[input.index()] = numbers.map(|number| Word { number, blame: None });
        }
        graph.prologue.iter().for_each(|value| tracer.define(*value));
        tracer
    }

    /// Runs the quad, showing `watcher` each watch that `lane` passes. Returns that lane's
    /// outputs, or nothing if the loop budget ran out.
    pub fn run(mut self, lane: usize, mut watcher: impl FnMut(u32, Vec<f32>)) -> Option<Vec<Word>> {
        let graph = self.graph;
        let (mut waiting, mut tops) = (vec![0_u8; graph.parents.len()], vec![0; graph.loops.len()]);
        let (mut at, mut active, mut laps_left) = (0, 0b1111, self.inputs.budget);
        while let Some(node) = graph.body.get(at) {
            match *node {
                Node::Label(Label(label)) => active = std::mem::take(&mut waiting[label as usize]),
                _ if active == 0 => {}
                Node::Define(value) => self.define(value),
                Node::Store { array, index, value } => {
                    for lane in (0..4).filter(|lane| active >> lane & 1 == 1) {
                        let address = self.address(array, index, lane);
                        self.memory[address][lane] = self.word(value, lane);
                    }
                }
                Node::Clear(Array { start, words }) => {
                    self.memory[start as usize..][..words as usize].fill(Quad::default());
                }
                Node::Watch { watch, values } if active >> lane & 1 == 1 => {
                    watcher(
                        watch,
                        graph.list(values).iter().map(|it| self.word(*it, lane).number).collect(),
                    );
                }
                Node::Watch { .. } => {}
                Node::Branch(ref edge) => {
                    let leaves =
                        |lane: &usize| (self.bits(edge.condition, *lane) != 0) == edge.when;
                    let leaving = active & (0..4).filter(leaves).map(|lane| 1 << lane).sum::<u8>();
                    if leaving != 0 {
                        self.assign(&edge.moves, !waiting[edge.target.index()]);
                    }
                    waiting[edge.target.index()] |= leaving;
                    active &= !leaving;
                }
                Node::Enter(id, ref moves) => {
                    self.assign(moves, u8::MAX);
                    tops[id.index()] = at;
                }
                Node::Repeat(id, ref moves) => {
                    self.assign(moves, u8::MAX);
                    (at, laps_left) = (tops[id.index()], laps_left.checked_sub(1)?);
                }
            }
            at += 1;
        }
        Some(graph.outputs.iter().map(|output| self.word(*output, lane)).collect())
    }

    fn word(&self, value: Value, lane: usize) -> Word {
        self.values[value.index()][lane]
    }

    fn bits(&self, value: Value, lane: usize) -> usize {
        self.word(value, lane).number.to_bits() as usize
    }

    fn address(&self, array: Array, index: Value, lane: usize) -> usize {
        array.start as usize + self.bits(index, lane).min(array.words as usize - 1)
    }

    fn assign(&mut self, moves: &[Move], lanes: u8) {
        let moved: Vec<_> = moves.iter().map(|it| (it.to, self.values[it.from.index()])).collect();
        for (to, quad) in moved {
            for lane in (0..4).filter(|lane| lanes >> lane & 1 == 1) {
                self.values[to.index()][lane] = quad[lane];
            }
        }
    }

    fn define(&mut self, value: Value) {
        let definition = self.graph.definition(value);
        if let Definition::Texture(read, operands) = definition {
            return self.texture(value, read, self.graph.list(operands));
        }
        let plain = |number| Word { number, blame: None };
        self.values[value.index()] = std::array::from_fn(|lane| match definition {
            Definition::Constant(bits) => plain(f32::from_bits(bits)),
            Definition::Uniform(byte) => plain(self.inputs.uniform(byte)),
            Definition::Op(op, operands) => self.op(value, op, operands, lane),
            Definition::Pick(items, index) => {
                let items = self.graph.list(items);
                self.word(items[self.bits(index, lane).min(items.len() - 1)], lane)
            }
            Definition::Load(array, index) => self.memory[self.address(array, index, lane)][lane],
            _ => self.word(value, lane),
        });
    }

    fn op(&self, value: Value, op: Op, operands: [Value; 3], lane: usize) -> Word {
        let across =
            |step: usize| [lane | step, lane & !step, 0].map(|lane| self.word(operands[0], lane));
        let (op, words) = match op {
            Op::Select if self.bits(operands[0], lane) != 0 => return self.word(operands[1], lane),
            Op::Select => return self.word(operands[2], lane),
            Op::SlopeX => (Op::Sub, across(1)),
            Op::SlopeY => (Op::Sub, across(2)),
            _ => (op, operands.map(|operand| self.word(operand, lane))),
        };
        let numbers = words.map(|word| word.number);
        let number = op.apply(numbers);
        // An infinity that becomes NaN is a new fault, as when it is multiplied by zero.
        let passes_on =
            |word: &&Word| word.blame.is_some() && word.number.is_nan() == number.is_nan();
        let inherited = words[..op.arity()].iter().find(passes_on).and_then(|word| word.blame);
        let own = op.makes_floats().then_some(Blame { value, operands: [numbers[0], numbers[1]] });
        Word { number, blame: inherited.or(own).filter(|_| !number.is_finite()) }
    }

    fn texture(&mut self, value: Value, read: Read, operands: &[Value]) {
        let quad = |at| {
            operands
                .get(at)
                .map_or([0.0; 4], |it: &Value| self.values[it.index()].map(|it| it.number))
        };
        let numbers: [[f32; 4]; MOST_OPERANDS] = std::array::from_fn(quad);
        let results = with_stack(
            || dispatch!(Level::new(), simd => read_quad(simd, self.inputs, read, &numbers)),
        );
        for (part, result) in value.parts().into_iter().zip(results) {
            self.values[part.index()] = std::array::from_fn(|lane| {
                let blame = Blame { value, operands: [numbers[0][lane], numbers[1][lane]] };
                Word { number: result[lane], blame: (!result[lane].is_finite()).then_some(blame) }
            });
        }
    }
}

fn read_quad<S: Simd>(
    simd: S,
    inputs: &Inputs,
    read: Read,
    operands: &[[f32; 4]; MOST_OPERANDS],
) -> [[f32; 4]; 4] {
    let operands = operands.map(|quad| {
        let mut wide = Wide::zero(simd);
        // In every quad, or the others would ask for tiles that the pixel does not need.
        wide.lanes_mut().as_chunks_mut().0.fill(quad);
        wide
    });
    let results =
        read_texture(simd, &inputs.samplers[read.texture as usize], read.request, &operands);
    results.map(|wide| std::array::from_fn(|lane| wide.lanes()[lane]))
}
