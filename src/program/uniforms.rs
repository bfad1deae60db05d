//! Custom uniforms: which value each one gets, and the block that carries them.

use std::sync::Arc;

use super::CompiledPass;
use crate::diagnostic::{Code, Diagnostic, Location};
#[cfg(feature = "render")]
use crate::lower::FrameInputs;
use crate::lower::{Component, Hint, UniformSlot, UniformType};
use crate::project::{Project, UniformSpec, Value};

/// A custom uniform of a program, with its value.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Uniform {
    pub name: String,
    pub ty: UniformType,
    pub hint: Hint,
    /// `ty.count()` components: elements, then columns, then rows.
    pub value: Vec<f64>,
    /// The values that the project file lists for it, of which `value` is the first. Otherwise empty.
    pub sweep: Vec<Value>,
    /// Whether the value was drawn from the seed.
    pub is_random: bool,
    /// Whether any pass reads it.
    pub is_used: bool,
}

/// Why a setting does not suit its uniform.
#[derive(Debug, thiserror::Error)]
enum Mismatch {
    #[error("takes {}, but was given {found}", numbers(*wanted))]
    Count { wanted: usize, found: usize },
    #[error("takes {wanted}, but was given {found}")]
    Component { wanted: &'static str, found: f64 },
    #[error("cannot hold a colour")]
    Colour,
    #[error("was given a range whose `min` is above its `max`")]
    Range,
}

fn numbers(count: usize) -> String {
    if count == 1 { "1 number".to_owned() } else { format!("{count} numbers") }
}

/// The custom uniforms that `passes` declare, in that order, and what is wrong with their settings.
///
/// Those of the camera are left out.
pub(crate) fn resolve(
    project: &Project,
    passes: &[Arc<CompiledPass>],
) -> (Vec<Uniform>, Vec<Diagnostic>) {
    let mut uniforms: Vec<Uniform> = Vec::new();
    let mut diagnostics = Vec::new();
    for group in declarations(passes) {
        let (pass, slot) = group[0];
        let is_used = group.iter().any(|(_, slot)| slot.offset.is_some());
        let default = group.iter().find_map(|(_, slot)| slot.default.clone());
        let setting = project.uniforms.get(&slot.name);
        if setting.is_none() && default.is_none() && is_used {
            diagnostics.push(labelled(unset(slot), pass.locate(slot.span), ""));
        }
        let mut uniform = Uniform {
            name: slot.name.clone(),
            ty: slot.ty,
            hint: slot.hint,
            value: default.unwrap_or_else(|| vec![0.0; slot.ty.count()]),
            sweep: Vec::new(),
            is_random: false,
            is_used,
        };
        if let Some(setting) = setting
            && let Err(mismatch) = uniform.assign(&setting.spec, project.seed)
        {
            let message = format!("`{}` {mismatch}", declaration(slot.ty, &slot.name));
            let error = Diagnostic::error(Code::Usage, message).with_help(example(slot));
            let error = labelled(error, setting.location.clone(), "set here");
            diagnostics.push(labelled(error, pass.locate(slot.span), "declared here"));
        }
        uniforms.push(uniform);
    }
    diagnostics.extend(unknown_names(project, passes));
    (uniforms, diagnostics)
}

/// Every declaration of each uniform. Passes share one if they agree on its name and type.
fn declarations(passes: &[Arc<CompiledPass>]) -> Vec<Vec<(&CompiledPass, &UniformSlot)>> {
    let mut groups: Vec<Vec<_>> = Vec::new();
    let mut places = rustc_hash::FxHashMap::default();
    for pass in passes {
        for slot in pass.uniforms.iter().filter(|slot| !matches!(slot.hint, Hint::Camera(_))) {
            let place = *places.entry((&slot.name, slot.ty)).or_insert(groups.len());
            groups.resize_with(groups.len().max(place + 1), Vec::new);
            groups[place].push((&**pass, slot));
        }
    }
    groups
}

fn labelled(diagnostic: Diagnostic, location: Option<Location>, text: &str) -> Diagnostic {
    match location {
        Some(location) => diagnostic.with_label(location, text),
        None => diagnostic,
    }
}

fn unset(slot: &UniformSlot) -> Diagnostic {
    let message = format!("the uniform `{}` has no value, so it is zero", slot.name);
    Diagnostic::warning(Code::Unset, message).with_help(example(slot))
}

fn example(slot: &UniformSlot) -> String {
    let one = if slot.ty.component == Component::Float { "1.0" } else { "1" };
    let name = slot.name.to_lowercase();
    let is_colour = slot.hint == Hint::Colour || name.contains("color") || name.contains("colour");
    let value = match slot.ty.count() {
        3 | 4 if is_colour && holds_colours(slot.ty) => "'#ff8800'".to_owned(),
        count @ ..=4 => vec![one; count].join(","),
        count => format!("{one},{one},... ({count} numbers)"),
    };
    format!("give it a value with `--set {}={value}`", slot.name)
}

/// The type of a uniform, or of each element if it is an array, as GLSL spells it.
fn element_type(ty: UniformType) -> String {
    let (scalar, prefix) = match ty.component {
        Component::Float => ("float", ""),
        Component::Int => ("int", "i"),
        Component::Uint => ("uint", "u"),
        Component::Bool => ("bool", "b"),
    };
    match (ty.columns, ty.rows) {
        (1, 1) => scalar.to_owned(),
        (1, rows) => format!("{prefix}vec{rows}"),
        (columns, rows) if columns == rows => format!("mat{rows}"),
        (columns, rows) => format!("mat{columns}x{rows}"),
    }
}

/// A uniform as GLSL declares it: `vec3 tint[2]`.
fn declaration(ty: UniformType, name: &str) -> String {
    let length = ty.elements.map(|length| format!("[{length}]")).unwrap_or_default();
    format!("{} {name}{length}", element_type(ty))
}

#[cfg(feature = "cli")]
impl super::Program {
    /// For each custom uniform, by name, a `const` declaration of its value.
    pub(crate) fn uniform_constants(&self) -> std::collections::BTreeMap<String, String> {
        let constant = |Uniform { name, ty, value, .. }: &Uniform| {
            let literal = |&number: &f64| match ty.component {
                Component::Float => format!("{:?}", (number as f32).clamp(f32::MIN, f32::MAX)),
                Component::Int => number.to_string(),
                Component::Uint => format!("{number}u"),
                Component::Bool => (number != 0.0).to_string(),
            };
            let element = |numbers: &[f64]| match numbers {
                [scalar] => literal(scalar),
                _ => format!("{}({})", element_type(*ty), list(numbers.iter().map(literal))),
            };
            let mut value = list(value.chunks((ty.rows * ty.columns) as usize).map(element));
            if ty.elements.is_some() {
                value = format!("{}[]({value})", element_type(*ty));
            }
            (name.clone(), format!("const {} = {value};", declaration(*ty, name)))
        };
        fn list(items: impl Iterator<Item = String>) -> String {
            items.collect::<Vec<_>>().join(", ")
        }
        self.uniforms.iter().map(constant).collect()
    }
}

/// Errors for the settings that name no uniform.
fn unknown_names(project: &Project, passes: &[Arc<CompiledPass>]) -> Vec<Diagnostic> {
    let declared = || passes.iter().flat_map(|pass| &pass.uniforms).map(|slot| slot.name.as_str());
    let sources = || passes.iter().flat_map(|pass| &pass.sources);
    let unknown = project.uniforms.iter().filter(|(name, setting)| {
        !setting.is_shared
            && !declared().any(|known| known == *name)
            && !sources().any(|source| declares(source.text(), name))
    });
    let report = unknown.map(|(name, setting)| {
        let error = Diagnostic::error(Code::Usage, format!("the shader has no uniform `{name}`"));
        let error = labelled(error, setting.location.clone(), "").with_suggestion(name, declared());
        if sources().any(|source| has_line(source.text(), "#define", name)) {
            error.with_help(format!("`{name}` is a macro: change it with `-D {name}=VALUE`"))
        } else {
            let mut names: Vec<_> = declared().collect();
            names.sort_unstable();
            names.dedup();
            match names.len() {
                0 => error.with_note("it declares no custom uniform"),
                ..=12 => error.with_note(format!("its uniforms are {}", names.join(", "))),
                _ => error,
            }
        }
    });
    report.collect()
}

/// Whether the text declares a uniform that has no slot: an input of the dialect, or one in a
/// branch that this variant leaves out. Setting those is no error.
fn declares(text: &str, name: &str) -> bool {
    let variable = name.split(['.', '[']).next().unwrap_or(name);
    has_line(text, "uniform", variable) || has_line(text, "#iUniform", variable)
}

/// Whether `name` follows `keyword` as a word of one statement, outside a line comment.
fn has_line(text: &str, keyword: &str, name: &str) -> bool {
    let code = text.lines().filter_map(|line| line.split("//").next());
    let statements = code.flat_map(|line| line.split(';'));
    statements.filter_map(|statement| statement.split_once(keyword)).any(|(_, rest)| {
        rest.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').any(|word| word == name)
    })
}

impl Uniform {
    fn assign(&mut self, spec: &UniformSpec, seed: u64) -> Result<(), Mismatch> {
        let ty = self.ty;
        let mut random = Random::new(seed, &self.name);
        self.is_random = matches!(spec, UniformSpec::Range { .. } | UniformSpec::Hue { .. });
        self.value = match spec {
            UniformSpec::Value(value) => fit(value, ty)?,
            UniformSpec::List(items) => self.join_or_sweep(items)?,
            UniformSpec::Range { min, max } => {
                let bounds = spread(min, ty)?.into_iter().zip(spread(max, ty)?);
                bounds
                    .map(|(min, max)| random.between(min, max, ty.component))
                    .collect::<Result<_, _>>()?
            }
            UniformSpec::Hue { .. } if !holds_colours(ty) => return Err(Mismatch::Colour),
            &UniformSpec::Hue { saturation, brightness } => (0..ty.elements.unwrap_or(1))
                .flat_map(|_| {
                    from_hue(random.unit(), saturation, brightness)
                        .into_iter()
                        .take(ty.rows as usize)
                })
                .collect(),
        };
        Ok(())
    }

