//! Finding the shaders and projects in folders.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::error::Unusable;
use super::load::SHADER_EXTENSIONS;
use super::manifest::Manifest;
use super::outline::{self, ItemKind};
use super::tabs::TabFiles;
use super::{PROJECT_FILE, article, has_extension, text};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::files::{Vfs, is_our_output};

/// Folders that hold other people's files, or generated ones.
const SKIPPED_FOLDERS: [&str; 2] = ["node_modules", "target"];

/// The inputs that some paths stand for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Found {
    /// Shader files, ShaderToy JSON and project folders, in order and each once.
    pub shaders: Vec<PathBuf>,
    /// The translations and exports that were passed over, because shadeport wrote them.
    pub generated: Vec<PathBuf>,
}

impl Found {
    /// Searches the folders among `paths` for projects, ShaderToy JSON, and shader files that have
    /// an entry point or a misspelt one. A project, and anything that is no folder, stands for itself.
    pub fn search(paths: &[PathBuf]) -> Result<Self> {
        let mut search = Search::default();
        for path in paths {
            if path.is_dir() {
                search.folder(path)?;
            } else {
                search.files.push((path.clone(), Verdict::Shader));
            }
        }
        let (mut found, mut seen) = (Self::default(), BTreeSet::new());
        for (path, verdict) in search.files {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            match verdict {
                Verdict::Other => {}
                Verdict::NearMiss if search.included.contains(&*name) => {}
                Verdict::Generated => found.generated.push(path),
                _ if paths.len() > 1 && !seen.insert(Vfs::default().identity(&path)) => {}
                Verdict::Shader | Verdict::NearMiss => found.shaders.push(path),
            }
        }
        Ok(found)
    }

    /// The same, for a job that fails if it has nothing to work on.
    pub fn require(paths: &[PathBuf]) -> Result<Self> {
        let found = Self::search(paths)?;
        if !found.shaders.is_empty() {
            return Ok(found);
        }
        let error = Diagnostic::error(Code::EntryPoint, nothing_in(paths));
        Err(match found.generated.first() {
            Some(path) => error.with_note(format!(
                "a search passes over what shadeport wrote, such as {}: name it to use it",
                path.display()
            )),
            None => error,
        }
        .into())
    }
}

/// Says that a search of `paths` found nothing.
pub(crate) fn nothing_in(paths: &[PathBuf]) -> String {
    let paths: Vec<_> = paths.iter().map(|path| format!("`{}`", path.display())).collect();
    format!("there is no shader or project in {}", paths.join(" or "))
}

/// What a search makes of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Verdict {
    Shader,
    /// It all but has an entry point, so it is a broken shader unless another file includes it.
    NearMiss,
    Generated,
    Other,
}

#[derive(Default)]
struct Search {
    visited: BTreeSet<PathBuf>,
    files: Vec<(PathBuf, Verdict)>,
    /// The file names that some `#include` ends in.
    included: BTreeSet<String>,
}

impl Search {
    fn folder(&mut self, folder: &Path) -> Result<(), Diagnostic> {
        if !self.visited.insert(Vfs::default().identity(folder)) {
            return Ok(());
        }
        if is_project(folder) {
            self.files.push((folder.to_owned(), Verdict::Shader));
            return Ok(());
        }
        std::fs::read_dir(folder).map_err(|cause| Unusable::Io(cause).about(folder.display()))?;
        // A tab that cannot be read is found as a file, and loading it reports why.
        let mut shaders = TabFiles::all_in(&Vfs::default(), folder).unwrap_or_default();
        shaders.retain(TabFiles::is_several);
        self.files.extend(shaders.iter().map(|tabs| (tabs.input().to_owned(), Verdict::Shader)));
        let is_tab = |name: &OsString| {
            shaders.iter().flat_map(TabFiles::paths).any(|it| it.file_name() == Some(name))
        };
        let names = Vfs::default().names_in(folder).into_par_iter().filter(|name| !is_tab(name));
        let names = names.filter(|name| {
            !name.as_encoded_bytes().starts_with(b".") && !SKIPPED_FOLDERS.iter().any(|s| name == s)
        });
        let paths = names
            .map(|name| if folder == Path::new(".") { name.into() } else { folder.join(name) });
        let examined = paths.map(|path: PathBuf| {
            let findings = match path.metadata() {
                Ok(found) if found.is_dir() => None,
                Ok(found) if !found.is_file() => Some((Verdict::Other, Vec::new())),
                _ => Some(examine(&path)),
            };
            (path, findings)
        });
        for (path, findings) in examined.collect::<Vec<_>>() {
            match findings {
                Some((verdict, included)) => {
                    self.included.extend(included);
                    self.files.push((path, verdict));
                }
                None => self.folder(&path)?,
            }
        }
        Ok(())
    }
}

