//! The real window under Xvfb, driven by xdotool and judged by screenshots.
#![cfg(target_os = "linux")]

mod desk;
mod working;

use std::time::Duration;

use crate::support::{Run, Sandbox};
use desk::Desk;

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];
/// The edge of the box around errors, and a chosen button.
const ERROR: [u8; 3] = [255, 112, 112];
const CHOSEN: [u8; 3] = [48, 98, 168];

/// Mid-tones show an added sRGB conversion, the ramps a flip, and the zero alpha any blending.
const RAMPS: &str = "p / iResolution.xy, fract(iTime + p.x * p.y * 0.01), 0";

fn image(colour: &str) -> String {
    format!("void mainImage(out vec4 c, vec2 p) {{ c = vec4({colour}); }}\n")
}

fn showing(code: &str, flags: &str) -> Desk {
    let mut desk = Desk::new();
    desk.files.write("a.glsl", code);
    desk.open(&format!("a.glsl {flags}"));
    desk
}

/// The first pixel of this colour, from the top.
fn find(desk: &Desk, colour: [u8; 3]) -> Option<(u32, u32)> {
    desk.screenshot().enumerate_pixels().find(|found| found.2.0 == colour).map(|(x, y, _)| (x, y))
}

#[test]
fn the_picture_equals_renders_with_the_panel_and_without() {
    let mut desk = showing(&image(RAMPS), "--size 321x203 --time 2.25 --paused");
    desk.wait_for_render("a.glsl --size 321x203 --time 2.25");
    desk.xdotool("key F1");
    desk.wait_for_render("a.glsl --size 621x243 --time 2.25");
    desk.xdotool("key ctrl+q");
    assert_eq!(desk.exit_status(), Some(0));
}

#[test]
fn a_dense_screen_gets_a_pixel_for_each_of_its_own() {
    let mut desk = Desk::new();
    desk.files.write("a.glsl", image(RAMPS));
    desk.open_with("a.glsl --size 300x200 --paused", &[("WINIT_X11_SCALE_FACTOR", "2")]);
    desk.wait_for_render("a.glsl --size 300x200");
    assert!(desk.xdotool("getwindowfocus getwindowgeometry").contains("900x280"));
}

#[test]
fn an_edit_shows_and_a_broken_one_keeps_the_picture_under_its_error() {
    let mut desk = showing(&image("1, 0, 0, 1"), "--size 400x300 --no-ui");
    desk.wait_for_pixel((200, 280), RED);
    desk.files.write("a.glsl", image("0, 1, 0, 1"));
    desk.wait_for_pixel((200, 280), GREEN);

    desk.files.write("a.glsl", image("0, oops, 0, 1"));
    desk.wait_for_text("a.glsl:1:");
    desk.wait("the error", |desk| find(desk, ERROR).is_some());
    assert!(desk.log().contains("oops"));
    assert_eq!(desk.screenshot()[(200, 20)].0, GREEN);

    std::fs::rename(desk.files.write("a.glsl~", image("0, 0, 1, 1")), desk.files.path("a.glsl"))
        .unwrap();
    desk.wait("the mended shader", |desk| {
        find(desk, ERROR).is_none() && desk.screenshot()[(200, 280)].0 == BLUE
    });
}

