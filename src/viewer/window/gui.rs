//! Runs egui, and only while there is something of it to see.

use std::time::{Duration, Instant};

use egui::ViewportId;
use winit::event::WindowEvent;
use winit::window::Window;

use crate::viewer::panel;

/// One frame of the panel, ready for the device.
pub(super) struct Paint {
    pub primitives: Vec<egui::ClippedPrimitive>,
    pub textures: egui::TexturesDelta,
    pub pixels_per_point: f32,
}

pub(super) struct Gui {
    context: egui::Context,
    state: egui_winit::State,
    start: Instant,
    /// Whether the last frame had any of it. Otherwise egui hears of no event.
    is_showing: bool,
    /// When egui wants to be drawn again.
    pub due: Option<Instant>,
}

impl Gui {
    pub fn new(window: &Window, largest_texture: u32) -> Self {
        let context = egui::Context::default();
        panel::dress(&context);
        let (density, side) = (window.scale_factor() as f32, largest_texture as usize);
        let mut state = egui_winit::State::new(
            context.clone(),
            ViewportId::ROOT,
            window,
            Some(density),
            None,
            Some(side),
        );
        state.egui_input_mut().focused = true;
        Self { context, state, start: Instant::now(), is_showing: false, due: None }
    }

    /// Passes `event` on, and says whether that calls for a new frame. Keys are the shader's,
    /// unless something is being typed.
    pub fn hear(&mut self, window: &Window, event: &WindowEvent) -> bool {
        let is_wanted = match event {
            WindowEvent::KeyboardInput { .. } => self.is_typing(),
            // These end a state that egui would otherwise still be in when it is next shown.
            WindowEvent::Focused(_)
            | WindowEvent::ModifiersChanged(_)
            | WindowEvent::DroppedFile(_)
            | WindowEvent::HoveredFileCancelled => true,
            WindowEvent::RedrawRequested => false,
            _ => self.is_showing,
        };
        is_wanted && self.state.on_window_event(window, event).repaint && self.is_showing
    }

    pub fn is_typing(&self) -> bool {
        self.is_showing && self.context.text_edit_focused()
    }

    /// A place in the window's pixels, in egui's points.
    pub fn point(&self, place: [f64; 2]) -> egui::Pos2 {
        place.map(|c| c as f32 / self.context.pixels_per_point()).into()
    }

    /// Whether a click at `place`, in pixels, is meant for something that floats over the picture.
    pub fn covers(&self, place: [f64; 2]) -> bool {
        let is_floating = |layer: egui::LayerId| layer.order != egui::Order::Background;
        self.is_showing
            && (egui::Popup::is_any_open(&self.context)
                || self.context.layer_id_at(self.point(place)).is_some_and(is_floating))
    }

    /// Lays out `contents` for a surface of `size` pixels.
    pub fn run(
        &mut self,
        window: &Window,
        size: [u32; 2],
        contents: impl FnMut(&mut egui::Ui),
    ) -> Paint {
        let (mut input, density) =
            (self.state.egui_input_mut().take(), window.scale_factor() as f32);
        let [width, height] = size.map(|side| side as f32 / density);
        input.screen_rect = Some(egui::Rect::from_x_y_ranges(0.0..=width, 0.0..=height));
        input.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point =
            Some(density);
        input.time = Some(self.start.elapsed().as_secs_f64());
        let output = self.context.run_ui(input, contents);
        let delay = output.viewport_output.get(&ViewportId::ROOT).map(|root| root.repaint_delay);
        self.due = Instant::now().checked_add(delay.unwrap_or(Duration::MAX));
        self.is_showing = true;
        self.state.handle_platform_output(window, output.platform_output);
        Paint {
            primitives: self.context.tessellate(output.shapes, output.pixels_per_point),
            textures: output.textures_delta,
            pixels_per_point: output.pixels_per_point,
        }
    }

    /// Takes the place of [`Self::run`] in a frame that shows nothing of egui's.
    pub fn rest(&mut self, window: &Window) {
        if std::mem::take(&mut self.is_showing) {
            window.set_cursor(winit::window::CursorIcon::Default);
        }
        self.due = None;
        self.state.egui_input_mut().take();
    }

    pub fn paste(&mut self) -> Option<String> {
        self.state.clipboard_text()
    }

    pub fn copy(&mut self, text: String) {
        self.state.set_clipboard_text(text);
    }
}
