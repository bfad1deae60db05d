//! Each pass's channels, as on the site: a row of thumbnails, and the settings of the chosen one.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{
    Align2, ComboBox, Pos2, Rect, RichText, Sense, Stroke, StrokeKind, TextStyle, Ui, vec2,
};
use image::DynamicImage;

use super::Asks;
use super::pictures::Pictures;
use super::theme::{ACCENT, FAINT, LINE, TEXT, WARNING, heading, hint, row, switch};
use crate::project::{
    Binding, Channel, FILTERS, Input, Media, MediaKind, Role, STOCK, Sampling, Stock, WRAPS,
};
use crate::runtime::Engine;
use crate::viewer::state::{Action, Session, Slot};

/// How often thumbnails are made again while the shader plays. Those of buffers wait for the device.
const PERIOD: Duration = Duration::from_secs(1);

#[derive(Default)]
pub(super) struct Channels {
    /// The name of the slot whose settings are shown.
    chosen: Option<String>,
    /// The files that its menu offers.
    files: Vec<PathBuf>,
    pictures: Pictures<String, u64>,
    /// The frame that the thumbnails are of, and when they were made.
    pictured: Option<(u64, Instant)>,
    /// Where each slot was drawn in this frame.
    places: Vec<(Rect, String)>,
}

impl Channels {
    /// Starts a frame.
    pub fn turn(&mut self) {
        self.places.clear();
        self.pictures.turn();
    }

    pub fn slot_at(&self, place: Pos2) -> Option<String> {
        Some(self.places.iter().find(|slot| slot.0.contains(place))?.1.clone())
    }

    pub fn show<E: Engine>(&mut self, ui: &mut Ui, session: &Session<E>, asks: &mut Asks) {
        let is_old = |(_, at): (u64, Instant)| session.clock.is_paused() || at.elapsed() > PERIOD;
        if session.is_drawn() && self.pictured.is_none_or(is_old) {
            self.pictured = Some((session.draws, Instant::now()));
        }
        let slots = session.slots();
        for of_pass in slots.chunk_by(|a, b| a.pass == b.pass) {
            heading(ui, of_pass[0].pass.title());
            for four in of_pass.chunks(4) {
                let width =
                    ((ui.available_width() - 3.0 * ui.spacing().item_spacing.x) / 4.0).floor();
                ui.horizontal(|ui| {
                    four.iter().for_each(|slot| self.tile(ui, width, slot, session))
                });
            }
            for slot in of_pass.iter().filter(|slot| self.chosen.as_ref() == Some(&slot.name)) {
                let source = ui.push_id(&slot.name, |ui| self.settings(ui, slot, session)).inner;
                source
                    .into_iter()
                    .for_each(|source| asks.act(Action::Bind(slot.name.clone(), source)));
            }
        }
        ui.add_space(5.0);
        hint(
            ui,
            "Click a slot to change it. Drop a file on it, or paste a file's path to fill the first free one.",
        );
        let is_unsaved =
            !session.tweaks.channels.is_empty() || slots.iter().any(|slot| slot.is_guessed);
        if is_unsaved
            && session.input.own_path().is_some()
            && ui.button("Save to shadeport.toml").clicked()
        {
            asks.act(Action::SaveChannels);
        }
    }

    fn tile<E: Engine>(&mut self, ui: &mut Ui, width: f32, slot: &Slot, session: &Session<E>) {
        let (place, response) = ui.allocate_exact_size(vec2(width, 64.0), Sense::click());
        let (frame, font) =
            (place.with_max_y(place.min.y + 48.0), TextStyle::Small.resolve(ui.style()));
        let painter = ui.painter().with_clip_rect(place);
        painter.rect_filled(frame, 0, LINE);
        let version = (slot.name.clone(), self.pictured.map_or(0, |(frame, _)| frame));
        let thumbnail = || Some(DynamicImage::from(session.thumbnail(slot)?).into_rgba8());
        let is_missing = slot.channel.is_none() && slot.read_as.is_some();
        if !ui.is_rect_visible(place) || !self.pictures.paint(ui, frame, version, thumbnail) {
            let name = slot.sampler.trim_start_matches("iChannel");
            painter.text(frame.center(), Align2::CENTER_CENTER, name, font.clone(), FAINT);
        }
        let (caption, colour) = match &slot.channel {
            Some(channel) if session.tweaks.channels.contains_key(&slot.name) => {
                (title(channel), ACCENT)
            }
            Some(channel) if slot.is_guessed => (format!("{}?", title(channel)), WARNING),
            Some(channel) => (title(channel), TEXT),
            None => (if is_missing { "unbound" } else { "" }.to_owned(), WARNING),
        };
        painter.text(place.left_bottom(), Align2::LEFT_BOTTOM, &caption, font, colour);
        let is_chosen = self.chosen.as_ref() == Some(&slot.name);
        if is_chosen || slot.is_guessed || response.hovered() {
            let colour = if is_chosen || !slot.is_guessed { ACCENT } else { WARNING };
            painter.rect_stroke(frame, 0, Stroke::new(2.0, colour), StrokeKind::Inside);
        }
        if response.on_hover_text(format!("{}  {caption}", slot.sampler)).clicked() {
            (self.chosen, self.files) =
                ((!is_chosen).then(|| slot.name.clone()), session.media_nearby());
        }
        self.places.push((place.intersect(ui.clip_rect()), slot.name.clone()));
    }

