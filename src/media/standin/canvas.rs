//! Colours, and a picture to paint smooth shapes on.

use std::ops::{Add, Mul};

use rayon::prelude::*;

use crate::media::{Samples, Texels};

/// Red, green and blue in 0..1, and a fourth number that only fills the vector register.
#[derive(Clone, Copy, Default)]
pub(super) struct Colour([f32; 4]);

/// The colour `0xrrggbb`.
pub(super) const fn rgb(hex: u32) -> Colour {
    let [_, r, g, b] = hex.to_be_bytes();
    Colour([r as f32 / 255.0, g as f32 / 255.0, b as f32 / 255.0, 0.0])
}

impl Colour {
    /// Goes `amount` of the way to `other`, and no farther.
    pub fn mix(self, other: Self, amount: f32) -> Self {
        let amount = amount.clamp(0.0, 1.0);
        self * (1.0 - amount) + other * amount
    }

    pub fn texel(self) -> [u8; 4] {
        // Adding 2^23 leaves the nearest whole number in the low bits, quicker than a cast does.
        let byte =
            |component: f32| (component.clamp(0.0, 1.0) * 255.0 + 8_388_608.0).to_bits() as u8;
        let [r, g, b, _] = self.0.map(byte);
        [r, g, b, u8::MAX]
    }
}

impl Add for Colour {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] + other.0[i]))
    }
}

impl Mul<f32> for Colour {
    type Output = Self;

    fn mul(self, factor: f32) -> Self {
        Self(self.0.map(|component| component * factor))
    }
}

/// The values of a function at each column and row, worked out in parallel.
pub(super) fn tabulate<T: Clone + Default + Send>(
    [width, height]: [u32; 2],
    value: impl Fn(i32, i32) -> T + Sync,
) -> Vec<T> {
    let mut values = vec![T::default(); (width * height) as usize];
    values.par_chunks_mut(width as usize).enumerate().for_each(|(y, row)| {
        (0..).zip(row).for_each(|(x, slot)| *slot = value(x, y as i32));
    });
    values
}

/// An opaque picture. Shapes are placed in units of its height, from the middle of its top edge.
#[derive(Clone)]
pub(super) struct Canvas {
    size: [u32; 2],
    texels: Vec<[u8; 4]>,
}

impl Canvas {
    /// A picture with the colour that `paint` gives for each column and row.
    pub fn new(size: [u32; 2], paint: impl Fn(i32, i32) -> Colour + Sync) -> Self {
        Self { size, texels: tabulate(size, |x, y| paint(x, y).texel()) }
    }

    pub fn rectangle(&mut self, from: [f32; 2], to: [f32; 2], colour: Colour) {
        self.shape(from, to, 0.0, colour, |[x, y]| {
            (from[0] - x).max(x - to[0]).max(from[1] - y).max(y - to[1])
        });
    }

    pub fn disc(&mut self, centre: [f32; 2], radius: f32, colour: Colour) {
        self.stroke(centre, centre, radius, colour);
    }

    /// A line with round ends.
    pub fn stroke(&mut self, from: [f32; 2], to: [f32; 2], radius: f32, colour: Colour) {
        let segment = Segment::new(from, to);
        self.shape(from, to, radius, colour, |point| {
            segment.squared_distance(point).sqrt() - radius
        });
    }

    pub fn into_texels(self) -> Texels {
        Texels::flat(self.size[0], self.size[1], Samples::Rgba8(self.texels))
    }

    /// Paints where `distance` is negative, which is within `margin` of the box from `a` to `b`.
    fn shape(
        &mut self,
        a: [f32; 2],
        b: [f32; 2],
        margin: f32,
        colour: Colour,
        distance: impl Fn([f32; 2]) -> f32,
    ) {
        let (unit, origin) = (self.size[1] as f32, [self.size[0] as f32 / 2.0, 0.0]);
        let [columns, rows] = [0, 1].map(|axis| {
            let texel = |place: f32| (place * unit + origin[axis]) as u32;
            let end = texel(a[axis].max(b[axis]) + margin) + 2;
            texel(a[axis].min(b[axis]) - margin).saturating_sub(1)..end.min(self.size[axis])
        });
        let ink = colour.texel();
        for y in rows {
            for x in columns.clone() {
                let point = [(x as f32 + 0.5 - origin[0]) / unit, (y as f32 + 0.5) / unit];
                let cover = ((0.5 - distance(point) * unit).clamp(0.0, 1.0) * 256.0) as u32;
                let texel = &mut self.texels[(y * self.size[0] + x) as usize];
                for (under, ink) in texel.iter_mut().zip(ink) {
                    *under =
                        ((u32::from(*under) * (256 - cover) + u32::from(ink) * cover) >> 8) as u8;
                }
            }
        }
    }
}

/// A straight piece of a line.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub start: [f32; 2],
    pub end: [f32; 2],
    inverse_square: f32,
}

impl Segment {
    pub fn new(start: [f32; 2], end: [f32; 2]) -> Self {
        let [dx, dy] = [end[0] - start[0], end[1] - start[1]];
        Self { start, end, inverse_square: 1.0 / (dx * dx + dy * dy).max(1e-12) }
    }

    #[inline]
    pub fn squared_distance(&self, point: [f32; 2]) -> f32 {
        let [dx, dy] = [self.end[0] - self.start[0], self.end[1] - self.start[1]];
        let [x, y] = [point[0] - self.start[0], point[1] - self.start[1]];
        let along = ((x * dx + y * dy) * self.inverse_square).clamp(0.0, 1.0);
        let [u, v] = [x - along * dx, y - along * dy];
        u * u + v * v
    }
}
