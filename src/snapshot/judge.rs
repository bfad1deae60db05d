//! Holds one frame against its baseline, and writes what follows from that.

use std::path::Path;

use image::RgbImage;

use super::baseline::{self, BaselineError};
use super::compare::{Tolerance, difference_picture};
use super::flip;
use super::record::{Record, changed_setting};
use super::session::Session;
use super::stamp::Stamps;
use super::store::Slot;
use super::verdict::{Case, Status};
use crate::diagnostic::{Control, Result};

/// A new picture, and what it is to be held against.
pub(super) struct Trial<'a> {
    pub session: &'a Session<'a>,
    pub slot: &'a Slot,
    /// The slot's own baseline, or one that stands in for it.
    pub reference: &'a Path,
    pub picture: &'a RgbImage,
    pub record: Record,
    pub tolerance: Tolerance,
}

/// A baseline as it was read.
struct Old {
    record: Option<Record>,
    picture: RgbImage,
}

impl Trial<'_> {
    /// Fills in the status and the pictures of `case`. `stamp` tells what the picture was made from.
    pub fn judge(mut self, case: &mut Case, stamp: impl FnOnce() -> Stamps) -> Result<()> {
        let Self { slot, picture, session: Session { suite, store, guard, .. }, .. } = self;
        let (status, old) = self.compare(&mut case.notes)?;
        slot.clear_pending();
        case.baseline = (old.is_some() || suite.update).then(|| self.reference.to_owned());

        // A baseline that a plain run uses is that run's to prune, whatever else draws it too.
        let is_steered =
            old.as_ref().map(|old| old.record.as_ref().is_some_and(Record::is_steered));
        if is_steered == Some(false) {
            self.record.make_plain();
        }
        case.status = match (status, old) {
            (Status::Passed, Some(Old { record: Some(mut record), picture }))
                if suite.update && record.is_steered() && !self.record.is_steered() =>
            {
                record.make_plain();
                baseline::write(guard, &slot.baseline, &picture, Some(&record))?;
                Status::Passed
            }
            (Status::Passed, _) => Status::Passed,
            (status, _) if suite.update => {
                baseline::write(guard, &slot.baseline, picture, Some(&self.record))?;
                if matches!(status, Status::Missing) { Status::Created } else { Status::Updated }
            }
            (status, old) => {
                store.ignore_pending()?;
                self.record.inputs = stamp();
                baseline::write(guard, &slot.new, picture, Some(&self.record))?;
                case.new = Some(slot.new.clone());
                if let (Status::Changed(_), Some(old)) = (&status, &old) {
                    let difference = difference_picture(&old.picture, picture);
                    baseline::write(guard, &slot.difference, &difference, None)?;
                    case.difference = Some(slot.difference.clone());
                }
                status
            }
        };
        Ok(())
    }

    fn compare(&self, notes: &mut Vec<String>) -> Result<(Status, Option<Old>)> {
        let (path, now) = (self.reference, &self.record);
        let read = baseline::read_record(path)
            .and_then(|record| Ok(Old { record, picture: baseline::read_picture(path)? }));
        let old = match read {
            Ok(old) => old,
            Err(BaselineError::Missing) => return Ok((Status::Missing, None)),
            Err(error @ BaselineError::Damaged(_)) => {
                return Ok((Status::Mismatched(vec![error.to_string()]), None));
            }
            Err(error) => return Err(error.about(path).into()),
        };

        let then = old.record.as_ref();
        let reasons = mismatches(then, &old.picture, now, self.picture, self.session.suite.naming);
        let is_exact = self.tolerance == Tolerance::EXACT;
        if reasons.is_empty() && old.picture != *self.picture {
            flip::check_memory(self.picture)?;
        }
        let status = if !reasons.is_empty() {
            Status::Mismatched(reasons)
        } else if let Some(difference) = self.tolerance.exceeded(&old.picture, self.picture) {
            match then {
                Some(then) => notes.extend(then.explanations(now)),
                None => notes.push("the baseline has lost the record of its settings".into()),
            }
            Status::Changed(difference)
        } else if is_exact && then.is_some_and(|then| then.samples != now.samples) {
            Status::SoundChanged
        } else if now.non_finite > 0 && then.is_some_and(|then| then.non_finite == 0) {
            Status::NonFinite
        } else {
            Status::Passed
        };
        Ok((status, Some(old)))
    }
}

/// Why the pixels of two pictures say nothing about the shader.
pub(super) fn mismatches(
    then: Option<&Record>,
    old: &RgbImage,
    now: &Record,
    new: &RgbImage,
    naming: fn(Control, &str) -> Option<String>,
) -> Vec<String> {
    let mut reasons = then.map(|record| record.mismatches(now, naming)).unwrap_or_default();
    if reasons.is_empty() && old.dimensions() != new.dimensions() {
        let [old, new] =
            [old, new].map(|picture| format!("{}x{}", picture.width(), picture.height()));
        reasons.push(changed_setting("size", Some(&old), Some(&new)));
    }
    reasons
}
