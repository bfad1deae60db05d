//! `compile --host`. Here Godot 4's ports are read back and drawn; `scripts/wide/ports` runs all six.

use crate::support::{Sandbox, repository};

const HOSTS: [&str; 6] = ["three", "godot", "godot3", "bevy", "unity", "swiftui"];
const FRAME: &str = "--engine cpu --size 64x36 --time 1.5";

fn text(sandbox: &Sandbox, name: &str) -> String {
    String::from_utf8(sandbox.read(name)).unwrap()
}

#[test]
fn a_port_to_godot_reads_back_as_the_same_picture() {
    let sandbox = Sandbox::new();
    let own = ["globals.glsl", "operators.glsl", "structs.glsl", "lookups"]
        .map(|it| format!("tests/ported/{it}"));
    for path in
        own.into_iter().chain(["shadertoy/voronoi.glsl".to_owned()]).map(|it| repository(&it))
    {
        let (name, input) = (
            path.file_stem().unwrap().display(),
            shlex::try_quote(path.to_str().unwrap()).unwrap(),
        );
        sandbox.run(&format!("compile {input} --expose all --host godot -o out")).exits(0);
        let picture = format!("out/{name}_picture0.png");
        let channel = if sandbox.path(&picture).exists() {
            format!("--channel iChannel0={picture}")
        } else {
            String::new()
        };
        sandbox
            .run(&format!("render out/{name}.gdshader --strict {channel} {FRAME} -o port.png"))
            .exits(0);
        sandbox.run(&format!("render {input} {FRAME} -o source.png")).exits(0);
        let [port, source] = ["port.png", "source.png"].map(|it| sandbox.picture(it));
        let differing = port.iter().zip(source.iter()).filter(|(a, b)| a.abs_diff(**b) > 2).count();
        assert!(differing < source.len() / 200, "{name} differs in {differing} levels");
    }
}

#[test]
fn an_exposed_parameter_reaches_each_hosts_editor() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "waves.glsl",
        "#define SPEED 2.0 // how fast [0, 10]\n#define MODE 1 // 0=flat, 1=ridged\nconst vec3 TINT = vec3(1, 0.5, 0);
         void mainImage(out vec4 c, vec2 p) { c = vec4(TINT * sin(SPEED * iTime), 1);\n#if MODE\nc *= 0.5;\n#endif\n}",
    );
    let expected = [
        (
            "waves.js",
            [
                "SPEED: { value: 2, range: [0, 10]",
                "choices: [[0, \"flat\"], [1, \"ridged\"]]",
                "isColour: true",
            ],
        ),
        (
            "waves.gdshader",
            [
                "SPEED : hint_range(0.0, 10.0) = 2.0;",
                "MODE : hint_range(0, 1) = 1;",
                "TINT : source_color",
            ],
        ),
        (
            "waves.shader",
            [
                "SPEED : hint_range(0.0, 10.0) = 2.0;",
                "// 0=flat, 1=ridged",
                "TINT = vec3(1.0, 0.5, 0.0);",
            ],
        ),
        (
            "waves.rs",
            [
                "/// how fast [0, 10]\n    #[uniform(0)]\n    pub speed: f32,",
                "mode: 1,",
                "Vec3::new(1.0, 0.5, 0.0)",
            ],
        ),
        (
            "Waves.shader",
            ["Range(0, 10)) = 2", "[Enum(flat, 0, ridged, 1)] _MODE", "Color) = (1, 0.5, 0, 1)"],
        ),
        (
            "WavesView.swift",
            [
                "var speed: Float = 2.0",
                "var mode: Int = 1",
                "Color(red: 1.0, green: 0.5, blue: 0.0)",
            ],
        ),
    ];
    for (host, (file, lines)) in HOSTS.into_iter().zip(expected) {
        // The second run replaces the first's files.
        for _ in 0..2 {
            sandbox.run(&format!("compile waves.glsl --expose all --channel 0=builtin:noise --host {host} -o {host}")).exits(0);
        }
        let text = text(&sandbox, &format!("{host}/{file}"));
        lines.into_iter().for_each(|line| assert!(text.contains(line), "no `{line}` in {text}"));
    }
}

