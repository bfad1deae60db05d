//! Each kind of file, read back by somebody else's decoder.

use std::io::Cursor;
use std::process::Command;

use image::AnimationDecoder;
use image::codecs::{gif::GifDecoder, png::PngDecoder, webp::WebPDecoder};
use serde_json::{Value, json};

use super::{Shader, listing};
use crate::support::{Run, Sandbox};

/// Red counts frames, and the pixel whose column is the frame's number is clear.
const COUNTING: &str = "c = vec4(float(iFrame) * .4, 1, 0, int(p.x) != iFrame);";

/// What ffprobe says of a file's streams.
pub(super) fn streams(sandbox: &Sandbox, name: &str) -> Value {
    let mut ffprobe = Command::new("ffprobe");
    ffprobe
        .args(["-v", "error", "-count_frames", "-show_streams", "-of", "json"])
        .arg(sandbox.path(name));
    Run::of(&mut ffprobe).exits(0).json()["streams"].take()
}

/// What ffmpeg prints, given `line` in the sandbox.
pub(super) fn ffmpeg(sandbox: &Sandbox, line: &str) -> Vec<u8> {
    let mut command = Command::new("ffmpeg");
    command
        .args(["-v", "error", "-y"])
        .args(shlex::split(line).unwrap())
        .current_dir(sandbox.path(""));
    let output = command.output().expect("install ffmpeg");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

#[test]
fn quality_trades_a_stills_size_for_its_likeness() {
    let shader = Shader::image("c = vec4(.5 + .4 * sin(p.x * p.y / 40.));");
    shader.render("-o exact.png --size 64x64").exits(0);
    let exact = shader.sandbox.picture("exact.png");
    for kind in ["jpg", "webp"] {
        let [(small, rough), (large, fine)] = [10, 95].map(|quality| {
            let name = format!("{quality}.{kind}");
            shader.render(&format!("-o {name} --size 64x64 --quality {quality}")).exits(0);
            let picture = shader.sandbox.picture(&name);
            let error: u32 =
                picture.iter().zip(exact.iter()).map(|(a, b)| u32::from(a.abs_diff(*b))).sum();
            (shader.sandbox.read(&name).len(), error / (3 * 64 * 64))
        });
        assert!(
            small < large && fine < rough && fine < 4,
            "{kind}: {small} {large} {rough} {fine}"
        );
    }
    shader.render("-o lossless.webp --size 64x64").exits(0);
    assert_eq!(shader.sandbox.picture("lossless.webp"), exact);
}

#[test]
fn animations_keep_each_frame_its_alpha_and_its_time() {
    let shader = Shader::image(COUNTING);
    for name in ["a.apng", "a.webp", "a.gif", "a.webp --quality 100"] {
        shader.render(&format!("-o {name} --size 3x2 --fps 20 --duration 0.15 --alpha")).exits(0);
        let file = Cursor::new(shader.sandbox.read(name.split(' ').next().unwrap()));
        let frames = match name {
            "a.apng" => PngDecoder::new(file).unwrap().apng().unwrap().into_frames(),
            "a.gif" => GifDecoder::new(file).unwrap().into_frames(),
            _ => WebPDecoder::new(file).unwrap().into_frames(),
        };
        let frames = frames.collect_frames().unwrap();
        assert_eq!(frames.len(), 3, "{name}");
        for (index, frame) in (0..).zip(frames) {
            assert_eq!(std::time::Duration::from(frame.delay()).as_millis(), 50, "{name}");
            for (x, _, pixel) in frame.buffer().enumerate_pixels() {
                let slack = if name.contains("quality") { 8 } else { 0 };
                let is_right = if x == index {
                    pixel[3] == 0
                } else {
                    pixel[3] == 255 && pixel[0].abs_diff(102 * index as u8) <= slack
                };
                assert!(is_right, "{name}, frame {index}, column {x}: {pixel:?}");
            }
        }
    }
    shader.render("-o still.webp --size 3x2 --frames 3").exits(0);
    assert!(
        !WebPDecoder::new(Cursor::new(shader.sandbox.read("still.webp"))).unwrap().has_animation()
    );
}

#[test]
fn videos_have_the_codec_depth_and_tags_that_were_asked_for() {
    let shader = Shader::image("c = vec4(1, .5, 0, p.x < 8. ? .25 : 1.);");
    for (name, flags, codec, pixels) in [
        ("a.mp4", "", "h264", "yuv420p"),
        ("b.mp4", "--depth 16", "h264", "yuv420p10le"),
        ("a.webm", "--depth 16", "vp9", "yuv420p10le"),
        ("b.webm", "--alpha", "vp9", "yuv420p"),
        ("a.mov", "--quality 50", "prores", "yuv422p10le"),
        ("b.mov", "--alpha --depth 16", "prores", "yuva444p12le"),
    ] {
        shader
            .render(&format!("-o {name} --size 16x16 --frames 3 --fps 30000/1001 {flags}"))
            .exits(0);
        let video = &streams(&shader.sandbox, name)[0];
        let keys = [
            "codec_name",
            "pix_fmt",
            "color_primaries",
            "color_space",
            "r_frame_rate",
            "nb_read_frames",
        ];
        assert_eq!(
            keys.map(|key| &video[key]),
            [codec, pixels, "bt709", "bt709", "30000/1001", "3"],
            "{name}"
        );
        assert_eq!(video["color_transfer"], "iec61966-2-1", "{name}");

        let decoder = if name == "b.webm" { "-c:v libvpx-vp9" } else { "" };
        let first = ffmpeg(
            &shader.sandbox,
            &format!("{decoder} -i {name} -frames:v 1 -f rawvideo -pix_fmt rgba -"),
        );
        let expected = [255, 128, 0, if flags.contains("alpha") { 64 } else { 255 }];
        assert!(
            first.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 4),
            "{name}: {:?}",
            &first[..4]
        );
    }
}

