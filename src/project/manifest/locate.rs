//! Finding the project file that applies to a shader file.

use std::path::{Path, PathBuf};

use crate::files::{Vfs, folder_of};
use crate::project::{EMBEDDED_ROOT, PROJECT_FILE};

/// The project file nearest to `shader`: in its folder, or above as far as the repository's root.
pub(in crate::project) fn nearest(files: &Vfs, shader: &Path) -> Option<PathBuf> {
    let mut folder = folder_of(shader).to_owned();
    let levels = std::path::absolute(shader).map_or(1, |path| path.components().count() - 1);
    for level in 0..levels {
        let path = folder.join(PROJECT_FILE);
        let is_shared = || files.on_disk(&folder).is_some_and(|folder| is_open_to_all(&folder));
        if files.is_file(&path) && (level == 0 || !is_shared()) {
            return Some(path);
        }
        if folder == Path::new(EMBEDDED_ROOT) || files.exists(&folder.join(".git")) {
            break;
        }
        if folder.file_name().is_some() {
            folder.pop();
        } else {
            folder.push("..");
        }
    }
    None
}

/// Anyone can leave a file in a folder such as `/tmp`, so one there does not reach into its subfolders.
#[cfg(unix)]
fn is_open_to_all(folder: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    const STICKY_AND_WRITABLE: u32 = 0o1002;
    let mode = folder.join(".").metadata().map_or(0, |found| found.permissions().mode());
    mode & STICKY_AND_WRITABLE == STICKY_AND_WRITABLE
}

#[cfg(not(unix))]
fn is_open_to_all(folder: &Path) -> bool {
    folder == std::env::temp_dir()
}
