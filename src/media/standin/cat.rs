//! Six frames of a running ginger cat, 40 texels apart on a transparent strip.

use super::canvas::rgb;
use crate::media::{Samples, Texels};

const WIDTH: usize = 256;
const HEIGHT: usize = 32;
const STRIDE: usize = 40;

const BODY: &[&str] = &[
    "                 ##       ## ",
    "                #po#     #op#",
    "                #ppo#####opp#",
    "   #############oooososooooo#",
    "  #oosoosoosoos#ooooososooooo#",
    " #ooosoosoosoos#oow#oooow#ooo#",
    "#oooosoosoosooo#oo##oooo##ooo#",
    "#ooooooosoooooo#sooowwpwwooos#",
    "#oooooooooooooo#ooowwwswwwooo#",
    "#ooooooooooooooo#oowsswsswoo#",
    "#oooowwwwwwwwwooo#oowwwwwoo#",
    " #oowwwwwwwwwwwooo#########",
    "  ####################",
];

const TAILS: [&[&str]; 3] = [
    &[" ##", "#ww#", "#oo#", "#ss##", " #ooo#", "  ##s#", "    ##"],
    &["", "", " ##", "#ww###", "#wosoo#", " ##soo#", "   ###"],
    &["", "", "", "   ###", " ##soo#", "#wosoo#", "#ww###", " ##"],
];

const LEG: &[&str] = &["#oo#", "#oo#", "#oo#", "#ww#", " ##"];

pub(super) fn strip() -> Texels {
    let mut texels = vec![[0; 4]; WIDTH * HEIGHT];
    for frame in 0..6 {
        let (bounce, swing) = ([0, 0, 1, 1, 1, 0][frame], [0, 1, 2, 2, 1, 0][frame]);
        let mut stamp = |sprite: &[&str], left: usize, top: usize| {
            for (y, line) in (top + bounce..).zip(sprite) {
                for (x, ink) in (frame * STRIDE + left..).zip(line.chars()) {
                    if let Some(hex) = colour(ink) {
                        texels[y * WIDTH + x] = rgb(hex).texel();
                    }
                }
            }
        };
        stamp(TAILS[swing], 2, 10);
        for left in [8 + swing, 14 - swing, 20 + swing, 26 - swing] {
            stamp(LEG, left, 19);
        }
        stamp(BODY, 7, 8);
    }
    Texels::flat(WIDTH as u32, HEIGHT as u32, Samples::Rgba8(texels))
}

fn colour(ink: char) -> Option<u32> {
    match ink {
        '#' => Some(0x1a1014),
        'o' => Some(0xf29b3c),
        's' => Some(0xc4621f),
        'w' => Some(0xfff4e0),
        'p' => Some(0xff8fa3),
        _ => None,
    }
}
