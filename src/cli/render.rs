//! `shadeport render`

use super::{Console, Outcome};
use crate::diagnostic::{Code, Diagnostic, Result};

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args, _: &Console) -> Result<Outcome> {
    Err(Diagnostic::error(Code::Usage, "this build has no `render` command").into())
}
