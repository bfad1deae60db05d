//! The graphics devices of this machine, for showing to people.

use super::adapter;
use crate::diagnostic::{Diagnostic, Severity};

/// The devices that `WGPU_BACKEND` allows, and the one that a renderer would take.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Adapters {
    /// In wgpu's order.
    pub all: Vec<Adapter>,
    /// Whether the environment names a back end or an adapter, so that a renderer that is left to
    /// choose always takes a device.
    pub is_asked_for: bool,
    /// A warning that says why none is used, if none is.
    pub missing: Option<Diagnostic>,
}

/// One device, through one back end.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Adapter {
    /// What its driver calls it.
    pub name: String,
    /// `vulkan`, `metal`, `dx12` or `gl`.
    pub backend: &'static str,
    /// What sort of device it is.
    pub kind: AdapterKind,
    /// The driver's name and version.
    pub driver: String,
    /// Whether [`EngineChoice::Gpu`](crate::EngineChoice::Gpu) takes it.
    pub used: bool,
}

/// The sorts of device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum AdapterKind {
    /// A GPU with memory of its own.
    Discrete,
    /// A GPU that shares the processor's memory.
    Integrated,
    /// A GPU that a virtual machine's host provides.
    Virtual,
    /// A driver that runs on the processor.
    Software,
    /// The driver does not say.
    Other,
}

impl Adapters {
    /// Loads every driver, and asks it.
    pub fn find() -> Self {
        let chosen = adapter::headless_adapter().map(|adapter| adapter.get_info());
        let all = adapter::all_adapters();
        let used = all.iter().position(|info| chosen.as_ref().is_ok_and(|chosen| chosen == info));
        Self {
            all: all
                .into_iter()
                .enumerate()
                .map(|(i, it)| Adapter::new(it, used == Some(i)))
                .collect(),
            is_asked_for: adapter::is_asked_for(),
            missing: chosen
                .err()
                .map(|error| Diagnostic::from(error).with_severity(Severity::Warning)),
        }
    }
}

impl Adapter {
    fn new(info: wgpu::AdapterInfo, used: bool) -> Self {
        let kind = match info.device_type {
            wgpu::DeviceType::DiscreteGpu => AdapterKind::Discrete,
            wgpu::DeviceType::IntegratedGpu => AdapterKind::Integrated,
            wgpu::DeviceType::VirtualGpu => AdapterKind::Virtual,
            wgpu::DeviceType::Cpu => AdapterKind::Software,
            wgpu::DeviceType::Other => AdapterKind::Other,
        };
        let driver = format!("{} {}", info.driver, info.driver_info).trim().to_owned();
        Self { name: info.name, backend: info.backend.to_str(), kind, driver, used }
    }
}

impl std::fmt::Display for AdapterKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}
