//! One self-contained page that plays a shader on WebGPU.
//!
//! The page holds the WGSL, `reflection.json` and the media as JSON, and `player.js` hosts them.

mod assets;

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;

use crate::diagnostic::{Diagnostic, Result};
use crate::emit::{Reflection, Target};
use crate::media::Library;
use crate::program::Program;
use crate::project::{self, Input};
use assets::{Media, Mesh};

/// The page's name in an output folder.
pub(crate) const FILE_NAME: &str = "index.html";

const TEMPLATE: &str = include_str!("page.html");
const SCRIPTS: [&str; 3] =
    [include_str!("textures.js"), include_str!("player.js"), include_str!("page.js")];

#[derive(Serialize)]
struct Shader<'a> {
    title: &'a str,
    author: &'a str,
    licence: &'a str,
    reflection: Reflection<'a>,
    /// By file name.
    code: BTreeMap<&'a str, &'a str>,
    mesh: Mesh,
    #[serde(flatten)]
    media: Media<'a>,
}

/// The user's own media files, which a page depends on besides its sources.
pub(crate) fn media_files(program: &Program) -> impl Iterator<Item = PathBuf> {
    let channels = program.passes.iter().flat_map(|pass| &pass.channels);
    channels.filter_map(|channel| match &channel.input {
        Input::Texture(project::Media::File(path))
        | Input::Cubemap(project::Media::File(path))
        | Input::Volume(project::Media::File(path))
        | Input::Video(project::Media::File(path))
        | Input::Audio(project::Media::File(path)) => Some(path.clone()),
        _ => None,
    })
}

/// The page for `program`, and warnings about the media in it.
pub(crate) fn page(program: &Program, library: &Library) -> Result<(String, Vec<Diagnostic>)> {
    let translation = program.emit(&[Target::Wgsl])?;
    let code = translation.files().iter().filter(|file| file.name().ends_with(".wgsl"));
    let (media, warnings) = Media::gather(program, library)?;
    let info = &program.info;
    let shader = Shader {
        title: if info.title.is_empty() { &program.name } else { &info.title },
        author: &info.author,
        licence: &info.licence,
        reflection: Reflection::new(program, &[Target::Wgsl]),
        code: code.filter_map(|file| Some((file.name(), file.as_text()?))).collect(),
        mesh: Mesh::new(program.mesh),
        media,
    };
    let json = serde_json::to_string(&shader).expect("every key is a string");
    // Without a `<`, no text of the author's can end the element that holds it.
    let json = json.replace('<', "\\u003c");
    // The author's text goes in last, so that nothing in it is taken for a placeholder.
    let page =
        TEMPLATE.replacen("{{scripts}}", &SCRIPTS.join("\n"), 1).replacen("{{shader}}", &json, 1);
    Ok((page, warnings))
}
