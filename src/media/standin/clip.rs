//! Looping cartoons in place of videos and the webcam.

use std::f32::consts::TAU;

use libm::{cosf, sinf};

use super::canvas::{Canvas, Colour, rgb};
use super::street;
use crate::media::Texels;
use crate::media::video::Reel;

const VIDEO_SIZE: [u32; 2] = [640, 360];

/// What the site asks of a webcam.
const WEBCAM_SIZE: [u32; 2] = [1280, 720];

pub(super) const RED: Colour = rgb(0xd8344f);
pub(super) const BLUE: Colour = rgb(0x2f56b8);
const SKIN: Colour = rgb(0xe2a981);
const HAIR: Colour = rgb(0x3b2418);

/// A still backdrop, and something that moves in front of it.
pub(in crate::media) struct Clip {
    backdrop: Canvas,
    actor: Actor,
}

enum Actor {
    Discs,
    Bus,
    Dancer { shirt: Colour },
    Sitter,
}

impl Clip {
    pub const REEL: Reel = Reel { rate: 30.0, frames: 240 };

    pub(super) fn logo() -> Self {
        Self { backdrop: Canvas::new(VIDEO_SIZE, |_, _| rgb(0xf8f8f6)), actor: Actor::Discs }
    }

    pub(super) fn street() -> Self {
        Self { backdrop: street::backdrop(VIDEO_SIZE), actor: Actor::Bus }
    }

    /// Two of the site's videos are shot on green, which most of their shaders key out.
    pub(super) fn green_screen(shirt: Colour) -> Self {
        let backdrop = Canvas::new(VIDEO_SIZE, |_, _| rgb(0x0da325));
        Self { backdrop, actor: Actor::Dancer { shirt } }
    }

    pub fn webcam() -> Self {
        let wall = |x, y| rgb(0xd9cdb8).mix(rgb(0x6f665e), (x + y) as f32 / 2200.0);
        let mut backdrop = Canvas::new(WEBCAM_SIZE, wall);
        backdrop.rectangle([-0.8, 0.08], [-0.4, 0.6], rgb(0xf6f3ec));
        for (x, y) in [(-0.78, 0.1), (-0.59, 0.1), (-0.78, 0.35), (-0.59, 0.35)] {
            backdrop.rectangle([x, y], [x + 0.17, y + 0.23], rgb(0x8fbdea).mix(rgb(0xffffff), y));
        }
        for (book, hex) in (0u8..).zip([0x8c2f39, 0x2d6a4f, 0xe0a030, 0x274c77, 0xe8e0d0, 0x5a3a6a])
        {
            let (x, top) = (0.45 + 0.055 * f32::from(book), 0.22 + 0.02 * f32::from(book % 3));
            backdrop.rectangle([x, top], [x + 0.048, 0.42], rgb(hex));
        }
        backdrop.rectangle([0.4, 0.42], [0.85, 0.445], rgb(0x5b3d26));
        Self { backdrop, actor: Actor::Sitter }
    }

    pub fn frame(&self, index: u64) -> Texels {
        let progress = index as f32 / Self::REEL.frames as f32;
        let mut canvas = self.backdrop.clone();
        match self.actor {
            Actor::Discs => discs(&mut canvas, TAU * progress),
            Actor::Bus => street::bus(&mut canvas, (progress + 0.5) % 1.0 * 2.3 - 1.4),
            Actor::Dancer { shirt } => dancer(&mut canvas, TAU * progress, shirt),
            Actor::Sitter => sitter(&mut canvas, TAU * progress),
        }
        canvas.into_texels()
    }
}

fn discs(canvas: &mut Canvas, phase: f32) {
    for (index, hex) in (0u8..).zip([0x6a4c93, 0x1982c4, 0x52b788, 0xffba08, 0xf25c54]) {
        let place = f32::from(index) - 2.0;
        let centre = [0.3 * place, 0.5 + 0.16 * sinf(3.0 * phase + place)];
        canvas.disc(centre, 0.13, rgb(hex));
        canvas.disc(centre, 0.06 + 0.02 * cosf(5.0 * phase - place), rgb(0xf8f8f6));
    }
}

fn dancer(canvas: &mut Canvas, phase: f32, shirt: Colour) {
    let beat = 6.0 * phase;
    let hip = [0.25 * sinf(phase) + 0.03 * sinf(beat), 0.6 + 0.015 * cosf(2.0 * beat)];
    let neck = [hip[0] - 0.05 * sinf(beat), hip[1] - 0.25];
    for side in [-1.0, 1.0] {
        // Angles run from straight down, outwards.
        let reach = |from: [f32; 2], angle: f32, length: f32| {
            [from[0] + side * length * sinf(angle), from[1] + length * cosf(angle)]
        };
        let swing = side * sinf(beat);
        let knee = reach(hip, 0.4 + 0.25 * swing, 0.17);
        canvas.stroke(hip, knee, 0.045, rgb(0x2a2838));
        canvas.stroke(knee, reach(knee, 0.1 - 0.2 * swing, 0.17), 0.035, rgb(0x2a2838));
        let elbow = reach(neck, 1.3 + 0.6 * swing, 0.19);
        canvas.stroke(elbow, reach(elbow, 2.1 + 0.9 * swing, 0.14), 0.024, SKIN);
        canvas.stroke(neck, elbow, 0.033, shirt * 0.8);
    }
    canvas.stroke([neck[0], neck[1] + 0.04], [hip[0], hip[1] - 0.05], 0.078, shirt);
    head(canvas, [neck[0], neck[1] - 0.12], 0.07);
}

fn sitter(canvas: &mut Canvas, phase: f32) {
    let x = 0.06 * sinf(phase);
    canvas.stroke([x - 0.17, 0.98], [x + 0.17, 0.98], 0.24, rgb(0x35607a));
    canvas.stroke([x, 0.74], [1.4 * x, 0.6], 0.075, SKIN * 0.85);
    head(canvas, [1.6 * x, 0.44 + 0.012 * sinf(3.0 * phase)], 0.18);
}

fn head(canvas: &mut Canvas, [x, y]: [f32; 2], size: f32) {
    let at = |across: f32, down: f32| [x + size * across, y + size * down];
    canvas.disc(at(0.0, -0.25), 1.08 * size, HAIR);
    canvas.stroke(at(0.0, 0.0), at(0.0, 0.3), 0.9 * size, SKIN);
    for side in [-1.0, 1.0] {
        canvas.stroke(at(0.22 * side, -0.28), at(0.52 * side, -0.25), 0.04 * size, HAIR);
        canvas.disc(at(0.36 * side, 0.0), 0.15 * size, rgb(0xfafafa));
        canvas.disc(at(0.36 * side, 0.0), 0.085 * size, HAIR);
        canvas.stroke(at(0.0, 0.72), at(0.28 * side, 0.64), 0.05 * size, rgb(0xa8474a));
    }
    canvas.stroke(at(0.0, 0.22), at(0.0, 0.36), 0.08 * size, SKIN * 0.88);
}
