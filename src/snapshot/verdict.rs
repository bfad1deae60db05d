//! What became of each snapshot, and how that is put to the user.

use std::path::PathBuf;
use std::time::Duration;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::compare::Difference;
use super::frame::NonFinite;
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::variants::name::some_of;

/// How a snapshot stands to its baseline.
#[derive(Clone, Debug)]
pub(crate) enum Status {
    Passed,
    /// It had no baseline, and was given one.
    Created,
    /// Its baseline was replaced.
    Updated,
    Missing,
    Changed(Difference),
    /// It looks the same, but has NaN or infinite pixels where its baseline had none.
    NonFinite,
    /// Its baseline is damaged or was made in another way, for these reasons.
    Mismatched(Vec<String>),
    /// It could not be loaded, compiled or drawn.
    Broken(Error),
}

impl Status {
    pub fn is_failure(&self) -> bool {
        !matches!(self, Self::Passed | Self::Created | Self::Updated)
    }

    /// The status in JSON and in reports.
    pub fn key(&self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Created => "created",
            Self::Updated => "updated",
            Self::Missing => "missing",
            Self::Changed(_) => "changed",
            Self::NonFinite => "non-finite",
            Self::Mismatched(_) => "mismatched",
            Self::Broken(_) => "broken",
        }
    }
}

/// The message of the first error.
pub(super) fn headline(error: &Error) -> &str {
    error.diagnostics().iter().find(|d| d.is_error()).map_or("", Diagnostic::message)
}

/// One snapshot: a distinct variant of a shader at one time.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    /// The variant's name, and the time if it is not the first: `MODE=1@2.5s`.
    pub name: String,
    /// Each axis with its value and label.
    pub choices: Vec<String>,
    /// The variants that are the same program, and so share this result.
    pub also: Vec<String>,
    pub status: Status,
    pub non_finite: Option<NonFinite>,
    /// What else may explain a failure.
    pub notes: Vec<String>,
    /// The pictures that exist once the test is over.
    pub baseline: Option<PathBuf>,
    pub new: Option<PathBuf>,
    pub difference: Option<PathBuf>,
    pub duration: Duration,
}

impl Case {
    pub(super) fn new(name: String, status: Status) -> Self {
        Self {
            name,
            choices: Vec::new(),
            also: Vec::new(),
            status,
            non_finite: None,
            notes: Vec::new(),
            baseline: None,
            new: None,
            difference: None,
            duration: Duration::ZERO,
        }
    }

    /// What is wrong, in a line.
    pub fn complaint(&self) -> Option<String> {
        Some(match &self.status {
            Status::Passed | Status::Created | Status::Updated => return None,
            Status::Missing => "there is no baseline".to_owned(),
            Status::Changed(difference) => difference.to_string(),
            Status::NonFinite => {
                "it has NaN or infinite pixels, and its baseline had none".to_owned()
            }
            Status::Mismatched(reasons) => reasons.join("; "),
            Status::Broken(error) => headline(error).to_owned(),
        })
    }

    /// The notes, and the variants that share the result.
    pub fn remarks(&self) -> impl Iterator<Item = String> {
        let also = self.also.iter().map(String::as_str);
        let also = (also.len() > 0).then(|| format!("the same program: {}", some_of(also)));
        self.notes.iter().cloned().chain(also)
    }

    /// The remarks, and where the pictures are.
    pub fn details(&self) -> Vec<String> {
        let pictures =
            [("old: ", &self.baseline), ("new: ", &self.new), ("diff:", &self.difference)];
        let pictures = pictures
            .into_iter()
            .filter_map(|(role, path)| Some(format!("{role} {}", path.as_ref()?.display())));
        self.remarks().chain(pictures).collect()
    }
}

