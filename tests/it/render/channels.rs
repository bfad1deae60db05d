//! Filters, wraps and flips, of files and of buffers.

use super::Shader;

/// Samples channel 0 at one of `places` for each pixel of a row.
fn sampling(function: &str, places: &str, rest: &str) -> String {
    format!("c = {function}(iChannel0, vec2[]({places})[int(p.x)]{rest});")
}

/// A shader that reads a 2x2 file: black and red above, green and yellow below.
fn with_texture(options: &str, body: &str) -> Shader {
    let shader =
        Shader::new().pass("image", &[&format!("{{ source = \"t.png\", {options} }}")], body);
    let texels = vec![0, 0, 0, 255, 0, 0, 0, 255, 0, 255, 255, 0];
    image::RgbImage::from_raw(2, 2, texels).unwrap().save(shader.sandbox.path("p/t.png")).unwrap();
    shader
}

#[test]
fn filters_blend_as_named() {
    let body = sampling("textureLod", "vec2(.375, .25), vec2(.75, .75)", ", p.x - .5");
    with_texture("filter = 'nearest'", &body).gives("--size 2x1", &[[0., 1.], [1., 0.]]);
    with_texture("filter = 'linear'", &body).gives("--size 2x1", &[[0.25, 1.], [1., 0.]]);
    with_texture("filter = 'mipmap'", &body).gives("--size 2x1", &[[0.25, 1.], [0.5, 0.5]]);
}

#[test]
fn a_minified_texture_is_read_from_its_mipmaps() {
    let body = "c = texture(iChannel0, p * 4. + .25);";
    with_texture("filter = 'mipmap'", body).gives("--size 2x2", &[[0.5, 0.5]; 4]);
    with_texture("filter = 'linear', wrap = 'repeat'", body).gives("--size 2x2", &[[0., 1.]; 4]);
}

#[test]
fn wraps_continue_a_texture_as_named() {
    let body = sampling("texture", "vec2(1.25), vec2(1.75), vec2(-.25)", "");
    let wrapped = |wrap| with_texture(&format!("filter = 'nearest', wrap = '{wrap}'"), &body);
    wrapped("clamp").gives("--size 3x1", &[[1.], [1.], [0.]]);
    wrapped("repeat").gives("--size 3x1", &[[0.], [1.], [1.]]);
    wrapped("mirror").gives("--size 3x1", &[[1.], [0.], [0.]]);
}

#[test]
fn a_flip_puts_the_bottom_row_of_the_file_first() {
    let body = "c = at(iChannel0); c.b = iChannelResolution[0].y;";
    with_texture("flip = true", body).gives("--size 1x2", &[[0., 1., 2.], [0., 0., 2.]]);
    with_texture("flip = false", body).gives("--size 1x2", &[[0., 0., 2.], [0., 1., 2.]]);
}

#[test]
fn a_buffer_is_filtered_and_mipmapped_as_floats() {
    let reading = |filter: &str, body: &str| {
        Shader::new().pass("buffer_a", &[], "c = vec4(floor(p.x) * 100.);").pass(
            "image",
            &[&format!("{{ source = 'buffer_a', filter = '{filter}' }}")],
            body,
        )
    };
    let between = "c = texture(iChannel0, vec2(.4375, .5));";
    reading("nearest", between).gives("--size 4x1", &[[100.]; 4]);
    reading("linear", between).gives("--size 4x1", &[[125.]; 4]);
    reading("mipmap", "c = textureLod(iChannel0, vec2(.125), p.x - .5);")
        .gives("--size 4x1", &[[0.], [50.], [150.], [150.]]);
}

#[test]
fn a_buffer_takes_its_last_wrap_and_the_filter_of_the_highest_channel() {
    let bound =
        |filter, wrap| format!("{{ source = 'buffer_a', filter = '{filter}', wrap = '{wrap}' }}");
    let both = [&*bound("linear", "clamp"), &*bound("nearest", "clamp")];
    Shader::new()
        .pass("image", &both, "c = texture(iChannel0, vec2(1.375));")
        .pass("buffer_a", &[&bound("linear", "repeat")], "c = vec4(p.x);")
        .gives("--size 2x1", &[[0.5]; 2]);
}

#[test]
fn the_six_files_of_a_cubemap_are_its_faces_in_order() {
    let axes = "vec3 d = vec3(0); d[int(p.x) / 2] = int(p.x) % 2 == 0 ? 1. : -1.;";
    let channel = "{ source = 'sky.png', kind = 'cubemap', flip = false }";
    let shader = Shader::new().pass(
        "image",
        &[channel],
        &format!("{axes} c = textureLod(iChannel0, d, 0.);"),
    );
    for (face, suffix) in (0..).zip(["", "_1", "_2", "_3", "_4", "_5"]) {
        let picture = image::RgbImage::from_pixel(2, 2, image::Rgb([face * 51; 3]));
        picture.save(shader.sandbox.path(&format!("p/sky{suffix}.png"))).unwrap();
    }
    shader.gives("--size 6x1", &[[0.], [0.2], [0.4], [0.6], [0.8], [1.]]);
}

#[test]
fn a_volume_runs_along_x_then_y_then_z() {
    let body = "c = textureLod(iChannel0, vec3(.75, .25, p.x / 3.), 0.);";
    let shader = Shader::new().pass(
        "image",
        &["{ source = 'v.bin', filter = 'linear', wrap = 'clamp' }"],
        body,
    );
    let header = [*b"BIN\0", [2, 0, 0, 0], [2, 0, 0, 0], [2, 0, 0, 0], [1, 0, 0, 0]];
    shader.sandbox.write("p/v.bin", [&header.concat()[..], &[0, 51, 0, 0, 0, 255, 0, 0]].concat());
    shader.gives("--size 3x1", &[[0.2, 0.], [0.6, 0.], [1., 0.]]);
}

#[test]
fn a_tone_from_a_sound_pass_peaks_in_its_bin_of_the_spectrum() {
    // Bin 100 of a 2,048-point transform at 44,100 Hz.
    let tone = Shader::image("").pass(
        "sound",
        &[],
        "c = vec2(.05 * sin(6.2831853 * fract(float(n % 2048) * 100. / 2048.)));",
    );
    tone.render("-o tone.wav --duration 2").exits(0);
    let peak = "for (int x = 0; x < 512; x++) { float v = texelFetch(iChannel0, ivec2(x, 0), 0).r; if (v > c.a) c = vec4(x, iChannelTime[0], iChannelResolution[0].x, v); }";
    let listener = Shader::new().pass("image", &["tone.wav"], peak);
    listener.sandbox.write("p/tone.wav", tone.sandbox.read("tone.wav"));
    listener.gives("--size 1x1 --time 1.5", &[[100., 1.5, 512.]]);
}
