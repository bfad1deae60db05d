//! The built-in engine and `probe`, through the program.

use std::process::Command;

use serde_json::json;

use crate::support::{Run, Sandbox, repository};

fn sandbox_with(body: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", format!("void mainImage(out vec4 colour, vec2 at) {{\n{body}\n}}\n"));
    sandbox
}

/// Transcendentals, a hash, divergent loops, derivatives and mipmaps.
const MIXTURE: &str = "
    vec2 p = at / iResolution.y - .5; float sum = 0.;
    for (int i = 0; i < 9; i++) {
        p = abs(p) / dot(p, p) - .7;
        if (length(p) > 3.) break;
        sum += fract(sin(dot(p, vec2(12.9898, 78.233)) * 1e3) * 43758.5453) * .1 + fwidth(p.x) * .01;
        if (p.x > p.y) sum += texture(iChannel0, p).r * .1;
    }
    colour = vec4(sum, pow(abs(tanh(p.x)), 1.3), atan(p.y, p.x) * exp(-sum) * log(2. + sum), 1);";

/// The bytes of a render, with `before` in front of the program's own command.
fn rendered(sandbox: &Sandbox, before: &[&str], threads: &str, shader: &str) -> Vec<u8> {
    let plain = sandbox
        .command(&format!("render {shader} --engine cpu --size 37x21 --frames 2 -o out.exr"));
    let words: Vec<_> = before
        .iter()
        .map(AsRef::as_ref)
        .chain([plain.get_program()])
        .chain(plain.get_args())
        .collect();
    let mut command = Command::new(words[0]);
    command.args(&words[1..]).current_dir(sandbox.path("")).env("RAYON_NUM_THREADS", threads);
    Run::of(&mut command).exits(0);
    let floats = image::load_from_memory(&sandbox.read("out.exr")).unwrap().into_rgba32f();
    floats.iter().flat_map(|channel| channel.to_le_bytes()).collect()
}

#[test]
fn bytes_depend_on_neither_threads_nor_the_processor() {
    let sandbox = sandbox_with(MIXTURE);
    let gallery = |name: &str| format!("'{}'", repository("shadertoy").join(name).display());
    let mixture = "a.glsl --channel 0=builtin:noise".to_owned();
    for shader in [mixture, gallery("voronoi.glsl"), gallery("walls")] {
        let expected = rendered(&sandbox, &[], "1", &shader);
        assert!(rendered(&sandbox, &[], "2", &shader) == expected, "{shader} on two threads");
        #[cfg(unix)]
        for cap in ["avx512", "avx2", "sse2"].map(|cap| format!("SHADEPORT_SIMD={cap}")) {
            let compiled = rendered(&sandbox, &["env", &cap, "SHADEPORT_JIT=always"], "2", &shader);
            assert!(compiled == expected, "{shader} with {cap}");
        }
        #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
        for model in ["Nehalem", "Haswell"] {
            let emulator = ["env", "SHADEPORT_JIT=always", "qemu-x86_64", "-cpu", model];
            let emulated = rendered(&sandbox, &emulator, "2", &shader);
            assert!(emulated == expected, "{shader} on {model}");
        }
    }
}

#[test]
fn a_cap_that_is_misspelt_is_refused() {
    let sandbox = sandbox_with("colour = vec4(1);");
    let mut command = sandbox.command("render a.glsl --engine cpu -o a.png");
    Run::of(command.env("SHADEPORT_SIMD", "avx3")).exits(2).says("is `avx3`").says("avx2, sse4.2");
}

/// Asserts that no more than 2% of the pixels differ by more than 8 between the engines.
#[track_caller]
fn engines_agree(sandbox: &Sandbox, arguments: &str) {
    let [ours, theirs] = ["cpu", "gpu"].map(|engine| {
        sandbox
            .run(&format!("render {arguments} --engine {engine} --size 64x48 -o {engine}.png"))
            .exits(0);
        sandbox.picture(&format!("{engine}.png"))
    });
    let differs =
        |(a, b): &(&image::Rgb<u8>, &image::Rgb<u8>)| (0..3).any(|i| a[i].abs_diff(b[i]) > 8);
    let count = ours.pixels().zip(theirs.pixels()).filter(differs).count();
    assert!(ours.pixels().any(|pixel| pixel != ours.get_pixel(0, 0)), "{arguments} is flat");
    assert!(count * 50 <= 64 * 48, "{count} pixels differ in {arguments}");
}

