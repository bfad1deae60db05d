//! `--expose`, and `--set` of a constant. The judge is the picture that `-D` draws.

use image::RgbImage;
use serde_json::json;

use crate::support::Sandbox;

fn render(sandbox: &Sandbox, arguments: &str) -> RgbImage {
    sandbox.run(&format!("render {arguments} --size 32x18 --engine cpu -o out.png")).exits(0);
    sandbox.picture("out.png")
}

/// Folding a constant may round differently from computing it.
#[track_caller]
fn assert_alike(sandbox: &Sandbox, input: &str, exposed: &str, defined: &str) -> RgbImage {
    let [found, wanted] =
        [exposed, defined].map(|flags| render(sandbox, &format!("{input} {flags}")));
    let worst = found.iter().zip(wanted.iter()).map(|(a, b)| a.abs_diff(*b)).max();
    assert!(worst <= Some(1), "{input} {exposed} is off by {worst:?}");
    found
}

fn shader(top: &str, body: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let main = "void mainImage(out vec4 colour, vec2 at)";
    sandbox.write(
        "a.glsl",
        format!("{top}\n{main} {{\nfloat x = .1;\n{body}\ncolour = vec4(x);\n}}\n"),
    );
    sandbox
}

#[test]
fn every_mode_of_the_gallery_draws_what_its_macro_does() {
    let sandbox = Sandbox::new();
    let mut modes = 0;
    for shader in sandbox.run("gallery --json").exits(0).json()["shaders"].as_array().unwrap() {
        let input = format!("gallery:{}", shader["name"].as_str().unwrap());
        assert_alike(&sandbox, &input, "--expose all", "");
        let listing = sandbox.run(&format!("variants {input} --json")).exits(0).json();
        for axis in listing["axes"].as_array().unwrap().iter().filter(|it| it["kind"] == "macro") {
            let name = axis["name"].as_str().unwrap();
            for value in axis["values"].as_array().unwrap().iter().map(|it| it.as_str().unwrap()) {
                let exposed = format!("--expose all --set {name}={value}");
                assert_alike(&sandbox, &input, &exposed, &format!("-D {name}={value}"));
                modes += 1;
            }
        }
    }
    assert!(modes > 30, "only {modes} modes");
    let exposed = "--expose MODE,SCALE --set MODE=2 --set SCALE=3";
    assert_alike(&sandbox, "gallery:voronoi", exposed, "-D MODE=2 -D SCALE=3.");
}

#[test]
fn a_mode_is_switched_wherever_its_conditions_stand() {
    let cases = [
        ("", "x +=\n#if M\n.2\n#else\n.4\n#endif\n;"),
        ("", "#if M > 0\nfor (int i = 0; i < 3; i++) {\n#endif\nx += .1;\n#if M > 0\n}\n#endif"),
        ("", "if (at.x < 0.) x = 1.;\n#if M\nelse x = .5;\n#endif"),
        ("", "#if M\nif (at.x < 0.)\n#endif\nx = .7;"),
        ("", "#if M\nfloat y = .2, z = y;\n#endif\n#if !M\nfloat z = .6;\n#endif\nx = z;"),
        ("", "{\n#if M\nfloat x = .3;\n#else\nfloat x = .6;\n#endif\nat.x = x; }\nx += at.x;"),
        ("#if M\n#define K .2\n#else\n#define K .4\n#endif", "x = K;"),
        ("#if M\n#define K .1 + .1\n#else\n#define K .3\n#endif", "x = 2. * K;"),
        ("#if M\n#define F(a) a * 2.\n#else\n#define F(b) x += b; x\n#endif", "x = F(.2);"),
        ("#if M\n#define ON\n#endif", "#ifndef ON\nx = .9;\n#endif"),
        ("#if M\n#define N 2\n#else\n#define N 3\n#endif", "#if N == 2\nx = .9;\n#endif"),
        ("#if M\n#define iTime .5\n#endif", "x += iTime;"),
        (
            "#if M == 0\nfloat f() { return .2; }\nfloat g() { return f(); }\n#endif\n\
          #if M == 1\nfloat f() { return .5; }\n#define g f\n#endif",
            "x = f();",
        ),
        (
            "#if M\nconst float A = .2, B = A * 2.;\n#elif M == 0\nconst float A = .3, B = .1;\n\
          #else\n#error no\n#endif",
            "x = A + B;",
        ),
    ];
    for (top, body) in cases {
        let sandbox = shader(&format!("#define M 0\n{top}"), body);
        let [off, on] = [0, 1].map(|value| {
            let exposed = format!("--expose M --set M={value}");
            assert_alike(&sandbox, "a.glsl", &exposed, &format!("-D M={value}"))
        });
        assert!(off != on, "{top}\n{body}");
    }
}

