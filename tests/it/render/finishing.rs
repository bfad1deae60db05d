//! Samples, the shutter, alpha, depth, warm-up and loops, against answers worked out on paper.

use std::collections::BTreeSet;

use super::{ENGINES, Shader, listing};

fn light(displayed: f32) -> f32 {
    if displayed <= 0.04045 { displayed / 12.92 } else { ((displayed + 0.055) / 1.055).powf(2.4) }
}

impl Shader {
    fn rgba(&self, name: &str) -> Vec<[u8; 4]> {
        image::open(self.sandbox.path(name)).unwrap().to_rgba8().pixels().map(|it| it.0).collect()
    }
}

#[test]
fn samples_give_a_slanted_edge_its_coverage_in_linear_light() {
    let shader = Shader::image("c = vec4(p.y < p.x / 8., iResolution.x / 8., 0, 1);");
    for engine in ENGINES {
        shader.render(&format!("-o a.exr --size 8x1 --samples 256 --engine {engine}")).exits(0);
        for (x, [red, green, ..]) in (0_u8..).zip(shader.floats("a.exr")) {
            let covered = (f32::from(x) + 0.5) / 8.0;
            assert!((light(red) - covered).abs() < 0.02, "{engine} {x}: {red}");
            assert!((green - 1.0).abs() < 1e-4, "iResolution changed");
        }
    }
    // Half of the light is 188, and not 128. A screen clamps a sample before it is averaged.
    let bright = Shader::image("c = vec4(p.x < .5 ? 50. : -1.);");
    bright.render("-o a.png --size 1x1 --samples 16").exits(0);
    assert_eq!(bright.rgba("a.png"), [[188, 188, 188, 255]]);
}

#[test]
fn samples_smooth_the_edges_of_a_mesh_and_leave_buffers_alone() {
    let cube = Shader::image("c = vec4(1);");
    for engine in ENGINES {
        cube.render(&format!(
            "-o a.png --size 24x24 --mesh cube --samples 16 --alpha --engine {engine}"
        ))
        .exits(0);
        let pixels = cube.rgba("a.png");
        assert_eq!((pixels[0][3], pixels[12 * 24 + 12]), (0, [255; 4]), "{engine}");
        assert!(pixels.iter().map(|it| it[3]).collect::<BTreeSet<_>>().len() > 8, "{engine}");
        assert!(pixels.iter().all(|it| it[3] == 0 || it[0] == 255), "{engine}: a dark fringe");
    }
    let counter = Shader::new().pass("buffer_a", &["buffer_a"], "c = at(iChannel0) + .125;");
    counter
        .pass("image", &["buffer_a"], "c = at(iChannel0);")
        .plays("--samples 5", &[[0.125], [0.25]]);
}

#[test]
fn the_shutter_blurs_a_bar_over_the_way_that_it_moves() {
    // In half a frame, a bar 4 wide moves on by 8.
    let shader = Shader::image("float x = p.x - 160. * iTime; c = vec4(x >= 0. && x < 4.);");
    shader.render("-o a.exr --size 16x1 --fps 10 --samples 512 --shutter 0.5").exits(0);
    for (x, [red, ..]) in (0_u8..).zip(shader.floats("a.exr")) {
        let x = f32::from(x) + 0.5;
        let expected = (x.min(12.0 - x) / 8.0).clamp(0.0, 0.5);
        assert!((light(red) - expected).abs() < 0.015, "{x}: {}", light(red));
    }
}

#[test]
fn a_still_in_tiles_takes_the_same_samples() {
    let shader = Shader::image("c = vec4(fract(p.x) < .25, fract(p.y) < .5, iTime > .01, .5);");
    let flags = "--samples 4 --shutter 1 --fps 50 --alpha --depth 16 --warmup 1 --engine cpu";
    shader.render(&format!("-o small.png --size 1x1 {flags}")).exits(0);
    shader.render(&format!("-o wide.png --size 17000x3 {flags}")).exits(0);
    let read = |name| image::open(shader.sandbox.path(name)).unwrap().into_rgba16();
    let expected = read("small.png")[(0, 0)];
    assert_eq!(expected.0.map(|level| level / 257), [136, 187, 187, 127]);
    assert!(read("wide.png").pixels().all(|pixel| *pixel == expected));
}

