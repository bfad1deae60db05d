//! Pass order, feedback, `discard`, Cube A and meshes.

use super::{ENGINES, Shader};
use crate::support::Sandbox;

const FRAME: &str = "c = vec4(iFrame + 1);";

#[test]
fn the_clock_steps_from_the_given_time() {
    Shader::image("c = vec4(iTime, iFrame, iTimeDelta * 100. + iFrameRate, 1);")
        .plays("--time 2.5 --fps 4", &[[2.5, 0., 29.], [2.75, 1., 29.], [3., 2., 29.]]);
}

#[test]
fn the_origin_is_at_the_bottom_left_and_a_file_starts_at_the_top() {
    let shader = Shader::image("c = vec4(p / iResolution.xy, dFdy(p.y), 1);");
    for engine in ENGINES {
        shader.render(&format!("-o out.png --size 2x2 --engine {engine}")).exits(0);
        let expected = [64, 191, 255, 191, 191, 255, 64, 64, 255, 191, 64, 255];
        assert_eq!(shader.sandbox.picture("out.png").into_raw(), expected, "{engine}");
    }
}

#[test]
fn buffers_run_in_the_order_of_the_file_and_not_of_their_letters() {
    Shader::new()
        .pass(
            "image",
            &["buffer_a", "buffer_b", "buffer_c"],
            "c.r = at(iChannel0).r; c.g = at(iChannel1).r; c.b = at(iChannel2).r;",
        )
        .pass("buffer_c", &["buffer_b"], "c = at(iChannel0);")
        .pass("buffer_b", &[], FRAME)
        .pass("buffer_a", &["buffer_b"], "c = at(iChannel0);")
        .plays("", &[[1., 1., 0.], [2., 2., 1.], [3., 3., 2.]]);
}

#[test]
fn each_buffer_that_runs_later_adds_a_frame_of_delay() {
    Shader::new()
        .pass("buffer_a", &["buffer_b"], "c = at(iChannel0);")
        .pass("buffer_b", &["buffer_c"], "c = at(iChannel0);")
        .pass("buffer_c", &[], FRAME)
        .pass("image", &["buffer_a"], "c = at(iChannel0);")
        .plays("", &[[0.], [0.], [1.], [2.], [3.]])
        .plays("--pass b", &[[0.], [1.], [2.]]);
}

#[test]
fn feedback_starts_from_zero_and_keeps_32_bits_in_all_four_channels() {
    Shader::new()
        .pass("buffer_a", &["buffer_a"], "c = at(iChannel0) + vec4(1, -2, 100001, .5);")
        .pass("image", &["buffer_a"], "c = at(iChannel0);")
        .gives("--size 1x1 --frames 100 --pass buffer_a", &[[100., -200., 10_000_100., 50.]])
        .gives("--size 1x1 --frames 100", &[[100., -200., 10_000_100., 1.]]);
}

#[test]
fn two_buffers_feed_each_other() {
    Shader::new()
        .pass("buffer_a", &["buffer_b"], "c = at(iChannel0) + 1.;")
        .pass("buffer_b", &["buffer_a"], "c = at(iChannel0) * 2.;")
        .pass("image", &["buffer_b"], "c = at(iChannel0);")
        .plays("", &[[2.], [6.], [14.], [30.], [62.], [126.]]);
}

#[test]
fn a_discarding_buffer_keeps_the_texel_of_two_frames_ago_and_the_image_its_last() {
    Shader::new()
        .pass("buffer_a", &[], &format!("if (iFrame > 1) discard; {FRAME}"))
        .pass("image", &["buffer_a"], "c = at(iChannel0);")
        .plays("", &[[1.], [2.], [1.], [2.], [1.]]);
    Shader::image("if (iFrame > 1) discard; c = vec4(iFrame + 1) * .2;")
        .plays("", &[[0.2], [0.4], [0.4], [0.4]]);
}

#[test]
fn the_backbuffer_is_the_last_image_in_8_bits() {
    Shader::new()
        .pass("image", &["backbuffer"], "if (iFrame == 2) discard; c = at(iChannel0) + .4;")
        .plays("", &[[0.4], [0.8], [0.8], [1.2], [1.4], [1.4]]);
}

#[test]
fn unbound_channels_are_opaque_black_and_unwritten_buffers_zero() {
    let sizes = "iChannelResolution[0].x * 10. + iChannelResolution[1].x + iChannelResolution[2].x";
    Shader::new()
        .pass("image", &["buffer_d"], &format!("c = vec4(at(iChannel0).a, dot(texture(iChannel1, p), vec4(2, 2, 2, 1)), {sizes}, 1);"))
        .gives("--size 2x1", &[[0., 1., 20.]; 2]);
}

