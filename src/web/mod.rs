//! One self-contained page that plays a shader on WebGPU.
//!
//! The page holds the WGSL, `reflection.json` and the media as JSON, and `player.js` hosts them.

mod assets;

use std::collections::BTreeMap;

use serde::Serialize;

use crate::build::{Build, Page};
use crate::diagnostic::{Diagnostic, Result};
use crate::emit::{Reflection, Target};
use crate::media::Library;
use crate::program::Program;
use assets::{Media, Mesh};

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

impl Build {
    /// Has the build write a [page](Program::page) for each program too, as `index.html`. With no
    /// other target, a single shader's destination may be the page's own name.
    pub fn with_page(self) -> Self {
        Self { page: Some(Program::page), ..self }
    }
}

impl Program {
    /// One HTML file that plays the shader in a browser, with its media inside.
    pub fn page(&self) -> Result<Page> {
        let library = Library::new(self.media_folders.clone()).with_user_folder();
        let (html, warnings) = page(self, &library)?;
        Ok(Page { html, warnings, media: library.files_of(self) })
    }
}

/// The page for `program`, and warnings about the media in it.
fn page(program: &Program, library: &Library) -> Result<(String, Vec<Diagnostic>)> {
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
