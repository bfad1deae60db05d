//! The operations that are one instruction, with their encodings for AVX2 and for AVX-512.

use iced_x86::Code::{self, *};

use super::Target;
use crate::runtime::cpu::math::Lanes;

/// Which of an instruction's registers are half as wide as a vector.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Whole,
    HalfResult,
    /// The last operand.
    HalfOperand,
    /// None, and no operand may be in memory.
    InRegisters,
    /// None, and lanes are 64 bits, so no operand may be a word that is spread over them.
    Long,
}

/// An instruction's two encodings.
#[derive(Clone, Copy)]
pub(super) struct Form(pub Code, pub Code);

impl Form {
    pub fn of(self, target: Target) -> Code {
        if target == Target::Avx2 { self.0 } else { self.1 }
    }
}

macro_rules! plain {
    ($($(#[$doc:meta])* $name:ident $(($byte:ident))? $shape:ident $vex:ident $evex:ident;)*) => {
        /// Blocks are 128 bits. A variant's byte is the instruction's immediate operand.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(super) enum Plain {
            $($(#[$doc])* $name $((plain!(@byte $byte)))?,)*
        }

        impl Plain {
            pub fn form(self) -> (Form, Shape, Option<u8>) {
                match self {
                    $(Self::$name $(($byte))? => {
                        (Form($vex, $evex), Shape::$shape, None$(.or(Some($byte)))?)
                    })*
                }
            }
        }
    };
    (@byte $name:ident) => { u8 };
}

plain! {
    Add Whole VEX_Vaddps_ymm_ymm_ymmm256 EVEX_Vaddps_zmm_k1z_zmm_zmmm512b32_er;
    Sub Whole VEX_Vsubps_ymm_ymm_ymmm256 EVEX_Vsubps_zmm_k1z_zmm_zmmm512b32_er;
    Mul Whole VEX_Vmulps_ymm_ymm_ymmm256 EVEX_Vmulps_zmm_k1z_zmm_zmmm512b32_er;
    Div Whole VEX_Vdivps_ymm_ymm_ymmm256 EVEX_Vdivps_zmm_k1z_zmm_zmmm512b32_er;
    Lesser Whole VEX_Vminps_ymm_ymm_ymmm256 EVEX_Vminps_zmm_k1z_zmm_zmmm512b32_sae;
    Greater Whole VEX_Vmaxps_ymm_ymm_ymmm256 EVEX_Vmaxps_zmm_k1z_zmm_zmmm512b32_sae;
    Sqrt Whole VEX_Vsqrtps_ymm_ymmm256 EVEX_Vsqrtps_zmm_k1z_zmmm512b32_er;
    Round(mode) Whole VEX_Vroundps_ymm_ymmm256_imm8 EVEX_Vrndscaleps_zmm_k1z_zmmm512b32_imm8_sae;

    And Whole VEX_Vpand_ymm_ymm_ymmm256 EVEX_Vpandd_zmm_k1z_zmm_zmmm512b32;
    Or Whole VEX_Vpor_ymm_ymm_ymmm256 EVEX_Vpord_zmm_k1z_zmm_zmmm512b32;
    Xor Whole VEX_Vpxor_ymm_ymm_ymmm256 EVEX_Vpxord_zmm_k1z_zmm_zmmm512b32;
    IntAdd Whole VEX_Vpaddd_ymm_ymm_ymmm256 EVEX_Vpaddd_zmm_k1z_zmm_zmmm512b32;
    IntSub Whole VEX_Vpsubd_ymm_ymm_ymmm256 EVEX_Vpsubd_zmm_k1z_zmm_zmmm512b32;
    IntMul Whole VEX_Vpmulld_ymm_ymm_ymmm256 EVEX_Vpmulld_zmm_k1z_zmm_zmmm512b32;
    UintLesser Whole VEX_Vpminud_ymm_ymm_ymmm256 EVEX_Vpminud_zmm_k1z_zmm_zmmm512b32;
    ShiftLeft Whole VEX_Vpsllvd_ymm_ymm_ymmm256 EVEX_Vpsllvd_zmm_k1z_zmm_zmmm512b32;
    ShiftRight Whole VEX_Vpsrlvd_ymm_ymm_ymmm256 EVEX_Vpsrlvd_zmm_k1z_zmm_zmmm512b32;
    ShiftSigned Whole VEX_Vpsravd_ymm_ymm_ymmm256 EVEX_Vpsravd_zmm_k1z_zmm_zmmm512b32;
    ShiftLeftBy(n) InRegisters VEX_Vpslld_ymm_ymm_imm8 EVEX_Vpslld_zmm_k1z_zmmm512b32_imm8;
    ShiftRightBy(n) InRegisters VEX_Vpsrld_ymm_ymm_imm8 EVEX_Vpsrld_zmm_k1z_zmmm512b32_imm8;
    ShiftSignedBy(n) InRegisters VEX_Vpsrad_ymm_ymm_imm8 EVEX_Vpsrad_zmm_k1z_zmmm512b32_imm8;

    FromInt Whole VEX_Vcvtdq2ps_ymm_ymmm256 EVEX_Vcvtdq2ps_zmm_k1z_zmmm512b32_er;
    /// AVX2 lacks it.
    FromUint Whole INVALID EVEX_Vcvtudq2ps_zmm_k1z_zmmm512b32_er;
    ToInt Whole VEX_Vcvttps2dq_ymm_ymmm256 EVEX_Vcvttps2dq_zmm_k1z_zmmm512b32_sae;

    /// In each block, two words of the first operand and two of the second.
    Shuffle(places) Whole VEX_Vshufps_ymm_ymm_ymmm256_imm8 EVEX_Vshufps_zmm_k1z_zmm_zmmm512b32_imm8;
    /// In each block, the first or the last two words of both operands, in turns.
    ZipLow Whole VEX_Vunpcklps_ymm_ymm_ymmm256 EVEX_Vunpcklps_zmm_k1z_zmm_zmmm512b32;
    ZipHigh Whole VEX_Vunpckhps_ymm_ymm_ymmm256 EVEX_Vunpckhps_zmm_k1z_zmm_zmmm512b32;
    /// Blocks of the first operand, then of the second. The two encodings name them differently.
    ShuffleBlocks(places) Long
        VEX_Vperm2f128_ymm_ymm_ymmm256_imm8 EVEX_Vshuff32x4_zmm_k1z_zmm_zmmm512b32_imm8;
    TakeHalf(which) HalfResult
        VEX_Vextractf128_xmmm128_ymm_imm8 EVEX_Vextractf32x8_ymmm256_k1z_zmm_imm8;
    PutHalf(which) HalfOperand
        VEX_Vinsertf128_ymm_ymm_xmmm128_imm8 EVEX_Vinsertf32x8_zmm_k1z_zmm_ymmm256_imm8;

    LongFromUint HalfOperand VEX_Vpmovzxdq_ymm_xmmm128 EVEX_Vpmovzxdq_zmm_k1z_ymmm256;
    LongAdd Long VEX_Vpaddq_ymm_ymm_ymmm256 EVEX_Vpaddq_zmm_k1z_zmm_zmmm512b64;

    DoubleFromFloat HalfOperand VEX_Vcvtps2pd_ymm_xmmm128 EVEX_Vcvtps2pd_zmm_k1z_ymmm256b32_sae;
    DoubleFromInt HalfOperand VEX_Vcvtdq2pd_ymm_xmmm128 EVEX_Vcvtdq2pd_zmm_k1z_ymmm256b32_er;
    DoubleToFloat HalfResult VEX_Vcvtpd2ps_xmm_ymmm256 EVEX_Vcvtpd2ps_ymm_k1z_zmmm512b64_er;
    DoubleToInt HalfResult VEX_Vcvttpd2dq_xmm_ymmm256 EVEX_Vcvttpd2dq_ymm_k1z_zmmm512b64_sae;
    DoubleAdd Long VEX_Vaddpd_ymm_ymm_ymmm256 EVEX_Vaddpd_zmm_k1z_zmm_zmmm512b64_er;
    DoubleSub Long VEX_Vsubpd_ymm_ymm_ymmm256 EVEX_Vsubpd_zmm_k1z_zmm_zmmm512b64_er;
    DoubleMul Long VEX_Vmulpd_ymm_ymm_ymmm256 EVEX_Vmulpd_zmm_k1z_zmm_zmmm512b64_er;
    DoubleDiv Long VEX_Vdivpd_ymm_ymm_ymmm256 EVEX_Vdivpd_zmm_k1z_zmm_zmmm512b64_er;
    DoubleRound(mode) Long
        VEX_Vroundpd_ymm_ymmm256_imm8 EVEX_Vrndscalepd_zmm_k1z_zmmm512b64_imm8_sae;
}

/// The modes of [`Plain::Round`].
pub(super) const NEAREST: u8 = 8;
pub(super) const DOWN: u8 = 9;
pub(super) const UP: u8 = 10;
pub(super) const TO_ZERO: u8 = 11;

impl Plain {
    /// Its result for constants, if that is a constant too.
    pub fn fold(self, a: f32, b: f32) -> Option<f32> {
        Some(match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Lesser => a.lesser(b),
            Self::Greater => a.greater(b),
            Self::Round(DOWN) => a.floor(),
            Self::And => a.and(b),
            Self::Or => a.or(b),
            Self::Xor => a.xor(b),
            Self::IntAdd => a.int_add(b),
            Self::IntSub => a.int_sub(b),
            Self::IntMul => a.int_mul(b),
            Self::UintLesser => a.uint_lesser(b),
            Self::ShiftLeftBy(count) => a.shl(count.into()),
            Self::ShiftRightBy(count) => a.shr(count.into()),
            Self::FromInt => a.int_to_float(),
            Self::ToInt if a.abs() < 2_147_483_648.0 => a.float_to_int(),
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Comparison {
    Less,
    LessOrEqual,
    Equal,
    IntGreater,
    IntEqual,
}

impl Comparison {
    /// AVX2 gives a vector, and AVX-512 a mask register.
    pub fn form(self) -> (Form, Option<u8>) {
        let floats =
            Form(VEX_Vcmpps_ymm_ymm_ymmm256_imm8, EVEX_Vcmpps_kr_k1_zmm_zmmm512b32_imm8_sae);
        match self {
            Self::Equal => (floats, Some(0)),
            Self::Less => (floats, Some(1)),
            Self::LessOrEqual => (floats, Some(2)),
            Self::IntGreater => {
                (Form(VEX_Vpcmpgtd_ymm_ymm_ymmm256, EVEX_Vpcmpgtd_kr_k1_zmm_zmmm512b32), None)
            }
            Self::IntEqual => {
                (Form(VEX_Vpcmpeqd_ymm_ymm_ymmm256, EVEX_Vpcmpeqd_kr_k1_zmm_zmmm512b32), None)
            }
        }
    }

    pub fn holds(self, a: f32, b: f32) -> bool {
        match self {
            Self::Less => a < b,
            Self::LessOrEqual => a <= b,
            Self::Equal => a == b,
            Self::IntGreater => b.int_lt(a),
            Self::IntEqual => a.int_eq(b),
        }
    }
}
