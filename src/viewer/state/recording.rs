//! A clip that `render`'s code is writing in the background.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::errand::{Errand, Wake};
use crate::diagnostic::Result;
use crate::output::{Output, Recipe};
use crate::project::Project;
use crate::runtime::{Cancel, Playback, Progress, Renderer};

/// Dropping it stops the work, and leaves no file.
pub(crate) struct Recording {
    pub path: PathBuf,
    percent: Arc<AtomicU64>,
    cancel: Cancel,
    errand: Errand<()>,
}

impl Recording {
    /// The date and the mouse are those of `controls`.
    pub(super) fn start(
        project: Project,
        recipe: Recipe,
        controls: Playback,
        path: PathBuf,
        wake: &Wake,
    ) -> Self {
        let (percent, cancel) = (Arc::<AtomicU64>::default(), Cancel::default());
        let recipe = Recipe { output: Output::File(path.clone()), ..recipe };
        let (shown, stop, tell) = (Arc::clone(&percent), cancel.clone(), Arc::clone(wake));
        let errand = Errand::start(wake, move || {
            let production = recipe.prepare(&project)?.with_controls(&controls).with_cancel(&stop);
            let report = |Progress { done, total, .. }| {
                let now = 100 * done / total.max(1);
                if shown.swap(now, Ordering::Relaxed) != now {
                    tell();
                }
            };
            production.run(&Renderer::default(), report).map(drop)
        });
        Self { path, percent, cancel, errand }
    }

    /// How much is done, from 0 to 1.
    pub fn share(&self) -> f32 {
        self.percent.load(Ordering::Relaxed) as f32 / 100.0
    }

    pub(super) fn outcome(&self) -> Option<Result<()>> {
        self.errand.outcome()
    }
}

impl Drop for Recording {
    fn drop(&mut self) {
        self.cancel.cancel();
        self.errand.wait();
    }
}
