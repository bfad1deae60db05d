//! The window: winit's event loop, and the surface that wgpu draws on.

mod app;
mod gui;
mod keys;
mod pace;
mod present;
mod screen;

use std::sync::Arc;
use std::time::Duration;

use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop, EventLoopProxy};
use winit::window::WindowId;

use super::state::{Collection, Input, Inputs, Notice};
use crate::diagnostic::{Code, Diagnostic, Error, Result};
use app::App;

/// The longest side that a window's picture may be asked to have.
pub(crate) const LONGEST_SIDE: u32 = 16_384;

/// How the window opens.
#[derive(Clone)]
pub(crate) struct Options {
    pub inputs: Arc<dyn Inputs>,
    /// `None` opens the gallery.
    pub input: Option<Input>,
    /// The shaders of `input`, if it holds many.
    pub collection: Option<Collection>,
    /// The picture's size in the screen's own pixels.
    pub size: Option<[u32; 2]>,
    pub time: f64,
    pub is_paused: bool,
    pub is_fullscreen: bool,
    pub has_panel: bool,
}

/// What the frames of a window took, all together.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Totals {
    /// How many there were.
    pub frames: u64,
    /// From the start of each frame until it was presented.
    pub drawing: Duration,
    /// The part of `drawing` that went into laying out the panel, or finding that it is hidden.
    pub panel: Duration,
}

#[derive(Debug, thiserror::Error)]
enum WindowError {
    #[error("there is no display to open a window on")]
    Display(winit::error::EventLoopError),
    #[error("cannot load the libraries that a window needs")]
    Library(String),
    #[error("cannot open a window")]
    Open(winit::error::OsError),
    #[error("the connection to the display was lost")]
    Connection,
    #[error("the graphics device cannot draw in the window")]
    Surface,
}

impl From<WindowError> for Diagnostic {
    fn from(error: WindowError) -> Self {
        let cause = match &error {
            WindowError::Display(cause) => Some(cause.to_string()),
            WindowError::Open(cause) => Some(cause.to_string()),
            WindowError::Library(cause) => {
                Some(format!("{cause} On Debian or Ubuntu, install libxkbcommon-x11-0"))
            }
            WindowError::Connection | WindowError::Surface => None,
        };
        // winit starts with the place in its own source: "os error at src/x.rs:1: ...".
        let tidy = |cause: String| match cause
            .strip_prefix("os error at ")
            .and_then(|c| c.split_once(": "))
        {
            Some((_, reason)) => reason.to_owned(),
            None => cause,
        };
        let diagnostic = Diagnostic::error(Code::Device, error);
        let diagnostic = cause.map(tidy).into_iter().fold(diagnostic, Diagnostic::with_note);
        diagnostic.with_help("`shadeport render INPUT -o picture.png` needs no window")
    }
}

/// Opens the window, and returns once it is closed. Call it on the main thread, and only once.
pub(crate) fn run(options: Options, tell: impl FnMut(&Notice)) -> Result<Totals> {
    // winit panics if it cannot load the keyboard's library.
    let events = std::panic::catch_unwind(EventLoop::new).map_err(|panic| {
        WindowError::Library(panic.downcast_ref::<String>().cloned().unwrap_or_default())
    })?;
    let events = events.map_err(WindowError::Display)?;
    let proxy = events.create_proxy();
    let mut handler =
        Handler { options, tell, proxy, app: None, totals: Totals::default(), error: None };
    let ended = events.run_app(&mut handler);
    match handler.error {
        Some(error) => Err(error),
        None => Ok(ended.map(|()| handler.totals).map_err(|_| WindowError::Connection)?),
    }
}

/// Makes the [`App`] once winit allows a window, and hands it the events.
struct Handler<T> {
    options: Options,
    tell: T,
    proxy: EventLoopProxy<()>,
    app: Option<App>,
    totals: Totals,
    error: Option<Error>,
}

impl<T: FnMut(&Notice)> Handler<T> {
    fn with_app(&mut self, events: &ActiveEventLoop, job: impl FnOnce(&mut App) -> Result<()>) {
        let Some(app) = self.app.as_mut().filter(|_| !events.exiting()) else { return };
        self.error = job(app).err();
        if self.error.is_some() || app.is_closed {
            app.part();
        }
        app.take_notices().iter().for_each(&mut self.tell);
        if self.error.is_some() || app.is_closed {
            events.exit();
        }
    }
}

impl<T: FnMut(&Notice)> ApplicationHandler for Handler<T> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.app.is_none() {
            let proxy = self.proxy.clone();
            match App::open(events, &self.options, Arc::new(move || _ = proxy.send_event(()))) {
                Ok(app) => self.app = Some(app),
                Err(error) => {
                    self.error = Some(error);
                    events.exit();
                }
            }
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        self.with_app(events, |app| app.handle(event));
    }

    fn user_event(&mut self, events: &ActiveEventLoop, (): ()) {
        self.with_app(events, |app| {
            app.receive();
            Ok(())
        });
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        self.with_app(events, |app| {
            events.set_control_flow(app.schedule());
            Ok(())
        });
    }

    // The surface and the clipboard must go before the connection to the display does.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.totals = self.app.take().map_or(self.totals, |app| app.totals);
    }
}
