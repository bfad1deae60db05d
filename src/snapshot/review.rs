//! What failed tests left, to accept or reject.

use std::fs;
use std::path::{Path, PathBuf};

use image::RgbImage;
use walkdir::WalkDir;

use super::baseline::{self, BaselineError, read_picture, read_record};
use super::compare::{Tolerance, difference_picture};
use super::judge::mismatches;
use super::label::{Label, Selected};
use super::record::Record;
use super::selection::AS_WRITTEN;
use super::stamp::Stamps;
use super::store::{NEW_SUFFIX, PENDING_FOLDER, Slot, Store, key_in, split};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::files::{Guard, resolved};

/// A change that a failed test proposes: a new baseline, or another variant as the source's own.
#[derive(Clone, Debug)]
pub struct Proposal {
    store: Store,
    slot: Slot,
    is_selection: bool,
}

/// What there is to see of a [`Proposal`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// How it differs from its baseline, in a line.
    pub summary: String,
    /// Of the old picture, the new one and their difference, those that there are.
    pub pictures: Vec<Shown>,
}

/// One picture of a [`Comparison`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shown {
    /// What to call it: `old`, `new` or `diff`.
    pub caption: &'static str,
    /// Where it is kept. A difference may have no file.
    pub path: PathBuf,
    picture: RgbImage,
}

impl Shown {
    /// Its pixels.
    pub fn frame(&self) -> crate::Frame {
        crate::Frame::from_image(&self.picture)
    }
}

impl Proposal {
    /// Every proposal in the `folder` of baselines, by name.
    pub fn all(folder: impl AsRef<Path>) -> Vec<Self> {
        let store = Store::new(folder.as_ref());
        let selections = store.proposed_labels().map(|shelf| (key_in(&shelf, AS_WRITTEN), true));
        let all = store.pending_keys().into_iter().map(|key| (key, false)).chain(selections);
        all.map(|(key, is_selection)| Self {
            slot: store.slot(key),
            store: store.clone(),
            is_selection,
        })
        .collect()
    }

    /// The baseline's path within the folder, without its extension.
    pub fn name(&self) -> &str {
        &self.slot.key
    }

    /// Reads the pictures, and says how they differ.
    pub fn compare(&self) -> Result<Comparison> {
        if self.is_selection { self.compare_selection() } else { self.compare_picture() }
    }

    /// Makes the change. It fails if a file that the proposal was made from has changed since.
    pub fn accept(&self) -> Result<()> {
        if self.is_selection {
            self.accept_label(self.pending_label()?)?;
        } else {
            self.accept_picture()?;
        }
        self.reject();
        Ok(())
    }

    /// Drops the proposal.
    pub fn reject(&self) {
        if self.is_selection {
            _ = fs::remove_file(self.store.pending_label(self.shelf()));
        } else {
            self.slot.clear_pending();
        }
        self.store.tidy();
    }

    fn shelf(&self) -> &str {
        split(&self.slot.key).0
    }

    fn pending_label(&self) -> Result<Label> {
        let path = self.store.pending_label(self.shelf());
        Ok(Label::read(&path).map_err(|error| error.about(&path))?)
    }

    fn compare_selection(&self) -> Result<Comparison> {
        let then = Label::read(&self.store.label(self.shelf())).ok().and_then(|old| old.selects);
        let sides = [("old", then), ("new", self.pending_label()?.selects)];
        let [then, now] = sides.each_ref().map(|(_, side)| side.as_ref().map(Selected::to_string));
        let [then, now] = [then, now].map(|side| side.unwrap_or_else(|| "no mode".to_owned()));
        let pictures = sides.into_iter().filter_map(|(caption, side)| {
            let Selected::Variant(name) = side? else { return None };
            let path = self.store.slot(key_in(self.shelf(), &name.to_lowercase())).baseline;
            Some(Shown { caption, picture: read_picture(&path).ok()?, path })
        });
        let summary = format!("the source selected {then}, and now selects {now}");
        Ok(Comparison { summary, pictures: pictures.collect() })
    }

