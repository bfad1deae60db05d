//! Tuning, keeping, binding, browsing and inspecting, by clicks in the real window.
//!
//! The picture is 400 by 520, so the panel's controls lie between x = 414 and x = 686.

use std::time::Duration;

use super::desk::Desk;
use super::{BLUE, ERROR, GREEN, RED, find, image};

const REST: Duration = Duration::from_millis(200);
const SIZE: &str = "--size 400x520";
/// Where the first row of controls is, and the buttons under "Keep" if there is one such row.
const FIRST_ROW: u32 = 119;
const SAVE_ROW: u32 = 170;
const PRESET_ROW: u32 = 197;
/// A pixel of the picture that nothing floats over.
const CLEAR: (u32, u32) = (5, 515);

const TUNABLE: &str = "// Gr\u{fc}n\r\nconst float GAIN = 0.2; // [0, 1]\r\n\
    void mainImage(out vec4 c, vec2 p) { c = vec4(GAIN, p.x / 400., 0.2, 1); }\r\n";

impl Desk {
    /// Returns once the window has drawn what the click does, so that the next one finds it there.
    fn click(&mut self, x: u32, y: u32) {
        self.xdotool(&format!("mousemove {x} {y}"));
        self.wait_for_rest(REST);
        self.xdotool("click 1");
        self.wait_for_rest(REST);
    }

    fn choose_tab(&mut self, index: u32) {
        self.click(460 + 90 * index, 68);
    }

    fn text_of(&self, name: &str) -> String {
        String::from_utf8(self.files.read(name)).unwrap()
    }
}

