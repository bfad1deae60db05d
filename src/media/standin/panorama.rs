//! Cubemaps: three places, each a colour for every direction.

use std::f32::consts::TAU;

use super::canvas::{Colour, rgb, tabulate};
use super::field::{Field, ramp, random, split};
use crate::media::{Samples, Texels};
use crate::project::Dimension;

/// A unit vector, with y up.
type Direction = [f32; 3];

pub(super) fn sharp(side: u32, place: impl Fn(Direction) -> Colour + Sync) -> Texels {
    let texels = tabulate([side, 6 * side], |x, y| place(direction(side, x, y)).texel());
    Texels::new(Dimension::Cube, [side, side, 6], Samples::Rgba8(texels))
}

/// The place as a rough surface reflects it. Blurring by direction leaves no seam between faces.
pub(super) fn blurred(place: impl Fn(Direction) -> Colour + Sync) -> Texels {
    const LIGHTS: u32 = 6;
    const FINER: i32 = 8;
    let lights = tabulate([LIGHTS, 6 * LIGHTS], |x, y| {
        let rays = (0..FINER * FINER).map(|ray| {
            direction(LIGHTS * FINER as u32, x * FINER + ray % FINER, y * FINER + ray / FINER)
        });
        let sum = rays.map(&place).fold(Colour::default(), |sum, colour| sum + colour);
        (direction(LIGHTS, x, y), sum * (1.0 / (FINER * FINER) as f32))
    });
    sharp(64, |[x, y, z]| {
        let (mut sum, mut total) = (Colour::default(), 0.0);
        for &(towards, colour) in &lights {
            let nearness = x * towards[0] + y * towards[1] + z * towards[2] - 0.8;
            if nearness > 0.0 {
                let weight = nearness * nearness * nearness;
                (sum, total) = (sum + colour * weight, total + weight);
            }
        }
        sum * (1.0 / total)
    })
}

/// The direction of a texel, with the six faces stacked in rows.
fn direction(side: u32, column: i32, row: i32) -> Direction {
    let [a, b] =
        [column, row % side as i32].map(|texel| (2 * texel + 1) as f32 / side as f32 - 1.0);
    let ray = match row / side as i32 {
        0 => [1.0, -b, -a],
        1 => [-1.0, -b, a],
        2 => [a, 1.0, b],
        3 => [a, -1.0, -b],
        4 => [a, -b, 1.0],
        _ => [-a, -b, -1.0],
    };
    let length = (1.0 + a * a + b * b).sqrt();
    ray.map(|component| component / length)
}

/// Where a ray from the eye meets a hall that runs along z.
enum Hit {
    Floor {
        x: f32,
        z: f32,
    },
    /// `along` is measured level, and `height` from the floor.
    Wall {
        along: f32,
        height: f32,
    },
    Above {
        x: f32,
        z: f32,
    },
}

fn hall([x, y, z]: Direction, half_width: f32, half_length: f32, top: f32) -> Hit {
    const EYE: f32 = 1.7;
    let (to_side, to_end) = (half_width / x.abs(), half_length / z.abs());
    let (reach, along) =
        if to_side < to_end { (to_side, z * to_side) } else { (to_end, x * to_end) };
    match EYE + y * reach {
        ..0.0 => Hit::Floor { x: -x * EYE / y, z: -z * EYE / y },
        height if height < top => Hit::Wall { along, height },
        _ => Hit::Above { x: x * (top - EYE) / y, z: z * (top - EYE) / y },
    }
}

/// The distance to the nearest multiple of `spacing`.
fn off_centre(value: f32, spacing: f32) -> f32 {
    (split(value / spacing + 0.5).1 - 0.5).abs() * spacing
}

/// 1 inside an opening with a round top, which stands on `height` 0.
fn arch(off_centre: f32, height: f32, radius: f32, spring: f32) -> f32 {
    let rise = (height - spring).max(0.0);
    let outside = ((off_centre * off_centre + rise * rise).sqrt() - radius).max(-height);
    ramp(0.06, -0.06, outside)
}

/// A narrow court between grey arcades, under a strip of bright sky.
pub(super) fn courtyard() -> impl Fn(Direction) -> Colour + Sync {
    let stains = Field::fractal(200, 256, 8, 0.65);
    move |direction| match hall(direction, 7.0, 30.0, 15.0) {
        Hit::Floor { x, z } => {
            let joint = ramp(0.0, 0.04, off_centre(x, 1.2).min(off_centre(z, 0.8)));
            rgb(0x5a5650) * (0.75 + 0.25 * joint + 0.06 * stains.sample(20.0 * x, 20.0 * z))
        }
        Hit::Wall { along, height } => {
            let bay = off_centre(along, 3.5);
            let windows = arch(bay, height - 6.3, 0.6, 1.7) + arch(bay, height - 10.8, 0.6, 1.5);
            let cornice = ramp(0.1, 0.35, off_centre(height - 0.8, 4.6));
            let light = 0.45 + 0.035 * height + 0.04 * stains.sample(9.0 * along, 4.0 * height);
            let wall = rgb(0xb5a890) * (light * (0.55 + 0.45 * cornice));
            wall.mix(rgb(0x232a33), windows).mix(rgb(0x15130f), arch(bay, height, 1.3, 3.2))
        }
        Hit::Above { x, z } => {
            rgb(0xc9dbf2).mix(rgb(0xffffff), 0.7 + 0.3 * stains.sample(3.0 * x, 3.0 * z))
        }
    }
}