    fn join_or_sweep(&mut self, items: &[Value]) -> Result<Vec<f64>, Mismatch> {
        let each: Result<Vec<_>, _> = items.iter().map(|item| fit(item, self.ty)).collect();
        match each {
            Ok(mut values) if !values.is_empty() => {
                self.sweep = if items.len() > 1 { items.to_vec() } else { Vec::new() };
                Ok(values.swap_remove(0))
            }
            each => {
                let parts: Vec<_> =
                    items.iter().map(|item| components(item, self.ty)).collect::<Result<_, _>>()?;
                let is_flat = parts.iter().all(|part| part.len() == 1);
                let joined = fit(&Value::Numbers(parts.concat()), self.ty);
                // Of two readings that both fail, report the one that the author more likely meant.
                let meant_whole =
                    self.ty.count() > 1 && (is_flat || self.ty.count() > self.ty.rows as usize);
                joined.map_err(|whole| each.err().filter(|_| !meant_whole).unwrap_or(whole))
            }
        }
    }
}

fn holds_colours(ty: UniformType) -> bool {
    ty.component == Component::Float && ty.columns == 1 && ty.rows >= 3
}

fn components(value: &Value, ty: UniformType) -> Result<Vec<f64>, Mismatch> {
    match value {
        Value::Numbers(numbers) => Ok(numbers.clone()),
        Value::Colour(_) if !holds_colours(ty) => Err(Mismatch::Colour),
        Value::Colour(bytes) => {
            Ok(bytes[..ty.rows as usize].iter().map(|&byte| f64::from(byte) / 255.0).collect())
        }
    }
}

/// The components of `value`, if they are just what `ty` holds.
fn fit(value: &Value, ty: UniformType) -> Result<Vec<f64>, Mismatch> {
    let numbers = components(value, ty)?;
    if numbers.len() != ty.count() {
        return Err(Mismatch::Count { wanted: ty.count(), found: numbers.len() });
    }
    let (wanted, min, max) = match ty.component {
        Component::Float => return Ok(numbers),
        Component::Int => ("whole numbers of 32 bits", i32::MIN.into(), i32::MAX.into()),
        Component::Uint => ("whole numbers of 32 bits without a sign", 0.0, u32::MAX.into()),
        Component::Bool => ("true or false", 0.0, 1.0),
    };
    match numbers.iter().find(|number| number.fract() != 0.0 || !(min..=max).contains(*number)) {
        Some(&found) => Err(Mismatch::Component { wanted, found }),
        None => Ok(numbers),
    }
}

/// A range's bound, repeated if it is given for one component or one element only.
fn spread(bound: &Value, ty: UniformType) -> Result<Vec<f64>, Mismatch> {
    let mut numbers = components(bound, ty)?;
    if [1, (ty.rows * ty.columns) as usize].contains(&numbers.len()) {
        numbers = numbers.repeat(ty.count() / numbers.len());
    }
    fit(&Value::Numbers(numbers), ty)
}

fn from_hue(hue: f64, saturation: f64, brightness: f64) -> [f64; 4] {
    let channel = |offset: f64| {
        let sector = (offset + hue * 6.0) % 6.0;
        brightness * (1.0 - saturation * sector.min(4.0 - sector).clamp(0.0, 1.0))
    };
    [channel(5.0), channel(3.0), channel(1.0), 1.0]
}

/// SplitMix64. Snapshots depend on its numbers, so it is ours and must never change.
struct Random(u64);

impl Random {
    /// Each name has a stream of its own, so adding a uniform does not change the others.
    fn new(seed: u64, name: &str) -> Self {
        name.bytes().fold(Self(seed), |mut random, byte| Self(random.next() ^ u64::from(byte)))
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// At least 0 and below 1.
    fn unit(&mut self) -> f64 {
        (self.next() >> 11) as f64 / (1u64 << 53) as f64
    }

    fn between(&mut self, min: f64, max: f64, component: Component) -> Result<f64, Mismatch> {
        match component {
            _ if min > max => Err(Mismatch::Range),
            Component::Float => Ok(min + (max - min) * self.unit()),
            _ => Ok(min + ((max - min + 1.0) * self.unit()).floor()),
        }
    }
}

#[cfg(feature = "render")]
impl CompiledPass {
    /// The pass's uniform block for one draw. A slot that is not among `uniforms` is zero.
    pub fn pack_block(&self, inputs: &FrameInputs, uniforms: &[Uniform]) -> Vec<u8> {
        let mut block = bytemuck::bytes_of(inputs).to_vec();
        block.resize(block.len().max(self.block_size as usize), 0);
        for slot in self.uniforms.iter().filter(|slot| slot.offset.is_some()) {
            if let Some(uniform) = uniforms.iter().find(|u| u.name == slot.name && u.ty == slot.ty)
            {
                slot.store(&mut block, &uniform.value);
            }
        }
        block
    }
}

#[cfg(feature = "render")]
impl UniformSlot {
    /// Writes `value` at this uniform's place in its pass's block, if the pass reads it.
    pub fn store(&self, block: &mut [u8], value: &[f64]) {
        let Some(start) = self.offset else { return };
        for (index, &number) in value.iter().take(self.ty.count()).enumerate() {
            let bytes = match self.ty.component {
                Component::Float => (number as f32).to_ne_bytes(),
                Component::Int => (number as i32).to_ne_bytes(),
                Component::Uint => (number as u32).to_ne_bytes(),
                Component::Bool => u32::from(number != 0.0).to_ne_bytes(),
            };
            block[start as usize + self.ty.offset_of(index)..][..4].copy_from_slice(&bytes);
        }
    }
}
