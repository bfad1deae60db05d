//! All that egui draws. It reads a [`Session`], and answers with what the user has asked for.

mod channels;
mod controls;
mod grid;
mod inspect;
mod keep;
mod overlay;
mod passes;
mod pictures;
mod theme;
mod transport;

use std::time::{Duration, Instant};

use egui::text::{LayoutJob, TextFormat};
use egui::{Align, Button, Label, Layout, RichText, ScrollArea, TextStyle, Ui, vec2};

pub(super) use theme::{BACKGROUND, dress};

use super::state::{
    Action, BAR_HEIGHT, Catalogue, Cause, Input, Notice, Overlay, PANEL_WIDTH, Session, Shortcut,
    Texel,
};
use crate::diagnostic::Code;
use crate::gallery::{EXHIBITS, Exhibit};
use crate::runtime::Engine;
use theme::{COMMAND_KEY, FAINT, TEXT, WARNING};

/// How long a message stays.
const MESSAGE_TIME: Duration = Duration::from_secs(3);
/// The same for the one that says that this is the gallery.
const WELCOME_TIME: Duration = Duration::from_secs(12);
/// How often the value under the pointer is read while the shader plays. It waits for the device.
const READING_PERIOD: Duration = Duration::from_millis(100);

/// What the user has asked for in one frame.
#[derive(Default)]
struct Asks(Vec<Shortcut>);

