//! A player on a device that is not ours.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use shadeport::wgpu::util::DeviceExt;
use shadeport::wgpu::{self, TextureFormat, TextureUsages};
use shadeport::{Player, Program, Project, TextureChannel, Tick};

use super::Shader;

struct Host {
    device: wgpu::Device,
    queue: wgpu::Queue,
}

impl Host {
    fn new() -> Self {
        let adapter =
            pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default()));
        let opened =
            adapter.expect("install mesa-vulkan-drivers").request_device(&Default::default());
        let (device, queue) = pollster::block_on(opened).unwrap();
        Self { device, queue }
    }

    /// One pixel wide and two high, top row first.
    fn texture(
        &self,
        format: TextureFormat,
        usage: TextureUsages,
        texels: [[u8; 4]; 2],
    ) -> wgpu::TextureView {
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: 1, height: 2, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
        };
        let texture = self.device.create_texture_with_data(
            &self.queue,
            &descriptor,
            Default::default(),
            texels.as_flattened(),
        );
        texture.create_view(&Default::default())
    }

    fn shown(&self, player: &mut Player, format: TextureFormat) -> [[u8; 4]; 2] {
        let view = self.texture(
            format,
            TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
            [[9; 4]; 2],
        );
        player.draw(&view, format).unwrap();
        let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
        let buffer = &self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: 512,
            usage,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(256), ..Default::default() };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            view.texture().as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer, layout },
            view.texture().size(),
        );
        self.queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., Result::unwrap);
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        let bytes = buffer.get_mapped_range(..).unwrap();
        [0, 64].map(|texel| bytes.as_chunks().0[texel])
    }
}

fn program(declarations: &str, body: &str) -> Program {
    let source = format!("{declarations} void mainImage(out vec4 c, vec2 p) {{ {body} }}");
    Program::compile(&Project::from_source("test", &source)).unwrap()
}

#[test]
fn it_follows_the_callers_clock_mouse_and_uniforms_into_any_view() {
    let (host, body) =
        (Host::new(), "c = vec4(p.y > 1. ? iTime : iTimeDelta, iMouse.x, level, 0) / 255.;");
    let mut player =
        Player::new(&host.device, &host.queue, &program("uniform float level;", body), [1, 2])
            .unwrap();
    player.mouse().move_to([70.0, 0.0]);
    player.mouse().press();
    player.set_uniform("level", &[200.0]).unwrap();
    player.step(Tick::new(40.0, 3.0)).unwrap();
    for format in [TextureFormat::Rgba8Unorm, TextureFormat::Rgba8UnormSrgb] {
        let found = host.shown(&mut player, format);
        let is_near = |(a, b): (&u8, [u8; 1])| a.abs_diff(b[0]) <= u8::from(format.is_srgb());
        assert!(
            found
                .as_flattened()
                .iter()
                .zip([40, 70, 200, 255, 3, 70, 200, 255].map(|b| [b]))
                .all(is_near),
            "{found:?}"
        );
    }
    assert!(
        player
            .set_uniform("levle", &[1.0])
            .unwrap_err()
            .to_string()
            .contains("did you mean `level`")
    );
    assert!(player.set_uniform("level", &[1.0, 2.0]).is_err() && player.resize([0, 4]).is_err());
}

#[test]
fn buffers_keys_and_uniforms_outlive_a_new_program() {
    let shader = Shader::new()
        .pass(
            "buffer_a",
            &["buffer_a", "keyboard"],
            "c = at(iChannel0) + vec4(1, texelFetch(iChannel1, ivec2(32, 0), 0).r, 0, 0);",
        )
        .pass("image", &["buffer_a"], "");
    let compile = |factor: u8| {
        let image = format!(
            "uniform float blue; void mainImage(out vec4 c, vec2 p) {{
            c = vec4(texture(iChannel0, p).rg * {factor}., blue, 1) / 255.; }}"
        );
        shader.sandbox.write("p/image.glsl", image);
        shader.command("");
        Program::compile(&Project::load(shader.sandbox.path("p")).unwrap()).unwrap()
    };
    let host = Host::new();
    let mut player = Player::new(&host.device, &host.queue, &compile(1), [1, 2]).unwrap();
    player.set_uniform("blue", &[7.0]).unwrap();
    player.step(Tick::new(0.0, 0.1)).unwrap();
    player.keyboard().press(32);
    player.replace(&compile(10)).unwrap();
    player.step(Tick::new(0.1, 0.1)).unwrap();
    assert_eq!(host.shown(&mut player, TextureFormat::Rgba8Unorm)[0], [20, 10, 7, 255]);
    assert!(player.warnings()[0].message().contains("16-bit floats"));
}

#[test]
fn the_callers_texture_is_a_channel_and_its_callbacks_stay_its_own() {
    let (host, calls) = (Host::new(), Arc::new([AtomicU32::new(0), AtomicU32::new(0)]));
    let (errors, losses) = (Arc::clone(&calls), Arc::clone(&calls));
    host.device
        .on_uncaptured_error(Arc::new(move |_| _ = errors[0].fetch_add(1, Ordering::Relaxed)));
    host.device.set_device_lost_callback(move |_, _| _ = losses[1].fetch_add(1, Ordering::Relaxed));

    let copying = program("", "c = texture(iChannel0, p / iChannelResolution[0].xy);");
    let mut player = Player::new(&host.device, &host.queue, &copying, [1, 2]).unwrap();
    let texels @ [top, bottom] = [[10, 20, 30, 255], [40, 50, 60, 255]];
    let mut channel = TextureChannel::new(&host.texture(
        TextureFormat::Rgba8Unorm,
        TextureUsages::TEXTURE_BINDING,
        texels,
    ));
    for expected in [[top, bottom], [bottom, top]] {
        player.set_channel("iChannel0", channel.clone()).unwrap();
        player.step(Tick::new(0.0, 0.1)).unwrap();
        assert_eq!(host.shown(&mut player, TextureFormat::Rgba8Unorm), expected);
        channel.flip = false;
    }

    // The player's own fault comes back to it, and the caller's goes to the caller's callback.
    assert!(player.draw(&channel.view, TextureFormat::Rgba8Unorm).is_err());
    assert_eq!(calls[0].load(Ordering::Relaxed), 0);
    _ = host
        .device
        .create_sampler(&wgpu::SamplerDescriptor { lod_min_clamp: -1.0, ..Default::default() });
    host.device.destroy();
    _ = host.device.poll(wgpu::PollType::wait_indefinitely());
    assert_eq!(calls.each_ref().map(|count| count.load(Ordering::Relaxed)), [1, 1]);
}
