//! What the panel can change in a shader, and what it has changed.

use std::collections::BTreeMap;

use crate::program::Uniform;
use crate::project::{Define, Project, UniformSpec, Value};
use crate::variants::{self, Axis, Choice, Request, Setting, discover};

/// The name of the switch for the seed.
const SEED: &str = "seed";
/// How many seeds there are to choose from, unless the project lists its own.
const USUAL_SEEDS: u64 = 10;

/// The controls that take a new build. Those of uniforms do not.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Knobs {
    /// Each one's `current` is what the source or a flag asks for.
    pub switches: Vec<Axis>,
    pub dials: Vec<Dial>,
}

/// A macro that stands for one number.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Dial {
    pub name: String,
    /// What the source or a flag asks for.
    pub written: f64,
    pub is_integer: bool,
    pub remark: Option<String>,
}

impl Dial {
    /// The setting that gives the macro `value`, as a literal of the type that it has now.
    pub fn setting(&self, value: f64) -> Setting {
        let text = match self.is_integer {
            true => (value.round() as i32).to_string(),
            false => format!("{:?}", (value as f32).clamp(f32::MIN, f32::MAX)),
        };
        Setting::Macro(Define::Value(text))
    }
}

impl Knobs {
    pub(super) fn of(project: &Project) -> Self {
        let found = discover(project);
        // A pinned axis would have one choice, and listed uniforms would have the shader compiled.
        let free =
            Project { defines: BTreeMap::new(), uniforms: BTreeMap::new(), ..project.clone() };
        let mut switches =
            variants::axes(&free, &found, &Request::default(), &mut Vec::new()).unwrap_or_default();
        let is_random =
            |spec: &_| matches!(spec, UniformSpec::Range { .. } | UniformSpec::Hue { .. });
        if project.settings.seeds.is_empty()
            && project.uniforms.values().any(|u| is_random(&u.spec))
        {
            let choices = (0..USUAL_SEEDS).map(|seed| Setting::Seed(seed).into()).collect();
            switches.push(Axis { name: SEED.to_owned(), choices, current: None, location: None });
        }
        for axis in &mut switches {
            let (known, setting) = match (&axis.choices[0].setting, project.defines.get(&axis.name))
            {
                (Setting::Seed(_), _) => {
                    let setting = Setting::Seed(project.seed);
                    (axis.choices.iter().position(|choice| choice.setting == setting), setting)
                }
                (_, Some(pin)) => (axis.position(pin), Setting::Macro(pin.clone())),
                (_, None) => continue,
            };
            axis.current = known.or(Some(axis.choices.len()));
            axis.choices.extend(known.is_none().then(|| Choice::from(setting)));
        }

        let constants = found.constants.into_iter().filter(|constant| {
            !is_mathematical(&constant.name)
                && switches.iter().all(|axis| axis.name != constant.name)
        });
        let dials = constants.filter_map(|constant| {
            let written = match project.defines.get(&constant.name) {
                Some(Define::Value(text)) => text.parse().ok().filter(|n: &f64| n.is_finite())?,
                Some(Define::Off) => return None,
                Some(Define::On) | None => constant.value,
            };
            let (name, remark) = (constant.name, constant.remark);
            Some(Dial { name, written, is_integer: constant.is_integer, remark })
        });
        Self { dials: dials.collect(), switches }
    }

    /// What the knob of this name is set to without a tweak.
    fn written(&self, name: &str) -> Option<Setting> {
        match self.switches.iter().find(|axis| axis.name == name) {
            Some(axis) => {
                Some(axis.current.map_or(Setting::AsWritten, |i| axis.choices[i].setting.clone()))
            }
            None => self.dials.iter().find(|d| d.name == name).map(|d| d.setting(d.written)),
        }
    }
}

/// Whether `name` is that of π or of a multiple, for which nobody wants a slider.
fn is_mathematical(name: &str) -> bool {
    let name = name.to_ascii_uppercase();
    let mut words = name.split(|c: char| !c.is_ascii_alphabetic());
    words.any(|word| ["PI", "TAU", "TWOPI", "HALFPI"].contains(&word))
}

