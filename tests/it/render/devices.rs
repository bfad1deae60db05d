//! Choosing a device, doing without one, and giving up on one.

use std::process::Command;

use super::{Shader, assert_near, listing};
use crate::support::{Run, Sandbox};

/// Far more work than any test has time for, even on a driver that cuts loops short.
const ENDLESS: &str = "c = p.xyxy; while (iTime >= 0.) c = sin(c * 9.) + cos(c.yzwx);";

fn without_vulkan(command: &mut Command) -> &mut Command {
    command.env("VK_ICD_FILENAMES", "/nowhere.json").env("VK_DRIVER_FILES", "/nowhere.json")
}

fn without_drivers(command: &mut Command) -> &mut Command {
    without_vulkan(command).env("__EGL_VENDOR_LIBRARY_FILENAMES", "/nowhere.json")
}

#[test]
fn devices_names_the_adapter_that_renders_and_drivers_stay_quiet() {
    let listed = Sandbox::new().run("devices --json").exits(0);
    let adapters = listed.json()["adapters"].as_array().unwrap().clone();
    let used: Vec<_> = adapters.iter().filter(|adapter| adapter["used"] == true).collect();
    assert_eq!(used.len(), 1, "install mesa-vulkan-drivers: {adapters:?}");

    let shader = Shader::image("");
    let mut command = shader.command("-o out.png --size 1x1 --engine gpu");
    let rendered = Run::of(command.env_remove("XDG_RUNTIME_DIR"))
        .exits(0)
        .says(used[0]["name"].as_str().unwrap());
    assert_eq!((&*listed.stderr, &*rendered.stderr), ("", ""));
}

#[test]
fn auto_takes_hardware_if_there_is_any_and_else_the_built_in_engine_for_a_short_job() {
    let shader = Shader::image("");
    let adapters = shader.sandbox.run("devices --json").json()["adapters"].take();
    let is_hardware = |adapter: &serde_json::Value| adapter["kind"] != "software";
    let expected = if adapters.as_array().unwrap().iter().any(is_hardware) { "gpu" } else { "cpu" };
    assert_eq!(shader.render("-o out.png --size 8x8 --json").json()["engine"]["kind"], expected);
}

#[test]
fn an_unknown_adapter_name_lists_the_known_ones() {
    let shader = Shader::image("");
    Run::of(shader.command("-o out.png").env("WGPU_ADAPTER_NAME", "Voodoo"))
        .exits(3)
        .says("Voodoo")
        .says("found: ");
}

#[cfg(target_os = "linux")]
#[test]
fn without_a_device_gpu_says_what_to_install_and_auto_still_renders() {
    let shader = Shader::new().pass(
        "image",
        &["builtin:noise"],
        "c.g = 1.; if (iTime < 0.) c = at(iChannel0);",
    );
    Run::of(without_drivers(&mut shader.command("-o out.png --engine gpu")))
        .exits(3)
        .says("mesa-vulkan-drivers");
    assert_eq!(listing(&shader.sandbox), ["p"]);
    Run::of(without_drivers(&mut shader.sandbox.command("devices")))
        .exits(0)
        .says("mesa-vulkan-drivers");

    // Long enough that a driver would be looked for.
    let mut command = shader.command("-o out.png --size 2850x2850 --json");
    let run = Run::of(without_drivers(&mut command).env("SHADEPORT_JIT", "never"));
    assert_eq!(run.exits(0).json()["engine"]["kind"], "cpu");
    assert_eq!(shader.sandbox.picture("out.png")[(0, 0)].0, [0, 255, 0]);
}

