//! Writing files so that a failure or an interrupt leaves no partial one.
//!
//! Bytes go to a hidden file beside their destination, which a rename then replaces. Missing
//! folders are created, and removed again if nothing comes to lie in them.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::diagnostic::{Code, Diagnostic};

/// A file that could not be written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub(crate) struct WriteError {
    path: PathBuf,
    cause: io::Error,
}

impl WriteError {
    pub fn new(path: &Path, cause: io::Error) -> Self {
        Self { path: path.to_owned(), cause }
    }
}

impl From<WriteError> for Diagnostic {
    fn from(error: WriteError) -> Self {
        Diagnostic::error(Code::Io, error)
    }
}

/// Replaces the file at `path` with `bytes`, or leaves it as it was.
#[cfg(feature = "render")]
pub(crate) fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), WriteError> {
    let mut batch = Batch::default();
    batch.write(path, bytes)?;
    batch.commit()
}

/// A file that is being written. It appears on [`commit`](Self::commit), and never if dropped.
///
/// Writes are not buffered.
#[derive(Debug)]
pub(crate) struct Pending {
    // Declared first, because Windows cannot remove a file that is open.
    file: File,
    draft: Draft,
}

impl Pending {
    #[cfg(feature = "render")]
    pub fn create(path: &Path) -> Result<Self, WriteError> {
        let extension = path.extension().unwrap_or_default();
        Self::open(path, extension).map_err(|cause| WriteError::new(path, cause))
    }

    fn open(path: &Path, extension: &OsStr) -> io::Result<Self> {
        let link = fs::symlink_metadata(path).ok();
        let is_link = link.as_ref().is_some_and(fs::Metadata::is_symlink);
        let existing = if is_link { fs::metadata(path).ok() } else { link };
        let is_stream = is_link && (path.starts_with("/dev") || path.starts_with("/proc"));
        if is_stream || existing.as_ref().is_some_and(|found| !found.is_file()) {
            // A rename would replace the device or pipe itself. A folder fails here, as it should.
            let draft = Draft { destination: path.to_owned(), hidden: None };
            return Ok(Self { file: File::create(path)?, draft });
        }

        let destination = match is_link.then(|| fs::read_link(path).ok()).flatten() {
            Some(next) => fs::canonicalize(path).unwrap_or_else(|_| folder_of(path).join(next)),
            None => path.to_owned(),
        };
        let (file, hidden) = unfinished().create_beside(&destination, extension)?;
        if let Some(existing) = existing {
            // Some file systems have no permissions, which is no reason to fail.
            _ = file.set_permissions(existing.permissions());
        }
        Ok(Self { file, draft: Draft { destination, hidden: Some(hidden) } })
    }

    /// Where the bytes go until then, for another program to write to. It exists already, and has
    /// the destination's extension.
    #[cfg(feature = "render")]
    pub fn path(&self) -> &Path {
        self.draft.hidden.as_ref().unwrap_or(&self.draft.destination)
    }

    /// Puts the file in its place.
    #[cfg(feature = "render")]
    pub fn commit(self) -> Result<(), WriteError> {
        let mut batch = Batch::default();
        batch.add(self);
        batch.commit()
    }
}

impl Write for Pending {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for Pending {
    fn seek(&mut self, position: io::SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}

/// Files that appear together on [`commit`](Self::commit), and not at all if dropped.
#[derive(Debug, Default)]
pub(crate) struct Batch {
    drafts: Vec<Draft>,
    /// Files that hold their new contents already. They only get a new time, for build tools.
    unchanged: Vec<PathBuf>,
}

impl Batch {
    pub fn write(&mut self, path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), WriteError> {
        // Replacing a file costs more than translating a shader.
        if holds(path, bytes.as_ref()) {
            self.unchanged.push(path.to_owned());
            return Ok(());
        }
        let failed = |cause| WriteError::new(path, cause);
        let mut pending = Pending::open(path, "tmp".as_ref()).map_err(failed)?;
        pending.write_all(bytes.as_ref()).map_err(failed)?;
        self.add(pending);
        Ok(())
    }

