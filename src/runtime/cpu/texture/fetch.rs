//! Getting texels out of memory and into lanes.
//!
//! The loops over lanes are kept out of line. Inlined, they are compiled into long chains that take
//! vectors apart and put them together again, which is slower.

use crate::media::Samples;
use crate::runtime::cpu::math::{Lanes, WIDEST, from_half};

/// The texel at each index, which is in range. Bytes come as 0 to 255, and are scaled only after filtering.
#[inline(always)]
pub(super) fn fetch<L: Lanes, const N: usize>(
    samples: &Samples,
    mut indices: [L; N],
) -> [[L; 4]; N] {
    let (zero, low_byte) = (indices[0].word(0), indices[0].word(0xff));
    let mut colours = [[zero, zero, zero, zero.splat(255.0)]; N];
    match samples {
        Samples::R8(texels) => {
            look_up_words(texels, &mut indices, u32::from);
            for (colour, red) in colours.iter_mut().zip(&indices) {
                colour[0] = red.int_to_float();
            }
        }
        Samples::Rgba8(texels) => {
            look_up_words(texels, &mut indices, u32::from_le_bytes);
            for (colour, bytes) in colours.iter_mut().zip(&indices) {
                for (channel, shift) in colour.iter_mut().zip([0, 8, 16, 24]) {
                    *channel = bytes.shr(shift).and(low_byte).int_to_float();
                }
            }
        }
        Samples::Rgba16Float(_) | Samples::Rgba32Float(_) => {
            // A vector load of narrower stores waits for them, so all the stores go first.
            let mut found = [[[0.0; 4]; WIDEST]; N];
            look_up_floats(samples, &indices, &mut found);
            for (colour, found) in colours.iter_mut().zip(&found) {
                *colour = zero.transposed(found);
            }
            if let Samples::Rgba16Float(_) = samples {
                for channel in colours.as_flattened_mut() {
                    *channel = from_half(*channel);
                }
            }
        }
    }
    colours
}

/// Replaces each index with its texel.
#[inline(never)]
fn look_up_words<T: Copy, L: Lanes>(texels: &[T], indices: &mut [L], word: impl Fn(T) -> u32) {
    for index in indices {
        for lane in index.lanes_mut() {
            let Some(&texel) = texels.get(lane.to_bits() as usize) else { break };
            *lane = f32::from_bits(word(texel));
        }
    }
}

/// A 16-bit float comes as its bits.
#[inline(never)]
fn look_up_floats<L: Lanes>(samples: &Samples, indices: &[L], found: &mut [[[f32; 4]; WIDEST]]) {
    match samples {
        Samples::Rgba32Float(texels) => look_up(texels, indices, found, |texel| texel),
        Samples::Rgba16Float(texels) => look_up(texels, indices, found, |texel| {
            texel.map(|half| f32::from_bits(half.to_bits().into()))
        }),
        Samples::R8(_) | Samples::Rgba8(_) => {}
    }
}

#[inline(always)]
fn look_up<T: Copy, L: Lanes>(
    texels: &[T],
    indices: &[L],
    found: &mut [[[f32; 4]; WIDEST]],
    words: impl Fn(T) -> [f32; 4],
) {
    for (found, index) in found.iter_mut().zip(indices) {
        for (found, lane) in found.iter_mut().zip(index.lanes()) {
            let Some(&texel) = texels.get(lane.to_bits() as usize) else { break };
            *found = words(texel);
        }
    }
}
