//! The typed program as naga IR, with WebGL2's meaning made explicit.

mod interface;

pub use interface::*;
