//! Completes the pass graph: a shader file that `#iChannel` names becomes a buffer, a file of a
//! host with several passes becomes those, and loose tabs get their wiring.
//!
//! Which directives count depends on macros and include folders, so this cannot happen at loading.

use std::borrow::Cow;
use std::path::Path;

use super::dialect::{Survey, complete_twigl};
use super::preprocess::Preprocessed;
use super::{Prepared, wiring};
use crate::diagnostic::Diagnostic;
use crate::project::{Dialect, Pass, PassId, Project, TargetId, TargetSpec};
use crate::syntax::may_have;

/// `project` with every pass that it has. Each new one runs just before its first reader.
pub(crate) fn complete(project: &Project) -> Result<Cow<'_, Project>, Diagnostic> {
    let mut whole = project.unfolded()?;
    if project.sources().any(|source| may_have(source.text(), &["iChannel", "include"])) {
        whole.passes.clone().iter().try_for_each(|pass| link(&mut whole, pass))?;
    }
    if whole.is_loose {
        wiring::guess(whole.to_mut());
    }
    if let [image] = &project.passes[..]
        && whole.passes.len() == 1
        && may_read_twigl_buffers(project, image.source.text())
    {
        let prepared = Prepared::new(project, image);
        if prepared.dialect() == Dialect::Twigl {
            complete_twigl(whole.to_mut(), &Survey::of(&prepared.fragment.tokens));
        }
    }
    Ok(whole)
}

/// Spares most shaders a second preprocessing.
fn may_read_twigl_buffers(project: &Project, text: &str) -> bool {
    let is_lookup = |(at, _): (usize, &str)| {
        let arguments = text[at..].split_once('(').map_or("", |(_, rest)| rest.trim_start());
        let name = arguments.split(|c: char| !c.is_alphanumeric()).next();
        matches!(name, Some("b" | "b0" | "b1" | "backbuffer0" | "backbuffer1"))
    };
    project
        .dialect
        .map_or_else(|| text.match_indices("tex").any(is_lookup), |it| it == Dialect::Twigl)
}

fn link(project: &mut Cow<Project>, reader: &Pass) -> Result<(), Diagnostic> {
    let Preprocessed { reads_image, unlinked, .. } = Prepared::new(project, reader).fragment;
    // The extension keeps every pass in floats, the one that is shown too.
    if reads_image {
        project.to_mut().targets.declare(TargetId::IMAGE, TargetSpec::BUFFER);
    }
    for (path, location) in unlinked {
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
