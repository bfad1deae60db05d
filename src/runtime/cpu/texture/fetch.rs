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
            for at in 0..N {
                colours[at][0] = indices[at].int_to_float();
            }
        }
        Samples::Rgba8(texels) => {
            look_up_words(texels, &mut indices, u32::from_le_bytes);
            for at in 0..N {
                for channel in 0..4 {
                    let byte = indices[at].shr(8 * channel as u32).and(low_byte);
                    colours[at][channel] = byte.int_to_float();
                }
            }
        }
        Samples::Rgba16Float(_) | Samples::Rgba32Float(_) => {
            // A vector load of narrower stores waits for them, so all the stores go first.
            let mut found = [[[0.0; 4]; WIDEST]; N];
            look_up_floats(samples, &indices, &mut found);
            for at in 0..N {
                colours[at] = zero.transposed(&found[at]);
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
        Samples::Rgba16Float(texels) => look_up(texels, indices, found, |[r, g, b, a]| {
            let word = |half: half::f16| f32::from_bits(half.to_bits().into());
            [word(r), word(g), word(b), word(a)]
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
    for at in 0..indices.len() {
        let (found, lanes) = (&mut found[at], indices[at].lanes());
        for lane in 0..lanes.len() {
            let Some(&texel) = texels.get(lanes[lane].to_bits() as usize) else { break };
            found[lane] = words(texel);
        }
    }
}
