//! What floats over the picture: errors, and short messages.

use egui::text::{LayoutJob, TextFormat};
use egui::{
    Align, Align2, Area, Color32, FontId, Frame, Id, Label, Layout, Rect, RichText, ScrollArea,
    Stroke, Ui, vec2,
};

use super::Asks;
use super::theme::{ACCENT, BACKGROUND, ERROR, FAINT, LINE, TEXT, WARNING};
use crate::diagnostic::{Diagnostic, Error, Style};
use crate::viewer::state::Action;

/// The terminal has the rest.
const MOST_DIAGNOSTICS: usize = 20;
/// The gap to the picture's edge, and that inside a box, in points.
const MARGIN: f32 = 12.0;

/// Shows `error` at the bottom of `picture`. With a last good picture, half of that stays in sight.
pub(super) fn errors(ui: &Ui, picture: Rect, error: &Error, has_picture: bool, asks: &mut Asks) {
    let errors: Vec<_> = error.diagnostics().iter().filter(|d| d.is_error()).collect();
    let count =
        if errors.len() == 1 { "1 error".to_owned() } else { format!("{} errors", errors.len()) };
    let state = if has_picture {
        "The last good version is still running."
    } else {
        "Save the file to try again."
    };
    let room = picture.shrink(2.0 * MARGIN + 1.0).size().max(vec2(1.0, 1.0));
    let height = (if has_picture { room.y / 2.0 } else { room.y } - 26.0).max(1.0);

    let area =
        Area::new(Id::unique("errors")).pivot(Align2::LEFT_BOTTOM).constrain(false).fade_in(false);
    area.fixed_pos(picture.left_bottom() + vec2(MARGIN, -MARGIN)).show(ui.ctx(), |ui| {
        card(ERROR).inner_margin(MARGIN).show(ui, |ui| {
            ui.set_width(room.x);
            ui.horizontal(|ui| {
                ui.label(RichText::new(count).color(ERROR));
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    if has_picture && ui.button("Hide").clicked() {
                        asks.act(Action::Dismiss);
                    }
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        ui.add(Label::new(RichText::new(state).color(FAINT)).truncate());
                    });
                });
            });
            let scroll = ScrollArea::both().max_height(height).min_scrolled_height(height);
            scroll.auto_shrink([false, true]).show(ui, |ui| {
                for error in errors.iter().take(MOST_DIAGNOSTICS) {
                    ui.add(Label::new(coloured(error)).selectable(true).extend());
                    ui.add_space(3.0);
                }
            });
        });
    });
}

/// Shows `text` at the top of `picture`, and lets clicks through.
pub(super) fn message(ui: &Ui, picture: Rect, text: &str) {
    let area = Area::new(Id::unique(("message", text)))
        .pivot(Align2::CENTER_TOP)
        .interactable(false)
        .fade_in(false);
    area.fixed_pos(picture.center_top() + vec2(0.0, MARGIN)).show(ui.ctx(), |ui| {
        card(LINE).inner_margin(vec2(MARGIN, 7.0)).show(ui, |ui| {
            ui.set_max_width((picture.width() - 4.0 * MARGIN).max(1.0));
            ui.label(text);
        });
    });
}

pub(super) fn card(edge: Color32) -> Frame {
    Frame::NONE
        .fill(BACKGROUND.gamma_multiply(0.96))
        .stroke(Stroke::new(1.0, edge))
        .corner_radius(6)
}

/// The diagnostic as the terminal shows it.
pub(super) fn coloured(diagnostic: &Diagnostic) -> LayoutJob {
    let (mut job, mut colour) = (LayoutJob::default(), TEXT);
    for (index, piece) in diagnostic.draw(Style::Coloured).split("\x1b[").enumerate() {
        let (code, text) = piece.split_once('m').filter(|_| index > 0).unwrap_or(("0", piece));
        colour = match code {
            "0" => TEXT,
            "31" | "91" => ERROR,
            "33" | "93" => WARNING,
            "34" | "94" | "36" | "96" => ACCENT,
            _ => colour,
        };
        if !text.is_empty() {
            job.append(text, 0.0, TextFormat::simple(FontId::monospace(12.0), colour));
        }
    }
    job
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::{Code, Source};

    #[test]
    fn a_diagnostic_keeps_its_text_and_its_colours() {
        let place = Source::new("a.glsl", "float m = \x1b[31mx;").at(6..7);
        let diagnostic =
            Diagnostic::error(Code::Name, "no").with_label(place, "here").with_help("mend");
        let job = coloured(&diagnostic);
        assert_eq!(job.text, diagnostic.draw(Style::Plain));
        assert_eq!(job.sections[0].format.color, ERROR);
        assert!(job.sections.iter().any(|section| section.format.color == ACCENT));
    }
}
