//! Holds the pictures of a shader's variants still: baselines, comparison and reports.

mod assert;
mod baseline;
mod compare;
mod flip;
mod frame;
mod judge;
#[cfg(feature = "cli")]
mod junit;
#[cfg(feature = "cli")]
mod markup;
mod record;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod review;
mod run;
#[cfg(feature = "cli")]
mod sheet;
mod store;
mod suite;
#[cfg(feature = "cli")]
mod unused;
mod verdict;

pub use assert::{assert_snapshot, assert_snapshot_in};
#[cfg(feature = "cli")]
pub(crate) use {
    junit::write_junit,
    report::write_report,
    review::Proposal,
    sheet::Sheet,
    store::{DEFAULT_FOLDER, Store},
    suite::{Options, Selection, Shard, Suite},
    unused::Unused,
    verdict::{Tally, Tested},
};
