//! Where a shader's work goes: by pass, function, line and pixel.
//!
//! The work is counted on the built-in engine, not timed, so it is the same on every machine.
//!
//! ```
//! use shadeport::profile::Profiler;
//! use shadeport::{Playback, Program, Project};
//!
//! let source = "void mainImage(out vec4 c, vec2 p) {
//!     for (int i = 0; i < 9; i++)
//!         p = sin(p);
//!     c = p.xyxy;
//! }";
//! let mut playback = Playback::default();
//! playback.size = [4, 2];
//! let program = Program::compile(&Project::from_source("waves", source))?;
//! let profile = Profiler::default().run(&program, &playback)?;
//! assert_eq!(profile.lines[0].location.line(), 3);
//! assert_eq!(profile.passes[0].counts.iterations, 9 * 4 * 2);
//! # Ok::<(), shadeport::Error>(())
//! ```

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use image::RgbImage;
use rustc_hash::FxHashMap;

pub use crate::runtime::cpu::Counts;

use crate::diagnostic::{Code, Diagnostic, Location, Result};
use crate::files::Guard;
use crate::media::Library;
use crate::order::Order;
use crate::program::Program;
use crate::project::{PassId, Role};
use crate::runtime::cpu::{Costs, Cpu, DEFAULT_LOOP_BUDGET};
use crate::runtime::{Playback, Show};

/// How to count the last frame of a playback.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profiler {
    /// The name of the only pass to count, whose pixels make the heat map. By default every pass
    /// but Sound is counted, and the map is the Image's.
    pub pass: Option<String>,
    /// The loop iterations after which a shader is taken to be endless.
    pub loop_budget: u64,
}

impl Default for Profiler {
    fn default() -> Self {
        Self { pass: None, loop_budget: DEFAULT_LOOP_BUDGET }
    }
}

/// The work of one frame. Each list has the most costly first.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile {
    /// The passes, under their names.
    pub passes: Vec<Part>,
    /// The author's functions, without those of the author's that they call.
    pub functions: Vec<Part>,
    /// The lines, under their text. A macro's work counts where the macro is used.
    pub lines: Vec<Part>,
    /// What compiling and playing noticed.
    pub warnings: Vec<Diagnostic>,
    pub(crate) heat: RgbImage,
    pub(crate) hottest: u64,
    sources: Vec<PathBuf>,
}

/// A pass, a function or a line, and its work in all pixels.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// What it is called.
    pub name: String,
    /// Its first code that does any work.
    pub location: Location,
    /// Its work.
    pub counts: Counts,
    /// Its share of the frame's [cost](Counts::cost), from 0 to 1.
    pub share: f64,
}

impl Profiler {
    /// Plays `program`, and counts.
    pub fn run(&self, program: &Program, playback: &Playback) -> Result<Profile> {
        let only = self.pass.as_deref().map(|name| program.find_pass(name)).transpose()?;
        if only == Some(PassId::SOUND) {
            return Err(
                Diagnostic::error(Code::Usage, "the Sound pass has no pixels to count").into()
            );
        }
        let (cpu, library) = (Cpu::new(self.loop_budget), Library::default().with_user_folder());
        let mut draws = Vec::new();
        for pass in program.passes_in_order() {
            if pass.role != Role::Sound && only.is_none_or(|only| only == pass.id) {
                // Later passes would change what this one has read, so each is played on its own.
                let mut show = Show::new(cpu.clone(), program, &library, playback, pass.id)?;
                show.play_to_end()?;
                for face in 0..pass.target.layers() {
                    draws.push((pass.id, cpu.count(&show.player().freeze(pass.id, face)?, 1)?));
                }
            }
        }
        Ok(Profile {
            warnings: [program.warnings(), &library.warnings().all()].concat(),
            sources: [program.source_files(), library.files_of(program)].concat(),
            ..Profile::of(&draws, only.unwrap_or(PassId::IMAGE))
        })
    }
}

