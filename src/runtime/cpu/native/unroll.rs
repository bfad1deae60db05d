//! From a trace to the steps of a whole strip, with what the registers need to know of them.

use rustc_hash::FxHashMap;

use super::trace::{Action, Control, Id, NONE, Step};
use super::{COPIES, Target};
use crate::runtime::cpu::code::Register;

/// The steps that one group does before the next has its turn. The processor overlaps short turns
/// best, and long ones need fewer registers.
const TURN: usize = 4;

/// One group's copy of a value.
pub(super) type Variable = u32;

/// When a variable that is dead is next read.
pub(super) const NEVER: u32 = u32::MAX;

/// One group's copy of a step.
#[derive(Clone, Copy)]
pub(super) struct Unit {
    pub action: Action,
    pub copy: u8,
    pub varies: bool,
    /// For a read or a write: whether the memory holds the variable for as long as it lives.
    pub stays: bool,
    pub result: Variable,
    pub operands: [Variable; 4],
    /// The unit that next reads each operand, and the first that reads the result.
    pub next_reads: [u32; 4],
    pub first_read: u32,
}

pub(super) struct Stretch {
    pub units: Vec<Unit>,
    pub variables: usize,
}

pub(super) fn unroll(target: Target, mut steps: Vec<Step>) -> Stretch {
    let mut reads = count_reads(&steps);
    if target == Target::Avx512 {
        fuse_comparisons(&mut steps, &mut reads);
    }
    let variable = |id: Id, copy| match steps.get(id as usize) {
        Some(step) => id * COPIES + if step.varies { copy } else { 0 },
        None => NONE,
    };
    let live: Vec<_> = (0..steps.len() as Id).filter(|id| reads[*id as usize] > 0).collect();
    // Another group may still have to read what these change.
    let stands_alone = |id: &Id| {
        matches!(
            steps[*id as usize].action,
            Action::Control(_) | Action::Test(_) | Action::Write(Register::Scalar(_))
        )
    };
    let mut units = Vec::with_capacity(live.len() * COPIES as usize);
    let runs = live.chunk_by(|a, b| !stands_alone(a) && !stands_alone(b));
    for run in runs.flat_map(|run| run.chunks(TURN)) {
        for copy in 0..COPIES {
            for &id in run {
                let Step { action, operands, varies } = steps[id as usize];
                if varies || copy == 0 {
                    units.push(Unit {
                        action,
                        copy: copy as u8,
                        varies,
                        stays: false,
                        result: variable(id, copy),
                        operands: operands.map(|operand| variable(operand, copy)),
                        next_reads: [NEVER; 4],
                        first_read: NEVER,
                    });
                }
            }
        }
    }
    let variables = steps.len() * COPIES as usize;
    look_ahead(&mut units, variables);
    Stretch { units, variables }
}

/// For each step, how often it is needed.
fn count_reads(steps: &[Step]) -> Vec<u32> {
    let mut reads = vec![0; steps.len()];
    // For each detour around here: its last step, and whether it has anything to do.
    let mut detours: Vec<(usize, bool)> = Vec::new();
    for (at, step) in steps.iter().enumerate().rev() {
        let is_needed = match step.action {
            Action::Assign => reads[step.operands[0] as usize] > 0,
            Action::Test(_) => reads[at + 1] > 0,
            Action::Control(Control::Rejoin) => {
                detours.push((at, false));
                continue;
            }
            Action::Control(Control::DetourIfNoted | Control::DetourIfLeaving) => {
                let (end, is_needed) = detours.pop().unwrap_or_default();
                reads[end] = is_needed.into();
                is_needed
            }
            action => reads[at] > 0 || !action.has_result(),
        };
        if is_needed {
            reads[at] = reads[at].max(1);
            detours.last_mut().into_iter().for_each(|detour| detour.1 = true);
            step.operands.iter().filter(|id| **id != NONE).for_each(|id| reads[*id as usize] += 1);
        }
    }
    reads
}

/// With AVX-512 a comparison sets a mask register. One that is read once need not be a vector.
fn fuse_comparisons(steps: &mut [Step], reads: &mut [u32]) {
    for at in (0..steps.len()).filter(|at| reads[*at] > 0).collect::<Vec<_>>() {
        let Step { action, operands: [mask, yes, no, _], varies } = steps[at];
        let Some(&Step { action: Action::Compare(comparison), operands: [a, b, ..], .. }) =
            steps.get(mask as usize).filter(|it| reads[mask as usize] == 1 && it.varies == varies)
        else {
            continue;
        };
        let action = match action {
            Action::Select => Action::SelectIf(comparison),
            Action::Test(None) => Action::Test(Some(comparison)),
            _ => continue,
        };
        (steps[at], reads[mask as usize]) = (Step { action, operands: [a, b, yes, no], varies }, 0);
    }
}

/// Fills in what each unit has to know of those after it.
fn look_ahead(units: &mut [Unit], variables: usize) {
    let (mut next, mut last) = (vec![NEVER; variables], vec![0; variables]);
    let mut overwrites = FxHashMap::default();
    for (at, unit) in units.iter_mut().enumerate().rev() {
        let at = at as u32;
        unit.first_read = next[unit.result as usize];
        let operands = unit.operands.iter().take_while(|it| **it != NONE).map(|it| *it as usize);
        for (next_read, operand) in unit.next_reads.iter_mut().zip(operands.clone()) {
            *next_read = next[operand];
        }
        for operand in operands {
            (next[operand], last[operand]) = (at, last[operand].max(at));
        }
        let outlasts = |variable: Variable, end: Option<u32>| {
            end.is_none_or(|end| last[variable as usize] < end)
        };
        match unit.action {
            Action::Read(register) => {
                unit.stays = outlasts(unit.result, overwrites.get(&(register, unit.copy)).copied())
            }
            Action::Write(register) => {
                unit.stays =
                    outlasts(unit.operands[0], overwrites.insert((register, unit.copy), at))
            }
            Action::Control(Control::Perform(_, results)) => {
                for register in results.into_iter().flatten() {
                    overwrites.extend((0..COPIES as u8).map(|copy| ((register, copy), at)));
                }
            }
            _ => {}
        }
    }
}
