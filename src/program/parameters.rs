//! Which macros and constants become uniforms, and which constants get another value.
//!
//! The shader is compiled as it is written first. Whatever goes wrong after that is due to what was
//! exposed, so the checker itself finds each use that needs a constant.

use std::sync::Arc;

use super::uniforms::{Uniform, is_declared};
use super::{CompiledPass, compile};
use crate::diagnostic::{Code, Diagnostic, Error, Result, Severity};
use crate::frontend::tuning::{Form, Parameter, parameters_of};
use crate::lower::Origin;
use crate::order::Order;
use crate::project::{Define, Exposure, Project};

/// How many bytes of source may be compiled in the search for what can be exposed.
const MOST_BYTES: usize = 16 << 20;

type Passes = Vec<Arc<CompiledPass>>;

/// A shader with its parameters.
pub(super) struct Tuned {
    /// Without the values that have gone into constants.
    pub project: Project,
    pub passes: Passes,
    pub parameters: Vec<Parameter>,
    pub warnings: Vec<Diagnostic>,
    origin: Origin,
    bytes_left: usize,
}

/// Compiles `project` again with its parameters, if it has any. `plain` is it without them.
pub(super) fn tune(project: &Project, origin: Origin, plain: &Passes) -> Result<Option<Tuned>> {
    let settings = project.uniforms.iter();
    let mut strays =
        settings.filter(|(name, it)| !it.is_shared && !is_declared(name, plain)).peekable();
    if strays.peek().is_none() && project.exposure == Exposure::default() {
        return Ok(None);
    }
    let found = parameters_of(project);
    let named = |name: &str| found.iter().find(|parameter| parameter.name == name);
    let mut tuned = Tuned {
        project: project.clone(),
        passes: plain.clone(),
        parameters: Vec::new(),
        warnings: Vec::new(),
        origin,
        bytes_left: MOST_BYTES,
    };
    for (name, setting) in strays {
        if let Some(constant) = named(name).filter(|it| it.form == Form::Constant)
            && let Some(shape) = constant.shape
        {
            let value = Uniform::value_of_constant(constant, shape, setting, project.seed)?;
            tuned.project.tuning.constants.insert(name.clone(), shape.spell(&value));
        }
    }
    if !tuned.project.tuning.is_empty() {
        tuned.passes = compile::passes(&tuned.project, origin, None)?.0;
    }

    // What follows from a uniform is not constant, which is no habit of the author's.
    tuned.project.strict = false;
    let Exposure { names, wished, is_total } = &project.exposure;
    let wanted = names.iter().filter(|name| !is_declared(name, plain) || named(name).is_some());
    let wanted = wanted.map(|name| named(name).ok_or_else(|| unknown(name, &found)));
    tuned.expose(&wanted.collect::<Result<Vec<_>, _>>()?, Severity::Error);
    if *is_total {
        let knobs = found.iter().filter(|it| it.is_knob && !names.contains(&it.name));
        tuned.expose(&knobs.collect::<Vec<_>>(), Severity::Warning);
    }
    let warnings = Error::check(std::mem::take(&mut tuned.warnings))?;
    let is_exposed = |name: &str| tuned.parameters.iter().any(|it| it.name == name);
    let wished: Vec<_> =
        wished.iter().filter(|it| !is_exposed(it)).filter_map(|it| named(it)).collect();
    tuned.expose(&wished, Severity::Warning);
    tuned.warnings = warnings;
    tuned.parameters.order_by_key(|it| found.iter().position(|other| other.name == it.name));

    let Project { uniforms, tuning, .. } = &mut tuned.project;
    uniforms.retain(|name, _| !tuning.constants.contains_key(name) || tuning.values.contains(name));
    Ok(Some(tuned))
}

impl Tuned {
    /// Exposes as many of `wanted` as it can, and reports each of the others with `severity`.
    fn expose(&mut self, wanted: &[&Parameter], severity: Severity) {
        let Some(first) = wanted.first() else { return };
        let bytes =
            self.passes.iter().flat_map(|pass| &pass.sources).map(|it| it.text().len()).sum();
        let Some(left) = self.bytes_left.checked_sub(bytes) else {
            let message = format!("the shader is too large to try exposing `{}`", first.name);
            return self
                .warnings
                .push(Diagnostic::error(Code::Limit, message).with_severity(severity));
        };
        self.bytes_left = left;
        match self.attempt(wanted) {
            Ok(()) => {}
            Err(reason) if wanted.len() == 1 => {
                self.warnings.push(refused(first, &reason, severity))
            }
            Err(_) => {
                let (early, late) = wanted.split_at(wanted.len() / 2);
                self.expose(early, severity);
                self.expose(late, severity);
            }
        }
    }

