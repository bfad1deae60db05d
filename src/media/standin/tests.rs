use super::*;
use crate::media::{Format, Library};
use crate::project::{Filter, Input, Media, STOCK, Sampling, Shape, Wrap};

/// A texture's bytes by column, row and component, repeating.
fn texture(name: &str) -> impl Fn(usize, usize, usize) -> i32 {
    let texels = still(name, Dimension::Flat).unwrap();
    let ([width, height, _], step) =
        (texels.size.map(|n| n as usize), texels.format().texel_bytes());
    move |x, y, c| texels.levels[0].bytes()[(y % height * width + x % width) * step + c].into()
}

fn square(side: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..side * side).map(move |index| (index % side, index / side))
}

/// Baselines everywhere depend on these bytes, so a change to them is a change of the arithmetic.
#[test]
fn every_stock_file_has_a_stand_in_of_its_shape_that_never_changes() {
    let sampling = Sampling { filter: Filter::Mipmap, wrap: Wrap::Repeat, flip: false };
    let stock = STOCK.iter().map(|s| (s.input(Media::Builtin(s.builtin.to_owned())), s.shape));
    let mut digest = 0u64;
    for (input, shape) in stock.chain([(Input::Webcam, Shape::Video)]) {
        let mut feed = Library::default().open(&input, sampling).unwrap().unwrap();
        let moved = feed.advance(1.5).unwrap();
        let texels = feed.texels();
        let (size, components) = match shape {
            Shape::Texture { width, height, components } => ([width, height, 1], components),
            Shape::Cubemap { side } => ([side, side, 6], 3),
            Shape::Volume { side, components } => ([side; 3], components),
            Shape::Video => ([texels.size[1] * 16 / 9, texels.size[1], 1], 3),
            Shape::Audio => ([512, 2, 1], 1),
        };
        assert_eq!(
            (texels.size, texels.format() == Format::R8),
            (size, components == 1),
            "{input:?}"
        );
        assert_eq!(moved, matches!(shape, Shape::Video | Shape::Audio), "{input:?}");
        for &byte in texels.levels.iter().flat_map(Samples::bytes) {
            digest = (digest ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
    }
    assert_eq!(digest, 0x8669_001e_f167_ad53);
}

#[test]
fn noises_have_the_offsets_that_shaders_rely_on() {
    let (medium, small) = (texture("noise"), texture("rgba-noise-small"));
    for (x, y) in square(256) {
        assert_eq!(medium(x + 37, y + 17, 1), medium(x, y, 0));
        assert_eq!(medium(x + 37, y + 17, 3), medium(x, y, 2));
    }
    assert!(square(63).all(|(x, y)| small(x, y, 3) == small(x + 1, y, 2)));
    let [grey, rgba] = [noise::grey_volume(), noise::rgba_volume()];
    assert!(rgba.levels[0].bytes().starts_with(grey.levels[0].bytes()));
}

#[test]
fn dithers_are_even() {
    let bayer = texture("bayer");
    let mut levels: Vec<_> = square(8).map(|(x, y)| bayer(x, y, 0)).collect();
    assert_eq!(levels[..4], [0, 128, 32, 160]);
    levels.sort_unstable();
    assert!(levels.into_iter().eq((0..256).step_by(4)));

    // How far the means of 8x8 blocks stray from a half.
    let blotchiness = |name| {
        let noise = texture(name);
        let block = |u, v| square(8).map(|(x, y)| noise(8 * u + x, 8 * v + y, 2)).sum::<i32>();
        square(32).map(|(u, v)| (block(u, v) - 64 * 255 / 2).abs()).sum::<i32>()
    };
    assert!(3 * blotchiness("blue-noise") < blotchiness("noise"));
}

#[test]
fn the_font_holds_coverage_gradient_and_distance() {
    let font = texture("font");
    let texel =
        |code: usize, x, y| [0, 1, 2, 3].map(|c| font(code % 16 * 64 + x, code / 16 * 64 + y, c));
    let bar = usize::from(b'|');
    assert!(matches!(texel(bar, 32, 32), [255, _, _, ..=127]));
    // 16 texels are a quarter of a cell, less half the bar's width.
    assert!(matches!(texel(bar, 48, 32), [0, 255, 128, 180..=190]));
    assert!(matches!(texel(bar, 15, 32), [0, 0, 128, 180..=190]));
    assert!(matches!(texel(usize::from(b'-'), 32, 50), [0, 128, 255, _]), "y points down the file");
    let blank = |&code: &usize| square(64).all(|(x, y)| texel(code, x, y)[0] == 0);
    assert_eq!((0..256).filter(blank).collect::<Vec<_>>(), [32, 127, 160]);
}

#[test]
fn surfaces_tile() {
    for name in ["rock-tiles", "wood", "rusty-metal", "pebbles", "organic-2", "abstract-3"] {
        let texel = texture(name);
        let across =
            |x| (0..1024).map(|y| (texel(x, y, 0) - texel(x + 1, y, 0)).abs()).sum::<i32>();
        let down = |y| (0..1024).map(|x| (texel(x, y, 0) - texel(x, y + 1, 0)).abs()).sum::<i32>();
        assert!(across(1023) < across(1022) + across(0), "{name} has a seam at its side");
        assert!(down(1023) < down(1022) + down(0), "{name} has a seam at its top");
    }
}
