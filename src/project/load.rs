//! From an input to a [`Project`]: its content decides its format, and its extension only hints.

use std::path::Path;

use super::error::Unusable;
use super::manifest::{self, Manifest};
use super::site::{self, Collection};
use super::sniff::{Content, sniff};
use super::tabs::{self, TabFiles};
use super::{PROJECT_FILE, Project, article, has_extension, outline, post, text};
use crate::diagnostic::{Code, Control, Diagnostic, Result, Source};
use crate::files::{Disk, Files, Vfs, folder_of};

/// The extensions that say that a file is GLSL, so that prose in it is an error and not an article.
pub(super) const SHADER_EXTENSIONS: &[&str] =
    &["glsl", "frag", "fs", "fsh", "fragment", "glslf", "gdshader", "shader", "shadertoy"];

const ARTICLE_EXTENSIONS: &[&str] = &["md", "markdown", "mdx"];

/// How to load an input: which shader to take where it holds several.
#[derive(Clone, Debug, Default)]
pub(crate) struct Loader {
    pub files: Vfs,
    /// A code block of an article, counted from 1.
    pub block: Option<usize>,
    /// The id, title or number of a shader in a bulk export.
    pub shader: Option<String>,
    /// Whether a file is one pass whatever its name and its headings, as in release 0.1.0.
    pub keeps_files_apart: bool,
}

impl Project {
    /// Loads a shader file, ShaderToy JSON, a Markdown article or a project folder.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_from(Disk, path)
    }

    /// Loads `path` from `files`, where its includes and media are then read too.
    pub fn load_from(files: impl Files, path: impl AsRef<Path>) -> Result<Self> {
        Ok(Loader { files: Vfs::new(files), ..Loader::default() }.load(path.as_ref())?)
    }
}

impl Loader {
    pub fn load(&self, path: &Path) -> Result<Project, Diagnostic> {
        let project_file = path.join(PROJECT_FILE);
        let has_project_file = self.files.is_file(&project_file);
        let has_passes = || Manifest::open(&self.files, &project_file, |it| Ok(it.has_passes()));
        if self.files.is_dir(path)
            && !(has_project_file && has_passes()?)
            && let Some(tabs) = TabFiles::only_in(&self.files, path)?
        {
            let image = tabs.image().to_owned();
            self.refuse_choices(path.display(), false, false)?;
            return self.with_settings(&image, || tabs.into_project(&self.files));
        }
        if has_project_file {
            return self.load_folder(path, &project_file);
        }
        if has_extension(path, &["toml"]) {
            return self.load_folder(path, path);
        }
        let text = read_input(&self.files, path)?;
        let takes_tabs = !self.keeps_files_apart && self.block.is_none() && self.shader.is_none();
        self.with_settings(path, || match takes_tabs.then(|| TabFiles::around(&self.files, path)) {
            Some(Ok(Some(tabs))) => tabs.into_project(&self.files),
            Some(Err(error)) => Err(error),
            _ => self.parse_file(path, &text),
        })
    }

    /// The project that has the file at `path` as a pass. Failing that, what `load` gives, with
    /// the settings of the nearest project file.
    fn with_settings(
        &self,
        path: &Path,
        load: impl FnOnce() -> Result<Project, Diagnostic>,
    ) -> Result<Project, Diagnostic> {
        let Some(project_file) = manifest::nearest(&self.files, path) else {
            return load();
        };
        Manifest::open(&self.files, &project_file, |manifest| match manifest.pass_in(path) {
            // One pass makes no sense without the others.
            Some(pass) => {
                let mut project = manifest.project()?;
                if pass != "image" {
                    let (file, whole) = (path.display(), project_file.display());
                    let message = format!("{file} is one part of {whole}: using the whole project");
                    project.warnings.push(Diagnostic::warning(Code::Usage, message));
                }
                Ok(project)
            }
            None => {
                let mut project = load()?;
                if !manifest.has_passes() {
                    manifest.configure(path, &mut project)?;
                }
                Ok(project)
            }
        })
    }