impl Serialize for Case {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = |path: &Option<PathBuf>| path.as_ref().map(|path| path.display().to_string());
        let change = if let Status::Changed(change) = &self.status { Some(change) } else { None };
        let mut json = serializer.serialize_struct("Case", 11)?;
        json.serialize_field("name", &self.name)?;
        json.serialize_field("choices", &self.choices)?;
        json.serialize_field("also", &self.also)?;
        json.serialize_field("status", self.status.key())?;
        json.serialize_field("message", &self.complaint())?;
        json.serialize_field("change", &change)?;
        json.serialize_field("non_finite", &self.non_finite)?;
        json.serialize_field("baseline", &text(&self.baseline))?;
        json.serialize_field("new", &text(&self.new))?;
        json.serialize_field("diff", &text(&self.difference))?;
        json.serialize_field("seconds", &self.duration.as_secs_f64())?;
        json.end()
    }
}

/// The snapshots of one shader.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Tested {
    /// The shader's path.
    pub name: String,
    #[serde(rename = "snapshots")]
    pub cases: Vec<Case>,
    /// What loading, compiling and drawing reported, each distinct thing once.
    #[serde(skip)]
    pub diagnostics: Vec<Diagnostic>,
}

impl Tested {
    /// The diagnostics, then an error for each failed comparison. Failures for one reason share one.
    pub fn findings(&self) -> Vec<Diagnostic> {
        let mut groups: Vec<(String, Vec<&Case>)> = Vec::new();
        for case in self.cases.iter().filter(|case| !matches!(case.status, Status::Broken(_))) {
            let Some(complaint) = case.complaint() else { continue };
            let is_shared = matches!(case.status, Status::Missing | Status::Mismatched(_));
            match groups.iter_mut().find(|(known, _)| is_shared && *known == complaint) {
                Some((_, cases)) => cases.push(case),
                None => groups.push((complaint, vec![case])),
            }
        }
        let errors = groups.into_iter().map(|(complaint, cases)| {
            let (subject, notes) = match cases[..] {
                [case] => (case.name.clone(), case.details()),
                _ => (
                    format!("{} snapshots", cases.len()),
                    cases.iter().map(|c| c.name.clone()).collect(),
                ),
            };
            let error = Diagnostic::error(
                Code::Snapshot,
                format!("{} [{subject}]: {complaint}", self.name),
            );
            if notes.is_empty() { error } else { error.with_note(notes.join("\n")) }
        });
        self.diagnostics.iter().cloned().chain(errors).collect()
    }
}

/// How many snapshots ended in each way.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub(crate) struct Tally {
    pub passed: usize,
    pub failed: usize,
    pub created: usize,
    pub updated: usize,
    /// The failures that accepting the new picture would mend.
    pub pending: usize,
}

impl Tally {
    pub fn of(shaders: &[Tested]) -> Self {
        let mut tally = Self::default();
        for case in shaders.iter().flat_map(|shader| &shader.cases) {
            tally.pending += usize::from(case.new.is_some());
            *match case.status {
                Status::Passed => &mut tally.passed,
                Status::Created => &mut tally.created,
                Status::Updated => &mut tally.updated,
                _ => &mut tally.failed,
            } += 1;
        }
        tally
    }

    pub fn total(self) -> usize {
        self.passed + self.failed + self.created + self.updated
    }

    /// The last word on a run that failed: how many did, and what to do. `flags` name the store.
    pub fn failure(self, flags: &str) -> Option<Diagnostic> {
        let message = match (self.failed, self.total()) {
            (0, _) => return None,
            (_, 1) => "the snapshot failed".to_owned(),
            (failed, total) => format!("{failed} of {total} snapshots failed"),
        };
        let error = Diagnostic::error(Code::Snapshot, message);
        Some(match self.pending {
            0 => error,
            _ => error
                .with_help(format!("to see the new pictures and accept or reject each, run `shadeport review{flags}`"))
                .with_help("to accept them all, run `shadeport test` again with `--update`"),
        })
    }
}

/// The counts that are not zero: `2 failed, 12 passed`.
impl std::fmt::Display for Tally {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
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
