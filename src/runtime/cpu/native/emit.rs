//! Choosing the instructions for each unit.

use std::mem::offset_of;

use iced_x86::Code::{self, *};
use iced_x86::Register::{self as Gpr, EAX, K0, K1, RAX, RSP};

use super::assembler::Operand::{At, AtEach, Broadcast, Byte};
use super::assembler::{
    ACTIVE, Assembler, CONSTANTS, FRAME, NOTED, Operand, ROWS, SCALARS, UNMOVED,
};
use super::control::Flow;
use super::forms::{Comparison, Form, Plain, Shape};
use super::registers::{LOAD, Registers, SPLAT, STORE};
use super::runner::{ADDRESS_BYTES, Context};
use super::trace::{Action, Base, Lanes, NONE, Piece, Table, Trace};
use super::unroll::{Stretch, Unit, Variable};
use super::{Line, Target};
use crate::runtime::cpu::code::{self, Register};

const TO_GPR: Form = Form(VEX_Vmovq_rm64_xmm, EVEX_Vmovq_rm64_xmm);
const LOAD_BLOCK: Form = Form(VEX_Vmovups_xmm_xmmm128, EVEX_Vmovups_xmm_k1z_xmmm128);
const LOAD_TWO_BLOCKS: Form = Form(VEX_Vmovups_ymm_ymmm256, EVEX_Vmovups_ymm_k1z_ymmm256);
const INSERT_BLOCK: Form =
    Form(VEX_Vinsertf128_ymm_ymm_xmmm128_imm8, EVEX_Vinsertf32x4_zmm_k1z_zmm_xmmm128_imm8);