impl Profile {
    /// Adds up `draws`. The heat map is that of the first draw of `shown`.
    pub(crate) fn of(draws: &[(PassId, Costs)], shown: PassId) -> Self {
        let spent =
            || draws.iter().flat_map(|(pass, it)| it.spent.iter().map(move |it| (*pass, it)));
        let map = draws.iter().find(|draw| draw.0 == shown).map(|draw| &draw.1);
        let hottest = map.and_then(|map| map.pixels.iter().copied().max()).unwrap_or(0);
        let place = |at: &Location| (at.source().to_string(), line_of(at).start);
        Self {
            passes: ranked(
                spent().map(|(pass, (at, _, counts))| (pass, pass.key().to_owned(), at, *counts)),
            ),
            functions: ranked(
                spent().map(|(_, (at, name, counts))| {
                    ((place(at).0, name), name.clone(), at, *counts)
                }),
            ),
            lines: ranked(
                spent().map(|(_, (at, _, counts))| (place(at), text_of(at), at, *counts)),
            ),
            warnings: Vec::new(),
            heat: map.map(|map| heat_map(map, hottest)).unwrap_or_default(),
            hottest,
            sources: Vec::new(),
        }
    }

    /// The cost of the most costly pixel, which is white in the heat map.
    pub fn hottest_pixel(&self) -> u64 {
        self.hottest
    }

    /// Writes the cost of each pixel as a PNG: from black for none, through purple, red and
    /// yellow, to white. It never replaces a file that the shader reads.
    pub fn save_heat_map(&self, path: &Path) -> Result<()> {
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
            let message = format!("a heat map is a PNG, so {} must end in .png", path.display());
            return Err(Diagnostic::error(Code::Usage, message).into());
        }
        let guard = Guard::default();
        guard.protect(&self.sources);
        guard.write(path, crate::output::png_bytes(&self.heat))
    }
}

fn line_of(at: &Location) -> std::ops::Range<usize> {
    let (text, offset) = (at.source().text(), at.range().start);
    let start = text[..offset].rfind('\n').map_or(0, |end| end + 1);
    start..text[offset..].find('\n').map_or(text.len(), |length| offset + length)
}

fn text_of(at: &Location) -> String {
    const LONGEST: usize = 400;
    let line = at.source().text()[line_of(at)].trim();
    line[..line.floor_char_boundary(LONGEST)].replace(char::is_control, " ")
}

/// One part for each key that has done any work.
fn ranked<'a, K: std::hash::Hash + Eq>(
    items: impl Iterator<Item = (K, String, &'a Location, Counts)>,
) -> Vec<Part> {
    let (mut parts, mut places) = (Vec::<Part>::new(), FxHashMap::default());
    for (key, name, at, counts) in items.filter(|item| item.3.cost() > 0) {
        let place = *places.entry(key).or_insert(parts.len());
        match parts.get_mut(place) {
            Some(part) => part.counts.add(counts, 1),
            None => parts.push(Part { name, location: at.clone(), counts, share: 0.0 }),
        }
    }
    let all: u64 = parts.iter().map(|part| part.counts.cost()).sum();
    parts.iter_mut().for_each(|part| part.share = part.counts.cost() as f64 / all as f64);
    parts.order_by_key(|part| Reverse(part.counts.cost()));
    parts
}

fn heat_map(Costs { size: [width, height], pixels, .. }: &Costs, hottest: u64) -> RgbImage {
    const STOPS: [[u8; 3]; 5] = [[0, 0, 0], [80, 20, 130], [215, 55, 70], [255, 190, 40], [255; 3]];
    RgbImage::from_fn(*width as u32, *height as u32, |x, y| {
        let cost = pixels[(height - 1 - y as usize) * width + x as usize];
        let along = 4.0 * cost as f64 / hottest.max(1) as f64;
        let stop = (along as usize).min(3);
        let blend = |channel: usize| {
            let [from, to] = [stop, stop + 1].map(|stop| f64::from(STOPS[stop][channel]));
            (from + (to - from) * (along - stop as f64)).round() as u8
        };
        [0, 1, 2].map(blend).into()
    })
}
