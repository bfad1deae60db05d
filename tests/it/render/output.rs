//! Every form of output, and what a failure leaves behind.

use std::io::Cursor;
use std::process::Command;

use image::AnimationDecoder;

use super::{ENGINES, Shader, listing};
use crate::support::Run;

const TONE: &str = "c = vec2(.5 * sin(6.2831853 * fract(440. * t)), float(n % 1000) / 1000.);";

/// Red rises by a fifth each frame.
fn ramp() -> Shader {
    Shader::image("c = vec4(float(iFrame) * .2, .4, .8, 1);")
}

fn stereo(wav: &[u8]) -> Vec<[f32; 2]> {
    let level = |bytes: &[u8]| f32::from(i16::from_le_bytes([bytes[0], bytes[1]])) / 32768.0;
    wav[44..].chunks(4).map(|frame| [level(frame), level(&frame[2..])]).collect()
}

fn probe(shader: &Shader, file: &str) -> serde_json::Value {
    let mut ffprobe = Command::new("ffprobe");
    ffprobe
        .args("-v error -count_frames -show_streams -of json".split(' '))
        .arg(shader.sandbox.path(file));
    Run::of(&mut ffprobe).exits(0).json()["streams"].take()
}

#[test]
fn a_png_is_clamped_and_an_exr_is_not() {
    let shader = Shader::image("c = vec4(-2, .6, 1e6, 0);");
    shader.gives("--size 1x1", &[[-2., 0.6, 1e6, 1.]]);
    shader.render("-o out.PNG").exits(0).says("800x450");
    assert!(shader.sandbox.picture("out.PNG").pixels().all(|pixel| pixel.0 == [0, 153, 255]));
}

#[test]
fn frames_are_numbered_by_iframe() {
    let shader = ramp();
    let reply =
        shader.render("-o new/%03d.png --size 3x2 --duration 1 --fps 4 --json").exits(0).json();
    assert_eq!((&reply["frames"], &reply["size"]), (&4.into(), &[3, 2].into()));
    let reds =
        [0, 1, 2, 3].map(|frame| shader.sandbox.picture(&format!("new/00{frame}.png"))[(0, 0)][0]);
    assert_eq!(reds, [0, 51, 102, 153]);
    assert!(!shader.sandbox.path("new/004.png").exists());
}

#[test]
fn a_gif_has_every_frame_and_keeps_time() {
    let shader = ramp();
    shader.render("-o out.gif --size 3x2 --frames 3 --fps 30").exits(0);
    let decoder = image::codecs::gif::GifDecoder::new(Cursor::new(shader.sandbox.read("out.gif")));
    let frames = decoder.unwrap().into_frames().map(Result::unwrap);
    let seen: Vec<_> =
        frames.map(|f| (f.buffer()[(0, 0)][0], f.delay().numer_denom_ms().0)).collect();
    assert_eq!(seen, [(0, 30), (51, 40), (102, 30)]);
    shader.render("-o out.gif --size 3x2 --frames 3 --fps 60").exits(0).says("plays slowly");
}

#[test]
fn a_sound_pass_gives_440_hz_and_runs_on_across_blocks() {
    let shader = ramp().pass("sound", &[], TONE);
    for engine in ENGINES {
        // The second block starts at 5.94 s.
        shader.render(&format!("-o out.wav --time 5.5 --duration 1 --engine {engine}")).exits(0);
        let sound = stereo(&shader.sandbox.read("out.wav"));
        assert_eq!(sound.len(), 44_100);
        for (n, [left, right]) in (242_550u32..).zip(sound) {
            let tone = 0.5 * (std::f64::consts::TAU * 440.0 * f64::from(n) / 44_100.0).sin();
            assert!((f64::from(left) - tone).abs() < 0.003, "{engine}: {left} at {n}");
            assert!(
                (right - (n % 1000) as f32 / 1000.0).abs() < 0.0002,
                "{engine}: {right} at {n}"
            );
        }
    }
    let stream = &probe(&shader, "out.wav")[0];
    assert_eq!((&stream["sample_rate"], &stream["duration_ts"]), (&"44100".into(), &44_100.into()));
    ramp().render("-o out.wav").exits(2).says("no Sound pass");
}

