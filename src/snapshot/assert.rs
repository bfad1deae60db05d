//! Snapshot tests from Rust.

use std::path::Path;

use super::{DEFAULT_FOLDER, Suite};
use crate::diagnostic::Error;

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

/// Like [`assert_snapshot`], with the baselines in `folder`.
#[track_caller]
pub fn assert_snapshot_in(shader: impl AsRef<Path>, folder: impl AsRef<Path>) {
    let results = Suite::new(folder.as_ref()).run(&[shader.as_ref().to_owned()]);
    if let Err(error) = results.and_then(|results| Error::check(results.diagnostics())) {
        panic!("\n{error}\n");
    }
}
