//! Generated media of the same size and character as the site's, which may not be redistributed.
//!
//! Pictures are made top row first, as their files would be read.

mod canvas;
mod card;
mod cat;
mod clip;
mod field;
mod font;
mod noise;
mod panorama;
mod street;
mod surface;
mod symbol;

pub(super) use clip::Clip;

use super::{Samples, Texels};
use crate::diagnostic::{Code, Diagnostic};
use crate::project::{Dimension, Stock};

/// The texture, cubemap or volume that `builtin:name` means.
pub(super) fn still(name: &str, dimension: Dimension) -> Result<Texels, Diagnostic> {
    use Dimension::{Cube, Flat, Volume};
    Ok(match (full_name(name), dimension) {
        ("white", _) => solid(dimension, [255; 4]),
        ("black", _) => solid(dimension, [0, 0, 0, 255]),
        ("transparent", _) => solid(dimension, [0; 4]),
        ("flat-normal", _) => solid(dimension, [128, 128, 255, 255]),
        ("flat-flow", _) => solid(dimension, [255, 128, 0, 255]),
        ("checker", Flat) => card::checker(),
        ("clouds", Flat) => card::clouds(),
        (name, Flat) if let Some(draw) = frame_sized(name) => draw([640, 360]),
        ("gray-noise-small", Flat) => noise::grey(64),
        ("gray-noise-medium", Flat) => noise::grey(256),
        ("rgba-noise-small", Flat) => noise::rgba_small(),
        ("rgba-noise-medium", Flat) => noise::rgba_medium(),
        ("gray-noise-3d", Volume) => noise::grey_volume(),
        ("rgba-noise-3d", Volume) => noise::rgba_volume(),
        ("bayer", Flat) => noise::bayer(),
        ("blue-noise", Flat) => noise::blue(),
        ("font", Flat) => font::atlas(),
        ("nyancat", Flat) => cat::strip(),
        ("london", Flat) => street::photograph(),
        ("rock-tiles", Flat) => surface::masonry(),
        ("rusty-metal", Flat) => surface::rust(),
        ("stars", Flat) => surface::stars(),
        ("wood", Flat) => surface::wood(),
        ("lichen", Flat) => surface::lichen(),
        ("pebbles", Flat) => surface::pebbles(),
        ("organic-1", Flat) => surface::bark(),
        ("organic-2", Flat) => surface::sandstone(),
        ("organic-3", Flat) => surface::leather(),
        ("organic-4", Flat) => surface::gravel(),
        ("abstract-1", Flat) => surface::concrete(),
        ("abstract-2", Flat) => surface::verdigris(),
        ("abstract-3", Flat) => surface::marble(),
        ("gallery", Cube) => panorama::sharp(512, panorama::courtyard()),
        ("gallery-blurred", Cube) => panorama::blurred(panorama::courtyard()),
        ("basilica", Cube) => panorama::sharp(256, panorama::nave()),
        ("basilica-blurred", Cube) => panorama::blurred(panorama::nave()),
        ("forest", Cube) => panorama::sharp(256, panorama::clearing()),
        ("forest-blurred", Cube) => panorama::blurred(panorama::clearing()),
        (_, Flat) => return Err(unknown(name, "texture")),
        (_, Cube) => return Err(unknown(name, "cubemap")),
        (_, Volume) => return Err(unknown(name, "volume")),
    })
}

/// Draws a picture at a width and height.
pub(super) type Painter = fn([u32; 2]) -> Texels;

/// How to draw `builtin:name`, if it takes the size of the frame as a filter's input does.
pub(super) fn frame_sized(name: &str) -> Option<Painter> {
    match name {
        "testcard" => Some(card::test_card),
        "terminal" => Some(card::terminal),
        _ => None,
    }
}

/// The video that `builtin:name` means.
pub(super) fn clip(name: &str) -> Result<Clip, Diagnostic> {
    match full_name(name) {
        "video-1" => Ok(Clip::logo()),
        "video-2" => Ok(Clip::green_screen(clip::RED)),
        "video-3" => Ok(Clip::street()),
        "video-4" => Ok(Clip::green_screen(clip::BLUE)),
        _ => Err(unknown(name, "video")),
    }
}

fn full_name(name: &str) -> &str {
    Stock::by_builtin(name).map_or(name, |stock| stock.builtin)
}

fn solid(dimension: Dimension, texel: [u8; 4]) -> Texels {
    let layers = if dimension == Dimension::Cube { 6 } else { 1 };
    let samples = Samples::Rgba8(vec![texel; layers as usize]);
    Texels::new(dimension, [1, 1, layers], samples)
}

fn unknown(name: &str, kind: &str) -> Diagnostic {
    Diagnostic::error(Code::Usage, format!("there is no {kind} called `builtin:{name}`"))
        .with_suggestion(name, Stock::builtin_names())
}

#[cfg(test)]
mod tests;
