//! `shadeport devices`

use super::{Console, Outcome};
use crate::{Adapter, AdapterKind, Adapters, Result};

/// List the graphics devices, and say which one is used
#[derive(clap::Args)]
#[command(after_help = "Examples:
  shadeport devices
  WGPU_BACKEND=gl shadeport devices
  WGPU_ADAPTER_NAME=llvmpipe shadeport devices --json")]
pub(super) struct Args {}

#[derive(serde::Serialize)]
struct Reply {
    adapters: Vec<Adapter>,
}

pub(super) fn run(_: Args, console: &Console) -> Result<Outcome> {
    let Adapters { all: adapters, is_asked_for, missing, .. } = Adapters::find();
    let width = adapters.iter().map(|adapter| adapter.name.chars().count()).max().unwrap_or(0);
    for Adapter { name, backend, kind, driver, used, .. } in &adapters {
        let mark = if *used { '*' } else { ' ' };
        console.say(format!("{mark} {name:width$}  {backend:6}  {kind:10}  {driver}"));
    }
    console.say(format!(
        "  {:width$}  {:6}  {:10}  needs no driver\n",
        "built-in engine", "-", "software"
    ));
    console.say(match adapters.iter().find(|adapter| adapter.used) {
        Some(used) if used.kind != AdapterKind::Software || is_asked_for => {
            "`--engine gpu` and `--engine auto` use the device marked *."
        }
        Some(_) => "`--engine gpu` uses the device marked *. `auto` prefers the built-in engine, except for long jobs that sample textures.",
        None if is_asked_for => "Only `--engine cpu` can render.",
        None => "`--engine auto` uses the built-in engine.",
    });
    console.report(missing.as_slice());
    Ok(console.finish(Outcome::Success, Reply { adapters }, missing.as_slice()))
}
