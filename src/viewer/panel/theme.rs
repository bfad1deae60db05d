//! The panel's fonts, colours and small parts.

use std::sync::Arc;

use egui::{
    Align, Color32, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Frame, Label,
    Layout, Margin, Response, RichText, Stroke, TextStyle, Ui, vec2,
};

pub(crate) const BACKGROUND: Color32 = Color32::from_rgb(24, 26, 31);
pub(super) const LINE: Color32 = Color32::from_rgb(46, 50, 59);
pub(super) const TEXT: Color32 = Color32::from_rgb(222, 225, 231);
pub(super) const FAINT: Color32 = Color32::from_rgb(146, 153, 166);
pub(super) const ACCENT: Color32 = Color32::from_rgb(112, 176, 255);
pub(super) const ERROR: Color32 = Color32::from_rgb(255, 112, 112);
pub(super) const GOOD: Color32 = Color32::from_rgb(126, 214, 140);
pub(super) const WARNING: Color32 = Color32::from_rgb(240, 196, 96);

/// What the keyboard calls the key that shortcuts take.
pub(super) const COMMAND_KEY: &str = if cfg!(target_os = "macos") { "Cmd" } else { "Ctrl" };

/// The width of the column of names, in points.
const NAME_WIDTH: f32 = 92.0;

/// Sets up a new context.
pub(crate) fn dress(context: &egui::Context) {
    let mut fonts = FontDefinitions::empty();
    for (name, bytes) in [
        ("text", epaint_default_fonts::UBUNTU_LIGHT),
        ("code", epaint_default_fonts::HACK_REGULAR),
        ("icons", epaint_default_fonts::EGUI_ICONS),
    ] {
        fonts.font_data.insert(name.to_owned(), Arc::new(FontData::from_static(bytes)));
    }
    let family = |names: [&str; 3]| names.map(str::to_owned).to_vec();
    fonts.families.insert(FontFamily::Proportional, family(["text", "code", "icons"]));
    fonts.families.insert(FontFamily::Monospace, family(["code", "text", "icons"]));
    context.set_fonts(fonts);

    context.set_theme(egui::Theme::Dark);
    // The picture's place is worked out without egui, which must therefore not zoom.
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        style.text_styles.extend([
            (TextStyle::Heading, FontId::proportional(17.0)),
            (TextStyle::Small, FontId::proportional(11.5)),
            (TextStyle::Monospace, FontId::monospace(11.5)),
        ]);
        style.drag_value_text_style = TextStyle::Monospace;
        style.interaction.selectable_labels = false;
        style.spacing.item_spacing = vec2(6.0, 5.0);
        style.spacing.button_padding = vec2(7.0, 2.0);
        style.spacing.interact_size = vec2(48.0, 20.0);
        style.spacing.slider_rail_height = 4.0;
        style.spacing.combo_height = 420.0;

        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill) = (BACKGROUND, BACKGROUND);
        (visuals.window_stroke, visuals.weak_text_color) = (Stroke::new(1.0, LINE), Some(FAINT));
        visuals.selection.bg_fill = Color32::from_rgb(48, 98, 168);
        visuals.selection.stroke = Stroke::new(1.0, Color32::WHITE);
        visuals.slider_trailing_fill = true;
        visuals.handle_shape = egui::style::HandleShape::Rect { aspect_ratio: 0.45 };
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.bg_stroke = Stroke::new(1.0, LINE);
        widgets.noninteractive.fg_stroke.color = TEXT;
        let lighter = Color32::from_rgb(64, 70, 83);
        for (widget, fill) in [
            (&mut widgets.inactive, LINE),
            (&mut widgets.hovered, lighter),
            (&mut widgets.active, lighter),
            (&mut widgets.open, lighter),
        ] {
            (widget.bg_fill, widget.weak_bg_fill, widget.fg_stroke.color) = (fill, fill, TEXT);
            (widget.corner_radius, widget.expansion) = (CornerRadius::same(4), 0.0);
        }
    });
}

