//! The instructions that enter and leave the code, jump, and keep the sets of lanes.

use std::mem::offset_of;

use iced_x86::Code::*;
use iced_x86::Register::{self, EAX, ESI, RAX, RCX, RDI, RDX, RSP};

use super::assembler::Operand::{self, At, Byte, Small, Word};
use super::assembler::{
    ACTIVE, Assembler, CONSTANTS, Constants, FRAME, LAPS, Mark, NOTED, ROWS, SCALARS, UNMOVED,
};
use super::registers::{Registers, Snapshot};
use super::runner::Context;
use super::trace::Control;
use crate::runtime::cpu::code::Code;

/// The registers that a call must preserve, and the field of the context that each starts from.
const KEPT: [(Register, usize); 6] = [
    (ROWS, offset_of!(Context, rows)),
    (FRAME, offset_of!(Context, frame)),
    (SCALARS, offset_of!(Context, scalars)),
    (CONSTANTS, offset_of!(Context, constants)),
    (LAPS, offset_of!(Context, laps)),
    (ACTIVE, offset_of!(Context, active)),
];

/// The address of the context is on top of the stack.
const CONTEXT: Operand = At(RSP, 0);

pub(super) struct Flow {
    labels: Vec<Mark>,
    tops: Vec<Mark>,
    giving_up: Mark,
    /// For each open detour, where it comes back to, and the registers there.
    detours: Vec<(Mark, Snapshot)>,
    /// The byte of the frame from which each label has the lanes that wait at it.
    waiting: u32,
    /// A bit for the first lane of each quad.
    first_lanes: Operand,
}

impl Flow {
    pub fn begin(to: &mut Assembler, constants: &mut Constants, code: &Code, waiting: u32) -> Self {
        for (register, field) in KEPT {
            to.put(Push_r64, &[register.into()]);
            to.put(Mov_r64_rm64, &[register.into(), At(RDI, field as u32)]);
        }
        // This also aligns the stack for calls.
        to.put(Push_r64, &[RDI.into()]);
        Self {
            labels: code.labels.iter().map(|_| to.mark()).collect(),
            tops: code.loops.iter().map(|_| to.mark()).collect(),
            giving_up: to.mark(),
            detours: Vec::new(),
            waiting,
            first_lanes: At(CONSTANTS, constants.table(&[0x1111_1111; 2])),
        }
    }

    pub fn end(&self, to: &mut Assembler) {
        for has_ended in [true, false] {
            if !has_ended {
                to.place(self.giving_up);
            }
            to.put(Pop_r64, &[RDI.into()]);
            KEPT.iter().rev().for_each(|&(register, _)| to.put(Pop_r64, &[register.into()]));
            to.put(Mov_r32_imm32, &[EAX.into(), Word(has_ended.into())]);
            to.put(VEX_Vzeroupper, &[]);
            to.put(Retnq, &[]);
        }
    }