/// The values that the panel has given to knobs and uniforms.
///
/// One outlives a reload, unless the author has changed that very value: then the edit wins.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Tweaks(BTreeMap<String, Tweak>);

#[derive(Clone, Debug, PartialEq)]
struct Tweak {
    setting: Setting,
    /// What it took the place of.
    written: Setting,
}

impl Tweaks {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, name: &str) -> Option<&Setting> {
        self.0.get(name).map(|tweak| &tweak.setting)
    }

    /// `uniforms` must have the values that the shader came with.
    pub(super) fn set(
        &mut self,
        name: &str,
        setting: Setting,
        knobs: &Knobs,
        uniforms: &[Uniform],
    ) {
        match written(name, &setting, knobs, uniforms) {
            Some(written) if written != setting => {
                self.0.insert(name.to_owned(), Tweak { setting, written });
            }
            _ => _ = self.0.remove(name),
        }
    }

    /// Forgets those whose knob or uniform is gone, or has been given another value.
    pub(super) fn drop_stale(&mut self, knobs: &Knobs, uniforms: &[Uniform]) {
        self.0.retain(|name, tweak| {
            written(name, &tweak.setting, knobs, uniforms).as_ref() == Some(&tweak.written)
        });
    }

    /// Gives `project` the macros and the seed.
    pub(super) fn apply(&self, project: &mut Project) {
        for (name, tweak) in &self.0 {
            match &tweak.setting {
                Setting::Macro(define) => _ = project.pin(name, define.clone()),
                Setting::AsWritten => _ = project.defines.remove(name),
                &Setting::Seed(seed) => _ = project.set_seed(seed),
                Setting::Uniform(_) => {}
            }
        }
    }

    /// The value of `uniform`, tweaked or not.
    pub fn value_of(&self, uniform: &Uniform) -> Vec<f64> {
        match self.get(&uniform.name) {
            Some(Setting::Uniform(Value::Numbers(value))) if value.len() == uniform.value.len() => {
                value.clone()
            }
            _ => uniform.value.clone(),
        }
    }

    /// `flags`, less those that a tweak overrides, and then the flags for the tweaks.
    pub(super) fn over(&self, flags: &[String]) -> Vec<String> {
        let is_overridden = |pair: &[String]| match pair {
            [flag, _] if flag == "--seed" => matches!(self.get(SEED), Some(Setting::Seed(_))),
            [flag, value] if ["-D", "-U", "--set"].contains(&flag.as_str()) => {
                value.split('=').next().is_some_and(|name| self.0.contains_key(name))
            }
            _ => false,
        };
        let own = self.0.iter().filter_map(|(name, tweak)| {
            let (flag, value) = match &tweak.setting {
                Setting::Macro(Define::On) => ("-D", name.clone()),
                Setting::Macro(Define::Off) => ("-U", name.clone()),
                Setting::Macro(Define::Value(value)) => ("-D", format!("{name}={value}")),
                Setting::Uniform(value) => ("--set", format!("{name}={value}")),
                Setting::Seed(seed) => ("--seed", seed.to_string()),
                Setting::AsWritten => return None,
            };
            Some([flag.to_owned(), value])
        });
        let kept = flags.chunks(2).filter(|pair| !is_overridden(pair)).flatten().cloned();
        kept.chain(own.flatten()).collect()
    }
}

/// What `setting` would take the place of.
fn written(name: &str, setting: &Setting, knobs: &Knobs, uniforms: &[Uniform]) -> Option<Setting> {
    if !matches!(setting, Setting::Uniform(_)) {
        return knobs.written(name);
    }
    let uniform = uniforms.iter().find(|uniform| uniform.name == name)?;
    Some(Setting::Uniform(Value::Numbers(uniform.value.clone())))
}

/// The components that `value`, one of its sweep, gives `uniform`.
pub(crate) fn numbers(value: &Value, uniform: &Uniform) -> Vec<f64> {
    match value {
        Value::Numbers(numbers) => numbers.clone(),
        Value::Colour(bytes) => {
            bytes.iter().take(uniform.value.len()).map(|&byte| f64::from(byte) / 255.0).collect()
        }
    }
}
