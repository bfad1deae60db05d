//! Media as a user of the program meets them.

use std::process::Command;

use crate::support::{Run, Sandbox};

const SHOW: &str = "void mainImage(out vec4 c, vec2 p) { c = texelFetch(iChannel0, ivec2(p), 0); }";
const PEBBLES: &str = "ad56fba948dfba9ae698198c109e71f118a54d209c0ea50d77ea546abad89c57.png";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("show.glsl", SHOW);
    sandbox
}

fn render(sandbox: &Sandbox, flags: &str) -> Command {
    let mut command = sandbox.command(&format!("render show.glsl --size 2x2 -o out.png {flags}"));
    command.args(["--engine", "cpu"]).env("XDG_DATA_HOME", sandbox.path("data"));
    command
}

fn corner(sandbox: &Sandbox) -> [u8; 3] {
    sandbox.picture("out.png")[(0, 0)].0
}

fn save_grey(sandbox: &Sandbox, folder: &str, level: u8) {
    let path = sandbox.write(&format!("{folder}/{PEBBLES}"), "");
    image::GrayImage::from_pixel(2, 2, [level].into()).save(path).unwrap();
}

#[test]
fn a_stock_file_comes_from_the_media_folder_or_has_a_stand_in() {
    let sandbox = sandbox();
    let run = Run::of(&mut render(&sandbox, "--channel 0=stock:pebbles --frames 3"));
    let run = run.exits(0).says(PEBBLES).says("--media DIR");
    assert_eq!(run.stderr.matches("`builtin:pebbles` stands in").count(), 1);
    let stand_in = corner(&sandbox);
    let run = Run::of(&mut render(&sandbox, "--channel 0=builtin:pebbles")).exits(0);
    assert!(!run.stderr.contains("warning") && corner(&sandbox) == stand_in);

    save_grey(&sandbox, "mine", 77);
    Run::of(&mut render(&sandbox, "--channel 0=stock:pebbles --media mine")).exits(0);
    assert_eq!(corner(&sandbox), [77, 0, 0]);
}

#[test]
#[cfg(target_os = "linux")]
fn the_users_own_folder_is_searched_last() {
    let sandbox = sandbox();
    save_grey(&sandbox, "data/shadeport/media", 11);
    save_grey(&sandbox, "mine", 22);
    for (flags, level) in [("", 11), ("--media mine", 22)] {
        Run::of(&mut render(&sandbox, &format!("--channel 0=stock:pebbles {flags}"))).exits(0);
        assert_eq!(corner(&sandbox), [level, 0, 0]);
    }
}

#[test]
fn white_and_black_are_built_in() {
    let sandbox = sandbox();
    sandbox.write(
        "show.glsl",
        "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p).rgar; }",
    );
    for (name, colour) in [("white", [255; 3]), ("black", [0, 0, 255])] {
        Run::of(&mut render(&sandbox, &format!("--channel 0=builtin:{name}"))).exits(0);
        assert_eq!(corner(&sandbox), colour);
    }
}

#[test]
fn a_damaged_file_is_named_and_nothing_is_written() {
    let sandbox = sandbox();
    let heads: [(&str, &[u8]); 3] =
        [("texture", b"\x89PNG"), ("audio", b"fLaC"), ("video", b"\0\0\0\x20ftyp")];
    for (name, head) in heads {
        sandbox.write(name, [head, b" and then nothing of the kind"].concat());
        let run = Run::of(&mut render(&sandbox, &format!("--channel 0={name}")));
        run.exits(2).says(&format!("cannot use {name} as")).says(&format!("{name}: "));
        assert!(!sandbox.path("out.png").exists());
    }
}

#[test]
fn video_without_ffmpeg_says_what_to_install() {
    let sandbox = sandbox();
    sandbox.write("clip.mp4", "\0\0\0\x20ftypisom");
    let run = Run::of(render(&sandbox, "--channel 0=clip.mp4").env("PATH", sandbox.path("none")));
    run.exits(2).says("install ffmpeg");
}
