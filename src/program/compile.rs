//! Runs the compiler's stages over each pass.

use std::error::Error as _;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use naga::valid::{Capabilities, ValidationError, ValidationFlags, Validator};
use rustc_hash::{FxHashSet, FxHasher};

use super::{CompiledPass, Program};
use crate::diagnostic::{Code, Diagnostic, Error, Result};
use crate::frontend::report::Problem;
use crate::frontend::source_map::Span;
use crate::frontend::{Analysis, ParsedCommon, Prepared, limits};
use crate::lower::{Options, Origin, lower};
use crate::project::{Mesh, Pass, Project, Role};

/// Compiles a project whose graph is complete.
pub(super) fn passes(
    project: &Project,
    origin: Origin,
    previous: Option<&Program>,
) -> Result<(Vec<Arc<CompiledPass>>, Vec<Diagnostic>)> {
    let mut job = Job {
        project,
        origin,
        previous: previous.map_or(&[], |program| &program.passes),
        common: ParsedCommon::default(),
        passes: Vec::new(),
        diagnostics: project.warnings.clone(),
    };
    project.passes.iter().for_each(|pass| job.compile(pass));
    job.warn_of_unused_defines();
    job.refuse_unknown_kept_names();
    Ok((job.passes, Error::check(job.diagnostics)?))
}

struct Job<'a> {
    project: &'a Project,
    origin: Origin,
    previous: &'a [Arc<CompiledPass>],
    common: ParsedCommon,
    passes: Vec<Arc<CompiledPass>>,
    diagnostics: Vec<Diagnostic>,
}

impl Job<'_> {
    fn compile(&mut self, pass: &Pass) {
        let prepared = Prepared::new(self.project, pass);
        let origin = if pass.role == Role::Image { self.origin } else { Origin::BottomLeft };
        let options =
            Options { origin, keeps_variables: self.project.keeps_variables, ..Options::default() };
        let mut hasher = FxHasher::default();
        (pass.id, options).hash(&mut hasher);
        prepared.hash(&mut hasher);
        let key = hasher.finish();

        let unchanged =
            self.previous.iter().find(|old| old.key == key && old.sources == prepared.sources);
        let built = || {
            let analysis = prepared.analyse(&mut self.common)?;
            build(analysis, pass, self.project, options, key).map(Arc::new)
        };
        let found = match unchanged.cloned().map_or_else(built, Ok) {
            Ok(compiled) => {
                let warnings = compiled.warnings.clone();
                self.passes.push(compiled);
                warnings
            }
            Err(diagnostics) => diagnostics,
        };
        // A fault in Common is found by every pass.
        for diagnostic in found {
            if !self.diagnostics.contains(&diagnostic) {
                self.diagnostics.push(diagnostic);
            }
        }
    }

    fn refuse_unknown_kept_names(&mut self) {
        let Some(kept) = &self.project.library else { return };
        let trees = self.passes.iter().map(|pass| &pass.fragment.tree);
        let offered =
            trees.clone().flat_map(|tree| tree.offered.iter().map(|&it| tree.name_of(it)));
        let declared = trees.flat_map(|tree| tree.items.iter().map(|it| tree.name_of(it.kind)));
        let declared = declared.filter(|(_, span)| !span.is_supplied()).map(|(it, _)| it.as_str());
        if self.diagnostics.iter().any(Diagnostic::is_error) {
            return;
        } else if kept.is_empty() && offered.clone().next().is_none() {
            let message = "the library has no function, struct or constant";
            self.diagnostics.push(Diagnostic::error(Code::Usage, message));
        }
        for name in kept.iter().filter(|&name| offered.clone().all(|(own, _)| own != name)) {
            let message = format!("there is no function, struct or constant `{name}` to keep");
            let error = Diagnostic::error(Code::Usage, message);
            self.diagnostics.push(error.with_suggestion(name, declared.clone()));
        }
    }

    /// A `-D` that no source mentions is most likely misspelt.
    fn warn_of_unused_defines(&mut self) {
        let Project { defines, settings, .. } = self.project;
        if defines.is_empty()
            || settings.is_shared
            || self.diagnostics.iter().any(Diagnostic::is_error)
        {
            return;
        }
        let texts = self.passes.iter().flat_map(|pass| &pass.sources).map(|source| source.text());
        let words: FxHashSet<_> =
            texts.flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
        for name in defines.keys().filter(|name| !words.contains(name.as_str())) {
            let warning = Diagnostic::warning(
                Code::Unset,
                format!("the shader does not use the macro `{name}`"),
            );
            self.diagnostics.push(warning.with_suggestion(name, words.iter().copied()));
        }
    }
}

/// The stages after the front end.
fn build(
    analysis: Analysis,
    pass: &Pass,
    project: &Project,
    options: Options,
    key: u64,
) -> Result<CompiledPass, Vec<Diagnostic>> {
    let validated =
        lower(&analysis, options).and_then(|lowered| Ok((validate(&lowered.module)?, lowered)));
    let (info, lowered) = validated.map_err(|problem| vec![problem.resolve(&analysis.map)])?;
    Ok(CompiledPass {
        id: pass.id,
        role: pass.role,
        target: pass.target,
        dialect: analysis.dialect,
        module: lowered.module,
        info,
        takes_mesh: analysis.vertex.is_some(),
        culls: analysis.vertex.is_some() && project.mesh == Mesh::Cube,
        keeps_alpha: project.keeps_alpha && pass.role == Role::Image,
        extent: options.extent,
        block_size: lowered.block_size,
        frame: lowered.frame,
        uniforms: lowered.uniforms,
        textures: lowered.textures,
        channels: analysis.channels,
        sources: analysis.sources,
        origin: options.origin,
        fragment: analysis.fragment,
        vertex: analysis.vertex,
        map: analysis.map,
        warnings: analysis.warnings,
        key,
    })
}

pub(crate) fn validate(module: &naga::Module) -> Result<naga::valid::ModuleInfo, Problem> {
    // GLSL allows sampling under any branch.
    check(module, ValidationFlags::all() - ValidationFlags::CONTROL_FLOW_UNIFORMITY)
}

/// What [`validate`] gives, for a module that is valid in another form. Only tests check it again.
pub(super) fn describe(module: &naga::Module) -> Result<naga::valid::ModuleInfo, Problem> {
    if cfg!(debug_assertions) { validate(module) } else { check(module, ValidationFlags::empty()) }
}

fn check(
    module: &naga::Module,
    flags: ValidationFlags,
) -> Result<naga::valid::ModuleInfo, Problem> {
    let mut validator = Validator::new(flags, Capabilities::SHADER_FLOAT16_IN_FLOAT32);
    limits::with_deep_stack(|| validator.validate(module).map_err(|error| our_bug(&error)))
}

fn our_bug(error: &naga::WithSpan<ValidationError>) -> Problem {
    let span = error.spans().last().map_or(Span::NONE, |&(span, _)| span.into());
    let causes = std::iter::successors(error.as_inner().source(), |&cause| cause.source());
    let said = causes.fold(error.as_inner().to_string(), |said, cause| format!("{said}: {cause}"));
    Problem::error(
        Code::Internal,
        span,
        "this shader is valid, but shadeport translated it wrongly",
    )
    .note(format!("naga's validator says: {said}"))
    .help("this is a bug in shadeport, not in the shader: please report it with this code")
}
