//! The changes that `test` must not pass, and the baselines of the first release that it must.

use std::fs;

use super::baselines::edit_record;
use super::{baselines, failed, held, statuses};
use crate::support::{Run, Sandbox};
use crate::variants::{MODES, shader};

const RAMP: &str = "c = p.xyxy / 16.;";

fn holding(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("shadeport.toml", "test.size = '16x9'");
    files.iter().for_each(|(name, text)| _ = sandbox.write(name, text));
    sandbox.run("test --update").exits(0);
    sandbox
}

fn tune(wave: &str) -> Sandbox {
    let project =
        "image = 'image.glsl'\nsound = 'sound.glsl'\ntest = { size = '4x4', sound = 0.2 }";
    holding(&[
        ("p/shadeport.toml", project),
        ("p/image.glsl", &shader("", RAMP)),
        ("p/sound.glsl", &sound(wave)),
    ])
}

fn sound(wave: &str) -> String {
    format!("vec2 mainSound(int n, float t) {{ return vec2({wave}); }}")
}

/// Leaves a store as the first release would have made it.
pub(super) fn age(sandbox: &Sandbox) {
    for name in baselines(sandbox).into_keys().map(|name| format!("snapshots/{name}")) {
        _ = fs::remove_file(sandbox.path(&name).with_file_name("baselines.json"));
        if name.contains('@') {
            fs::remove_file(sandbox.path(&name)).unwrap();
        } else {
            edit_record(sandbox, &name, |record| {
                record.as_object_mut().unwrap().retain(|key, _| key != "made" && key != "rules");
            });
        }
    }
}

#[test]
fn a_shader_that_reads_the_clock_or_a_buffer_is_held_later_too() {
    let feedback = "image = 'i.glsl'\ntest.size = '4x4'\nchannels.0 = 'backbuffer'";
    let grow = |step| {
        shader("", &format!("c = texelFetch(iChannel0, ivec2(p), 0) * {step} + p.xyxy / 64.;"))
    };
    let sandbox = holding(&[
        ("still.glsl", &shader("float unused() { return iTime; }", RAMP)),
        ("clock.glsl", &shader("", "c = p.xyxy / 64. * iTime;")),
        ("book.frag", "uniform float u_time; void main() { gl_FragColor = vec4(u_time / 4.); }"),
        (
            "page.frag",
            "uniform vec2 u_resolution; void main() { gl_FragColor = gl_FragCoord / 9.; }",
        ),
        ("p/shadeport.toml", feedback),
        ("p/i.glsl", &grow("1.")),
    ]);
    let later = baselines(&sandbox).into_keys().filter(|name| name.ends_with("@2.5s.png"));
    assert_eq!(
        later.map(|name| name[..name.find('/').unwrap()].to_owned()).collect::<Vec<_>>(),
        ["book_frag", "clock", "p"]
    );

    sandbox.write("clock.glsl", shader("", "c = p.xyxy / 32. * iTime;"));
    sandbox.write("p/i.glsl", grow("0.5"));
    let changed = ["clock.glsl default@2.5s", "p default@2.5s"];
    assert_eq!(failed(&sandbox.run("test --json").exits(1)), changed);

    // One that has stopped moving looks the same at time 0.
    sandbox.write("clock.glsl", shader("", "c = vec4(0);"));
    assert_eq!(failed(&sandbox.run("test clock.glsl --json").exits(1)), changed[..1]);
}

#[test]
fn a_variant_whose_snapshots_are_all_flat_gets_a_warning() {
    let sandbox = holding(&[
        ("flat.glsl", &shader("", "c = vec4(iTime / 4.);")),
        ("late.glsl", &shader("", "c = p.xyxy / 64. * iTime;")),
    ]);
    let run = sandbox.run("test").exits(0).says("flat.glsl: every snapshot is one flat colour");
    assert!(!run.stderr.contains("late.glsl"), "{run:?}");
}

#[test]
fn the_variant_that_the_source_selects_is_held() {
    let on = MODES.replace("//#define DIM", "#define DIM");
    let sandbox = holding(&[("a.glsl", &on)]);
    for (from, to, now) in [
        ("#define MODE 0", "#define MODE 1", "DIM=on,MODE=1"),
        ("#define DIM", "//#define DIM", "DIM=off,MODE=0"),
        ("#define DIM", "#define DMI", "DIM=off,MODE=0"),
    ] {
        sandbox.write("a.glsl", on.replace(from, to));
        let run = sandbox.run("test --json").exits(1).says(&format!("and selects {now} now"));
        assert_eq!(failed(&run), ["a.glsl as written"]);
        let shards = [1, 2].map(|i| sandbox.run(&format!("test --shard {i}/2")).status.unwrap());
        assert_eq!(shards.iter().sum::<i32>(), 1);
    }
    sandbox.run("review --accept").exits(0).says("1 accepted");
    sandbox.run("test").exits(0);
    sandbox.write("a.glsl", &on);
    sandbox.run("test --update").exits(0).says("5 passed, 1 updated");
    sandbox.run("test").exits(0).says("5 passed");
}

