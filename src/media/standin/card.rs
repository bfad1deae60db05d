//! Pictures for a filter to work on: a test card and a terminal, at any size, and two plain patterns.

use image::RgbaImage;

use super::canvas::{Canvas, Colour, rgb};
use super::field::Field;
use crate::media::label::{draw_label, label_width};
use crate::media::{Samples, Texels};

const BARS: [u32; 8] =
    [0xffffff, 0xffe020, 0x20d8e0, 0x20c040, 0xe030d0, 0xe82020, 0x2038e8, 0x000000];

/// The terminal's columns and rows. Ghostty's prelude puts its cursor on the same grid.
const CELLS: [u32; 2] = [64, 18];

/// The terminal's lines. A digit after `^` chooses one of [`INKS`].
const SESSION: [&str; 17] = [
    "^4~/shaders ^2$^0 ls",
    "^4clouds^0   fire.glsl   ^4lagoon^0   ripple.glsl   ^6notes.md",
    "^4~/shaders ^2$^0 cat ripple.glsl",
    "^5void^0 mainImage(^5out^3 vec4^0 colour, ^3vec2^0 at) {",
    "    ^3vec2^0 uv = at / iResolution.xy;",
    "    uv.x += ^60.01^0 * ^4sin^0(^640.0^0 * uv.y + iTime);",
    "    colour = ^4texture^0(iChannel0, uv);",
    "}",
    "^4~/shaders ^2$^0 git status --short",
    "^1 M^0 fire.glsl",
    "^2A ^0 ripple.glsl",
    "^4~/shaders ^2$^0 make test",
    "clouds ........ ^2ok",
    "fire .......... ^1changed^0   3 of 9216 pixels differ",
    "lagoon ........ ^2ok",
    "ripple ........ ^3new",
    "^2$",
];

/// The foreground, then red, green, yellow, blue, magenta and cyan.
const INKS: [u32; 7] = [0xdce0e6, 0xe06c6c, 0x8cc878, 0xf0c674, 0x6ca8f0, 0xc48ce0, 0x64c8c8];
const PAPER: [u8; 4] = [16, 18, 24, u8::MAX];

/// Colour bars above, a grey ramp below, and between them a landscape with fine and coarse detail.
pub(super) fn test_card(size: [u32; 2]) -> Texels {
    let [width, height] = size.map(|side| side as f32);
    let mut canvas = Canvas::new(size, |x, y| {
        let (u, v) = ((x as f32 + 0.5) / width, (y as f32 + 0.5) / height);
        match v {
            ..0.16 => rgb(BARS[(u * 8.0) as usize % 8]),
            0.88.. => Colour::default().mix(rgb(0xffffff), u),
            _ => landscape((u - 0.5) * width / height, v),
        }
    });
    for (radius, colour) in [(0.25, 0xffffff), (0.235, 0x202028), (0.2, 0xf8f0e0)] {
        canvas.disc([0.0, 0.52], radius, rgb(colour));
    }
    // An arrow shows which way is up, and the dot beside it which way is right.
    for foot in [[0.0, 0.66], [-0.09, 0.48], [0.09, 0.48]] {
        canvas.stroke([0.0, 0.38], foot, 0.018, rgb(0xd82828));
    }
    canvas.disc([0.11, 0.6], 0.03, rgb(0x2050d8));
    canvas.disc([0.55, 0.3], 0.07, rgb(0xfff4b0));
    canvas.into_texels()
}

/// `x` is in heights from the middle, and `y` runs from 0 at the top to 1.
fn landscape(x: f32, y: f32) -> Colour {
    let ridge = 0.56 + 0.05 * libm::sinf(7.0 * x) + 0.02 * libm::sinf(19.0 * x + 1.0);
    if y < ridge {
        rgb(0x2868c8).mix(rgb(0xf8b878), (y - 0.16) / 0.45)
    } else if y < 0.68 {
        rgb(0x387848).mix(rgb(0x102818), (y - ridge) * 6.0)
    } else {
        let depth = 1.0 / (y - 0.55);
        let is_light = ((1.5 * x * depth).floor() + (1.2 * depth).floor()).rem_euclid(2.0) < 1.0;
        rgb(if is_light { 0xd8c8a8 } else { 0x583828 })
    }
}

/// A shell session in a dark theme.
pub(super) fn terminal(size: [u32; 2]) -> Texels {
    // Letters are drawn at least this many pixels high, and then shrunk if need be.
    const LEGIBLE: u32 = 12;
    let scale = (LEGIBLE * CELLS[1]).div_ceil(size[1]).min(4096 / size[0]).max(1);
    let [width, height] = size.map(|side| side * scale);
    let fitting =
        (1..=height / CELLS[1]).rev().find(|&it| label_width("0", it) <= width / CELLS[0] + 1);
    let mut picture = RgbaImage::from_pixel(width, height, PAPER.into());
    for (row, line) in (0..).zip(SESSION) {
        let inked = line.split('^').skip(usize::from(line.starts_with('^'))).enumerate().flat_map(
            |(index, run)| {
                let is_marked = index > 0 || line.starts_with('^');
                let (ink, text) = if is_marked {
                    (usize::from(run.as_bytes()[0] - b'0'), &run[1..])
                } else {
                    (0, run)
                };
                text.chars().map(move |letter| (INKS[ink], letter))
            },
        );
        for (column, (ink, letter)) in (0..).zip(inked) {
            let ([_, r, g, b], corner) =
                (ink.to_be_bytes(), [column * width / CELLS[0], row * height / CELLS[1]]);
            draw_label(
                &mut picture,
                letter.encode_utf8(&mut [0; 4]),
                corner,
                fitting.unwrap_or(1),
                [r, g, b],
            );
        }
    }
    let mean = |x: i32, y: i32| {
        let block = (0..scale * scale)
            .map(|i| picture[(x as u32 * scale + i % scale, y as u32 * scale + i / scale)]);
        let colours = block.map(|texel| rgb(u32::from_be_bytes([0, texel[0], texel[1], texel[2]])));
        colours.fold(Colour::default(), |sum, colour| sum + colour) * (1.0 / (scale * scale) as f32)
    };
    Canvas::new(size, mean).into_texels()
}

/// Smooth grey noise that repeats.
pub(super) fn clouds() -> Texels {
    let field = Field::fractal(71, 256, 4, 0.55);
    Canvas::new([256; 2], |x, y| rgb(0xffffff) * (0.5 + 0.16 * field.at(x, y))).into_texels()
}

/// Eight squares a side.
pub(super) fn checker() -> Texels {
    let level = |index: u32| {
        if (index % 256 / 32 + index / 256 / 32).is_multiple_of(2) { u8::MAX } else { 0 }
    };
    let texels = (0..256 * 256).map(level).map(|level| [level, level, level, u8::MAX]);
    Texels::flat(256, 256, Samples::Rgba8(texels.collect()))
}
