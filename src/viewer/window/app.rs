//! An open window: gives its events to the session, and draws a frame when one is needed.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use winit::dpi::PhysicalSize;
use winit::event::{KeyEvent, MouseButton, TouchPhase, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::keyboard::ModifiersState;
use winit::platform::modifier_supplement::KeyEventExtModifierSupplement;
use winit::window::{Fullscreen, Theme, Window};

use super::gui::Gui;
use super::pace::Pace;
use super::present::Picture;
use super::screen::Screen;
use super::{Options, Totals, WindowError, keys};
use crate::diagnostic::Result;
use crate::gallery::EXHIBITS;
use crate::runtime::gpu::Gpu;
use crate::runtime::{Engine, Playback};
use crate::viewer::panel::Panel;
use crate::viewer::state::{
    Action, Catalogue, Chord, Input, Layout, Notice, Session, Shortcut, Start, Wake,
};

/// How often the system is asked whether the window is minimised, since not all say so unasked.
const LOOKUP_PERIOD: Duration = Duration::from_millis(500);
/// On Wayland a window learns its density only once it is shown, which takes no longer than this.
const OPENING: Duration = Duration::from_secs(2);
/// During a drag the window hears nothing of the pointer, so a drop waits this long for its place.
const LANDING: Duration = Duration::from_millis(120);

pub(super) struct App {
    session: Session<Gpu>,
    catalogue: Option<Catalogue>,
    /// What the catalogue has to tell.
    notices: Vec<Notice>,
    /// The files that have just been dropped, and when.
    dropped: Vec<(PathBuf, Instant)>,
    panel: Panel,
    gui: Gui,
    screen: Screen,
    window: Arc<Window>,
    /// As the last event gave it. Asking takes a round trip on X11, and panics once it is destroyed.
    size: [u32; 2],
    pace: Pace,
    /// The size that the picture was asked to have, and when.
    asked: Option<(Layout, Instant)>,
    title: String,
    /// In pixels from the top left, while it is in the window.
    pointer: Option<[f64; 2]>,
    modifiers: ModifiersState,
    /// Whether something has changed that the session does not know of.
    is_dirty: bool,
    is_occluded: bool,
    is_minimised: bool,
    next_lookup: Instant,
    pub is_closed: bool,
    pub totals: Totals,
}

impl App {
    pub fn open(events: &ActiveEventLoop, options: &Options, wake: Wake) -> Result<Self> {
        let size_at = |density: f64| {
            let usual =
                Playback::default().size.map(|side| (f64::from(side) * density).round() as u32);
            let layout = Layout { picture: options.size.unwrap_or(usual) };
            PhysicalSize::<u32>::from(layout.window(density, options.has_panel))
        };
        let monitor = events.primary_monitor();
        let likely = monitor.map_or(1.0, |monitor| monitor.scale_factor());
        let attributes = Window::default_attributes()
            .with_title("shadeport")
            .with_theme(Some(Theme::Dark))
            .with_inner_size(size_at(likely))
            .with_fullscreen(options.is_fullscreen.then_some(Fullscreen::Borderless(None)));
        let window = Arc::new(events.create_window(attributes).map_err(WindowError::Open)?);
        if window.scale_factor() != likely && !options.is_fullscreen {
            _ = window.request_inner_size(size_at(window.scale_factor()));
        }

        let screen = Screen::new(&window, &events.owned_display_handle())?;
        let start = Start {
            inputs: Arc::clone(&options.inputs),
            input: options.input.clone().unwrap_or_else(|| Input::exhibit(EXHIBITS[0].name)),
            waits: options.collection.is_some(),
            time: options.time,
            is_paused: options.is_paused,
            folder: PathBuf::new(),
        };
        let now = Instant::now();
        Ok(Self {
            catalogue: options
                .collection
                .clone()
                .map(|it| Catalogue::new(it, &wake))
                .transpose()?,
            notices: Vec::new(),
            dropped: Vec::new(),
            session: Session::new(screen.gpu.clone(), start, wake)?,
            panel: Panel::new(
                options.input.clone(),
                options.has_panel,
                options.collection.is_some(),
            ),
            gui: Gui::new(&window, screen.gpu.largest_side()),
            screen,
            size: window.inner_size().into(),
            window,
            pace: Pace::new(now),
            asked: options.size.map(|picture| (Layout { picture }, now)),
            title: String::new(),
            pointer: None,
            modifiers: ModifiersState::empty(),
            is_dirty: true,
            is_occluded: false,
            is_minimised: false,
            next_lookup: now,
            is_closed: false,
            totals: Totals::default(),
        })
    }

    pub fn handle(&mut self, event: WindowEvent) -> Result<()> {
        let is_typing = self.gui.is_typing();
        self.is_dirty |= self.gui.hear(&self.window, &event);
        match event {
            WindowEvent::RedrawRequested => return self.draw(),
            WindowEvent::CloseRequested | WindowEvent::Destroyed => self.is_closed = true,
            WindowEvent::Resized(size) => {
                (self.size, self.is_dirty) = (size.into(), true);
                self.next_lookup = Instant::now();
            }
            WindowEvent::ScaleFactorChanged { scale_factor, mut inner_size_writer } => {
                if let Some((layout, _)) =
                    self.asked.take().filter(|(_, at)| at.elapsed() < OPENING)
                {
                    let size = layout.window(scale_factor, self.panel.is_open);
                    _ = inner_size_writer.request_inner_size(size.into());
                }
                self.is_dirty = true;
            }
            WindowEvent::Occluded(is_occluded) => {
                (self.is_occluded, self.is_dirty, self.next_lookup) =
                    (is_occluded, true, Instant::now());
            }
            WindowEvent::Focused(has_focus) => {
                if !has_focus {
                    self.session.release_all();
                }
                self.next_lookup = Instant::now();
            }
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            // Keys that were down before the window had the focus were not meant for it.
            WindowEvent::KeyboardInput { event, is_synthetic, .. }
                if !event.state.is_pressed() || !is_synthetic =>
            {
                self.key(&event, is_typing);
            }
            WindowEvent::CursorMoved { position, .. } => self.point_at(position.into()),
            WindowEvent::CursorLeft { .. } => self.pointer = None,
            WindowEvent::MouseInput { state, button: MouseButton::Left, .. } => {
                self.set_button(state.is_pressed());
            }
            WindowEvent::Touch(touch) => {
                self.point_at(touch.location.into());
                if touch.phase != TouchPhase::Moved {
                    self.set_button(touch.phase == TouchPhase::Started);
                }
            }
            WindowEvent::DroppedFile(path) => self.dropped.push((path, Instant::now())),
            _ => {}
        }
        Ok(())
    }

    fn size(&self) -> [u32; 2] {
        self.size.map(|side| side.min(self.screen.gpu.largest_side()))
    }

    fn layout_in(&self, size: [u32; 2]) -> Layout {
        Layout::of_window(size, self.window.scale_factor(), self.panel.is_open)
    }

    fn point_at(&mut self, place: [f64; 2]) {
        self.pointer = Some(place);
        self.session.point_at(self.session.layout().share(place));
    }

    fn is_browsing(&self) -> bool {
        self.catalogue.as_ref().is_some_and(|catalogue| catalogue.is_shown)
    }

    fn is_on_picture(&self) -> bool {
        self.pointer.filter(|_| !self.is_browsing()).is_some_and(|place| {
            let share = self.session.layout().share(place);
            share.iter().all(|share| (0.0..1.0).contains(share)) && !self.gui.covers(place)
        })
    }

    fn set_button(&mut self, is_down: bool) {
        if is_down && self.is_on_picture() && self.panel.is_inspecting() {
            self.session.act(Action::Probe);
        }
        if !is_down || self.is_on_picture() {
            self.session.set_button(is_down);
        }
    }

    fn key(&mut self, event: &KeyEvent, is_typing: bool) {
        let Some(key) = keys::code(&event.key_without_modifiers(), event.physical_key) else {
            return;
        };
        let command =
            if cfg!(target_os = "macos") { ModifiersState::SUPER } else { ModifiersState::CONTROL };
        let chord = Chord { key, has_command: self.modifiers.contains(command) };
        if !event.state.is_pressed() {
            return self.session.release_key(chord);
        }
        let shortcut = match chord.turn().filter(|_| self.catalogue.is_some()) {
            None if is_typing => chord.shortcut(true).filter(|it| {
                matches!(it, Shortcut::Quit | Shortcut::Browse | Shortcut::ToggleFullscreen)
            }),
            turn => turn.or_else(|| self.session.press_key(chord)),
        };
        let may_repeat = shortcut == Some(Shortcut::Session(Action::Step));
        if let Some(shortcut) =
            shortcut.filter(|_| !self.modifiers.alt_key() && (may_repeat || !event.repeat))
        {
            self.perform(shortcut);
        }
    }

    fn perform(&mut self, shortcut: Shortcut) {
        match shortcut {
            Shortcut::Session(action) => self.session.act(action),
            Shortcut::TogglePanel => self.panel.is_open = !self.panel.is_open,
            Shortcut::ToggleFullscreen if self.window.fullscreen().is_none() => {
                self.window.set_fullscreen(Some(Fullscreen::Borderless(None)));
            }
            Shortcut::ToggleFullscreen | Shortcut::LeaveFullscreen => {
                self.window.set_fullscreen(None)
            }
            Shortcut::CopyCommand => {
                self.session.command().into_iter().for_each(|line| self.gui.copy(line))
            }
            Shortcut::Paste => match self.gui.paste().filter(|text| !text.trim().is_empty()) {
                Some(text) => self.session.act(match Input::pasted(&text) {
                    Input::Path(path) => Action::Take(path, None),
                    input => Action::Open(input),
                }),
                None => self.panel.say("The clipboard holds no text"),
            },
            Shortcut::Browse => {
                if let Some(catalogue) = &mut self.catalogue {
                    catalogue.is_shown = !catalogue.is_shown || catalogue.current.is_none();
                    catalogue.look_at(Vec::new());
                }
            }
            Shortcut::Choose(index) => {
                let input = self.catalogue.as_mut().map(|catalogue| catalogue.choose(index));
                input.into_iter().for_each(|input| self.session.act(Action::Visit(input)));
            }
            Shortcut::Turn { is_next } => {
                let index = self.catalogue.as_ref().and_then(|it| it.neighbour(is_next));
                index.into_iter().for_each(|index| self.perform(Shortcut::Choose(index)));
            }
            Shortcut::Quit => self.is_closed = true,
        }
        self.is_dirty = true;
    }

    /// Takes in what the builder has made.
    pub fn receive(&mut self) {
        self.session.receive();
        self.notices.extend(self.catalogue.as_mut().and_then(Catalogue::receive));
        self.pace.hurry(Instant::now());
        self.is_dirty = true;
    }

    /// Gets ready to close.
    pub fn part(&mut self) {
        self.session.part();
    }

    /// Gives each dropped file to the session, once it is known where it fell.
    fn land(&mut self) {
        for (path, _) in self.dropped.extract_if(.., |(_, at)| at.elapsed() >= LANDING) {
            let slot = self.pointer.and_then(|place| self.panel.slot_at(self.gui.point(place)));
            self.session.act(Action::Take(path, slot));
            self.catalogue.iter_mut().for_each(|catalogue| catalogue.is_shown = false);
        }
        self.is_dirty |= !self.dropped.is_empty();
    }

    pub fn take_notices(&mut self) -> Vec<Notice> {
        let mut notices = self.session.take_notices();
        notices.append(&mut self.notices);
        for notice in &notices {
            self.panel.hear(notice);
            self.is_dirty = true;
        }
        notices
    }

    fn is_hidden(&self) -> bool {
        self.is_occluded || self.is_minimised
    }

    /// Asks for a frame if one is due, and says how long the event loop may sleep.
    pub fn schedule(&mut self) -> ControlFlow {
        let now = Instant::now();
        if now >= self.next_lookup {
            self.is_minimised =
                self.window.is_minimized() == Some(true) || self.size().contains(&0);
            self.pace
                .set_rate(self.window.current_monitor().and_then(|m| m.refresh_rate_millihertz()));
            self.next_lookup = now + LOOKUP_PERIOD;
        }
        self.land();
        let due = if self.is_hidden() {
            self.session.skip();
            self.is_minimised.then_some(self.next_lookup)
        } else if self.is_dirty || self.session.is_moving() && !self.is_browsing() {
            Some(self.pace.next())
        } else {
            self.gui.due.map(|due| due.max(self.pace.next()))
        };
        match due {
            Some(due) if due > now => return ControlFlow::WaitUntil(due),
            Some(_) => self.window.request_redraw(),
            None => {}
        }
        ControlFlow::Wait
    }

    fn draw(&mut self) -> Result<()> {
        let (start, size) = (Instant::now(), self.size());
        self.pace.begin_frame(start);
        self.is_dirty = true;
        if size.contains(&0) {
            return Ok(());
        }
        let Some(target) = self.screen.acquire(size)? else { return Ok(()) };
        self.is_dirty = false;

        let layout = self.layout_in(size);
        self.session.resize(layout);
        let is_browsing = self.is_browsing();
        if is_browsing {
            self.session.skip();
        } else {
            self.session.advance(Instant::now(), self.panel.is_inspecting());
        }
        self.screen
            .gpu
            .warnings()
            .take()
            .into_iter()
            .for_each(|warning| self.session.warn(warning));

        let (before_panel, mut asked) = (Instant::now(), Vec::new());
        let paint = if is_browsing || self.panel.is_visible(&self.session) {
            self.panel.look(&self.session, self.is_on_picture());
            let contents = |ui: &mut egui::Ui| {
                asked.extend(self.panel.show(ui, &self.session, self.catalogue.as_mut()));
            };
            Some(self.gui.run(&self.window, size, contents))
        } else {
            self.gui.rest(&self.window);
            None
        };
        self.totals.panel += before_panel.elapsed();

        let picture = self.session.texture().filter(|_| !is_browsing).map(|texture| Picture {
            texture: texture.view(),
            view: self.session.view,
            size: layout.picture,
            is_shrunk: self.session.scale > 1.0,
        });
        self.is_dirty |= !self.screen.present(target, picture.as_ref(), paint)?;
        self.totals.frames += 1;
        self.totals.drawing += start.elapsed();

        asked.into_iter().for_each(|shortcut| self.perform(shortcut));
        let title = format!("{} – shadeport", self.session.input.name());
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
        Ok(())
    }
}
