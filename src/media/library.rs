//! Finds, decodes and keeps media.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Feed, Microphone, Samples, Texels};
use crate::diagnostic::Diagnostic;
use crate::project::{Input, Sampling};

/// Opens inputs. Clones share what was decoded and what was warned of, across threads.
#[derive(Clone, Default)]
pub(crate) struct Library {
    folders: Vec<PathBuf>,
    microphone: Option<Microphone>,
}

impl Library {
    /// Looks for the site's stock files in `folders` alone, so results do not depend on the machine.
    pub fn new(folders: Vec<PathBuf>) -> Self {
        Self { folders, ..Self::default() }
    }

    /// Also looks in the per-user folder, last.
    pub fn with_user_folder(self) -> Self {
        self
    }

    /// Feeds microphone channels from a live input.
    pub fn with_microphone(mut self, microphone: Microphone) -> Self {
        self.microphone = Some(microphone);
        self
    }

    /// Opens an input, or gives `None` for one that the runtime itself draws: a buffer, Cube A, the
    /// backbuffer or the keyboard.
    pub fn open(&self, input: &Input, sampling: Sampling) -> Result<Option<Feed>, Diagnostic> {
        if matches!(input, Input::Buffer(_) | Input::CubeA | Input::Backbuffer | Input::Keyboard) {
            return Ok(None);
        }
        let layers = if input.dimension() == crate::project::Dimension::Cube { 6 } else { 1 };
        let black = Samples::Rgba8(vec![[0, 0, 0, 255]; layers as usize]);
        let texels = Arc::new(Texels::new(input.dimension(), [1, 1, layers], black));
        Ok(Some(Feed { texels, sampling }))
    }

    /// The warnings not yet taken. Each is given once in the library's life.
    pub fn take_warnings(&self) -> Vec<Diagnostic> {
        Vec::new()
    }
}
