//! `devices` in a program that was built without wgpu.

use shadeport::{Code, Diagnostic, Result};

use super::Args;
use crate::{Console, Outcome, flags};

pub(crate) fn run(_: Args, console: &Console) -> Result<Outcome> {
    console.say("  built-in engine  -  software  needs no driver\n");
    let warning =
        [Diagnostic::warning(Code::Device, "this build of shadeport cannot use a graphics device")
            .with_note("it was built without the `gpu` feature")
            .with_help(format!("to get one that can, build it with {}", flags::features("gpu")))];
    console.report(&warning);
    Ok(console.finish(Outcome::Success, serde_json::json!({ "adapters": [] }), &warning))
}