    fn load_folder(&self, input: &Path, project_file: &Path) -> Result<Project, Diagnostic> {
        self.refuse_choices(input.display(), false, false)?;
        Manifest::open(&self.files, project_file, |manifest| {
            if manifest.has_passes() {
                manifest.project()
            } else {
                Err(manifest.without_passes(input))
            }
        })
    }

    fn parse_file(&self, path: &Path, text: &str) -> Result<Project, Diagnostic> {
        let mut project = self.parse(&path.display().to_string(), Some(path), text)?;
        project.files = self.files.clone();
        project.note_read(path);
        Ok(project)
    }

    pub(super) fn parse(
        &self,
        name: &str,
        path: Option<&Path>,
        text: &str,
    ) -> Result<Project, Diagnostic> {
        let is = |extensions| path.is_some_and(|path| has_extension(path, extensions));
        let short_name =
            path.and_then(Path::file_stem).map_or(name.into(), |s| s.to_string_lossy());
        let source = |text: &str| match path {
            Some(path) => Source::new(name, text).read_from(path),
            None => Source::new(name, text),
        };
        let is_markdown = is(ARTICLE_EXTENSIONS);
        if article::is_page_with_shader(text) {
            self.refuse_choices(name, true, false)?;
            return article::load(&short_name, &source(text), self.block);
        }
        text::refuse_wrappers(text).map_err(|unusable| unusable.about(name))?;

        let whole = source(text);
        let bare = text::unfenced(whole.text());
        if text::looks_like_json(&bare) && !is_markdown || is(&["json"]) {
            self.refuse_choices(name, false, true)?;
            let collection = Collection::parse(name, &bare)?;
            let (shader, warning) = collection.choose(name, self.shader.as_deref())?;
            let mut project = shader.to_project(name)?;
            project.name = short_name.into_owned();
            project.warnings.extend(warning);
            return Ok(project);
        }

        let is_article = is_markdown
            || article::has_fence(&bare)
            || !is(SHADER_EXTENSIONS) && article::opens_with_prose(&bare);
        self.refuse_choices(name, is_article || self.block == Some(1), false)?;
        if is_article {
            return article::load(&short_name, &whole, self.block);
        }
        if article::lost_line_breaks(&bare) && !outline::has_entry_point(&bare, 0..bare.len()) {
            return Err(Unusable::LostLineBreaks.about(name));
        }
        let is_post = !outline::has_entry_point(&bare, 0..bare.len()) || bare.contains("#つぶやき");
        let untagged = is_post.then(|| post::without_tags(&bare)).flatten();
        let is_unchanged = bare.len() == whole.text().len() && untagged.is_none();
        let bare = untagged.map_or(bare, Into::into);
        let code = if is_unchanged { whole.clone() } else { source(&bare) };
        if !self.keeps_files_apart
            && let Some(project) = tabs::in_one_file(&short_name, &code, &self.files)?
        {
            return Ok(project);
        }
        Ok(if outline::is_vertex_shader(&bare) {
            vertex_shader_alone(&short_name, code)
        } else {
            Project::single(&short_name, code)
        })
    }

    /// Fails if a choice was made among things that the input does not have.
    fn refuse_choices(
        &self,
        name: impl std::fmt::Display,
        has_blocks: bool,
        has_shaders: bool,
    ) -> Result<(), Diagnostic> {
        let message = match (self.block, &self.shader) {
            (Some(_), _) if !has_blocks => "a code block can be chosen only of an article",
            (_, Some(_)) if !has_shaders => "a shader can be chosen only of a JSON export",
            _ => return Ok(()),
        };
        Err(Diagnostic::error(Code::Usage, format!("{message}, which {name} is not")))
    }
}

