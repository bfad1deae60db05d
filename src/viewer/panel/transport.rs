//! The bar under the picture: rewind, pause, step, and the time.

use egui::{Align, Layout, Pos2, Rect, RichText, Shape, Slider, SliderClamping, Stroke, Ui, vec2};

use super::Asks;
use super::theme::{COMMAND_KEY, FAINT, TEXT};
use crate::runtime::Engine;
use crate::viewer::state::{Action, Session};

/// The scrubber spans this many seconds, doubled until it holds all that has been played.
const SHORTEST_SPAN: f64 = 30.0;
/// A bar that is narrower than this, in points, leaves out the size and the frame rate.
const ROOMY: f32 = 420.0;

#[derive(Clone, Copy)]
enum Icon {
    Rewind,
    Play,
    Pause,
    Step,
    Sound,
    Muted,
}

pub(super) fn show<E: Engine>(ui: &mut Ui, session: &Session<E>, asks: &mut Asks) {
    let (clock, is_roomy) = (&session.clock, ui.available_width() >= ROOMY);
    ui.horizontal_centered(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let (toggle, verb) =
            if clock.is_paused() { (Icon::Play, "Play") } else { (Icon::Pause, "Pause") };
        for (icon, name, key, action) in [
            (Icon::Rewind, "Rewind", 'R', Action::Rewind),
            (toggle, verb, 'P', Action::TogglePause),
            (Icon::Step, "Step one frame", '.', Action::Step),
        ] {
            if button(ui, icon).on_hover_text(format!("{name} ({COMMAND_KEY}+{key})")).clicked() {
                asks.act(action);
            }
        }
        ui.spacing_mut().item_spacing.x = 10.0;
        ui.add_space(7.0);
        let mut time = clock.time();
        let number = egui::DragValue::new(&mut time).speed(0.01).fixed_decimals(2).suffix(" s");
        let typed = ui.add_sized(vec2(74.0, 24.0), number.update_while_editing(false));
        let mut is_set =
            typed.on_hover_text(format!("iTime, at iFrame {}", session.frame())).changed();

        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if session.speakers.has_sound() {
                let icon = if session.speakers.is_muted() { Icon::Muted } else { Icon::Sound };
                if button(ui, icon).on_hover_text("Sound on or off").clicked() {
                    asks.act(Action::ToggleMute);
                }
            }
            if is_roomy {
                let [width, height] = session.size();
                let is_still = clock.is_paused() || session.program.is_none();
                let rate =
                    if is_still { "paused".to_owned() } else { format!("{:.0} fps", clock.rate()) };
                ui.label(
                    RichText::new(format!("{rate:>7}  {width}×{height}")).monospace().color(FAINT),
                );
            }
            let doublings = (session.furthest / SHORTEST_SPAN).max(1.0).log2().ceil();
            let span = SHORTEST_SPAN * doublings.exp2();
            ui.spacing_mut().slider_width = ui.available_width().max(0.0);
            let scrubber = Slider::new(&mut time, 0.0..=span).clamping(SliderClamping::Never);
            let scrubbed = ui.add(scrubber.show_value(false).smart_aim(false));
            if scrubbed.changed() {
                // Short of the end, or holding it there would double the span again and again.
                (time, is_set) = (time.min(span * 0.99), true);
            }
        });
        if is_set && time.is_finite() {
            asks.act(Action::Seek(time));
        }
    });
}

/// The fonts have no such symbols, so they are drawn.
fn button(ui: &mut Ui, icon: Icon) -> egui::Response {
    let response = ui.add_sized(vec2(30.0, 24.0), egui::Button::new(""));
    let at = |x: f32, y: f32| response.rect.center() + vec2(x, y);
    let polygon = |corners: &[Pos2]| Shape::convex_polygon(corners.to_vec(), TEXT, Stroke::NONE);
    let arrow = |base, tip| polygon(&[at(base, -5.5), at(tip, 0.0), at(base, 5.5)]);
    let bar = |x: f32, width: f32, reach: f32| {
        Shape::rect_filled(Rect::from_min_size(at(x, -reach), vec2(width, 2.0 * reach)), 0, TEXT)
    };
    let line = |from, to| Shape::line_segment([from, to], Stroke::new(1.3, TEXT));
    let speaker = [bar(-7.0, 4.0, 2.0), arrow(0.0, -6.0)];
    ui.painter().extend(match icon {
        Icon::Rewind => vec![bar(-5.0, 2.0, 5.0), arrow(5.0, -3.0)],
        Icon::Play => vec![arrow(-4.0, 5.5)],
        Icon::Pause => vec![bar(-4.0, 3.0, 5.0), bar(1.0, 3.0, 5.0)],
        Icon::Step => vec![arrow(-5.0, 3.0), bar(3.0, 2.0, 5.0)],
        Icon::Sound => [speaker, [bar(2.0, 1.0, 2.0), bar(5.0, 1.0, 4.0)]].concat(),
        Icon::Muted => {
            [speaker, [line(at(2.5, -2.5), at(7.5, 2.5)), line(at(2.5, 2.5), at(7.5, -2.5))]]
                .concat()
        }
    });
    response
}
