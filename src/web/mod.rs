//! One self-contained page that plays a shader on WebGPU, or else on WebGL2.
//!
//! The page holds the WGSL, the GLSL, `reflection.json` and the media as JSON, and the modules of
//! `script/` host them.

mod knobs;
mod media;
mod mesh;

use std::collections::BTreeMap;

use serde::Serialize;

use crate::build::{Build, Page};
use crate::diagnostic::{Diagnostic, Result};
use crate::emit::{Reflection, Target};
use crate::media::Library;
use crate::program::Program;
use knobs::Knob;
use media::Media;
use mesh::Mesh;

const TEMPLATE: &str = include_str!("page.html");
/// Each comes after those that it imports.
const SCRIPTS: [&str; 10] = [
    include_str!("script/reflection.js"),
    include_str!("script/webgpu.js"),
    include_str!("script/webgl.js"),
    include_str!("script/analyser.js"),
    include_str!("script/media.js"),
    include_str!("script/player.js"),
    include_str!("script/controls.js"),
    include_str!("script/knobs.js"),
    include_str!("script/speaker.js"),
    include_str!("script/page.js"),
];
const TARGETS: [Target; 2] = [Target::Wgsl, Target::Glsl];

#[derive(Serialize)]
struct Shader<'a> {
    title: &'a str,
    author: &'a str,
    licence: &'a str,
    reflection: Reflection<'a>,
    /// By file name.
    code: BTreeMap<&'a str, &'a str>,
    mesh: Mesh,
    knobs: Vec<Knob<'a>>,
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
    let translation = program.emit(&TARGETS)?;
    let code = translation.files().iter().filter(|file| !file.name().ends_with(".json"));
    let (media, warnings) = Media::gather(program, library)?;
    let info = &program.info;
    let shader = Shader {
        title: if info.title.is_empty() { &program.name } else { &info.title },
        author: &info.author,
        licence: &info.licence,
        reflection: Reflection::new(program, &TARGETS, ""),
        code: code.filter_map(|file| Some((file.name(), file.as_text()?))).collect(),
        mesh: Mesh::new(program.mesh),
        knobs: program.uniforms.iter().filter(|it| it.is_used).map(Knob::new).collect(),
        media,
    };
    let json = serde_json::to_string(&shader).expect("every key is a string");
    // Without a `<`, no text of the author's can end the element that holds it.
    let json = json.replace('<', "\\u003c");
    // The author's text goes in last, so that nothing in it is taken for a placeholder.
    let page = TEMPLATE.replacen("{{scripts}}", &script(), 1).replacen("{{shader}}", &json, 1);
    Ok((page, warnings))
}

/// The modules as one, without their imports, their indentation and their lines of comment.
fn script() -> String {
    let is_code = |line: &&str| !["import ", "//", "*"].iter().any(|start| line.starts_with(start));
    let is_remark =
        |line: &&str| line.starts_with("/**") && (line.ends_with("*/") || line.len() == 3);
    let lines = SCRIPTS.iter().flat_map(|script| script.lines()).map(str::trim);
    let code = lines.filter(|line| !line.is_empty() && is_code(line) && !is_remark(line));
    code.map(|line| line.strip_prefix("export ").unwrap_or(line)).collect::<Vec<_>>().join("\n")
}