#[test]
fn a_source_that_compiles_only_with_its_macros_pinned_fails() {
    let source =
        shader("#define MODE 0", "c = p.xyxy * float(MODE);\n#if MODE == 1\nc *= 0.1;\n#endif");
    let sandbox = holding(&[("a.glsl", &source)]);
    sandbox.write("a.glsl", source.replace("define MODE", "define MDOE"));
    sandbox.run("test --update").exits(1).says("in the source as it is written");
}

#[test]
fn accepting_the_first_pictures_holds_the_selection_too() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", MODES);
    sandbox.run("test --size 4x4").exits(1);
    sandbox.run("review --accept").exits(0).says("5 accepted");
    sandbox.write("a.glsl", MODES.replace("#define MODE 0", "#define MODE 2"));
    sandbox.run("test --size 4x4").exits(1).says("selects DIM=off,MODE=2 now");
}

#[test]
fn the_sound_pass_is_held_to_the_sample() {
    let sandbox = tune("0.5 * sin(2000. * t)");
    assert_eq!(statuses(&sandbox.run("test --json").exits(0))["p default@sound"], "passed");
    for wave in ["0.4 * sin(2000. * t)", "0.5 * sin(2000. * t) + (n == 5000 ? 1e-4 : 0.)"] {
        sandbox.write("p/sound.glsl", sound(wave));
        assert_eq!(failed(&sandbox.run("test --json").exits(1)), ["p default@sound"]);
    }
    sandbox.write("p/shadeport.toml", "image = 'image.glsl'\ntest = { size = '4x4', sound = 0.2 }");
    assert_eq!(failed(&sandbox.run("test p --json").exits(1)), ["p default@sound"]);
}

#[test]
fn alpha_is_held_on_request() {
    let source = |alpha| shader("", &format!("c = vec4(p / 16., 0, {alpha});"));
    let sandbox = holding(&[("a.glsl", &source("0.2"))]);
    sandbox.write("a.glsl", source("0.4"));
    sandbox.run("test").exits(0);
    sandbox.write("shadeport.toml", "[test]\nsize = '16x9'\nalpha = true");
    sandbox.run("test --update").exits(0).says("1 passed, 1 created");
    assert_eq!(sandbox.picture("snapshots/a/default@alpha.png")[(0, 0)].0, [102; 3]);
    sandbox.write("a.glsl", source("0.2"));
    assert_eq!(failed(&sandbox.run("test --json").exits(1)), ["a.glsl default@alpha"]);
}

#[test]
fn baselines_of_the_first_release_pass_and_an_update_completes_them() {
    let sandbox = tune("sin(900. * t)");
    sandbox.write("modes.glsl", MODES.replace("0.25", "iTime / 4."));
    sandbox.run("test --update").exits(0);
    let whole = baselines(&sandbox);
    age(&sandbox);
    let old = baselines(&sandbox);
    sandbox.run("test --unused fail").exits(0).says("6 passed").says("`--update` adds them");

    // Accepting one changed picture does not make the rest fall due.
    sandbox.write("p/image.glsl", shader("", "c = p.yxyx / 16.;"));
    sandbox.run("test").exits(1);
    sandbox.run("review --accept").exits(0);
    sandbox.run("test").exits(0);

    sandbox.run("test --update").exits(0).says("6 passed, 3 created");
    let new = baselines(&sandbox);
    assert!(new.keys().eq(whole.keys()));
    assert!(old.iter().all(|(name, bytes)| name.starts_with("p/") || new[name] == *bytes));
    fs::remove_file(sandbox.path("snapshots/p/default@sound.png")).unwrap();
    sandbox.run("test").exits(1).says("there is no baseline");
}

#[test]
fn unused_fail_shows_a_lost_mode() {
    let sandbox = held();
    sandbox.run("test --unused fail").exits(0);
    sandbox.write(
        "modes.glsl",
        MODES
            .replace(", 2=blue", "")
            .replace("#elif MODE == 1", "#else")
            .replace("#else\n    c = vec4(0, 0, 1, 1);\n", ""),
    );
    sandbox.run("test").exits(0).says("1 baseline is unused");
    sandbox.run("test --unused fail --shard 1/2 --junit j.xml").exits(1).says("dim=off,mode=2.png");
    assert!(String::from_utf8(sandbox.read("j.xml")).unwrap().contains("errors=\"1\""));
    sandbox.run("test --unused fail --prune").exits(0).says("deleted");
}