impl Asks {
    fn act(&mut self, action: Action) {
        self.0.push(Shortcut::Session(action));
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tab {
    Tune,
    Channels,
    Inspect,
}

const TABS: [(Tab, &str); 3] =
    [(Tab::Tune, "Tune"), (Tab::Channels, "Channels"), (Tab::Inspect, "Inspect")];

pub(super) struct Panel {
    tab: Tab,
    channels: channels::Channels,
    inspector: inspect::Inspector,
    grid: grid::Grid,
    /// What has been typed as the name of a preset.
    preset: String,
    /// Whether the side panel and the bar are shown. Errors and messages are shown anyway.
    pub is_open: bool,
    /// The last file that was run, to come back to from the gallery or from pasted text.
    home: Option<Input>,
    /// A message, and when it goes.
    message: Option<(String, Instant)>,
    /// The texel under the pointer, and when it was read.
    reading: Option<(Texel, Instant)>,
}

impl Panel {
    /// Without `input`, it says that the window shows the gallery.
    pub fn new(input: Option<Input>, is_open: bool, is_collection: bool) -> Self {
        let welcome = format!(
            "This is the gallery. Drop a file here, or paste a shader with {COMMAND_KEY}+V."
        );
        let message = input.is_none().then(|| (welcome, Instant::now() + WELCOME_TIME));
        let (channels, inspector, grid, preset) = Default::default();
        let home = input.filter(|_| !is_collection);
        Self {
            tab: Tab::Tune,
            channels,
            inspector,
            grid,
            preset,
            is_open,
            home,
            message,
            reading: None,
        }
    }

    /// Whether the passes are timed, and a click on the picture probes it.
    pub fn is_inspecting(&self) -> bool {
        self.is_open && self.tab == Tab::Inspect
    }

    /// The name of the channel whose thumbnail is at `place`.
    pub fn slot_at(&self, place: egui::Pos2) -> Option<String> {
        self.channels.slot_at(place).filter(|_| self.is_open)
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.message = Some((text.into(), Instant::now() + MESSAGE_TIME));
    }

    pub fn hear(&mut self, notice: &Notice) {
        match notice {
            Notice::Screenshot(path) => self.say(format!("Saved {}", path.display())),
            Notice::Saved(paths) => {
                let names: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
                self.say(format!("Saved {}", names.join(", ")));
            }
            Notice::Command(_) => self.say("Copied the render command"),
            Notice::Loaded(loaded) if loaded.cause == Cause::Open && self.home.is_some() => {
                self.message = None
            }
            // Those about the shader's code can wait until the author looks for them.
            Notice::Warnings(warnings) => {
                let urgent =
                    warnings.iter().filter(|w| matches!(w.code(), Code::Io | Code::Device));
                urgent.for_each(|warning| self.say(warning.message()));
            }
            _ => {}
        }
    }

    /// Whether there is anything to draw.
    pub fn is_visible<E: Engine>(&self, session: &Session<E>) -> bool {
        self.is_open
            || self.message.is_some()
            || session.proposal.is_some()
            || session.lens.overlay != Overlay::None
            || session.error.is_some() && !session.is_error_dismissed
    }

    /// Brings up to date what the panel keeps of `session`.
    pub fn look<E: Engine>(&mut self, session: &Session<E>, is_pointed_at: bool) {
        let now = Instant::now();
        let is_recent =
            |(_, at): (Texel, Instant)| now - at < READING_PERIOD && session.is_moving();
        if !is_pointed_at || !self.is_inspecting() {
            self.reading = None;
        } else if !self.reading.is_some_and(is_recent) {
            self.reading = session.texel().map(|texel| (texel, now));
        }
        if matches!(&session.input, Input::Path(path) if self.home.as_ref() != Some(&session.input) && path.exists())
        {
            self.home = Some(session.input.clone());
        }
    }

    pub fn show<E: Engine>(
        &mut self,
        ui: &mut Ui,
        session: &Session<E>,
        mut catalogue: Option<&mut Catalogue>,
    ) -> Vec<Shortcut> {
        let mut asks = Asks::default();
        self.channels.turn();
        if let Some(catalogue) = catalogue.as_mut().filter(|catalogue| catalogue.is_shown) {
            self.grid.show(ui, catalogue, &mut asks);
            return asks.0;
        }
        if self.is_open {
            let side =
                egui::Panel::right("side").exact_size(PANEL_WIDTH).frame(theme::surface(0, 0));
            side.resizable(false)
                .show_separator_line(false)
                .show(ui, |ui| self.side(ui, session, catalogue.as_deref(), &mut asks));
            let bar =
                egui::Panel::bottom("bar").exact_size(BAR_HEIGHT).frame(theme::surface(10, 0));
            bar.resizable(false)
                .show_separator_line(false)
                .show(ui, |ui| transport::show(ui, session, &mut asks));
        }

        let picture = ui.available_rect_before_wrap();
        self.inspector.cover(ui, picture, session, self.is_inspecting());
        if let Some(proposal) = &session.proposal {
            keep::propose(ui, picture, proposal, &mut asks);
        }
        if let Some(error) = session.error.as_ref().filter(|_| !session.is_error_dismissed) {
            overlay::errors(ui, picture, error, session.program.is_some(), &mut asks);
        }
        let now = Instant::now();
        self.message.take_if(|(_, until)| *until <= now);
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            overlay::message(ui, picture, "Drop a shader to run it, or a picture to bind it");
        } else if let Some((text, until)) = &self.message {
            overlay::message(ui, picture, text);
            ui.ctx().request_repaint_after(*until - now);
        } else if session.program.is_none() && session.error.is_none() {
            overlay::message(ui, picture, "Compiling…");
        }
        asks.0
    }

    fn side<E: Engine>(
        &mut self,
        ui: &mut Ui,
        session: &Session<E>,
        catalogue: Option<&Catalogue>,
        asks: &mut Asks,
    ) {
        let foot = egui::Panel::bottom("foot").exact_size(BAR_HEIGHT).frame(theme::surface(14, 0));
        foot.resizable(false).show_separator_line(false).show(ui, |ui| buttons(ui, asks));
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            theme::surface(14, 10).show(ui, |ui| {
                self.title(ui, session, catalogue, asks);
                if let Some(index) = theme::tabs(ui, &TABS.map(|tab| tab.1), self.tab as usize) {
                    self.tab = TABS[index].0;
                    ui.ctx().request_repaint();
                }
                match self.tab {
                    Tab::Tune => {
                        controls::show(ui, session, asks);
                        if session.is_playing_input() {
                            keep::show(ui, session, &mut self.preset, asks);
                        }
                    }
                    _ if session.program.is_none() => {}
                    Tab::Channels => self.channels.show(ui, session, asks),
                    Tab::Inspect => {
                        passes::show(ui, session, self.reading.map(|(texel, _)| texel), asks);
                        self.inspector.show(ui, session, asks);
                    }
                }
                ui.add_space(4.0);
                warnings(ui, session);
            });
        });
    }

    fn title<E: Engine>(
        &self,
        ui: &mut Ui,
        session: &Session<E>,
        catalogue: Option<&Catalogue>,
        asks: &mut Asks,
    ) {
        let exhibit = EXHIBITS.iter().find(|exhibit| session.input.is_exhibit(exhibit.name));
        let info = session.program.as_ref().filter(|_| session.is_playing_input()).map(|p| &p.info);
        let title = info.map(|info| info.title.clone()).filter(|title| !title.is_empty());
        let title = title.or(exhibit.map(|exhibit| exhibit.name.to_owned()));
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if catalogue.is_none() {
                    ui.menu_button("Gallery", |ui| self.gallery(ui, session, asks));
                } else if ui.button("Browse").on_hover_text(format!("{COMMAND_KEY}+B")).clicked() {
                    asks.0.push(Shortcut::Browse);
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    let title = title.unwrap_or_else(|| session.input.name());
                    ui.add(Label::new(RichText::new(title).heading()).truncate());
                });
            });
        });
        let author = info.map(|info| &info.author).filter(|author| !author.is_empty());
        let remark = match (exhibit, author, &session.input) {
            (_, None, _) if catalogue.is_some() => {
                "Page Up and Page Down step through them.".into()
            }
            (Some(exhibit), ..) => exhibit.description.to_owned(),
            (_, Some(author), _) => format!("by {author}"),
            (.., Input::Path(path)) if path.as_os_str() != "-" => {
                "Reloads on save. F1 hides this panel.".into()
            }
            _ => "F1 hides this panel.".to_owned(),
        };
        ui.label(RichText::new(remark).small().color(FAINT));
    }

    fn gallery<E: Engine>(&self, ui: &mut Ui, session: &Session<E>, asks: &mut Asks) {
        ui.spacing_mut().item_spacing.y = 1.0;
        if let Some(home) = self.home.as_ref().filter(|&home| *home != session.input) {
            if ui.button(format!("Back to {}", home.name())).clicked() {
                asks.act(Action::Open(home.clone()));
            }
            ui.separator();
        }
        ScrollArea::vertical().show(ui, |ui| {
            for exhibit in EXHIBITS {
                let item = Button::selectable(
                    session.input.is_exhibit(exhibit.name),
                    caption(ui, exhibit),
                );
                if ui.add(item.wrap_mode(egui::TextWrapMode::Extend)).clicked() {
                    asks.act(Action::Open(Input::exhibit(exhibit.name)));
                }
            }
        });
    }
}

