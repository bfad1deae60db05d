//! `shadeport profile`, on shaders whose work can be counted by hand.

use serde_json::json;

use crate::support::Sandbox;

const LOPSIDED: &str = "float wave(float x) {
    return sin(x);
}
void mainImage(out vec4 c, vec2 p) {
    float x = p.y;
    if (p.x < 3.)
        for (int i = 0; i < 5; i++)
            x = wave(x);
    c = texture(iChannel0, vec2(x));
}";

#[test]
fn each_line_is_charged_for_the_pixels_that_run_it() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", LOPSIDED);
    let line = "profile a.glsl --size 9x5 --channel 0=builtin:white -o heat.png";
    let reply = sandbox.run(&format!("{line} --json")).exits(0).json();
    let lines = reply["lines"].as_array().unwrap();
    let count = |line: u32, what: &str| &lines.iter().find(|it| it["line"] == line).unwrap()[what];
    assert_eq!(
        (&lines[0]["file"], &lines[0]["source"]),
        (&json!("a.glsl"), &json!("c = texture(iChannel0, vec2(x));"))
    );
    assert_eq!(count(9, "reads"), 9 * 5);
    assert_eq!(count(2, "operations"), 3 * 5 * 5 * 10);
    assert_eq!(count(7, "iterations"), 3 * 5 * 5);
    let shares: Vec<_> = lines.iter().map(|it| it["share"].as_f64().unwrap()).collect();
    assert!(shares.is_sorted_by(|a, b| a >= b) && (shares.iter().sum::<f64>() - 1.0).abs() < 1e-9);
    let wave =
        reply["functions"].as_array().unwrap().iter().find(|it| it["name"] == "wave").unwrap();
    assert_eq!(wave["cost"], 3 * 5 * 5 * 10);

    let heat = sandbox.picture("heat.png");
    assert!(heat.enumerate_pixels().all(|(x, _, pixel)| (pixel.0 == [255; 3]) == (x < 3)));
    sandbox.run(line).exits(0).says("a.glsl:2  return sin(x);");
}

#[test]
fn every_pass_is_counted_unless_one_is_named() {
    let sandbox = Sandbox::new();
    let names = |flags: &str| {
        let reply = sandbox
            .run(&format!("profile gallery:flood --size 16x9 --json {flags}"))
            .exits(0)
            .json();
        reply["passes"].as_array().unwrap().iter().map(|it| it["name"].clone()).collect::<Vec<_>>()
    };
    assert!(names("").len() > 2 && names("").contains(&json!("image")));
    assert_eq!(names("--pass buffer_a"), ["buffer_a"]);
}

#[test]
fn an_endless_shader_is_stopped_and_no_texture_is_replaced() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", "void mainImage(out vec4 c, vec2 p) { while (p.x > 0.) c += 1.; }");
    sandbox.run("profile a.glsl --size 2x2 --loop-budget 100").exits(3).says("a.glsl:1");
    sandbox.write("b.glsl", LOPSIDED);
    sandbox.run("render b.glsl --size 2x2 --engine cpu -o t.png").exits(0);
    sandbox
        .run("profile b.glsl --size 2x2 --channel 0=t.png -o t.png")
        .exits(2)
        .says("will not write");
}
