//! All that a run found.

use std::fmt;
use std::path::{Path, PathBuf};

use super::{DEFAULT_FOLDER, Leftover, Status, Tested};
use crate::diagnostic::{Code, Control, Diagnostic, Fault};
use crate::files::portable;

/// What a [`Suite`](super::Suite) found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Results {
    /// The shaders that had a snapshot in this run, in order.
    pub shaders: Vec<Tested>,
    /// The baselines that the run could have used and did not, and that are still there.
    pub leftovers: Vec<Leftover>,
    /// The baselines that were deleted.
    pub deleted: Vec<PathBuf>,
    /// How many shaders have baselines from an earlier release, which lack what is held by now.
    /// They pass as they are, and an update completes them.
    pub incomplete: usize,
    /// The page that was written, if one was.
    pub report: Option<PathBuf>,
    /// What there is to say of the run as a whole.
    pub remarks: Vec<Diagnostic>,
}

impl Results {
    /// How many snapshots ended in each way.
    pub fn tally(&self) -> Tally {
        Tally::of(&self.shaders)
    }

    /// Every error and warning: those of each shader, then the remarks.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.shaders.iter().flat_map(Tested::findings).chain(self.remarks.iter().cloned()).collect()
    }

    /// Whose fault the gravest error is, or `None` if the run passed.
    pub fn fault(&self) -> Option<Fault> {
        Fault::gravest(&self.diagnostics())
    }

    /// The leftovers that no run is known to use.
    pub fn unused(&self) -> impl Iterator<Item = &Leftover> {
        self.leftovers.iter().filter(|leftover| leftover.is_unused())
    }
}

/// How many snapshots ended in each way. `Display` gives those that are not zero: `2 failed, 12 passed`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Tally {
    /// Those that match their baselines.
    pub passed: usize,
    /// Those that do not, have none, or could not be drawn.
    pub failed: usize,
    /// Those that were given a baseline.
    pub created: usize,
    /// Those whose baseline was replaced.
    pub updated: usize,
    /// The failures that accepting a proposal would mend.
    pub pending: usize,
}

impl Tally {
    pub(super) fn of(shaders: &[Tested]) -> Self {
        let mut tally = Self::default();
        for case in shaders.iter().flat_map(|shader| &shader.cases) {
            let is_proposed = matches!(case.status, Status::Reselected { .. });
            tally.pending += usize::from(case.new.is_some() || is_proposed);
            *match case.status {
                Status::Passed => &mut tally.passed,
                Status::Created => &mut tally.created,
                Status::Updated => &mut tally.updated,
                _ => &mut tally.failed,
            } += 1;
        }
        tally
    }

    /// All of them.
    pub fn total(self) -> usize {
        self.passed + self.failed + self.created + self.updated
    }

    /// The last word on a run that failed: how many did, and what to do about those in `folder`.
    pub(super) fn failure(self, folder: &Path) -> Option<Diagnostic> {
        let message = match (self.failed, self.total()) {
            (0, _) => return None,
            (_, 1) => "the snapshot failed".to_owned(),
            (failed, total) => format!("{failed} of {total} snapshots failed"),
        };
        let error = Diagnostic::error(Code::Snapshot, message);
        let review = "to see the new pictures and accept or reject each, run `shadeport review`";
        let error = match self.pending {
            0 => return Some(error),
            _ if folder == Path::new(DEFAULT_FOLDER) => error.with_help(review),
            _ => error.with_remedy(review, Control::Snapshots, portable(folder)),
        };
        Some(error.with_remedy("or accept them all by updating the baselines", Control::Update, ""))
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { failed, passed, created, updated, .. } = *self;
        let counts =
            [(failed, "failed"), (passed, "passed"), (created, "created"), (updated, "updated")];
        let counts = counts.iter().filter(|(count, _)| *count > 0);
        let counts: Vec<_> = counts.map(|(count, word)| format!("{count} {word}")).collect();
        if counts.is_empty() {
            f.write_str("no snapshots")
        } else {
            f.write_str(&counts.join(", "))
        }
    }
}