const SPLAT_LONG: Form = Form(VEX_Vpbroadcastq_ymm_xmmm64, EVEX_Vpbroadcastq_zmm_k1z_xmmm64);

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
            Action::Base(base) => {
                let field = match base {
                    Base::Rows => offset_of!(Context, rows),
                    Base::Memory => offset_of!(Context, memory),
                    Base::Scalars => offset_of!(Context, scalars),
                    Base::Constants => offset_of!(Context, constants),
                };
                let result = self.result(unit);
                self.put(Mov_r64_rm64, &[RAX.into(), At(RSP, 0)]);
                self.put_form(SPLAT_LONG, &[result, At(RAX, field as u32)]);
            }
            Action::Gather(Piece::Block(which)) if unit.varies => {
                self.gather_blocks(unit, which, 0, 1)
            }
            Action::Gather(Piece::TwoBlocks { which, is_high }) => {
                self.gather_blocks(unit, which, u32::from(is_high) * self.target.lanes() / 8, 2)
            }
            Action::Gather(piece) if unit.varies => self.gather(unit, piece),
            Action::Gather(piece) => {
                let form = match piece {
                    Piece::Word => SPLAT,
                    Piece::Pair => SPLAT_LONG,
                    _ => Form(VEX_Vbroadcastf128_ymm_m128, EVEX_Vbroadcastf32x4_zmm_k1z_m128),
                };
                let (from, result) = (self.at_shared(a, 0), self.result(unit));
                self.put_form(form, &[result, from]);
            }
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

    /// The memory at an address that all lanes share, or some vectors past it.
    fn at_shared(&mut self, address: Variable, vectors: u8) -> Operand {
        let register = self.registers.load(address);
        self.put_form(TO_GPR, &[RAX.into(), self.block(register)]);
        At(RAX, u32::from(vectors) * self.target.vector_bytes())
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

    fn gather(&mut self, unit: &Unit, piece: Piece) {
        let [addresses, only, ..] = unit.operands;
        let mut addresses = self.registers.load(addresses);
        // QEMU 7.2 takes register 4 here to mean that there is none.
        if addresses == 4 && self.target == Target::Avx2 {
            addresses = self.registers.spare();
            self.put_form(LOAD, &[self.whole(addresses), self.whole(4)]);
        }
        let only = (only != NONE).then(|| self.load(only));
        let result = self.registers.result_apart(unit);
        let code = &self.registers.code;
        let width = if piece == Piece::Word { Assembler::half } else { Assembler::whole };
        let (from, to) = (AtEach(code.whole(addresses)), width(code, result).into());
        let form = match piece {
            Piece::Word => Form(VEX_Vpgatherqd_xmm_vm64y_xmm, EVEX_Vpgatherqd_ymm_k1_vm64z),
            _ => Form(VEX_Vpgatherqq_ymm_vm64y_ymm, EVEX_Vpgatherqq_zmm_k1_vm64z),
        };
        // A gather merges into its result, and would wait for whatever made that.
        self.put_form(Plain::Xor.form().0, &[self.whole(result); 3]);
        if self.target == Target::Avx512 {
            match only {
                Some(only) => self.put(EVEX_Vpmovq2m_kr_zmm, &[K1.into(), only]),
                None => self.put(VEX_Kxnorw_kr_kr_kr, &[K1.into(), K0.into(), K0.into()]),
            }
            return self.registers.code.put_masked(form.1, K1, &[to, from]);
        }
        let mask = self.registers.spare();
        match only {
            Some(only) => self.put_form(LOAD, &[self.whole(mask), only]),
            None => self.put(VEX_Vpcmpeqd_ymm_ymm_ymmm256, &[self.whole(mask); 3]),
        }
        self.put(form.0, &[to, from, width(&self.registers.code, mask).into()]);
    }

    /// Fills a vector with `each` blocks from the addresses of block `first` and those after it.
    fn gather_blocks(&mut self, unit: &Unit, which: u8, first: u32, each: u32) {
        let At(base, bytes) = self.registers.in_memory(unit.operands[0]) else { return };
        let result = self.registers.result(unit);
        let (whole, from) = (self.whole(result), At(RAX, 0));
        let (load, insert, low) = match each {
            1 => (LOAD_BLOCK, INSERT_BLOCK, self.block(result)),
            _ => (
                LOAD_TWO_BLOCKS,
                Plain::PutHalf(1).form().0,
                (Gpr::YMM0 + u32::from(result)).into(),
            ),
        };
        for piece in 0..self.target.lanes() / 4 / each {
            let address = At(base, bytes + 16 * (first + piece) + 8 * u32::from(which));
            self.put(Mov_r64_rm64, &[RAX.into(), address]);
            match piece {
                0 => self.put_form(load, &[low, from]),
                _ => self.put_form(insert, &[whole, whole, from, Byte(piece as u8)]),
            }
        }
    }

    /// Spreads the group's bits of a general register over its lanes.
    fn truth(&mut self, unit: &Unit, bits: Gpr) {
        let (result, first) = (self.registers.result(unit), unit.copy * self.target.lanes() as u8);
        let (whole, block) = (self.whole(result), self.block(result));
        self.put(VEX_Rorx_r64_rm64_imm8, &[RAX.into(), bits.into(), Byte(first)]);
        if self.target == Target::Avx512 {
            self.put(VEX_Kmovw_kr_r32, &[K1.into(), EAX.into()]);
            return self.put(EVEX_Vpmovm2d_zmm_kr, &[whole, K1.into()]);
        }
        let shifts = self.table(|lane| 31 - lane);
        self.put(VEX_Vmovd_xmm_rm32, &[block, EAX.into()]);
        self.put(VEX_Vpbroadcastd_ymm_xmmm32, &[whole, block]);
        self.put(VEX_Vpsllvd_ymm_ymm_ymmm256, &[whole, whole, shifts]);
        self.put(VEX_Vpsrad_ymm_ymm_imm8, &[whole, whole, Byte(31)]);
    }

    /// Puts the group's bits into [`NOTED`]. The first group clears the rest.
    fn test(&mut self, unit: &Unit, comparison: Option<Comparison>) {
        let [a, b, ..] = unit.operands;
        let bits = if unit.copy == 0 { NOTED } else { RAX };
        match (comparison, self.target) {
            (Some(comparison), _) => _ = self.compare(comparison, [a, b], None),
            (None, Target::Avx512) => {
                let mask = self.load(a);
                self.put(EVEX_Vpmovd2m_kr_zmm, &[K1.into(), mask]);
            }
            (None, Target::Avx2) => {
                let mask = self.load(a);
                self.put(VEX_Vmovmskps_r64_ymm, &[bits.into(), mask]);
            }
        }
        if self.target == Target::Avx512 {
            self.put(VEX_Kmovq_r64_kr, &[bits.into(), K1.into()]);
        }
        if !unit.varies {
            // All or none.
            self.put(Neg_rm64, &[NOTED.into()]);
            self.put(Sar_rm64_imm8, &[NOTED.into(), Byte(63)]);
        } else if unit.copy > 0 {
            self.put(Shl_rm64_imm8, &[RAX.into(), Byte(unit.copy * self.target.lanes() as u8)]);
            self.put(Or_r64_rm64, &[NOTED.into(), RAX.into()]);
        }
    }
}
