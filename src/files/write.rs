//! Writing files so that a failure or an interrupt leaves no partial one.
//!
//! Bytes go to a hidden file beside their destination, which a rename then replaces. Missing
//! folders are created, and removed again if nothing comes to lie in them.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::guard::Refusal;
use super::unfinished::{self, Draft};
use super::{Guard, Purpose, Reserved, folder_of, resolved};
use crate::diagnostic::{Code, Diagnostic};

/// A file that could not be written, or may not be.
#[derive(Debug, thiserror::Error)]
pub(crate) enum WriteError {
    #[error("cannot write {}: {cause}", path.display())]
    Failed { path: PathBuf, cause: io::Error },
    #[error("will not write {}: {refusal}", path.display())]
    Refused { path: PathBuf, refusal: Refusal },
}

impl WriteError {
    pub fn new(path: &Path, cause: io::Error) -> Self {
        Self::Failed { path: path.to_owned(), cause }
    }

    pub(super) fn refused(path: &Path, refusal: Refusal) -> Self {
        Self::Refused { path: path.to_owned(), refusal }
    }
}

impl From<WriteError> for Diagnostic {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::Failed { .. } => Diagnostic::error(Code::Io, error),
            WriteError::Refused { .. } => {
                Diagnostic::error(Code::Usage, error).with_help("name another destination")
            }
        }
    }
}

/// A file that is being written. It appears once it is committed, and never if dropped.
///
/// Writes are not buffered.
#[derive(Debug)]
pub(crate) struct Pending {
    // Declared first, because Windows cannot remove a file that is open.
    pub(super) file: File,
    pub(super) draft: Draft,
}

impl Pending {
    /// `link` is what lies at `path`, with no link followed.
    pub(super) fn open(
        path: &Path,
        link: Option<fs::Metadata>,
        extension: &OsStr,
    ) -> io::Result<Self> {
        let is_link = link.as_ref().is_some_and(fs::Metadata::is_symlink);
        let existing = if is_link { fs::metadata(path).ok() } else { link };
        let is_stream = is_link && (path.starts_with("/dev") || path.starts_with("/proc"));
        if is_stream || existing.as_ref().is_some_and(|found| !found.is_file()) {
            // A folder fails here, as it should.
            return Ok(Self { file: File::create(path)?, draft: Draft::direct(path) });
        }

        let destination = match is_link.then(|| fs::read_link(path).ok()).flatten() {
            Some(next) => fs::canonicalize(path).unwrap_or_else(|_| folder_of(path).join(next)),
            None => path.to_owned(),
        };
        let (file, draft) = Draft::create(destination, extension)?;
        if let Some(existing) = existing {
            // Some file systems have no permissions, which is no reason to fail.
            _ = file.set_permissions(existing.permissions());
        }
        Ok(Self { file, draft })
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

/// Files that appear together on [`commit`](Self::commit), and not at all if dropped.
#[derive(Debug)]
pub(crate) struct Batch {
    guard: Guard,
    drafts: Vec<Draft>,
    /// Files that hold their new contents already. They only get a new time, for build tools.
    unchanged: Vec<PathBuf>,
    /// The folder of the last new file, and where that really is. Finding out is slow.
    last_folder: Option<(PathBuf, PathBuf)>,
}

impl Batch {
    pub(super) fn new(guard: Guard) -> Self {
        Self { guard, drafts: Vec::new(), unchanged: Vec::new(), last_folder: None }
    }

    pub fn write(&mut self, path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), WriteError> {
        self.write_as(path, Purpose::Product, bytes.as_ref())
    }

    pub fn write_as(
        &mut self,
        path: &Path,
        purpose: Purpose,
        bytes: &[u8],
    ) -> Result<(), WriteError> {
        let is_new =
            fs::symlink_metadata(path).is_err_and(|it| it.kind() == io::ErrorKind::NotFound);
        let (Some(name), folder) = (path.file_name().filter(|_| is_new), folder_of(path)) else {
            return self.fill(self.guard.reserve(path, purpose)?, bytes);
        };
        self.last_folder.take_if(|(last, _)| last != folder);
        let find = || (folder.to_owned(), folder_of(&resolved(path)).to_owned());
        let place = self.last_folder.get_or_insert_with(find).1.join(name);
        self.guard.reserve_new(path, place)?;
        self.draft(path, None, bytes)
    }

    pub(super) fn fill(&mut self, reserved: Reserved, bytes: &[u8]) -> Result<(), WriteError> {
        let path = reserved.path();
        let link = fs::symlink_metadata(path).ok();
        // Replacing a file costs more than translating a shader.
        if link.as_ref().is_some_and(|found| holds(path, found, bytes)) {
            self.unchanged.push(path.to_owned());
            return Ok(());
        }
        self.draft(path, link, bytes)
    }

    fn draft(
        &mut self,
        path: &Path,
        link: Option<fs::Metadata>,
        bytes: &[u8],
    ) -> Result<(), WriteError> {
        let failed = |cause| WriteError::new(path, cause);
        let mut pending = Pending::open(path, link, "tmp".as_ref()).map_err(failed)?;
        pending.write_all(bytes).map_err(failed)?;
        self.add(pending);
        Ok(())
    }

    /// Closes `pending`, so that a batch can hold more files than a process may have open.
    pub fn add(&mut self, pending: Pending) {
        self.drafts.push(pending.draft);
    }

    /// Puts every file in its place. An interrupt waits until all are there.
    pub fn commit(mut self) -> Result<(), WriteError> {
        unfinished::commit(&mut self.drafts)?;
        for path in &self.unchanged {
            let file = File::options().write(true).open(path);
            // The contents are right, which is what was asked for.
            _ = file.and_then(|file| file.set_modified(std::time::SystemTime::now()));
        }
        Ok(())
    }
}

/// Whether `path` is a plain file of exactly these bytes.
fn holds(path: &Path, found: &fs::Metadata, bytes: &[u8]) -> bool {
    let fits = found.is_file() && found.len() == bytes.len() as u64;
    fits && fs::read(path).is_ok_and(|old| old == bytes)
}
