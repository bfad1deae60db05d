//! What stands for a graphics device in a build without wgpu.

use super::EngineChoice;
use super::job::{Script, Work};
use super::stream::Sink;
use crate::diagnostic::{Code, Control, Diagnostic, Result};

#[derive(Default)]
pub(super) struct Devices {}

/// There is none.
#[derive(Clone)]
pub(super) enum Device {}

impl Devices {
    pub fn choose(&self, choice: EngineChoice, _: &Script) -> Result<Option<Device>> {
        if choice != EngineChoice::Gpu {
            return Ok(None);
        }
        Err(Diagnostic::error(Code::Device, "this build of shadeport cannot use a graphics device")
            .with_note("it was built without the `gpu` feature")
            .with_worded_remedy(
                "turn that feature on",
                "to get one that can, build it with",
                Control::Feature,
                "gpu",
            )
            .with_remedy("or render without a device", Control::Engine, "cpu")
            .into())
    }

    pub fn abandon(&self, stuck: &Device) {
        match *stuck {}
    }
}

impl Device {
    pub fn run<T>(&self, _: &impl Work<T>, _: &Sink<T>) -> Result<()> {
        match *self {}
    }

    pub fn is_given_up(&self) -> bool {
        match *self {}
    }

    pub fn describe(&self) -> String {
        match *self {}
    }
}
