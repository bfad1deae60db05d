//! The engine's arithmetic. Each operation is written once, over [`Lanes`], and gives the same bits
//! on a lone number as on a vector of any width.

mod functions;
mod lanes;
mod op;
mod wide;

pub(super) use functions::from_half;
#[cfg(all(feature = "jit", target_arch = "x86_64"))]
pub(super) use lanes::TURNS_PER_RADIAN;
pub(super) use lanes::{Lanes, Numbers, SIGN, TRUE, WIDEST};
pub(super) use op::{Function, Op, Visitor, function};
pub(super) use wide::Wide;
