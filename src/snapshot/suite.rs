//! What to test, and how.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use super::session::Session;
use super::{DEFAULT_FOLDER, Results, Tested};
use crate::diagnostic::{Control, Result};
use crate::input::Overrides;
use crate::runtime::{Cancel, EngineChoice, Playback, RenderOptions};
use crate::variants::Request;
use crate::variants::name::stable_hash;

/// The options of a run of snapshot tests.
#[derive(Clone)]
#[non_exhaustive]
pub struct Suite {
    /// The folder of baselines.
    pub folder: PathBuf,
    /// How the shaders are loaded.
    pub overrides: Overrides,
    /// Which variants they have.
    pub variants: Request,
    /// A snapshot's path and name must hold one of these, in any case, unless there are none.
    pub filters: Vec<String>,
    /// The part of the work to do, if not all.
    pub shard: Option<Shard>,
    /// Whether a picture that fails becomes the baseline.
    pub update: bool,
    /// Whether the baselines that are provably dead are deleted. A run that fails deletes none.
    pub prune: bool,
    /// What follows from a baseline that nothing uses.
    pub unused: WhenUnused,
    /// How pictures are drawn; on the built-in engine by default.
    pub render: RenderOptions,
    /// Stops the run from another thread. The baselines that are written by then stay.
    pub cancel: Cancel,
    /// A folder for `index.html`, one page with every picture and difference.
    pub report: Option<PathBuf>,
    /// A file for the results as JUnit XML.
    pub junit: Option<PathBuf>,
    /// A file to append the results to, as a Markdown table.
    pub summary: Option<PathBuf>,
    /// What results and reports call a setting: see [`Diagnostic::naming`](crate::Diagnostic::naming).
    pub naming: fn(Control, &str) -> Option<String>,
    pub(super) adjust: Arc<dyn Fn(Playback) -> Playback + Send + Sync>,
}

/// What follows from a baseline that nothing uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum WhenUnused {
    /// A warning lists it.
    #[default]
    Warn,
    /// The run fails, so that a lost mode is seen.
    Fail,
}

/// One part of a suite's work. A snapshot's part follows from its name alone, so every machine
/// agrees on the split, and adding a snapshot moves no other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: u64,
    count: u64,
}

impl Shard {
    /// Part `number` of `count`, counted from 1. `None` if there is no such part.
    pub fn new(number: u64, count: u64) -> Option<Self> {
        (1..=count).contains(&number).then_some(Self { number, count })
    }
}

/// How far a run has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A shader's turn has come.
    Started {
        /// Its path.
        name: &'a str,
        /// How many came before it.
        index: usize,
        /// How many there are.
        count: usize,
    },
    /// One of its variants is being taken up.
    Variant {
        /// How many came before it.
        index: usize,
        /// How many there are.
        count: usize,
    },
    /// It is done, and had at least one snapshot in this run.
    Tested(&'a Tested),
}

impl Default for Suite {
    fn default() -> Self {
        Self::new(DEFAULT_FOLDER)
    }
}

impl Suite {
    /// A suite that compares with the baselines in `folder`, and changes none.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: folder.into(),
            overrides: Overrides::default(),
            variants: Request::default(),
            filters: Vec::new(),
            shard: None,
            update: false,
            prune: false,
            unused: WhenUnused::default(),
            render: RenderOptions { engine: EngineChoice::Cpu, ..RenderOptions::default() },
            cancel: Cancel::default(),
            report: None,
            junit: None,
            summary: None,
            naming: |_, _| None,
            adjust: Arc::new(|playback| playback),
        }
    }

    /// Lets `adjust` have the last word on what is played for each picture.
    pub fn with_playback(
        self,
        adjust: impl Fn(Playback) -> Playback + Send + Sync + 'static,
    ) -> Self {
        Self { adjust: Arc::new(adjust), ..self }
    }

    /// Tests the shaders and projects that `paths` name or hold.
    ///
    /// It fails only if the run cannot start, or is cancelled. What goes wrong with a shader stops
    /// no other, and is in the results.
    pub fn run(&self, paths: &[PathBuf]) -> Result<Results> {
        self.run_with(paths, |_| {})
    }

    /// The same, telling `observe` of each step.
    pub fn run_with(&self, paths: &[PathBuf], observe: impl Fn(Event) + Sync) -> Result<Results> {
        Session::new(self, &observe).run(paths)
    }

    pub(super) fn matches(&self, shader: &str, name: &str) -> bool {
        let text = format!("{shader} [{name}]").to_lowercase();
        let spelling =
            |filter: &String| filter.replace(std::path::MAIN_SEPARATOR, "/").to_lowercase();
        self.filters.is_empty()
            || self.filters.iter().any(|filter| text.contains(&spelling(filter)))
    }

    pub(super) fn owns(&self, key: &str) -> bool {
        self.shard.is_none_or(|shard| stable_hash(key) % shard.count == shard.number - 1)
    }

    /// Whether some snapshots may be left out.
    pub(super) fn is_partial(&self) -> bool {
        !self.filters.is_empty() || self.shard.is_some_and(|shard| shard.count > 1)
    }

    /// The time that every picture is taken at, if the playback is adjusted so.
    pub(super) fn fixed_time(&self) -> Option<f64> {
        const UNLIKELY: f64 = 0.123_456_789;
        let time = (self.adjust)(Playback { time: UNLIKELY, ..Playback::default() }).time;
        (time != UNLIKELY).then_some(time)
    }
}

impl fmt::Debug for Suite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Suite").field("folder", &self.folder).finish_non_exhaustive()
    }
}
