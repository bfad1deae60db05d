//! The shader's own controls: variant axes, macros, constants and uniforms.

use std::ops::RangeInclusive;

use egui::{DragValue, Slider, SliderClamping, Ui, vec2};

use super::Asks;
use super::theme::{heading, row, switch};
use crate::lower::{Component, Hint};
use crate::program::Uniform;
use crate::project::Value;
use crate::runtime::Engine;
use crate::variants::{Axis, Choice, Setting};
use crate::viewer::state::{Action, Session, numbers};

/// An array's elements beyond these get no control.
const MOST_ELEMENTS: usize = 64;

pub(super) fn show<E: Engine>(ui: &mut Ui, session: &Session<E>, asks: &mut Asks) {
    let (knobs, tweaks) = (&session.knobs, &session.tweaks);
    let mut tweak = |name: &str, setting: Option<Setting>| {
        setting.into_iter().for_each(|setting| asks.act(Action::Tweak(name.to_owned(), setting)));
    };
    if !knobs.switches.is_empty() {
        heading(ui, "Variants");
    }
    for axis in &knobs.switches {
        tweak(&axis.name, choose(ui, axis, tweaks.get(&axis.name)));
    }

    let dials = knobs.dials.iter().map(|dial| (&dial.uniform, dial.parameter.description()));
    let uniforms = session.program.iter().flat_map(|program| &program.uniforms);
    let uniforms = uniforms.filter(|it| it.is_used && knobs.written(&it.name).is_none());
    let groups: [(_, Vec<_>); 2] =
        [("Constants", dials.collect()), ("Uniforms", uniforms.map(|it| (it, None)).collect())];
    for (title, group) in groups.iter().filter(|group| !group.1.is_empty()) {
        heading(ui, title);
        for (index, &(uniform, remark)) in group.iter().enumerate() {
            let mut value = tweaks.value_of(uniform);
            if ui.push_id((title, index), |ui| edit(ui, uniform, remark, &mut value)).inner {
                tweak(&uniform.name, Some(Setting::Uniform(Value::Numbers(value))));
            }
        }
    }
}

fn choose(ui: &mut Ui, axis: &Axis, tweak: Option<&Setting>) -> Option<Setting> {
    let label =
        |choice: &Choice| choice.label.clone().unwrap_or_else(|| choice.setting.to_string());
    let labels: Vec<_> = axis.choices.iter().map(label).collect();
    let current = match tweak {
        Some(setting) => axis.choices.iter().position(|choice| choice.setting == *setting),
        None => axis.current,
    };
    let mut chosen = None;
    let name = row(ui, &axis.name, tweak.is_some(), |ui| chosen = switch(ui, &labels, current));
    name.on_hover_ui(|ui| axis.choices.iter().for_each(|choice| _ = ui.label(choice.to_string())));
    chosen.map(|index| axis.choices[index].setting.clone())
}

/// A slider's range for a number that the author gave no range.
fn around(written: f64, is_integer: bool) -> RangeInclusive<f64> {
    let reach = match written.abs() {
        size if is_integer => (size * 3.0).max(8.0),
        size if size == 0.0 || (0.1..1.0).contains(&size) => 1.0,
        size => size * 3.0,
    };
    if written < 0.0 { -reach..=reach } else { 0.0..=reach }
}

/// A value outside `range` can still be typed.
fn slide(ui: &mut Ui, value: &mut f64, range: RangeInclusive<f64>, step: Option<f64>) {
    let (mut edited, speed) = (*value, (range.end() - range.start()) / 300.0);
    let slider = Slider::new(&mut edited, range).clamping(SliderClamping::Never).show_value(false);
    let slid = ui.add(slider.step_by(step.unwrap_or(0.0))).changed();
    if slid && edited.is_finite() {
        *value = tidy(edited);
    }
    number(ui, value, ui.available_width(), speed, step == Some(1.0));
}

fn number(ui: &mut Ui, value: &mut f64, width: f32, speed: f64, is_integer: bool) {
    let mut edited = *value;
    let field =
        DragValue::new(&mut edited).speed(speed).update_while_editing(false).clip_text(true);
    let field = field.custom_formatter(|number, _| brief(number, is_integer));
    if ui.add_sized(vec2(width, 20.0), field).changed() && edited.is_finite() {
        *value = if is_integer { edited.round() } else { tidy(edited) };
    }
}

/// `number` as the shader will have it, in its shortest spelling.
fn tidy(number: f64) -> f64 {
    (number as f32).clamp(f32::MIN, f32::MAX).to_string().parse().unwrap_or(number)
}

/// `number` in about five characters.
fn brief(number: f64, is_integer: bool) -> String {
    match number.abs() {
        _ if is_integer => format!("{number:.0}"),
        size if size != 0.0 && !(0.001..100_000.0).contains(&size) => format!("{number:.0e}"),
        size if size != 0.0 && size < 1.0 => format!("{number:.3}"),
        size if size < 100.0 => format!("{number:.2}"),
        _ => format!("{number:.0}"),
    }
}

