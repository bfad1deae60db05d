//! Sets of lanes, from bits to vectors and back.

use iced_x86::Code::*;
use iced_x86::Register::{self as Gpr, EAX, K1, RAX};

use super::Emitter;
use crate::runtime::cpu::native::Target;
use crate::runtime::cpu::native::assembler::NOTED;
use crate::runtime::cpu::native::assembler::Operand::Byte;
use crate::runtime::cpu::native::forms::Comparison;
use crate::runtime::cpu::native::unroll::Unit;

impl Emitter<'_> {
    /// Spreads the group's bits of a general register over its lanes.
    pub(super) fn truth(&mut self, unit: &Unit, bits: Gpr) {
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
    pub(super) fn test(&mut self, unit: &Unit, comparison: Option<Comparison>) {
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
