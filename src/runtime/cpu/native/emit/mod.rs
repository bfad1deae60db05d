//! Choosing the instructions for each unit.

mod indirect;
mod lanes;

use iced_x86::Code::{self, *};
use iced_x86::Register::K1;

use super::assembler::Operand::{At, Broadcast, Byte};
use super::assembler::{ACTIVE, CONSTANTS, FRAME, Operand, ROWS, SCALARS, UNMOVED};
use super::control::Flow;
use super::forms::{Comparison, Form, Plain, Shape};
use super::registers::{LOAD, Registers, STORE};
use super::runner::ADDRESS_BYTES;
use super::trace::{Action, Lanes, NONE, Table, Trace};
use super::unroll::{Stretch, Unit, Variable};
use super::{Line, Target};
use crate::runtime::cpu::code::{self, Register};

pub(super) struct Emitted {
    pub bytes: Vec<u8>,
    pub constants: Vec<Line>,
    pub frame_bytes: usize,
}

pub(super) struct Emitter<'t> {
    target: Target,
    trace: &'t Trace,
    registers: Registers,
    flow: Flow,
}

impl<'t> Emitter<'t> {
    pub fn new(trace: &'t Trace, code: &code::Code, textures: u32) -> Self {
        let waiting = textures * ADDRESS_BYTES;
        let mut registers = Registers::new(trace.target, waiting + 8 * code.labels.len() as u32);
        let flow =
            Flow::begin(&mut registers.code, &mut trace.constants.borrow_mut(), code, waiting);
        Self { target: trace.target, trace, registers, flow }
    }

    pub fn stretch(&mut self, stretch: &Stretch) {
        self.registers.begin(stretch.variables);
        for unit in &stretch.units {
            self.registers.pin(unit);
            self.unit(unit);
            self.registers.end(unit);
        }
    }

    pub fn finish(mut self) -> Option<Emitted> {
        self.flow.end(&mut self.registers.code);
        let constants = self.trace.constants.borrow_mut().lines();
        let frame_bytes = self.registers.frame_bytes as usize;
        Some(Emitted { bytes: self.registers.code.finish()?, constants, frame_bytes })
    }

    fn unit(&mut self, unit: &Unit) {
        let [a, b, c, d] = unit.operands;
        match unit.action {
            Action::Constant(bits) => {
                let byte = self.trace.constants.borrow_mut().single(self.target, bits);
                let home = if self.target == Target::Avx2 { At } else { Broadcast };
                self.registers.house(unit.result, home(CONSTANTS, byte));
            }
            Action::Given(byte) => self.registers.house(unit.result, Broadcast(FRAME, byte)),
            Action::LaneBytes => {
                let first = u32::from(unit.copy) * self.target.lanes();
                let home = self.table(|lane| 4 * (first + lane));
                self.registers.house(unit.result, home);
            }
            Action::Read(register) => {
                self.registers.house(unit.result, self.memory(register, unit.copy));
                if !unit.stays {
                    self.registers.load(unit.result);
                    self.registers.disown_home(unit.result);
                }
            }
            Action::Write(register) => self.write(unit, register),
            Action::Plain(plain) => self.plain(unit, plain),
            Action::Compare(comparison) => {
                let result = self.compare(comparison, [a, b], Some(unit));
                if self.target == Target::Avx512 {
                    self.put(EVEX_Vpmovm2d_zmm_kr, &[result, K1.into()]);
                }
            }
            Action::Select => self.select(unit),
            Action::SelectIf(comparison) => {
                self.compare(comparison, [a, b], None);
                let (no, yes) = (self.load(d), self.anywhere(c));
                let operands = [self.result(unit), no, yes];
                self.registers.code.put_masked(
                    EVEX_Vblendmps_zmm_k1z_zmm_zmmm512b32,
                    K1,
                    &operands,
                );
            }
            Action::Fused => self.fused(unit),
            Action::Permute(table) => {
                let table = match table {
                    Table::Constants(byte) => At(CONSTANTS, byte),
                    Table::Frame(byte) => At(FRAME, byte),
                };
                let (indices, result) = (self.load(a), self.result(unit));
                let form = Form(VEX_Vpermps_ymm_ymm_ymmm256, EVEX_Vpermps_zmm_k1z_zmm_zmmm512b32);
                self.put_form(form, &[result, indices, table]);
            }
            Action::Base(base) => self.base(unit, base),
            Action::Gather(piece) => self.read_at(unit, piece),
            Action::LoadRow => {
                let (from, result) = (self.at_shared(a, unit.copy), self.result(unit));
                self.put_form(LOAD, &[result, from]);
            }
            Action::StoreRow => {
                let (value, to) = (self.load(b), self.at_shared(a, unit.copy));
                self.put_form(STORE, &[to, value]);
            }
            Action::Truth(Lanes::Active) => self.truth(unit, ACTIVE),
            Action::Truth(Lanes::Unmoved) => self.truth(unit, UNMOVED),
            Action::Keep => _ = self.registers.result_from(unit, a),
            Action::Assign => {
                let register = self.registers.load(b);
                self.registers.assign(a, register);
            }
            Action::Test(comparison) => self.test(unit, comparison),
            Action::Control(control) => self.flow.control(&mut self.registers, control),
        }
    }

    fn put(&mut self, code: Code, operands: &[Operand]) {
        self.registers.code.put(code, operands);
    }

    fn put_form(&mut self, form: Form, operands: &[Operand]) {
        self.put(form.of(self.target), operands);
    }

    fn whole(&self, register: u8) -> Operand {
        self.registers.code.whole(register).into()
    }

