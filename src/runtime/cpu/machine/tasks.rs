//! The work that is done from register to register, one active group at a time.

use std::cell::Cell;

use fearless_simd::Simd;

use super::straight::scalar_op;
use super::{GROUPS, Machine, Mask};
use crate::runtime::cpu::code::{Code, Register, Task};
use crate::runtime::cpu::graph::Array;
use crate::runtime::cpu::math::{Function, Lanes, Numbers, Visitor, Wide};
use crate::runtime::cpu::texture::{MOST_OPERANDS, Read, Request, Sampler};

/// Runs the prologue. `block` gives the word at a byte of the uniform block.
pub fn scalars_of_draw(code: &Code, block: &dyn Fn(u32) -> f32, samplers: &[Sampler]) -> Vec<f32> {
    let mut scalars = vec![0.0; code.scalars as usize];
    code.prologue.iter().for_each(|task| on_scalars(task, &mut scalars, block, samplers));
    scalars
}

/// Does a task whose registers are all scalars.
#[inline(never)]
fn on_scalars(task: &Task, scalars: &mut [f32], block: &dyn Fn(u32) -> f32, samplers: &[Sampler]) {
    let get = |register: Register| scalars[register.number() as usize];
    let (to, value) = match *task {
        Task::Constant { bits, to } => (to, f32::from_bits(bits)),
        Task::Uniform { byte, to } => (to, block(byte)),
        Task::Op { op, operands, to } => {
            (to, scalar_op(op, &operands.map(Register::number), scalars))
        }
        Task::Pick { ref items, index, to } => (to, get(items[within(get(index), items.len())])),
        Task::Texture { read, ref operands, to } => {
            let operands = std::array::from_fn(|at| operands.get(at).map_or(0.0, |it| get(*it)));
            let results = samplers[read.texture as usize].read(read.request, &operands);
            return to
                .into_iter()
                .zip(results)
                .for_each(|(to, it)| scalars[to.number() as usize] = it);
        }
        Task::Load { .. } | Task::Store { .. } | Task::Clear(_) => return,
    };
    scalars[to.number() as usize] = value;
}

/// The integer in `index`, or the last one under `count`.
#[inline(always)]
fn within(index: f32, count: usize) -> usize {
    (index.to_bits() as usize).min(count - 1)
}

#[inline(always)]
fn address(array: Array, index: f32) -> usize {
    array.start as usize + within(index, array.words as usize)
}

#[inline(never)]
pub fn read_texture<S: Simd>(
    simd: S,
    sampler: &Sampler,
    request: Request,
    operands: &[Wide<S>; MOST_OPERANDS],
) -> [Wide<S>; 4] {
    simd.vectorize(
        #[inline(always)]
        || sampler.read(request, operands),
    )
}

/// An operation, compiled into a loop over the active groups.
struct Map<'m, 'a, S: Simd> {
    machine: &'m mut Machine<'a, S>,
    operands: &'m [Register; 3],
    to: u32,
}

impl<S: Simd> Visitor for Map<'_, '_, S> {
    type Output = ();

    #[inline(always)]
    fn visit<F: Function>(self) {
        let Self { machine, operands, to } = self;
        machine.simd.vectorize(
            #[inline(always)]
            || {
                // The result may go where an operand is.
                let rows = Cell::from_mut(&mut machine.rows[..]).as_slice_of_cells();
                let zero = Wide::zero(machine.simd);
                let (mut of_rows, mut shared) = ([None; 3], [zero; 3]);
                for at in 0..F::ARITY {
                    match operands[at] {
                        Register::Row(row) => {
                            of_rows[at] = Some(rows[row as usize].as_array_of_cells())
                        }
                        Register::Scalar(scalar) => {
                            shared[at] = zero.splat(machine.scalars[scalar as usize])
                        }
                    }
                }
                let results = rows[to as usize].as_array_of_cells();
                for group in machine.busy {
                    let mut values = shared;
                    for at in 0..F::ARITY {
                        if let Some(row) = of_rows[at] {
                            values[at] = row[group].get();
                        }
                    }
                    results[group].set(F::apply(values[0], values[1], values[2]));
                }
            },
        );
    }
}

