//! Shaders from elsewhere than the site. Pictures are 8 by 8.

use super::green_if;
use crate::support::Sandbox;

fn verdict(condition: &str) -> String {
    format!("({condition} ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1))")
}

#[track_caller]
fn expect(dialect: &str, source: &str, flags: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("a.frag", source);
    let reply = sandbox.run(&format!("check a.frag --json {flags}")).exits(0).json();
    assert_eq!(reply["shaders"][0]["passes"][0]["dialect"], dialect);
    sandbox.expect_green(&format!("a.frag --time 2 {flags}"));
}

/// A picture whose top row is red and whose bottom row is blue.
fn write_flag(sandbox: &Sandbox, name: &str) {
    let picture = image::RgbImage::from_fn(2, 2, |_, y| {
        image::Rgb(if y == 0 { [255, 0, 0] } else { [0, 0, 255] })
    });
    picture.save(sandbox.path(name)).unwrap();
}

#[test]
fn webgl_1_may_use_the_words_and_functions_that_webgl_2_took() {
    let colour = verdict(
        "distance(where, gl_FragCoord.xy / 8.) < 1e-6 && round(1.) == flat && texture2D(texture, where, -1.).a == 1.",
    );
    let declarations = "#extension GL_OES_standard_derivatives : enable\nvarying vec2 where; uniform sampler2D texture;
        float flat = 3.; float round(float sample) { return 3. * sample; }";
    expect(
        "webgl",
        &format!("{declarations} void main() {{ gl_FragColor = {colour}; }}"),
        "--strict",
    );
}

#[test]
fn webgl_2_writes_its_declared_output() {
    let source = format!(
        "#version 300 es\nin vec2 v; layout(location = 0) out highp vec4 o; void main() {{ o = {}; }}",
        verdict("v.x < 1.")
    );
    expect("webgl", &source, "--strict");
}

#[test]
fn the_book_s_inputs_need_no_declaration_and_may_have_another_size() {
    let colour = verdict("u_resolution == vec3(8, 8, 0) && u_time == 2. && u_mouse == vec2(0)");
    expect(
        "book-of-shaders",
        &format!("uniform vec3 u_resolution; void main() {{ gl_FragColor = {colour}; }}"),
        "",
    );
}

#[test]
fn a_value_from_the_user_wins_over_the_dialect_s() {
    let source =
        format!("uniform float time; void main() {{ gl_FragColor = {}; }}", verdict("time == 7."));
    expect("glsl-sandbox", &source, "--set time=7");
}

#[test]
fn the_sandbox_s_backbuffer_is_the_frame_before() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.frag",
        "uniform vec2 resolution; uniform sampler2D backbuffer;
         void main() { gl_FragColor = texture2D(backbuffer, gl_FragCoord.xy / resolution) + vec4(.2, 0, 0, 0); }",
    );
    assert_eq!(sandbox.render_on_both("a.frag --frames 3").get_pixel(3, 3).0, [153, 0, 0]);
}

#[test]
fn uniforms_of_every_shape_reach_the_shader() {
    let declarations = "struct Light { vec3 tint; bool on; }; uniform Light lights[2]; uniform bvec2 flags; uniform mat2 turn;
        uniform mat3 frame; uniform float weights[3]; uniform ivec2 cell; uniform uint count; uniform vec3 points[2];";
    let colour = verdict(
        "lights[1].tint.y == 2. && lights[1].on && !lights[0].on && flags == bvec2(false, true) && turn[1] == vec2(3, 4)
         && frame[2].y == 8. && weights[int(gl_FragCoord.x) / 8 + 2] == 3. && cell == ivec2(-1, 2) && count == 5u && points[1].x == 4.",
    );
    let flags = "--set lights[1].tint=1,2,3 --set lights[1].on=1 --set flags=0,1 --set turn=1,2,3,4 --set frame=1,2,3,4,5,6,7,8,9 \
        --set weights=1,2,3 --set cell=-1,2 --set count=5 --set points=1,2,3,4,5,6";
    expect("webgl", &format!("{declarations} void main() {{ gl_FragColor = {colour}; }}"), flags);
}

#[test]
fn varyings_of_every_shape_cross_from_the_vertex_stage() {
    let sandbox = Sandbox::new();
    let varyings = "varying vec2 vUv; varying mat2 turn; flat varying int id;";
    sandbox.write(
        "a.vert",
        format!(
            "{varyings} void main() {{ vUv = uv; turn = mat2(1, 2, 3, 4); id = 7;
            gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1); }}"
        ),
    );
    let colour = verdict(
        "distance(vUv, gl_FragCoord.xy / 8.) < 1e-3 && distance(turn[1], vec2(3, 4)) < 1e-3 && id == 7",
    );
    sandbox.write("a.frag", format!("{varyings} void main() {{ gl_FragColor = {colour}; }}"));
    sandbox.expect_green("a.frag --vertex a.vert");

    sandbox.write("b.frag", "varying vec2 vUV; void main() { gl_FragColor = vUV.xyxy; }");
    sandbox
        .run("check b.frag --vertex a.vert")
        .exits(1)
        .says("no varying `vUV`")
        .says("did you mean `vUv`");
}