#[test]
fn a_macro_that_is_only_defined_is_a_bool() {
    for line in ["#define FOG", "//#define FOG"] {
        let sandbox = shader(line, "#ifdef FOG\nx = .8;\n#endif");
        assert_alike(&sandbox, "a.glsl", "--expose all", "");
        assert_alike(&sandbox, "a.glsl", "--expose all --set FOG=true", "-D FOG");
        assert_alike(&sandbox, "a.glsl", "--expose FOG --set FOG=false", "-U FOG");
    }
}

#[test]
fn what_follows_from_a_constant_follows_its_value() {
    let sandbox = shader("const float A = .1, B = A * 2.;\nfloat c = B;", "x = B + c;");
    for flags in ["--set A=0.2", "--expose A --set A=0.2 --strict"] {
        assert_eq!(render(&sandbox, &format!("a.glsl {flags}"))[(0, 0)].0, [204; 3]);
        sandbox.run(&format!("export a.glsl {flags} -o a.json")).exits(0);
        assert_eq!(render(&sandbox, "a.json")[(0, 0)].0, [204; 3]);
    }
    sandbox.run("check a.glsl --set A=1,2").exits(2).says("`const float A` takes 1 number");
}

#[test]
fn a_name_that_must_stay_constant_is_refused_at_its_use() {
    let sandbox =
        shader("#define N 2\n#define GAIN .5\nconst int M = N;", "float a[M];\nx = GAIN;");
    sandbox
        .run("check a.glsl --expose N")
        .exits(1)
        .says("`N` must stay constant")
        .says("a.glsl:6:9");
    let flags = "a.glsl --expose all --set GAIN=1";
    sandbox
        .run(&format!("check {flags}"))
        .exits(0)
        .says("`N` must stay constant, so it is not exposed");
    assert_eq!(render(&sandbox, flags)[(0, 0)].0, [255; 3]);
    sandbox.run("check a.glsl --expose GAINS").exits(2).says("did you mean `GAIN`?");
}

#[test]
fn what_would_change_its_meaning_is_refused() {
    for (top, body, reason) in [
        ("#define K .1 + .1", "x = 2. * K;", "one constant value"),
        ("#define K .1\n#undef K\n#define K .2", "x = K;", "another value"),
        ("#define K 0", "{\n#if K\nfloat x = .5;\n#endif\nx += .1; }", "hides another variable"),
    ] {
        shader(top, body).run("check a.glsl --expose K").exits(1).says(reason);
    }
}

#[test]
fn ranges_and_labels_reach_the_reflection() {
    let top = "#define MODE 1 // 0=flat, 1=lit\nconst vec3 TINT = vec3(.5);\n\
        const float GAIN = 2.; // [0, 10]\n#define PI 3.14\n#define ROOT sqrt(2.)\n#define HALF (GAIN / 2.)";
    let sandbox = shader(top, "#if MODE\nx = HALF * TINT.r * PI * ROOT;\n#endif");
    sandbox.run("compile a.glsl --expose all --target wgsl -o out").exits(0);
    let reflection: serde_json::Value =
        serde_json::from_slice(&sandbox.read("out/reflection.json")).unwrap();
    let choices = json!([{"value": 0, "label": "flat"}, {"value": 1, "label": "lit"}]);
    let expected = json!([
        {"name": "MODE", "default": [1.0], "description": "0=flat, 1=lit", "choices": choices},
        {"name": "TINT", "default": [0.5, 0.5, 0.5], "colour": true},
        {"name": "GAIN", "default": [2.0], "description": "[0, 10]", "range": [0.0, 10.0]},
    ]);
    assert_eq!(reflection["parameters"], expected);
}
