//! Random edits, options, folders and pruning, against a model of which files must survive.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::PathBuf;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::support::{Run, Sandbox};

const SHADERS: [&str; 3] = ["a.glsl", "art/a.glsl", "art/b.glsl"];
const STORES: [&str; 3] = ["snapshots", "snapshots/inner", "tests/snapshots"];
/// Each working folder, and the way back from it.
const FOLDERS: [(&str, &str); 2] = [("", ""), ("art", "../")];
/// The first is none.
const OPTIONS: [&str; 6] =
    ["", "--time 0", "-D MODE=0", "--axis GAIN=1.,2.", "--filter mode=0", "--shard 1/2"];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Health {
    Sound,
    Misspelt,
    LostInclude,
    LostEntryPoint,
}

#[derive(Clone, Copy, Debug)]
struct Source {
    modes: usize,
    moves: bool,
    health: Health,
}

#[derive(Clone, Debug)]
enum Step {
    Write(usize, Source),
    Remove(usize),
    Test {
        store: usize,
        folder: usize,
        options: usize,
        update: bool,
        prune: bool,
    },
    Accept {
        store: usize,
    },
    /// A command whose destination is one of the shaders.
    Slip(&'static str, usize),
}

fn step() -> impl Strategy<Value = Step> {
    use Health::{LostEntryPoint, LostInclude, Misspelt, Sound};
    let health = select(vec![Sound, Sound, Sound, Sound, Misspelt, LostInclude, LostEntryPoint]);
    let source = (2..5_usize, any::<bool>(), health);
    let often_first = |count: usize| prop_oneof![Just(0), 0..count];
    let test = (
        often_first(3),
        often_first(2),
        often_first(6),
        prop::bool::weighted(0.7),
        prop::bool::weighted(0.7),
    );
    let slips = vec!["export a.glsl -o", "test --junit", "compile art -o out --depfile"];
    prop_oneof![
        3 => (0..3_usize, source).prop_map(|(at, (modes, moves, health))| Step::Write(at, Source { modes, moves, health })),
        1 => (0..3_usize).prop_map(Step::Remove),
        7 => test.prop_map(|(store, folder, options, update, prune)| Step::Test { store, folder, options, update, prune }),
        1 => (0..3_usize).prop_map(|store| Step::Accept { store }),
        1 => (select(slips), 0..3_usize).prop_map(|(line, at)| Step::Slip(line, at)),
    ]
}

impl Source {
    fn text(self, shader: usize) -> String {
        let pick = |health, ill, well| if self.health == health { ill } else { well };
        let (tested, entry) = (
            pick(Health::Misspelt, "MDOE", "MODE"),
            pick(Health::LostEntryPoint, "draw", "mainImage"),
        );
        let head = pick(Health::LostInclude, "#include \"lost.glsl\"", "");
        let middle: String = (1..self.modes)
            .map(|mode| format!("#elif {tested} == {mode}\nc.r = 0.{mode};\n"))
            .collect();
        let clock = if self.moves { "iTime / 4." } else { "0." };
        format!(
            "{head}\n#define MODE 0\n#define GAIN 0.5\nvoid {entry}(out vec4 c, vec2 p) {{\n\
             c = vec4(0, p.x * GAIN * 0.{shader}1, {clock}, 1);\n#if MODE == 0\nc.r = 0.9;\n{middle}#endif\n}}\n"
        )
    }

    /// Whether the shader, were it mended, would still draw the snapshot called `name`.
    fn wants(self, name: &str) -> bool {
        let mode = name.split("MODE=").nth(1).and_then(|rest| rest[..1].parse::<usize>().ok());
        let is_drawn =
            mode.is_some_and(|mode| mode < self.modes) && (self.moves || !name.contains('@'));
        !name.contains("MDOE") && is_drawn
    }
}

/// What the program said when it made or used a baseline.
#[derive(Debug)]
struct Origin {
    shader: usize,
    store: usize,
    name: String,
}

struct World {
    sandbox: Sandbox,
    sources: [Option<Source>; 3],
    origins: BTreeMap<PathBuf, Origin>,
}

impl World {
    fn baselines(&self) -> BTreeSet<PathBuf> {
        let entries =
            walkdir::WalkDir::new(self.sandbox.path("").canonicalize().unwrap()).into_iter();
        let entries = entries.filter_entry(|it| it.file_name() != ".pending").flatten();
        entries
            .map(walkdir::DirEntry::into_path)
            .filter(|path| path.extension() == Some("png".as_ref()))
            .collect()
    }

    fn write(&mut self, at: usize, source: Source) {
        self.sandbox.write(SHADERS[at], source.text(at));
        self.sources[at] = Some(source);
    }

