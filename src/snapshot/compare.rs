//! How far two pictures are apart, and whether that matters.

use std::fmt;

use image::{Rgb, RgbImage};

use super::flip;
use crate::project::ToleranceSettings;
use crate::runtime::EngineKind;

/// How far a picture may be from its baseline. It has to be within both limits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Tolerance {
    /// A pixel counts as changed if a channel differs by more than this.
    channel: u8,
    /// The share of pixels that may have changed.
    pixels: f64,
    /// The largest mean FLIP error.
    perceptual: f64,
}

impl Tolerance {
    pub const EXACT: Self = Self { channel: 0, pixels: 0.0, perceptual: 1.0 };

    /// Allows for drivers that round differently, and for a few pixels on an edge.
    const DEVICE: Self = Self { channel: 2, pixels: 0.001, perceptual: 0.05 };

    /// What the project file asks for, or else what `engine` needs.
    pub fn new(asked: ToleranceSettings, engine: EngineKind) -> Self {
        let ToleranceSettings { channel, pixels, perceptual } = asked;
        match (channel, pixels, perceptual, engine) {
            (None, None, None, EngineKind::Gpu) => Self::DEVICE,
            (None, None, Some(perceptual), _) => Self { channel: 0, pixels: 1.0, perceptual },
            _ => Self {
                channel: channel.unwrap_or(0),
                pixels: pixels.unwrap_or(0.0),
                perceptual: perceptual.unwrap_or(1.0),
            },
        }
    }

    /// How `new` differs from `old`, which has its size, if that is too much.
    pub fn exceeded(self, old: &RgbImage, new: &RgbImage) -> Option<Difference> {
        if old == new {
            return None;
        }
        let (mut pixels, mut largest) = (0, 0);
        let mut worst = [0; 2];
        for ((x, y, new), old) in new.enumerate_pixels().zip(old.pixels()) {
            let gap = gap(old, new);
            pixels += u64::from(gap > self.channel);
            if gap > largest {
                (largest, worst) = (gap, [x, y]);
            }
        }
        worst[1] = new.height() - 1 - worst[1];
        let share = pixels as f64 / (f64::from(new.width()) * f64::from(new.height()));
        let perceptual = flip::mean_error(old, new);
        let difference = Difference { pixels, share, largest, worst, perceptual, tolerance: self };
        (share > self.pixels || perceptual > self.perceptual).then_some(difference)
    }
}

/// How a picture differs from its baseline.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// How many pixels changed by more than the channel tolerance.
    pub pixels: u64,
    /// The same as a share, from 0 to 1.
    pub share: f64,
    /// The largest difference in a channel.
    pub largest: u8,
    /// A pixel that has it, counted from the bottom left.
    pub worst: [u32; 2],
    /// The mean FLIP error.
    pub perceptual: f64,
    #[serde(skip)]
    tolerance: Tolerance,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { pixels, share, largest, worst: [x, y], perceptual, tolerance } = *self;
        let noun = if pixels == 1 { "pixel" } else { "pixels" };
        write!(f, "{pixels} {noun} ({}) changed", percent(share))?;
        if tolerance.channel > 0 {
            write!(f, " by more than {}", tolerance.channel)?;
        }
        write!(f, ", by up to {largest} of 255 at {x},{y}; FLIP {perceptual:.4}")?;
        if perceptual > tolerance.perceptual {
            write!(f, "; the tolerance is FLIP {}", tolerance.perceptual)
        } else if tolerance.pixels > 0.0 {
            write!(f, "; the tolerance is {} of the pixels", percent(tolerance.pixels))
        } else {
            Ok(())
        }
    }
}

fn percent(share: f64) -> String {
    match share * 100.0 {
        percent if percent > 0.0 && percent < 0.01 => "under 0.01%".to_owned(),
        percent @ ..1.0 => format!("{percent:.2}%"),
        percent => format!("{percent:.1}%"),
    }
}

fn gap(old: &Rgb<u8>, new: &Rgb<u8>) -> u8 {
    old.0.into_iter().zip(new.0).map(|(old, new)| old.abs_diff(new)).max().unwrap_or(0)
}

/// The old picture in dark grey, with changes from magenta for the least to yellow for the most.
pub(super) fn difference_picture(old: &RgbImage, new: &RgbImage) -> RgbImage {
    RgbImage::from_fn(new.width(), new.height(), |x, y| {
        let old = old.get_pixel(x, y);
        match gap(old, new.get_pixel(x, y)) {
            0 => Rgb([old.0.iter().map(|channel| channel / 12).sum(); 3]),
            gap => {
                let heat = (f32::from(gap) / 255.0).sqrt();
                Rgb([190.0 + 130.0 * heat, 250.0 * heat, 200.0 - 200.0 * heat].map(|c| c as u8))
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether a grey picture passes when `count` of its 2,500 pixels are `by` lighter.
    fn passes(tolerance: Tolerance, count: u32, by: u8) -> bool {
        let grey = |x, y| Rgb([100 + if y * 50 + x < count { by } else { 0 }; 3]);
        let old = RgbImage::from_pixel(50, 50, Rgb([100; 3]));
        tolerance.exceeded(&old, &RgbImage::from_fn(50, 50, grey)).is_none()
    }

    #[test]
    fn the_built_in_engine_is_exact_and_a_device_is_not() {
        let [exact, device] = [EngineKind::Cpu, EngineKind::Gpu]
            .map(|engine| Tolerance::new(ToleranceSettings::default(), engine));
        assert!(passes(exact, 0, 0) && !passes(exact, 1, 1));
        assert!(passes(device, 2500, 1) && passes(device, 2, 100));
        assert!(!passes(device, 3, 3));
    }

    #[test]
    fn each_limit_can_fail_a_picture_alone() {
        let asked = |channel, pixels, perceptual| {
            Tolerance::new(ToleranceSettings { channel, pixels, perceptual }, EngineKind::Cpu)
        };
        assert!(passes(asked(Some(20), None, None), 2500, 20));
        assert!(!passes(asked(Some(20), None, None), 1, 21));
        assert!(!passes(asked(Some(20), None, Some(0.1)), 2500, 20));
        assert!(passes(asked(None, Some(0.1), None), 250, 99));
        assert!(!passes(asked(None, Some(0.1), None), 251, 1));
        assert!(passes(asked(None, None, Some(0.1)), 2500, 2));
    }
}
