//! Holds this build to what each release read and wrote. `tests/released/README.md` has the layout.

#[rustfmt::skip]
#[path = "../released/0.1.0/client.rs"]
mod client_0_1_0;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;

use crate::support::{Sandbox, repository};

/// The fields that keep their type but not their value: prose, emitted code, times, the machine's
/// devices, and counts of snapshots, of which there may be more.
const LOOSE: &str = "message rendered notes help description text code seconds timing adapters \
    devices auto engines summary";

#[derive(Deserialize)]
struct Recorded {
    line: String,
    status: i32,
    reply: Value,
    files: Vec<String>,
}

fn releases() -> impl Iterator<Item = PathBuf> {
    let entries = std::fs::read_dir(repository("tests/released")).unwrap();
    let folders: Vec<_> = entries.map(|it| it.unwrap().path()).filter(|it| it.is_dir()).collect();
    assert!(!folders.is_empty());
    folders.into_iter()
}

fn read<T: for<'a> Deserialize<'a>>(path: &Path) -> T {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

fn copy_of_work(release: &Path) -> Sandbox {
    let (sandbox, work) = (Sandbox::new(), release.join("work"));
    for entry in walkdir::WalkDir::new(&work) {
        let path = entry.unwrap().into_path();
        if path.is_file() {
            let name = path.strip_prefix(&work).unwrap().to_str().unwrap();
            sandbox.write(name, std::fs::read(&path).unwrap());
        }
    }
    sandbox
}

/// Where `new` fails to hold all that `old` does. Objects may gain fields, and lists of objects items.
fn lost(old: &Value, new: &Value, place: &str) -> Option<String> {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().find_map(|(key, value)| {
            let place = format!("{place}.{key}");
            let is_loose = LOOSE.split_whitespace().any(|loose| loose == key)
                // In a diagnostic, `code` is the kind of fault.
                && !(key == "code" && old.contains_key("severity"));
            match new.get(key) {
                None => Some(format!("{place} is gone")),
                Some(now) if is_loose => lost_shape(value, now, &place),
                Some(now) => lost(value, now, &place),
            }
        }),
        (Value::Array(old), Value::Array(new)) if old.iter().all(Value::is_object) => {
            let mut rest = new.iter();
            let missing = old.iter().position(|it| !rest.any(|now| lost(it, now, "").is_none()))?;
            let place = format!("{place}[{missing}]");
            let why = new.get(missing).and_then(|now| lost(&old[missing], now, &place));
            why.or(Some(format!("{place} is gone")))
        }
        _ => (old != new).then(|| format!("{place} was {old}, and is {new}")),
    }
}

/// The same, for fields and types alone.
fn lost_shape(old: &Value, new: &Value, place: &str) -> Option<String> {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().find_map(|(key, value)| {
            let place = format!("{place}.{key}");
            new.get(key)
                .map_or(Some(format!("{place} is gone")), |it| lost_shape(value, it, &place))
        }),
        (Value::Array(old), Value::Array(new)) => lost_shape(old.first()?, new.first()?, place),
        _ => (std::mem::discriminant(old) != std::mem::discriminant(new))
            .then(|| format!("{place} was like {old}, and is {new}")),
    }
}

fn lost_file(old: &Path, new: &Path) -> Option<String> {
    let name = new.file_name().unwrap().to_str().unwrap();
    let pixels = |path| image::open(path).unwrap();
    let is_same = match name.rsplit('.').next() {
        _ if !new.is_file() => return Some(format!("{name} is not written")),
        _ if !old.is_file() => true,
        Some("json") => return lost(&read(old), &read(new), name),
        Some("png") => pixels(old) == pixels(new),
        _ => std::fs::read(old).unwrap() == std::fs::read(new).unwrap(),
    };
    (!is_same).then(|| format!("{name} has changed"))
}

fn lost_by(release: &Path, number: usize, recorded: &Recorded) -> Option<String> {
    let sandbox = copy_of_work(release);
    let runs: Vec<_> = recorded.line.split(" && ").map(|step| sandbox.run(step)).collect();
    let run = runs.last().unwrap();
    if run.status != Some(recorded.status) {
        return Some(format!("exit {:?}, not {}\n{}", run.status, recorded.status, run.stderr));
    }
    let results = release.join(format!("results/{number}"));
    let mut files = recorded.files.iter();
    let reply = || lost(&recorded.reply, &run.json(), "reply");
    files
        .find_map(|name| lost_file(&results.join(name), &sandbox.path(name)))
        .or_else(|| recorded.reply.is_object().then(reply)?)
}

#[test]
fn commands_do_what_they_did() {
    let mut losses = Vec::new();
    for release in releases() {
        let commands: Vec<Recorded> = read(&release.join("commands.json"));
        for (number, recorded) in (1..).zip(&commands) {
            let loss = lost_by(&release, number, recorded);
            losses.extend(loss.map(|loss| format!("{}\n  {loss}", recorded.line)));
        }
    }
    assert!(losses.is_empty(), "{}", losses.join("\n"));
}

#[test]
fn every_flag_is_still_there() {
    for release in releases() {
        let commands: BTreeMap<String, Vec<String>> = read(&release.join("flags.json"));
        for (command, flags) in commands {
            let help = Sandbox::new().run(&format!("{command} --help")).exits(0).stdout;
            let entries = help.lines().map(str::trim_start).filter(|line| line.starts_with('-'));
            let listed: Vec<_> = entries.flat_map(|line| line.split([' ', ',']).take(3)).collect();
            for flag in flags {
                assert!(listed.contains(&flag.as_str()), "{command} has lost {flag}");
            }
        }
    }
}

#[test]
fn the_first_client_still_works() {
    let sandbox = copy_of_work(&repository("tests/released/0.1.0"));
    client_0_1_0::run(&sandbox.path("")).unwrap();
}

#[test]
fn a_lost_field_item_or_value_is_noticed() {
    let old = serde_json::json!({ "list": [{ "a": 1 }, { "a": 2 }], "seconds": 1 });
    let loss = |new: Value| lost(&old, &new, "");
    let grown = [1, 3, 2].map(|a| serde_json::json!({ "a": a, "b": 0 }));
    assert_eq!(loss(serde_json::json!({ "list": grown, "seconds": 2 })), None);
    assert!(loss(serde_json::json!({ "list": grown })).is_some());
    assert!(loss(serde_json::json!({ "list": grown, "seconds": "2" })).is_some());
    assert!(loss(serde_json::json!({ "list": grown[..2], "seconds": 1 })).is_some());
}