/// A project file that does not parse counts, so that loading it reports why.
fn is_project(folder: &Path) -> bool {
    let file = folder.join(PROJECT_FILE);
    file.is_file()
        && Manifest::open(&Vfs::default(), &file, |manifest| Ok(manifest.has_passes()))
            .unwrap_or(true)
}

/// What the file is, and the names of those that it includes. A shader file that cannot be read,
/// or that holds a stand-in for its text, counts for the same reason.
fn examine(path: &Path) -> (Verdict, Vec<String>) {
    if has_extension(path, &["json"]) {
        return (examine_json(path), Vec::new());
    } else if !has_extension(path, SHADER_EXTENSIONS) {
        return (Verdict::Other, Vec::new());
    }
    let Ok(source) = Vfs::default().read_source(path) else { return (Verdict::Shader, Vec::new()) };
    let text = source.text();
    let is_stand_in = text::refuse_wrappers(text).is_err_and(|why| !matches!(why, Unusable::Empty));
    let is_whole = outline::is_whole_shader(text, 0..text.len());
    let verdict = if is_our_output(text) {
        if is_whole { Verdict::Generated } else { Verdict::Other }
    } else if is_whole || is_stand_in || article::lost_line_breaks(text) {
        Verdict::Shader
    } else if nearly_has_entry_point(text) {
        Verdict::NearMiss
    } else {
        Verdict::Other
    };
    let includes = text.lines().filter_map(|line| line.split_once("include"));
    let paths = includes.filter_map(|(_, rest)| rest.split(['"', '\'', '<', '>']).nth(1));
    (verdict, paths.filter_map(|path| path.rsplit(['/', '\\']).next()).map(str::to_owned).collect())
}

/// Looks at the start alone, where every form has a key that other JSON has not.
fn examine_json(path: &Path) -> Verdict {
    let mut head = Vec::with_capacity(1 << 15);
    _ = std::fs::File::open(path).and_then(|file| file.take(1 << 15).read_to_end(&mut head));
    match text::decode(head) {
        Ok(head) if is_our_output(&head) => Verdict::Generated,
        Ok(head) if head.contains("\"renderpass\"") || head.contains("\"numShaders\"") => {
            Verdict::Shader
        }
        _ => Verdict::Other,
    }
}

/// Whether `text` defines a function that is meant as an entry point, but is misspelt or has the
/// wrong result. The short names are close to ordinary words, so they need a second sign.
fn nearly_has_entry_point(text: &str) -> bool {
    let has = |word: &str| outline::tokens(text, 0..text.len()).any(|token| token.text == word);
    let functions = outline::items(text, 0..text.len()).filter(|it| it.kind == ItemKind::Function);
    !outline::has_entry_point(text, 0..text.len())
        && functions.flat_map(|function| function.names).any(|name| {
            let name = name.to_lowercase().replace('_', "");
            let is_near = |entry: &str, slips| {
                name.len().abs_diff(entry.len()) <= slips
                    && strsim::osa_distance(&name, entry) <= slips
            };
            is_near("mainimage", 2)
                || is_near("main", 0)
                || is_near("main", 1) && (has("gl_FragColor") || has("gl_FragCoord") && has("out"))
                || is_near("fragment", 2) && has("shader_type")
        })
}