#[test]
fn alpha_is_the_shaders_own_and_straight() {
    let shader = Shader::image("if (p.x < 1. && iFrame > 0) discard; c = vec4(1, .2, 0, .4);");
    for engine in ENGINES {
        shader
            .render(&format!("-o %d.png --size 2x1 --frames 2 --alpha --engine {engine}"))
            .exits(0);
        assert_eq!(shader.rgba("1.png"), [[0; 4], [255, 51, 0, 102]], "{engine}");
    }
    shader
        .gives("--size 1x1 --alpha", &[[1., 0.2, 0., 0.4]])
        .gives("--size 1x1", &[[1., 0.2, 0., 1.]]);

    for (mode, colour) in
        [("", "1, .2, 0, .4"), ("render_mode blend_premul_alpha;", ".4, .08, 0, .4")]
    {
        let godot = format!(
            "shader_type canvas_item; {mode} void fragment() {{ COLOR = vec4({colour}); }}"
        );
        shader.sandbox.write("a.gdshader", godot);
        shader.sandbox.run("render a.gdshader -o a.png --size 1x1 --alpha").exits(0);
        assert_eq!(shader.rgba("a.png"), [[255, 51, 0, 102]], "{mode}");
    }
    Shader::image("c.rgb = vec3(1);")
        .render("-o a.png --size 1x1 --alpha")
        .exits(0)
        .says("every pixel is transparent");
}

#[test]
fn sixteen_bits_keep_the_levels_of_a_gradient() {
    let shader = Shader::image("c = vec4(floor(p.x) / 65535.);");
    shader.render("-o a.png --size 1000x1 --depth 16").exits(0);
    let image::DynamicImage::ImageRgb16(picture) =
        image::open(shader.sandbox.path("a.png")).unwrap()
    else {
        panic!("not 16-bit RGB");
    };
    assert!(picture.pixels().map(|pixel| pixel[0]).eq(0..1000));
}

#[test]
fn linear_light_is_written_on_request() {
    Shader::image("c = vec4(.5, 0, 2, 1);").gives("--size 1x1 --linear", &[[0.214, 0., 4.954, 1.]]);
}

#[test]
fn a_warm_up_plays_before_the_time_and_is_not_written() {
    let shader = Shader::new().pass("buffer_a", &["buffer_a"], "c = at(iChannel0) + 1.;").pass(
        "image",
        &["buffer_a"],
        "c = vec4(at(iChannel0).r, iTime, iFrame, 1);",
    );
    shader.plays("--time 3 --fps 10 --warmup 2", &[[21., 3., 20.], [22., 3.1, 21.]]);
}

#[test]
fn a_loop_steps_from_its_last_frame_to_its_first_as_between_any_two() {
    let shader = Shader::new().pass("buffer_a", &["buffer_a"], "c = at(iChannel0) + .04;").pass(
        "image",
        &["buffer_a"],
        "c = vec4(at(iChannel0).r, iTime / 2., 0, 1);",
    );
    for engine in ENGINES {
        shader
            .render(&format!(
                "-o %d.exr --size 1x1 --fps 10 --duration 1 --loop 0.5 --engine {engine}"
            ))
            .exits(0);
        assert!(!shader.sandbox.path("10.exr").exists());
        for frame in 0..10_u8 {
            let played =
                |frame: u8| [f32::from(frame + 1) * 0.04, f32::from(frame) / 20.0].map(light);
            let share = (f32::from(frame) / 5.0).min(1.0);
            let found = shader.floats(&format!("{frame}.exr"))[0].map(light);
            for (channel, (own, later)) in
                played(frame).into_iter().zip(played(frame + 10)).enumerate()
            {
                let expected = own * share + later * (1.0 - share);
                assert!((found[channel] - expected).abs() < 1e-4, "{engine} {frame}: {found:?}");
            }
        }
    }
}

