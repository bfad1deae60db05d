//! The inner loop: instructions for as long as the same lanes are active.

use std::sync::atomic::Ordering;

use fearless_simd::Simd;

use super::{GROUPS, Machine, Mask, Row};
use crate::runtime::cpu::code::{Instruction, Kernel, with_kernels};
use crate::runtime::cpu::math::{Function, Lanes, Op, Wide, function};

/// What a kernel's leaves stand for in one group.
struct Leaves<'a, S: Simd> {
    accumulator: Wide<S>,
    rows: &'a [Row<S>],
    scalars: &'a [f32],
    operands: &'a [u32; 3],
    group: usize,
}

impl<S: Simd> Leaves<'_, S> {
    #[inline(always)]
    fn row(&self, operand: usize) -> Wide<S> {
        self.rows[self.operands[operand] as usize][self.group]
    }

    #[inline(always)]
    fn scalar(&self, operand: usize) -> Wide<S> {
        self.accumulator.splat(self.scalars[self.operands[operand] as usize])
    }
}

#[rustfmt::skip]
macro_rules! evaluate {
    ($leaves:ident x) => { $leaves.accumulator };
    ($leaves:ident a) => { $leaves.row(0) };
    ($leaves:ident b) => { $leaves.row(1) };
    ($leaves:ident c) => { $leaves.row(2) };
    ($leaves:ident p) => { $leaves.scalar(0) };
    ($leaves:ident q) => { $leaves.scalar(1) };
    ($leaves:ident r) => { $leaves.scalar(2) };
    ($leaves:ident ($op:ident $a:tt)) => { evaluate!($leaves ($op $a x x)) };
    ($leaves:ident ($op:ident $a:tt $b:tt)) => { evaluate!($leaves ($op $a $b x)) };
    ($leaves:ident ($op:ident $a:tt $b:tt $c:tt)) => {
        function::$op::apply(evaluate!($leaves $a), evaluate!($leaves $b), evaluate!($leaves $c))
    };
}

/// A `match` on the instruction's kernel: an arm for each tree in the table, then the given arms.
macro_rules! dispatch {
    (
        [$instruction:ident, $accumulator:ident, $rows:ident, $scalars:ident, $groups:ident]
        { $($arms:tt)* }
        $($name:ident $tree:tt)*
    ) => {
        match $instruction.kernel {
            $(Kernel::$name => {
                let (rows, scalars, operands) = (&*$rows, &*$scalars, &$instruction.operands);
                for at in 0..N {
                    let (accumulator, group) = ($accumulator[at], $groups[at]);
                    let leaves = Leaves { accumulator, rows, scalars, operands, group };
                    $accumulator[at] = evaluate!(leaves $tree);
                }
            })*
            $($arms)*
        }
    };
}

#[inline(never)]
pub(super) fn scalar_op(op: Op, &[a, b, c]: &[u32; 3], scalars: &[f32]) -> f32 {
    op.apply([scalars[a as usize], scalars[b as usize], scalars[c as usize]])
}

