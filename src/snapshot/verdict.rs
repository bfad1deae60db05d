//! What became of each snapshot, and how that is put to the user.

use std::path::PathBuf;
use std::time::Duration;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::Tally;
use super::compare::Difference;
use super::frame::NonFinite;
use crate::diagnostic::{Code, Control, Diagnostic, Error};
use crate::files::portable;
use crate::variants::name::some_of;

/// How a snapshot stands to its baseline.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Status {
    /// It matches.
    Passed,
    /// It had no baseline, and was given one.
    Created,
    /// Its baseline was replaced.
    Updated,
    /// It has no baseline.
    Missing,
    /// Its pixels differ.
    Changed(Difference),
    /// Its waveform looks the same, but the samples differ.
    SoundChanged,
    /// The source, as it is written, is another variant than it was.
    Reselected {
        /// The one that the baselines were made with.
        then: String,
        /// The one that it is now.
        now: String,
    },
    /// It looks the same, but has NaN or infinite pixels where its baseline had none.
    NonFinite,
    /// Its baseline is damaged or was made in another way, for these reasons.
    Mismatched(Vec<String>),
    /// It could not be loaded, compiled or drawn.
    Broken(Error),
}

impl Status {
    /// Whether it fails the run.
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
            Self::Changed(_) | Self::SoundChanged => "changed",
            Self::Reselected { .. } => "reselected",
            Self::NonFinite => "non-finite",
            Self::Mismatched(_) => "mismatched",
            Self::Broken(_) => "broken",
        }
    }
}

/// One snapshot: a distinct variant of a shader at one time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The variant's name, and the time if it is not the first: `MODE=1@2.5s`. Sound ends in
    /// `@sound`, and alpha in `@alpha`. The check of what the source selects is `as written`.
    pub name: String,
    /// Each axis with its value and label.
    pub choices: Vec<String>,
    /// The variants that are the same program, and so share this result.
    pub also: Vec<String>,
    /// How it stands to its baseline.
    pub status: Status,
    /// Its pixels that are not numbers, if it has any.
    pub non_finite: Option<NonFinite>,
    /// What else may explain a failure.
    pub notes: Vec<String>,
    /// Its baseline, if it has one now.
    pub baseline: Option<PathBuf>,
    /// The picture that it proposes in place of that.
    pub new: Option<PathBuf>,
    /// A picture of where the two differ.
    pub difference: Option<PathBuf>,
    /// How long it took.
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
            Status::SoundChanged => "its samples changed, too little to show".to_owned(),
            Status::Reselected { then, now } => {
                format!("the source selected {then} for the baselines, and selects {now} now")
            }
            Status::NonFinite => {
                "it has NaN or infinite pixels, and its baseline had none".to_owned()
            }
            Status::Mismatched(reasons) => reasons.join("; "),
            Status::Broken(error) => error.message().to_owned(),
        })
    }

    /// The notes, and the variants that share the result.
    pub(super) fn remarks(&self) -> impl Iterator<Item = String> {
        let also = self.also.iter().map(String::as_str);
        let also = (also.len() > 0).then(|| format!("the same program: {}", some_of(also)));
        self.notes.iter().cloned().chain(also)
    }

    /// The remarks, and where the pictures are.
    pub(super) fn details(&self) -> Vec<String> {
        let pictures =
            [("old: ", &self.baseline), ("new: ", &self.new), ("diff:", &self.difference)];
        let pictures = pictures
            .into_iter()
            .filter_map(|(role, path)| Some(format!("{role} {}", portable(path.as_ref()?))));
        self.remarks().chain(pictures).collect()
    }
}

impl Serialize for Case {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = |path: &Option<PathBuf>| path.as_deref().map(portable);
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
#[non_exhaustive]
pub struct Tested {
    /// The shader's path, with `/` on every system.
    pub name: String,
    /// Its snapshots, in the order of its variants.
    #[serde(rename = "snapshots")]
    pub cases: Vec<Case>,
    /// What loading, compiling and drawing reported, each distinct thing once.
    #[serde(skip)]
    pub diagnostics: Vec<Diagnostic>,
}

impl Tested {
    /// How many of its snapshots ended in each way.
    pub fn tally(&self) -> Tally {
        Tally::of(std::slice::from_ref(self))
    }

    pub(super) fn rename_controls(&mut self, naming: fn(Control, &str) -> Option<String>) {
        self.diagnostics.iter_mut().for_each(|it| *it = it.naming(naming));
        for case in &mut self.cases {
            if let Status::Broken(error) = &mut case.status {
                *error = error.naming(naming);
            }
        }
    }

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
