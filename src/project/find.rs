//! Finding the shaders and projects in folders.

use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::error::Unusable;
use super::load::SHADER_EXTENSIONS;
use super::manifest::Manifest;
use super::{PROJECT_FILE, article, has_extension, outline, text};
use crate::diagnostic::{Diagnostic, Result};
use crate::files::Vfs;

/// Folders that hold other people's files, or generated ones.
const SKIPPED_FOLDERS: [&str; 2] = ["node_modules", "target"];

/// The inputs that `paths` stand for, in order and each once.
///
/// A project folder, and anything that is no folder, stands for itself. Other folders are searched
/// for projects, ShaderToy JSON, and shader files that have an entry point.
pub(crate) fn find_shaders(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in paths {
        if path.is_dir() {
            search(path, &mut BTreeSet::new(), &mut found)?;
        } else {
            found.push(path.clone());
        }
    }
    if paths.len() > 1 {
        let mut seen = BTreeSet::new();
        found.retain(|path| seen.insert(Vfs::default().identity(path)));
    }
    Ok(found)
}

fn search(
    folder: &Path,
    visited: &mut BTreeSet<PathBuf>,
    found: &mut Vec<PathBuf>,
) -> Result<(), Diagnostic> {
    if !visited.insert(Vfs::default().identity(folder)) {
        return Ok(());
    }
    if is_project(folder) {
        found.push(folder.to_owned());
        return Ok(());
    }
    std::fs::read_dir(folder).map_err(|cause| Unusable::Io(cause).about(folder.display()))?;
    let names = Vfs::default().names_in(folder).into_par_iter().filter(|name| {
        !name.as_encoded_bytes().starts_with(b".") && !SKIPPED_FOLDERS.iter().any(|s| name == s)
    });
    let paths =
        names.map(|name| if folder == Path::new(".") { name.into() } else { folder.join(name) });
    let wanted = paths.filter_map(|path: PathBuf| {
        let kind = path.metadata().ok()?.file_type();
        (kind.is_dir() || kind.is_file() && is_shader(&path)).then_some((path, kind))
    });
    for (path, kind) in wanted.collect::<Vec<_>>() {
        if kind.is_dir() {
            search(&path, visited, found)?;
        } else {
            found.push(path);
        }
    }
    Ok(())
}

/// A project file that does not parse counts, so that loading it reports why.
fn is_project(folder: &Path) -> bool {
    let file = folder.join(PROJECT_FILE);
    file.is_file()
        && Manifest::open(&Vfs::default(), &file, |manifest| Ok(manifest.has_passes()))
            .unwrap_or(true)
}

/// A shader file that cannot be read counts, for the same reason.
fn is_shader(path: &Path) -> bool {
    if has_extension(path, &["json"]) {
        return is_site_json(path);
    }
    has_extension(path, SHADER_EXTENSIONS)
        && Vfs::default().read_source(path).ok().is_none_or(|source| {
            let text = source.text();
            outline::is_whole_shader(text, 0..text.len()) || article::lost_line_breaks(text)
        })
}

/// Looks at the start alone, where every form has a key that other JSON has not.
fn is_site_json(path: &Path) -> bool {
    let mut head = Vec::with_capacity(1 << 15);
    _ = std::fs::File::open(path).and_then(|file| file.take(1 << 15).read_to_end(&mut head));
    text::decode(head)
        .is_ok_and(|head| ["\"renderpass\"", "\"numShaders\""].iter().any(|key| head.contains(key)))
}
