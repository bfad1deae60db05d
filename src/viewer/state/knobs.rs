//! What the panel can change in a shader.

use std::collections::BTreeMap;

use crate::frontend::complete;
use crate::frontend::tuning::{Form, Parameter, Shape, parameters_of};
use crate::program::Uniform;
use crate::project::{Project, UniformSpec, Value};
use crate::variants::{self, Axis, Choice, Request, Setting, discover};

/// The name of the switch for the seed.
const SEED: &str = "seed";
/// How many seeds there are to choose from, unless the project lists its own.
const USUAL_SEEDS: u64 = 10;

/// The controls that stand for the source's own words. Those of uniforms come with the program.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Knobs {
    /// Each one's `current` is what the source or a flag asks for.
    pub switches: Vec<Axis>,
    pub dials: Vec<Dial>,
    /// Every macro and constant, with a control or without.
    pub(super) parameters: Vec<Parameter>,
}

/// A macro or a constant that is a scalar or a vector.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Dial {
    pub parameter: Parameter,
    pub shape: Shape,
    /// What it is once exposed, with the value that the source or a flag asks for.
    pub uniform: Uniform,
}

impl Dial {
    fn of(parameter: &Parameter, project: &Project) -> Option<Self> {
        let shape =
            parameter.shape.filter(|_| parameter.is_knob && parameter.form != Form::Toggle)?;
        // One control would give all the passes one value.
        let mut values = parameter.declarations.iter().map(|it| it.1.as_ref().map(|it| &it.value));
        let first = values.next()?;
        let mut uniform = Uniform::standing_for(parameter, shape);
        if let Some(setting) = project.uniforms.get(&parameter.name).filter(|it| !it.is_shared) {
            uniform.value =
                Uniform::value_of_constant(parameter, shape, setting, project.seed).ok()?;
        }
        values.all(|other| other == first).then(|| Self {
            parameter: parameter.clone(),
            shape,
            uniform,
        })
    }
}

impl Knobs {
    pub(super) fn of(project: &Project) -> Self {
        let (switches, whole) = (switches(project), complete(project));
        let parameters = parameters_of(whole.as_deref().unwrap_or(project));
        let free = parameters.iter().filter(|it| switches.iter().all(|axis| axis.name != it.name));
        Self { dials: free.filter_map(|it| Dial::of(it, project)).collect(), switches, parameters }
    }

    pub fn dial(&self, name: &str) -> Option<&Dial> {
        self.dials.iter().find(|dial| dial.uniform.name == name)
    }

    /// What the knob of this name is set to without a tweak.
    pub fn written(&self, name: &str) -> Option<Setting> {
        match self.switches.iter().find(|axis| axis.name == name) {
            Some(axis) => {
                Some(axis.current.map_or(Setting::AsWritten, |i| axis.choices[i].setting.clone()))
            }
            None => Some(Setting::Uniform(Value::Numbers(self.dial(name)?.uniform.value.clone()))),
        }
    }
}

fn switches(project: &Project) -> Vec<Axis> {
    // A pinned axis would have one choice, and listed uniforms would have the shader compiled.
    let free = Project { defines: BTreeMap::new(), uniforms: BTreeMap::new(), ..project.clone() };
    let mut switches =
        variants::axes(&free, &discover(project), &Request::default(), &mut Vec::new())
            .unwrap_or_default();
    let is_random = |spec: &_| matches!(spec, UniformSpec::Range { .. } | UniformSpec::Hue { .. });
    if project.settings.seeds.is_empty() && project.uniforms.values().any(|u| is_random(&u.spec)) {
        let choices = (0..USUAL_SEEDS).map(|seed| Setting::Seed(seed).into()).collect();
        switches.push(Axis { name: SEED.to_owned(), choices, current: None, location: None });
    }
    for axis in &mut switches {
        let (known, setting) = match (&axis.choices[0].setting, project.defines.get(&axis.name)) {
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
    switches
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
