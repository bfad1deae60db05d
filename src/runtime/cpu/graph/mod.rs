//! A shader as one function of scalar values in SSA form, with structured jumps.
//!
//! Lanes leave a block by an [`Edge`] and wait at its [`Label`] for the others. Operations ignore
//! that, and run on idle lanes too: only an edge's moves and a store to an array are masked. So a
//! value that outlives a loop is always moved out through a phi.

mod builder;
mod flow;
mod formulas;
mod simplify;

use naga::Span;

pub(super) use builder::Builder;

use super::math::Op;
use super::texture::Read;

macro_rules! indices {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

indices! {
    /// One word for each lane. The default is the constant zero.
    Value;
    /// Some values in a row.
    List;
    /// The end of a block. The default is the end of the program.
    Label;
    /// A loop.
    Loop;
}

/// Words of each lane's own memory, for an array that is written at computed indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Array {
    pub start: u32,
    pub words: u32,
}

/// How a value comes about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Definition {
    Constant(u32),
    /// The word at this byte of the uniform block.
    Uniform(u32),
    /// Set for each lane before the program starts.
    Input,
    /// Set by moves.
    Phi,
    /// Unused operands are zero.
    Op(Op, [Value; 3]),
    /// The list's item at an index, or its last.
    Pick(List, Value),
    /// The array's word at an index, or its last.
    Load(Array, Value),
    /// The first of four results. The next three values are its `Part`s.
    Texture(Read, List),
    Part(Value),
}

/// A step of the program.
#[derive(Clone, Debug)]
pub enum Node {
    Define(Value),
    Store {
        array: Array,
        index: Value,
        value: Value,
    },
    Clear(Array),
    /// Shows values to a probe. `watch` means something to whoever asked for it.
    Watch {
        watch: u32,
        values: List,
    },
    Branch(Edge),
    Label(Label),
    /// Starts a loop.
    Enter(Loop, Vec<Move>),
    /// Goes back to just after the loop's `Enter`.
    Repeat(Loop, Vec<Move>),
}

/// Sets a phi. All the moves of a node read before any writes.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub to: Value,
    pub from: Value,
}

/// A jump forward, to the end of a block that holds it.
///
/// Its moves set every lane of a quad that has a lane leaving, except lanes that already wait at
/// the label. A derivative therefore never sees what another quad left behind.
#[derive(Clone, Debug)]
pub struct Edge {
    /// Lanes leave where it has the value `when`.
    pub condition: Value,
    pub when: bool,
    pub target: Label,
    /// The innermost block that holds the edge.
    pub within: Label,
    pub moves: Vec<Move>,
}

/// Where a loop stands in the source and among other loops.
#[derive(Clone, Copy, Debug)]
pub struct LoopSite {
    pub span: Span,
    pub within: Option<Loop>,
}

#[derive(Debug, Default)]
pub struct Graph {
    pub definitions: Vec<Definition>,
    /// For each value, the expression that first needed it.
    pub spans: Vec<Span>,
    pub lists: Vec<Vec<Value>>,
    /// For each label, the block that holds its block.
    pub parents: Vec<Label>,
    pub loops: Vec<LoopSite>,
    /// What is the same for a whole draw, in order.
    pub prologue: Vec<Value>,
    pub body: Vec<Node>,
    pub inputs: Vec<Value>,
    pub outputs: Vec<Value>,
    /// The arrays that are read once the program has ended.
    pub output_arrays: Vec<Array>,
    /// The words that all arrays take together.
    pub memory: u32,
}

impl Graph {
    pub fn definition(&self, value: Value) -> Definition {
        self.definitions[value.index()]
    }

    pub fn list(&self, list: List) -> &[Value] {
        &self.lists[list.index()]
    }

    /// The values that a definition reads.
    pub fn operands<'a>(&'a self, of: &'a Definition) -> impl Iterator<Item = Value> + 'a {
        let (list, single): (&[Value], _) = match of {
            Definition::Op(op, operands) => (&operands[..op.arity()], None),
            Definition::Pick(list, index) => (self.list(*list), Some(*index)),
            Definition::Texture(_, list) => (self.list(*list), None),
            Definition::Load(_, value) | Definition::Part(value) => (&[], Some(*value)),
            _ => (&[], None),
        };
        list.iter().copied().chain(single)
    }

    /// The values that `value` is made from.
    pub fn sources(&self, value: Value) -> impl Iterator<Item = Value> {
        self.operands(&self.definitions[value.index()])
    }

    /// The blocks from `label` outwards.
    pub fn blocks_from(&self, label: Label) -> impl Iterator<Item = Label> {
        let parent = |label: &Label| (label.0 > 0).then(|| self.parents[label.index()]);
        std::iter::successors(Some(label), parent)
    }
}

impl Node {
    pub fn moves(&self) -> &[Move] {
        match self {
            Self::Branch(Edge { moves, .. }) | Self::Enter(_, moves) | Self::Repeat(_, moves) => {
                moves
            }
            _ => &[],
        }
    }
}

impl Value {
    /// The four results of the [`Definition::Texture`] that this is.
    pub fn parts(self) -> [Self; 4] {
        [0, 1, 2, 3].map(|part| Self(self.0 + part))
    }
}