#[test]
fn videos_have_every_frame_the_right_colours_and_the_sound() {
    let shader = ramp().pass("sound", &[], TONE);
    for (file, codecs) in [("a:b -c.mp4", ["h264", "aac"]), ("out.webm", ["vp9", "opus"])] {
        shader.render(&format!("-o '{file}' --size 33x17 --frames 5 --fps 10")).exits(0);
        let streams = probe(&shader, file);
        assert_eq!([&streams[0]["codec_name"], &streams[1]["codec_name"]], codecs);
        assert_eq!(streams[0]["nb_read_frames"], "5");

        let mut ffmpeg = Command::new("ffmpeg");
        ffmpeg.arg("-i").arg(shader.sandbox.path(file)).args(["-y", "-update", "1"]);
        Run::of(ffmpeg.arg(shader.sandbox.path("last.png"))).exits(0);
        let colour = shader.sandbox.picture("last.png")[(8, 8)].0;
        assert!(colour.iter().zip([204, 102, 204]).all(|(a, b)| a.abs_diff(b) <= 5), "{colour:?}");
    }
}

#[test]
fn the_faces_of_cube_a_are_laid_out_three_by_two() {
    let shader = ramp().pass("cube_a", &[], "c = vec4(round(d) * .4 + .6, 1);");
    shader.render("-o out.png --pass cube_a --engine gpu").exits(0);
    let picture = shader.sandbox.picture("out.png");
    let centres =
        [0, 1, 2, 3, 4, 5].map(|face| picture[(face % 3 * 1024 + 512, face / 3 * 1024 + 512)].0);
    let (o, plus, minus) = (153, 255, 51);
    assert_eq!(
        centres,
        [[plus, o, o], [minus, o, o], [o, plus, o], [o, minus, o], [o, o, plus], [o, o, minus]]
    );
}

#[test]
fn a_still_past_the_limit_of_the_device_is_tiled_without_seams() {
    let shader = Shader::image(
        "c = vec4(p.x, p.y + iResolution.x, dFdx(floor(p.x) * mod(floor(p.x), 2.)), 1);",
    );
    let pixel = |i: u32| {
        [(i % 40_001) as f32 + 0.5, (i / 40_001) as f32 + 40_001.5, ((i % 40_001) | 1) as f32]
    };
    shader.gives("--size 40001x2", &(0..80_002).map(pixel).collect::<Vec<_>>());

    let buffered =
        Shader::new().pass("buffer_a", &[], "").pass("image", &["buffer_a"], "c = at(iChannel0);");
    buffered.render("-o out.png --size 40001x2 --engine gpu").exits(1).says("in tiles");
    buffered.render("-o out.png --size 60000x60000").exits(1).says("too large");
}

#[test]
fn a_picture_can_go_to_the_terminal_or_a_pipe() {
    let shader = Shader::image("c = vec4(p.x > 2.);");
    assert_eq!(shader.render("--show --size 4x2").exits(0).stdout, "  @@\n");
    let mut coloured = shader.command("--show --size 4x2");
    Run::of(coloured.env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1")).says("255;255;255m▀");
    let piped = shader.command("-o - --size 4x2").output().unwrap().stdout;
    assert_eq!(image::load_from_memory(&piped).unwrap().to_rgb8()[(3, 0)].0, [255; 3]);
    assert_eq!(listing(&shader.sandbox), ["p"]);
}

#[test]
fn timing_reports_later_frames_only_if_there_are_any() {
    let timing = |frames| {
        ramp().render(&format!("--timing --json --size 2x2 --frames {frames}")).json()["timing"]
            .take()
    };
    assert!(timing(1)["first_ms"].is_f64() && timing(1)["frame_ms"].is_null());
    assert!(timing(3)["frame_ms"].is_f64());
}

#[test]
fn a_failure_midway_leaves_old_files_as_they_were_and_no_new_one() {
    let shader = Shader::image("while (iFrame == 2 && c.r >= 0.) c.r++;");
    for file in ["out.png", "out.gif", "out.mp4", "frames/%d.png"] {
        let old = file.replace("frames/%d", "0");
        shader.sandbox.write(&old, "old");
        shader
            .render(&format!("-o {file} --size 2x2 --frames 3 --engine cpu --loop-budget 100"))
            .exits(3);
        assert_eq!(shader.sandbox.read(&old), b"old");
    }
    assert_eq!(listing(&shader.sandbox), ["0.png", "out.gif", "out.mp4", "out.png", "p"]);
}

#[test]
fn a_missing_ffmpeg_and_an_unknown_extension_are_explained() {
    let shader = ramp();
    Run::of(shader.command("-o out.mp4 --size 2x2").env("PATH", ""))
        .exits(2)
        .says("apt install ffmpeg");
    shader.render("-o out.bmp").exits(2).says(".webm");
    assert_eq!(listing(&shader.sandbox), ["p"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_in_every_form() {
    let shader = ramp().pass("sound", &[], TONE);
    for file in ["full.png", "full.exr", "full.gif", "full.wav", "full.mp4", "full.webm"] {
        std::os::unix::fs::symlink("/dev/full", shader.sandbox.path(file)).unwrap();
        shader.render(&format!("-o {file} --size 4x4 --frames 2")).exits(2).says("No space left");
    }
}
