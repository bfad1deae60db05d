//! Runs the compiler's stages over each pass.

use std::sync::Arc;

use super::{CompiledPass, Program};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::lower::Origin;
use crate::project::Project;

pub(super) fn passes(
    _: &Project,
    _: Origin,
    _: Option<&Program>,
) -> Result<(Vec<Arc<CompiledPass>>, Vec<Diagnostic>)> {
    Err(Diagnostic::error(Code::Unsupported, "this build has no front end").into())
}
