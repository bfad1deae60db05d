//! A picture as text for a terminal.

use image::imageops::{self, FilterType};
use image::{Rgb, RgbImage};

use crate::runtime::Frame;

/// What a terminal can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TerminalColours {
    /// 8 bits each of red, green and blue.
    Millions,
    /// The 6x6x6 cube of the 256-colour palette.
    Indexed,
    /// Characters alone.
    None,
}

impl Frame {
    /// The picture over black, as text of at most `columns` characters across and half as many
    /// lines. In colour, each character is two pixels, one above the other.
    pub fn to_text(&self, columns: u32, colours: TerminalColours) -> String {
        let mut picture = RgbImage::new(self.width(), self.height());
        for (pixel, [r, g, b, a]) in picture.pixels_mut().zip(self.rgba8()) {
            pixel.0 = [r, g, b].map(|level| (u16::from(level) * u16::from(a) / 255) as u8);
        }
        preview(&picture, columns, colours)
    }
}

fn preview(picture: &RgbImage, columns: u32, colours: TerminalColours) -> String {
    let scale = (f64::from(columns) / f64::from(picture.width().max(picture.height()))).min(1.0);
    let scaled = |side: u32| (f64::from(side) * scale).round() as u32;
    let (width, lines) =
        (scaled(picture.width()).max(1), scaled(picture.height()).div_ceil(2).max(1));
    let small = imageops::resize(picture, width, lines * 2, FilterType::Triangle);
    let line = |y| {
        let cells = (0..width).map(|x| cell(small[(x, 2 * y)], small[(x, 2 * y + 1)], colours));
        cells.collect::<String>() + if colours == TerminalColours::None { "" } else { "\x1b[0m" }
    };
    (0..lines).map(line).collect::<Vec<_>>().join("\n")
}

fn cell(upper: Rgb<u8>, lower: Rgb<u8>, colours: TerminalColours) -> String {
    let code = |Rgb([r, g, b]): Rgb<u8>| match colours {
        TerminalColours::Indexed => {
            let [r, g, b] = [r, g, b].map(|level| level.saturating_sub(35) / 40);
            format!("5;{}", 16 + 36 * r + 6 * g + b)
        }
        _ => format!("2;{r};{g};{b}"),
    };
    if colours == TerminalColours::None {
        const RAMP: &[u8] = b" .:-=+*#%@";
        let luma =
            |Rgb([r, g, b]): Rgb<u8>| 2 * usize::from(r) + 5 * usize::from(g) + usize::from(b);
        return char::from(RAMP[(luma(upper) + luma(lower)) * RAMP.len() / (16 * 256)]).into();
    }
    format!("\x1b[38;{};48;{}m▀", code(upper), code(lower))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_shows_the_pixel_above_as_ink_and_the_one_below_as_paper() {
        let picture = RgbImage::from_raw(1, 2, vec![255, 0, 0, 0, 0, 255]).unwrap();
        let shown = |colours| preview(&picture, 80, colours);
        assert_eq!(shown(TerminalColours::Millions), "\x1b[38;2;255;0;0;48;2;0;0;255m▀\x1b[0m");
        assert_eq!(shown(TerminalColours::Indexed), "\x1b[38;5;196;48;5;21m▀\x1b[0m");
    }

    #[test]
    fn without_colour_brightness_becomes_characters_and_the_shape_is_kept() {
        let picture = RgbImage::from_pixel(400, 200, Rgb([255; 3]));
        assert_eq!(preview(&picture, 8, TerminalColours::None), "@@@@@@@@\n@@@@@@@@");
    }
}