#[test]
fn a_proposal_is_refused_once_its_source_has_changed() {
    let source = |level| shader("#include \"k.glsl\"", &format!("c = p.xyxy * K * {level};"));
    let sandbox = holding(&[("a.glsl", &source("0.01")), ("k.glsl", "#define K 1.\n")]);
    let before = baselines(&sandbox);
    for (name, text) in [("a.glsl", source("0.03")), ("k.glsl", "#define K 3.\n".to_owned())] {
        sandbox.write("a.glsl", source("0.02"));
        sandbox.run("test").exits(1);
        sandbox.write(name, text);
        sandbox.run("review --accept").exits(1).says(&format!("{name} has changed since"));
        assert_eq!(baselines(&sandbox), before);
    }
    // A checkout with other line endings is no change.
    sandbox.run("test").exits(1);
    sandbox.write("a.glsl", source("0.02").replace('\n', "\r\n"));
    sandbox.run("review --accept").exits(0).says("1 accepted");
    sandbox.run("test").exits(0);
}

#[test]
fn a_store_passes_in_a_checkout_with_other_line_endings_and_names_no_machine() {
    let sandbox = holding(&[("art/Modes.glsl", MODES)]);
    let label = walkdir::WalkDir::new(sandbox.path("snapshots")).into_iter().flatten();
    let label =
        label.into_iter().find(|it| it.file_name() == "baselines.json").unwrap().into_path();
    let text = fs::read_to_string(&label).unwrap();
    assert!(text.contains("\"shader\": \"art/Modes.glsl\""), "{text}");
    let text = text.replace('\n', "\r\n");
    fs::write(&label, &text).unwrap();
    sandbox.write("art/Modes.glsl", MODES.replace('\n', "\r\n"));
    sandbox.run("test --update --unused fail").exits(0).says("5 passed");
    assert_eq!(fs::read_to_string(&label).unwrap(), text);

    fs::write(&label, "<<<<<<< ours").unwrap();
    sandbox.run("test").exits(1).says("the label of the baselines is damaged");
    sandbox.run("test --update").exits(0);
    fs::write(&label, "{\"version\": 2}").unwrap();
    sandbox.run("test --update").exits(1).says("upgrade shadeport");
}

#[test]
fn a_changed_picture_says_that_the_rules_of_its_dialect_have_changed() {
    let sandbox = holding(&[("a.glsl", &shader("", RAMP))]);
    edit_record(&sandbox, "snapshots/a/default.png", |record| {
        record["rules"]["version"] = 0.into()
    });
    sandbox.run("test").exits(0);
    sandbox.write("a.glsl", shader("", "c = p.yxyx / 16.;"));
    sandbox.run("test").exits(1).says("the baseline has version 0 of the rules for shadertoy");
}

#[test]
fn no_two_shaders_share_a_baseline() {
    let sandbox = Sandbox::new();
    let tinted = |level: usize| shader("", &format!("c = p.xyxy * 0.0{level};"));
    let files = ["../a/s/x.glsl", "../b/s/x.glsl", "s/x.glsl", "y.frag", "y_frag.glsl"];
    for (level, file) in files.iter().enumerate() {
        sandbox.write(&format!("work/{file}"), tinted(level + 1));
    }
    sandbox
        .write("work/art.md", format!("```glsl\n{}```\n\n```glsl\n{}```\n", tinted(6), tinted(7)));
    let test = |flags: &str| {
        let mut command = sandbox.command(&format!("test --size 4x4 {flags}"));
        Run::of(command.current_dir(sandbox.path("work"))).exits(0)
    };
    let inputs = || files.into_iter().chain(["art.md --block 1", "art.md --block 2"]);
    inputs().for_each(|input| _ = test(&format!("{input} --update --prune")).says("1 created"));
    inputs().for_each(|input| _ = test(input).says("1 passed"));
    test(". ../b ../a --unused fail").says("7 passed");
}

#[test]
fn another_checkout_is_compared_with_a_shared_store_and_never_written_over_it() {
    let sandbox = Sandbox::new();
    let test = |checkout: &str, flags: &str| {
        let mut command =
            sandbox.command(&format!("test --size 4x4 --snapshots ../store/s {flags}"));
        Run::of(command.current_dir(sandbox.path(checkout)))
    };
    for checkout in ["one", "two"] {
        sandbox.write(&format!("{checkout}/a.glsl"), shader("", RAMP));
    }
    test("one", "--update").exits(0);
    test("two", "--unused fail").exits(0).says("1 passed");
    sandbox.write("two/a.glsl", shader("", "c = p.yxyx / 16.;"));
    test("two", "").exits(1).says("changed");
    test("two", "--update --prune").exits(0);
    test("one", "--unused fail").exits(0);
}
