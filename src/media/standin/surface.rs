//! Stone, wood, metal and the night sky. Every one tiles, as shaders expect.

use super::canvas::{Canvas, Colour, rgb, tabulate};
use super::field::{Cells, Field, hash, ramp, random, split};
use crate::media::{Samples, Texels};

fn paint(side: u32, colour: impl Fn(i32, i32) -> Colour + Sync) -> Texels {
    Canvas::new([side; 2], colour).into_texels()
}

/// Broad patches and fine grain: what most surfaces are mixed from.
fn patches_and_grain(seed: u32, side: usize, roughness: f32) -> (Field, Field) {
    rayon::join(
        || Field::fractal(seed, side, 8, roughness),
        || Field::fractal(seed + 100, side / 2, side / 16, 0.85),
    )
}

/// How much a field, seen as heights, leans towards a light at the top left.
fn relief(field: &Field, x: i32, y: i32) -> f32 {
    field.at(x + 1, y + 1) - field.at(x - 1, y - 1)
}

/// The same field from elsewhere and on its side, which passes for an unrelated one.
fn other(field: &Field, x: i32, y: i32) -> f32 {
    field.at(y + 173, x + 311)
}

/// A wave from 0 up to 1 and back, once for each unit of `value`.
fn zigzag(value: f32) -> f32 {
    (2.0 * split(value).1 - 1.0).abs()
}

pub(super) fn masonry() -> Texels {
    let (patches, grain) = patches_and_grain(10, 512, 0.68);
    paint(512, |x, y| {
        let (row, down) = split((y as f32 + 1.6 * other(&patches, x, y)) / 64.0);
        let row = row as u32 % 8;
        let blocks = 3 + hash(11, row) % 3;
        let shifted = (x as f32 + 2.0 * patches.at(x, y)) / 512.0 + random(12, row);
        let (column, across) = split(shifted * blocks as f32);
        let block = 8 * row + column.rem_euclid(blocks as i32) as u32;
        let inset =
            ((1.0 - zigzag(down)) * 32.0).min((1.0 - zigzag(across)) * 256.0 / blocks as f32);
        let stone =
            rgb(0x9c8a70).mix(rgb(0x8a8780), random(13, block)) * (0.8 + 0.4 * random(14, block));
        let light =
            1.0 + 0.07 * patches.at(x, y) + 0.2 * relief(&patches, x, y) - 0.15 * (down - 0.5);
        rgb(0x3a3229).mix(stone * light, ramp(0.0, 5.0, inset)) * (1.0 + 0.05 * grain.at(x, y))
    })
}

pub(super) fn rust() -> Texels {
    let (patches, grain) = patches_and_grain(20, 512, 0.74);
    paint(512, |x, y| {
        let rust = rgb(0x4a2414).mix(rgb(0xb0622c), 0.5 + 0.22 * other(&patches, x, y));
        let bare = ramp(0.5, 1.5, patches.at(x, y) + 0.25 * grain.at(x, y));
        rust.mix(rgb(0x8c8178), bare) * (1.0 + 0.07 * grain.at(x, y) + 0.1 * relief(&patches, x, y))
    })
}

pub(super) fn stars() -> Texels {
    let nebula = Field::fractal(30, 512, 4, 0.65);
    let layers = [(Cells::new(31, 512, 64), 0.13), (Cells::new(32, 512, 8), 0.04)];
    paint(512, |x, y| {
        let glow = rgb(0x1c2448).mix(rgb(0x3a2038), 0.5 + 0.4 * other(&nebula, x, y));
        let sky = rgb(0x040409).mix(glow, 0.3 + 0.25 * nebula.at(x, y));
        layers.iter().fold(sky, |sky, (cells, radius)| {
            let star = cells.at(x as f32, y as f32);
            let (size, tint) = (random(33, star.id), random(34, star.id));
            let shine = ramp(*radius, 0.0, star.distance) * (0.15 + 1.5 * size * size * size);
            sky + rgb(0xb8d0ff).mix(rgb(0xffe2b8), tint) * shine
        })
    })
}

pub(super) fn wood() -> Texels {
    let (sway, fibres) = (Field::fractal(40, 256, 2, 0.4), Field::fractal(41, 256, 32, 0.9));
    paint(1024, |x, y| {
        let (u, v) = (x as f32, y as f32);
        let bend = sway.sample(u / 4.0, v / 2.0);
        let fibre = fibres.sample(u / 4.0, 4.0 * v) + fibres.sample(u / 4.0 + 90.0, v + 6.0 * bend);
        let ring = split(v / 32.0 + 0.8 * bend + 0.03 * fibre).1;
        let late = ramp(0.2, 0.85, ring) * ramp(1.0, 0.85, ring);
        rgb(0xa8703f).mix(rgb(0x5e331a), 0.2 + 0.5 * late + 0.08 * bend) * (1.0 + 0.04 * fibre)
    })
}

pub(super) fn lichen() -> Texels {
    let (patches, grain) = patches_and_grain(50, 1024, 0.8);
    paint(1024, |x, y| {
        let (broad, fine) = (patches.at(x, y), grain.at(x, y));
        let rock = rgb(0x5c574c) * (1.0 + 0.12 * broad + 0.2 * relief(&patches, x, y));
        let pale = ramp(0.3, 0.7, broad + 0.2 * fine);
        let yellow = ramp(0.8, 1.2, other(&patches, x, y) - 0.25 * fine);
        rock.mix(rgb(0x9fa88c), pale).mix(rgb(0xa89a3c), yellow) * (1.0 + 0.1 * fine)
    })
}

