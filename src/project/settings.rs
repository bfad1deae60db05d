//! What a project file says about rendering, variants and snapshots. Flags win over all of it.

use std::collections::BTreeMap;

use super::Define;
use crate::diagnostic::Location;

/// The settings of a project file. What it leaves out is `None` or empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Settings {
    pub render: RenderSettings,
    /// What the mouse and the keys do, in the file's order.
    pub timeline: Vec<Event>,
    /// Axes that are added to those found in the source, or take their place.
    pub axes: Vec<AxisSetting>,
    /// A variant is left out if it matches every entry of one of these: an axis, and its values.
    pub exclusions: Vec<BTreeMap<String, Vec<Define>>>,
    /// Seeds to sweep like an axis.
    pub seeds: Vec<u64>,
    pub test: TestSettings,
    /// Whether the file serves a folder of loose shaders, so that not all of it need suit this one.
    pub is_shared: bool,
}

/// The `[render]` table: defaults for the flags of the same names.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct RenderSettings {
    pub size: Option<[u32; 2]>,
    pub time: Option<f64>,
    pub frames: Option<u32>,
    pub fps: Option<f64>,
    /// In seconds, for moving pictures and sound.
    pub duration: Option<f64>,
    pub samples: Option<u32>,
    pub shutter: Option<f64>,
    pub warmup: Option<f64>,
    /// `loop` in the file.
    pub fade: Option<f64>,
    pub alpha: Option<bool>,
    /// Whether `depth` is 16.
    pub deep: Option<bool>,
    pub quality: Option<u8>,
    pub linear: Option<bool>,
}

/// The `[test]` table.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct TestSettings {
    /// Whether `test` leaves the shader out.
    pub skip: bool,
    pub size: Option<[u32; 2]>,
    /// A snapshot starts at each of these.
    pub times: Vec<f64>,
    /// How many frames lead up to a snapshot, its own included.
    pub frames: Option<u32>,
    pub fps: Option<f64>,
    /// Whether the Image's alpha is held too.
    pub alpha: bool,
    /// How many seconds of the Sound pass are held.
    pub sound: Option<f64>,
    pub tolerance: ToleranceSettings,
}

/// How far a picture may be from its baseline.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ToleranceSettings {
    /// The difference in a channel, of 255, up to which a pixel counts as unchanged.
    pub channel: Option<u8>,
    /// The share of pixels, from 0 to 1, that may have changed.
    pub pixels: Option<f64>,
    /// The largest perceptual error, from 0 to 1.
    pub perceptual: Option<f64>,
}

/// A macro and the values to try. `true` in the file is [`Define::On`], and `false` [`Define::Off`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct AxisSetting {
    pub name: String,
    pub values: Vec<Define>,
    /// Its name in the project file.
    pub location: Option<Location>,
}

/// Something that the user would do in the window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Event {
    pub at: Moment,
    pub action: Action,
}

/// An event happens just before the first frame that is at or past its moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Moment {
    /// By `iFrame`.
    Frame(u32),
    /// By `iTime`.
    Time(f64),
}

/// What an event does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Action {
    /// Moves the pointer, with the button as it is.
    MouseMove(Point),
    MouseDown,
    MouseUp,
    /// Holds a JavaScript `keyCode`.
    KeyDown(u8),
    KeyUp(u8),
}

/// A place in the frame, from its bottom left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Point {
    Pixels([f64; 2]),
    /// From 0 to 1, so that one timeline suits every size.
    Share([f64; 2]),
}

#[cfg(feature = "cpu")]
impl Point {
    /// The place in pixels, in a frame of `size`.
    pub fn in_frame(self, size: [u32; 2]) -> [f64; 2] {
        match self {
            Self::Pixels(pixels) => pixels,
            Self::Share([x, y]) => [x * f64::from(size[0]), y * f64::from(size[1])],
        }
    }
}

/// The keys that have a name, with their codes.
#[rustfmt::skip]
pub(crate) const KEY_NAMES: [(&str, u8); 17] = [
    ("backspace", 8), ("tab", 9), ("enter", 13), ("shift", 16), ("ctrl", 17), ("alt", 18),
    ("escape", 27), ("esc", 27), ("space", 32), ("pageup", 33), ("pagedown", 34), ("end", 35),
    ("home", 36), ("left", 37), ("up", 38), ("right", 39), ("down", 40),
];

/// The `keyCode` for a letter, a digit, `f1` to `f12`, one of [`KEY_NAMES`], or a code above 9.
pub(crate) fn key_code(name: &str) -> Option<u8> {
    let name = name.to_ascii_lowercase();
    if let &[key] = name.as_bytes() {
        return key.is_ascii_alphanumeric().then(|| key.to_ascii_uppercase());
    }
    match name.strip_prefix('f').map(str::parse::<u8>) {
        Some(Ok(number @ 1..=12)) => Some(111 + number),
        _ => KEY_NAMES.iter().find(|key| key.0 == name).map(|key| key.1).or(name.parse().ok()),
    }
}
