//! Snapshot tests: a picture of every variant of every shader, held against its baseline.
//!
//! [`assert_snapshot`] is the short way. A [`Suite`] has all the options and gives [`Results`] to
//! look into, and each failure leaves a [`Proposal`] to accept or reject.
//!
//! ```
//! use shadeport::snapshot::{Proposal, Status, Suite};
//!
//! let folder = tempfile::tempdir()?;
//! let shaders = [folder.path().join("ramp.glsl")];
//! std::fs::write(&shaders[0], "void mainImage(out vec4 c, vec2 p) { c = p.xyxy / 256.; }")?;
//!
//! let suite = Suite::new(folder.path().join("snapshots"));
//! let results = suite.run(&shaders)?;
//! assert!(matches!(results.shaders[0].cases[0].status, Status::Missing));
//!
//! for proposal in Proposal::all(&suite.folder) {
//!     proposal.accept()?;
//! }
//! assert_eq!(suite.run(&shaders)?.tally().passed, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assert;
mod baseline;
mod compare;
mod corrections;
mod flip;
mod frame;
mod judge;
mod junit;
mod label;
mod markup;
mod motion;
mod record;
mod report;
mod results;
mod review;
mod run;
mod selection;
mod series;
mod session;
mod sound;
mod stamp;
mod steering;
mod store;
mod suite;
mod summary;
mod targets;
mod unused;
mod verdict;

pub use assert::{assert_snapshot, assert_snapshot_in};
pub use compare::Difference;
pub use frame::NonFinite;
pub use results::{Results, Tally};
pub use review::{Comparison, Proposal, Shown};
pub use store::DEFAULT_FOLDER;
pub use suite::{Event, Shard, Suite, WhenUnused};
pub use unused::{Doubt, Leftover};
pub use verdict::{Case, Status, Tested};