impl<S: Simd> Machine<'_, S> {
    /// Runs from `start` to a label, a branch that some lanes take, or the end of the loop budget.
    /// Returns that instruction and those lanes.
    #[inline(always)]
    pub(super) fn run_straight(&mut self, start: usize) -> (usize, Mask) {
        self.busy = self.active.groups();
        match self.busy.size() {
            0..=2 => self.run_groups::<2>(start),
            // Where machine code does the long draws, this is not worth its time to build.
            3..=4 if const { !cfg!(feature = "jit") || Wide::<S>::LANES == 4 } => {
                self.run_groups::<4>(start)
            }
            _ => self.run_groups::<GROUPS>(start),
        }
    }

    #[inline(never)]
    fn run_groups<const N: usize>(&mut self, start: usize) -> (usize, Mask) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                // A spare place repeats a group, which does no harm.
                let (mut groups, mut active, mut last) = ([0; N], self.busy, 0);
                for at in 0..N {
                    last = if N < GROUPS { active.next().unwrap_or(last) } else { at };
                    groups[at] = last % GROUPS;
                }
                self.interpret(start, groups)
            },
        )
    }

    #[inline(always)]
    fn interpret<const N: usize>(&mut self, start: usize, groups: [usize; N]) -> (usize, Mask) {
        let code = self.setup.code;
        let empty = [Wide::zero(self.simd); N];
        let (mut accumulator, mut next) = (empty, code.instructions[start..].iter());
        let (mut rows, mut scalars) = (&mut self.rows[..], &mut self.scalars[..]);
        let mut leaving = Mask::NONE;
        while let Some(instruction) = next.next() {
            let Instruction { operands, load, store, .. } = instruction;
            // `NO_ROW` is past the end, so the check on the index is the test for it too.
            if let Some(row) = rows.get(*load as usize) {
                for at in 0..N {
                    accumulator[at] = row[groups[at]];
                }
            }
            macro_rules! on_scalars {
                ($op:ident) => {{
                    let (a, b) = (scalars[operands[0] as usize], scalars[operands[1] as usize]);
                    scalars[*store as usize] = function::$op::apply(a, b, b);
                    continue;
                }};
            }
            with_kernels!(dispatch [instruction, accumulator, rows, scalars, groups] {
                Kernel::ScalarCopy => on_scalars!(Copy),
                Kernel::ScalarAdd => on_scalars!(Add),
                Kernel::ScalarMul => on_scalars!(Mul),
                Kernel::ScalarLess => on_scalars!(Less),
                Kernel::ScalarLessOrEqual => on_scalars!(LessOrEqual),
                Kernel::ScalarXor => on_scalars!(Xor),
                Kernel::ScalarFromInt => on_scalars!(FromInt),
                Kernel::ScalarIntAdd => on_scalars!(IntAdd),
                Kernel::ScalarIntLess => on_scalars!(IntLess),
                // After a call the accumulator is emptied, or the compiler would keep it in memory.
                Kernel::Scalar => {
                    scalars[*store as usize] = scalar_op(instruction.op, operands, scalars);
                    accumulator = empty;
                    continue;
                }
                Kernel::Task => {
                    self.perform(&code.tasks[operands[0] as usize]);
                    (rows, scalars) = (&mut self.rows[..], &mut self.scalars[..]);
                    accumulator = empty;
                    continue;
                }
                Kernel::Branch => {
                    let (mut lanes, mut any) = ([0; N], 0);
                    for at in 0..N {
                        let leaves = accumulator[at].to_bitmask() ^ operands[1] as u16;
                        lanes[at] = leaves & self.active.0[groups[at]];
                        any |= lanes[at];
                    }
                    if any == 0 {
                        continue;
                    }
                    for at in 0..N {
                        leaving.0[groups[at]] = lanes[at];
                    }
                    break;
                }
                Kernel::ScalarBranch => {
                    if scalars[operands[2] as usize].to_bits() == operands[1] {
                        continue;
                    }
                    leaving = self.active;
                    break;
                }
                Kernel::Enter => self.laps[operands[0] as usize] = 0,
                Kernel::Repeat => {
                    let Some(left) = self.laps_left.checked_sub(1) else { break };
                    // As if over the budget: the next attempt then reports the cancellation.
                    if left as u16 == 0 && self.setup.is_cancelled.load(Ordering::Relaxed) {
                        break;
                    }
                    self.laps_left = left;
                    self.laps[operands[0] as usize] += 1;
                    next = code.instructions[operands[1] as usize..].iter();
                }
                Kernel::Label => break,
            });
            if let Some(row) = rows.get_mut(*store as usize) {
                for at in 0..N {
                    row[groups[at]] = accumulator[at];
                }
            }
        }
        (code.instructions.len() - next.len() - 1, leaving)
    }
}
