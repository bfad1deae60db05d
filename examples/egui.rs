//! A shader inside an egui application, on the application's own device. Drag in the picture.

use std::{error::Error, sync::Arc};

use shadeport::{Player, Program, Project, Tick, wgpu};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::{application::ApplicationHandler, event::WindowEvent, window::WindowId};

const SOURCE: &str = "uniform float rings; void mainImage(out vec4 colour, vec2 at) {
    colour = .5 + .5 * cos(rings * distance(at, iMouse.xy) / 60. - 3. * iTime + vec4(0, 1, 2, 0)); }";

type Handler = Box<dyn FnMut(WindowEvent) -> shadeport::Result<()>>;

fn open(events: &ActiveEventLoop) -> Result<Handler, Box<dyn Error>> {
    let window = Arc::new(events.create_window(Default::default())?);
    let instance = wgpu::Instance::default();
    let surface = instance.create_surface(window.clone())?;
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let mut config = surface.get_default_config(&adapter, 0, 0).ok_or("no surface")?;
    config.format = config.format.remove_srgb_suffix();
    let (egui, root) = (egui::Context::default(), egui::ViewportId::ROOT);
    let mut input = egui_winit::State::new(egui.clone(), root, &window, None, None, None);
    let mut painter = egui_wgpu::Renderer::new(&device, config.format, Default::default());

    let program = Program::compile(&Project::from_source("rings", SOURCE))?;
    let (mut player, mut rings) = (Player::new(&device, &queue, &program, [1, 1])?, 4.0);

    Ok(Box::new(move |event| {
        let is_eguis = input.on_window_event(&window, &event).consumed;
        let size @ [_, height]: [u32; 2] = window.inner_size().into();
        if let WindowEvent::CursorMoved { position, .. } = event {
            player.mouse().move_to([position.x, f64::from(height) - position.y]);
        } else if let WindowEvent::MouseInput { state, .. } = event {
            let mouse = player.mouse();
            if state.is_pressed() && !is_eguis { mouse.press() } else { mouse.release() }
        }
        window.request_redraw();
        if event != WindowEvent::RedrawRequested || size.contains(&0) {
            return Ok(());
        } else if size != [config.width, config.height] {
            [config.width, config.height] = size;
            surface.configure(&device, &config);
        }
        let wgpu::CurrentSurfaceTexture::Success(frame) = surface.get_current_texture() else {
            config.width = 0;
            return Ok(());
        };
        let mut output = egui.run_ui(input.take_egui_input(&window), |ui| {
            let slider = egui::Slider::new(&mut rings, 1.0..=20.0).text("rings");
            egui::Window::new("Shader").show(ui, |ui| ui.add(slider));
        });

        let view = frame.texture.create_view(&Default::default());
        player.resize(size)?;
        player.set_uniform("rings", &[rings])?;
        player.step(egui.input(|now| Tick::new(now.time, now.stable_dt.into())))?;
        player.draw(&view, config.format)?;

        let pixels_per_point = output.pixels_per_point;
        let screen = egui_wgpu::ScreenDescriptor { size_in_pixels: size, pixels_per_point };
        let shapes = egui.tessellate(output.shapes, pixels_per_point);
        let mut encoder = device.create_command_encoder(&Default::default());
        for (id, deltas) in output.textures_delta.set.drain() {
            deltas.iter().for_each(|delta| painter.update_texture(&device, &queue, id, delta));
        }
        painter.update_buffers(&device, &queue, &mut encoder, &shapes, &screen);
        let (view, depth_slice, resolve_target) = (&view, None, None);
        let ops = wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store };
        let over =
            [Some(wgpu::RenderPassColorAttachment { view, depth_slice, resolve_target, ops })];
        let pass = wgpu::RenderPassDescriptor { color_attachments: &over, ..Default::default() };
        painter.render(&mut encoder.begin_render_pass(&pass).forget_lifetime(), &shapes, &screen);
        output.textures_delta.free.drain().for_each(|id| painter.free_texture(&id));
        queue.submit([encoder.finish()]);
        queue.present(frame);
        Ok(())
    }))
}

struct App(Option<Handler>);

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.0 = Some(open(events).expect("a window and a graphics device"));
    }
    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match (event, &mut self.0) {
            (WindowEvent::CloseRequested, _) | (_, None) => events.exit(),
            (event, Some(handle)) => handle(event).expect("a frame"),
        }
    }
}

fn main() -> Result<(), winit::error::EventLoopError> {
    EventLoop::new()?.run_app(&mut App(None))
}