#[test]
fn sampling_agrees_with_a_device() {
    let direction = "vec3(cos(p.x * 6.3), p.y * 5. - 2.5, sin(p.x * 6.3))";
    for (source, read) in [
        ("stone", "texture(iChannel0, p * 3. - 1., .5)"),
        ("noise", "textureLodOffset(iChannel0, p * .1, p.x * 2., ivec2(-3, 2))"),
        ("stone", "textureGrad(iChannel0, p, vec2(p.y * .05, 0), vec2(0, .01))"),
        ("sky", &format!("texture(iChannel0, {direction})")),
        ("sky", &format!("textureLod(iChannel0, {direction}, 7.)")),
        ("rgba-noise-3d", "texture(iChannel0, vec3(p, p.x - p.y) * .3 - .1)"),
    ] {
        let sandbox = sandbox_with(&format!("vec2 p = at / iResolution.xy; colour = {read};"));
        engines_agree(&sandbox, &format!("a.glsl --channel 0=builtin:{source}"));
    }
}

#[test]
fn triangles_agree_with_a_device() {
    let sandbox = Sandbox::new();
    let colour = "vec4(vUv, gl_FrontFacing ? gl_FragCoord.z : gl_FragCoord.w * .2, 1)";
    sandbox.write("a.frag", format!("varying vec2 vUv; void main() {{ if (distance(vUv, vec2(.5)) < .3) discard; gl_FragColor = {colour}; }}"));
    // The larger cube reaches behind the eye.
    for scale in ["1.", "3.5"] {
        let position = format!("projectionMatrix * modelViewMatrix * vec4(position * {scale}, 1)");
        sandbox.write(
            "a.vert",
            format!("varying vec2 vUv; void main() {{ vUv = uv; gl_Position = {position}; }}"),
        );
        engines_agree(&sandbox, "a.frag --vertex a.vert --mesh cube");
    }
}

#[test]
fn an_endless_loop_is_named_rather_than_the_one_inside_it() {
    let sandbox = sandbox_with(
        "float x = at.x;
        while (x > 3.) {
            for (int i = 0; i < 50; i++) x += 1.;
        }
        colour = vec4(x);",
    );
    for jit in ["never", "always"] {
        let mut command =
            sandbox.command("render a.glsl --engine cpu --size 8x8 --loop-budget 20000 -o a.png");
        let run = Run::of(command.env("SHADEPORT_JIT", jit));
        run.exits(3).says("budget of 20000 iterations").says("a.glsl:3:").says("--loop-budget");
    }
}

#[test]
fn the_loop_budget_is_for_each_quad_and_not_for_a_batch() {
    let sandbox = sandbox_with(
        "int n = 0;
        if (at.x < 2.) for (int i = 0; i < 100; i++) n += i; else for (int i = 0; i < 100; i++) n -= i;
        colour = vec4(n);",
    );
    for jit in ["never", "always"] {
        let render = |budget| {
            let line =
                format!("render a.glsl --engine cpu --size 4x2 --loop-budget {budget} -o a.png");
            Run::of(sandbox.command(&line).env("SHADEPORT_JIT", jit))
        };
        render(99).exits(3);
        render(100).exits(0);
        assert_eq!(sandbox.picture("a.png").as_raw()[..12], [[255; 6], [0; 6]].concat());
    }
}

#[test]
fn a_shader_that_inlines_without_bound_is_refused() {
    let sandbox = Sandbox::new();
    let doubling =
        (1..40).map(|n| format!("float f{n}(float x) {{ return f{m}(f{m}(x)); }}\n", m = n - 1));
    let main = "void mainImage(out vec4 colour, vec2 at) { colour = vec4(f39(at.x)); }";
    sandbox.write(
        "a.glsl",
        format!(
            "float f0(float x) {{ float a[999]; a[1] = x; return x * a[1]; }}\n{}{main}",
            doubling.collect::<String>()
        ),
    );
    sandbox
        .run("render a.glsl --engine cpu -o a.png")
        .exits(1)
        .says("too large for the built-in engine");
}

#[test]
fn probe_prints_the_unclamped_colour() {
    let sandbox = sandbox_with("colour = vec4(at, -iTime, 1);");
    sandbox
        .run("probe a.glsl --pixel 3,200 --time 2")
        .exits(0)
        .says("pixel 3,200 = (3.5, 200.5, -2.0, 1.0)");
    sandbox.run("probe a.glsl --pixel 8,0 --size 8x8").exits(2).says("outside the 8x8 picture");
}

/// The site's JSON of an Image that reads one other pass.
fn write_pair(sandbox: &Sandbox, image: &str, (kind, id, file): (&str, u32, &str), code: &str) {
    let sampler = json!({"filter": "linear", "wrap": "clamp"});
    let source = format!("/media/previz/{file}00.png");
    let input = json!({"id": id, "ctype": kind, "channel": 0, "src": source, "sampler": sampler});
    let image = format!("void mainImage(out vec4 c, vec2 at) {{ {image} }}");
    let passes = [
        json!({"type": "image", "code": image, "inputs": [input], "outputs": []}),
        json!({"type": kind, "code": code, "inputs": [], "outputs": [{"id": id, "channel": 0}]}),
    ];
    sandbox.write("a.json", json!({"ver": "0.1", "info": {}, "renderpass": passes}).to_string());
}

