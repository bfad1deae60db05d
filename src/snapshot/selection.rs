//! Holds which variant the source selects. Every variant is drawn with its macros pinned, so no
//! picture changes with `#define MODE 0`, though what ships does.

use std::fs;

use super::label::{Label, Selected};
use super::run::{Covered, History, Run};
use super::session::Session;
use super::store::{LABEL_NAME, key_in};
use super::{Case, Status, Tested};
use crate::diagnostic::{Code, Diagnostic, Error, Result};
use crate::input::files_of;
use crate::program::Program;
use crate::variants::{axes_in, identity};

/// What results call this check.
pub(super) const AS_WRITTEN: &str = "as written";

impl Run<'_> {
    /// Compares the source's own choice with the shelf's label, and writes what follows from that.
    /// Only a difference is a case of its own.
    pub fn hold_selection(&self, tested: &mut Tested, covered: &mut Covered) {
        let status = self.judge_selection(tested, covered).unwrap_or_else(|error| {
            tested.diagnostics.extend_from_slice(error.diagnostics());
            Some(Status::Broken(error))
        });
        tested.cases.extend(status.map(|status| Case::new(AS_WRITTEN.to_owned(), status)));
    }

    fn judge_selection(
        &self,
        tested: &mut Tested,
        covered: &mut Covered,
    ) -> Result<Option<Status>> {
        let (Session { suite, store, guard, .. }, shelf) = (self.session, &self.target.shelf);
        if covered.has_errors {
            // What it selects is unknown, but its pictures must not pass for an earlier release's.
            return self.label_first_pictures(self.label(None), tested).map(|()| None);
        }
        let (selects, error) = self.selected(covered);
        // Where the project file supplies a macro, the source need not stand alone.
        let stands_alone = self.project.settings.axes.is_empty() && suite.variants.axes.is_empty();
        covered.has_errors = error.is_some() && stands_alone;
        let mut label = self.label(selects);
        let is_mine =
            suite.matches(&self.name, AS_WRITTEN) && suite.owns(&key_in(&shelf.key, LABEL_NAME));

        let is_new = |case: &Case| matches!(case.status, Status::Missing | Status::Created);
        let has_new_pictures = tested.cases.iter().any(is_new);

        let status = match &self.history {
            History::Empty => {
                tested
                    .diagnostics
                    .extend(self.unheld(&label).filter(|_| stands_alone || error.is_none()));
                return self.label_first_pictures(label, tested).map(|()| None);
            }
            History::Unlabelled => {
                // A label says that nothing is lacking, which only a run that used them all knows.
                let uses_all =
                    || store.keys_on(&shelf.key).iter().all(|key| covered.used.contains(key));
                let is_whole =
                    !suite.is_partial() && (self.steering.is_nearly_plain() || uses_all());
                if !suite.update || !is_whole || tested.tally().failed > 0 {
                    covered.is_lacking |= label.selects.is_some();
                    return Ok(None);
                }
                None
            }
            _ if !is_mine => return Ok(None),
            History::Damaged(why) => Some(Status::Mismatched(vec![why.clone()])),
            // Other options choose other variants. A plain update takes the label over.
            History::Labelled(old) if old.options != label.options => {
                if !label.options.is_plain() {
                    (label.selects, label.options) = (old.selects.clone(), old.options.clone());
                }
                None
            }
            History::Labelled(old) => match (&old.selects, &label.selects, error) {
                (Some(Selected::Variant(_) | Selected::NoVariant), _, Some(error))
                    if stands_alone =>
                {
                    let first = error.diagnostics().iter().find(|it| it.is_error()).cloned();
                    let note = "in the source as it is written, with no macro pinned";
                    return Err(first.map_or(error, |first| first.with_note(note).into()));
                }
                // New axes give every variant a new name, and each of those is reported.
                (Some(then), Some(now), _) if has_new_pictures && axes_of(then) != axes_of(now) => {
                    None
                }
                (None, Some(_), _) => {
                    covered.is_lacking |= !suite.update;
                    None
                }
                (Some(then), Some(now), _) if !are_alike(then, now, covered) => {
                    Some(Status::Reselected { then: then.to_string(), now: now.to_string() })
                }
                _ => None,
            },
        };

        _ = fs::remove_file(store.pending_label(&shelf.key));
        let is_current = matches!(&self.history, History::Labelled(old) if *old == label);
        if !is_current && suite.update {
            label.write(guard, &store.label(&shelf.key))?;
            return Ok(status.map(|_| Status::Updated));
        } else if !is_current && (status.is_some() || has_new_pictures) {
            self.propose(Label { follows: status.is_none(), ..label })?;
        }
        Ok(status)
    }

    /// What the source is with no macro pinned, unless it has no modes. The error says why if that
    /// is nothing.
    fn selected(&self, covered: &Covered) -> (Option<Selected>, Option<Error>) {
        let Some((project, variant)) = self.plan.as_written() else { return (None, None) };
        let program = match Program::compile(&project) {
            Ok(program) => identity(&program),
            Err(error) => return (Some(Selected::Broken), Some(error)),
        };
        let own = variant.map(|variant| &variant.name);
        let own = own.filter(|name| covered.identities.get(*name) == Some(&program));
        let name = own.or(covered.firsts.get(&program)).cloned();
        (Some(name.map_or(Selected::NoVariant, Selected::Variant)), None)
    }

    fn label(&self, selects: Option<Selected>) -> Label {
        let shelf = &self.target.shelf;
        let mut label = Label::new(&shelf.key, shelf.source.clone(), self.target.part.clone());
        (label.selects, label.options) = (selects, self.steering.among_variants());
        label
    }

    /// Gives an empty shelf its label along with its first pictures, or with their proposals.
    fn label_first_pictures(&self, label: Label, tested: &Tested) -> Result<()> {
        let (Session { store, guard, .. }, tally) = (self.session, tested.tally());
        match self.history {
            History::Empty if tally.created > 0 => label.write(guard, &store.label(&label.folder)),
            History::Empty if tally.pending > 0 => self.propose(Label { follows: true, ..label }),
            _ => Ok(()),
        }
    }

    fn propose(&self, mut label: Label) -> Result<()> {
        let Session { store, guard, .. } = self.session;
        label.inputs = self.stamp(files_of(&self.project));
        store.ignore_pending()?;
        label.write(guard, &store.pending_label(&label.folder))
    }

    /// The warning for a source that, as it is written, is in none of the pictures.
    fn unheld(&self, label: &Label) -> Option<Diagnostic> {
        let selects = label.selects.as_ref().filter(|it| !matches!(it, Selected::Variant(_)))?;
        let message =
            format!("{} as it is written is {selects}, so no snapshot holds it", self.name);
        label.options.is_plain().then(|| Diagnostic::warning(Code::Snapshot, message))
    }
}

/// The axes in the name of a variant.
fn axes_of(selected: &Selected) -> Vec<&str> {
    match selected {
        Selected::Variant(name) => axes_in(name),
        _ => Vec::new(),
    }
}

/// Whether two choices ship the same program.
fn are_alike(then: &Selected, now: &Selected, covered: &Covered) -> bool {
    match (then, now) {
        (Selected::Variant(then), Selected::Variant(now)) => {
            covered.identities.get(then) == covered.identities.get(now)
        }
        _ => then == now,
    }
}
