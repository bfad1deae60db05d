//! Reading memory at addresses that are in a vector.

use std::mem::offset_of;

use iced_x86::Code::*;
use iced_x86::Register::{self as Gpr, K0, K1, RAX, RSP};

use super::Emitter;
use crate::runtime::cpu::native::Target;
use crate::runtime::cpu::native::assembler::Assembler;
use crate::runtime::cpu::native::assembler::Operand::{self, At, AtEach, Byte};
use crate::runtime::cpu::native::forms::{Form, Plain};
use crate::runtime::cpu::native::registers::{LOAD, SPLAT};
use crate::runtime::cpu::native::runner::Context;
use crate::runtime::cpu::native::trace::{Base, NONE, Piece};
use crate::runtime::cpu::native::unroll::{Unit, Variable};

const TO_GPR: Form = Form(VEX_Vmovq_rm64_xmm, EVEX_Vmovq_rm64_xmm);
const LOAD_BLOCK: Form = Form(VEX_Vmovups_xmm_xmmm128, EVEX_Vmovups_xmm_k1z_xmmm128);
const LOAD_TWO_BLOCKS: Form = Form(VEX_Vmovups_ymm_ymmm256, EVEX_Vmovups_ymm_k1z_ymmm256);
const INSERT_BLOCK: Form =
    Form(VEX_Vinsertf128_ymm_ymm_xmmm128_imm8, EVEX_Vinsertf32x4_zmm_k1z_zmm_xmmm128_imm8);
const SPLAT_LONG: Form = Form(VEX_Vpbroadcastq_ymm_xmmm64, EVEX_Vpbroadcastq_zmm_k1z_xmmm64);
const SPLAT_BLOCK: Form = Form(VEX_Vbroadcastf128_ymm_m128, EVEX_Vbroadcastf32x4_zmm_k1z_m128);

impl Emitter<'_> {
    pub(super) fn base(&mut self, unit: &Unit, base: Base) {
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

    pub(super) fn read_at(&mut self, unit: &Unit, piece: Piece) {
        let splat = match piece {
            Piece::TwoBlocks { which, is_high } => {
                return self.gather_blocks(
                    unit,
                    which,
                    u32::from(is_high) * self.target.lanes() / 8,
                    2,
                );
            }
            Piece::Block(which) if unit.varies => return self.gather_blocks(unit, which, 0, 1),
            _ if unit.varies => return self.gather(unit, piece),
            Piece::Word => SPLAT,
            Piece::Pair => SPLAT_LONG,
            Piece::Block(_) => SPLAT_BLOCK,
        };
        let (from, result) = (self.at_shared(unit.operands[0], 0), self.result(unit));
        self.put_form(splat, &[result, from]);
    }

    /// The memory at an address that all lanes share, or some vectors past it.
    pub(super) fn at_shared(&mut self, address: Variable, vectors: u8) -> Operand {
        let register = self.registers.load(address);
        self.put_form(TO_GPR, &[RAX.into(), self.block(register)]);
        At(RAX, u32::from(vectors) * self.target.vector_bytes())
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
}
