//! Asks wgpu for its adapters, and prints them.

use shadeport::{Adapter, AdapterKind, Adapters, Result};

use super::Args;
use crate::{Console, Outcome};

#[derive(serde::Serialize)]
struct Reply {
    adapters: Vec<Adapter>,
}

pub(crate) fn run(_: Args, console: &Console) -> Result<Outcome> {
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
