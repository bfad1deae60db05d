//! Finds adapters, loading as few drivers as it can.

use std::env;

use wgpu::{Adapter, AdapterInfo, Backends, DeviceType};

use super::GpuError;
use super::error::catch;

/// Vulkan, Metal and Direct3D 12, and then OpenGL.
const ROUNDS: [Backends; 2] = [Backends::PRIMARY, Backends::SECONDARY];

/// The best adapter that `WGPU_BACKEND` and `WGPU_ADAPTER_NAME` allow, with what `probe` made for it.
///
/// `probe` lists the usable adapters of an instance; a window makes its surface there. OpenGL is
/// slow to start and narrow in its formats, so it is tried only if it might do better.
pub(crate) fn choose<T>(
    mut probe: impl FnMut(wgpu::InstanceDescriptor) -> (Vec<Adapter>, T),
) -> Result<(Adapter, T), GpuError> {
    let wanted = wanted_name();
    let matches = |adapter: &Adapter| {
        let name = adapter.get_info().name.to_lowercase();
        wanted.as_ref().is_none_or(|wanted| name.contains(&wanted.to_lowercase()))
    };
    let (mut best, mut found) = (None::<(Adapter, T)>, Vec::new());
    for backends in ROUNDS {
        let descriptor = descriptor(backends);
        if descriptor.backends.is_empty() {
            continue;
        }
        let Ok((adapters, made)) = catch(|| probe(descriptor)) else { continue };
        found.extend(adapters.iter().map(|adapter| describe(&adapter.get_info())));
        let Some(adapter) = adapters.into_iter().filter(matches).min_by_key(rank) else { continue };
        if is_hardware(&adapter.get_info()) || wanted.is_some() || !hardware_possible() {
            return Ok((adapter, made));
        }
        best.get_or_insert((adapter, made));
    }
    best.ok_or(match wanted {
        Some(wanted) if !found.is_empty() => GpuError::NoSuchAdapter { wanted, found },
        _ => GpuError::NoAdapter,
    })
}

/// The best adapter for rendering without a window.
pub(crate) fn headless_adapter() -> Result<Adapter, GpuError> {
    Ok(choose(|descriptor| (enumerate(descriptor), ()))?.0)
}

fn enumerate(descriptor: wgpu::InstanceDescriptor) -> Vec<Adapter> {
    pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(Backends::all()))
}

/// Every adapter of the back ends that `WGPU_BACKEND` allows.
pub(super) fn all_adapters() -> Vec<AdapterInfo> {
    let rounds =
        ROUNDS.into_iter().filter_map(|backends| catch(|| enumerate(descriptor(backends))).ok());
    rounds.flatten().map(|adapter| adapter.get_info()).collect()
}

fn descriptor(backends: Backends) -> wgpu::InstanceDescriptor {
    let allowed = variable("WGPU_BACKEND").map(|list| Backends::from_comma_list(&list));
    wgpu::InstanceDescriptor {
        backends: backends & allowed.unwrap_or(Backends::all()),
        // No validation layers, even in a debug build, unless WGPU_VALIDATION asks.
        flags: wgpu::InstanceFlags::empty().with_env(),
        backend_options: wgpu::BackendOptions::default().with_env(),
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    }
}

fn rank(adapter: &Adapter) -> u8 {
    let saves_power = wgpu::PowerPreference::from_env() == Some(wgpu::PowerPreference::LowPower);
    match adapter.get_info().device_type {
        DeviceType::IntegratedGpu if saves_power => 0,
        DeviceType::DiscreteGpu => 1,
        DeviceType::IntegratedGpu => 2,
        DeviceType::VirtualGpu => 3,
        DeviceType::Other => 4,
        DeviceType::Cpu => 5,
    }
}

pub(crate) fn is_hardware(adapter: &AdapterInfo) -> bool {
    adapter.device_type != DeviceType::Cpu
}

/// Whether the machine might have a GPU. Loading the drivers to ask takes longer than the built-in
/// engine needs for a small picture, but on Linux every GPU has a device file.
pub(super) fn hardware_possible() -> bool {
    const DEVICE_FILES: [&str; 6] =
        ["/dev/dri", "/dev/nvidiactl", "/dev/dxg", "/dev/kgsl-3d0", "/dev/mali0", "/dev/nvmap"];
    !cfg!(target_os = "linux")
        || DEVICE_FILES.iter().any(|path| std::path::Path::new(path).exists())
}

/// Whether the environment names a back end or an adapter.
pub(crate) fn is_asked_for() -> bool {
    variable("WGPU_BACKEND").is_some() || wanted_name().is_some()
}

/// The adapter's name and back end.
pub(crate) fn describe(adapter: &AdapterInfo) -> String {
    format!("{} on {}", adapter.name, adapter.backend)
}

fn wanted_name() -> Option<String> {
    variable("WGPU_ADAPTER_NAME")
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

/// Keeps Mesa from printing what is of no use to our users. What they have set is left alone.
///
/// # Safety
///
/// It changes the environment, so no other thread may be running.
pub unsafe fn quiet_drivers() {
    let default = |name: &str, value: &str| {
        if env::var_os(name).is_none() {
            // SAFETY: the caller promises that this is the only thread.
            unsafe { env::set_var(name, value) };
        }
    };
    default("EGL_LOG_LEVEL", "fatal");
    default("MESA_VK_IGNORE_CONFORMANCE_WARNING", "true");
    // Mesa's layer for ordering devices asks Wayland, which complains if there is no session.
    if ["XDG_RUNTIME_DIR", "MESA_VK_DEVICE_SELECT", "DRI_PRIME"]
        .iter()
        .all(|v| variable(v).is_none())
    {
        default("NODEVICE_SELECT", "1");
    }
}