/// A height map, in one component.
pub(super) fn pebbles() -> Texels {
    let (patches, grain) = patches_and_grain(60, 512, 0.4);
    let cells = Cells::new(61, 512, 16);
    let heights = tabulate([512; 2], |x, y| {
        let (id, dome) = stone(&cells, &patches, x, y);
        (16.0 + dome * (130.0 + 100.0 * random(62, id)) + 3.0 * grain.at(x, y)) as u8
    });
    Texels::flat(512, 512, Samples::R8(heights))
}

/// The stone at a texel, and its height there from 0 to 1.
fn stone(cells: &Cells, warp: &Field, x: i32, y: i32) -> (u32, f32) {
    let cell = cells.at(x as f32 + 4.0 * warp.at(x, y), y as f32 + 4.0 * other(warp, x, y));
    let dome = (1.0 - 1.5 * cell.distance * cell.distance).max(0.0);
    (cell.id, dome * ramp(0.0, 0.4, cell.gap).sqrt())
}

pub(super) fn gravel() -> Texels {
    let (patches, grain) = patches_and_grain(70, 1024, 0.5);
    let cells = Cells::new(71, 1024, 32);
    paint(1024, |x, y| {
        let (id, dome) = stone(&cells, &patches, x, y);
        let tint =
            rgb([0xb39a74, 0x8a6a48, 0x7c7c58, 0xc4b8a0, 0x96603c][hash(72, id) as usize % 5]);
        rgb(0x241c12).mix(tint, 1.15 * dome)
            * (1.0 + 0.07 * grain.at(x, y) + 0.06 * patches.at(x, y))
    })
}

pub(super) fn bark() -> Texels {
    let (patches, grain) = patches_and_grain(80, 1024, 0.62);
    paint(1024, |x, y| {
        let ridge = ramp(-0.2, 0.9, patches.at(3 * x, y).abs());
        let plate = rgb(0x7d6248).mix(rgb(0x8d8668), 0.4 + 0.3 * other(&patches, x, y));
        rgb(0x281a10).mix(plate, ridge)
            * (1.0 + 0.1 * grain.at(2 * x, y) + 0.08 * relief(&grain, x, y))
    })
}

pub(super) fn sandstone() -> Texels {
    let (patches, grain) = patches_and_grain(90, 1024, 0.6);
    paint(1024, |x, y| {
        let strata = zigzag(y as f32 / 128.0 + 0.55 * patches.at(x, y));
        let sand =
            rgb(0xc4a57c).mix(rgb(0x7a5436), 0.1 + 0.6 * strata + 0.15 * other(&patches, x, y));
        sand * (0.95 + 0.07 * grain.at(x, y) + 0.4 * relief(&patches, x, y))
    })
}

pub(super) fn leather() -> Texels {
    let (patches, grain) = patches_and_grain(110, 1024, 0.68);
    let cells = Cells::new(111, 1024, 32);
    paint(1024, |x, y| {
        let (id, dome) = stone(&cells, &patches, x, y);
        let hide =
            rgb(0x7c3c22).mix(rgb(0xb98452), 0.3 + 0.2 * patches.at(x, y) + 0.3 * random(112, id));
        hide * (0.45 + 0.6 * dome.sqrt() + 0.06 * grain.at(x, y))
    })
}

pub(super) fn concrete() -> Texels {
    let (patches, grain) = patches_and_grain(120, 1024, 0.76);
    paint(1024, |x, y| {
        let pit = ramp(1.5, 2.4, grain.at(x, y) + 0.3 * patches.at(x, y));
        let base = rgb(0x857c70).mix(rgb(0x9a9a98), 0.5 + 0.3 * other(&patches, x, y));
        base * (0.95 + 0.14 * patches.at(x, y) + 0.2 * relief(&patches, x, y) - 0.45 * pit)
    })
}

pub(super) fn verdigris() -> Texels {
    let (patches, grain) = patches_and_grain(130, 512, 0.58);
    paint(512, |x, y| {
        let bands = ramp(0.1, 0.9, zigzag(0.9 * patches.at(x, y)));
        let patina = rgb(0x5f8a78).mix(rgb(0xa8a474), 0.4 + 0.3 * other(&patches, x, y));
        rgb(0x40382a).mix(patina, 0.25 + 0.75 * bands) * (1.0 + 0.08 * grain.at(x, y))
    })
}

pub(super) fn marble() -> Texels {
    let (patches, grain) = patches_and_grain(140, 1024, 0.6);
    paint(1024, |x, y| {
        let vein = zigzag((x + 2 * y) as f32 / 512.0 + 0.4 * patches.at(x, y)).sqrt();
        let body = rgb(0xc2beb6).mix(rgb(0x8c8e94), 0.4 + 0.25 * other(&patches, x, y));
        rgb(0x34343c).mix(body, 1.25 * vein) * (1.0 + 0.035 * grain.at(x, y))
    })
}
