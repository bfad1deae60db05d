//! `--prune` deletes only what is provably dead.

use std::fs;

use super::noticing::age;
use super::{baselines, held};
use crate::support::{Run, Sandbox};
use crate::variants::{MODES, shader};

fn plain() -> String {
    shader("", "c = p.xyxy / 16.;")
}

/// Asserts that the command keeps every baseline there is.
#[track_caller]
fn keeps_all(sandbox: &Sandbox, line: &str) -> Run {
    let before = baselines(sandbox);
    let run = sandbox.run(line);
    let after = baselines(sandbox);
    assert!(before.keys().all(|name| after.contains_key(name)), "{line}: {run:?}");
    run
}

/// Runs `check` on a store as it is made now, and as the first release made it.
fn for_both_ages(make: impl Fn() -> Sandbox, check: impl Fn(&Sandbox)) {
    check(&make());
    let old = make();
    age(&old);
    check(&old);
}

#[test]
fn a_missing_include_deletes_nothing() {
    let sandbox = held();
    sandbox.write("lib.inc", MODES);
    sandbox.write("a.glsl", "#include \"lib.inc\"\n");
    sandbox.run("test a.glsl --update").exits(0).says("5 created");
    fs::remove_file(sandbox.path("lib.inc")).unwrap();
    keeps_all(&sandbox, "test --prune --update").exits(1).says("its shader has errors");
    keeps_all(&sandbox, "test --prune --filter modes").exits(0);
}

#[test]
fn a_misspelt_test_of_a_macro_deletes_nothing() {
    for_both_ages(held, |sandbox| {
        sandbox.write("modes.glsl", MODES.replace("#elif MODE", "#elif MDOE"));
        keeps_all(sandbox, "test --prune").exits(1);
        for _ in 0..2 {
            keeps_all(sandbox, "test --update --prune").says("`MDOE` may be `MODE`, misspelt");
        }
    });
}

#[test]
fn options_that_leave_snapshots_out_delete_nothing() {
    let sandbox = held();
    sandbox.write("shadeport.toml", "test = { size = '16x9', times = [0, 1] }");
    sandbox.write("art.md", format!("```glsl\n{}```\n\n```glsl\n{MODES}```\n", plain()));
    sandbox.run("test . art.md --update").exits(0);
    keeps_all(&sandbox, "test --prune --time 0").exits(0).says("other options");
    for flags in ["art.md --block 1", "--block 1", "-D MODE=1", "-U DIM", "--axis MODE=0,1"] {
        keeps_all(&sandbox, &format!("test --update --prune {flags}")).exits(0);
    }
}

#[test]
fn what_wider_options_made_is_kept_by_a_plain_run() {
    let tests: String =
        (0..7).map(|i| format!("#ifdef T{i}\nc.r += p.x * {}e-3;\n#endif\n", 1 << i)).collect();
    let make = || {
        let sandbox = Sandbox::new();
        sandbox.write("shadeport.toml", "test.size = '2x1'");
        sandbox.write("many.glsl", shader("", &tests));
        sandbox.write("scale.glsl", shader("#define SCALE 0.1", "c = p.xyxy * SCALE;"));
        sandbox.run("test --update --all").exits(0).says("129 created");
        sandbox.run("test scale.glsl --update --axis SCALE=0.2,0.3").exits(0);
        sandbox
    };
    for_both_ages(make, |sandbox| {
        keeps_all(sandbox, "test --prune").exits(0).says("a run of every combination uses it");
        sandbox.run("test many.glsl --unused fail").exits(0);
    });
}

#[test]
fn a_store_inside_another_is_left_alone() {
    let make = || {
        let sandbox = held();
        sandbox.run("test --update --snapshots snapshots/small --size 4x4").exits(0);
        sandbox
    };
    for_both_ages(make, |sandbox| _ = keeps_all(sandbox, "test --prune").exits(0).says("was kept"));
    make().run("test --unused fail").exits(0);
}

