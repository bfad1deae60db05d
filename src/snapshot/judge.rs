//! Holds one frame against its baseline, and writes what follows from that.

use image::RgbImage;

use super::baseline::{self, BaselineError};
use super::compare::{Tolerance, difference_picture};
use super::record::{Record, changed_setting};
use super::store::{Slot, Store};
use super::verdict::{Case, Status};
use crate::diagnostic::Result;

/// A new picture, and what it is to be held against.
pub(super) struct Trial<'a> {
    pub store: &'a Store,
    pub slot: &'a Slot,
    pub picture: &'a RgbImage,
    pub record: Record,
    pub tolerance: Tolerance,
    /// Whether a picture that fails becomes the baseline.
    pub update: bool,
}

impl Trial<'_> {
    /// Fills in the status and the pictures of `case`.
    pub fn judge(&self, case: &mut Case) -> Result<()> {
        let Self { slot, picture, .. } = *self;
        let (status, old) = self.compare(&mut case.notes)?;
        slot.clear_pending();
        case.baseline = (old.is_some() || self.update).then(|| slot.baseline.clone());
        case.status = match status {
            Status::Passed => Status::Passed,
            status if self.update => {
                baseline::write(&slot.baseline, picture, Some(&self.record))?;
                if matches!(status, Status::Missing) { Status::Created } else { Status::Updated }
            }
            status => {
                self.store.ignore_pending()?;
                baseline::write(&slot.new, picture, Some(&self.record))?;
                case.new = Some(slot.new.clone());
                if let (Status::Changed(_), Some(old)) = (&status, &old) {
                    baseline::write(&slot.difference, &difference_picture(old, picture), None)?;
                    case.difference = Some(slot.difference.clone());
                }
                status
            }
        };
        Ok(())
    }

    fn compare(&self, notes: &mut Vec<String>) -> Result<(Status, Option<RgbImage>)> {
        let path = &self.slot.baseline;
        let read = baseline::read_record(path)
            .and_then(|record| Ok((record, baseline::read_picture(path)?)));
        let (record, old) = match read {
            Ok(baseline) => baseline,
            Err(BaselineError::Missing) => return Ok((Status::Missing, None)),
            Err(error @ BaselineError::Damaged(_)) => {
                return Ok((Status::Mismatched(vec![error.to_string()]), None));
            }
            Err(error) => return Err(error.about(path).into()),
        };

        let reasons = mismatches(record.as_ref(), &old, &self.record, self.picture);
        let had_non_finite = record.as_ref().is_none_or(|record| record.non_finite > 0);
        let status = if !reasons.is_empty() {
            Status::Mismatched(reasons)
        } else if let Some(difference) = self.tolerance.exceeded(&old, self.picture) {
            notes.extend(match (record.map(|record| record.device), &self.record.device) {
                (None, _) => {
                    Some("the baseline has lost the record of its engine and settings".into())
                }
                (Some(Some(old)), Some(new)) if old != *new => {
                    Some(format!("the baseline was drawn on {old}, and this picture on {new}"))
                }
                _ => None,
            });
            Status::Changed(difference)
        } else if self.record.non_finite > 0 && !had_non_finite {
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
) -> Vec<String> {
    let mut reasons = then.map(|record| record.mismatches(now)).unwrap_or_default();
    if reasons.is_empty() && old.dimensions() != new.dimensions() {
        let [old, new] =
            [old, new].map(|picture| format!("{}x{}", picture.width(), picture.height()));
        reasons.push(changed_setting("size", Some(&old), Some(&new)));
    }
    reasons
}
