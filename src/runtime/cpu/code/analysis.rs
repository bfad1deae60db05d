//! Which values are needed, and which differ among lanes.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::runtime::cpu::graph::{Array, Definition, Graph, Move, Node, Value};

pub(super) struct Facts {
    /// For each value, how often the code that matters reads it.
    uses: Vec<u32>,
    varies: Vec<bool>,
    /// The arrays that it reads.
    arrays: FxHashSet<Array>,
}

impl Facts {
    pub fn of(graph: &Graph) -> Self {
        let (uses, arrays) = uses(graph);
        Self { uses, varies: variation(graph), arrays }
    }

    pub fn uses(&self, value: Value) -> u32 {
        self.uses[value.index()]
    }

    pub fn varies(&self, value: Value) -> bool {
        self.varies[value.index()]
    }

    pub fn is_needed(&self, node: &Node) -> bool {
        match node {
            Node::Define(value) => self.uses(*value) > 0,
            Node::Store { array, .. } | Node::Clear(array) => self.arrays.contains(array),
            _ => true,
        }
    }

    /// Those of `moves` whose phi is read.
    pub fn needed<'a>(&'a self, moves: &'a [Move]) -> impl Iterator<Item = Move> + 'a {
        moves.iter().copied().filter(|it| self.uses(it.to) > 0)
    }
}

fn uses(graph: &Graph) -> (Vec<u32>, FxHashSet<Array>) {
    let mut pending = graph.outputs.clone();
    let mut incoming: FxHashMap<Value, Vec<Value>> = FxHashMap::default();
    let mut stored: FxHashMap<Array, Vec<Value>> = FxHashMap::default();
    let mut arrays: FxHashSet<Array> = graph.output_arrays.iter().copied().collect();
    for node in &graph.body {
        match node {
            Node::Store { array, index, value } if arrays.contains(array) => {
                pending.extend([index, value])
            }
            Node::Store { array, index, value } => {
                stored.entry(*array).or_default().extend([index, value])
            }
            Node::Branch(edge) => pending.push(edge.condition),
            _ => {}
        }
        node.moves().iter().for_each(|it| incoming.entry(it.to).or_default().push(it.from));
    }
    let mut uses = vec![0; graph.definitions.len()];
    while let Some(value) = pending.pop() {
        uses[value.index()] += 1;
        if uses[value.index()] == 1 {
            pending.extend(graph.sources(value));
            pending.extend(incoming.get(&value).into_iter().flatten());
            if let Definition::Load(array, _) = graph.definition(value) {
                arrays.insert(array);
                pending.extend(stored.remove(&array).unwrap_or_default());
            }
        }
    }
    (uses, arrays)
}

/// A value varies if an operand does, and a phi also if lanes may reach it at different times.
///
/// So the counter of a loop is one number, even when its lanes leave one by one.
fn variation(graph: &Graph) -> Vec<bool> {
    /// Past this many rounds, every phi is taken to vary. That is only slower.
    const PATIENCE: u32 = 32;
    let mut varies: Vec<bool> =
        graph.definitions.iter().map(|it| *it == Definition::Input).collect();
    let mut is_split = vec![false; graph.parents.len()];
    for round in 0.. {
        let mut has_changed = false;
        let mut raise = |flag: &mut bool, to: bool| {
            has_changed |= to && !*flag;
            *flag |= to;
        };
        for node in &graph.body {
            let mut splits = round >= PATIENCE;
            match node {
                Node::Define(value) => {
                    let definition = graph.definition(*value);
                    let is_varied = matches!(definition, Definition::Load(..))
                        || graph.sources(*value).any(|source| varies[source.index()]);
                    let count = if matches!(definition, Definition::Texture(..)) { 4 } else { 1 };
                    varies[value.index()..][..count].iter_mut().for_each(|it| raise(it, is_varied));
                }
                Node::Branch(edge) => {
                    let mut left =
                        graph.blocks_from(edge.within).take_while(|it| *it != edge.target);
                    splits |= varies[edge.condition.index()] || left.any(|it| is_split[it.index()]);
                    raise(&mut is_split[edge.target.index()], splits);
                    splits = is_split[edge.target.index()];
                }
                _ => {}
            }
            for it in node.moves() {
                let is_varied = splits || varies[it.from.index()];
                raise(&mut varies[it.to.index()], is_varied);
            }
        }
        if !has_changed {
            break;
        }
    }
    varies
}
