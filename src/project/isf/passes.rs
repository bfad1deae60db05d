//! The `PASSES` of an ISF header.

use std::collections::BTreeMap;

use serde_json::Value;

use super::header::{Header, field, number, text};
use super::inputs::named_sampler;
use crate::diagnostic::Diagnostic;
use crate::project::{
    Channel, Formula, Input, PassId, Project, Sampling, Size, TargetFormat, TargetId, TargetSpec,
};

/// Turns the project's one pass into the header's. A pass's place among them is its `PASSINDEX`.
pub(super) fn unfold(header: &Header, project: &mut Project) -> Result<(), Diagnostic> {
    let passes = header.objects("PASSES")?;
    let names: Vec<_> =
        passes.iter().map(|pass| text(pass, "TARGET").filter(|it| !it.is_empty())).collect();
    let mut specs = BTreeMap::new();
    for (name, fields) in old_buffers(header) {
        let spec = specs.entry(name).or_insert(TargetSpec { lasts: true, ..TEMPORARY });
        describe(header, project, fields, spec)?;
    }
    for (name, fields) in names.iter().zip(passes) {
        if let Some(name) = name {
            describe(header, project, fields, specs.entry(name).or_insert(TEMPORARY))?;
        }
    }

    // The last pass is the Image itself, unless its target cannot be the frame.
    let last = names.last().copied().flatten();
    let is_shared = |name| names.iter().filter(|&&other| other == Some(name)).count() > 1;
    let shown = last.filter(|&name| specs[name].size != Size::Frame || is_shared(name));
    let id_at = |index: usize| {
        let is_first = names.iter().position(|name| *name == names[index]) == Some(index);
        let own = names[index]
            .filter(|name| is_first && !name.starts_with("pass_"))
            .and_then(PassId::new);
        match own.filter(|id| !id.is_tab()).or(PassId::new(&format!("pass_{index}"))) {
            Some(id) if index + 1 < names.len() || shown.is_some() => id,
            _ => PassId::IMAGE,
        }
    };
    let target_of =
        |name| Some(TargetId::of(id_at(names.iter().position(|&it| it == Some(name))?)));

    let mut image = project.passes.remove(0);
    for (name, spec) in specs {
        project.declared.push(named_sampler(header, "PASSES", name)?);
        let input = target_of(name).map_or(Input::builtin("transparent"), |target| {
            project.targets.declare(target, spec);
            Input::Target(target)
        });
        image.channels.insert(0, Channel::new(name, input, Sampling::SMOOTH));
    }
    for (index, name) in
        names.iter().enumerate().filter(|&(index, _)| id_at(index) != PassId::IMAGE)
    {
        let mut pass = image.sibling(id_at(index));
        pass.target = name.and_then(target_of).unwrap_or(pass.target);
        project
            .insert_pass(index, pass)
            .map_err(|error| error.with_label(header.locate(&["PASSES"]), ""))?;
    }
    if let Some(target) = shown.and_then(target_of) {
        image.channels.push(Channel::new(Channel::SHOWN, Input::Target(target), Sampling::SMOOTH));
        image.vertex = None;
    }
    project.passes.push(image);
    Ok(())
}

/// A target of which the header says nothing more than its name.
const TEMPORARY: TargetSpec =
    TargetSpec { size: Size::Frame, format: TargetFormat::Rgba8, lasts: false };

/// Version 1's `PERSISTENT_BUFFERS`: a list of names, or an object that describes each.
fn old_buffers<'a>(header: &'a Header) -> Vec<(&'a str, &'a Value)> {
    match field(&header.root, "PERSISTENT_BUFFERS") {
        Some(Value::Array(names)) => {
            names.iter().filter_map(|it| Some((it.as_str()?, it))).collect()
        }
        Some(Value::Object(all)) => {
            all.iter().map(|(name, fields)| (name.as_str(), fields)).collect()
        }
        _ => Vec::new(),
    }
}

/// Adds to `spec` what `fields` say.
fn describe(
    header: &Header,
    project: &Project,
    fields: &Value,
    spec: &mut TargetSpec,
) -> Result<(), Diagnostic> {
    let is_on = |key| field(fields, key).and_then(number).is_some_and(|value| value > 0.0);
    spec.lasts |= is_on("PERSISTENT");
    if is_on("FLOAT") {
        spec.format = TargetFormat::Rgba32Float;
    }
    let [width, height] = ["WIDTH", "HEIGHT"].map(|key| {
        let written =
            field(fields, key).map(|it| it.as_str().map_or_else(|| it.to_string(), str::to_owned));
        written.filter(|text| !text.trim().is_empty()).unwrap_or(format!("${key}"))
    });
    if [&width, &height] != ["$WIDTH", "$HEIGHT"] {
        let sides = [formula(header, project, &width)?, formula(header, project, &height)?];
        spec.size = Size::Computed(Box::new(sides));
    }
    Ok(())
}

fn formula(header: &Header, project: &Project, text: &str) -> Result<Formula, Diagnostic> {
    let inputs =
        project.declared.iter().filter(|it| it.default.len() == 1).map(|it| it.name.as_str());
    let known = inputs.chain(["WIDTH", "HEIGHT"]);
    let named = text
        .split('$')
        .skip(1)
        .filter_map(|rest| rest.split(|c: char| !c.is_alphanumeric() && c != '_').next());
    if let Some(name) = named.clone().find(|name| known.clone().all(|known| known != *name)) {
        let error = header.error(&[text], format!("`${name}` is no input with one number"));
        return Err(error.with_suggestion(name, known));
    }
    Formula::parse(text).ok_or_else(|| {
        header
            .error(&[text], format!("{text:?} is no expression for a size"))
            .with_help("write it like `floor($WIDTH / 2.0)`")
    })
}
