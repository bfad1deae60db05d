//! The passes that turn a stage into functions for an engine's own code to call.

pub(in crate::print) mod declarations;
pub(in crate::print) mod discards;
pub(in crate::print) mod inputs;
pub(in crate::print) mod specialise;
pub(in crate::print) mod threading;
pub(in crate::print) mod upright;
