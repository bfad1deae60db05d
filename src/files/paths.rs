//! Paths, however they are spelt.

use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

/// The folder that holds `path`, which is empty for the working folder.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// `path` as text with `/` between its names, on every system.
pub(crate) fn portable(path: &Path) -> String {
    path.to_string_lossy().replace(MAIN_SEPARATOR, "/")
}

/// `path` from the root, as the disk spells it, with links followed in the folders above it. It
/// need not exist.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    // A final `/` or `/.` would have a link followed.
    let path: PathBuf = path.components().collect();
    let mut known = path.ancestors().skip(usize::from(path.is_symlink()));
    let known = known
        .find_map(|folder| Some((folder.canonicalize().ok()?, path.strip_prefix(folder).ok()?)));
    let Some((mut resolved, rest)) = known else { return path };
    for component in rest.components() {
        match component {
            Component::ParentDir => _ = resolved.pop(),
            component => resolved.push(component),
        }
    }
    resolved
}
