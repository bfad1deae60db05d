//! Where baselines lie, what they record, and what may change them.

use std::fs;
use std::process::Stdio;

use super::{baselines, changed, failed, held, statuses};
use crate::support::{Run, Sandbox};
use crate::variants::{MODES, shader};

const RED: &str = "snapshots/modes/dim=off,mode=0.png";

/// Rewrites the baseline at `name` with `edit` applied to its record.
pub(super) fn edit_record(sandbox: &Sandbox, name: &str, edit: impl Fn(&mut serde_json::Value)) {
    let picture = sandbox.picture(name);
    let reader = png::Decoder::new(std::io::Cursor::new(sandbox.read(name))).read_info().unwrap();
    let mut record = serde_json::from_str(&reader.info().utf8_text[0].get_text().unwrap()).unwrap();
    edit(&mut record);
    let file = fs::File::create(sandbox.path(name)).unwrap();
    let mut encoder = png::Encoder::new(file, picture.width(), picture.height());
    encoder.set_color(png::ColorType::Rgb);
    encoder.add_itxt_chunk("shadeport".into(), record.to_string()).unwrap();
    encoder.write_header().unwrap().write_image_data(&picture).unwrap();
}

#[test]
fn a_missing_baseline_fails_and_is_not_made() {
    let sandbox = Sandbox::new();
    sandbox.run("test").exits(1).says("nothing to test");
    sandbox.write("modes.glsl", MODES);
    sandbox.run("test").exits(1).says("there is no baseline").says("--update");
    assert!(baselines(&sandbox).is_empty());
}

#[test]
fn a_baseline_is_the_picture_that_render_gives() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", shader("", "c = vec4(p / iResolution.xy, sin(p.x), 0);"));
    sandbox.run("test --update").exits(0);
    sandbox.run("render a.glsl -o a.png --size 256x144 --engine cpu").exits(0);
    assert_eq!(sandbox.picture("snapshots/a/default.png"), sandbox.picture("a.png"));
}

#[test]
fn update_leaves_matching_files_untouched() {
    let sandbox = changed();
    let old = std::time::SystemTime::UNIX_EPOCH;
    fs::File::options().write(true).open(sandbox.path(RED)).unwrap().set_modified(old).unwrap();
    sandbox.run("test").exits(1);
    sandbox.run("test --update").exits(0).says("3 passed, 2 updated");
    assert_eq!(fs::metadata(sandbox.path(RED)).unwrap().modified().unwrap(), old);
    assert!(!sandbox.path("snapshots/.pending").exists());
    sandbox.run("test").exits(0);
}

#[test]
fn a_baseline_does_not_depend_on_how_its_shader_is_named_to_the_command() {
    let sandbox = Sandbox::new();
    for name in ["art/Cells.glsl", "art/cells.glsl", "art/cells.frag"] {
        sandbox.write(name, shader("", "c = vec4(1);"));
    }
    sandbox.run("test --update --size 4x4").exits(0);
    assert_eq!(
        Vec::from_iter(baselines(&sandbox).into_keys()),
        ["art/cells/default.png", "art/cells_frag/default.png", "art/cells~3e35581d/default.png"]
    );
    sandbox.run("test art ./art/../art/cells.glsl --size 4x4").exits(0).says("3 passed");
    let mut inside = sandbox.command("test --snapshots ../snapshots --size 4x4");
    Run::of(inside.current_dir(sandbox.path("art"))).exits(0).says("3 passed");
}

#[test]
fn other_settings_are_explained_and_not_shown_as_pixels() {
    let sandbox = held();
    for (flags, reason) in [
        ("--size 8x8", "size was 16x9 for the baseline, and is 8x8 now"),
        ("--time 2", "time was 0 for the baseline, and is 2 now"),
        ("-D OTHER=1", "macro OTHER was not set for the baseline, and is 1 now"),
        ("--engine gpu", "made with `--engine cpu`, and this run uses `gpu`"),
    ] {
        let run = sandbox.run(&format!("test {flags}")).exits(1).says(reason);
        assert!(!run.stderr.contains("pixels"), "{run:?}");
    }
    edit_record(&sandbox, RED, |record| record["arithmetic"] = 999.into());
    sandbox.run("test").exits(1).says("version 999 of the built-in engine's arithmetic");
}

