//! The grid, its pictures and their labels.

use image::buffer::ConvertBuffer;
use image::{GenericImage, RgbImage, Rgba, RgbaImage, imageops};

use crate::diagnostic::{Code, Control, Diagnostic, Error};
use crate::media::{draw_label, label_width};
use crate::variants::{Coverage, Plan, Variant};

const MOST_PIXELS: u64 = 100_000_000;
const MARGIN: u32 = 24;
const GAP: u32 = 16;
const TITLE_HEIGHT: u32 = 24;
const TEXT_HEIGHT: u32 = 15;
const LINE_HEIGHT: u32 = 18;
/// Tiny pictures still need room for their labels.
const NARROWEST_CELL: u32 = 200;
const MOST_LINES: usize = 5;

const PAPER: Rgba<u8> = Rgba([17, 19, 24, 255]);
const BLANK: Rgba<u8> = Rgba([52, 22, 29, 255]);
const INK: [u8; 3] = [230, 232, 236];
const FAINT: [u8; 3] = [139, 147, 163];
const ALARM: [u8; 3] = [255, 140, 150];

/// A grid with a cell for each variant of a plan, in its order.
pub(super) struct Sheet<'a> {
    plan: &'a Plan,
    canvas: RgbaImage,
    picture: [u32; 2],
    /// From one cell to the next.
    pitch: [u32; 2],
    columns: u32,
}

impl<'a> Sheet<'a> {
    /// The size of each picture unless the user says otherwise.
    pub const PICTURE_SIZE: [u32; 2] = [320, 180];

    /// A sheet with its labels, and room for pictures of `size`.
    pub fn new(title: &str, plan: &'a Plan, size: [u32; 2]) -> Result<Self, Diagnostic> {
        let captions: Vec<_> = plan.variants.iter().map(|variant| caption(plan, variant)).collect();
        let lines = captions.iter().map(Vec::len).max().unwrap_or(0) as u32;
        let columns = columns(plan);
        let counts = [columns, (plan.variants.len() as u32).div_ceil(columns)];
        let extra = [GAP, GAP + LINE_HEIGHT * lines + LINE_HEIGHT / 3];
        let pitch = [size[0].max(NARROWEST_CELL), size[1]];
        let pitch = [0, 1].map(|i| pitch[i].saturating_add(extra[i]));
        let [width, height] = [0, 1].map(|i| pitch[i].saturating_mul(counts[i]));
        if u64::from(width) * u64::from(height) > MOST_PIXELS {
            let message = format!(
                "the sheet would be {width}x{height}, and the limit is {MOST_PIXELS} pixels"
            );
            return Err(Diagnostic::error(Code::Limit, message).with_remedy(
                "make the pictures smaller",
                Control::Size,
                "",
            ));
        }

        let (width, height) = (width + 2 * MARGIN - GAP, height + 2 * MARGIN + TITLE_HEIGHT);
        let canvas = RgbaImage::from_pixel(width, height, PAPER);
        let mut sheet = Self { plan, canvas, picture: size, pitch, columns };
        sheet.write_title(title);
        for (index, caption) in captions.iter().enumerate() {
            sheet.write_caption(index, caption);
        }
        Ok(sheet)
    }

    pub fn show(&mut self, variant: &Variant, picture: &RgbImage) {
        let [x, y] = self.corner(self.plan.position(variant));
        let picture: RgbaImage = picture.convert();
        imageops::replace(&mut self.canvas, &picture, x.into(), y.into());
    }

    /// Gives `variant` the picture of the one that it is the same as, dimmed, and says so.
    pub fn repeat(&mut self, variant: &Variant, first: &Variant) {
        let ([from_x, from_y], [width, height]) =
            (self.corner(self.plan.position(first)), self.picture);
        let mut picture =
            imageops::crop_imm(&self.canvas, from_x, from_y, width, height).to_image();
        for pixel in picture.pixels_mut() {
            pixel.0 = [0, 1, 2, 3].map(|i| pixel[i] / 4 + PAPER[i] / 4 * 3);
        }
        let text = format!("same as {}", self.plan.position(first) + 1);
        let left = width.saturating_sub(label_width(&text, TEXT_HEIGHT)) / 2;
        draw_label(
            &mut picture,
            &text,
            [left, height.saturating_sub(TEXT_HEIGHT) / 2],
            TEXT_HEIGHT,
            INK,
        );
        self.paste(variant, &picture);
    }