#[test]
fn what_a_host_cannot_do_is_refused_at_its_line() {
    let sandbox = Sandbox::new();
    let refused = |host: &str, top: &str, value: &str, said: &str, line: u32| {
        sandbox.write(
            "a.glsl",
            format!("{top}\nvoid mainImage(out vec4 c, vec2 p) {{\nc = vec4({value});\n}}"),
        );
        let line = format!("a.glsl:{line}:");
        sandbox
            .run(&format!("compile a.glsl --host {host} -o out"))
            .exits(1)
            .says(said)
            .says(&line);
        assert!(!sandbox.path("out").exists());
    };
    refused("godot", "", "mat3x2(p.x) * p.xyy, p", "no `mat3x2`", 3);
    refused(
        "godot3",
        "float sum(float a[2]) { return a[0] + a[1]; }",
        "sum(float[](p.x, p.y))",
        "the array `a`",
        1,
    );
    refused("godot3", "", "packHalf2x16(p)", "no `packHalf2x16`", 3);
    refused(
        "unity",
        "uniform mat2 turn = mat2(1);",
        "turn * p, p",
        "the matrix or array `turn`",
        1,
    );
    refused("swiftui", "", "texture(iChannel0, p) + texture(iChannel1, p)", "a second picture", 3);
    for host in ["bevy", "unity", "swiftui"] {
        sandbox
            .run(&format!("compile gallery:flood --host {host} -o out"))
            .exits(1)
            .says("the buffer `buffer_c`")
            .says(":4:");
    }
    sandbox.run("compile gallery:walls --host three -o out").exits(1).says("a vertex shader");
    sandbox
        .run("compile gallery:chimes --host three -o out")
        .exits(0)
        .says("the Sound pass is left out");
}

#[test]
fn the_authors_text_stays_text() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "''b'`.glsl",
        "#define K 1.0 // */ \" ENDHLSL ${x} `\n// ` ${alert(1)} \\` ENDHLSL\nvoid mainImage(out vec4 c, vec2 p) { c = vec4(K); }",
    );
    for host in HOSTS {
        sandbox
            .run(&format!("compile \"''b'\\`.glsl\" --expose K --host {host} -o {host}"))
            .exits(0);
    }
    assert!(text(&sandbox, "three/b.js").contains("// \\` \\${alert(1)} \\\\\\` ENDHLSL"));
    assert!(text(&sandbox, "godot/b.gdshader").contains("/** * / \""));
    assert_eq!(text(&sandbox, "unity/B.shader").matches("ENDHLSL").count(), 1);
}

#[test]
fn strict_refuses_what_godot_4_refuses() {
    let sandbox = Sandbox::new();
    for (top, body, said) in [
        ("float total = 0.0;", "", "a global variable"),
        ("float f(); float f() { return 1.0; }", "", "a prototype"),
        (
            "float f(float x) { return x; } float f(vec2 x) { return x.x; }",
            "",
            "a second function called `f`",
        ),
        ("", "if (UV.x > 0.5) { return; }", "`return` in `fragment()`"),
        ("void f() { discard; }", "", "`discard` outside"),
        ("float f() { return UV.x; }", "", "`UV` in a function of your own"),
        ("const float PI = 3.0;", "", "a second meaning for `PI`"),
        ("uniform float k = 1.0; float f(float k) { return k; }", "", "a variable that hides `k`"),
        ("", "mat2 m = mat2(1.0, UV.x, 0.0, 1.0);", "`mat2(float, float, float, float)`"),
        ("", "vec2 v = vec2(COLOR);", "`vec2(vec4)`"),
        ("", "int n = 2; COLOR.r = UV.x * n;", "to take `int` for `float`"),
        ("", "bool b = UV.x > 0.5 ^^ UV.y > 0.5;", "`^^`"),
        ("", "COLOR.r = 1.0, COLOR.g = 1.0;", "the `,` operator"),
    ] {
        sandbox.write(
            "a.gdshader",
            format!("shader_type canvas_item;\n{top}\nvoid fragment() {{ {body} }}"),
        );
        sandbox.run("check a.gdshader").exits(0);
        sandbox.run("check a.gdshader --strict").exits(1).says(&format!("Godot refuses {said}"));
    }
    let allowed = "varying vec2 at; const float K = 2.0; uniform vec4 iMouse;
        float f() { return TIME * PI * K + iMouse.x; }
        void fragment() { for (int i = 0, j = 0; i < 2; i++, j++) { COLOR = vec4(vec2(f(), 1), at); } }";
    sandbox.write("a.gdshader", format!("shader_type canvas_item;\n{allowed}"));
    sandbox.run("check a.gdshader --strict").exits(0);
    sandbox.run("check gallery:lagoon --strict").exits(0);
}
