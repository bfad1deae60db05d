//! What the passes share: building and walking the tree, and what is known about its code.

mod build;
mod effects;
mod hoist;
mod range;
mod restructure;
pub(super) mod walk;

pub(super) use hoist::{Site, Use, hoist};
pub(super) use range::range;
pub(super) use restructure::{LONGEST_RUN, branch};