/// The margins of the side panel and the bar. The window is cleared to their colour.
pub(super) fn surface(horizontal: i8, vertical: i8) -> Frame {
    Frame::NONE.inner_margin(Margin::symmetric(horizontal, vertical))
}

pub(super) fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(7.0);
    ui.label(RichText::new(text.to_uppercase()).small().extra_letter_spacing(1.0).color(FAINT));
}

pub(super) fn hint(ui: &mut Ui, text: &str) {
    ui.add(Label::new(RichText::new(text).small().color(FAINT)).wrap());
}

/// Names side by side, with a line under the current one. Gives the one that is clicked.
pub(super) fn tabs(ui: &mut Ui, names: &[&str], current: usize) -> Option<usize> {
    let (bar, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), 26.0), egui::Sense::click());
    let width = bar.width() / names.len() as f32;
    let at = |place: egui::Pos2| (((place.x - bar.min.x) / width) as usize).min(names.len() - 1);
    ui.painter().hline(bar.x_range(), bar.max.y, Stroke::new(1.0, LINE));
    for (index, name) in names.iter().enumerate() {
        let tab = egui::Rect::from_min_size(
            bar.min + vec2(width * index as f32, 0.0),
            vec2(width, bar.height()),
        );
        let is_lit = index == current || response.hover_pos().map(at) == Some(index);
        let font = TextStyle::Button.resolve(ui.style());
        ui.painter().text(
            tab.center(),
            egui::Align2::CENTER_CENTER,
            name,
            font,
            if is_lit { TEXT } else { FAINT },
        );
        if index == current {
            ui.painter().hline(tab.x_range(), bar.max.y, Stroke::new(2.0, ACCENT));
        }
    }
    response.interact_pointer_pos().filter(|_| response.clicked()).map(at)
}

/// A name and its control on one line. A name is marked if its value is not the source's.
pub(super) fn row(
    ui: &mut Ui,
    name: &str,
    is_tweaked: bool,
    control: impl FnOnce(&mut Ui),
) -> Response {
    let line = ui.horizontal_top(|ui| {
        let size = vec2(NAME_WIDTH, ui.spacing().interact_size.y);
        let label = ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_size(size);
            let colour = if is_tweaked { ACCENT } else { TEXT };
            ui.add(Label::new(RichText::new(name).color(colour)).truncate())
        });
        // A slider leaves room for its number.
        ui.spacing_mut().slider_width = ui.available_width() - 62.0;
        ui.push_id(name, control);
        label.inner
    });
    line.inner
}

/// One of `labels`: as buttons side by side if they fit, and else as a menu. Gives the one clicked.
pub(super) fn switch(ui: &mut Ui, labels: &[String], current: Option<usize>) -> Option<usize> {
    const GAP: f32 = 2.0;
    let font = TextStyle::Button.resolve(ui.style());
    let padding = 2.0 * ui.spacing().button_padding.x + GAP;
    let width_of = |label: &String| {
        ui.painter().layout_no_wrap(label.clone(), font.clone(), TEXT).size().x + padding
    };
    let widths: Vec<_> = labels.iter().take(16).map(width_of).collect();
    let spare = ui.available_width() + GAP - widths.iter().sum::<f32>();
    let mut clicked = None;
    if spare >= 0.0 && widths.len() == labels.len() {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = GAP;
            for (index, (label, width)) in labels.iter().zip(widths).enumerate() {
                let size = vec2((width - GAP + spare / labels.len() as f32).floor(), 20.0);
                let button = egui::Button::new(label).selected(current == Some(index));
                clicked = ui.add_sized(size, button).clicked().then_some(index).or(clicked);
            }
        });
    } else {
        let shown = current.map_or("", |index| &labels[index]);
        let menu = egui::ComboBox::from_id_salt("switch").selected_text(shown).truncate();
        menu.width(ui.available_width()).show_ui(ui, |ui| {
            for (index, label) in labels.iter().enumerate() {
                let item = ui.selectable_label(current == Some(index), label);
                clicked = item.clicked().then_some(index).or(clicked);
            }
        });
    }
    clicked
}
