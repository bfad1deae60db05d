//! Takes the place of the sound devices in a build that has none.

use super::Refusal;

/// None is ever opened.
pub(super) type Stream = ();

pub(super) fn play(_: impl FnMut(&mut [[f32; 2]], u32)) -> Result<Stream, Refusal> {
    Err(refusal())
}

pub(super) fn record(_: impl FnMut(&[f32])) -> Result<Stream, Refusal> {
    Err(refusal())
}

fn refusal() -> Refusal {
    Refusal {
        reason: "this shadeport was built without the `audio` feature".to_owned(),
        help: "install ALSA's headers (`apt install libasound2-dev`) and build with `--features audio`",
    }
}