/// A window whose `GAIN` has been dragged to the top of its range.
fn tuned() -> Desk {
    let mut desk = Desk::new();
    desk.files.write("a.glsl", TUNABLE);
    desk.open(&format!("a.glsl {SIZE} --paused --json"));
    desk.wait("the picture", |desk| desk.screenshot()[CLEAR].0[0] == 51);
    desk.xdotool(&format!("mousemove 570 {FIRST_ROW} mousedown 1"));
    desk.wait_for_text(r#""cause":"tweak""#);
    desk.xdotool(&format!("mousemove 680 {FIRST_ROW}"));
    desk.wait("the new value", |desk| desk.screenshot()[CLEAR].0[0] == 255);
    desk.xdotool("mouseup 1");
    desk.wait_for_text(r#""event":"tuned""#);
    // A move in the same frame as the release would still drag the slider.
    desk.wait_for_rest(REST);
    assert_eq!(desk.log().matches(r#""cause":"tweak""#).count(), 1, "dragging compiles once");
    desk
}

#[test]
fn a_tuned_constant_is_saved_as_one_literal() {
    let mut desk = tuned();
    desk.click(470, SAVE_ROW);
    desk.wait("the preview", |desk| desk.screenshot()[(20, 20)].0[0] < 100);
    assert_eq!(desk.text_of("a.glsl"), TUNABLE);
    desk.click(70, 35);
    desk.wait_for_text(r#"{"event":"saved","outputs":["a.glsl"]}"#);
    assert_eq!(desk.text_of("a.glsl"), TUNABLE.replace("= 0.2", "= 1.0"));
    desk.xdotool("key ctrl+q");
    assert_eq!(desk.exit_status(), Some(0));
    assert!(!desk.log().contains("unsaved"));
}

#[test]
fn quitting_prints_the_flags_for_what_was_not_saved() {
    let mut desk = tuned();
    desk.xdotool("key ctrl+q");
    assert_eq!(desk.exit_status(), Some(0));
    assert!(
        desk.log().contains(r#""command":"shadeport run a.glsl --set GAIN=1""#),
        "{}",
        desk.log()
    );
}

#[test]
fn a_stored_preset_renders_the_same_picture() {
    let mut desk = tuned();
    desk.xdotool(&format!("mousemove 470 {PRESET_ROW} click 1"));
    desk.wait("the field", |desk| desk.screenshot()[(470, PRESET_ROW - 11)].0 == [255; 3]);
    desk.xdotool("type bright");
    desk.xdotool("key Return");
    desk.wait_for_text(r#""event":"saved""#);
    assert_eq!(desk.text_of("a.glsl"), TUNABLE);
    desk.wait_for_render(&format!("a.glsl --preset bright {SIZE}"));
    assert_eq!(desk.files.picture("expected.png")[CLEAR].0[0], 255);
}

#[test]
fn a_pasted_picture_is_bound_saved_and_there_on_reopening() {
    let mut desk = Desk::new();
    desk.files.write("a.glsl", image("texture(iChannel1, p).rg, 1. - texture(iChannel1, p).g, 1"));
    ::image::RgbImage::from_pixel(2, 2, GREEN.into()).save(desk.files.path("wall.png")).unwrap();
    desk.open(&format!("a.glsl {SIZE} --paused"));
    desk.wait_for_pixel(CLEAR, BLUE);
    desk.copy(desk.files.path("wall.png").to_str().unwrap());
    desk.xdotool("key ctrl+v");
    desk.wait_for_pixel(CLEAR, GREEN);
    desk.choose_tab(1);
    desk.wait_for_pixel((515, 135), GREEN);
    desk.click(470, 224);
    desk.wait_for_text("wrote shadeport.toml");
    assert!(desk.text_of("shadeport.toml").contains("channels.1 = \"wall.png\""));

    desk.xdotool("key ctrl+q");
    assert_eq!(desk.exit_status(), Some(0));
    desk.open(&format!("a.glsl {SIZE} --paused"));
    desk.wait_for_pixel(CLEAR, GREEN);
}

#[test]
fn a_folder_is_stepped_through_past_a_broken_and_an_endless_shader() {
    let mut desk = Desk::new();
    desk.files.write("all/a.glsl", image("1, 0, 0, 1"));
    desk.files.write("all/b.glsl", image("oops"));
    desk.files.write("all/c.glsl", image("0, 1, 0, 1"));
    desk.files
        .write("all/d.glsl", "void mainImage(out vec4 c, vec2 p) { while (p.x > 0.) c += 1.; }");
    desk.files.write("all/e.glsl", image("0, 0, 1, 1"));
    desk.open(&format!("all {SIZE} --paused"));
    desk.wait_for_text("browsing 5 shaders");
    desk.wait("the grid", |desk| {
        let screen = desk.screenshot();
        [(100, 100), (570, 100), (350, 250)].map(|place| screen[place].0) == [RED, GREEN, BLUE]
            && [(350, 43), (100, 193)].map(|place| screen[place].0) == [ERROR; 2]
    });
    desk.xdotool("key Next");
    desk.wait_for_pixel(CLEAR, RED);
    desk.xdotool("key Next");
    desk.wait("the error alone", |desk| find(desk, RED).is_none() && desk.log().contains("oops"));
    desk.xdotool("key Next");
    desk.wait_for_pixel(CLEAR, GREEN);

    desk.xdotool("key ctrl+b");
    desk.wait_for_pixel((100, 100), RED);
    desk.xdotool("type e.g");
    desk.wait_for_pixel((100, 100), BLUE);
    desk.xdotool("key Return");
    desk.wait_for_pixel(CLEAR, BLUE);
}

#[test]
fn faults_and_cost_are_shown_and_a_clip_is_recorded() {
    let mut desk = Desk::new();
    let code = "void mainImage(out vec4 c, vec2 p) { c = vec4(0, 0, 1, 1); if (p.x < 9.) c.r = sqrt(sin(p.x) - 2.); }";
    desk.files.write("a.glsl", code);
    desk.open(&format!("a.glsl {SIZE} --paused"));
    desk.wait_for_pixel((200, 515), BLUE);
    desk.choose_tab(2);
    desk.click(534, 146);
    desk.click(605, 345);
    desk.click(440, 345);
    desk.click(550, 240);
    desk.wait_for_pixel(CLEAR, [255, 0, 255]);
    desk.click(640, 240);
    desk.wait_for_pixel((1, 515), [255; 3]);
    desk.wait_for_text("wrote a-001.gif");
}