#[test]
fn stills_say_what_their_colours_are() {
    let shader = Shader::new().pass("buffer_a", &[], "").pass("image", &[], "");
    let is_srgb = |flags: &str| {
        shader.render(&format!("-o a.png --size 1x1 {flags}")).exits(0);
        png::Decoder::new(Cursor::new(shader.sandbox.read("a.png")))
            .read_info()
            .unwrap()
            .info()
            .srgb
            .is_some()
    };
    assert!(is_srgb("") && !is_srgb("--pass a"));
}

#[cfg(unix)]
#[test]
fn a_missing_encoder_is_found_before_any_drawing() {
    use std::os::unix::fs::PermissionsExt;
    let shader = Shader::image("while (iTime > -9.) c += 1.;");
    let script =
        shader.sandbox.write("bin/ffmpeg", "#!/bin/sh\necho ' V..... mpeg4 MPEG-4 part 2'\n");
    std::fs::set_permissions(script, std::fs::Permissions::from_mode(0o755)).unwrap();
    Run::of(shader.command("-o a.mov").env("PATH", shader.sandbox.path("bin")))
        .exits(2)
        .says("no `prores_ks` encoder");
    assert_eq!(listing(&shader.sandbox), ["bin", "p"]);
}

#[test]
fn a_percent_sign_before_a_word_numbers_nothing() {
    let shader = Shader::image("");
    shader.render("-o 50%done.png --size 1x1").exits(0);
    assert_eq!(listing(&shader.sandbox), ["50%done.png", "p"]);
}

