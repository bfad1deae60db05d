//! What the passes share: building the tree, and what is known about its code.

mod build;
mod duplicate;
mod effects;
mod hoist;
mod range;
mod restructure;

pub(super) use crate::frontend::walk;
pub(super) use hoist::{Site, Use, hoist};
pub(super) use range::range;
pub(super) use restructure::{LONGEST_RUN, branch};
