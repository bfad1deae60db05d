//! One stretch of code as steps on single vectors, in SSA form.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::Target;
use super::assembler::Constants;
use super::forms::{Comparison, Plain};
use super::symbol::Symbol;
use crate::runtime::cpu::code::Register;

/// A step, and the value that it makes.
pub(super) type Id = u32;

/// Stands for no operand.
pub(super) const NONE: Id = Id::MAX;

/// Memory that an address may start from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Base {
    Rows,
    Memory,
    Scalars,
    Constants,
}

/// Where a vector's worth of words lies: a byte of the constants, or of the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Table {
    Constants(u32),
    Frame(u32),
}

/// How much is read at each 64-bit address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Piece {
    /// 32 bits. They fill half a vector.
    Word,
    /// 64 bits. With a second operand, only where that is true.
    Pair,
    /// 128 bits, at the first or the second address of each block.
    Block(u8),
    /// 256 bits, likewise, for the blocks of the low or the high half of the vector.
    TwoBlocks { which: u8, is_high: bool },
}

/// A set of lanes that the code keeps as bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Lanes {
    Active,
    /// Those that an edge's moves leave alone.
    Unmoved,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Action {
    Constant(u32),
    /// The word at this byte of the frame, which never changes.
    Given(u32),
    Read(Register),
    Write(Register),
    Plain(Plain),
    Compare(Comparison),
    /// The second operand where the first is true, and the third elsewhere.
    Select,
    /// The third operand where the first two compare so, and the fourth elsewhere.
    SelectIf(Comparison),
    Fused,
    /// The words of a table that the operand names.
    Permute(Table),
    /// An address in every 64 bits.
    Base(Base),
    /// For each lane, how many bytes it lies past the strip's first lane in a row.
    LaneBytes,
    Gather(Piece),
    /// The group's vector of the row at an address that all lanes share.
    LoadRow,
    StoreRow,
    /// True in these lanes.
    Truth(Lanes),
    /// A copy, which a detour may [`Action::Assign`] to.
    Keep,
    /// Gives the first operand the second's value.
    Assign,
    /// Notes the lanes where the operand is true, or where two compare so, for the next control.
    Test(Option<Comparison>),
    Control(Control),
}

/// Steps that a strip does once, for all its groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Control {
    /// The steps up to the matching `Rejoin` are a detour, taken if a running quad was noted.
    DetourIfNoted,
    /// Likewise, if a lane is leaving.
    DetourIfLeaving,
    Rejoin,
    /// The active lanes that were noted, or those that were not, are leaving. `None` takes all.
    Split(Option<bool>),
    /// Finds [`Lanes::Unmoved`] for an edge to this label.
    Spare(u32),
    /// The leaving lanes wait at `label`. If none is left, the code goes on at `resume`.
    Leave {
        label: u32,
        resume: u32,
    },
    /// Wakes its lanes. If there is none, the code goes on at `next`.
    Label {
        label: u32,
        next: u32,
    },
    Enter(u32),
    Repeat(u32),
    /// Has the interpreter do a task, which sets at most these registers.
    Perform(u32, [Option<Register>; 4]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Step {
    pub action: Action,
    pub operands: [Id; 4],
    /// Whether each group needs its own copy.
    pub varies: bool,
}

#[derive(Default)]
struct Steps {
    steps: Vec<Step>,
    known: FxHashMap<Step, Id>,
    /// The steps that are known since each open detour began.
    detours: Vec<Vec<Step>>,
}

/// The steps so far. Symbols add to it.
pub(super) struct Trace {
    pub target: Target,
    steps: RefCell<Steps>,
    pub constants: RefCell<Constants>,
    /// The slot of the texture that is being read.
    pub texture: Cell<u32>,
}

impl Action {
    /// Whether it makes a value.
    pub fn has_result(self) -> bool {
        use Action::*;
        !matches!(self, Write(_) | StoreRow | Assign | Test(_) | Control(_))
    }
}

impl Trace {
    pub fn new(target: Target) -> Self {
        Self {
            target,
            steps: RefCell::default(),
            constants: RefCell::default(),
            texture: Cell::new(0),
        }
    }

    /// Ends the stretch. Its symbols mean nothing from here on.
    pub fn take(&self) -> Vec<Step> {
        let mut steps = self.steps.borrow_mut();
        steps.known.clear();
        std::mem::take(&mut steps.steps)
    }

    pub fn len(&self) -> usize {
        self.steps.borrow().steps.len()
    }

    pub fn step(&self, id: Id) -> Step {
        self.steps.borrow().steps[id as usize]
    }

    pub fn word(&self, bits: u32) -> Symbol<'_> {
        self.pure(Action::Constant(bits), &[])
    }

    /// A step that gives the same value wherever it stands, and so is made once.
    #[inline(never)]
    pub fn pure(&self, action: Action, operands: &[Symbol]) -> Symbol<'_> {
        let step = self.compose(action, operands);
        let Steps { steps, known, detours } = &mut *self.steps.borrow_mut();
        let id = *known.entry(step).or_insert_with(|| {
            detours.last_mut().into_iter().for_each(|detour| detour.push(step));
            steps.push(step);
            steps.len() as Id - 1
        });
        Symbol { trace: self, id }
    }

    #[inline(never)]
    pub fn push(&self, action: Action, operands: &[Symbol]) -> Symbol<'_> {
        let step = self.compose(action, operands);
        let Steps { steps, known, detours } = &mut *self.steps.borrow_mut();
        match action {
            Action::Control(Control::DetourIfNoted | Control::DetourIfLeaving) => {
                detours.push(Vec::new())
            }
            Action::Control(Control::Rejoin) => {
                detours.pop().iter().flatten().for_each(|step| _ = known.remove(step))
            }
            Action::Assign => steps[step.operands[0] as usize].varies = step.varies,
            _ => {}
        }
        steps.push(step);
        Symbol { trace: self, id: steps.len() as Id - 1 }
    }

    pub fn control(&self, control: Control) {
        self.push(Action::Control(control), &[]);
    }

    fn compose(&self, action: Action, given: &[Symbol]) -> Step {
        use Action::*;
        let mut step = Step { action, operands: [NONE; 4], varies: false };
        step.varies = matches!(action, Read(Register::Row(_)) | Write(Register::Row(_)))
            || matches!(action, LaneBytes | LoadRow | StoreRow | Truth(_));
        for (at, operand) in given.iter().enumerate() {
            step.operands[at] = operand.id;
            step.varies |= operand.varies();
        }
        step
    }
}
