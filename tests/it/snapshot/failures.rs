//! What a failure says and leaves, and that it stops nothing else.

use super::{baselines, changed, held, statuses};
use crate::support::Sandbox;
use crate::variants::{MODES, shader};

#[test]
fn a_change_says_how_much_and_what_to_do_and_saves_the_pictures() {
    let sandbox = changed();
    let before = baselines(&sandbox);
    sandbox
        .run("test --quiet")
        .exits(1)
        .says("modes.glsl [DIM=off,MODE=1]: 144 pixels (100.0%) changed, by up to 64 of 255")
        .says("snapshots/.pending/modes/dim=off,mode=1.diff.png")
        .says("shadeport review");
    assert_eq!(baselines(&sandbox), before);
    let pending =
        |kind| sandbox.picture(&format!("snapshots/.pending/modes/dim=off,mode=1.{kind}.png"));
    assert_eq!(pending("new")[(0, 0)].0, [0, 255, 128]);
    assert_eq!(pending("diff")[(0, 0)].0[0], 255);

    sandbox.write("modes.glsl", MODES);
    sandbox.run("test").exits(0);
    sandbox.run("review").exits(0).says("nothing to review");
}

#[test]
fn a_broken_shader_stops_no_other_and_says_each_error_once() {
    let sandbox = held();
    sandbox.write("a.glsl", MODES.replace("0.25", "nowhere"));
    let run = sandbox.run("test --update").exits(1).says("2 failed, 5 passed, 3 created");
    assert_eq!(run.stderr.matches("a.glsl:14").count(), 1, "{run:?}");
}

#[test]
fn a_shader_that_never_ends_stops_no_other() {
    let sandbox = held();
    sandbox.write("a.glsl", shader("", "while (c.x < 1.) c.x = sin(c.x + p.x) * 0.5;"));
    let run = sandbox.run("test --loop-budget 1000 --json").exits(3).says("a.glsl:3");
    assert_eq!(statuses(&run)["a.glsl default"], "broken");
    assert_eq!(run.json()["summary"]["passed"], 5);
}

#[test]
fn a_time_out_on_a_device_stops_no_other() {
    let sandbox = held();
    let loops =
        "for (int i = 0; i < 60000; i++) for (int j = 0; j < 60000; j++) c = sin(c + p.xyxy);";
    sandbox.write("a.glsl", shader("", loops));
    sandbox
        .write("shadeport.toml", "test.size = '16x9'\n[shaders.'a.glsl']\ntest.size = '512x512'");
    let run = sandbox.run("test --engine gpu --timeout 3 --update --json").exits(3);
    assert_eq!(statuses(&run)["a.glsl default"], "broken");
    assert_eq!(run.json()["summary"]["updated"], 5);
}

#[test]
fn nan_is_reported_with_its_pixel_and_the_expression_that_made_it() {
    let sandbox = Sandbox::new();
    let source = |gap| {
        shader(
            "",
            &format!(
                "float d = distance(p, vec2(5.5, 2.5));\nc.r = 0.;\nc.g = c.r - sqrt(d - {gap});"
            ),
        )
    };
    sandbox.write("a.glsl", source("0."));
    let clean = sandbox.run("test --update --size 8x8").exits(0);
    assert!(!clean.stderr.contains("NaN"), "{clean:?}");

    // NaN shows as black, like the pixel that it replaces.
    sandbox.write("a.glsl", source("0.5"));
    sandbox.run("test --size 8x8").exits(1).says("pixel 5,2 is NaN").says("a.glsl:5:13");
    sandbox.run("test --size 8x8 --update").exits(0);
    sandbox.run("test --size 8x8").exits(0).says("pixel 5,2 is NaN");
}
