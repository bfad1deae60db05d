//! `shadeport devices`

use super::{Console, Outcome};
use crate::diagnostic::{Diagnostic, Result, Severity};
use crate::runtime::gpu;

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

#[derive(serde::Serialize)]
struct Adapter {
    name: String,
    backend: &'static str,
    kind: &'static str,
    driver: String,
    /// Whether `--engine gpu` takes it.
    used: bool,
}

pub(super) fn run(_: Args, console: &Console) -> Result<Outcome> {
    let chosen = gpu::headless_adapter().map(|adapter| adapter.get_info());
    let all = gpu::all_adapters();
    let used = all.iter().position(|info| chosen.as_ref().is_ok_and(|chosen| chosen == info));
    let adapters: Vec<_> =
        all.into_iter().enumerate().map(|(i, info)| Adapter::new(info, used == Some(i))).collect();

    let width = adapters.iter().map(|adapter| adapter.name.chars().count()).max().unwrap_or(0);
    for Adapter { name, backend, kind, driver, used } in &adapters {
        let mark = if *used { '*' } else { ' ' };
        console.say(format!("{mark} {name:width$}  {backend:6}  {kind:10}  {driver}"));
    }
    console.say(format!(
        "  {:width$}  {:6}  {:10}  needs no driver\n",
        "built-in engine", "-", "software"
    ));
    console.say(match &chosen {
        Ok(info) if gpu::is_hardware(info) || gpu::is_asked_for() => {
            "`--engine gpu` and `--engine auto` use the device marked *."
        }
        Ok(_) => "`--engine gpu` uses the device marked *. `auto` prefers the built-in engine, except for long jobs that sample textures.",
        Err(_) if gpu::is_asked_for() => "Only `--engine cpu` can render.",
        Err(_) => "`--engine auto` uses the built-in engine.",
    });
    let missing =
        chosen.err().map(|error| Diagnostic::from(error).with_severity(Severity::Warning));
    console.report(missing.as_slice());
    Ok(console.finish(Outcome::Success, Reply { adapters }, missing.as_slice()))
}

impl Adapter {
    fn new(info: wgpu::AdapterInfo, used: bool) -> Self {
        let kind = match info.device_type {
            wgpu::DeviceType::DiscreteGpu => "discrete",
            wgpu::DeviceType::IntegratedGpu => "integrated",
            wgpu::DeviceType::VirtualGpu => "virtual",
            wgpu::DeviceType::Cpu => "software",
            wgpu::DeviceType::Other => "other",
        };
        let driver = format!("{} {}", info.driver, info.driver_info).trim().to_owned();
        Self { name: info.name, backend: info.backend.to_str(), kind, driver, used }
    }
}
