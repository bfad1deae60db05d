//! The files behind a shader, which a guard has to know before anything is written.

use std::path::{Path, PathBuf};

use crate::frontend::{complete, included_sources};
use crate::project::{Channel, Input, Media, Project};

/// The files that `project` is made from, whether or not it compiles: code, settings and media.
pub(crate) fn files_of(project: &Project) -> Vec<PathBuf> {
    let whole = complete(project);
    let project = whole.as_deref().unwrap_or(project);
    let included = included_sources(project);
    let code = project.sources().chain(&included).filter_map(|source| source.path());
    let media = media_files(project.passes.iter().flat_map(|pass| &pass.channels));
    code.map(Path::to_owned).chain(project.loaded_from.iter().cloned()).chain(media).collect()
}

/// The user's own files that `channels` name.
pub(crate) fn media_files<'a>(
    channels: impl Iterator<Item = &'a Channel>,
) -> impl Iterator<Item = PathBuf> {
    channels.filter_map(|channel| match &channel.input {
        Input::Texture(Media::File(path))
        | Input::Cubemap(Media::File(path))
        | Input::Volume(Media::File(path))
        | Input::Video(Media::File(path))
        | Input::Audio(Media::File(path)) => Some(path.clone()),
        _ => None,
    })
}
