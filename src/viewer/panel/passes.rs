//! The passes: their times, which is in view, and what it holds under the pointer.

use egui::{Align2, Button, Color32, Sense, Slider, TextStyle, Ui, vec2};

use super::Asks;
use super::theme::{FAINT, TEXT, heading, row, switch};
use crate::program::Program;
use crate::project::PassId;
use crate::runtime::{Engine, to_byte};
use crate::viewer::state::{Action, Components, Session, Texel, View};

const SCALES: [(f64, &str); 4] = [(0.25, "¼"), (0.5, "½"), (1.0, "1"), (2.0, "2")];
const FACES: [&str; 6] = ["+X", "-X", "+Y", "-Y", "+Z", "-Z"];

pub(super) fn show<E: Engine>(
    ui: &mut Ui,
    session: &Session<E>,
    texel: Option<Texel>,
    asks: &mut Asks,
) {
    heading(ui, "Passes");
    let mut view = session.view;
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        let passes = session.program.iter().flat_map(Program::passes_in_order).map(|pass| pass.id);
        for pass in passes.filter(|&pass| pass != PassId::SOUND) {
            let time = match session.pass_times.iter().find(|timed| timed.0 == pass) {
                Some((_, time)) => format!("{:.2} ms", time.as_secs_f64() * 1000.0),
                None => String::new(),
            };
            let button = Button::selectable(view.pass == pass, pass.title())
                .right_text(egui::RichText::new(time).monospace())
                .min_size(vec2(ui.available_width(), 20.0));
            if ui.add(button).clicked() {
                view = View::of(pass);
            }
        }
    });
    if view.pass != PassId::IMAGE {
        adjust(ui, &mut view);
    }
    if view != session.view {
        asks.act(Action::Show(view));
    }
    ui.add_space(2.0);
    row(ui, "Render scale", false, |ui| {
        let current = SCALES.iter().position(|&(scale, _)| scale == session.scale);
        if let Some(index) = switch(ui, &SCALES.map(|(_, label)| format!("{label}×")), current) {
            asks.act(Action::Scale(SCALES[index].0));
        }
    });
    read_out(ui, texel, session.view.pass);
}

/// A buffer may hold anything, and not just colours.
fn adjust(ui: &mut Ui, view: &mut View) {
    ui.add_space(2.0);
    row(ui, "Show", false, |ui| {
        let all = [None, Some(0), Some(1), Some(2), Some(3)]
            .map(|c| c.map_or(Components::Colour, Components::Only));
        let current = all.iter().position(|&components| components == view.components);
        let chosen = switch(ui, &["RGB", "R", "G", "B", "A"].map(str::to_owned), current);
        view.components = chosen.map_or(view.components, |index| all[index]);
    });
    row(ui, "Exposure", false, |ui| {
        ui.horizontal(|ui| {
            ui.add(Slider::new(&mut view.exposure, -12.0..=12.0).step_by(1.0).show_value(false));
            let factor = view.exposure.abs().exp2();
            ui.monospace(if view.exposure < 0.0 {
                format!("÷{factor}")
            } else {
                format!("×{factor}")
            });
        });
    });
}

/// It keeps its two lines when there is nothing to show, so that the panel does not jump.
fn read_out(ui: &mut Ui, texel: Option<Texel>, pass: PassId) {
    row(ui, "Pixel", false, |ui| {
        ui.horizontal(|ui| match texel {
            Some(Texel { place: [x, y], face, value: [r, g, b, _] }) => {
                let (swatch, _) = ui.allocate_exact_size(vec2(14.0, 14.0), Sense::hover());
                let [r, g, b] = [r, g, b].map(to_byte);
                ui.painter().rect_filled(swatch, 3, Color32::from_rgb(r, g, b));
                let face =
                    face.map_or(String::new(), |face| format!(" on {}", FACES[face as usize]));
                ui.monospace(format!("{x}, {y}{face}"));
            }
            None => _ = ui.weak("point at the picture"),
        });
    });
    let (line, _) = ui.allocate_exact_size(vec2(ui.available_width(), 14.0), Sense::hover());
    // The Image's alpha is never shown.
    let count = if pass == PassId::IMAGE { 3 } else { 4 };
    for (index, name) in ["R", "G", "B", "A"].into_iter().enumerate().take(count) {
        let font = TextStyle::Monospace.resolve(ui.style());
        let at = line.left_center() + vec2(line.width() / count as f32 * index as f32, 0.0);
        let value = texel.map_or("–".to_owned(), |texel| digits(texel.value[index]));
        ui.painter().text(at, Align2::LEFT_CENTER, name, font.clone(), FAINT);
        ui.painter().text(at + vec2(11.0, 0.0), Align2::LEFT_CENTER, value, font, TEXT);
    }
}

/// `value` in at most eight characters.
fn digits(value: f32) -> String {
    match value.abs() {
        size if size == 0.0 || (0.001..10.0).contains(&size) => format!("{value:.4}"),
        10.0..1000.0 => format!("{value:.2}"),
        1000.0..1e6 => format!("{value:.0}"),
        _ => format!("{value:.1e}"),
    }
}
