//! Choosing kernels, and an order in which each result tends to be the next one's accumulator.
//!
//! The order is the source's, except that a small tree of values with one use waits for that use.

use rustc_hash::FxHashMap;

use super::analysis::Facts;
use super::kernel::{Kernel, PATTERNS, Tree};
use crate::runtime::cpu::graph::{Definition, Graph, Node, Value};
use crate::runtime::cpu::math::Op;

/// A larger tree would keep too many rows alive while it waits.
const LARGEST_WAITING_TREE: u32 = 12;

/// Relative costs.
const DISPATCH: u32 = 4;
const LOAD: u32 = 2;
const STORE: u32 = 4;

pub(super) enum Step<'a> {
    Kernel {
        kernel: Kernel,
        load: Option<Value>,
        operands: [Option<Value>; 3],
        result: Value,
    },
    /// Any other node. `load` is a branch's condition, if that has to be loaded.
    Node {
        node: &'a Node,
        load: Option<Value>,
    },
}

/// The values at a pattern's leaves.
#[derive(Clone, Copy, Default)]
struct Leaves {
    accumulator: Option<Value>,
    operands: [Option<Value>; 3],
}

/// The best kernel for a value that has not been computed yet.
#[derive(Clone, Copy)]
struct Plan {
    kernel: Kernel,
    leaves: Leaves,
    cost: u32,
    size: u32,
}

struct Scheduler<'a> {
    graph: &'a Graph,
    facts: &'a Facts,
    patterns: FxHashMap<Op, Vec<&'static (Kernel, Tree)>>,
    plans: Vec<Option<Plan>>,
    /// The values that were given a plan in this run of straight code.
    waiting: Vec<Value>,
    accumulator: Option<Value>,
    steps: Vec<Step<'a>>,
}

pub(super) fn schedule<'a>(graph: &'a Graph, facts: &'a Facts) -> Vec<Step<'a>> {
    let mut patterns: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for pattern in PATTERNS {
        if let Tree::Op(op, _) = pattern.1 {
            patterns.entry(op).or_default().push(pattern);
        }
    }
    let mut scheduler = Scheduler {
        graph,
        facts,
        patterns,
        plans: vec![None; graph.definitions.len()],
        waiting: Vec::new(),
        accumulator: None,
        steps: Vec::new(),
    };
    let is_control = |node: &Node| {
        matches!(node, Node::Branch(_) | Node::Label(_) | Node::Enter(..) | Node::Repeat(..))
    };
    for run in graph.body.split_inclusive(is_control) {
        let is_needed = |node: &&Node| facts.is_needed(node);
        // Scalars need no row, so they go first, where they break no chain.
        let is_scalar = |node: &&Node| matches!(node, Node::Define(it) if !facts.varies(*it));
        let (scalars, others): (Vec<_>, Vec<_>) = run.iter().filter(is_needed).partition(is_scalar);
        scalars.into_iter().for_each(|node| scheduler.push(node, None));
        others.into_iter().for_each(|node| scheduler.visit(node));
    }
    scheduler.steps
}

impl<'a> Scheduler<'a> {
    fn visit(&mut self, node: &'a Node) {
        let mut load = None;
        match node {
            Node::Define(value) => {
                if let Some(plan) = self.best_plan(*value) {
                    return self.adopt(*value, plan);
                }
                self.graph.sources(*value).for_each(|source| self.compute(source));
            }
            Node::Store { index, value, .. } => {
                [*index, *value].into_iter().for_each(|it| self.compute(it))
            }
            Node::Clear(_) => {}
            Node::Watch { .. } => return,
            Node::Branch(edge) => {
                self.compute_waiting(Some(edge.condition));
                let is_loaded = self.accumulator == Some(edge.condition);
                load = Some(edge.condition).filter(|it| !is_loaded && self.facts.varies(*it));
            }
            Node::Label(_) | Node::Enter(..) | Node::Repeat(..) => self.compute_waiting(None),
        }
        self.push(node, load);
    }

    fn push(&mut self, node: &'a Node, load: Option<Value>) {
        self.steps.push(Step::Node { node, load });
        self.accumulator = None;
    }

    fn adopt(&mut self, value: Value, plan: Plan) {
        self.plans[value.index()] = Some(plan);
        if self.facts.uses(value) == 1 && plan.size < LARGEST_WAITING_TREE {
            self.waiting.push(value);
        } else {
            self.compute(value);
        }
    }