/// The controls of one uniform: a line for each column and element. Says whether `value` changed.
fn edit(ui: &mut Ui, uniform: &Uniform, remark: Option<&str>, value: &mut Vec<f64>) -> bool {
    let (before, title) = (value.clone(), uniform.label.as_ref().unwrap_or(&uniform.name));
    if !uniform.sweep.is_empty() {
        let labels: Vec<_> = uniform.sweep.iter().map(Value::to_string).collect();
        let current = uniform.sweep.iter().position(|listed| numbers(listed, uniform) == before);
        row(ui, &uniform.name, before != uniform.value, |ui| {
            switch(ui, &labels, current)
                .into_iter()
                .for_each(|i| *value = numbers(&uniform.sweep[i], uniform));
        });
        return *value != before;
    }
    let rows = uniform.ty.rows as usize;
    let lines = value.chunks_mut(rows).zip(uniform.value.chunks(rows)).take(MOST_ELEMENTS);
    for (index, (vector, written)) in lines.enumerate() {
        let name = if before.len() > rows { format!("{title}[{index}]") } else { title.clone() };
        let label =
            row(ui, &name, vector != written, |ui| edit_vector(ui, uniform, vector, written));
        remark.into_iter().fold(label, egui::Response::on_hover_text);
    }
    *value != before
}

fn edit_vector(ui: &mut Ui, uniform: &Uniform, vector: &mut [f64], written: &[f64]) {
    let component = uniform.ty.component;
    let is_integer = component != Component::Float;
    ui.horizontal(|ui| match (vector.len(), uniform.hint) {
        _ if component == Component::Bool => {
            for number in vector.iter_mut() {
                let mut is_on = *number != 0.0;
                ui.checkbox(&mut is_on, "");
                *number = u8::from(is_on).into();
            }
        }
        (1, _) if !uniform.menu.is_empty() => {
            let labels: Vec<_> = uniform.menu.iter().map(|entry| entry.1.clone()).collect();
            let chosen =
                switch(ui, &labels, uniform.menu.iter().position(|entry| entry.0 == vector[0]));
            vector[0] = chosen.map_or(vector[0], |index| uniform.menu[index].0);
        }
        (1, Hint::Range { min, max, step }) => {
            slide(ui, &mut vector[0], min..=max, step.or(is_integer.then_some(1.0)));
        }
        (1, _) => {
            slide(ui, &mut vector[0], around(written[0], is_integer), is_integer.then_some(1.0))
        }
        _ if is_colour(uniform, written) => pick_colour(ui, vector),
        (count, hint) => {
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.spacing_mut().button_padding.x = 2.0;
            let width = (ui.available_width() + 2.0) / count as f32 - 2.0;
            ui.spacing_mut().interact_size.x = width.floor();
            let speed = match hint {
                Hint::Range { min, max, .. } => (max - min) / 300.0,
                _ if is_integer => 0.1,
                _ => written.iter().fold(1.0, |most: f64, part| most.max(part.abs())) / 200.0,
            };
            vector.iter_mut().for_each(|part| number(ui, part, width.floor(), speed, is_integer));
        }
    });
    let (min, max) = match component {
        Component::Int => (i32::MIN.into(), i32::MAX.into()),
        Component::Uint => (0.0, u32::MAX.into()),
        Component::Float | Component::Bool => return,
    };
    vector.iter_mut().for_each(|number| *number = number.round().clamp(min, max));
}

/// GLSL has no type for colours, so without a hint the name decides.
fn is_colour(uniform: &Uniform, written: &[f64]) -> bool {
    let name = uniform.name.to_lowercase();
    let is_named_so =
        ["col", "tint", "albedo", "rgb", "background"].iter().any(|word| name.contains(word));
    let could_be =
        uniform.ty.component == Component::Float && uniform.ty.columns == 1 && written.len() >= 3;
    let is_in_range = written.iter().all(|part| (0.0..=1.0).contains(part));
    could_be && (uniform.hint == Hint::Colour || is_named_so && is_in_range)
}

/// The numbers are shown as they are, like the picture: 0.5 is the grey `#808080`.
fn pick_colour(ui: &mut Ui, vector: &mut [f64]) {
    let before: [u8; 3] = std::array::from_fn(|i| (vector[i] * 255.0).round() as u8);
    let mut bytes = before;
    ui.scope(|ui| {
        ui.spacing_mut().interact_size.x = ui.spacing().slider_width;
        ui.color_edit_button_srgb(&mut bytes);
    });
    if bytes != before {
        vector
            .iter_mut()
            .zip(bytes)
            .for_each(|(part, byte)| *part = (f64::from(byte) / 0.0255).round() / 1e4);
    }
    match vector.get_mut(3) {
        Some(alpha) => number(ui, alpha, ui.available_width(), 0.005, false),
        None => {
            _ = ui.monospace(Value::Colour([bytes[0], bytes[1], bytes[2], u8::MAX]).to_string())
        }
    }
}
