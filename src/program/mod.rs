//! A whole shader, compiled: the front end and lowering, run over every pass.

mod compile;
mod graph;
#[cfg(feature = "cpu")]
mod lookup;
mod outline;
mod parameters;
mod pass;
mod uniforms;

use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use compile::validate;
#[cfg(feature = "cpu")]
pub(crate) use graph::Drawn;
pub(crate) use graph::TargetSampling;
pub use outline::Pass;
pub(crate) use pass::CompiledPass;
pub(crate) use uniforms::Uniform;

use crate::diagnostic::{Diagnostic, Error, Result};
use crate::files::Vfs;
use crate::frontend::{self, tuning::Parameter};
use crate::lower::Origin;
use crate::project::{Info, Mesh, Project, Targets};

/// A compiled shader, ready to translate or render. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) name: String,
    pub(crate) info: Info,
    pub(crate) origin: Origin,
    /// The files that loading read. Each pass knows its includes.
    pub(crate) loaded_from: Vec<PathBuf>,
    /// In the project's order.
    pub(crate) passes: Vec<Arc<CompiledPass>>,
    pub(crate) targets: Targets,
    pub(crate) mesh: Mesh,
    /// Where its sources came from, and its media will.
    pub(crate) files: Vfs,
    /// Where the site's stock media is looked for first.
    #[cfg(feature = "cpu")]
    pub(crate) media_folders: Vec<std::path::PathBuf>,
    pub(crate) uniforms: Vec<Uniform>,
    pub(crate) parameters: Vec<Parameter>,
    /// The GLSL that has taken the place of each constant that was given a value.
    pub(crate) constants: std::collections::BTreeMap<String, String>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Program {
    /// Compiles every pass of `project`.
    pub fn compile(project: &Project) -> Result<Self> {
        Self::compile_for(project, Origin::default())
    }

    /// Compiles for a host whose Image has its row 0 at `origin`, as `--origin` does.
    pub fn compile_for(project: &Project, origin: Origin) -> Result<Self> {
        Self::compile_with(project, origin, None)
    }

    /// Compiles for `origin`, sharing with `previous` the passes whose inputs have not changed.
    pub(crate) fn compile_with(
        project: &Project,
        origin: Origin,
        previous: Option<&Self>,
    ) -> Result<Self> {
        let project = &*frontend::complete(project)?;
        let (passes, mut diagnostics) = compile::passes(project, origin, previous)?;
        let tuned = parameters::tune(project, origin, &passes)?;
        let (project, passes) =
            tuned.as_ref().map_or((project, passes), |it| (&it.project, it.passes.clone()));
        let (mut uniforms, about_uniforms) = uniforms::resolve(project, &passes);
        if let Some(tuned) = &tuned {
            tuned.describe(&mut uniforms);
            diagnostics.extend_from_slice(&tuned.warnings);
        }
        diagnostics.extend(about_uniforms);
        let warnings = Error::check(diagnostics)?;
        Ok(Self {
            name: project.name.clone(),
            info: project.info.clone(),
            origin,
            loaded_from: project.loaded_from.clone(),
            passes,
            targets: project.targets.clone(),
            mesh: project.mesh,
            files: project.files.clone(),
            #[cfg(feature = "cpu")]
            media_folders: project.media_folders.clone(),
            uniforms,
            parameters: tuned.as_ref().map(|it| it.parameters.clone()).unwrap_or_default(),
            constants: project.tuning.constants.clone(),
            warnings,
        })
    }

    /// Whether the Image keeps its alpha. See [`Project::keep_alpha`].
    pub fn keeps_alpha(&self) -> bool {
        self.passes.iter().any(|pass| pass.keeps_alpha)
    }

    /// Whether it was compiled as a library. See [`Project::as_library`].
    pub fn is_library(&self) -> bool {
        self.passes.iter().any(|pass| !pass.fragment.tree.offered.is_empty())
    }

    /// The macros and constants that [`Project::expose`] has made uniforms of, in the source's order.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// What loading and compiling noticed.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}