#[test]
fn a_newer_format_is_refused_and_kept() {
    let sandbox = held();
    edit_record(&sandbox, RED, |record| *record = serde_json::json!({"format": 2}));
    let newer = sandbox.read(RED);
    sandbox.run("test --update").exits(1).says("format version 2").says("upgrade shadeport");
    assert_eq!(sandbox.read(RED), newer);
}

#[test]
fn a_damaged_baseline_fails_and_one_without_its_record_is_still_compared() {
    let sandbox = held();
    let mut picture = sandbox.picture(RED);
    picture.save(sandbox.path(RED)).unwrap();
    sandbox.run("test").exits(0);
    picture[(3, 8)].0[1] = 9;
    picture.save(sandbox.path(RED)).unwrap();
    sandbox.run("test").exits(1).says("1 pixel (0.69%) changed, by up to 9 of 255 at 3,0");
    sandbox.write(RED, "not a picture");
    sandbox.run("test").exits(1).says("not a whole PNG file");
    sandbox.run("test --update").exits(0).says("1 updated");
}

#[test]
fn unused_baselines_are_listed_and_deleted_only_on_request() {
    let sandbox = held();
    for name in ["gone.glsl", "broken.glsl"] {
        sandbox.write(name, shader("", "c = vec4(1);"));
    }
    sandbox.run("test --update").exits(0);
    fs::remove_file(sandbox.path("gone.glsl")).unwrap();
    sandbox.write("broken.glsl", "void mainImag() {}");
    sandbox.picture(RED).save(sandbox.path("snapshots/logo.png")).unwrap();
    let before = baselines(&sandbox);

    let run = sandbox.run("test --update --json").exits(1);
    assert_eq!(statuses(&run)["broken.glsl default"], "broken");
    assert_eq!(
        run.json()["unused"],
        serde_json::json!(["snapshots/gone/default.png", "snapshots/logo.png"])
    );
    sandbox.run("test modes.glsl --prune --filter mode=0").exits(0);
    sandbox.run("test modes.glsl --prune -D MODE=0").exits(0);
    assert_eq!(baselines(&sandbox), before);

    sandbox.run("test --prune").exits(1).says("a run that fails deletes nothing");
    assert_eq!(baselines(&sandbox), before);

    sandbox.write("broken.glsl", shader("", "c = vec4(1);"));
    sandbox
        .run("test --prune")
        .exits(0)
        .says("deleted snapshots/gone/default.png")
        .says("logo.png was kept");
    assert_eq!(baselines(&sandbox).len(), before.len() - 1);
    assert!(!sandbox.path("snapshots/gone").exists());
}

#[test]
fn a_mode_that_turns_into_a_copy_of_another_fails() {
    let sandbox = held();
    sandbox.write("modes.glsl", MODES.replace("return 0.4", "return 1.0"));
    let run = sandbox.run("test --json").exits(1);
    assert_eq!(failed(&run), ["modes.glsl DIM=on,MODE=0", "modes.glsl DIM=on,MODE=1"]);
    sandbox.run("test --update --prune").exits(0);
    assert_eq!(baselines(&sandbox).len(), 3);
}

#[test]
fn killing_an_update_leaves_every_baseline_whole() {
    let sandbox = Sandbox::new();
    let cases: String = (0..48).map(|i| format!("#if N == {i}\n#endif\n")).collect();
    let noise =
        |level| shader(&cases, &format!("c = fract(sin(p.xyxy * p.yxxy + float(N)) * {level}.);"));
    let update = "test --update --size 32x32 -q";
    let versions = [431, 917].map(|level| {
        sandbox.write("a.glsl", format!("#define N 0\n{}", noise(level)));
        sandbox.run(update).exits(0);
        baselines(&sandbox)
    });

    let mut was_midway = false;
    for watched in ["a/n=1.png", "a/n=9.png", "a/n=20.png"] {
        versions[0]
            .iter()
            .for_each(|(name, bytes)| _ = sandbox.write(&format!("snapshots/{name}"), bytes));
        let mut child = sandbox.command(update).stderr(Stdio::null()).spawn().unwrap();
        let is_old = || sandbox.read(&format!("snapshots/{watched}")) == versions[0][watched];
        while is_old() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_micros(200));
        }
        child.kill().unwrap();
        child.wait().unwrap();

        let left = baselines(&sandbox);
        assert!(left.keys().eq(versions[0].keys()));
        assert!(
            left.iter().all(|(name, bytes)| versions.iter().any(|whole| whole[name] == *bytes))
        );
        was_midway |= !versions.contains(&left);
    }
    assert!(was_midway, "no kill came between the first file and the last");
}