/// An exhibit's name, and its description in a second column.
fn caption(ui: &Ui, exhibit: &Exhibit) -> LayoutJob {
    const INDENT: f32 = 84.0;
    let format = |style: TextStyle, colour| TextFormat {
        valign: Align::Center,
        ..TextFormat::simple(style.resolve(ui.style()), colour)
    };
    let mut job =
        LayoutJob::single_section(exhibit.name.to_owned(), format(TextStyle::Button, TEXT));
    let gap = INDENT - ui.painter().layout_job(job.clone()).size().x;
    job.append(exhibit.description, gap, format(TextStyle::Small, FAINT));
    job
}

fn warnings<E: Engine>(ui: &mut Ui, session: &Session<E>) {
    if session.is_error_dismissed && session.error.is_some() {
        ui.colored_label(theme::ERROR, "This is the last good version.");
    }
    let heading = match session.warnings.len() {
        0 => return,
        1 => "1 warning".to_owned(),
        count => format!("{count} warnings"),
    };
    let header =
        egui::CollapsingHeader::new(RichText::new(heading).color(WARNING)).id_salt("warnings");
    header.show_unindented(ui, |ui| {
        for warning in &session.warnings {
            let label = ui.label(RichText::new(warning.message()).small());
            label.on_hover_ui(|ui| _ = ui.add(Label::new(overlay::coloured(warning)).extend()));
        }
    });
}

fn buttons(ui: &mut Ui, asks: &mut Asks) {
    ui.horizontal_centered(|ui| {
        let room = ui.available_width() - ui.spacing().item_spacing.x;
        for (share, name, hint, key, shortcut) in [
            (
                0.6,
                "Copy render command",
                "The command that draws this frame",
                'C',
                Shortcut::CopyCommand,
            ),
            (
                0.4,
                "Screenshot",
                "Save the picture as a PNG",
                'S',
                Shortcut::Session(Action::Screenshot),
            ),
        ] {
            let button = ui.add_sized(vec2((room * share).floor(), 24.0), Button::new(name));
            if button.on_hover_text(format!("{hint} ({COMMAND_KEY}+{key})")).clicked() {
                asks.0.push(shortcut);
            }
        }
    });
}
