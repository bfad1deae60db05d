//! Mip levels as Mesa's `glGenerateMipmap` makes them: each texel is one linear sample of the
//! level above, taken at its centre.

use bytemuck::cast_slice_mut;
use half::f16;
use rayon::prelude::*;

use super::Samples;
use crate::project::Dimension;

/// The size of the level below one of `size`.
pub(crate) fn halved(dimension: Dimension, [width, height, layers]: [u32; 3]) -> [u32; 3] {
    let half = |n: u32| (n / 2).max(1);
    let layers = if dimension == Dimension::Volume { half(layers) } else { layers };
    [half(width), half(height), layers]
}

/// The fewest texels that are worth another thread.
const SHARE: usize = 16_384;

/// Fills a level from the one above it. Each comes with its size, and both have one format.
pub(crate) fn halve((above, from): (&Samples, [u32; 3]), (below, to): (&mut Samples, [u32; 3])) {
    let below = below.bytes_mut();
    match above {
        Samples::R8(texels) => resample(texels, from, cast_slice_mut(below), to),
        Samples::Rgba8(texels) => resample(texels, from, cast_slice_mut(below), to),
        Samples::Rgba16Float(texels) => resample(texels, from, cast_slice_mut(below), to),
        Samples::Rgba32Float(texels) => resample(texels, from, cast_slice_mut(below), to),
    }
}

/// A stored value that can be blended with another.
trait Blend: Copy + Send + Sync {
    fn blend(self, other: Self, weight: f32) -> Self;
}

/// In steps of 1/256, rounded after each axis, which gives llvmpipe's very bytes.
impl Blend for u8 {
    #[inline(always)]
    fn blend(self, other: Self, weight: f32) -> Self {
        let steps = (weight * 256.0 + 0.5) as u16;
        ((u16::from(self) * (256 - steps) + u16::from(other) * steps + 128) >> 8) as u8
    }
}

impl Blend for f32 {
    #[inline(always)]
    fn blend(self, other: Self, weight: f32) -> Self {
        self + (other - self) * weight
    }
}

impl Blend for f16 {
    #[inline(always)]
    fn blend(self, other: Self, weight: f32) -> Self {
        f16::from_f32(self.to_f32().blend(other.to_f32(), weight))
    }
}

impl<T: Blend> Blend for [T; 4] {
    #[inline(always)]
    fn blend(self, other: Self, weight: f32) -> Self {
        let ([a, b, c, d], [e, f, g, h]) = (self, other);
        [a.blend(e, weight), b.blend(f, weight), c.blend(g, weight), d.blend(h, weight)]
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

fn resample<T: Blend>(texels: &[T], from: [u32; 3], below: &mut [T], to: [u32; 3]) {
    let [columns, rows, layers] = std::array::from_fn(|axis| taps(from[axis], to[axis]));
    let (width, height) = (from[0] as usize, from[1] as usize);
    let in_layer = |layer: usize, y: Tap, line: &mut [T]| {
        let row = |row: usize| &texels[(layer * height + row) * width..][..width];
        blend_rows([row(y.first), row(y.second)], y.weight, &columns, line);
    };
    let fill = |first: usize, lines: &mut [T]| {
        for (line, number) in lines.chunks_mut(columns.len()).zip(first..) {
            let (y, z) = (rows[number % rows.len()], layers[number / rows.len()]);
            in_layer(z.first, y, line);
            if z.weight != 0.0 {
                let mut far = line.to_vec();
                in_layer(z.second, y, &mut far);
                line.iter_mut().zip(far).for_each(|(near, far)| *near = near.blend(far, z.weight));
            }
        }
    };
    // Asking for threads starts them, which a small picture should not pay for.
    if below.len() < 2 * SHARE {
        return fill(0, below);
    }
    let each = SHARE.div_ceil(columns.len());
    let shares = below.par_chunks_mut(each * columns.len()).enumerate();
    shares.for_each(|(number, lines)| fill(number * each, lines));
}

#[allow(clippy::needless_range_loop, reason = "without LTO, `zip` stays a call")]
fn blend_rows<T: Blend>([low, high]: [&[T]; 2], weight: f32, columns: &[Tap], line: &mut [T]) {
    // The usual case, in a form that the compiler vectorises.
    if let ((low, []), (high, [])) = (low.as_chunks::<2>(), high.as_chunks::<2>()) {
        let (low, high) = (&low[..line.len()], &high[..line.len()]);
        for x in 0..line.len() {
            let ([a, b], [c, d]) = (low[x], high[x]);
            line[x] = a.blend(b, 0.5).blend(c.blend(d, 0.5), weight);
        }
        return;
    }
    for (texel, x) in line.iter_mut().zip(columns) {
        let across = |row: &[T]| row[x.first].blend(row[x.second], x.weight);
        *texel = across(low).blend(across(high), weight);
    }
}
