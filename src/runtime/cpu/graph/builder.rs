//! Making values. Each is made once, and as far out of its loops as its operands allow.

use naga::Span;
use rustc_hash::FxHashMap;

use super::flow::Flow;
use super::{Array, Definition, Graph, Label, List, Node, Value};
use crate::runtime::cpu::math::{Op, TRUE};
use crate::runtime::cpu::texture::{Read, Request};

/// The code at one depth: 0 runs once a draw, 1 once a pixel, and each loop adds one.
#[derive(Default)]
pub(super) struct Level {
    pub nodes: Vec<Node>,
    /// Its values that later code may use again, oldest first.
    pub shared: Vec<Value>,
}

/// Builds a [`Graph`] in program order.
pub struct Builder {
    pub(super) graph: Graph,
    pub(super) levels: Vec<Level>,
    /// For each value, the level that defines it.
    pub(super) depths: Vec<u32>,
    pub(super) flow: Flow,
    known: FxHashMap<Definition, Value>,
    known_lists: FxHashMap<Vec<Value>, List>,
    /// The expression that new values are put down to.
    pub span: Span,
    /// Leaves operations that make a NaN or an infinity unfolded, so that they can be blamed.
    pub keeps_faults: bool,
    /// A measure of the time and memory spent so far.
    pub work: usize,
    /// The operations and the texture reads that were asked for, until a profile takes them.
    pub spent: (u64, u64),
}

impl Builder {
    pub fn new() -> Self {
        let mut builder = Self {
            graph: Graph { parents: vec![Label::default()], ..Graph::default() },
            levels: vec![Level::default(), Level::default()],
            depths: Vec::new(),
            flow: Flow::default(),
            known: FxHashMap::default(),
            known_lists: FxHashMap::default(),
            span: Span::UNDEFINED,
            keeps_faults: false,
            work: 0,
            spent: (0, 0),
        };
        builder.word(0);
        builder
    }

    pub fn finish(mut self, outputs: Vec<Value>) -> Graph {
        let prologue = self.levels[0].nodes.iter().filter_map(|node| match node {
            Node::Define(value) => Some(*value),
            _ => None,
        });
        self.graph.prologue = prologue.collect();
        self.graph.body = std::mem::take(&mut self.levels[1].nodes);
        self.graph.body.push(Node::Label(Label::default()));
        Graph { outputs, ..self.graph }
    }

    pub fn word(&mut self, bits: u32) -> Value {
        self.define(Definition::Constant(bits))
    }

    pub fn float(&mut self, value: f32) -> Value {
        self.word(value.to_bits())
    }

    pub fn bool(&mut self, value: bool) -> Value {
        self.word(if value { TRUE } else { 0 })
    }

    pub fn uniform(&mut self, byte: u32) -> Value {
        self.define(Definition::Uniform(byte))
    }

    pub fn input(&mut self) -> Value {
        let value = self.fresh(Definition::Input, 1);
        self.graph.inputs.push(value);
        value
    }

    /// The bits of `value`, if they are known already.
    pub fn constant(&self, value: Value) -> Option<u32> {
        match self.graph.definition(value) {
            Definition::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    pub fn op<const N: usize>(&mut self, op: Op, given: [Value; N]) -> Value {
        debug_assert_eq!(op.arity(), N);
        let mut operands = [Value::default(); 3];
        operands[..N].copy_from_slice(&given);
        // Constants go second, where the rules look for them.
        let rank = |value| (self.constant(value).is_some(), self.depth(value) == 0, value);
        if op.commutes() && rank(operands[0]) > rank(operands[1]) {
            operands.swap(0, 1);
        }
        self.work += 1;
        let spent = self.spent.0;
        let value = self
            .simplify(op, operands)
            .unwrap_or_else(|| self.define(Definition::Op(op, operands)));
        self.spent.0 = spent + self.constant(value).map_or(op.cost().into(), |_| 0);
        value
    }

    /// The item at `index`, or the last one.
    pub fn pick(&mut self, items: Vec<Value>, index: Value) -> Value {
        const LONGEST_CHAIN: usize = 4;
        let Some((&last, others)) = items.split_last() else { return Value::default() };
        if let Some(index) = self.constant(index) {
            return items.get(index as usize).copied().unwrap_or(last);
        }
        if items.len() <= LONGEST_CHAIN || others.iter().all(|&item| item == last) {
            return others.iter().zip(0..).fold(last, |rest, (&item, at)| {
                let chosen = self.is(index, at);
                self.op(Op::Select, [chosen, item, rest])
            });
        }
        let list = self.list(items);
        self.define(Definition::Pick(list, index))
    }

    pub fn texture(&mut self, read: Read, operands: Vec<Value>) -> [Value; 4] {
        self.spent.1 += u64::from(read.request != Request::Size);
        let operands = self.list(operands);
        self.define(Definition::Texture(read, operands)).parts()
    }

    pub fn array(&mut self, words: u32) -> Array {
        let start = self.graph.memory;
        self.graph.memory = start.saturating_add(words);
        Array { start, words }
    }

    pub fn load(&mut self, array: Array, index: Value) -> Value {
        let value = self.fresh(Definition::Load(array, index), self.levels.len() - 1);
        self.push(Node::Define(value));
        value
    }

    pub fn store(&mut self, array: Array, index: Value, value: Value) {
        self.push(Node::Store { array, index, value });
    }

    pub fn clear(&mut self, array: Array) {
        self.push(Node::Clear(array));
    }

    pub fn watch(&mut self, watch: u32, values: Vec<Value>) {
        let values = self.list(values);
        self.push(Node::Watch { watch, values });
    }

    pub(super) fn depth(&self, value: Value) -> usize {
        self.depths[value.index()] as usize
    }

    pub(super) fn nodes(&mut self) -> &mut Vec<Node> {
        let innermost = self.levels.len() - 1;
        &mut self.levels[innermost].nodes
    }

    pub(super) fn push(&mut self, node: Node) {
        self.work += 1;
        self.nodes().push(node);
    }

    pub(super) fn fresh(&mut self, definition: Definition, depth: usize) -> Value {
        self.work += 1;
        self.graph.definitions.push(definition);
        self.graph.spans.push(self.span);
        self.depths.push(depth as u32);
        Value(self.depths.len() as u32 - 1)
    }

    /// Stops sharing the innermost level's values from `first` on: not every lane has made them.
    pub(super) fn forget_from(&mut self, first: Value) {
        let Some(level) = self.levels.last_mut() else { return };
        while let Some(value) = level.shared.pop_if(|value| *value >= first) {
            self.known.remove(&self.graph.definition(value));
        }
    }

    fn list(&mut self, items: Vec<Value>) -> List {
        self.work += items.len() / 8;
        *self.known_lists.entry(items).or_insert_with_key(|items| {
            self.work += items.len();
            self.graph.lists.push(items.clone());
            List(self.graph.lists.len() as u32 - 1)
        })
    }

    fn define(&mut self, definition: Definition) -> Value {
        if let Some(&value) = self.known.get(&definition) {
            return value;
        }
        let depth = self.graph.operands(&definition).map(|value| self.depth(value)).max();
        let depth = depth.unwrap_or(0);
        let value = self.fresh(definition, depth);
        if let Definition::Texture(..) = definition {
            for _ in 1..4 {
                self.fresh(Definition::Part(value), depth);
            }
        }
        self.levels[depth].nodes.push(Node::Define(value));
        self.levels[depth].shared.push(value);
        self.known.insert(definition, value);
        value
    }
}
