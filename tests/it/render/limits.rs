//! Jobs at the edge of the memory and of a driver: each is done, refused by name, or warned of.

use std::process::Command;

use super::{Shader, listing};
use crate::support::{Run, Sandbox};

/// Runs `command` with `megabytes` for its data, on few threads, since each has a stack.
#[cfg(target_os = "linux")]
fn within(megabytes: u64, command: &mut Command) -> Run {
    use std::os::unix::process::CommandExt;
    let limit = libc::rlimit { rlim_cur: megabytes << 20, rlim_max: megabytes << 20 };
    // SAFETY: `setrlimit` is safe to call between `fork` and `exec`.
    let restrict = move || match unsafe { libc::setrlimit(libc::RLIMIT_DATA, &limit) } {
        0 => Ok(()),
        _ => Err(std::io::Error::last_os_error()),
    };
    // SAFETY: `restrict` neither allocates nor takes a lock.
    Run::of(
        unsafe { command.pre_exec(restrict) }
            .env("RAYON_NUM_THREADS", "2")
            .env("LP_NUM_THREADS", "2"),
    )
}

fn loose(source: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", source);
    sandbox
}

#[cfg(target_os = "linux")]
#[test]
fn an_exr_larger_than_the_memory_is_streamed() {
    let shader = Shader::image("c = vec4(0);");
    within(2048, &mut shader.command("-o big.exr --size 12000x12000 --engine cpu")).exits(0);
    assert_eq!(image::image_dimensions(shader.sandbox.path("big.exr")).unwrap(), (12_000, 12_000));
}

#[cfg(target_os = "linux")]
#[test]
fn a_huge_snapshot_is_made_and_its_failure_is_no_abort() {
    let sandbox = loose("void mainImage(out vec4 c, vec2 p) { c = vec4(p.x < 9.); }");
    within(2048, &mut sandbox.command("test a.glsl --size 12000x12000 --update")).exits(0);
    sandbox.write("a.glsl", "void mainImage(out vec4 c, vec2 p) { c = vec4(p.x < 8.); }");
    within(2048, &mut sandbox.command("test a.glsl --size 12000x12000"))
        .exits(1)
        .says("not enough memory");
}

