//! The hidden files and new folders that have to go if the process ends now.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{
    LazyLock, Mutex, MutexGuard, Once, OnceLock, PoisonError, RwLock, RwLockReadGuard,
};

use super::{Guard, WriteError, folder_of};

/// Shared by all who are changing the disk, so that an interrupt can wait for them.
static DISK: RwLock<()> = RwLock::new(());
static FIRST_WRITE_HOOK: OnceLock<fn()> = OnceLock::new();

/// A file that is not yet in its place. It is removed when dropped.
#[derive(Debug)]
pub(super) struct Draft {
    pub destination: PathBuf,
    /// `None` once committed, and for a destination that is written directly.
    pub hidden: Option<PathBuf>,
}

impl Draft {
    /// Creates a hidden file beside `destination`, and any folder that is missing.
    pub fn create(destination: PathBuf, extension: &OsStr) -> io::Result<(File, Self)> {
        static FIRST_WRITE: Once = Once::new();
        FIRST_WRITE.call_once(|| FIRST_WRITE_HOOK.get().into_iter().for_each(|hook| hook()));

        let (_disk, folder) = (disk(), folder_of(&destination));
        loop {
            let path = folder.join(hidden_name(extension));
            // Listed first, so that no other thread takes the new folder for an abandoned one.
            list().files.insert(path.clone().into());
            match create_if_free(&path).inspect_err(|_| list().give_up(&path))? {
                Some(file) => return Ok((file, Self { destination, hidden: Some(path) })),
                None => list().give_up(&path),
            }
        }
    }

    /// For a device or a pipe, which a rename would replace.
    pub fn direct(destination: &Path) -> Self {
        Self { destination: destination.to_owned(), hidden: None }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some(path) = self.hidden.take() {
            let _disk = disk();
            _ = fs::remove_file(&path);
            list().give_up(&path);
        }
    }
}

/// Puts every draft in its place. An interrupt waits until all are there.
pub(super) fn commit(drafts: &mut [Draft]) -> Result<(), WriteError> {
    let _disk = disk();
    for Draft { destination, hidden } in drafts {
        if let Some(path) = hidden {
            rename(path, destination).map_err(|e| WriteError::new(destination, e))?;
            list().finish(path);
            *hidden = None;
        }
    }
    Ok(())
}

/// Windows cannot replace a file that a viewer or a virus scanner has open, which soon passes.
fn rename(from: &Path, to: &Path) -> io::Result<()> {
    const SHARING_VIOLATION: i32 = 32;
    let is_busy = |error: &io::Error| {
        error.kind() == io::ErrorKind::PermissionDenied
            || error.raw_os_error() == Some(SHARING_VIOLATION)
    };
    let mut pauses = (0..if cfg!(windows) { 8 } else { 0 }).map(|step| 10 << step);
    loop {
        match (fs::rename(from, to), pauses.next()) {
            (Err(error), Some(pause)) if is_busy(&error) => {
                std::thread::sleep(std::time::Duration::from_millis(pause));
            }
            (result, _) => return result,
        }
    }
}

impl Guard {
    /// Has `hook` called once, before the process makes its first unfinished file. That is the time
    /// to install a handler for Ctrl-C that calls [`abandon_all`](Self::abandon_all).
    pub fn before_first_write(hook: fn()) {
        _ = FIRST_WRITE_HOOK.set(hook);
    }

    /// Removes the unfinished files of every guard, for a process that is about to end. A thread
    /// that begins or finishes another file after this waits for ever.
    pub fn abandon_all() {
        std::mem::forget(DISK.write());
        let mut list = list();
        for file in std::mem::take(&mut list.files) {
            _ = fs::remove_file(file);
        }
        list.remove_empty_folders();
    }
}

fn hidden_name(extension: &OsStr) -> PathBuf {
    static PROCESS: LazyLock<u32> = LazyLock::new(std::process::id);
    static SERIAL: AtomicU64 = AtomicU64::new(0);
    let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
    Path::new(&format!(".shadeport-{}-{serial}", *PROCESS)).with_extension(extension)
}

/// `None` if the name is taken.
fn create_if_free(path: &Path) -> io::Result<Option<File>> {
    let mut created = File::create_new(path);
    if created.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::NotFound) {
        let missing = folder_of(path).ancestors().take_while(|folder| !folder.exists());
        let missing: Vec<_> = missing.map(OsString::from).collect();
        list().folders.extend(missing);
        fs::create_dir_all(folder_of(path))?;
        created = File::create_new(path);
    }
    match created {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(None),
        other => other.map(Some),
    }
}

/// Paths are kept as plain text, which compares much faster.
struct List {
    files: BTreeSet<OsString>,
    /// The folders made for those files. Each sorts after its parent.
    folders: BTreeSet<OsString>,
}

impl List {
    fn finish(&mut self, file: &Path) {
        self.files.remove(file.as_os_str());
        if self.files.is_empty() {
            self.folders.clear();
        }
    }

    fn give_up(&mut self, file: &Path) {
        self.files.remove(file.as_os_str());
        if self.files.is_empty() {
            self.remove_empty_folders();
        }
    }

    fn remove_empty_folders(&mut self) {
        for folder in std::mem::take(&mut self.folders).into_iter().rev() {
            // Fails, as it should, for a folder that holds something.
            _ = fs::remove_dir(folder);
        }
    }
}

fn list() -> MutexGuard<'static, List> {
    static LIST: Mutex<List> =
        Mutex::new(List { files: BTreeSet::new(), folders: BTreeSet::new() });
    LIST.lock().unwrap_or_else(PoisonError::into_inner)
}

fn disk() -> RwLockReadGuard<'static, ()> {
    DISK.read().unwrap_or_else(PoisonError::into_inner)
}
