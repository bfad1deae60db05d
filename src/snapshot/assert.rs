//! Snapshot tests from Rust.

use std::path::Path;

use super::store::{DEFAULT_FOLDER, Store};
use super::suite::{Options, Selection, Suite};
use super::verdict::{Tally, Tested};
use crate::diagnostic::{Error, Result};
use crate::project::Project;
use crate::runtime::{EngineChoice, RenderOptions};
use crate::variants::Request;

/// Asserts that every variant of a shader draws the picture that `snapshots/` holds for it.
///
/// `shader` is a file, a project or a folder of them. This is `shadeport test SHADER`, run in the
/// working folder, which under `cargo test` is the package's. It never changes a baseline: accept
/// new pictures with `shadeport review` or `shadeport test --update`.
///
/// ```no_run
/// shadeport::assert_snapshot("shaders/cells.glsl");
/// ```
///
/// # Panics
///
/// If a baseline is missing or different, a variant cannot be drawn, or there is nothing to test.
#[track_caller]
pub fn assert_snapshot(shader: impl AsRef<Path>) {
    assert_snapshot_in(shader, DEFAULT_FOLDER);
}

/// Like [`assert_snapshot`], with the baselines in `folder`, as `--snapshots` would have them.
#[track_caller]
pub fn assert_snapshot_in(shader: impl AsRef<Path>, folder: impl AsRef<Path>) {
    if let Err(error) = test(shader.as_ref(), Store::new(folder.as_ref())) {
        panic!("\n{error}\n");
    }
}

fn test(shader: &Path, store: Store) -> Result<()> {
    let flag = store.flag();
    let mut suite = Suite::new(Options {
        store,
        request: Request::default(),
        selection: Selection::default(),
        update: false,
        render: RenderOptions { engine: EngineChoice::Cpu, ..RenderOptions::default() },
        load: &|path| Project::load(path),
        adjust: &|playback| playback,
        progress: &|_, _| {},
    });
    let paths = [shader.to_owned()];
    let tested: Vec<_> = suite.find(&paths)?.iter().map(|target| suite.test(target)).collect();
    suite.require_work(&paths)?;
    let findings = tested.iter().flat_map(Tested::findings);
    Error::check(findings.chain(Tally::of(&tested).failure(&flag)).collect()).map(drop)
}