#[test]
fn a_run_from_another_folder_finds_its_baselines_and_keeps_the_rest() {
    let sandbox = Sandbox::new();
    for name in ["art/a.glsl", "other/b.glsl", "other/gone.glsl"] {
        sandbox.write(name, plain());
    }
    sandbox.run("test --update --size 4x4 --snapshots tests/snapshots").exits(0);
    fs::remove_file(sandbox.path("other/gone.glsl")).unwrap();
    let prune = |folder: &str| {
        let mut command =
            sandbox.command("test --prune --size 4x4 --snapshots ../tests/snapshots --json");
        Run::of(command.current_dir(sandbox.path(folder))).exits(0).json()["deleted"].clone()
    };
    assert_eq!(prune("art"), serde_json::json!([]));
    assert_eq!(prune("other"), serde_json::json!(["../tests/snapshots/other/gone/default.png"]));
    assert!(!sandbox.path("tests/snapshots/other/gone").exists());
}

#[test]
fn a_shader_that_is_out_of_sight_is_not_gone() {
    let sandbox = held();
    sandbox.write("art.md", format!("```glsl\n{}```\n", plain()));
    sandbox.write("p/shadeport.toml", "image = 'i.txt'");
    sandbox.write("p/i.txt", plain());
    sandbox.write("skipped.glsl", plain());
    sandbox.run("test . art.md gallery:voronoise hashes --update --size 16x9").exits(0);
    fs::remove_file(sandbox.path("p/shadeport.toml")).unwrap();
    sandbox.write("shadeport.toml", "test.size = '16x9'\nshaders.'skipped.glsl'.test.skip = true");
    keeps_all(&sandbox, "test --prune").exits(0).says("may not be gone").says("is skipped");

    // Nor is it when the store has moved, and names it from its old place.
    fs::create_dir(sandbox.path("tests")).unwrap();
    fs::rename(sandbox.path("snapshots"), sandbox.path("tests/snapshots")).unwrap();
    let run = sandbox.run("test --prune --snapshots tests/snapshots --json").exits(0);
    assert_eq!(run.json()["deleted"], serde_json::json!([]));
}

#[test]
fn a_baseline_that_is_put_aside_or_read_by_a_shader_is_kept() {
    let sandbox = held();
    sandbox.write("gone.glsl", plain());
    sandbox.run("test --update").exits(0);
    fs::remove_file(sandbox.path("gone.glsl")).unwrap();
    sandbox.write("snapshots/modes/before.png", sandbox.read("snapshots/modes/dim=on,mode=0.png"));
    sandbox.write(
        "filter.glsl",
        shader("#iChannel0 \"snapshots/gone/default.png\"", "c = texture(iChannel0, p / 16.);"),
    );
    keeps_all(&sandbox, "test --update --prune")
        .exits(0)
        .says("a shader reads it")
        .says("before.png was kept");
}

#[test]
fn what_is_dead_is_deleted_by_a_whole_run_that_passes() {
    let make = || {
        let sandbox = held();
        sandbox.write("old.glsl", plain());
        sandbox.run("test --update").exits(0);
        sandbox
    };
    for_both_ages(make, |sandbox| {
        fs::rename(sandbox.path("old.glsl"), sandbox.path("new.glsl")).unwrap();
        sandbox
            .write("modes.glsl", MODES.replace("#ifdef DIM", "#if 0").replace("//#define DIM", ""));
        keeps_all(sandbox, "test --prune").exits(1).says("a run that fails deletes nothing");
        keeps_all(sandbox, "test --prune --update --shard 1/2").exits(0);
        keeps_all(sandbox, "test --prune --update --junit modes.glsl/j.xml").exits(2);
        sandbox.run("test --prune --update").exits(0);
        let left = ["modes/mode=0.png", "modes/mode=1.png", "modes/mode=2.png", "new/default.png"];
        assert_eq!(Vec::from_iter(baselines(sandbox).into_keys()), left);
    });
}

#[test]
fn another_block_never_replaces_a_baseline_that_does_not_say_which_it_is() {
    let sandbox = Sandbox::new();
    let other = shader("float two() { return 2.; }", "c = p.yxyx / 8. / two();");
    sandbox.write("art.md", format!("```glsl\n{}```\n\n```glsl\n{other}```\n", plain()));
    sandbox.run("test art.md --update --size 4x4").exits(0).says("block 2");
    age(&sandbox);
    sandbox.run("test art.md --size 4x4 --block 1").exits(1).says("changed");
    sandbox.run("test art.md --size 4x4 --block 1 --update --prune").exits(0).says("1 created");
    sandbox.run("test --size 4x4").exits(0).says("2 passed");
}