/// A project that draws the mesh of a vertex shader in white.
fn vertex_shader_alone(name: &str, vertex: Source) -> Project {
    let white = Source::new("<white>", "void main() { gl_FragColor = vec4(1.0); }");
    let message = format!("{} is a vertex shader: drawing it in white", vertex.name());
    let help = "to colour it, name its fragment shader, and give this file as its vertex shader";
    let mut project = Project::single(name, white);
    project.warnings.push(Diagnostic::warning(Code::Usage, message).with_remedy(
        help,
        Control::Vertex,
        "FILE",
    ));
    project.vertex = Some(vertex);
    project
}

pub(super) fn is_address(input: &str) -> bool {
    ["http://", "https://", "www.shadertoy.com/", "shadertoy.com/"]
        .iter()
        .any(|s| input.starts_with(s))
}

/// The text of an input file, or that of the JSON in it if it is an archive.
pub(super) fn read_input(files: &Vfs, path: &Path) -> Result<String, Diagnostic> {
    text::read_file(files, path).and_then(unpacked_text).map_err(|unusable| match unusable {
        Unusable::Io(_) if files.is_dir(path) => not_a_project(files, path),
        Unusable::Io(_) if is_address(&path.to_string_lossy()) => {
            Unusable::Address.about(path.display())
        }
        Unusable::Io(_) if !files.exists(path) => {
            suggest_neighbour(files, unusable.about(path.display()), path)
        }
        _ => unusable.about(path.display()),
    })
}

pub(super) fn unpacked_text(bytes: Vec<u8>) -> Result<String, Unusable> {
    text::decode(if sniff(&bytes) == Some(Content::Archive) {
        site::unpack(&bytes)?
    } else {
        bytes
    })
}

/// The error for a folder that is given where one shader is needed.
pub(super) fn not_a_project(files: &Vfs, folder: &Path) -> Diagnostic {
    let mut paths = files.names_in(folder).into_iter().map(|name| folder.join(name));
    let help = match paths.find(|path| has_extension(path, SHADER_EXTENSIONS)) {
        Some(shader) => format!("name one of its shaders, such as {}", shader.display()),
        None => "start a project with `shadeport new`".to_owned(),
    };
    let name = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    Unusable::NotAProject.about(name.display()).with_help(help)
}

fn suggest_neighbour(files: &Vfs, error: Diagnostic, missing: &Path) -> Diagnostic {
    let wanted = missing.file_name().unwrap_or_default().to_string_lossy();
    let names = files.names_in(folder_of(missing));
    let names = names.iter().filter_map(|name| name.to_str());
    match names.clone().find(|name| Path::new(name).file_stem() == missing.file_name()) {
        Some(name) => error.with_help(format!("did you mean `{name}`?")),
        None => error.with_suggestion(&wanted, names),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Pieces that steer the loaders, with `|` between them.
    const PIECES: &str = "```|~~~|glsl|\n|\n|\r| |\u{a0}|é|//|/*|*/|#define A|#include \"a\"|#version 1|\\|\
        void main(){|float f(){|f()|A|}|{|;|uniform int u|struct S|varying vec2 v;|gl_Position|\
        these are five plain words|[|]|\"|:|,|\"renderpass\":[{\"code\":|...";

    proptest! {
        #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn any_text_loads_with_its_own_lines_or_is_refused(
            pieces in prop::collection::vec(prop::sample::select(PIECES.split('|').collect::<Vec<_>>()), 0..40),
            block in prop::option::of(0..4_usize),
        ) {
            let text = Source::new("text", &pieces.concat());
            let loaded = Loader { block, ..Loader::default() }.parse("text", None, &pieces.concat());
            let lines: Vec<_> = text.text().lines().collect();
            match loaded {
                Ok(project) => {
                    let source = project.sources().find(|source| source.name() != "<white>").unwrap();
                    for (line, original) in source.text().lines().zip(&lines[source.at(0..0).line() - 1..]) {
                        prop_assert!(line.split_whitespace().all(|word| original.contains(word)));
                    }
                }
                Err(error) => prop_assert!(error.to_string().starts_with("error")),
            }
        }
    }
}
