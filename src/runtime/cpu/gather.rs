//! Adding a sample's light to a sum while it is still in the processor's registers.

use super::math::{Function, Lanes, function};
use crate::runtime::light::{FAINTEST, Rules};

/// The sRGB curve from 0.04045 to 1, highest power first. It is a fit, good to a twentieth of a
/// 16-bit level, and takes a quarter of the time of `pow`.
const CURVE: [f32; 10] = [
    0.168_665_32,
    -0.849_134_3,
    1.859_702_5,
    -2.356_212,
    1.972_152_4,
    -1.256_913,
    0.950_495_4,
    0.474_446_4,
    0.035_957_754,
    0.000_840_337_95,
];

/// How much of a draw's light is added.
#[derive(Clone, Copy)]
pub(super) struct Gain {
    pub weight: f32,
    pub rules: Rules,
}

impl Gain {
    /// What [`Exposure::add`](crate::runtime::light::Exposure::add) adds for `colour`.
    #[inline(always)]
    pub fn light<L: Lanes>(self, mut colour: [L; 4]) -> [L; 4] {
        let Rules { clamps, weighs_by_alpha } = self.rules;
        let [zero, one] = [colour[3].splat(0.0), colour[3].splat(1.0)];
        let mut weight = one * self.weight;
        if weighs_by_alpha {
            weight = weight * colour[3].greater(one * FAINTEST).lesser(one);
        }
        colour[3] = if weighs_by_alpha { weight } else { weight * colour[3] };
        for channel in &mut colour[..3] {
            let value = if clamps { channel.greater(zero).lesser(one) } else { *channel };
            let mut curved = one * CURVE[0];
            for &factor in &CURVE[1..] {
                curved = curved.fused(value, one * factor);
            }
            curved = L::select(value.lt(one), curved.lesser(one), one);
            if !clamps && L::any(!value.le(one)) {
                let base = value * (1.0 / 1.055) + 0.055 / 1.055;
                let bright = function::Pow::apply(base, one * 2.4, zero);
                curved = L::select(value.le(one), curved, bright);
            }
            *channel = L::select(value.le(one * 0.04045), value * (1.0 / 12.92), curved) * weight;
        }
        colour
    }
}