    fn take(&mut self, step: &Step) {
        let before = self.baselines();
        // The store and the folder of a run that may delete.
        let mut licence = None;
        match *step {
            Step::Write(at, source) => self.write(at, source),
            Step::Remove(at) => {
                _ = fs::remove_file(self.sandbox.path(SHADERS[at]));
                self.sources[at] = None;
            }
            Step::Accept { store } => {
                _ = self.sandbox.run(&format!("review --accept --snapshots {}", STORES[store]))
            }
            Step::Slip(line, at) if self.sources[at].is_some() => {
                assert_ne!(self.sandbox.run(&format!("{line} {}", SHADERS[at])).status, Some(0));
            }
            Step::Slip(..) => {}
            Step::Test { store, folder, options, update, prune } => {
                let flags = [(update, " --update"), (prune, " --prune")];
                let flags: String = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
                let passed = self.test(store, folder, &format!("{}{flags}", OPTIONS[options]));
                licence = (passed && prune).then_some((store, folder));
                if passed && prune && update && options == 0 {
                    self.assert_tidy(store, folder);
                }
            }
        }

        for path in before.difference(&self.baselines()) {
            let (store, folder) = licence.unwrap_or_else(|| panic!("{path:?} is lost"));
            // An accepted proposal has its origin from the run that proposed it.
            let origin = self.origins.remove(path).unwrap();
            let is_covered =
                origin.store == store && SHADERS[origin.shader].starts_with(FOLDERS[folder].0);
            let is_wanted = self.sources[origin.shader].is_some_and(|it| it.wants(&origin.name));
            assert!(is_covered && !is_wanted, "{path:?} is lost: {origin:?}");
        }
        for (at, source) in self.sources.iter().enumerate() {
            assert_eq!(
                fs::read_to_string(self.sandbox.path(SHADERS[at])).ok(),
                source.map(|it| it.text(at))
            );
        }
    }

    /// Runs `test`, notes whose each baseline is, and says whether it passed.
    fn test(&mut self, store: usize, folder: usize, flags: &str) -> bool {
        let (inside, back) = FOLDERS[folder];
        let line = format!("test --json --size 2x1 --snapshots {back}{} {flags}", STORES[store]);
        let root = self.sandbox.path("").canonicalize().unwrap();
        let run = Run::of(self.sandbox.command(&line).current_dir(root.join(inside)));
        let from_root = |path: &str| root.join(path.strip_prefix(back).unwrap());
        for tested in run.json()["shaders"].as_array().unwrap() {
            let file = root.join(inside).join(tested["name"].as_str().unwrap());
            let shader = SHADERS.iter().position(|name| root.join(name) == file).unwrap();
            for case in tested["snapshots"].as_array().unwrap() {
                let proposed = case["new"]
                    .as_str()
                    .map(|new| new.replace(".pending/", "").replace(".new.", "."));
                let Some(path) = proposed.as_deref().or(case["baseline"].as_str()).map(from_root)
                else {
                    continue;
                };
                let name = case["name"].as_str().unwrap().to_owned();
                let is_written = matches!(case["status"].as_str(), Some("created" | "updated"));
                let known =
                    self.origins.get(&path).filter(|known| self.sources[known.shader].is_some());
                assert!(
                    case["status"] != "updated" || known.is_none_or(|known| known.shader == shader),
                    "{path:?} is shared"
                );
                if is_written || !path.exists() || known.is_none() {
                    self.origins.insert(path, Origin { shader, store, name });
                }
            }
        }
        run.status == Some(0)
    }

    /// Pruning that never deleted would keep every promise, so a lost mode's baseline has to go.
    fn assert_tidy(&self, store: usize, folder: usize) {
        for (path, origin) in self.origins.iter().filter(|(path, _)| path.exists()) {
            let is_covered =
                origin.store == store && SHADERS[origin.shader].starts_with(FOLDERS[folder].0);
            let is_plain = origin.name.starts_with("MODE=")
                && !origin.name.starts_with("MODE=0")
                && !origin.name.contains('@');
            let is_dead = self.sources[origin.shader]
                .is_some_and(|it| it.health == Health::Sound && !it.wants(&origin.name));
            let was_steered =
                String::from_utf8_lossy(&fs::read(path).unwrap()).contains("\"options\"");
            assert!(
                !(is_covered && is_plain && is_dead) || was_steered,
                "{path:?} is dead and kept"
            );
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, max_shrink_iters: 64, rng_seed: RngSeed::Fixed(12), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_sequence_of_edits_and_commands_loses_a_wanted_file(steps in prop::collection::vec(step(), 8..20)) {
        let mut world = World { sandbox: Sandbox::new(), sources: [None; 3], origins: BTreeMap::new() };
        (0..3).for_each(|at| world.write(at, Source { modes: 4, moves: at == 1, health: Health::Sound }));
        world.take(&Step::Test { store: 0, folder: 0, options: 0, update: true, prune: false });
        steps.iter().for_each(|step| world.take(step));
    }
}
