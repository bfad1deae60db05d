//! The overlays, the probe, and recording.

use egui::{
    Button, Color32, DragValue, Label, ProgressBar, Rect, RichText, Sense, Stroke, StrokeKind, Ui,
    vec2,
};

use super::pictures::{Pictures, Same};
use super::theme::{ERROR, FAINT, WARNING, heading, hint, row, switch};
use super::{Asks, overlay};
use crate::diagnostic::{Diagnostic, Error, Source};
use crate::profile::Part;
use crate::project::PassId;
use crate::runtime::Engine;
use crate::runtime::cpu::Shown;
use crate::viewer::state::{Action, Chart, FAULTS, Overlay, Reading, Session, Summary};

const OVERLAYS: [(Overlay, &str); 3] =
    [(Overlay::None, "Picture"), (Overlay::Faults, "Faults"), (Overlay::Heat, "Cost")];
const FORMATS: [&str; 3] = ["mp4", "gif", "apng"];
const HOTTEST_LINES: usize = 6;

pub(super) struct Inspector {
    charts: Pictures<(), Same<Chart>>,
    seconds: f64,
    format: usize,
}

impl Default for Inspector {
    fn default() -> Self {
        Self { charts: Pictures::default(), seconds: 5.0, format: 0 }
    }
}

impl Inspector {
    /// Draws what lies on the picture: the overlay, and with `has_mark` a ring around the probed pixel.
    pub fn cover<E: Engine>(
        &mut self,
        ui: &Ui,
        picture: Rect,
        session: &Session<E>,
        has_mark: bool,
    ) {
        self.charts.turn();
        if let Some(Ok(chart)) = &session.lens.chart.answer {
            self.charts
                .paint(ui, picture, ((), Same(chart.clone())), || Some(chart.picture.clone()));
        }
        if let Some([across, up]) = session.probed_share().filter(|_| has_mark) {
            let centre =
                picture.left_bottom() + vec2(across * picture.width(), -up * picture.height());
            for (side, colour) in [(11.0, Color32::BLACK), (9.0, Color32::WHITE)] {
                let ring = Rect::from_center_size(centre, vec2(side, side));
                ui.painter().rect_stroke(ring, 0, Stroke::new(1.0, colour), StrokeKind::Inside);
            }
        }
    }

    pub fn show<E: Engine>(&mut self, ui: &mut Ui, session: &Session<E>, asks: &mut Asks) {
        if session.view.pass != PassId::CUBE_A {
            heading(ui, "View");
            overlays(ui, session, asks);
        }
        heading(ui, "Probe");
        probe(ui, session, asks);
        heading(ui, "Record");
        self.record(ui, session, asks);
    }

    fn record<E: Engine>(&mut self, ui: &mut Ui, session: &Session<E>, asks: &mut Asks) {
        ui.horizontal(|ui| {
            if let Some(recording) = &session.recording {
                if ui.button("Cancel").clicked() {
                    asks.act(Action::StopRecording);
                }
                ui.add(
                    ProgressBar::new(recording.share()).text(recording.path.display().to_string()),
                );
                return;
            }
            let button =
                ui.button("Record").on_hover_text("From this moment on, with the panel's values");
            if button.clicked() {
                asks.act(Action::Record { seconds: self.seconds, extension: FORMATS[self.format] });
            }
            ui.add(
                DragValue::new(&mut self.seconds)
                    .range(0.1..=3600.0)
                    .speed(0.1)
                    .max_decimals(1)
                    .suffix(" s"),
            );
            self.format =
                switch(ui, &FORMATS.map(str::to_owned), Some(self.format)).unwrap_or(self.format);
        });
    }
}

fn overlays<E: Engine>(ui: &mut Ui, session: &Session<E>, asks: &mut Asks) {
    let current = OVERLAYS.iter().position(|it| it.0 == session.lens.overlay);
    if let Some(index) = switch(ui, &OVERLAYS.map(|it| it.1.to_owned()), current) {
        asks.act(Action::Overlay(OVERLAYS[index].0));
    }
    match &session.lens.chart.answer {
        None if session.lens.overlay == Overlay::None => {}
        None => hint(ui, "Working…"),
        Some(Err(error)) => failure(ui, error),
        Some(Ok(chart)) => match &chart.summary {
            Summary::Faults(counts, origin) => {
                ui.horizontal_wrapped(|ui| {
                    for (&count, (name, [r, g, b])) in counts.iter().zip(FAULTS) {
                        let colour = if count == 0 { FAINT } else { Color32::from_rgb(r, g, b) };
                        ui.colored_label(colour, format!("{count} {name}"));
                    }
                });
                origin.iter().for_each(|origin| blame(ui, origin));
            }
            Summary::Heat(lines) => {
                lines.iter().take(HOTTEST_LINES).for_each(|line| hot_line(ui, line, asks))
            }
        },
    }
}

