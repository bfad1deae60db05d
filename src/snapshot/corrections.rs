//! The corrections to each dialect's rules, which explain why an older baseline differs.

use crate::project::Dialect;

/// Each change that made a dialect's pictures right for its host, oldest first. Never remove one.
const CORRECTIONS: &[(Dialect, &str)] = &[];

impl Dialect {
    /// The version of its rules, which was 1 in the first release.
    pub(super) fn rules(self) -> u32 {
        1 + self.corrections(1).count() as u32
    }

    /// What has been corrected after version `since`.
    pub(super) fn corrections(self, since: u32) -> impl Iterator<Item = &'static str> {
        let own = CORRECTIONS.iter().filter(move |(dialect, _)| *dialect == self);
        own.map(|(_, words)| *words).skip(since.saturating_sub(1) as usize)
    }
}