    fn attempt(&mut self, wanted: &[&Parameter]) -> Result<()> {
        let mut project = self.project.clone();
        for Parameter { name, form, value, .. } in wanted.iter().copied() {
            if *form != Form::Toggle {
                project.tuning.values.insert(name.clone());
                continue;
            }
            let is_on = value[..] == [1.0];
            project.tuning.toggles.insert(name.clone(), is_on);
            if !is_on {
                project.pin(name, Define::On);
            }
        }
        let (passes, _) = compile::passes(&project, self.origin, None)?;
        let mut parameters = Vec::new();
        for parameter in self.parameters.iter().chain(wanted.iter().copied()) {
            let mut parameter = parameter.clone();
            parameter.value = default_in(&passes, &parameter.name)?;
            parameters.push(parameter);
        }
        if passes.iter().zip(&self.passes).any(|(new, old)| new.dialect != old.dialect) {
            return Err(reason("a uniform of this name belongs to another host").into());
        }
        (self.project, self.passes, self.parameters) = (project, passes, parameters);
        Ok(())
    }

    /// Gives the parameters among `uniforms` what their comments say.
    pub fn describe(&self, uniforms: &mut [Uniform]) {
        for uniform in uniforms {
            let parameter = self.parameters.iter().find(|it| it.name == uniform.name);
            parameter.into_iter().for_each(|parameter| uniform.describe(parameter));
        }
    }
}

/// The one default that `passes` give the uniform `name`.
fn default_in(passes: &Passes, name: &str) -> Result<Vec<f64>, Diagnostic> {
    let slots = passes.iter().flat_map(|pass| pass.uniforms.iter().map(move |slot| (pass, slot)));
    let mut slots = slots.filter(|(_, slot)| slot.name == name);
    let (_, first) = slots.next().ok_or_else(|| reason("no uniform can take its place"))?;
    match slots.find(|(_, slot)| (slot.ty, &slot.default) != (first.ty, &first.default)) {
        Some((pass, other)) => {
            let differs = reason("another pass gives it another value");
            Err(pass.locate(other.span).into_iter().fold(differs, |it, at| it.with_label(at, "")))
        }
        None => Ok(first.default.clone().unwrap_or_default()),
    }
}

fn reason(text: &str) -> Diagnostic {
    Diagnostic::error(Code::Unsupported, text)
}

fn refused(parameter: &Parameter, error: &Error, severity: Severity) -> Diagnostic {
    let (name, declared) = (&parameter.name, parameter.location());
    let message = match severity {
        Severity::Error => format!("`{name}` must stay constant, so it cannot be exposed"),
        _ => format!("`{name}` must stay constant, so it is not exposed"),
    };
    let mut refusal = Diagnostic::error(Code::Unsupported, message).with_severity(severity);
    if let Some(cause) = error.diagnostics().iter().find(|cause| cause.is_error()) {
        let at = cause.location().unwrap_or(declared);
        refusal = refusal.with_label(at.clone(), cause.message());
        if at != declared {
            refusal = refusal.with_label(declared.clone(), "declared here");
        }
        if cause.code() == Code::Unsupported {
            refusal = cause.help().fold(refusal, Diagnostic::with_help);
        }
    }
    refusal
}

fn unknown(name: &str, found: &[Parameter]) -> Diagnostic {
    let message = format!("the shader has no macro or global constant `{name}` to expose");
    let knobs: Vec<_> = found.iter().filter(|it| it.is_knob).map(Parameter::name).collect();
    let error = Diagnostic::error(Code::Usage, message);
    let error = error.with_suggestion(name, found.iter().map(Parameter::name));
    match knobs.len() {
        1..=12 => error.with_note(format!("it has {}", knobs.join(", "))),
        _ => error,
    }
}