#[test]
fn a_loop_fades_its_sound_too() {
    let shader = Shader::image("").pass("sound", &[], "c = vec2(t / 2.);");
    shader.render("-o a.wav --duration 1 --loop 0.5").exits(0);
    let wav = shader.sandbox.read("a.wav");
    let level =
        |frame: usize| f32::from(i16::from_le_bytes(wav[44..].as_chunks().0[2 * frame])) / 32_767.0;
    assert_eq!(wav.len(), 44 + 4 * 44_100);
    for (frame, expected) in [(44_099, 0.5), (0, 0.5), (11_025, 0.375), (22_050, 0.25)] {
        assert!((level(frame) - expected).abs() < 1e-3, "{frame}: {}", level(frame));
    }
}

#[test]
fn the_project_file_sets_what_suits_the_output_and_flags_win() {
    let table = "[render]\nsize = '1x1'\nfps = '30000/1001'\nsamples = 16\nshutter = 1\nalpha = true\n\
                 depth = 16\nquality = 50\nwarmup = 1\nloop = 0.1\n";
    let shader =
        Shader::image("c = vec4(p.x < .5, iFrame == 30, abs(iFrameRate - 29.97) < .001, .4);")
            .settings(table);
    shader.render("-o a.png").exits(0);
    assert_eq!(
        image::open(shader.sandbox.path("a.png")).unwrap().color(),
        image::ColorType::Rgba16
    );
    assert_eq!(shader.rgba("a.png"), [[188, 255, 255, 102]]);
    shader.render("-o a.png --samples 1 --alpha=false --depth 8 --warmup 0").exits(0);
    assert_eq!(shader.rgba("a.png"), [[0, 0, 255, 255]]);
    shader.render("-o a.jpg").exits(0);
}

#[test]
fn contradictions_are_refused_before_anything_is_drawn() {
    let endless = "while (iTime > -9.) c += 1.;";
    let shader = Shader::new().pass("buffer_a", &[], endless).pass("image", &["buffer_a"], endless);
    for (flags, complaint) in [
        ("a.jpg --alpha", "a .jpg file cannot hold alpha"),
        ("a.mp4 --alpha", "write a .png, .webp, .exr, .ktx2, .gif, .apng, .webm or .mov"),
        ("a.gif --depth 16", "cannot hold 16 bits"),
        ("a.webm --alpha --depth 16", "not both"),
        ("a.png --quality 80", "no quality"),
        ("a.png --linear", "write a .exr or .ktx2"),
        ("a.png --shutter 0.5", "more than one sample"),
        ("a.png --samples 4 --shutter 2", "from 0 to 1"),
        ("a.png --samples 0", "from 1 to 1024"),
        ("a.png --samples 4 --pass a", "only the Image"),
        ("a.png --loop 1", "a still cannot loop"),
        ("a.gif --duration 1 --loop 2", "longer than the loop"),
        ("a.gif --sprites 2x2", "cannot be a sprite sheet"),
        ("%d.png --sprites 2x2", "one file"),
        ("a.png --sprites 2x2 --frames 4", "as many frames as cells"),
        ("a.png --slices 4", "write a .ktx2"),
        ("a.ktx2 --slices 4 --duration 2", "span one second"),
        ("a.wav --mute", "cannot be mute"),
        ("a.mp4 --match 0", "no picture, video or music"),
    ] {
        shader.render(&format!("-o {flags}")).exits(2).says(complaint);
    }
    assert_eq!(listing(&shader.sandbox), ["p"]);
}
