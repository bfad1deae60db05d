//! A contact sheet: a labelled picture of every variant.

mod canvas;

use std::path::Path;

use crate::diagnostic::{Code, Diagnostic, Result};
use crate::files::Guard;
use crate::input::files_of;
use crate::lower::Origin;
use crate::media::Library;
use crate::output::png_bytes;
use crate::runtime::{Playback, Renderer};
use crate::variants::{Compiled, Findings, Outcome, Plan, Survey};
use canvas::Sheet;

impl Plan {
    /// What a [sheet](Self::save_sheet) usually plays: the project's settings, at 320x180.
    pub fn sheet_playback(&self) -> Playback {
        Playback { size: Sheet::PICTURE_SIZE, ..Playback::of(&self.base) }
    }

    /// Draws every variant, and writes them to `path` as one labelled PNG.
    ///
    /// A variant that cannot be drawn shows its error in its place, which is in the survey too.
    /// If none can be drawn, nothing is written.
    pub fn save_sheet(
        &self,
        path: impl AsRef<Path>,
        renderer: &Renderer,
        playback: &Playback,
    ) -> Result<Survey<'_>> {
        let path = path.as_ref();
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
            let message =
                format!("a sheet is a PNG file, so {} should end in .png", path.display());
            return Err(Diagnostic::error(Code::Usage, message).into());
        }
        let (guard, library) = (Guard::default(), Library::default().with_user_folder());
        guard.protect(files_of(&self.base));
        guard.check(path)?;

        let mut sheet = Sheet::new(self.base.name(), self, playback.size)?;
        let (mut findings, mut outcomes, mut is_blank) = (Findings::new(self), Vec::new(), true);
        for compiled in self.compile(Origin::default()) {
            findings.add(&compiled);
            outcomes.push(Outcome::of(&compiled));
            let Compiled { variant, program, same_as, .. } = compiled;
            guard.protect(program.iter().flat_map(|program| library.files_of(program)));
            if let Some(first) = same_as {
                sheet.repeat(variant, first);
                continue;
            }
            match program.and_then(|program| renderer.render(&program, playback)) {
                Ok(picture) => {
                    findings.add_general(picture.warnings());
                    sheet.show(variant, &picture.into_image());
                    is_blank = false;
                }
                Err(error) => {
                    findings.add_diagnostics(variant, error.diagnostics());
                    sheet.apologise(variant, &error);
                }
            }
        }
        if !is_blank {
            guard.write(path, png_bytes(&sheet.finish()))?;
        }
        Ok(Survey { outcomes, diagnostics: findings.into_diagnostics(), program: None })
    }
}
