//! Custom uniforms.

use super::*;

fn with(declarations: &str, rgb: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", format!("{declarations}\n{}", shader(rgb)));
    sandbox
}

#[test]
fn every_type_reaches_the_shader() {
    let declarations = "uniform bool b; uniform ivec2 i; uniform uint u; uniform mat2x3 m;
        uniform vec2 a[2]; uniform vec4 tint; uniform float unused;";
    let test = "b && i == ivec2(-1, 2) && u == 4000000000u && m[1] == vec3(4, 5, 6) \
        && a[1] == vec2(3, 4) && tint == vec4(1, 0, 0, 1)";
    let flags = "--set b=true --set i=-1,2 --set u=4000000000 --set m=1,2,3,4,5,6 --set a=1,2,3,4 \
        --set tint=#ff0000 --set unused=1";
    assert_eq!(
        colour(&with(declarations, &format!("0, {test}, 0")), &format!("a.glsl {flags}")),
        GREEN
    );
}

#[test]
fn an_unset_one_is_zero_with_a_warning_that_shows_the_flag() {
    let sandbox = with("uniform vec2 shift; uniform float idle;", "shift.x, 1, shift.y");
    let run = sandbox.run("check a.glsl").exits(0).says("--set shift=1.0,1.0");
    assert!(!run.stderr.contains("`idle`"), "{run:?}");
    assert_eq!(colour(&sandbox, "a.glsl"), GREEN);
}

#[test]
fn a_wrong_setting_is_explained() {
    let sandbox =
        with("#define SCALE 2\nuniform vec3 tint; uniform int steps;", "tint * float(steps)");
    let set = |setting| sandbox.run(&format!("check a.glsl --set {setting}"));
    set("tnit=1,1,1").exits(2).says("did you mean `tint`");
    set("tint=1,1").exits(2).says("`vec3 tint` takes 3 numbers, but was given 2");
    set("steps=1.5").exits(2).says("whole numbers");
    set("steps=#fff").exits(2).says("cannot hold a colour");
    set("tint=#ggg").exits(2).says("not a colour");
    set("tint=nan").exits(2).says("not a number");
    set("SCALE=4").exits(2).says("-D SCALE=");
    set("iTime=4").exits(0).says("use `--time`");
}

#[test]
fn a_list_is_one_value_if_it_fits_and_otherwise_a_sweep() {
    let sandbox = with("uniform vec3 tint; uniform float gain;", "tint * gain");
    let count = || {
        sandbox.run("variants a.glsl --json").exits(0).json()["variants"].as_array().unwrap().len()
    };
    sandbox.write("shadeport.toml", "[uniforms]\ntint = [0, 1, 0]\ngain = [1, 0.5, 0]\n");
    assert_eq!((colour(&sandbox, "a.glsl"), count()), (GREEN, 3));
    sandbox.write("shadeport.toml", "[uniforms]\ntint = [\"#00f\", [1, 0, 0]]\ngain = 1\n");
    assert_eq!((colour(&sandbox, "a.glsl"), count()), (BLUE, 2));
    sandbox.write("shadeport.toml", "[uniforms]\ntint = [0, 1]\n");
    sandbox.run("check a.glsl").exits(2).says("shadeport.toml:2:1").says("was given 2");
}

#[test]
fn the_seed_decides_ranges_and_hues() {
    let sandbox = with("uniform vec3 tint;", "tint");
    let draw = |seed: u32| colour(&sandbox, &format!("a.glsl --seed {seed}"));

    sandbox.write("shadeport.toml", "uniforms.tint = { min = [0, 0.4, 1], max = [0.2, 0.6, 1] }");
    let [first, again, other] = [1, 1, 2].map(draw);
    assert!(first == again && first != other, "{first:?} {other:?}");
    for [red, green, blue] in [first, other] {
        assert!(red <= 51 && (102..=153).contains(&green) && blue == 255);
    }

    sandbox.write(
        "shadeport.toml",
        "uniforms.tint = { hue = \"random\", saturation = 0.75, brightness = 0.8 }",
    );
    let [first, other] = [1, 2].map(draw);
    assert_ne!(first, other);
    for rgb in [first, other] {
        assert_eq!((rgb.into_iter().min(), rgb.into_iter().max()), (Some(51), Some(204)));
    }
}