impl<S: Simd> Machine<'_, S> {
    #[inline(never)]
    pub(super) fn perform(&mut self, task: &Task) {
        match task {
            Task::Op { op, operands, to } => {
                op.visit(Map { machine: self, operands, to: to.number() })
            }
            Task::Pick { to: Register::Scalar(_), .. }
            | Task::Texture { to: [Register::Scalar(_), ..], .. } => {
                on_scalars(task, &mut self.scalars, &|_| 0.0, self.setup.samplers);
            }
            Task::Texture { read, operands, to } => self.simd.vectorize(
                #[inline(always)]
                || self.texture(*read, operands, to),
            ),
            _ => self.simd.vectorize(
                #[inline(always)]
                || {
                    for group in self.busy {
                        self.perform_in(group, task);
                    }
                },
            ),
        }
    }

    #[inline(always)]
    fn texture(&mut self, read: Read, operands: &[Register], to: &[Register; 4]) {
        let sampler = &self.setup.samplers[read.texture as usize];
        let mut values = [Wide::zero(self.simd); MOST_OPERANDS];
        for group in self.busy {
            for at in 0..operands.len() {
                values[at] = self.get(operands[at], group);
            }
            let results = read_texture(self.simd, sampler, read.request, &values);
            for at in 0..4 {
                self.rows[to[at].number() as usize][group] = results[at];
            }
        }
    }

    #[inline(always)]
    fn perform_in(&mut self, group: usize, task: &Task) {
        let zero = Wide::zero(self.simd);
        let (to, value) = match *task {
            Task::Pick { ref items, index, to } => {
                let mut value = self.get(index, group);
                if let Some(index) = self.shared(index, group) {
                    value = self.get(items[within(index, items.len())], group);
                } else {
                    for (lane, word) in value.lanes_mut().iter_mut().enumerate() {
                        *word = match items[within(*word, items.len())] {
                            Register::Row(row) => self.rows[row as usize][group].lanes()[lane],
                            Register::Scalar(at) => self.scalars[at as usize],
                        };
                    }
                }
                (to, value)
            }
            Task::Load { array, index, to } => {
                let mut value = self.get(index, group);
                if let Some(index) = self.shared(index, group) {
                    value = self.memory[address(array, index)][group];
                } else {
                    for (lane, word) in value.lanes_mut().iter_mut().enumerate() {
                        *word = self.memory[address(array, *word)][group].lanes()[lane];
                    }
                }
                (to, value)
            }
            Task::Store { array, index, value } => return self.store(array, index, value, group),
            Task::Clear(Array { start, words }) => {
                for row in &mut self.memory[start as usize..][..words as usize] {
                    row[group] = zero;
                }
                return;
            }
            _ => return,
        };
        self.rows[to.number() as usize][group] = value;
    }

    /// The word in `register`, if every lane of the group has the same one.
    #[inline(always)]
    fn shared(&self, register: Register, group: usize) -> Option<f32> {
        let row = match register {
            Register::Scalar(at) => return Some(self.scalars[at as usize]),
            Register::Row(row) => self.rows[row as usize][group],
        };
        let first = row.lanes()[0];
        (!Wide::<S>::any(!row.int_eq(row.splat(first)))).then_some(first)
    }

    #[inline(always)]
    fn store(&mut self, array: Array, index: Register, value: Register, group: usize) {
        let (value, active) = (self.get(value, group), self.active.0[group]);
        if let Some(index) = self.shared(index, group) {
            let words = &mut self.memory[address(array, index)][group];
            *words = words.blend(active, value);
            return;
        }
        for (lane, index) in self.get(index, group).lanes().iter().enumerate() {
            if active >> lane & 1 == 1 {
                self.memory[address(array, *index)][group].lanes_mut()[lane] = value.lanes()[lane];
            }
        }
    }

    /// Does an edge's moves in the quads that have a lane `leaving`, for the lanes that are `free`.
    #[inline(always)]
    pub(super) fn move_masked(
        &mut self,
        moves: &[(Register, Register)],
        leaving: Mask,
        free: Mask,
    ) {
        let lanes = leaving.whole_quads() & free;
        let rows = Cell::from_mut(&mut self.rows[..]).as_slice_of_cells();
        for &(to, from) in moves {
            let Register::Row(to) = to else {
                self.scalars[to.number() as usize] = self.scalars[from.number() as usize];
                continue;
            };
            // Blending every group is quicker than finding those that need it.
            let to = rows[to as usize].as_array_of_cells();
            match from {
                Register::Row(from) => {
                    let from = rows[from as usize].as_array_of_cells();
                    for group in 0..GROUPS {
                        to[group].set(to[group].get().blend(lanes.0[group], from[group].get()));
                    }
                }
                Register::Scalar(from) => {
                    let from = Wide::zero(self.simd).splat(self.scalars[from as usize]);
                    for group in 0..GROUPS {
                        to[group].set(to[group].get().blend(lanes.0[group], from));
                    }
                }
            }
        }
    }
}
