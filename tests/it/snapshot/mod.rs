//! `shadeport test` and `shadeport review`

mod baselines;
mod failures;
mod noticing;
mod pruning;
mod reports;
mod survival;

use std::collections::BTreeMap;

use serde_json::Value;

use crate::support::{Run, Sandbox, repository};
use crate::variants::{MODES, shader};

/// A folder with `modes.glsl` and its five baselines.
fn held() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("shadeport.toml", "test.size = '16x9'");
    sandbox.write("modes.glsl", MODES);
    sandbox.run("test --update").exits(0).says("5 created");
    sandbox
}

/// The same, after a constant of `MODE` 1 has changed.
fn changed() -> Sandbox {
    let sandbox = held();
    sandbox.write("modes.glsl", MODES.replace("0.25", "0.5"));
    sandbox
}

/// Every snapshot in the JSON of `run`, as `shader name`, and its status.
fn statuses(run: &Run) -> BTreeMap<String, String> {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let mut statuses = BTreeMap::new();
    for shader in run.json()["shaders"].as_array().unwrap() {
        for case in shader["snapshots"].as_array().unwrap() {
            let name = format!("{} {}", text(&shader["name"]), text(&case["name"]));
            statuses.insert(name, text(&case["status"]));
        }
    }
    statuses
}

fn failed(run: &Run) -> Vec<String> {
    statuses(run)
        .into_iter()
        .filter(|(_, status)| status != "passed")
        .map(|(name, _)| name)
        .collect()
}

/// The bytes of every baseline, by its path within `snapshots/`.
fn baselines(sandbox: &Sandbox) -> BTreeMap<String, Vec<u8>> {
    let root = sandbox.path("snapshots");
    let entries = walkdir::WalkDir::new(&root).into_iter().flatten();
    let files = entries.filter(|entry| entry.file_type().is_file()).map(|entry| {
        let name = entry.path().strip_prefix(&root).unwrap().to_str().unwrap().replace('\\', "/");
        (name, entry.into_path())
    });
    let files = files.filter(|(name, _)| name.ends_with(".png") && !name.starts_with(".pending"));
    files.map(|(name, path)| (name, std::fs::read(path).unwrap())).collect()
}

#[test]
fn one_constant_in_one_mode_fails_just_that_modes_variants() {
    let sandbox = Sandbox::new();
    let source = std::fs::read_to_string(repository("shadertoy/voronoi.glsl")).unwrap();
    sandbox.write("v.glsl", &source);
    sandbox.run("test --update --size 64x36 --time 0").exits(0).says("14 created");
    sandbox.run("test --size 64x36 --time 0").exits(0).says("14 passed");

    let (before, after) = source.split_once("\n#elif MODE == 1\n").unwrap();
    sandbox.write(
        "v.glsl",
        format!("{before}\n#elif MODE == 1\n{}", after.replacen(" 0.", " 0.3", 1)),
    );
    let failed = failed(&sandbox.run("test --size 64x36 --time 0 --json").exits(1));
    assert_eq!(failed.len(), 6, "{failed:?}");
    assert!(failed.iter().all(|name| name.ends_with("MODE=1")), "{failed:?}");
}

#[test]
fn a_filter_chooses_snapshots_by_name() {
    let sandbox = changed();
    sandbox.run("test --filter mode=0").exits(0).says("2 passed");
    sandbox.run("test --filter MODE=1 --filter other").exits(1).says("2 of 2 snapshots failed");
    let duplicate = statuses(&sandbox.run("test --filter DIM=on,MODE=2 --json").exits(0));
    assert_eq!(Vec::from_iter(duplicate.keys()), ["modes.glsl DIM=off,MODE=2"]);
    sandbox.run("test --filter nothing").exits(1).says("nothing to test");
    sandbox.run("test -D MODE=0").exits(0).says("2 passed");
}

#[test]
fn shards_split_the_work_and_keep_their_share_when_more_comes() {
    let sandbox = held();
    let shards =
        || [1, 2, 3].map(|i| statuses(&sandbox.run(&format!("test --json --shard {i}/3"))));
    let before = shards();
    let mut all: Vec<_> = before.iter().flat_map(BTreeMap::keys).cloned().collect();
    all.sort();
    assert_eq!(all, Vec::from_iter(statuses(&sandbox.run("test --json")).into_keys()));
    assert!(before.iter().all(|shard| shard.len() < 5));

    sandbox.write("a.glsl", MODES);
    for (before, after) in before.iter().zip(shards()) {
        assert!(before.keys().all(|name| after.contains_key(name)));
    }
    sandbox.run("test modes.glsl --shard 999/1000").exits(0).says("no snapshots");
    sandbox.run("test --shard 0/3").exits(2);
}

