//! Pass order, clock and inputs, and the two engines that draw.

pub(crate) mod cpu;
