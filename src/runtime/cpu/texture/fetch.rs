//! Getting texels out of memory and into lanes.
//!
//! The loops over lanes are kept out of line. Inlined, they are compiled into long chains that take
//! vectors apart and put them together again, which is slower.

use super::{Mip, Sampler};
use crate::media::Samples;
use crate::runtime::cpu::math::{Lanes, Numbers, WIDEST, from_half};

/// The texels of a texture of one level, which are made when they are asked for.
pub trait Tiled: Sync {
    /// Those at `indices`, in that order.
    fn texels(&self, indices: &[u32]) -> Samples;
}

/// Lanes that can reach a texture's memory.
pub trait Fetch: Lanes {
    /// A mip level: one for all lanes, or one for each.
    type Level: Copy;

    /// For each lane, what `read` gives at the level that the lane's integer names.
    fn by_level(self, read: impl Fn(Self::Level) -> [Self; 4]) -> [Self; 4];

    /// A word that describes the level. `self` only vouches for the instruction set.
    fn of_level(self, sampler: &Sampler, level: Self::Level, word: impl Fn(&Mip) -> u32) -> Self;

    /// The texel at each index, which is in range. Bytes come as 0 to 255, and are scaled only
    /// after filtering.
    fn fetch(sampler: &Sampler, level: Self::Level, index: Self) -> [Self; 4];

    /// What `blend` makes of the texels at the corners of a square, row by row.
    fn fetch_square(
        sampler: &Sampler,
        level: Self::Level,
        corners: [Self; 4],
        blend: impl Fn([[Self; 4]; 4]) -> [Self; 4],
    ) -> [Self; 4];
}

impl<L: Numbers> Fetch for L {
    type Level = usize;

    #[inline(always)]
    fn by_level(self, read: impl Fn(usize) -> [Self; 4]) -> [Self; 4] {
        let (mut colour, mut level) = ([self; 4], self.lanes()[0].to_bits());
        let mut left = 1_u32 << level;
        if L::any(!self.int_eq(self.word(level))) {
            left = self.lanes().iter().fold(0, |levels, lane| levels | 1 << lane.to_bits());
        }
        while left != 0 {
            (level, left) = (left.trailing_zeros(), left & (left - 1));
            let (found, is_here) = (read(level as usize), self.int_eq(self.word(level)));
            for channel in 0..4 {
                colour[channel] = L::select(is_here, found[channel], colour[channel]);
            }
        }
        colour
    }

    #[inline(always)]
    fn of_level(self, sampler: &Sampler, level: usize, word: impl Fn(&Mip) -> u32) -> Self {
        self.word(word(&sampler.mips[level]))
    }

    #[inline(always)]
    fn fetch(sampler: &Sampler, level: usize, index: Self) -> [Self; 4] {
        fetch(sampler, level, [index])[0]
    }

    #[inline(always)]
    fn fetch_square(
        sampler: &Sampler,
        level: usize,
        corners: [Self; 4],
        blend: impl Fn([[Self; 4]; 4]) -> [Self; 4],
    ) -> [Self; 4] {
        blend(fetch(sampler, level, corners))
    }
}

/// The four bytes of each word, as floats.
#[inline(always)]
pub fn bytes_of<L: Lanes>(word: L) -> [L; 4] {
    let mut bytes = [word, word.shr(8), word.shr(16), word.shr(24)];
    for byte in &mut bytes[..3] {
        *byte = byte.and(word.word(0xff));
    }
    for byte in &mut bytes {
        *byte = byte.int_to_float();
    }
    bytes
}

#[inline(always)]
fn fetch<L: Numbers, const N: usize>(
    sampler: &Sampler,
    level: usize,
    mut indices: [L; N],
) -> [[L; 4]; N] {
    let few;
    let samples = match sampler.tiled {
        None => sampler.mips[level].samples,
        Some(tiled) => {
            few = collect(tiled, &mut indices);
            &few
        }
    };
    let zero = indices[0].word(0);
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
                colours[at] = bytes_of(indices[at]);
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

/// The texels at `indices`, which are changed to count among those.
#[cold]
#[inline(never)]
fn collect<L: Numbers>(tiled: &dyn Tiled, indices: &mut [L]) -> Samples {
    let lanes = indices.iter_mut().flat_map(L::lanes_mut).zip(0..);
    let renumber = |(lane, at)| std::mem::replace::<f32>(lane, f32::from_bits(at)).to_bits();
    tiled.texels(&lanes.map(renumber).collect::<Vec<_>>())
}

/// Replaces each index with its texel.
#[inline(never)]
fn look_up_words<T: Copy, L: Numbers>(texels: &[T], indices: &mut [L], word: impl Fn(T) -> u32) {
    for index in indices {
        for lane in index.lanes_mut() {
            let Some(&texel) = texels.get(lane.to_bits() as usize) else { break };
            *lane = f32::from_bits(word(texel));
        }
    }
}

/// A 16-bit float comes as its bits.
#[inline(never)]
fn look_up_floats<L: Numbers>(samples: &Samples, indices: &[L], found: &mut [[[f32; 4]; WIDEST]]) {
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
fn look_up<T: Copy, L: Numbers>(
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
