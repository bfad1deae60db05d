//! White noise with the relations that shaders rely on, and two kinds of dither.

use rayon::prelude::*;

use super::field::hash;
use crate::media::{Samples, Texels};
use crate::project::Dimension;

const VOLUME_SIDE: u32 = 32;

fn byte(seed: u32, index: u32) -> u8 {
    (hash(seed, index) >> 24) as u8
}

fn square<T>(side: u32, texel: impl Fn(u32, u32) -> T) -> Vec<T> {
    (0..side * side).map(|index| texel(index % side, index / side)).collect()
}

pub(super) fn grey(side: u32) -> Texels {
    Texels::flat(side, side, Samples::R8(square(side, |x, y| byte(side, y * side + x))))
}

/// Alpha is the blue of the next texel.
pub(super) fn rgba_small() -> Texels {
    let texel = |x, y| {
        let index = y * 64 + x;
        [byte(1, index), byte(2, index), byte(3, index), byte(3, (index + 1) % (64 * 64))]
    };
    Texels::flat(64, 64, Samples::Rgba8(square(64, texel)))
}

/// Green and alpha are red and blue moved by (37, 17), so one fetch gives two slices of 3D noise.
pub(super) fn rgba_medium() -> Texels {
    let at = |seed, x: u32, y: u32| byte(seed, y % 256 * 256 + x % 256);
    let texel = |x, y| {
        let (u, v) = (x + 256 - 37, y + 256 - 17);
        [at(4, x, y), at(4, u, v), at(5, x, y), at(5, u, v)]
    };
    Texels::flat(256, 256, Samples::Rgba8(square(256, texel)))
}

/// The first quarter of [`rgba_volume`]'s bytes.
pub(super) fn grey_volume() -> Texels {
    let texels = (0..VOLUME_SIDE.pow(3)).map(|index| byte(6, index));
    Texels::new(Dimension::Volume, [VOLUME_SIDE; 3], Samples::R8(texels.collect()))
}

pub(super) fn rgba_volume() -> Texels {
    let texels = (0..VOLUME_SIDE.pow(3)).map(|index| [0, 1, 2, 3].map(|c| byte(6, 4 * index + c)));
    Texels::new(Dimension::Volume, [VOLUME_SIDE; 3], Samples::Rgba8(texels.collect()))
}

/// The 8x8 ordered dither.
pub(super) fn bayer() -> Texels {
    let texel = |x: u32, y: u32| {
        let digit = |bit: u32| 2 * ((x ^ y) >> bit & 1) + (y >> bit & 1);
        (64 * digit(0) + 16 * digit(1) + 4 * digit(2)) as u8
    };
    Texels::flat(8, 8, Samples::R8(square(8, texel)))
}

/// Blue noise repeats at this size, which takes a sixteenth of the time that the whole would.
const TILE: u32 = 256;

/// Four unrelated planes of noise without low frequencies, each with every level equally often.
pub(super) fn blue() -> Texels {
    let planes: Vec<_> = (7..11).into_par_iter().map(blue_plane).collect();
    let tile = square(TILE, |x, y| {
        std::array::from_fn(|plane| (planes[plane][(y * TILE + x) as usize] >> 8) as u8)
    });
    let band: Vec<_> = tile.chunks_exact(TILE as usize).map(|row| row.repeat(4)).collect();
    Texels::flat(4 * TILE, 4 * TILE, Samples::Rgba8(band.concat().repeat(4)))
}

/// Takes the blur out of white noise and spreads the levels evenly again, until both hold.
fn blue_plane(seed: u32) -> Vec<i32> {
    const ROUNDS: usize = 6;
    let mut plane = square(TILE, |x, y| (hash(seed, y * TILE + x) >> 16) as i32);
    for _ in 0..ROUNDS {
        let blur = blur_and_transpose(&blur_and_transpose(&plane));
        let keys =
            plane.iter().zip(blur).map(|(value, blur)| (value - blur + 65_536) as usize >> 4);
        plane = ranks(&keys.collect::<Vec<_>>());
    }
    plane
}

fn blur_and_transpose(plane: &[i32]) -> Vec<i32> {
    square(TILE, |y, x| {
        let at = |offset: u32| plane[(y * TILE + (x + TILE - 2 + offset) % TILE) as usize];
        (at(0) + 4 * at(1) + 6 * at(2) + 4 * at(3) + at(4)) / 16
    })
}

/// Each key's place in sorted order, by counting. Keys are below 8192.
fn ranks(keys: &[usize]) -> Vec<i32> {
    let mut next = vec![0; 8193];
    keys.iter().for_each(|&key| next[key + 1] += 1);
    (1..next.len()).for_each(|key| next[key] += next[key - 1]);
    let rank = |&key: &usize| {
        next[key] += 1;
        next[key] - 1
    };
    keys.iter().map(rank).collect()
}