    /// Gives what to bind, if the user has changed anything.
    fn settings<E: Engine>(
        &self,
        ui: &mut Ui,
        slot: &Slot,
        session: &Session<E>,
    ) -> Option<Binding> {
        let mut source = None;
        row(ui, &slot.sampler, false, |ui| {
            let menu = ComboBox::from_id_salt("source").truncate().width(ui.available_width());
            let menu = menu.selected_text(slot.channel.as_ref().map_or("nothing".into(), title));
            menu.show_ui(ui, |ui| {
                source =
                    self.menu(ui, session).map(|source| Binding { source, ..Binding::default() })
            });
        });
        if slot.is_guessed {
            ui.label(RichText::new("This was guessed from the code.").small().color(WARNING));
        }
        let Some(channel) = &slot.channel else { return source };
        let Sampling { mut filter, mut wrap, mut flip } = channel.sampling;
        row(ui, "Filter", false, |ui| choose(ui, FILTERS, &mut filter));
        row(ui, "Wrap", false, |ui| choose(ui, WRAPS, &mut wrap));
        if matches!(channel.input, Input::Texture(_) | Input::Video(_) | Input::Cubemap(_)) {
            row(ui, "Flip", false, |ui| choose(ui, &[("off", false), ("on", true)], &mut flip));
        }
        // All three are spelt out, since what is usual differs among hosts.
        let is_changed = Sampling { filter, wrap, flip } != channel.sampling;
        let (filter, wrap, flip) = (Some(filter), Some(wrap), Some(flip));
        source.or(is_changed.then(|| Binding {
            filter,
            wrap,
            flip,
            ..Binding::of(&channel.input, channel.sampling)
        }))
    }

    fn menu<E: Engine>(&self, ui: &mut Ui, session: &Session<E>) -> Option<String> {
        let passes = session.program.iter().flat_map(|program| &program.passes);
        let mut own: Vec<_> = passes
            .filter(|pass| matches!(pass.role, Role::Buffer | Role::Cubemap))
            .map(|pass| (pass.id.title().to_owned(), pass.target.key().to_owned()))
            .collect();
        own.push(("Keyboard".into(), "keyboard".into()));
        let file = |path: &PathBuf| (file_name(path), path.display().to_string());
        let plain = ["white", "black"].map(|name| (name, name));
        let stand_ins =
            plain.into_iter().chain(STOCK.iter().map(|stock| (stock.title, stock.builtin)));
        let stand_ins =
            stand_ins.map(|(title, name)| (title.to_owned(), format!("builtin:{name}")));
        let groups = [
            ("", own),
            ("Files", self.files.iter().map(file).collect()),
            ("Stand-ins", stand_ins.collect()),
        ];

        ui.spacing_mut().item_spacing.y = 1.0;
        let mut chosen = None;
        for (name, items) in groups.into_iter().filter(|group| !group.1.is_empty()) {
            if !name.is_empty() {
                heading(ui, name);
            }
            for (title, source) in items {
                chosen = ui.selectable_label(false, title).clicked().then_some(source).or(chosen);
            }
        }
        chosen
    }
}

fn choose<T: Copy + PartialEq>(ui: &mut Ui, words: &[(&str, T)], value: &mut T) {
    let labels: Vec<_> = words.iter().map(|word| word.0.to_owned()).collect();
    if let Some(index) = switch(ui, &labels, words.iter().position(|word| word.1 == *value)) {
        *value = words[index].1;
    }
}

fn file_name(path: &std::path::Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn title(channel: &Channel) -> String {
    let or = |stock: Option<&Stock>, name: &str| stock.map_or(name, |stock| stock.title).to_owned();
    match MediaKind::of(&channel.input) {
        Some((_, Media::File(path))) => file_name(path),
        Some((_, Media::Stock(file))) => or(Stock::by_file(file), file),
        Some((_, Media::Builtin(name))) => or(Stock::by_builtin(name), name),
        None => Binding::of(&channel.input, channel.sampling).source,
    }
}