#[test]
fn a_broken_file_opens_the_window_with_its_error() {
    let mut desk = showing("void mainImage(", "--size 400x300 --json");
    desk.wait("the error", |desk| find(desk, ERROR).is_some());
    desk.wait_for_text(r#"{"event":"failed","diagnostics":[{"#);
    desk.files.write("a.glsl", image("0, 1, 0, 1"));
    desk.wait_for_pixel((200, 280), GREEN);
}

#[test]
fn a_click_reaches_imouse_unless_it_is_on_the_panel() {
    let mut desk =
        showing(&image("iMouse.xy / 255., (128. + iMouse.z) / 255., 1"), "--size 200x100");
    desk.wait_for_pixel((5, 5), [0, 0, 128]);
    desk.xdotool("mousemove 30 19 mousedown 1");
    desk.wait_for_pixel((5, 5), [30, 80, 158]);
    desk.xdotool("mousemove 50 59");
    desk.wait_for_pixel((5, 5), [50, 40, 158]);
    desk.xdotool("mouseup 1 mousemove 70 70 mousemove 203 3 click 1 key F1");
    // The picture fills the window only after all of that.
    desk.wait_for_pixel((400, 120), [50, 40, 98]);
}

#[test]
fn a_key_reaches_the_keyboard_texture_and_is_no_shortcut() {
    let key = |code, row| format!("texelFetch(iChannel0, ivec2({code}, {row}), 0).x");
    let code = image(&format!("{}, {}, iTime > 0. ? 1. : 0.2, 1", key(37, 0), key(32, 2)));
    let mut desk = showing(&code, "--size 64x64 --paused --channel 0=keyboard");
    desk.wait_for_pixel((5, 5), [0, 0, 51]);
    desk.xdotool("key space keydown Left");
    desk.wait_for_pixel((5, 5), [255, 255, 51]);
    desk.xdotool("keyup Left");
    desk.wait_for_pixel((5, 5), [0, 255, 51]);
    desk.xdotool("key ctrl+p");
    desk.wait_for_pixel((5, 5), [0, 255, 255]);
}

#[test]
fn a_variant_switch_changes_the_picture_and_the_copied_command_draws_it() {
    let (plain, ramps) = (image("1, 0, 0, 1"), image(RAMPS));
    let code = format!(
        "#define MODE 0 // 0=plain, 1=ramps\n#if MODE == 0\n{plain}#elif MODE == 1\n{ramps}#endif\n"
    );
    let mut desk = showing(&code, "--size 200x300 --time 1.5 --paused");
    desk.wait_for_pixel((5, 5), RED);
    desk.wait("the switch", |desk| find(desk, CHOSEN).is_some());
    let (_, top) = find(&desk, CHOSEN).unwrap();
    desk.xdotool(&format!("mousemove 470 {} click 1", top + 8));
    desk.wait_for_render("a.glsl -D MODE=1 --size 200x300 --time 1.5");

    desk.xdotool("mousemove 260 320 click 1");
    desk.wait("the command", |desk| !desk.clipboard().is_empty());
    desk.files
        .run(&format!("{} --engine gpu", desk.clipboard().strip_prefix("shadeport ").unwrap()))
        .exits(0);
    desk.wait_for_picture("a-001.png");
    desk.xdotool("mousemove 440 320 click 1");
    desk.wait_for_text("wrote a-002.png");
    assert!(desk.files.picture("a-002.png") == desk.files.picture("a-001.png"));
}

#[test]
fn a_resize_keeps_a_buffer() {
    let mut desk = Desk::new();
    let last = "texelFetch(iChannel0, ivec2(p), 0)";
    desk.files.write("a.glsl", image(&format!("iFrame == 0 ? vec4(0, 1, 0, 1) : {last}")));
    desk.files.write("image.glsl", image(&format!("{last}.a > 0. ? {last} : vec4(0, 0, 1, 1)")));
    let pass = |name, file| format!("[{name}]\nfile = '{file}.glsl'\nchannels.0 = 'buffer_a'\n");
    desk.files.write("shadeport.toml", pass("buffer_a", "a") + &pass("image", "image"));
    desk.open(". --size 100x80 --no-ui");
    desk.wait_for_pixel((99, 0), GREEN);
    desk.xdotool("getwindowfocus windowsize 200 150");
    desk.wait("the old texels at the bottom left", |desk| {
        let screen = desk.screenshot();
        [(0, 149), (99, 70), (100, 70), (99, 69), (199, 0)].map(|place| screen[place].0)
            == [GREEN, GREEN, BLUE, BLUE, BLUE]
    });
}

#[test]
fn without_input_it_shows_the_gallery_and_runs_what_is_pasted() {
    let mut desk = Desk::new();
    desk.open("--size 200x100 --paused");
    desk.wait_for_text("this is the gallery");
    desk.wait_for_text("playing gallery:voronoi");
    desk.copy(&image("0, 1, 0, 1"));
    desk.xdotool("key ctrl+v");
    desk.wait_for_pixel((2, 98), GREEN);
}

#[test]
fn a_window_that_is_destroyed_ends_the_program_without_a_panic() {
    let mut desk = showing(&image(RAMPS), "--size 200x100");
    desk.xdotool("getwindowfocus windowclose");
    assert_eq!(desk.exit_status(), Some(0), "{}", desk.log());
}

#[test]
fn a_click_on_a_pass_shows_its_buffer() {
    let mut desk = Desk::new();
    desk.files.write("a.glsl", image("p.x < 50., p.y < 50., -3, 0"));
    desk.files.write("image.glsl", image("0, 0, 1, 1"));
    desk.files.write("shadeport.toml", "buffer_a.file = 'a.glsl'\nimage.file = 'image.glsl'");
    desk.open(". --size 200x300 --paused");
    desk.wait_for_pixel((5, 5), BLUE);
    desk.xdotool("mousemove 440 68 click 1");
    desk.wait("the list of passes", |desk| find(desk, CHOSEN).is_some());
    let (_, image_top) = find(&desk, CHOSEN).unwrap();
    desk.xdotool(&format!("mousemove 300 {} click 1", image_top - 10));
    desk.wait_for_render(". --pass buffer_a --size 200x300");
}

#[test]
fn paused_it_falls_asleep() {
    let mut desk = showing(&image("0, 1, 0, 1"), "--size 200x100");
    desk.wait_for_pixel((5, 5), GREEN);
    desk.xdotool("key space");
    desk.wait_for_rest(Duration::from_secs(1));
}

#[test]
fn without_a_display_it_exits_3_and_points_to_render() {
    let files = Sandbox::new();
    let run = |line| {
        Run::of(
            files
                .command(line)
                .env_remove("DISPLAY")
                .env_remove("WAYLAND_DISPLAY")
                .env_remove("WAYLAND_SOCKET"),
        )
    };
    run("run voronoi").exits(3).says("shadeport render");
    run("run missing.glsl").exits(2).says("missing.glsl");
}

/// A project with a constant Sound pass, whose Image shows the middle of the microphone's waveform.
fn sounding() -> Desk {
    let desk = Desk::new();
    desk.files
        .write("sound.glsl", "vec2 mainSound(int samp, float time) { return vec2(0.5, -0.25); }");
    desk.files.write("image.glsl", image("texelFetch(iChannel0, ivec2(256, 1), 0).x, 1, 0, 1"));
    let project =
        "[sound]\nfile = 'sound.glsl'\n[image]\nfile = 'image.glsl'\nchannels.0 = 'microphone'";
    desk.files.write("shadeport.toml", project);
    desk
}

#[test]
fn without_a_sound_device_it_runs_silent_and_says_why() {
    let mut desk = sounding();
    desk.files.write("alsa.conf", "");
    desk.open(". --size 64x64");
    desk.wait_for_text("the window runs silent: ");
    desk.wait_for_text("the microphone is not heard: ");
    assert_eq!(desk.log().contains("--features audio"), !cfg!(feature = "audio"));
    desk.wait("the picture", |desk| desk.screenshot()[(5, 5)].0[1] == 255);
}

/// ALSA's `file` device stands in for the hardware, with a pipe at each end.
#[cfg(feature = "audio")]
#[test]
fn the_sound_pass_is_played_and_the_microphone_is_heard() {
    use std::io::{Read, Write};

    let mut desk = sounding();
    let [played, heard] = ["played", "heard"].map(|name| {
        Run::of(std::process::Command::new("mkfifo").arg(desk.files.path(name))).exits(0);
        std::fs::File::options().read(true).write(true).open(desk.files.path(name)).unwrap()
    });
    let device = |file| {
        let pipe = format!("type file slave.pcm {{ type null }} format raw {file}");
        format!("{{ type plug slave {{ format S16_LE channels 2 rate 48000 pcm {{ {pipe} }} }} }}")
    };
    let (output, input) = (device("file played"), device("file /dev/null infile heard"));
    desk.files.write(
        "alsa.conf",
        format!("pcm.default {{ type asym playback.pcm {output} capture.pcm {input} }}"),
    );
    std::thread::spawn(move || {
        while (&heard).write_all(bytemuck::cast_slice(&[16384_i16; 2048])).is_ok() {
            std::thread::sleep(Duration::from_millis(5));
        }
    });
    let listener = std::thread::spawn(move || {
        let mut frames = [[0_i16; 2]; 1024];
        while !frames
            .iter()
            .all(|[left, right]| left.abs_diff(16384) < 4 && right.abs_diff(-8192) < 4)
        {
            (&played).read_exact(bytemuck::cast_slice_mut(&mut frames)).unwrap();
            std::thread::sleep(Duration::from_millis(20));
        }
    });
    desk.open(". --size 64x64");
    desk.wait("the sound", |_| listener.is_finished());
    listener.join().unwrap();
    desk.wait_for_pixel((5, 5), [192, 255, 0]);
}