#[test]
fn the_project_file_sets_times_frames_and_tolerances() {
    let sandbox = Sandbox::new();
    let settings = "[test]\nsize = '4x2'\ntimes = [0.2, 1]\nframes = 3\n";
    sandbox.write("shadeport.toml", settings);
    sandbox.write("a.glsl", shader("", "c = vec4(iTime - 2. / 60., float(iFrame) / 5., 0.4, 1);"));
    sandbox.run("test --update").exits(0);
    assert_eq!(sandbox.picture("snapshots/a/default.png").as_raw()[..], [51, 102, 102].repeat(8));
    assert_eq!(sandbox.picture("snapshots/a/default@1s.png")[(0, 0)].0, [255, 102, 102]);

    sandbox
        .write("a.glsl", shader("", "c = vec4(iTime - 2. / 60., float(iFrame) / 5., 0.404, 1);"));
    sandbox.run("test").exits(1).says("by up to 1 of 255");
    sandbox.write("shadeport.toml", format!("{settings}tolerance.channel = 1"));
    sandbox.run("test").exits(0);
    sandbox.write("shadeport.toml", format!("{settings}tolerence.channel = 1"));
    sandbox.run("test").exits(2).says("shadeport.toml:5");
}

#[test]
fn review_accepts_rejects_and_shows_the_pictures() {
    let sandbox = changed();
    let before = baselines(&sandbox);
    sandbox.run("test").exits(1);
    assert_eq!(
        sandbox.run("review --json").exits(0).json()["pending"].as_array().unwrap().len(),
        2
    );
    sandbox.run("review").exits(0).says("2 left for later");
    assert_eq!(baselines(&sandbox), before);

    let answers = std::fs::File::open(sandbox.write("answers", "what\na\nr\n")).unwrap();
    let mut review = sandbox.command("review");
    review.stdin(answers).env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1");
    Run::of(&mut review).exits(0).says("0;255;64").says("0;255;128").says("1 accepted, 1 rejected");
    assert!(!sandbox.path("snapshots/.pending").exists());
    assert_eq!(failed(&sandbox.run("test --json")), ["modes.glsl DIM=on,MODE=1"]);
    sandbox.run("review --accept").exits(0).says("1 accepted");
    sandbox.run("test").exits(0);
}

#[test]
fn a_suite_gives_typed_results_and_can_be_cancelled() {
    use shadeport::snapshot::{Event, Status, Suite};

    let sandbox = changed();
    let (mut suite, paths) = (Suite::new(sandbox.path("snapshots")), [sandbox.path("modes.glsl")]);
    let results = suite.run(&paths).unwrap();
    let changes = results.shaders[0].cases.iter().filter_map(|case| match case.status {
        Status::Changed(change) => Some(change.pixels),
        _ => None,
    });
    assert_eq!(changes.collect::<Vec<_>>(), [144, 144]);
    assert!(results.diagnostics().iter().all(|it| it.help().all(|help| !help.contains("--"))));

    let before = baselines(&sandbox);
    suite.update = true;
    let stop = |event: Event| {
        if matches!(event, Event::Started { .. }) {
            suite.cancel.cancel();
        }
    };
    let error = suite.run_with(&paths, stop).unwrap_err();
    assert_eq!(error.diagnostics()[0].code(), shadeport::Code::Cancelled);
    assert_eq!(baselines(&sandbox), before);
}

#[test]
fn one_call_asserts_a_snapshot_from_rust() {
    let sandbox = held();
    let assert =
        || shadeport::assert_snapshot_in(sandbox.path("modes.glsl"), sandbox.path("snapshots"));
    assert();
    sandbox.write("modes.glsl", MODES.replace("0.25", "0.5"));
    let panic = std::panic::catch_unwind(std::panic::AssertUnwindSafe(assert)).unwrap_err();
    let message = panic.downcast_ref::<String>().unwrap();
    assert!(
        message.contains("2 of 5 snapshots failed") && message.contains("shadeport review"),
        "{message}"
    );
}