/// A dim, golden church with bright windows.
pub(super) fn nave() -> impl Fn(Direction) -> Colour + Sync {
    let veins = Field::fractal(210, 256, 8, 0.65);
    move |direction| match hall(direction, 9.0, 22.0, 16.0) {
        Hit::Floor { x, z } => {
            let diamond = ramp(0.95, 1.05, off_centre(x, 2.0) + off_centre(z, 2.0));
            rgb(0x75604a).mix(rgb(0x3d2820), diamond)
                * (1.0 + 0.1 * veins.sample(25.0 * x, 25.0 * z))
        }
        Hit::Wall { along, height } => {
            let bay = off_centre(along, 7.0);
            let fluting = ramp(2.5, 2.7, bay) * (0.15 + off_centre(along, 0.5));
            let frieze = ramp(0.7, 0.5, (height - 10.0).abs());
            let wall =
                rgb(0x7a5c40) * (0.8 + fluting + 0.1 * veins.sample(8.0 * along, 8.0 * height));
            let aisle = rgb(0x1c120c).mix(rgb(0xffc070), arch(bay, height - 2.5, 0.35, 0.6));
            let wall = wall.mix(rgb(0xb98c3a), frieze).mix(aisle, arch(bay, height, 2.2, 6.0));
            wall.mix(rgb(0xf4f6ff), arch(bay, height - 11.5, 1.1, 2.2))
        }
        Hit::Above { x, z } => {
            let coffer = ramp(0.6, 0.9, off_centre(x, 2.2).max(off_centre(z, 2.2)));
            let radius = (x * x + z * z).sqrt();
            let dome = rgb(0xfff6e0).mix(rgb(0x8a7050), ramp(1.0, 4.5, radius));
            rgb(0x4a3018).mix(rgb(0x9c7434), coffer).mix(dome, ramp(5.2, 5.0, radius))
        }
    }
}

/// Grass and a ring of trees, under blue sky with clouds and a sun.
pub(super) fn clearing() -> impl Fn(Direction) -> Colour + Sync {
    const SUN: Direction = [0.48, 0.64, 0.6];
    const TRUNKS: f32 = 48.0;
    let (clouds, leaves) = (Field::fractal(220, 256, 8, 0.55), Field::fractal(221, 256, 16, 0.85));
    move |[x, y, z]| {
        let flatten = 1.0 / (y.abs() + 0.25);
        let (u, v) = (x * flatten, z * flatten);
        if y < -0.08 {
            let sunlit = 0.5 + 0.3 * clouds.sample(70.0 * u, 70.0 * v);
            let grass = rgb(0x3b3a1e).mix(rgb(0x71823a), sunlit);
            let blades = 0.12 * leaves.sample(110.0 * u, 110.0 * v);
            return grass * (0.5 + 0.5 * ramp(-0.08, -0.25, y) + blades);
        }
        let cloud = ramp(0.0, 1.6, clouds.sample(40.0 * u, 40.0 * v));
        let glare = ramp(0.9, 1.0, x * SUN[0] + y * SUN[1] + z * SUN[2]);
        let sky = rgb(0xd4e4f0).mix(rgb(0x6aa0e0), 1.1 * y).mix(rgb(0xffffff), cloud);
        let sky = sky.mix(rgb(0xfffcee), 1.3 * glare * glare * glare);

        let turn = libm::atan2f(z, x) / TAU + 0.5;
        let (trunk, across) = split(TRUNKS * turn);
        let off = (across - 0.2 - 0.6 * random(222, trunk as u32)).abs();
        let bark =
            ramp(0.03, -0.03, off - (0.05 + 0.12 * random(223, trunk as u32)) * (1.0 - 2.0 * y));
        let (clump, leaf) =
            (clouds.sample(768.0 * turn, 120.0 * y), leaves.sample(768.0 * turn, 140.0 * y));
        let foliage = rgb(0x142410).mix(rgb(0x7a9a3c), 0.2 + 0.6 * y + 0.14 * (leaf + clump));
        let trees = foliage.mix(rgb(0x2c2118), bark * ramp(0.3, 0.15, y + 0.04 * leaf));
        sky.mix(trees, ramp(0.45, 0.42, y + 0.07 * clump - 0.06 * leaf))
    }
}