    pub fn control(&mut self, registers: &mut Registers, control: Control) {
        let (active, noted) = (ACTIVE.into(), NOTED.into());
        let (to, first) = (&mut registers.code, self.waiting);
        let waiting = |label: u32| At(FRAME, first + 8 * label);
        match control {
            Control::DetourIfNoted => {
                let back = self.detour(registers);
                // Quads that have stopped compute on, and often with wild numbers.
                let to = &mut registers.code;
                self.whole_quads(to, RAX, ACTIVE);
                to.put(Test_rm64_r64, &[RAX.into(), noted]);
                to.jump(Je_rel32_64, back);
            }
            Control::DetourIfLeaving => _ = self.detour(registers),
            Control::Rejoin => {
                let Some((back, snapshot)) = self.detours.pop() else { return };
                registers.restore(snapshot);
                registers.code.jump(Jmp_rel32_64, back);
                registers.code.depth -= 1;
            }
            Control::Split(Some(true)) => to.put(And_r64_rm64, &[noted, active]),
            Control::Split(Some(false)) => to.put(VEX_Andn_r64_r64_rm64, &[noted, noted, active]),
            Control::Split(None) => to.put(Mov_r64_rm64, &[noted, active]),
            Control::Spare(label) => {
                self.whole_quads(to, UNMOVED, NOTED);
                to.put(Not_rm64, &[UNMOVED.into()]);
                to.put(Or_r64_rm64, &[UNMOVED.into(), waiting(label)]);
            }
            Control::Leave { label, resume } => {
                to.put(Or_rm64_r64, &[waiting(label), noted]);
                to.put(Xor_r64_rm64, &[active, noted]);
                to.jump(Je_rel32_64, self.labels[resume as usize]);
            }
            Control::Label { label, next } => {
                to.place(self.labels[label as usize]);
                to.put(Mov_r64_rm64, &[active, waiting(label)]);
                to.put(Xor_r32_rm32, &[EAX.into(); 2]);
                to.put(Mov_rm64_r64, &[waiting(label), RAX.into()]);
                if next != label {
                    to.put(Test_rm64_r64, &[active; 2]);
                    to.jump(Je_rel32_64, self.labels[next as usize]);
                }
            }
            Control::Enter(id) => to.place(self.tops[id as usize]),
            Control::Repeat(id) => self.repeat(to, self.tops[id as usize]),
            Control::Perform(task, _) => {
                registers.evict_all();
                let to = &mut registers.code;
                to.put(Mov_r64_rm64, &[RDI.into(), CONTEXT]);
                to.put(Mov_r32_imm32, &[ESI.into(), Word(task)]);
                to.put(Mov_r64_rm64, &[RDX.into(), active]);
                to.put(VEX_Vzeroupper, &[]);
                to.put(Call_rm64, &[At(RDI, offset_of!(Context, perform) as u32)]);
            }
        }
    }

    /// Starts a detour, which is taken if a lane is noted. Gives the place that it comes back to.
    fn detour(&mut self, registers: &mut Registers) -> Mark {
        let to = &mut registers.code;
        let (start, back) = (to.mark(), to.mark());
        to.put(Test_rm64_r64, &[NOTED.into(); 2]);
        to.jump(Jne_rel32_64, start);
        to.place(back);
        to.depth += 1;
        to.place(start);
        self.detours.push((back, registers.snapshot()));
        back
    }

    /// Sets `result` to every lane of each quad that has one in `lanes`.
    fn whole_quads(&self, to: &mut Assembler, result: Register, lanes: Register) {
        let (result, spare) = (result.into(), RCX.into());
        to.put(VEX_Rorx_r64_rm64_imm8, &[result, lanes.into(), Byte(1)]);
        to.put(Or_r64_rm64, &[result, lanes.into()]);
        to.put(VEX_Rorx_r64_rm64_imm8, &[spare, result, Byte(2)]);
        to.put(Or_r64_rm64, &[result, spare]);
        to.put(And_r64_rm64, &[result, self.first_lanes]);
        to.put(Imul_r64_rm64_imm8, &[result, result, Small(0xf)]);
    }

    /// Counts a lap, and every 65,536 laps looks whether the draw is cancelled.
    fn repeat(&self, to: &mut Assembler, top: Mark) {
        to.put(Sub_rm64_imm8, &[LAPS.into(), Small(1)]);
        to.jump(Jb_rel32_64, self.giving_up);
        to.put(Test_rm16_r16, &[Register::R14W.into(); 2]);
        to.jump(Jne_rel32_64, top);
        to.put(Mov_r64_rm64, &[RAX.into(), CONTEXT]);
        to.put(Mov_r64_rm64, &[RAX.into(), At(RAX, offset_of!(Context, is_cancelled) as u32)]);
        to.put(Cmp_rm8_imm8, &[At(RAX, 0), Byte(0)]);
        to.jump(Je_rel32_64, top);
        to.jump(Jmp_rel32_64, self.giving_up);
    }
}