#[cfg(target_os = "linux")]
#[test]
fn buffers_that_do_not_fit_are_refused_before_any_is_made() {
    let shader = Shader::new().pass("buffer_a", &["buffer_a"], "c = at(iChannel0) + 1.;").pass(
        "image",
        &["buffer_a"],
        "c = at(iChannel0);",
    );
    for engine in super::ENGINES {
        within(
            2048,
            &mut shader.command(&format!("-o out.png --size 8192x8192 --engine {engine}")),
        )
        .exits(1)
        .says("not enough memory for the buffers and the frame at 8192x8192: it needs 2304 MiB");
    }
    assert_eq!(listing(&shader.sandbox), ["p"]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_texture_that_no_longer_fits_is_named() {
    let names = ["0.png", "1.png", "2.png", "3.png"];
    let channels =
        names.map(|name| format!("{{ source = '{name}', filter = 'nearest', flip = false }}"));
    let sum = "c = at(iChannel0) + at(iChannel1) + at(iChannel2) + at(iChannel3);";
    let shader = Shader::new().pass("image", &channels.each_ref().map(String::as_str), sum);
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, 16_384, 8192);
    encoder.set_compression(png::Compression::Fastest);
    encoder.write_header().unwrap().write_image_data(&vec![0; 16_384 * 8192]).unwrap();
    names.iter().for_each(|name| _ = shader.sandbox.write(&format!("p/{name}"), &png));
    within(2048, &mut shader.command("-o out.png --size 4x4 --engine cpu"))
        .exits(2)
        .says(".png as a texture: there is not enough memory");
}

#[cfg(target_os = "linux")]
#[test]
fn a_long_name_cannot_be_multiplied_past_the_memory() {
    let (name, times) = ("n".repeat(1024), |word: &str, count| vec![word; count].join("+"));
    let statements = "c.x += B;".repeat(45);
    let macros = format!("#define A {}\n#define B {}\n", times(&name, 100), times("A", 100));
    let sandbox = loose(format!(
        "{macros}void mainImage(out vec4 c, vec2 p) {{ float {name} = p.x; {statements} }}"
    ));
    within(2048, &mut sandbox.command("compile a.glsl -o out"))
        .exits(1)
        .says("too many characters after macro expansion");
}

/// A shader in which each of `levels` functions calls the one before it twice.
fn doubling(levels: u32) -> Sandbox {
    let level = |n| format!("float f{n}(float x) {{ return f{0}(f{0}(x)); }}\n", n - 1);
    let functions: String = (1..=levels).map(level).collect();
    let entry = format!("void mainImage(out vec4 c, vec2 p) {{ c = vec4(f{levels}(p.x)); }}");
    loose(format!("float f0(float x) {{ return sin(x); }}\n{functions}{entry}"))
}

#[cfg(target_os = "linux")]
#[test]
fn a_software_driver_is_not_given_more_than_it_has_memory_to_compile() {
    let sandbox = doubling(16);
    within(2048, &mut on_lavapipe(sandbox.command("render a.glsl -o a.png --size 2x2")))
        .exits(1)
        .says("not enough memory for a software driver to compile Image");
}

#[test]
fn no_driver_sees_calls_that_multiply_or_arrays_past_its_stack() {
    doubling(20)
        .run("render a.glsl -o a.png --size 2x2 --engine gpu")
        .exits(1)
        .says("once its functions are inlined");

    let sandbox = loose(
        "void mainImage(out vec4 c, vec2 p) { float a[262144]; a[int(p.x)] = 1.; c = vec4(a[int(p.y)]); }",
    );
    Run::of(&mut on_lavapipe(sandbox.command("render a.glsl -o a.png --size 2x2")))
        .exits(1)
        .says("too large for a software driver");
}

fn on_lavapipe(mut command: Command) -> Command {
    command.env("WGPU_ADAPTER_NAME", "llvmpipe");
    command
}

/// Checks that lavapipe draws the first pixel green, or else says `warning`.
#[track_caller]
fn is_right_or_warns(shader: &Shader, warning: &str) {
    shader.render("-o cpu.png --size 128x2 --engine cpu").exits(0);
    assert!(shader.sandbox.picture("cpu.png").pixels().all(|pixel| pixel.0 == [0, 255, 0]));
    let run = Run::of(&mut on_lavapipe(shader.command("-o gpu.png --size 128x2"))).exits(0);
    if shader.sandbox.picture("gpu.png") != shader.sandbox.picture("cpu.png") {
        run.says(warning);
    }
}

fn counting(rounds: u32) -> String {
    format!(
        "int n = 0; for (int i = min(iFrame, 0); i < {rounds}; i++) n += i & 1; c = vec4(0, n == {rounds} / 2, 0, 1);"
    )
}

#[test]
fn loops_that_a_driver_cuts_short_are_reported_and_others_are_not() {
    is_right_or_warns(&Shader::image(&counting(70_000)), "left the shader's loops early");
    let discarding = format!("{} if (c.g < 1.) discard;", counting(70_000));
    is_right_or_warns(&Shader::image(&discarding), "left the shader's loops early");
    let within_reach = Shader::image(&counting(60_000));
    assert_eq!(within_reach.render("-o a.png --size 4x4 --engine gpu").exits(0).stderr, "");
}

#[test]
fn branches_deeper_than_a_driver_follows_are_reported() {
    let nested = |depth: u32| {
        let open: String = (0..depth)
            .map(|i| format!("if (p.x > {i}.) {{ n += sin(n) > 2. ? 5. : 1.; "))
            .collect();
        format!(
            "float n = 0.; {open}{} c = vec4(0, n == min(ceil(p.x), {depth}.), 0, 1);",
            "}".repeat(depth as usize)
        )
    };
    let returning = |count: u32| {
        let exit = |i| {
            format!("if (p.x < {i}. + 1.) {{ c = vec4(0, floor(p.x) == {i}., 0, 1); return; }}")
        };
        (0..count).map(exit).collect::<String>() + &format!("c = vec4(0, p.x > {count}., 0, 1);")
    };
    let continuing = |count| {
        format!(
            "for (int k = min(iFrame, 0); k < 2; k++) {{ {} }}",
            returning(count).replace("return", "continue")
        )
    };
    let forms: [&dyn Fn(u32) -> String; 3] = [&nested, &returning, &continuing];
    for (deep, shallow) in forms.map(|form| (form(90), form(70))) {
        is_right_or_warns(&Shader::image(&deep), "deep, and this software driver follows 80");
        let shallow = Shader::image(&shallow);
        assert_eq!(shallow.render("-o a.png --size 128x2 --engine gpu").exits(0).stderr, "");
        assert!(shallow.sandbox.picture("a.png").pixels().all(|pixel| pixel.0 == [0, 255, 0]));
    }
}

#[test]
fn each_pixel_fetches_from_the_level_that_it_asks_for() {
    let body = "int level = int(p.x) % 4; c = vec4(texelFetch(iChannel0, ivec2(0), level).r, textureSize(iChannel0, level), 1);";
    let shader = Shader::new().pass("buffer_a", &[], "c = vec4(p.x);").pass(
        "image",
        &["{ source = 'buffer_a', filter = 'mipmap' }"],
        body,
    );
    let levels = [[0.5, 8.], [1., 4.], [2., 2.], [4., 1.]];
    shader.gives("--size 8x1", &[levels, levels].concat());
}

#[test]
fn a_division_that_a_processor_traps_gives_what_the_built_in_engine_does() {
    let body =
        "int zero = min(iFrame, 0), least = int(0x80000000u) + zero; uvec2 none = uvec2(zero);
        c = vec4(7 / zero, 7 % zero, (uvec2(7) / none).y == ~0u, least / (zero - 1) == least);";
    let shader = Shader::new().pass("buffer_a", &[], body).pass("image", &[], "");
    shader.gives("--size 1x1 --pass a", &[[0., -1., 1., 1.]]);
}

#[test]
fn auto_leaves_a_software_driver_that_would_change_the_picture() {
    let body = format!("c = at(iChannel0); if (p.x + p.y < 2.) {{ {} }}", counting(70_000));
    let shader = Shader::new().pass("image", &["builtin:noise"], &body);
    // Long enough for a software driver to be taken, in place of the interpreter.
    let mut command = shader.command("-o out.png --size 2850x2850 --json");
    let run = crate::support::Run::of(command.env("SHADEPORT_JIT", "never")).exits(0);
    assert_eq!(shader.sandbox.picture("out.png")[(0, 2849)].0, [0, 255, 0]);
    assert_eq!(run.json()["diagnostics"], serde_json::json!([]));
}

#[test]
fn a_draw_in_bands_has_no_seams() {
    let shader = Shader::image(
        "c = vec4(mod(floor(p), 256.) / 255., dFdy(p.y * p.y) == 4. * floor(p.y / 2.) + 2., 1);",
    );
    for mesh in ["quad", "cube"] {
        for engine in super::ENGINES {
            shader
                .render(&format!("-o {engine}.png --size 300x301 --engine {engine} --mesh {mesh}"))
                .exits(0);
        }
        let [gpu, cpu] = ["gpu.png", "cpu.png"].map(|name| shader.sandbox.picture(name));
        let is_off = |(a, b): &(&image::Rgb<u8>, &image::Rgb<u8>)| {
            a[0].abs_diff(b[0]) > 1 || mesh == "quad" && a != b
        };
        assert!(
            gpu.pixels().zip(cpu.pixels()).filter(is_off).count()
                <= if mesh == "quad" { 0 } else { 300 },
            "{mesh}"
        );
    }
}