    fn block(&self, register: u8) -> Operand {
        self.registers.code.block(register).into()
    }

    fn load(&mut self, variable: Variable) -> Operand {
        let register = self.registers.load(variable);
        self.whole(register)
    }

    fn anywhere(&mut self, variable: Variable) -> Operand {
        self.registers.anywhere(variable, true).map_or_else(|memory| memory, |it| self.whole(it))
    }

    fn result(&mut self, unit: &Unit) -> Operand {
        let register = self.registers.result(unit);
        self.whole(register)
    }

    fn memory(&self, register: Register, copy: u8) -> Operand {
        let group = u32::from(copy) * self.target.vector_bytes();
        match register {
            Register::Row(row) => At(ROWS, row * self.target.row_bytes() + group),
            Register::Scalar(number) => Broadcast(SCALARS, 4 * number),
        }
    }

    /// A constant vector.
    fn table(&self, word: impl Fn(u32) -> u32) -> Operand {
        let words: Vec<_> = (0..self.target.lanes()).map(word).collect();
        At(CONSTANTS, self.trace.constants.borrow_mut().table(&words))
    }

    fn write(&mut self, unit: &Unit, to: Register) {
        let (value, home) = (self.registers.load(unit.operands[0]), self.memory(to, unit.copy));
        match home {
            Broadcast(base, bytes) => {
                let form = Form(VEX_Vmovss_m32_xmm, EVEX_Vmovss_m32_k1_xmm);
                self.put_form(form, &[At(base, bytes), self.block(value)]);
            }
            _ => self.put_form(STORE, &[home, self.whole(value)]),
        }
        if unit.stays {
            self.registers.house(unit.operands[0], home);
        }
    }

    fn plain(&mut self, unit: &Unit, plain: Plain) {
        let ((form, shape, byte), [a, b, ..]) = (plain.form(), unit.operands);
        let (first, last) = if b == NONE { (None, a) } else { (Some(self.load(a)), b) };
        let last = match shape {
            Shape::Whole => self.anywhere(last),
            Shape::HalfOperand => match self.registers.anywhere(last, false) {
                Ok(register) => self.registers.code.half(register).into(),
                Err(memory) => memory,
            },
            Shape::Long => {
                self.registers.anywhere(last, false).map_or_else(|it| it, |it| self.whole(it))
            }
            Shape::HalfResult | Shape::InRegisters => self.load(last),
        };
        let result = self.registers.result(unit);
        let result = match shape {
            Shape::HalfResult => self.registers.code.half(result).into(),
            _ => self.whole(result),
        };
        match (first, byte.map(Byte)) {
            (Some(first), Some(byte)) => self.put_form(form, &[result, first, last, byte]),
            (Some(first), None) => self.put_form(form, &[result, first, last]),
            (None, Some(byte)) => self.put_form(form, &[result, last, byte]),
            (None, None) => self.put_form(form, &[result, last]),
        }
    }

    /// With AVX-512 the outcome is in `k1`. Gives the register for the result of `unit`.
    fn compare(&mut self, how: Comparison, [a, b]: [Variable; 2], unit: Option<&Unit>) -> Operand {
        let ((form, byte), a, b) = (how.form(), self.load(a), self.anywhere(b));
        let result = unit.map_or(K1.into(), |unit| self.result(unit));
        let to = if self.target == Target::Avx2 { result } else { K1.into() };
        let operands = [to, a, b, Byte(byte.unwrap_or(0))];
        self.put_form(form, &operands[..3 + usize::from(byte.is_some())]);
        result
    }

    fn select(&mut self, unit: &Unit) {
        let [mask, yes, no, _] = unit.operands;
        if self.target == Target::Avx2 {
            let (mask, no, yes) = (self.load(mask), self.load(no), self.anywhere(yes));
            let result = self.result(unit);
            return self.put(VEX_Vblendvps_ymm_ymm_ymmm256_ymm, &[result, no, yes, mask]);
        }
        // The instruction overwrites its first operand, and the byte is its truth table.
        let orders = [([mask, no, yes], 0xac), ([no, mask, yes], 0xb8), ([yes, mask, no], 0xe2)];
        let spent = orders.into_iter().find(|(order, _)| self.registers.is_spent(order[0]));
        let (order, table) = spent.unwrap_or(orders[1]);
        let [first, second, third] = self.overwriting(unit, order);
        self.put(EVEX_Vpternlogd_zmm_k1z_zmm_zmmm512b32_imm8, &[first, second, third, Byte(table)]);
    }

    fn fused(&mut self, unit: &Unit) {
        let [a, b, addend, _] = unit.operands;
        let scales =
            Form(VEX_Vfmadd213ps_ymm_ymm_ymmm256, EVEX_Vfmadd213ps_zmm_k1z_zmm_zmmm512b32_er);
        let adds =
            Form(VEX_Vfmadd231ps_ymm_ymm_ymmm256, EVEX_Vfmadd231ps_zmm_k1z_zmm_zmmm512b32_er);
        let orders = [([addend, a, b], adds), ([a, b, addend], scales), ([b, a, addend], scales)];
        let spent = orders.into_iter().find(|(order, _)| self.registers.is_spent(order[0]));
        let (order, form) = spent.unwrap_or(orders[0]);
        let operands = self.overwriting(unit, order);
        self.put_form(form, &operands);
    }

    /// The operands of an instruction that puts its result over the first.
    fn overwriting(&mut self, unit: &Unit, [first, second, third]: [Variable; 3]) -> [Operand; 3] {
        let (second, third) = (self.load(second), self.anywhere(third));
        let result = self.registers.result_from(unit, first);
        [self.whole(result), second, third]
    }
}
