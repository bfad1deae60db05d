//! Opening the window on a shader.

use std::path::PathBuf;
use std::sync::Arc;

use super::state::{Collection, Input, Inputs, Notice};
use super::window::{self, Options, Totals};
use crate::diagnostic::Result;
use crate::files::Vfs;
use crate::input::Overrides;
use crate::project::{PROJECT_FILE, RenderSettings, TabFiles};

/// A window that plays a shader, and reloads it whenever one of its files is saved.
///
/// ```no_run
/// let mut window = shadeport::viewer::Window::default();
/// window.input = Some("gallery:fire".into());
/// let totals = window.run(|notice| println!("{notice:?}"))?;
/// println!("{} frames", totals.frames);
/// # Ok::<(), shadeport::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Window {
    /// Anything that [`Overrides::load`] takes. `None` opens the gallery. A folder of shaders or a
    /// bulk export opens as a grid of thumbnails.
    pub input: Option<PathBuf>,
    /// How it is loaded. Of these, a shader that is opened later gets only the folders and strictness.
    pub overrides: Overrides,
    /// The picture's size in the screen's own pixels, in place of the project's.
    pub size: Option<[u32; 2]>,
    /// The time of the first frame, in place of the project's.
    pub time: Option<f64>,
    /// Whether it draws the first frame, and waits.
    pub is_paused: bool,
    /// Whether it fills the screen.
    pub is_fullscreen: bool,
    /// Whether the panel shows from the start, as it does by default.
    pub has_panel: bool,
    /// Spells overrides as arguments, for the command that the user can copy.
    pub arguments: fn(&Overrides) -> Vec<String>,
}

impl Default for Window {
    fn default() -> Self {
        Self {
            input: None,
            overrides: Overrides::default(),
            size: None,
            time: None,
            is_paused: false,
            is_fullscreen: false,
            has_panel: true,
            arguments: |_| Vec::new(),
        }
    }
}

impl Window {
    /// The longest side that the picture may be asked to have.
    pub const LONGEST_SIDE: u32 = window::LONGEST_SIDE;

    /// Opens the window, and returns once it is closed. Call it on the main thread, and only once.
    pub fn run(self, tell: impl FnMut(&Notice)) -> Result<Totals> {
        let is_chosen = self.overrides.shader.is_some();
        let many = self.input.as_ref().filter(|_| !is_chosen);
        let collection = many.and_then(|path| Collection::at(path, &self.general_overrides()));
        let settings =
            if collection.is_some() { RenderSettings::default() } else { self.settings()? };
        let fits = |size: &[u32; 2]| size.iter().all(|&side| side <= Self::LONGEST_SIDE);
        let options = Options {
            collection,
            input: self.input.clone().map(Input::Path),
            size: self.size.or(settings.size).filter(fits),
            time: self.time.or(settings.time).unwrap_or(0.0),
            is_paused: self.is_paused,
            is_fullscreen: self.is_fullscreen,
            has_panel: self.has_panel,
            inputs: Arc::new(self),
        };
        window::run(options, tell)
    }

    fn settings(&self) -> Result<RenderSettings> {
        let Some(path) = &self.input else { return Ok(RenderSettings::default()) };
        match self.overrides.load(path) {
            Ok(project) => Ok(project.settings.render),
            // The window shows what is wrong with a file, since a save can mend it.
            Err(_)
                if path.is_file()
                    || path.join(PROJECT_FILE).is_file()
                    || TabFiles::at(&Vfs::default(), path).is_some() =>
            {
                Ok(RenderSettings::default())
            }
            Err(error) => Err(error),
        }
    }

    /// Those that suit any shader, and name no part of the first.
    fn general_overrides(&self) -> Overrides {
        let Overrides { media_folders, include_folders, strict, .. } = self.overrides.clone();
        Overrides { media_folders, include_folders, strict, ..Overrides::default() }
    }
}

impl Inputs for Window {
    fn overrides(&self, input: &Input) -> Overrides {
        let is_own = self.input.clone().is_none_or(|own| Input::Path(own) == *input);
        if is_own { self.overrides.clone() } else { self.general_overrides() }
    }

    fn arguments(&self, overrides: &Overrides) -> Vec<String> {
        (self.arguments)(overrides)
    }
}