    /// Closes `pending`, so that a batch can hold more files than a process may have open.
    pub fn add(&mut self, pending: Pending) {
        self.drafts.push(pending.draft);
    }

    /// Puts every file in its place. An interrupt waits until all are there.
    pub fn commit(mut self) -> Result<(), WriteError> {
        let mut unfinished = unfinished();
        for Draft { destination, hidden } in &mut self.drafts {
            if let Some(path) = hidden {
                fs::rename(&path, &destination).map_err(|e| WriteError::new(destination, e))?;
                unfinished.files.remove(path);
                *hidden = None;
            }
        }
        if unfinished.files.is_empty() {
            unfinished.folders.clear();
        }
        for path in &self.unchanged {
            let file = File::options().write(true).open(path);
            // The contents are right, which is what was asked for.
            _ = file.and_then(|file| file.set_modified(std::time::SystemTime::now()));
        }
        Ok(())
    }
}

/// Whether `path` is a plain file of exactly these bytes.
fn holds(path: &Path, bytes: &[u8]) -> bool {
    let fits = |found: fs::Metadata| found.is_file() && found.len() == bytes.len() as u64;
    fs::symlink_metadata(path).is_ok_and(fits) && fs::read(path).is_ok_and(|old| old == bytes)
}

#[derive(Debug)]
struct Draft {
    destination: PathBuf,
    /// `None` once committed, and for a destination that is written directly.
    hidden: Option<PathBuf>,
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some(path) = self.hidden.take() {
            let mut unfinished = unfinished();
            _ = fs::remove_file(&path);
            unfinished.files.remove(&path);
            if unfinished.files.is_empty() {
                unfinished.clean();
            }
        }
    }
}

/// Has `hook` called once, before the first unfinished file exists.
#[cfg(feature = "cli")]
pub(crate) fn before_first_write(hook: fn()) {
    unfinished().hook = Some(hook);
}

/// Removes every unfinished file, for a process that is about to end. Whoever begins or commits
/// another waits for ever.
#[cfg(feature = "cli")]
pub(crate) fn abandon_all() {
    let mut unfinished = unfinished();
    unfinished.clean();
    std::mem::forget(unfinished);
}

/// What has to go if the process ends now.
struct Unfinished {
    files: BTreeSet<PathBuf>,
    /// Folders made for those files, each after its parent.
    folders: Vec<PathBuf>,
    hook: Option<fn()>,
}

fn unfinished() -> MutexGuard<'static, Unfinished> {
    static UNFINISHED: Mutex<Unfinished> =
        Mutex::new(Unfinished { files: BTreeSet::new(), folders: Vec::new(), hook: None });
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Unfinished {
    fn create_beside(
        &mut self,
        destination: &Path,
        extension: &OsStr,
    ) -> io::Result<(File, PathBuf)> {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        if let Some(hook) = self.hook.take() {
            hook();
        }
        let folder = folder_of(destination);
        let mut folder_is_made = false;
        loop {
            let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
            let mut path = folder.join(format!(".shadeport-{}-{serial}", std::process::id()));
            path.set_extension(extension);
            match File::create_new(&path) {
                Ok(file) => {
                    self.files.insert(path.clone());
                    return Ok((file, path));
                }
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                Err(error) if error.kind() == io::ErrorKind::NotFound && !folder_is_made => {
                    self.create_folder(folder)?;
                    folder_is_made = true;
                }
                Err(error) => return Err(error),
            }
        }
    }

    fn create_folder(&mut self, folder: &Path) -> io::Result<()> {
        let missing = folder.ancestors().take_while(|path| !path.exists());
        let missing: Vec<_> = missing.map(Path::to_owned).collect();
        fs::create_dir_all(folder)?;
        self.folders.extend(missing.into_iter().rev());
        Ok(())
    }

    fn clean(&mut self) {
        for file in std::mem::take(&mut self.files) {
            _ = fs::remove_file(file);
        }
        for folder in self.folders.drain(..).rev() {
            // Fails, as it should, for a folder that holds something.
            _ = fs::remove_dir(folder);
        }
    }
}

/// The folder that holds `path`, which is empty for the working folder.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}