#[test]
fn sprites_lie_row_by_row_and_their_atlas_finds_them() {
    let shader = Shader::new().pass("buffer_a", &["buffer_a"], "c = at(iChannel0) + 1.;").pass(
        "image",
        &["buffer_a"],
        "c = vec4(iTime * 100., at(iChannel0).r, floor(p.y), 255) / 255.;",
    );
    shader.render("-o walk.png --sprites 3x2 --size 4x2 --duration 1.2 --time 0.5").exits(0);
    let sheet = shader.sandbox.picture("walk.png");
    let atlas: Value = serde_json::from_slice(&shader.sandbox.read("walk.json")).unwrap();
    assert_eq!(
        (&atlas["meta"]["image"], &atlas["meta"]["size"]),
        (&json!("walk.png"), &json!({ "w": 12, "h": 4 }))
    );
    let cells = atlas["frames"].as_object().unwrap();
    assert_eq!((cells.len(), sheet.dimensions()), (6, (12, 4)));
    for (index, cell) in (0..).zip(cells.values()) {
        let (x, y) = (index % 3 * 4, index / 3 * 2);
        assert_eq!(
            (&cell["frame"], &cell["duration"]),
            (&json!({ "x": x, "y": y, "w": 4, "h": 2 }), &json!(200))
        );
        // The simulation still takes 60 steps a second.
        assert_eq!(sheet[(x + 3, y)].0.map(u32::from), [50 + 20 * index, 1 + 12 * index, 1]);
    }

    shader.sandbox.run("export p -o own.json").exits(0);
    let source = shader.sandbox.read("own.json");
    shader.sandbox.run("render own.json -o own.png --sprites 2x2").exits(2);
    assert_eq!(shader.sandbox.read("own.json"), source);
}

#[test]
fn a_volume_and_a_plain_texture_load_back_as_they_were_drawn() {
    let baker = Shader::image("c = vec4(p / iResolution.xy, iTime - 2., 1);");
    baker.render("-o v.ktx2 --slices 4 --size 4x2 --time 2").exits(0);
    baker.render("-o flat.ktx2 --size 4x2 --time 2.375 --depth 16").exits(0);
    let volume = ktx2::Reader::new(baker.sandbox.read("v.ktx2")).unwrap();
    let header = volume.header();
    assert_eq!([header.pixel_width, header.pixel_height, header.pixel_depth], [4, 2, 4]);
    assert_eq!(header.format, Some(ktx2::Format::R8G8B8A8_UNORM));
    assert_eq!(volume.levels().next().unwrap().data[3 * 32..][..4], [32, 64, 223, 255]);
    assert_eq!(volume.dfd_blocks().count(), 1);

    let expected: Vec<_> = (0..8_u8)
        .map(|i| [f32::from(i % 4) / 4. + 0.125, f32::from(i / 4) / 2. + 0.25, 0.375])
        .collect();
    for (name, place) in
        [("v.ktx2", "vec3(p / iResolution.xy, .375)"), ("flat.ktx2", "p / iResolution.xy")]
    {
        let reader =
            Shader::new().pass("image", &[name], &format!("c = texture(iChannel0, {place});"));
        reader.sandbox.write(&format!("p/{name}"), baker.sandbox.read(name));
        reader.gives("--size 4x2", &expected);
        reader.sandbox.write(&format!("p/{name}"), &baker.sandbox.read(name)[..250]);
        reader.render("-o a.png").exits(2).says("damaged");
    }
}

#[test]
fn a_lone_cubemap_loads_back_from_a_texture_file_and_from_its_faces() {
    let towards = "vec3[](vec3(9, 3, -4), vec3(-9, 4, 2), vec3(2, 9, -5), vec3(3, -9, 5), vec3(-4, 2, 9), vec3(5, -3, -9))";
    let check = format!(
        "vec3 d = normalize({towards}[int(p.x)]); c = textureLod(iChannel0, d, 0.) - vec4(.5 + .5 * d, 0);"
    );
    for (output, flags, channel) in
        [("sky.ktx2", "--pass cube_a", "sky.ktx2"), ("sky_{}.png", "", "{ source = 'sky_{}.png' }")]
    {
        let reader = Shader::new().pass("image", &[channel], &check);
        reader.sandbox.write(
            "sky.glsl",
            "void mainCubemap(out vec4 c, vec2 p, vec3 o, vec3 d) { c = vec4(.5 + .5 * d, 1); }",
        );
        reader.sandbox.run(&format!("render sky.glsl -o p/{output} {flags}")).exits(0);
        reader.gives("--size 6x1", &[[0.; 3]; 6]);
        if output.ends_with("ktx2") {
            let header = ktx2::Reader::new(reader.sandbox.read("p/sky.ktx2")).unwrap().header();
            assert_eq!(
                (header.face_count, header.format),
                (6, Some(ktx2::Format::R16G16B16A16_SFLOAT))
            );
        }
    }
}
