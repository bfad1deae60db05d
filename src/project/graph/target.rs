//! What passes draw into: the one place that states a target's size and format.

use std::collections::BTreeMap;

use super::{Formula, TargetId};

/// The side of the square that the Sound pass draws at a time.
pub(crate) const SOUND_BLOCK_SIDE: u32 = 512;

/// The side of a face of Cube A.
const CUBE_SIDE: u32 = 1024;

/// The shape of a target, and how long it keeps its texels.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TargetSpec {
    pub size: Size,
    pub format: TargetFormat,
    /// Whether a frame starts with what the last one left, rather than with zeros.
    pub lasts: bool,
}

impl TargetSpec {
    /// A buffer as the site has them.
    pub const BUFFER: Self =
        Self { size: Size::Frame, format: TargetFormat::Rgba32Float, lasts: true };

    const IMAGE: Self = Self { size: Size::Frame, format: TargetFormat::Rgba8, lasts: true };
    const CUBE: Self =
        Self { size: Size::Fixed([CUBE_SIDE; 2]), format: TargetFormat::Rgba16Float, lasts: true };
    const SOUND: Self =
        Self { size: Size::Fixed([SOUND_BLOCK_SIDE; 2]), format: TargetFormat::Rgba8, lasts: true };
}

/// How the width and height of a target are decided.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Size {
    Frame,
    /// The frame's times this, to the nearest pixel.
    Scaled(f64),
    Fixed([u32; 2]),
    /// Rounded down.
    Computed(Box<[Formula; 2]>),
}

#[cfg(feature = "cpu")]
impl Size {
    /// The size in pixels, at least 1 by 1. `uniform` gives the value of a custom uniform.
    pub fn in_frame(&self, frame: [u32; 2], uniform: &dyn Fn(&str) -> f64) -> [u32; 2] {
        // Longer than any engine takes, and short enough that a count of bytes cannot overflow.
        const LONGEST_SIDE: f64 = 1_048_576.0;
        let sides = match self {
            Self::Frame => return frame,
            Self::Fixed(size) => size.map(f64::from),
            Self::Scaled(scale) => frame.map(|side| (f64::from(side) * scale).round()),
            Self::Computed(sides) => sides.each_ref().map(|side| side.evaluate(frame, uniform)),
        };
        // NaN becomes 0, and then 1.
        sides.map(|side| (side.clamp(0.0, LONGEST_SIDE) as u32).max(1))
    }
}

/// How a target stores a texel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TargetFormat {
    Rgba8,
    Rgba16Float,
    Rgba32Float,
}

impl TargetFormat {
    /// As WebGPU names it.
    pub fn key(self) -> &'static str {
        ["rgba8unorm", "rgba16float", "rgba32float"][self as usize]
    }
}

/// The targets of a shader. One that is not declared is as the site has it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Targets(BTreeMap<TargetId, TargetSpec>);

impl Targets {
    pub fn declare(&mut self, id: TargetId, spec: TargetSpec) {
        self.0.insert(id, spec);
    }

    pub fn get(&self, id: TargetId) -> &TargetSpec {
        static SITE: [TargetSpec; 4] =
            [TargetSpec::IMAGE, TargetSpec::CUBE, TargetSpec::SOUND, TargetSpec::BUFFER];
        let [image, cube, sound, buffer] = &SITE;
        self.0.get(&id).unwrap_or(match id {
            TargetId::IMAGE => image,
            TargetId::CUBE_A => cube,
            TargetId::SOUND => sound,
            _ => buffer,
        })
    }

    /// Whether the site has a target of this name and shape.
    pub fn is_as_on_the_site(&self, id: TargetId) -> bool {
        id.is_the_sites() && self.get(id) == Self::default().get(id)
    }
}
