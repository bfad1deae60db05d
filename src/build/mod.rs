//! Translating shaders into folders: many shaders, all their variants, and a depfile.
//!
//! [`Program::emit`] translates one program in memory. A [`Build`] says what to make of any number
//! of shaders, and its [`Job`] writes each to a place of its own, whole or not at all.
//!
//! ```
//! use shadeport::Target;
//! use shadeport::build::Build;
//! use shadeport::variants::Request;
//!
//! let out = tempfile::tempdir()?;
//! let mut build = Build::new(&[Target::Wgsl]);
//! build.variants = Some(Request::default());
//! let job = build.start(&["gallery:hashes".into()], out.path())?;
//! let written = job.write(0)?;
//! assert!(written.files.contains(&out.path().join("manifest.json")));
//! job.finish()?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod depfile;
mod job;
mod layout;
mod manifest;
mod stage;

use std::path::PathBuf;

pub use job::Job;
pub use stage::{Spread, Written};

use crate::diagnostic::{Diagnostic, Result};
use crate::emit::{EmitOptions, Target};
use crate::input::Overrides;
use crate::lower::Origin;
use crate::port::Host;
use crate::program::Program;
use crate::variants::Request;

/// What to make of each shader.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Build {
    /// The languages to write.
    pub targets: Vec<Target>,
    /// If set, the files for this engine are written in place of any language.
    pub host: Option<Host>,
    /// How the languages are written.
    pub options: EmitOptions,
    /// Where row 0 of the Image lies for the host.
    pub origin: Origin,
    /// How the shaders are loaded.
    pub overrides: Overrides,
    /// If set, each distinct variant gets a folder of its own, and `manifest.json` lists them.
    pub variants: Option<Request>,
    /// Where to write a rule for Make or Ninja that lists the files that were read.
    pub depfile: Option<PathBuf>,
    /// The one output that the depfile's rule names, in place of every file that was written. Ninja
    /// stops at a depfile that names an output which its rule did not declare.
    pub depfile_target: Option<PathBuf>,
    /// Makes a web page too. The module that can lies below this one.
    pub(crate) page: Option<fn(&Program) -> Result<Page>>,
}

impl Build {
    /// A build of each shader as it is written, in these languages.
    pub fn new(targets: &[Target]) -> Self {
        Self { targets: targets.to_vec(), ..Self::default() }
    }
}

/// One self-contained web page that plays a shader.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Page {
    /// The page itself.
    pub html: String,
    /// What there is to say about the media in it.
    pub warnings: Vec<Diagnostic>,
    /// The media files that went into it.
    pub(crate) media: Vec<PathBuf>,
}
