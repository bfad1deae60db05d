//! The device for rendering without a window: found and opened only when a job needs it.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Gpu, GpuError, adapter};

/// Keeps one device for many jobs, and replaces it if it is lost or stuck.
#[derive(Default)]
pub(crate) struct Headless(Mutex<Known>);

#[derive(Default)]
struct Known {
    adapter: Option<wgpu::Adapter>,
    gpu: Option<Gpu>,
}

impl Headless {
    /// Whether the device is a hardware GPU. On a machine without one, no driver is loaded to ask.
    pub fn is_hardware(&self) -> bool {
        adapter::hardware_possible()
            && self.known().adapter().is_ok_and(|found| adapter::is_hardware(&found.get_info()))
    }

    pub fn open(&self) -> Result<Gpu, GpuError> {
        let mut known = self.known();
        match &known.gpu {
            Some(gpu) if !gpu.is_lost() => return Ok(gpu.clone()),
            Some(_) => *known = Known::default(),
            None => {}
        }
        let gpu = Gpu::open(known.adapter()?)?;
        Ok(known.gpu.insert(gpu).clone())
    }

    /// Gives up on a device that is busy with a shader that does not end.
    pub fn abandon(&self, stuck: &Gpu) {
        // Dropping its last handle would wait for the shader.
        std::mem::forget(stuck.clone());
        *self.known() = Known::default();
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Known {
    fn adapter(&mut self) -> Result<&wgpu::Adapter, GpuError> {
        let adapter = self.adapter.take().map_or_else(adapter::headless_adapter, Ok)?;
        Ok(self.adapter.insert(adapter))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Fault;
    use crate::media::Format;
    use crate::runtime::{Engine, Layout, Region};

    #[test]
    fn a_refusal_and_a_lost_device_are_errors_and_the_next_job_gets_a_new_device() {
        let (headless, layout) = (Headless::default(), Layout::flat([4, 4], Format::Rgba8));
        let gpu = headless.open().expect("install mesa-vulkan-drivers");
        let texture = gpu.target(layout).unwrap();
        let refusal = gpu.read(&texture, 0, Region::whole([5, 5])).unwrap_err();
        assert!(refusal.to_string().contains("refused"), "{refusal}");

        gpu.device().destroy();
        let loss = gpu.read(&texture, 0, Region::whole([4, 4])).unwrap_err();
        assert_eq!(loss.fault(), Fault::Device);
        assert!(loss.to_string().contains("was lost"), "{loss}");

        let gpu = headless.open().unwrap();
        let texels = gpu.read(&gpu.target(layout).unwrap(), 0, Region::whole([4, 4])).unwrap();
        assert_eq!(texels.bytes(), [0; 64]);
    }
}