#[test]
fn a_still_draws_only_what_reaches_it() {
    let endless = "for (c.r = iTime; c.r >= 0.; c.g++) {}";
    let shader = Shader::new().pass("buffer_a", &[], endless).pass(
        "image",
        &["buffer_a"],
        &format!("if (iFrame < 999) {{ {endless} }} c = vec4(7);"),
    );
    shader.render("-o out.exr --size 1x1 --frames 1000 --engine cpu").exits(0);
    assert_eq!(shader.floats("out.exr"), [[7., 7., 7., 1.]]);
    shader.render("-o out.exr --size 1x1 --frames 999 --engine cpu --loop-budget 1000").exits(3);
    shader.render("--timing --size 1x1 --frames 1000 --engine cpu --loop-budget 1000").exits(3);
}

#[test]
fn cube_a_is_drawn_and_sampled_along_the_same_directions() {
    let directions = "vec3[](vec3(1, .5, -.2), vec3(-1, .5, -.2), vec3(.5, 1, -.2), vec3(.5, -1, -.2), vec3(.5, -.2, 1), vec3(.5, -.2, -1))";
    Shader::new()
        .pass("cube_a", &[], "c = vec4(d / max(abs(d.x), max(abs(d.y), abs(d.z))), iResolution.x);")
        .pass("image", &["cube_a"], &format!("c = texture(iChannel0, {directions}[int(p.x)]); c.r += c.a - iChannelResolution[0].y;"))
        .gives("--size 6x1", &[[1., 0.5, -0.2], [-1., 0.5, -0.2], [0.5, 1., -0.2], [0.5, -1., -0.2], [0.5, -0.2, 1.], [0.5, -0.2, -1.]]);
}

#[test]
fn cube_a_runs_after_the_buffers_and_has_mipmaps_if_asked() {
    let cube = r#"{ source = "cube_a", filter = "mipmap" }"#;
    let top = "textureLod(iChannel0, vec3(0, 1, 0), 4.).r";
    Shader::new()
        .pass("cube_a", &[], "c = vec4(d.y > .8 ? (int(p.x) & 1) * 2 * (iFrame + 1) : 0);")
        .pass("buffer_a", &[cube], &format!("c.r = {top};"))
        .pass("image", &[cube, "buffer_a"], &format!("c = vec4({top}, at(iChannel1).r, 0, 1);"))
        .gives("--size 1x1 --frames 2", &[[2., 1.]]);
}

fn mesh_shader() -> Sandbox {
    let sandbox = Sandbox::new();
    let varyings = "varying vec2 vUv; varying vec3 vNormal;";
    let place = "gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1);";
    sandbox.write(
        "v.vert",
        format!("{varyings} void main() {{ vUv = uv; vNormal = normal; {place} }}"),
    );
    sandbox.write(
        "uv.frag",
        format!("{varyings} void main() {{ gl_FragColor = vec4(vUv, gl_FrontFacing, 1); }}"),
    );
    sandbox.write(
        "normal.frag",
        format!("{varyings} void main() {{ gl_FragColor = vec4(vNormal * .4 + .6, 1); }}"),
    );
    sandbox
}

#[test]
fn the_quad_fills_the_frame_and_faces_the_camera() {
    let sandbox = mesh_shader();
    for engine in ENGINES {
        sandbox
            .run(&format!("render uv.frag --vertex v.vert -o out.png --size 2x2 --engine {engine}"))
            .exits(0);
        let expected = [64, 191, 255, 191, 191, 255, 64, 64, 255, 191, 64, 255];
        assert_eq!(sandbox.picture("out.png").into_raw(), expected, "{engine}");
    }
}

#[test]
fn the_cube_shows_its_top_front_and_right_and_hides_the_rest() {
    let sandbox = mesh_shader();
    for engine in ENGINES {
        let flags = format!("--vertex v.vert --mesh cube --size 64x64 --engine {engine}");
        sandbox.run(&format!("render normal.frag -o out.png {flags}")).exits(0);
        let picture = sandbox.picture("out.png");
        let seen = [(0, 0), (32, 17), (22, 38), (46, 38)].map(|place| picture[place].0);
        assert_eq!(seen, [[0; 3], [153, 255, 153], [153, 153, 255], [255, 153, 153]], "{engine}");
        assert!(picture.pixels().all(|pixel| seen.contains(&pixel.0)), "{engine}");
    }
}