#[test]
fn a_vertex_shader_alone_is_checked_and_drawn_in_white() {
    let sandbox = Sandbox::new();
    let half = "varying vec2 v; void main() { v = uv; gl_Position = vec4(uv - .5, 0, 1); }";
    sandbox.write("a.vert", half);
    sandbox.run("check --variants a.vert").exits(0).says("is a vertex shader").says("--vertex");
    let picture = sandbox.render_on_both("a.vert");
    assert_eq!((picture.get_pixel(4, 4).0, picture.get_pixel(0, 0).0), ([255; 3], [0; 3]));

    sandbox.write("b.vert", half.replace("v = uv", "v = normal"));
    sandbox.run("check b.vert").exits(1).says("b.vert:1");

    let fragment = "out vec4 colour; void main() { colour = vec4(0, 1, 0, 1); }";
    sandbox.write("both.glsl", format!("#ifdef VERTEX\n{half}\n#else\n{fragment}\n#endif"));
    sandbox.expect_green("both.glsl");
}

#[test]
fn any_shader_can_be_put_on_the_cube() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", green_if("all(lessThanEqual(at, iResolution.xy))"));
    let picture = sandbox.render_on_both("a.glsl --mesh cube");
    assert_eq!((picture.get_pixel(4, 4).0, picture.get_pixel(0, 0).0), (super::GREEN, [0; 3]));
}

#[test]
fn godot_4_has_hints_defaults_and_a_top_left_origin() {
    let colour = verdict(
        "distance(UV * 8., FRAGCOORD.xy) < 1e-4 && TIME == 2. && size == 4. && tint.g == .5 && texture(mask, UV).r == 1. && TAU > 6.",
    );
    let declarations = "shader_type canvas_item; render_mode unshaded; group_uniforms look;
        uniform float size : hint_range(-1, 8, 0.5) = 4; uniform vec4 tint : source_color = vec4(0, .5, 0, 1); uniform sampler2D mask : repeat_enable;";
    expect("godot", &format!("{declarations} void fragment() {{ COLOR = {colour}; }}"), "--strict");
}

#[test]
fn godot_3_declares_its_own_constants_and_counts_pixels_upwards() {
    let colour = verdict("distance(vec2(UV.x, 1. - UV.y) * 8., FRAGCOORD.xy) < 1e-4 && PI == 3.");
    expect(
        "godot3",
        &format!(
            "const float PI = 3.; uniform vec4 tint : hint_color = vec4(1); void fragment() {{ COLOR = {colour}; }}"
        ),
        "",
    );
}

#[test]
fn godot_shows_its_texture_upright_and_blends_by_alpha() {
    let sandbox = Sandbox::new();
    write_flag(&sandbox, "flag.png");
    sandbox.write("a.gdshader", "shader_type canvas_item; void fragment() { COLOR.a = 0.2; }");
    let picture = sandbox.render_on_both("a.gdshader --channel TEXTURE=flag.png,filter=nearest");
    assert_eq!((picture.get_pixel(0, 0).0, picture.get_pixel(0, 7).0), ([51, 0, 0], [0, 0, 51]));
}

#[test]
fn the_editor_s_directives_bind_pictures_shaders_and_uniforms() {
    let sandbox = Sandbox::new();
    write_flag(&sandbox, "flag.png");
    sandbox.write("count.glsl", "#iChannel0 \"self\"\nvoid mainImage(out vec4 c, vec2 at) { c = texelFetch(iChannel0, ivec2(at), 0) + 1.; }");
    let directives = "#iChannel0 \"file://flag.png\"\n#iChannel0::MagFilter \"Nearest\"\n#iChannel1 \"file://count.glsl\"
        #iUniform float gain = 1.5 in { 0.0, 2.0 } step 0.1\n#iUniform color3 tint = color3(0, 1, 0)\n#iKeyboard\n";
    let condition = "texture(iChannel0, vec2(.6)).r == 1. && texture(iChannel1, vec2(.5)).x == 3. && gain == 1.5 && tint.g == 1. && !isKeyDown(Key_A)";
    sandbox.write("a.glsl", [directives, &green_if(condition)].concat());
    sandbox.expect_green("a.glsl --frames 3");
}

#[test]
fn the_dialect_flag_overrides_detection() {
    let source = format!(
        "uniform float time; varying vec2 vUv; void main() {{ gl_FragColor = {}; }}",
        verdict("time == 2.")
    );
    expect("glsl-sandbox", &source, "--dialect glsl-sandbox");
}
