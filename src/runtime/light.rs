//! Averaging pictures as light adds up, and not as their sRGB numbers do.
//!
//! Only basic operations and `libm` are used, so the result is the same on every machine.

use std::sync::LazyLock;

use rayon::prelude::*;

use crate::diagnostic::Result;
use crate::media::Samples;
use crate::memory;

/// The straight pieces of a curve. With this many, each is within 2e-6 of it.
const PIECES: usize = 2048;
/// The pixels that one thread takes at a time.
const SHARE: usize = 1 << 14;
/// The weight of a transparent sample, so that a wholly transparent pixel still has its colour.
pub(super) const FAINTEST: f32 = 1.0 / (1 << 30) as f32;

static DECODING: LazyLock<Curve> = LazyLock::new(|| Curve::of(decode_exactly));
/// Takes the square root of the light, against which the curve is nearly straight.
static ENCODING: LazyLock<Curve> = LazyLock::new(|| Curve::of(|root| encode_exactly(root * root)));

/// The light that a displayed value stands for. Past 0 and 1, the curve goes on as it ends.
pub(super) fn decode_exactly(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { libm::powf((value + 0.055) / 1.055, 2.4) }
}

fn encode_exactly(light: f32) -> f32 {
    if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * libm::powf(light, 1.0 / 2.4) - 0.055 }
}

/// A function on 0 to 1: the value at the start of each piece, and its rise.
struct Curve(Box<[[f32; 2]]>);

impl Curve {
    fn of(function: fn(f32) -> f32) -> Self {
        let at = |piece: usize| {
            if piece == PIECES { 1.0 } else { function(piece as f32 / PIECES as f32) }
        };
        Self((0..=PIECES).map(|piece| [at(piece), at(piece + 1) - at(piece)]).collect())
    }

    #[inline]
    fn at(&self, unit: f32) -> f32 {
        let place = unit * PIECES as f32;
        let piece = place as i32;
        let [start, rise] = self.0[piece as usize];
        start + rise * (place - piece as f32)
    }
}

/// A weighted sum of pictures. The weights must come to 1.
pub(crate) struct Exposure {
    /// Always floats, in rows from the bottom.
    pub sums: Samples,
    pub size: [u32; 2],
    pub rules: Rules,
}

/// How samples count.
#[derive(Clone, Copy)]
pub(crate) struct Rules {
    /// Whether a sample is first brought to what a screen would show of it.
    pub clamps: bool,
    /// Whether a sample's colour counts only as much as it is opaque.
    pub weighs_by_alpha: bool,
}

impl Exposure {
    pub fn new(size @ [width, height]: [u32; 2], rules: Rules) -> Result<Self> {
        let pixels = width as usize * height as usize;
        let room = memory::claim(pixels as u64 * 16);
        let _room = room.map_err(|it| it.of(format!("the samples of {width}x{height} pixels")))?;
        Ok(Self { sums: Samples::Rgba32Float(vec![[0.0; 4]; pixels]), size, rules })
    }

    pub fn add(&mut self, texels: &Samples, weight: f32) {
        let (Rules { clamps, weighs_by_alpha }, curve) = (self.rules, &*DECODING);
        let decode = |value: f32| match value {
            0.0..=1.0 => curve.at(value),
            _ if clamps => unit(value),
            _ => decode_exactly(value),
        };
        let texels = texels.floats();
        self.sums().par_chunks_mut(SHARE).zip(texels.par_chunks(SHARE)).for_each(
            |(sums, texels)| {
                for (sum, &[r, g, b, a]) in sums.iter_mut().zip(texels) {
                    let alpha = weight * if weighs_by_alpha { unit(a).max(FAINTEST) } else { a };
                    let weight = if weighs_by_alpha { alpha } else { weight };
                    let sample =
                        [decode(r) * weight, decode(g) * weight, decode(b) * weight, alpha];
                    *sum = std::array::from_fn(|channel| sum[channel] + sample[channel]);
                }
            },
        );
    }

    /// The average as displayed values, with straight alpha.
    pub fn develop(mut self) -> Samples {
        let (weighs_by_alpha, curve) = (self.rules.weighs_by_alpha, &*ENCODING);
        let encode = |light: f32| match light {
            0.0..=1.0 => curve.at(light.sqrt()),
            _ => encode_exactly(light),
        };
        self.sums().par_chunks_mut(SHARE).for_each(|sums| {
            for sum in sums {
                let [r, g, b, a] = *sum;
                let scale = if weighs_by_alpha && a > 0.0 { 1.0 / a } else { 1.0 };
                let alpha = if weighs_by_alpha && a < 2.0 * FAINTEST { 0.0 } else { a };
                *sum = [encode(r * scale), encode(g * scale), encode(b * scale), alpha];
            }
        });
        self.sums
    }

    fn sums(&mut self) -> &mut [[f32; 4]] {
        bytemuck::cast_slice_mut(self.sums.bytes_mut())
    }
}

/// NaN becomes 0, as on a screen.
fn unit(value: f32) -> f32 {
    if value > 0.0 { value.min(1.0) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_16_bit_level_survives_being_averaged_with_itself() {
        let levels: Vec<_> = (0..=u16::MAX).map(|level| [f32::from(level) / 65_535.0; 4]).collect();
        let mut exposure =
            Exposure::new([256, 256], Rules { clamps: true, weighs_by_alpha: true }).unwrap();
        (0..7).for_each(|_| exposure.add(&Samples::Rgba32Float(levels.clone()), 1.0 / 7.0));
        for (found, level) in exposure.develop().floats().iter().zip(&levels) {
            assert!(
                found.iter().all(|it| (it - level[0]).abs() < 0.5 / 65_535.0),
                "{found:?} {level:?}"
            );
        }
    }
}