#[cfg(target_os = "linux")]
#[test]
fn without_vulkan_opengl_draws_buffers_cubes_and_volumes_the_same_way_up() {
    let mipmapped = |source| format!("{{ source = '{source}', filter = 'mipmap' }}");
    let cube = "textureLod(iChannel1, vec3(.5, p.y - 1., -1), 3.)";
    let shader = Shader::new()
        .pass("buffer_a", &["buffer_a"], "c = at(iChannel0) + vec4(p.y, dFdy(p.y), 0, 0);")
        .pass("cube_a", &[], "c = vec4(d / -d.z, 1);")
        .pass(
            "image",
            &[&mipmapped("buffer_a"), &mipmapped("cube_a"), "v.bin"],
            &format!(
                "c = p.x < 1. ? vec4(at(iChannel0).rg, textureLod(iChannel0, p, 1.).r, 1)
                    : vec4({cube}.xy, texelFetch(iChannel2, ivec3(0, p.y, 1), 0).r, 1);"
            ),
        );
    let header = [*b"BIN\0", [2, 0, 0, 0], [2, 0, 0, 0], [2, 0, 0, 0], [1, 0, 0, 0]];
    shader.sandbox.write("p/v.bin", [&header.concat()[..], &[0, 0, 0, 0, 51, 0, 255, 0]].concat());
    let run = Run::of(without_vulkan(
        &mut shader.command("-o out.exr --size 2x2 --frames 2 --engine gpu"),
    ));
    let run = run.exits(0).says(" on gl");
    let expected = [[1., 2., 2.], [0.5, -0.5, 0.2], [3., 2., 2.], [0.5, 0.5, 1.]];
    assert_near(&shader.floats("out.exr"), &expected, "OpenGL");

    // The warning comes just when precision is lost.
    let precise = Shader::new().pass("buffer_a", &[], "c = vec4(2049);").pass("image", &[], "");
    Run::of(precise.command("-o out.exr --size 1x1 --pass a").env("WGPU_BACKEND", "gl")).exits(0);
    assert_eq!(run.stderr.contains("16-bit floats"), precise.floats("out.exr")[0][0] != 2049.);
}

#[test]
fn large_tables_of_every_layout_keep_their_values() {
    let table = |entry: &str| {
        (0..40).map(|i| entry.replace('#', &i.to_string())).collect::<Vec<_>>().join(",")
    };
    let source = format!(
        "struct S {{ float a; vec3 b; mat2 c; int d[2]; }};
        const S shapes[] = S[]({}); const bool odd[] = bool[]({}); mat3 turns[] = mat3[]({});
        uint find(uint i) {{ uvec2 pairs[] = uvec2[]({}); return pairs[i].y; }}
        void mainImage(out vec4 c, vec2 p) {{
            int i = int(p.x); S s = shapes[i];
            c.rgb = vec3(s.b.z + s.c[1].y, shapes[uint(i)].d[i & 1], turns[i][2].z + float(find(uint(i))));
            if (odd[i]) c.r = s.a;
        }}",
        table("S(-#., vec3(#), mat2(0, 0, 0, .5), int[](#, -#))"),
        table("# % 2 == 1"),
        table("mat3(#)"),
        table("uvec2(0, 100 * #)"),
    );
    let shader = Shader::image("");
    shader.sandbox.write("p/image.glsl", source);
    let pixel = |i: u8| match f32::from(i) {
        n if i % 2 == 1 => [-n, -n, 101. * n],
        n => [n + 0.5, n, 101. * n],
    };
    shader.gives("--size 40x1", &(0..40).map(pixel).collect::<Vec<_>>());
    Run::of(shader.command("-o gl.exr --size 8x1").env("WGPU_BACKEND", "gl")).exits(0);
    assert_near(&shader.floats("gl.exr"), &(0..8).map(pixel).collect::<Vec<_>>(), "OpenGL");
}

#[test]
fn an_endless_shader_stops_at_the_timeout() {
    let shader = Shader::image(ENDLESS);
    for flags in ["--engine gpu", "--engine cpu --loop-budget 1000000000000"] {
        shader
            .render(&format!("-o out.png --size 2000x2000 --timeout 0.3 {flags}"))
            .exits(3)
            .says("within 0.3 s");
    }
    assert_eq!(listing(&shader.sandbox), ["p"]);
}
