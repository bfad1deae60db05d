//! What a session tells the terminal.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use crate::diagnostic::{Diagnostic, Error};
use crate::project::PassId;

/// Something that has happened in the window.
#[derive(Debug)]
#[non_exhaustive]
pub enum Notice {
    /// A new version of the shader is on screen.
    Loaded(Loaded),
    /// The last good version is still on screen, if there was one.
    Failed(Error),
    /// Only those that the last version did not have.
    Warnings(Vec<Diagnostic>),
    /// A screenshot was saved in this file.
    Screenshot(PathBuf),
    /// A `render` command, which is on the clipboard.
    Command(String),
    /// A value that was changed without compiling is on screen.
    #[non_exhaustive]
    Tuned {
        /// When it was changed.
        since: Instant,
    },
    /// These files were written at the user's click: sources, a project file or a clip.
    Saved(Vec<PathBuf>),
    /// The window is closing with values that were not saved. This command brings them back.
    Unsaved(String),
    /// Each shader on the first screen of the grid has a thumbnail or a mark.
    #[non_exhaustive]
    Browsing {
        /// How many there are in all.
        shaders: usize,
        /// How many are on that screen.
        in_sight: usize,
        /// How many of those have a thumbnail.
        pictured: usize,
        /// When the search for them began.
        since: Instant,
    },
}

/// Why a shader was built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Cause {
    /// The panel changed a macro or the seed.
    Tweak,
    /// A file changed.
    Save,
    /// It is another shader.
    Open,
}

/// A build that succeeded, and where its time went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// What the title calls the shader.
    pub name: String,
    /// Why it was built.
    pub cause: Cause,
    /// The passes that had changed.
    pub(crate) compiled: Vec<PassId>,
    /// When its cause was noticed.
    pub since: Instant,
    /// From then until it was ready to draw.
    pub build: Duration,
    /// The part of `build` that made pipelines and opened media.
    pub pipelines: Duration,
    /// Drawing the first frame, which is where some drivers compile.
    pub first_frame: Duration,
}

impl Loaded {
    /// The names of the passes that had changed.
    pub fn compiled(&self) -> impl Iterator<Item = &str> {
        self.compiled.iter().map(|pass| pass.key())
    }
}