    fn compare_picture(&self) -> Result<Comparison> {
        let Slot { baseline, new: path, difference, .. } = &self.slot;
        let shown =
            |caption, path: &PathBuf, picture| Shown { caption, path: path.clone(), picture };
        let (new, now) = self.pending_picture()?;
        let old = match read_picture(baseline) {
            Ok(old) => old,
            Err(error) => {
                let pictures = vec![shown("new", path, new)];
                return Ok(Comparison { summary: error.to_string(), pictures });
            }
        };
        let then = read_record(baseline).ok().flatten();
        let reasons = mismatches(then.as_ref(), &old, &now, &new, |_, _| None);
        let difference =
            reasons.is_empty().then(|| shown("diff", difference, difference_picture(&old, &new)));
        let summary = match difference.as_ref().map(|_| Tolerance::EXACT.exceeded(&old, &new)) {
            None => reasons.join("; "),
            Some(Some(difference)) => difference.to_string(),
            Some(None) if now.samples.is_some() => {
                "it looks the same, but its samples differ".into()
            }
            Some(None) => {
                format!("it looks the same, and has {} NaN or infinite pixels", now.non_finite)
            }
        };
        let pictures = [shown("old", baseline, old), shown("new", path, new)];
        Ok(Comparison { summary, pictures: pictures.into_iter().chain(difference).collect() })
    }

    fn pending_picture(&self) -> Result<(RgbImage, Record)> {
        let path = &self.slot.new;
        let picture = read_picture(path).map_err(|error| error.about(path))?;
        let record = read_record(path).map_err(|error| error.about(path))?.ok_or_else(|| {
            let message = format!("{} is not a picture that a test left", path.display());
            Diagnostic::error(Code::Format, message)
        })?;
        Ok((picture, record))
    }

    fn accept_picture(&self) -> Result<()> {
        let (picture, mut record) = self.pending_picture()?;
        let path = &self.slot.baseline;
        if let Err(error @ BaselineError::Newer { .. }) = read_record(path) {
            return Err(error.about(path).into());
        }
        self.require_unchanged(match record.made {
            Some(_) => std::mem::take(&mut record.inputs).changed(&self.store),
            None => self.saved_later(&record),
        })?;
        baseline::write(&Guard::default(), path, &picture, Some(&record))?;
        match self.pending_label() {
            Ok(label) if label.follows && label.inputs.changed(&self.store).is_none() => {
                self.accept_label(label)
            }
            _ => Ok(()),
        }
    }

    fn accept_label(&self, label: Label) -> Result<()> {
        self.require_unchanged(label.inputs.changed(&self.store))?;
        let label = Label { inputs: Stamps::default(), follows: false, ..label };
        label.write(&Guard::default(), &self.store.label(self.shelf()))?;
        _ = fs::remove_file(self.store.pending_label(self.shelf()));
        Ok(())
    }

    /// The shader, if it was saved after the picture. The first release kept no more to go by.
    fn saved_later(&self, record: &Record) -> Option<PathBuf> {
        let shader = self.store.path_of(record.shader.as_ref()?);
        let saved = |path: &Path| path.metadata().and_then(|found| found.modified()).ok();
        (saved(&shader)? > saved(&self.slot.new)?).then_some(shader)
    }

    fn require_unchanged(&self, changed: Option<PathBuf>) -> Result<()> {
        let Some(path) = changed else { return Ok(()) };
        let path = path.strip_prefix(resolved(Path::new("."))).unwrap_or(&path).display();
        let message = format!("{} is out of date: {path} has changed since the test", self.name());
        Err(Diagnostic::error(Code::Snapshot, message).with_help("run the test again").into())
    }
}

impl Store {
    /// The shelves whose new label is a proposal by itself.
    fn proposed_labels(&self) -> impl Iterator<Item = String> {
        let is_proposed =
            |shelf: &String| Label::read(&self.pending_label(shelf)).is_ok_and(|it| !it.follows);
        self.pending_shelves().into_iter().filter(is_proposed)
    }

    /// Removes the folder of proposals if there are none.
    pub(super) fn tidy(&self) {
        let folder = self.root.join(PENDING_FOLDER);
        let entries = || WalkDir::new(&folder).contents_first(true).into_iter().flatten();
        let has_picture =
            entries().any(|it| it.file_name().to_string_lossy().ends_with(NEW_SUFFIX));
        if has_picture || self.proposed_labels().next().is_some() {
            return;
        }
        self.pending_shelves()
            .iter()
            .for_each(|shelf| _ = fs::remove_file(self.pending_label(shelf)));
        if fs::remove_file(folder.join(".gitignore")).is_ok() {
            entries().for_each(|entry| _ = fs::remove_dir(entry.path()));
        }
    }
}
