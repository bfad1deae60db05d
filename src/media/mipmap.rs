//! Mip levels as Mesa's `glGenerateMipmap` makes them: each texel is one linear sample of the
//! level above, taken at its centre.

use half::f16;

use super::Samples;
use crate::project::Dimension;

/// The size of the level below one of `size`.
pub(crate) fn halved(dimension: Dimension, [width, height, layers]: [u32; 3]) -> [u32; 3] {
    let half = |n: u32| (n / 2).max(1);
    let layers = if dimension == Dimension::Volume { half(layers) } else { layers };
    [half(width), half(height), layers]
}

/// The level below `above`, whose size is `size`.
pub(crate) fn halve(dimension: Dimension, size: [u32; 3], above: &Samples) -> Samples {
    let to = halved(dimension, size);
    match above {
        Samples::R8(texels) => Samples::R8(resample(texels, size, to)),
        Samples::Rgba8(texels) => Samples::Rgba8(resample(texels, size, to)),
        Samples::Rgba16Float(texels) => Samples::Rgba16Float(resample(texels, size, to)),
        Samples::Rgba32Float(texels) => Samples::Rgba32Float(resample(texels, size, to)),
    }
}

/// A stored value that can be blended with another.
trait Blend: Copy {
    fn blend(self, other: Self, weight: f32) -> Self;
}

/// In steps of 1/256, rounded after each axis, which gives llvmpipe's very bytes.
impl Blend for u8 {
    fn blend(self, other: Self, weight: f32) -> Self {
        let steps = (weight * 256.0 + 0.5) as u16;
        ((u16::from(self) * (256 - steps) + u16::from(other) * steps + 128) >> 8) as u8
    }
}

impl Blend for f32 {
    fn blend(self, other: Self, weight: f32) -> Self {
        self + (other - self) * weight
    }
}

impl Blend for f16 {
    fn blend(self, other: Self, weight: f32) -> Self {
        f16::from_f32(self.to_f32().blend(other.to_f32(), weight))
    }
}

impl<T: Blend> Blend for [T; 4] {
    fn blend(self, other: Self, weight: f32) -> Self {
        std::array::from_fn(|i| self[i].blend(other[i], weight))
    }
}

/// The two texels around a sample along one axis, and the weight of the second.
#[derive(Clone, Copy)]
struct Tap {
    first: usize,
    second: usize,
    weight: f32,
}

fn taps(from: u32, to: u32) -> Vec<Tap> {
    let (from, to) = (from as usize, to as usize);
    let tap = |index: usize| {
        // The centre of texel `index`, in source texels times 2 * `to`, which keeps it whole.
        let centre = (2 * index + 1) * from - to;
        let first = centre / (2 * to);
        let weight = (centre % (2 * to)) as f32 / (2 * to) as f32;
        Tap { first, second: (first + 1).min(from - 1), weight }
    };
    (0..to).map(tap).collect()
}

fn resample<T: Blend>(texels: &[T], from: [u32; 3], to: [u32; 3]) -> Vec<T> {
    let [columns, rows, layers] = std::array::from_fn(|axis| taps(from[axis], to[axis]));
    let (width, height) = (from[0] as usize, from[1] as usize);
    let in_layer = |layer: usize, y: Tap| {
        let row =
            |row: usize| narrowed(&texels[(layer * height + row) * width..][..width], &columns);
        blended(row(y.first), &row(y.second), y.weight)
    };
    let mut below = Vec::with_capacity(columns.len() * rows.len() * layers.len());
    for z in layers {
        for &y in &rows {
            let near = in_layer(z.first, y);
            below.extend(match z.weight {
                0.0 => near,
                weight => blended(near, &in_layer(z.second, y), weight),
            });
        }
    }
    below
}

fn narrowed<T: Blend>(row: &[T], columns: &[Tap]) -> Vec<T> {
    match row.as_chunks() {
        // The usual case, in a form that the compiler vectorises.
        (pairs, []) => pairs.iter().map(|[left, right]| left.blend(*right, 0.5)).collect(),
        _ => columns.iter().map(|x| row[x.first].blend(row[x.second], x.weight)).collect(),
    }
}

fn blended<T: Blend>(mut row: Vec<T>, other: &[T], weight: f32) -> Vec<T> {
    row.iter_mut().zip(other).for_each(|(texel, other)| *texel = texel.blend(*other, weight));
    row
}