#[test]
fn probe_draws_only_what_its_pixel_depends_on() {
    let sandbox = Sandbox::new();
    write_pair(
        &sandbox,
        "c = texelFetch(iChannel0, ivec2(at) + 500, 0); while (at.x > 100.) c++;",
        ("buffer", 257, "buffer"),
        "void mainImage(out vec4 c, vec2 at) { c = at.xyxy; while (at.x < 400. || at.x > 700.) c++; }",
    );
    sandbox.run("probe a.json --pixel 3,4 --size 2000x1000").exits(0).says("(503.5, 504.5, 503.5");
    sandbox
        .run("probe a.json --pixel 3,4 --size 600x600 --pass buffer_a --loop-budget 99")
        .exits(3);
}

#[test]
fn cube_a_is_drawn_only_where_it_is_read() {
    let sandbox = Sandbox::new();
    write_pair(
        &sandbox,
        "c = texture(iChannel0, vec3(1, at * .01));",
        ("cubemap", 41, "cubemap"),
        "void mainCubemap(out vec4 c, vec2 at, vec3 o, vec3 d) { c = vec4(0, 1, 0, 1); while (d.x < 0.) c++; }",
    );
    sandbox.run("render a.json --engine cpu --size 8x8 --frames 3 -o a.png").exits(0);
    assert_eq!(sandbox.picture("a.png").as_raw()[..], [0, 255, 0].repeat(64));
    sandbox.run("render a.json --engine cpu --pass cube_a --loop-budget 99 -o b.png").exits(3);
}

const COUNTING: &str = "ivec2 sum = ivec2(0);
    for (int i = 1; i < int(at.x); i++) {
        sum.y += i;
    }
    if (sum.y > 5) discard;
    colour = vec4(sum, 0, 1);";

fn seen(sandbox: &Sandbox, flags: &str) -> serde_json::Value {
    let reply = sandbox.run(&format!("probe a.glsl --size 8x2 --json {flags}")).exits(0).json();
    reply["values"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| json!([it["line"], it["name"], it["value"]]))
        .collect()
}

#[test]
fn probe_shows_a_variable_through_a_loop() {
    let sandbox = sandbox_with(COUNTING);
    let expected = json!([[2, "sum", [0, 0]], [4, "sum", [0, 1]], [4, "sum", [0, 3]]]);
    assert_eq!(seen(&sandbox, "--pixel 3,1 --watch sum"), expected);
    assert_eq!(seen(&sandbox, "--pixel 3,1 --line 4 --watch i"), json!([[4, "i", 1], [4, "i", 2]]));
    assert_eq!(seen(&sandbox, "--pixel 2,0 --line 6"), json!([[6, "sum", [0, 1]]]));
    sandbox.run("probe a.glsl --pixel 7,0 --watch sum --limit 2").says("5 more").says("not drawn");
    sandbox.run("probe a.glsl --pixel 7,0 --watch sun").exits(0).says("did you mean `sum`?");
}

#[test]
fn probe_names_the_nan_that_reaches_the_colour() {
    let sandbox = sandbox_with(
        "float harmless = min(1. / (at.x - .5), 2.) + max(log(-at.x), 0.);
        float root = sqrt(at.x - 2.);
        colour = vec4(abs(root) * harmless);",
    );
    sandbox.run("probe a.glsl --pixel 0,0").exits(0).says("a.glsl:3:").says("square root of -1.5");
    let finite = sandbox.run("probe a.glsl --pixel 5,0 --json").exits(0).json();
    assert_eq!(finite["diagnostics"], json!([]));
}

#[test]
fn probe_follows_a_nan_into_the_buffer_and_frame_that_made_it() {
    let sandbox = Sandbox::new();
    let pass = |kind: &str, output: u32, sum: &str| {
        let code = format!(
            "void mainImage(out vec4 c, vec2 at) {{\nc = texelFetch(iChannel0, ivec2(at), 0);\n{sum}\n}}"
        );
        let input = json!({"id": 257, "ctype": "buffer", "channel": 0, "src": "/media/previz/buffer00.png"});
        json!({"type": kind, "code": code, "inputs": [input], "outputs": [{"id": output, "channel": 0}]})
    };
    let passes =
        [pass("image", 37, ""), pass("buffer", 257, "c += sqrt(abs(float(iFrame - 5)) - .5);")];
    sandbox.write("a.json", json!({"ver": "0.1", "info": {}, "renderpass": passes}).to_string());
    let run = sandbox.run("probe a.json --pixel 1,1 --size 4x4 --frames 30").exits(0);
    run.says("square root of -0.5").says("pixel 1,1 of Buffer A in frame 5");
}