    /// Says in its place why a picture could not be drawn.
    pub fn apologise(&mut self, variant: &Variant, error: &Error) {
        let mut picture = RgbaImage::from_pixel(self.picture[0], self.picture[1], BLANK);
        let room = characters(self.picture[0].saturating_sub(2 * GAP));
        let mut lines = vec!["error:".to_owned()];
        for word in error.message().split_whitespace() {
            match lines.last_mut() {
                Some(line) if line.chars().count() + word.chars().count() < room => {
                    *line += &format!(" {word}")
                }
                _ => lines.push(word.to_owned()),
            }
        }
        for (line, y) in lines.iter().zip((GAP..self.picture[1]).step_by(LINE_HEIGHT as usize)) {
            draw_label(&mut picture, line, [GAP, y], TEXT_HEIGHT, ALARM);
        }
        self.paste(variant, &picture);
    }

    pub fn finish(self) -> RgbImage {
        self.canvas.convert()
    }

    fn paste(&mut self, variant: &Variant, picture: &RgbaImage) {
        let [x, y] = self.corner(self.plan.position(variant));
        // A cell has room for its picture.
        _ = self.canvas.copy_from(picture, x, y);
    }

    fn corner(&self, index: usize) -> [u32; 2] {
        let (column, row) = (index as u32 % self.columns, index as u32 / self.columns);
        [MARGIN + column * self.pitch[0], MARGIN + TITLE_HEIGHT + GAP + row * self.pitch[1]]
    }

    fn write_title(&mut self, title: &str) {
        let remark = match (self.plan.variants.len(), self.plan.coverage) {
            (1, _) => String::new(),
            (count, Coverage::Full) => format!("{count} variants"),
            (count, Coverage::Pairwise) => {
                format!("{count} variants that cover every pair of values")
            }
        };
        draw_label(&mut self.canvas, title, [MARGIN, MARGIN - 2], TITLE_HEIGHT, INK);
        let corner = [MARGIN + label_width(title, TITLE_HEIGHT) + GAP, MARGIN + 5];
        draw_label(&mut self.canvas, &remark, corner, TEXT_HEIGHT, FAINT);
    }

    fn write_caption(&mut self, index: usize, caption: &[(String, String)]) {
        let ([left, top], width) = (self.corner(index), self.pitch[0] - GAP);
        let number = (index + 1).to_string();
        let mut y = top + self.picture[1] + LINE_HEIGHT / 3;
        let right = left + width - label_width(&number, TEXT_HEIGHT);
        draw_label(&mut self.canvas, &number, [right, y], TEXT_HEIGHT, FAINT);

        let mut room = characters(width) - number.len() - 1;
        let widest = caption.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
        let indent = widest.min(room * 2 / 3) + 1;
        for (name, value) in caption {
            let x = left + label_width(" ", TEXT_HEIGHT) * indent as u32;
            draw_label(&mut self.canvas, &cut(name, indent - 1), [left, y], TEXT_HEIGHT, FAINT);
            draw_label(&mut self.canvas, &cut(value, room - indent), [x, y], TEXT_HEIGHT, INK);
            (y, room) = (y + LINE_HEIGHT, characters(width));
        }
    }
}

/// How many characters fit in `width` pixels.
fn characters(width: u32) -> usize {
    (width / label_width(" ", TEXT_HEIGHT)) as usize
}

fn cut(text: &str, room: usize) -> String {
    if text.chars().count() <= room {
        return text.to_owned();
    }
    text.chars().take(room.saturating_sub(1)).chain(['\u{2026}']).collect()
}

/// Each axis and its value. Of many axes, only those that are not as the shader has them.
fn caption(plan: &Plan, variant: &Variant) -> Vec<(String, String)> {
    let is_crowded = plan.axes.len() > MOST_LINES;
    let choices = plan.choices(variant).zip(&variant.choices);
    let shown = choices.filter(|&((axis, _), &index)| !is_crowded || axis.current != Some(index));
    let mut lines: Vec<_> =
        shown.map(|((axis, choice), _)| (axis.name.clone(), choice.to_string())).collect();
    if lines.len() > MOST_LINES {
        let more = lines.split_off(MOST_LINES - 1).len();
        lines.push((format!("and {more} more"), String::new()));
    } else if lines.is_empty() {
        lines.push(("as written".to_owned(), String::new()));
    }
    lines
}

/// A landscape grid, in which the last axis lines up from row to row if it can.
fn columns(plan: &Plan) -> u32 {
    let count = plan.variants.len();
    let ideal = (count as f64 * 1.2).sqrt();
    let sizes = plan.axes.iter().map(|axis| axis.choices.len());
    let step = sizes.rev().find(|&size| size > 1).filter(|&size| size < count).unwrap_or(1);
    let misfit = |columns: &usize| (*columns as f64 / ideal).ln().abs();
    let even = (step..=count).step_by(step).filter(|&columns| count.is_multiple_of(columns));
    let best =
        even.min_by(|a, b| misfit(a).total_cmp(&misfit(b))).filter(|best| misfit(best) < 0.5);
    best.unwrap_or((ideal.ceil() as usize).min(count)) as u32
}
