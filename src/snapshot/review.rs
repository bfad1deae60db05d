//! The new pictures that failed tests left, to accept or reject.

use std::fs;
use std::path::PathBuf;

use image::RgbImage;

use super::baseline::{BaselineError, read_picture, read_record};
use super::compare::{Tolerance, difference_picture};
use super::judge::mismatches;
use super::store::{Slot, Store};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::files::{Guard, WriteError};

/// A picture that could become a baseline.
pub(crate) struct Proposal {
    slot: Slot,
}

/// What there is to see of a proposal.
pub(crate) struct Exhibit {
    /// How it differs from its baseline, in a line.
    pub summary: String,
    /// Of the old picture, the new one and their difference, those that there are.
    pub pictures: Vec<Shown>,
}

pub(crate) struct Shown {
    pub role: &'static str,
    pub path: PathBuf,
    pub picture: RgbImage,
}

impl Proposal {
    /// Every proposal in `store`, by name.
    pub fn all(store: &Store) -> Vec<Self> {
        store.pending_keys().into_iter().map(|key| Self { slot: store.slot(key) }).collect()
    }

    /// The baseline's path within the store, without its extension.
    pub fn name(&self) -> &str {
        &self.slot.key
    }

    pub fn exhibit(&self) -> Result<Exhibit> {
        let Slot { baseline, new: path, difference, .. } = &self.slot;
        let shown = |role, path: &PathBuf, picture| Shown { role, path: path.clone(), picture };
        let new = read_picture(path).map_err(|error| error.about(path))?;
        let old = match read_picture(baseline) {
            Ok(old) => old,
            Err(error) => {
                return Ok(Exhibit {
                    summary: error.to_string(),
                    pictures: vec![shown("new", path, new)],
                });
            }
        };
        let [then, now] = [baseline, path].map(|path| read_record(path).ok().flatten());
        let Some(now) = now else {
            let message = format!("{} is not a picture that `shadeport test` left", path.display());
            return Err(Diagnostic::error(Code::Format, message).into());
        };
        let reasons = mismatches(then.as_ref(), &old, &now, &new);
        if !reasons.is_empty() {
            return Ok(Exhibit {
                summary: reasons.join("; "),
                pictures: vec![shown("old", baseline, old), shown("new", path, new)],
            });
        }
        let summary = match Tolerance::EXACT.exceeded(&old, &new) {
            Some(difference) => difference.to_string(),
            None => format!("it looks the same, and has {} NaN or infinite pixels", now.non_finite),
        };
        let difference = shown("diff", difference, difference_picture(&old, &new));
        Ok(Exhibit {
            summary,
            pictures: vec![shown("old", baseline, old), shown("new", path, new), difference],
        })
    }

    /// Makes the new picture the baseline.
    pub fn accept(&self) -> Result<()> {
        let Slot { baseline, new, .. } = &self.slot;
        read_picture(new).map_err(|error| error.about(new))?;
        if let Err(error @ BaselineError::Newer(_)) = read_record(baseline) {
            return Err(error.about(baseline).into());
        }
        Guard::default()
            .write(baseline, fs::read(new).map_err(|cause| WriteError::new(baseline, cause))?)?;
        self.reject();
        Ok(())
    }

    /// Drops the new picture.
    pub fn reject(&self) {
        self.slot.clear_pending();
    }
}
