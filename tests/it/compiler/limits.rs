//! Shaders that are huge or deep: a clear refusal past each limit, and no crash below it.

use crate::support::Sandbox;

fn image(body: &str) -> String {
    format!("void mainImage(out vec4 color, vec2 at) {{ {body} }}")
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn each_limit_has_its_refusal() {
    let doubling = numbered(40, |i| format!("#define M{} M{i} M{i}\n", i + 1));
    let calls = numbered(300, |i| format!("float f{}() {{ return f{i}(); }}\n", i + 1));
    let structs = numbered(300, |i| format!("struct S{} {{ S{i} s; }};\n", i + 1));
    let cases = [
        (format!("#define M0\n{doubling}M40"), "tokens made by macros"),
        (
            format!("#define F(x) x\n{}1{}", "F(".repeat(300), ")".repeat(300)),
            "macro calls inside one another",
        ),
        (format!("#if {}1\n#endif", "(".repeat(300)), "levels of nesting"),
        (
            image(&format!("color.x = {}1.{};", "(".repeat(300), ")".repeat(300))),
            "levels of nesting",
        ),
        (image(&format!("{};", "if (at.x > 0.) ".repeat(300))), "levels of nesting"),
        (image(&format!("color.x = {}1.;", "- ".repeat(100_001))), "operators in one statement"),
        (image("vec4 table[1000000];"), "numbers in one array"),
        (format!("struct S0 {{ int n; }};\n{structs}"), "structs inside one another"),
        (
            format!("float f0() {{ return 0.; }}\n{calls}{}", image("color.x = f300();")),
            "calls inside one another",
        ),
        (format!("uniform vec4 table[2000];\n{}", image("color = table[0];")), "bytes of uniforms"),
    ];
    let sandbox = Sandbox::new();
    for (source, limit) in cases {
        sandbox.write("a.glsl", source);
        sandbox.run("check a.glsl").exits(1).says(limit).says("the limit is");
    }
}

#[test]
fn long_and_deep_shaders_translate_and_run() {
    let chain = numbered(2000, |i| {
        format!("if (int(at.x) + 1500 == {i}) color.g = float({i} >= 1500); else ")
    });
    let choices = numbered(1000, |i| format!("int(at.x) + 900 == {i} ? float({i} >= 900) : "));
    let bodies = [
        format!("color.g = (0.{}) / 5000.;", " + sign(at.x)".repeat(5000)),
        format!("{chain} color.r = 1.;"),
        format!("color.g = {choices} 0.;"),
        format!("{}color.g = 1.;", "if (at.x > 0.) ".repeat(200)),
    ];
    let sandbox = Sandbox::new();
    for body in bodies {
        sandbox.write("a.glsl", image(&body));
        sandbox.run("compile a.glsl --target all -o out").exits(0);
        sandbox.run("render a.glsl --size 2x2 --engine cpu -o a.png").exits(0);
        assert_eq!(sandbox.picture("a.png").get_pixel(1, 1).0, super::GREEN);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_huge_sum_translates_under_a_cap_on_memory() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", image(&format!("color.g = at.x{};", " + color.r".repeat(45_000))));
    let script = "ulimit -v 700000 && exec \"$0\" compile a.glsl --target msl -o out";
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_shadeport")]).current_dir(sandbox.path(""));
    crate::support::Run::of(&mut shell).exits(0);
}
