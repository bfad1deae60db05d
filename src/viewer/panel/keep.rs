//! Presets, and saving to the source.

use egui::{Align2, Area, Button, Id, Key, Label, Rect, RichText, ScrollArea, TextEdit, Ui, vec2};

use super::theme::{ERROR, FAINT, GOOD, LINE, heading, hint, row, switch};
use super::{Asks, overlay};
use crate::project::{PRESET_NAMES, is_preset_name};
use crate::runtime::Engine;
use crate::viewer::state::{Action, Input, Proposal, Session};

/// `name` is the text in the field for a preset's name.
pub(super) fn show<E: Engine>(
    ui: &mut Ui,
    session: &Session<E>,
    name: &mut String,
    asks: &mut Asks,
) {
    let (tweaks, presets) = (&session.tweaks, session.presets());
    heading(ui, "Keep");
    if !presets.is_empty() {
        let current = presets.iter().position(|it| Some(it) == tweaks.preset.as_ref());
        let labels = [&["none".to_owned()], &presets[..]].concat();
        row(ui, "Preset", false, |ui| {
            if let Some(index) = switch(ui, &labels, Some(current.map_or(0, |index| index + 1))) {
                asks.act(Action::UsePreset(
                    index.checked_sub(1).map(|index| presets[index].clone()),
                ));
            }
        });
    }
    let half = vec2(((ui.available_width() - ui.spacing().item_spacing.x) / 2.0).floor(), 22.0);
    let button = |ui: &mut Ui, text: &str, is_enabled| {
        ui.add_enabled(is_enabled, Button::new(text).min_size(half))
    };
    let has_files = session.input.own_path().is_some();
    ui.horizontal(|ui| {
        let (text, is_enabled, action) = match &session.input {
            Input::Path(path) if path.as_os_str() != "-" => (
                "Save to source…",
                has_files && tweaks.settings().next().is_some(),
                Action::Propose,
            ),
            _ => ("Save as a project", true, Action::SaveProject),
        };
        if button(ui, text, is_enabled).clicked() {
            asks.act(action);
        }
        if button(ui, "Undo all", !tweaks.is_empty()).clicked() {
            asks.act(Action::Reset);
        }
    });
    if has_files {
        ui.horizontal(|ui| {
            let usual = tweaks.preset.as_deref().unwrap_or("a preset's name");
            let field = ui.add_sized(half, TextEdit::singleline(name).hint_text(usual));
            let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            let chosen = Some(name.trim()).filter(|it| !it.is_empty()).or(tweaks.preset.as_deref());
            let chosen = chosen.filter(|name| is_preset_name(name)).map(str::to_owned);
            let verb = if chosen.as_ref().is_some_and(|it| presets.contains(it)) {
                "Replace"
            } else {
                "Save"
            };
            let save = button(ui, &format!("{verb} preset"), chosen.is_some())
                .on_disabled_hover_text(PRESET_NAMES);
            if let Some(chosen) = chosen.filter(|_| save.clicked() || is_entered) {
                asks.act(Action::SavePreset(chosen));
                name.clear();
            }
        });
    }
}

/// Shows what saving to the source would change, at the top left of `picture`.
pub(super) fn propose(ui: &Ui, picture: Rect, proposal: &Proposal, asks: &mut Asks) {
    let area =
        Area::new(Id::unique("proposal")).pivot(Align2::LEFT_TOP).constrain(false).fade_in(false);
    area.fixed_pos(picture.left_top() + vec2(12.0, 12.0)).show(ui.ctx(), |ui| {
        overlay::card(LINE).inner_margin(12.0).show(ui, |ui| {
            ui.set_width((picture.width() - 50.0).clamp(200.0, 620.0));
            ui.horizontal(|ui| {
                if ui
                    .add_enabled(!proposal.revisions.is_empty(), Button::new("Write these lines"))
                    .clicked()
                {
                    asks.act(Action::SaveToSource);
                }
                if ui.button("Cancel").clicked() {
                    asks.act(Action::Withdraw);
                }
            });
            let height = (picture.height() - 90.0).max(40.0);
            ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
                for revision in &proposal.revisions {
                    for (number, [old, new]) in &revision.lines {
                        ui.label(
                            RichText::new(format!("{}:{number}", revision.path.display()))
                                .color(FAINT),
                        );
                        for (sign, text, colour) in [('-', old, ERROR), ('+', new, GOOD)] {
                            ui.add(
                                Label::new(
                                    RichText::new(format!("{sign} {text}"))
                                        .monospace()
                                        .color(colour),
                                )
                                .wrap(),
                            );
                        }
                    }
                }
                if !proposal.left_out.is_empty() {
                    let names = proposal.left_out.join(", ");
                    hint(
                        ui,
                        &format!(
                            "The source has nothing to change for {names}. A preset can keep that."
                        ),
                    );
                }
            });
        });
    });
}
