//! The thumbnails of a folder or a bulk export, which fill the window.

use egui::{
    Align2, Key, Label, Rect, ScrollArea, Sense, Stroke, StrokeKind, TextEdit, TextStyle, Ui, vec2,
};
use image::RgbaImage;

use super::pictures::{Pictures, Same};
use super::theme::{self, ACCENT, BACKGROUND, ERROR, FAINT, LINE, TEXT};
use super::{Asks, overlay};
use crate::diagnostic::Code;
use crate::viewer::state::{Card, Catalogue, Shortcut};

/// The least width of a card, the height of its caption and the gap between two, in points.
const WIDTH: f32 = 200.0;
const CAPTION: f32 = 22.0;
const GAP: f32 = 12.0;

#[derive(Default)]
pub(super) struct Grid {
    search: String,
    pictures: Pictures<usize, Same<RgbaImage>>,
}

impl Grid {
    pub fn show(&mut self, ui: &mut Ui, catalogue: &mut Catalogue, asks: &mut Asks) {
        self.pictures.turn();
        ui.painter().rect_filled(ui.max_rect(), 0, BACKGROUND);
        theme::surface(14, 12).show(ui, |ui| {
            ui.horizontal(|ui| self.search(ui, catalogue, asks));
            ui.add_space(6.0);
            ui.spacing_mut().item_spacing = vec2(GAP, GAP / 2.0);
            let columns = ((ui.available_width() + GAP) / (WIDTH + GAP)).floor().max(1.0);
            let width = ((ui.available_width() + GAP) / columns - GAP).floor().max(1.0);
            let size = vec2(width, (width * 9.0 / 16.0).round() + CAPTION);
            let rows: Vec<_> = catalogue.matches.chunks(columns as usize).collect();
            let mut in_sight = Vec::new();
            let scroll = ScrollArea::vertical().id_salt(&self.search).auto_shrink(false);
            scroll.show_rows(ui, size.y, rows.len(), |ui, shown| {
                for row in &rows[shown] {
                    ui.horizontal(|ui| {
                        for &index in *row {
                            let (place, response) = ui.allocate_exact_size(size, Sense::click());
                            if !ui.is_rect_visible(place) {
                                continue;
                            }
                            in_sight.push(index);
                            let (card, is_current) =
                                (&catalogue.cards[index], catalogue.current == Some(index));
                            self.card(ui, place, index, card, is_current || response.hovered());
                            asks.0.extend(response.clicked().then_some(Shortcut::Choose(index)));
                            response.on_hover_ui(|ui| details(ui, card));
                        }
                    });
                }
            });
            catalogue.look_at(in_sight);
        });
    }

    fn search(&mut self, ui: &mut Ui, catalogue: &mut Catalogue, asks: &mut Asks) {
        let field =
            TextEdit::singleline(&mut self.search).hint_text("Search names, titles and authors");
        let field = ui.add(field.desired_width(ui.available_width().min(280.0)));
        if field.changed() {
            catalogue.search(&self.search);
        }
        if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            asks.0.extend(catalogue.matches.first().copied().map(Shortcut::Choose));
        } else if !field.has_focus() {
            field.request_focus();
        }
        let count = match (catalogue.matches.len(), catalogue.cards.len()) {
            (_, 1) => "1 shader".to_owned(),
            (found, all) if found == all => format!("{all} shaders"),
            (found, all) => format!("{found} of {all} shaders"),
        };
        ui.add_space(6.0);
        ui.label(count);
        let hint = "Click one to play it. Page Up and Page Down step through them.";
        ui.add(Label::new(egui::RichText::new(hint).color(FAINT)).truncate());
    }

    fn card(&mut self, ui: &Ui, place: Rect, index: usize, card: &Card, is_marked: bool) {
        let frame = place.with_max_y(place.max.y - CAPTION);
        let (painter, font) = (ui.painter(), TextStyle::Body.resolve(ui.style()));
        painter.rect_filled(frame, 0, LINE);
        let (remark, colour) = match (&card.picture, &card.error) {
            (Some(picture), _) => {
                self.pictures
                    .paint(ui, frame, (index, Same(picture.clone())), || Some((**picture).clone()));
                ("", FAINT)
            }
            (_, Some(error)) if error.diagnostics().iter().any(|it| it.code() == Code::Timeout) => {
                ("does not end in time", ERROR)
            }
            (_, Some(_)) => ("broken", ERROR),
            _ => (if card.is_tried { "drawing…" } else { "" }, FAINT),
        };
        painter.text(frame.center(), Align2::CENTER_CENTER, remark, font.clone(), colour);
        if is_marked || card.error.is_some() {
            let edge = Stroke::new(2.0, if is_marked { ACCENT } else { ERROR });
            painter.rect_stroke(frame, 0, edge, StrokeKind::Inside);
        }
        let title = if card.title.is_empty() { &card.name } else { &card.title };
        let title: String = title.chars().filter(|c| !c.is_control()).take(80).collect();
        let caption = frame.left_bottom() + vec2(0.0, CAPTION / 2.0);
        painter.with_clip_rect(place).text(caption, Align2::LEFT_CENTER, title, font, TEXT);
    }
}

fn details(ui: &mut Ui, card: &Card) {
    ui.label(&card.name);
    if !card.author.is_empty() {
        ui.weak(format!("by {}", card.author));
    }
    let errors = card.error.iter().flat_map(|error| error.diagnostics());
    for error in errors.filter(|it| it.is_error()).take(1) {
        ui.add(Label::new(overlay::coloured(error)).extend());
    }
}