fn hot_line(ui: &mut Ui, Part { name, location, share, .. }: &Part, asks: &mut Asks) {
    let text =
        RichText::new(format!("{:3.0}% {:>4}  {name}", share * 100.0, location.line())).monospace();
    let button = ui.add(Button::new(text).frame(false).small().truncate());
    if button.on_hover_text(format!("{location}\n{name}\nClick to probe this line.")).clicked() {
        asks.act(Action::Watch(Some((location.source().clone(), location.line()))));
    }
}

fn probe<E: Engine>(ui: &mut Ui, session: &Session<E>, asks: &mut Asks) {
    let Some([x, y]) = session.lens.pixel.map(|texel| texel.place) else {
        return hint(ui, "Click the picture to see a pixel's colour, and its values on a line.");
    };
    let answer = session.lens.reading.answer.as_ref();
    let reading = answer.and_then(|answer| answer.as_deref().ok());
    let colour = match reading {
        Some(Reading { report, .. }) if report.is_drawn => Shown::colour(report.colour).to_string(),
        Some(_) => "not drawn".to_owned(),
        None => "…".to_owned(),
    };
    ui.monospace(format!("{x}, {y} = {colour}"));
    reading.iter().flat_map(|it| &it.origin).for_each(|origin| blame(ui, origin));
    choose_line(ui, session, asks);
    answer.iter().filter_map(|answer| answer.as_ref().err()).for_each(|error| failure(ui, error));
    let Some(Reading { report, .. }) = reading.filter(|_| session.lens.line.is_some()) else {
        return;
    };
    egui::ScrollArea::vertical().id_salt("values").max_height(130.0).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        report
            .sightings
            .iter()
            .for_each(|it| _ = ui.monospace(format!("{} = {}", it.name, it.value)));
        match (report.sightings.len(), report.omitted) {
            (0, _) => hint(ui, "Nothing that ran for this pixel uses a variable there."),
            (_, 0) => {}
            (_, more) => hint(ui, &format!("and {more} more")),
        }
    });
}

fn choose_line<E: Engine>(ui: &mut Ui, session: &Session<E>, asks: &mut Asks) {
    let Some(pass) = session.program.as_ref().and_then(|it| it.pass(session.view.pass).ok()) else {
        return;
    };
    let chosen = session.lens.line.as_ref();
    let first_line = |source: &Source| source.at(0..0).line();
    let own = session.own_source(pass.id);
    let Some(mut source) = chosen.map(|line| &line.0).or(own).or(pass.sources.last()) else {
        return;
    };
    let mut number = chosen.map_or(0, |line| line.1);
    if pass.sources.len() > 1 {
        let name = |it: &Source| {
            it.tab().or(it.name().rsplit(['/', '\\']).next()).unwrap_or_default().to_owned()
        };
        let names: Vec<_> = pass.sources.iter().map(name).collect();
        row(ui, "File", false, |ui| {
            if let Some(index) = switch(ui, &names, pass.sources.iter().position(|it| it == source))
            {
                (source, number) = (&pass.sources[index], first_line(&pass.sources[index]));
            }
        });
    }
    let last = first_line(source) + source.text().lines().count().saturating_sub(1);
    row(ui, "Line", false, |ui| {
        let field =
            DragValue::new(&mut number).range(0..=last).speed(0.2).update_while_editing(false);
        let field =
            field.custom_formatter(|it, _| if it == 0.0 { "none".into() } else { it.to_string() });
        ui.add_sized(vec2(ui.available_width(), 20.0), field);
    });
    if let Some(text) =
        number.checked_sub(first_line(source)).and_then(|it| source.text().lines().nth(it))
    {
        ui.add(Label::new(RichText::new(text.trim()).monospace().color(FAINT)).truncate());
    }
    let line = (number > 0).then(|| (source.clone(), number));
    if line.as_ref() != chosen {
        asks.act(Action::Watch(line));
    }
}

/// Names the expression that made a NaN or an infinity.
fn blame(ui: &mut Ui, origin: &Diagnostic) {
    let text = match origin.location() {
        Some(at) => format!("First made on line {} by {:.120}", at.line(), at.text()),
        None => origin.message().to_owned(),
    };
    let label = ui.add(Label::new(RichText::new(text).color(WARNING)).sense(Sense::hover()));
    label.on_hover_ui(|ui| _ = ui.add(Label::new(overlay::coloured(origin)).extend()));
}

fn failure(ui: &mut Ui, error: &Error) {
    let errors = error.diagnostics().iter().filter(|it| it.is_error());
    errors.take(1).for_each(|error| _ = ui.colored_label(ERROR, error.message()));
}
