//! The colour of one pixel, and the values that its variables took on the way.
//!
//! ```
//! use shadeport::probe::Probe;
//! use shadeport::{Playback, Project};
//!
//! let source = "void mainImage(out vec4 c, vec2 p) { float half_x = p.x / 2.; c = vec4(half_x); }";
//! let mut probe = Probe::new([4, 0]);
//! probe.names.push("half_x".into());
//! let report = probe.run(&Project::from_source("ramp", source), &Playback::default())?;
//! assert_eq!(report.colour, [2.25, 2.25, 2.25, 1.0]);
//! assert_eq!(report.sightings[0].value.to_string(), "2.25");
//! # Ok::<(), shadeport::Error>(())
//! ```

use std::collections::BTreeSet;
use std::path::Path;

pub use crate::runtime::cpu::{Shown, Sighting};

use crate::diagnostic::{Code, Diagnostic, Location, Result};
use crate::media::Library;
use crate::program::Program;
use crate::project::{PassId, Project};
use crate::runtime::Playback;
use crate::runtime::cpu::{self, DEFAULT_LOOP_BUDGET, Watches};

/// What to look at in the last frame of a playback. It always runs on the built-in engine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Probe {
    /// Counted from 0,0 at the bottom left.
    pub pixel: [u32; 2],
    /// The name of the pass; the Image by default.
    pub pass: String,
    /// The face of Cube A: 0 to 5 for +X, -X, +Y, -Y, +Z, -Z.
    pub face: u32,
    /// Variables to show each time that they are given a value; with `lines`, only there.
    pub names: Vec<String>,
    /// Lines whose variables, read or set, are shown each time that they run.
    pub lines: Vec<Line>,
    /// The most sightings to keep; 1,000 by default.
    pub limit: usize,
    /// The loop iterations after which a shader is taken to be endless.
    pub loop_budget: u64,
}

/// A line of the author's text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// A tab's name, or the end of a file's path. Without it, the line is in the pass's own text.
    pub source: Option<String>,
    /// Counted from 1.
    pub number: usize,
}

/// What a probe saw.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The name of the pass.
    pub pass: String,
    /// What the pass holds at the pixel, not clamped.
    pub colour: [f32; 4],
    /// False if the pixel was discarded, or no triangle covers it.
    pub is_drawn: bool,
    /// In the order in which they happened.
    pub sightings: Vec<Sighting>,
    /// How many more there were, past the limit.
    pub omitted: u64,
    /// What compiling and playing noticed. If the colour is NaN or infinite, one of them points at
    /// the expression that first made it so.
    pub warnings: Vec<Diagnostic>,
}

impl Probe {
    /// A probe of the Image's colour at `pixel`.
    pub fn new(pixel: [u32; 2]) -> Self {
        let (pass, loop_budget) = (PassId::IMAGE.key().to_owned(), DEFAULT_LOOP_BUDGET);
        Self {
            pixel,
            pass,
            face: 0,
            names: Vec::new(),
            lines: Vec::new(),
            limit: 1000,
            loop_budget,
        }
    }

    /// Compiles `project` so that its variables can be watched, and plays it.
    pub fn run(&self, project: &Project, playback: &Playback) -> Result<Report> {
        let Self { pixel, loop_budget, limit, .. } = *self;
        let is_watching = !self.lines.is_empty() || !self.names.is_empty();
        let program =
            &Program::compile(&Project { keeps_variables: is_watching, ..project.clone() })?;
        let (pass, library) =
            (program.find_pass(&self.pass)?, &Library::default().with_user_folder());
        if self.face > 5 {
            return Err(Diagnostic::error(Code::Usage, "a cubemap's faces are 0 to 5").into());
        }
        let face = if pass == PassId::CUBE_A { self.face } else { 0 };
        let probe = cpu::Probe { program, library, playback, loop_budget, pass, face, pixel };

        let own = project.pass(pass).map(|it| &it.source);
        let is_on_line =
            |at: &Location| self.lines.iter().any(|it| it.holds(at, own == Some(at.source())));
        let lines = (!self.lines.is_empty()).then_some(&is_on_line as _);
        let cpu::Report { colour, is_drawn, sightings, omitted, variables } =
            probe.report(Watches { names: &self.names, lines, limit })?;

        let mut warnings = [program.warnings(), &library.warnings().all()].concat();
        if is_watching && sightings.is_empty() && omitted == 0 {
            warnings.push(self.nothing_seen(&variables));
        }
        if !colour.iter().all(|channel| channel.is_finite()) {
            warnings.extend(probe.origin()?);
        }
        Ok(Report { pass: pass.key().to_owned(), colour, is_drawn, sightings, omitted, warnings })
    }

    fn nothing_seen(&self, variables: &BTreeSet<String>) -> Diagnostic {
        let asked =
            if self.lines.is_empty() { "sets such a variable" } else { "uses a variable there" };
        let warning =
            Diagnostic::warning(Code::Usage, format!("nothing that ran for this pixel {asked}"));
        let known = variables.iter().map(String::as_str);
        let unknown = self.names.iter().filter(|name| !variables.contains(*name));
        unknown.fold(warning, |warning, name| warning.with_suggestion(name, known.clone()))
    }
}

impl Line {
    fn holds(&self, at: &Location, is_own: bool) -> bool {
        let plain = |name: &str| name.to_lowercase().replace('_', " ");
        let is_in = |wanted: &String| {
            at.source().tab().is_some_and(|tab| plain(tab) == plain(wanted))
                || Path::new(at.source().name()).ends_with(wanted)
        };
        self.number == at.line() && self.source.as_ref().map_or(is_own, is_in)
    }
}
