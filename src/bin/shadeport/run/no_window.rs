//! `run` in a program that was built without the window.

use shadeport::{Code, Diagnostic, Result};

use super::Args;
pub(super) use crate::playback::size;
use crate::{Console, Outcome, flags};

pub(crate) fn run(_: Args, _: &Console) -> Result<Outcome> {
    Err(Diagnostic::error(Code::Device, "this build of shadeport cannot open a window")
        .with_note("it was built without the `viewer` feature")
        .with_help(format!("to get one that can, build it with {}", flags::features("viewer")))
        .with_help("`shadeport render INPUT -o picture.png` needs no window, nor does `--show`")
        .into())
}