    /// Computes all that waits, with `last` last.
    fn compute_waiting(&mut self, last: Option<Value>) {
        let mut roots = std::mem::take(&mut self.waiting);
        let mut inner: Vec<_> =
            roots.iter().flat_map(|it| self.graph.sources(*it)).chain(last).collect();
        inner.sort_unstable();
        roots.retain(|value| inner.binary_search(value).is_err());
        roots.into_iter().chain(last).for_each(|value| self.compute(value));
    }

    fn compute(&mut self, value: Value) {
        let Some(Plan { kernel, leaves, .. }) = self.plans[value.index()].take() else { return };
        leaves.all().for_each(|leaf| self.compute(leaf));
        self.drop_plans_below(value);
        let mut load = leaves.accumulator.filter(|it| self.accumulator != Some(*it));
        if let Some(scalar) = load.take_if(|it| !self.facts.varies(*it)) {
            let operands = [Some(scalar), None, None];
            self.steps.push(Step::Kernel {
                kernel: Kernel::Splat,
                load: None,
                operands,
                result: scalar,
            });
        }
        self.steps.push(Step::Kernel { kernel, load, operands: leaves.operands, result: value });
        self.accumulator = Some(value);
    }

    /// What still has a plan below a computed value was part of that value's kernel.
    fn drop_plans_below(&mut self, value: Value) {
        for source in self.graph.sources(value) {
            if self.plans[source.index()].take().is_some() {
                self.drop_plans_below(source);
            }
        }
    }

    fn best_plan(&self, value: Value) -> Option<Plan> {
        let Definition::Op(op, _) = self.graph.definition(value) else { return None };
        let mut best: Option<Plan> = None;
        for (kernel, tree) in self.patterns.get(&op)? {
            self.match_op(tree, value, Leaves::default(), &mut |leaves| {
                let plan = self.plan(*kernel, leaves);
                if best.is_none_or(|best| plan.cost < best.cost) {
                    best = Some(plan);
                }
            });
        }
        best
    }

    fn plan(&self, kernel: Kernel, leaves: Leaves) -> Plan {
        let mut plan = Plan { kernel, leaves, cost: DISPATCH, size: 1 };
        for leaf in leaves.operands.into_iter().flatten().filter(|it| self.facts.varies(*it)) {
            let below = self.plans[leaf.index()];
            plan.cost += LOAD + below.map_or(0, |below| below.cost + STORE);
            plan.size += below.map_or(0, |below| below.size);
        }
        let Some(first) = leaves.accumulator else { return plan };
        plan.cost += match self.plans[first.index()] {
            Some(below) => below.cost,
            None if !self.facts.varies(first) => DISPATCH + LOAD,
            None if self.accumulator == Some(first) && plan.size == 1 => 0,
            None => LOAD,
        };
        plan.size += self.plans[first.index()].map_or(0, |below| below.size);
        plan
    }

    /// Calls `found` for each way in which `value` is the operation `tree`.
    fn match_op(&self, tree: &Tree, value: Value, leaves: Leaves, found: &mut dyn FnMut(Leaves)) {
        let (Tree::Op(wanted, trees), Definition::Op(op, [a, b, c])) =
            (tree, self.graph.definition(value))
        else {
            return;
        };
        if op == *wanted {
            self.match_all(trees, &[a, b, c], leaves, found);
            if op.commutes() {
                self.match_all(trees, &[b, a], leaves, found);
            }
        }
    }

    fn match_all(
        &self,
        trees: &[Tree],
        values: &[Value],
        mut leaves: Leaves,
        found: &mut dyn FnMut(Leaves),
    ) {
        let Some((tree, rest)) = trees.split_first() else { return found(leaves) };
        let (value, varies) = (values[0], self.facts.varies(values[0]));
        let leaf = match *tree {
            Tree::Op(..) if self.plans[value.index()].is_some() => {
                let mut go_on = |leaves| self.match_all(rest, &values[1..], leaves, found);
                return self.match_op(tree, value, leaves, &mut go_on);
            }
            Tree::Accumulator => &mut leaves.accumulator,
            Tree::Row(at) if varies => &mut leaves.operands[at],
            Tree::Scalar(at) if !varies => &mut leaves.operands[at],
            _ => return,
        };
        if *leaf.get_or_insert(value) == value {
            self.match_all(rest, &values[1..], leaves, found);
        }
    }
}

impl Leaves {
    /// The accumulator's comes last.
    fn all(self) -> impl Iterator<Item = Value> {
        self.operands.into_iter().chain([self.accumulator]).flatten()
    }
}
