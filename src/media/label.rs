//! One line of text, drawn into a picture.

use ab_glyph::{Font, FontRef, ScaleFont, point};
use image::RgbaImage;

/// Hack, a fixed-width face under the MIT and Bitstream Vera licences.
pub(super) fn typeface() -> FontRef<'static> {
    FontRef::try_from_slice(epaint_default_fonts::HACK_REGULAR).expect("the embedded font is valid")
}

/// The width in pixels of `text` in a line `height` pixels high. All characters are equally wide.
pub(crate) fn label_width(text: &str, height: u32) -> u32 {
    let font = typeface().into_scaled(height as f32);
    font.h_advance(font.glyph_id('0')).round() as u32 * text.chars().count() as u32
}

/// Draws `text` in a line `height` pixels high whose top left corner is `corner`. What falls
/// outside the picture is left out.
pub(crate) fn draw_label(
    picture: &mut RgbaImage,
    text: &str,
    corner: [u32; 2],
    height: u32,
    colour: [u8; 3],
) {
    let font = typeface().into_scaled(height as f32);
    let advance = label_width("0", height) as f32;
    let baseline = corner[1] as f32 + font.ascent().round();
    for (index, character) in text.chars().enumerate() {
        let mut glyph = font.scaled_glyph(character);
        glyph.position = point(corner[0] as f32 + index as f32 * advance, baseline);
        let Some(outline) = font.outline_glyph(glyph) else { continue };
        let origin = outline.px_bounds().min;
        outline.draw(|x, y, coverage| {
            let x = x.wrapping_add_signed(origin.x as i32);
            let y = y.wrapping_add_signed(origin.y as i32);
            let Some(pixel) = picture.get_pixel_mut_checked(x, y) else { return };
            let ink = [colour[0], colour[1], colour[2], u8::MAX];
            for (under, ink) in pixel.0.iter_mut().zip(ink) {
                let change = (f32::from(ink) - f32::from(*under)) * coverage.min(1.0);
                *under = (f32::from(*under) + change + 0.5) as u8;
            }
        });
    }
}
