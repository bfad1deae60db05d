//! A project as the JSON that the site's editor saves.

mod flatten;
mod parameters;
mod site;
mod tabs;

use std::path::{Path, PathBuf};

use crate::diagnostic::{Code, Diagnostic, Result};
use crate::files::{Guard, Purpose};
use crate::frontend;
use crate::input::files_of;
use crate::program::Program;
use crate::project::Project;

/// A shader in the form that the site's editor saves, from [`Project::export`].
#[derive(Clone, Debug)]
pub struct Export {
    json: String,
    warnings: Vec<Diagnostic>,
    sources: Vec<PathBuf>,
}

impl Export {
    /// The text of the file.
    pub fn json(&self) -> &str {
        &self.json
    }

    /// Writes the file. It may replace other JSON, but no shader code and none of its own sources.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let guard = Guard::default();
        guard.protect(&self.sources);
        Ok(guard.reserve(path.as_ref(), Purpose::Export)?.write(&self.json)?)
    }

    /// What compiling noticed, and each thing that the site has no place for.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

impl Project {
    /// The shader as the site's JSON.
    ///
    /// The site has no `#include`, no pinned macros and no custom uniforms, so all are written into
    /// the code. Work in progress need not compile, unless its uniforms have been given values.
    ///
    /// ```
    /// let source = "#define GAIN 1.\nvoid mainImage(out vec4 c, vec2 at) { c = vec4(GAIN); }";
    /// let mut project = shadeport::Project::from_source("flat", source);
    /// assert!(project.define("GAIN", 0.5).export()?.json().contains("#define GAIN 0.5"));
    /// # Ok::<(), shadeport::Error>(())
    /// ```
    pub fn export(&self) -> Result<Export> {
        let project = parameters::unexposed(&*frontend::complete(self)?)?;
        // Only compiling tells the types of uniforms.
        let (constants, values, mut warnings) = match Program::compile(&project) {
            Ok(program) => (program.uniform_constants(), program.constants, program.warnings),
            Err(error) if !self.uniforms.is_empty() => return Err(error),
            Err(error) => {
                let first = error.diagnostics().iter().find(|it| it.is_error());
                // Code that cannot be found or read would be lost without a word.
                if first.is_some_and(is_about_a_file) {
                    return Err(error);
                }
                let warning = Diagnostic::warning(Code::Syntax, "the shader does not compile")
                    .with_help("`shadeport check` shows why");
                (
                    Default::default(),
                    Default::default(),
                    [self.warnings.clone(), vec![warning]].concat(),
                )
            }
        };
        let mut losses = Vec::new();
        let mut tabs = tabs::arrange(&project, &constants, &mut losses)?;
        for code in tabs.passes.iter_mut().map(|tab| &mut tab.code).chain(&mut tabs.common) {
            *code = parameters::with_constants(code, &values);
        }
        let json = site::json(&project, &tabs, &mut losses);
        let losses = losses.into_iter().map(|loss| Diagnostic::warning(Code::Portability, loss));
        warnings.extend(losses);
        Ok(Export { json, warnings, sources: files_of(&project) })
    }
}

/// Whether `error` points at the name in an `#include` or an `#iChannel`.
fn is_about_a_file(error: &Diagnostic) -> bool {
    error.location().is_some_and(|at| at.text().starts_with(['"', '<']) && at.text().len() > 2)
}
