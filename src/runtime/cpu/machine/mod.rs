//! Runs [`Code`] on a batch of lanes.
//!
//! A batch is [`GROUPS`] vectors, so its size follows the processor. Results do not: no lane can
//! see past its own quad. A group in which no lane is active is skipped.

mod mask;
mod straight;
mod tasks;

use std::sync::atomic::{AtomicBool, Ordering};

use fearless_simd::Simd;

use mask::Groups;
pub(super) use mask::Mask;
pub(super) use tasks::{read_texture, scalars_of_draw};

use super::code::{Code, Instruction, Jump, Kernel, Register};
use super::graph::{Array, Loop};
use super::math::{Lanes, Numbers, Wide};
use super::texture::Sampler;

/// The vectors in a batch. The accumulator takes as many of the processor's registers.
pub(super) const GROUPS: usize = 8;

/// One value for every lane of a batch.
pub(super) type Row<S> = [Wide<S>; GROUPS];

/// Code with all that holds for one draw.
pub(super) struct Setup<'a> {
    pub code: &'a Code,
    pub samplers: &'a [Sampler<'a>],
    pub scalars: Vec<f32>,
    /// The loop iterations that one quad may take.
    pub budget: u64,
    pub is_cancelled: &'a AtomicBool,
}

/// Why a batch did not reach its end.
pub(super) enum Halt {
    /// A quad went over the budget, and this loop is to blame.
    Endless(Loop),
    Cancelled,
}

pub(super) struct Machine<'a, S: Simd> {
    simd: S,
    setup: &'a Setup<'a>,
    rows: Vec<Row<S>>,
    scalars: Vec<f32>,
    memory: Vec<Row<S>>,
    active: Mask,
    /// The groups that have an active lane, during straight code.
    busy: Groups,
    /// For each label, the lanes that wait there.
    waiting: Vec<Mask>,
    /// For each loop, its iterations since it was entered.
    laps: Vec<u64>,
    laps_left: u64,
}

impl<'a, S: Simd> Machine<'a, S> {
    pub fn new(simd: S, setup: &'a Setup<'a>) -> Self {
        let (code, zero) = (setup.code, [Wide::zero(simd); GROUPS]);
        Self {
            simd,
            setup,
            rows: vec![zero; code.rows as usize],
            scalars: setup.scalars.clone(),
            memory: vec![zero; code.memory as usize],
            active: Mask::NONE,
            busy: Mask::NONE.groups(),
            waiting: vec![Mask::NONE; code.labels.len()],
            laps: vec![0; code.loops.len()],
            laps_left: 0,
        }
    }

    /// Where to put an input, if the code reads it.
    #[inline(always)]
    pub fn input(&mut self, index: usize) -> Option<&mut Row<S>> {
        self.setup.code.inputs[index].map(|row| &mut self.rows[row as usize])
    }

    #[inline(always)]
    pub fn output(&self, index: usize, group: usize) -> Wide<S> {
        self.get(self.setup.code.outputs[index], group)
    }

    /// Zeroes the first word of `array` in every lane.
    pub fn clear(&mut self, array: Array) {
        self.memory[array.start as usize] = [Wide::zero(self.simd); GROUPS];
    }

    /// The first word of `array` in one lane.
    pub fn word(&self, array: Array, group: usize, lane: usize) -> u32 {
        self.memory[array.start as usize][group].lanes()[lane].to_bits()
    }

    /// Runs whole quads. `load` sets the inputs, and `finish` hears whose outputs are ready.
    pub fn run(
        &mut self,
        quads: Mask,
        load: &dyn Fn(&mut Self),
        finish: &mut dyn FnMut(&Self, Mask),
    ) -> Result<(), Halt> {
        let mut attempt = |lanes| {
            load(self);
            self.simd
                .vectorize(
                    #[inline(always)]
                    || self.execute(lanes),
                )
                .map(|()| finish(self, lanes))
        };
        // A batch goes round as often as any of its quads does. If that is too often, each quad
        // gets its own budget, so that the verdict does not depend on the size of a batch.
        attempt(quads).or_else(|_| quads.each_quad().try_for_each(attempt))
    }

    #[inline(always)]
    fn execute(&mut self, lanes: Mask) -> Result<(), Halt> {
        if self.setup.is_cancelled.load(Ordering::Relaxed) {
            return Err(Halt::Cancelled);
        }
        let code = self.setup.code;
        (self.active, self.laps_left) = (lanes, self.setup.budget);
        let mut at = 0;
        while let Some(&Instruction { kernel, operands, .. }) = code.instructions.get(at) {
            let (subject, second, third) =
                (operands[0] as usize, operands[1] as usize, operands[2] as usize);
            if kernel == Kernel::Label {
                self.active = std::mem::replace(&mut self.waiting[subject], Mask::NONE);
                let is_idle = self.active == Mask::NONE && subject != second;
                at = if is_idle { code.labels[second] as usize } else { at + 1 };
                continue;
            }
            let leaves =
                kernel == Kernel::ScalarBranch && self.scalars[third].to_bits() != operands[1];
            let (stop, leaving) = if leaves { (at, self.active) } else { self.run_straight(at) };
            let Instruction { kernel, operands: [subject, ..], .. } = code.instructions[stop];
            at = match kernel {
                Kernel::Label => stop,
                Kernel::Repeat => return Err(Halt::Endless(self.give_up(Loop(subject)))),
                _ => self.jump(&code.jumps[subject as usize], leaving).unwrap_or(stop + 1),
            };
        }
        Ok(())
    }

    /// Sends lanes to wait at a label. If none is left, returns where to go on.
    #[inline(always)]
    fn jump(&mut self, jump: &Jump, leaving: Mask) -> Option<usize> {
        let waiting = self.waiting[jump.label as usize];
        if !jump.moves.is_empty() {
            self.move_masked(&jump.moves, leaving, !waiting);
        }
        self.waiting[jump.label as usize] = waiting | leaving;
        self.active = self.active & !leaving;
        (self.active == Mask::NONE).then(|| self.setup.code.labels[jump.resume as usize] as usize)
    }

    /// Of the loops that are running, the one that has gone round most.
    #[cold]
    fn give_up(&mut self, innermost: Loop) -> Loop {
        self.waiting.fill(Mask::NONE);
        let outer = |id: &Loop| self.setup.code.loops[id.index()].within;
        let running = std::iter::successors(Some(innermost), outer);
        running.max_by_key(|id| self.laps[id.index()]).unwrap_or(innermost)
    }

    #[inline(always)]
    fn get(&self, register: Register, group: usize) -> Wide<S> {
        match register {
            Register::Row(row) => self.rows[row as usize][group],
            Register::Scalar(at) => Wide::zero(self.simd).splat(self.scalars[at as usize]),
        }
    }
}

/// What machine code needs of the machine whose registers it works on.
#[cfg(all(feature = "jit", target_arch = "x86_64"))]
impl<'a, S: Simd> Machine<'a, S> {
    #[inline(always)]
    pub fn setup(&self) -> &'a Setup<'a> {
        self.setup
    }

    /// The rows, the arrays and the scalars.
    #[inline(always)]
    pub fn registers(&mut self) -> (*mut Row<S>, *mut Row<S>, *mut f32) {
        (self.rows.as_mut_ptr(), self.memory.as_mut_ptr(), self.scalars.as_mut_ptr())
    }

    pub fn perform_for(&mut self, lanes: Mask, task: u32) {
        (self.active, self.busy) = (lanes, lanes.groups());
        self.perform(&self.setup.code.tasks[task as usize]);
    }
}
