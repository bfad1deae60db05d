//! A street with a red bus: sky, edges and strong colours, for shaders that filter a photograph.

use super::canvas::{Canvas, rgb};
use super::field::{Field, hash, ramp, random};
use crate::media::Texels;

const KERB: f32 = 0.74;

pub(super) fn photograph() -> Texels {
    let mut canvas = backdrop([512, 512]);
    bus(&mut canvas, -0.2);
    canvas.into_texels()
}

/// The street without traffic.
pub(super) fn backdrop(size: [u32; 2]) -> Canvas {
    let (clouds, grit) = (Field::fractal(1, 256, 4, 0.55), Field::fractal(2, 256, 16, 0.95));
    let mut canvas = Canvas::new(size, |x, y| {
        let depth = y as f32 / size[1] as f32;
        if depth > KERB {
            return rgb(0x55555a) * (0.4 + 0.7 * depth + 0.05 * grit.at(x, 2 * y));
        }
        let cloud = ramp(-0.4, 1.6, clouds.sample(0.4 * x as f32, y as f32));
        rgb(0x5f97d6).mix(rgb(0xdde6ee), 1.7 * depth).mix(rgb(0xfbfaf7), cloud)
    });
    let mut left = -0.92;
    for house in 0..9 {
        left = building(&mut canvas, left, house);
    }
    canvas.rectangle([-1.0, KERB], [1.0, KERB + 0.035], rgb(0xa59f94));
    canvas.rectangle([-1.0, KERB + 0.035], [1.0, KERB + 0.043], rgb(0x34343a));
    for dash in -5..5 {
        let x = 0.2 * dash as f32;
        canvas.stroke([x, 0.945], [x + 0.1, 0.945], 0.005, rgb(0xe8e6dc));
    }
    for x in [-0.38, 0.66] {
        tree(&mut canvas, x);
    }
    canvas.stroke([0.41, KERB + 0.02], [0.41, 0.47], 0.005, rgb(0x16181c));
    canvas.disc([0.41, 0.46], 0.018, rgb(0xfff0b8));
    canvas
}

/// Draws a house from `left`, and says where it ends.
fn building(canvas: &mut Canvas, left: f32, house: u32) -> f32 {
    const BAY: f32 = 0.055;
    const STOREY: f32 = 0.085;
    let (bays, storeys) = (3 + hash(3, house) % 2, [4, 5, 3, 6, 4][house as usize % 5]);
    let (right, top) = (left + BAY * bays as f32 + 0.02, KERB - STOREY * storeys as f32 - 0.02);
    let wall = rgb([0xc9b79a, 0x8f5540, 0xdcd6c8, 0xa07c5c][house as usize % 4]);
    canvas.rectangle([left + 0.03, top - 0.05], [left + 0.05, top], wall * 0.7);
    canvas.rectangle([left + 0.008, top - 0.025], [right - 0.008, top], rgb(0x464c58));
    canvas.rectangle([left, top], [right, KERB], wall * 0.6);
    for storey in 0..storeys {
        let y = top + STOREY * storey as f32;
        let lit = wall * (1.0 - 0.05 * storey as f32);
        canvas.rectangle([left, y + 0.004], [right - 0.005, y + STOREY], lit);
        for bay in 0..bays {
            let x = left + 0.02 + BAY * bay as f32;
            let glass = rgb(0x141a24).mix(rgb(0x6c8aa6), random(house, 8 * storey + bay));
            canvas.rectangle([x - 0.004, y + 0.018], [x + 0.034, y + 0.076], rgb(0xefebe0));
            canvas.rectangle([x, y + 0.022], [x + 0.03, y + 0.045], glass);
            canvas.rectangle([x, y + 0.048], [x + 0.03, y + 0.071], glass * 0.7);
        }
    }
    right
}

fn tree(canvas: &mut Canvas, x: f32) {
    canvas.stroke([x, KERB + 0.01], [x, 0.55], 0.01, rgb(0x3a2c20));
    for leaf in 0..400 {
        let [u, v] = [5, 6].map(|seed| random(seed, leaf) + random(seed + 2, leaf) - 1.0);
        let green = rgb(0x1c3514).mix(rgb(0x8fb040), 0.6 * random(9, leaf) + 0.2 - 0.4 * (u + v));
        canvas.disc([x + 0.12 * u, 0.53 + 0.14 * v], 0.011, green);
    }
}

/// A double-decker whose rear is at `left`.
pub(super) fn bus(canvas: &mut Canvas, left: f32) {
    let right = left + 0.5;
    canvas.stroke([left + 0.01, 0.89], [right, 0.89], 0.014, rgb(0x232326));
    canvas.stroke([left + 0.02, 0.6], [right - 0.02, 0.6], 0.02, rgb(0xe8382c));
    canvas.rectangle([left, 0.6], [right, 0.8], rgb(0xd01c1c));
    canvas.rectangle([left, 0.8], [right, 0.865], rgb(0xa81418));
    canvas.rectangle([left + 0.07, 0.685], [right - 0.07, 0.715], rgb(0xf3d98a));
    for pane in 0..6 {
        let x = left + 0.02 + 0.078 * pane as f32;
        for y in [0.612, 0.73] {
            canvas.rectangle([x, y], [x + 0.068, y + 0.055], rgb(0x1f2c38));
            canvas.stroke([x + 0.015, y + 0.044], [x + 0.04, y + 0.011], 0.005, rgb(0x4d6578));
        }
    }
    for x in [left + 0.1, right - 0.1] {
        canvas.disc([x, 0.86], 0.038, rgb(0x101012));
        canvas.disc([x, 0.86], 0.017, rgb(0xb4b4b8));
    }
}
