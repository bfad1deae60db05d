//! Completes the pass graph: a shader file that `#iChannel` names becomes a buffer.
//!
//! Which directives count depends on macros and include folders, so this cannot happen at loading.

use std::borrow::Cow;
use std::path::Path;

use super::Prepared;
use crate::diagnostic::Diagnostic;
use crate::project::{Pass, PassId, Project};
use crate::syntax::may_have;

/// `project` with every pass that it has. Each new one runs just before its first reader.
pub(crate) fn complete(project: &Project) -> Result<Cow<'_, Project>, Diagnostic> {
    let mut whole = Cow::Borrowed(project);
    if project.sources().any(|source| may_have(source.text(), &["iChannel", "include"])) {
        project.passes.iter().try_for_each(|pass| link(&mut whole, pass))?;
    }
    Ok(whole)
}

fn link(project: &mut Cow<Project>, reader: &Pass) -> Result<(), Diagnostic> {
    for (path, location) in Prepared::new(project, reader).into_unlinked() {
        if project.pass_in(&path).is_none() {
            let blame = |error: Diagnostic| error.with_label(location.clone(), "");
            let pass = add(project.to_mut(), &path, reader.id).map_err(blame)?;
            link(project, &pass)?;
        }
    }
    Ok(())
}

fn add(project: &mut Project, path: &Path, reader: PassId) -> Result<Pass, Diagnostic> {
    let numbered = (5..).filter_map(|number| PassId::new(&format!("buffer_{number}")));
    let mut names = PassId::BUFFERS.into_iter().chain(numbered);
    let is_free = |&id: &PassId| project.passes.iter().all(|p| p.id != id && p.target != id.into());
    let id = names.find(is_free).expect("the numbers do not end");
    let pass = Pass::new(id, project.files.read_source(path)?);
    let index = project.passes.iter().take_while(|pass| pass.id != reader).count();
    project.insert_pass(index, pass.clone())?;
    Ok(pass)
}
