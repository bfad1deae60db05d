//! The one place that decides whether a file may be written or deleted.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::occupant::Occupant;
use super::{Batch, WriteError, resolved};
use crate::diagnostic::Result;

/// Keeps one job from writing over what it reads, over somebody's shader, or twice to one place.
///
/// Tell it what the job reads, and then write through it. Clones are the same guard.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let texture = folder.path().join("wall.png");
/// std::fs::write(&texture, "texels")?;
///
/// let guard = shadeport::Guard::default();
/// guard.protect([&texture]);
/// assert!(guard.write(&folder.path().join("./wall.png"), "a picture").is_err());
/// assert_eq!(std::fs::read(&texture)?, b"texels");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Guard(Arc<Mutex<Ledger>>);

#[derive(Clone, Debug, Default)]
struct Ledger {
    /// Each file that is read, and the name that it is read by.
    read: FxHashMap<FileId, PathBuf>,
    /// The places that results have been given.
    taken: FxHashSet<PathBuf>,
    has_refused: bool,
}

/// What a file is written as, which decides what it may replace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// A picture or a translation, whose extension is not the user's to choose.
    Product,
    /// A report or a depfile. Any name will do for it, so a slip of the shell can give it a shader's.
    Report,
    /// The site's JSON, which may also replace an earlier export, ours or the site's.
    Export,
    /// A project's own file, which the user has asked to have replaced, or one that is added to.
    Source,
}

/// Why a destination is refused.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("it is one of the files that are being read")]
    Read,
    #[error("it is the same file as {}, which is being read", .0.display())]
    ReadAs(PathBuf),
    #[error("it holds a shader")]
    Shader,
    #[error("it holds something else, which a shader may need")]
    Material,
    #[error("two results would go there")]
    Taken,
}

/// A destination that a guard has allowed, and keeps for one result.
#[derive(Debug)]
pub(crate) struct Reserved(PathBuf);

impl Guard {
    /// Notes that the job reads these files, so that no name or link of theirs is written to.
    /// `-` stands for the file behind standard input.
    pub fn protect(&self, files: impl IntoIterator<Item = impl AsRef<Path>>) {
        for path in files {
            let path = path.as_ref();
            if let Some(id) = FileId::of(if path == "-" { Path::new("/dev/stdin") } else { path }) {
                self.ledger().read.entry(id).or_insert_with(|| path.to_owned());
            }
        }
    }

    /// Replaces the file at `path` with `bytes`, or leaves it as it was. Missing folders are made.
    pub fn write(&self, path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
        Ok(self.reserve(path, Purpose::Product)?.write(bytes)?)
    }

    /// Writes all the files, each a path and its contents, or none of them.
    pub fn write_all(
        &self,
        files: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<[u8]>)>,
    ) -> Result<()> {
        let mut batch = self.batch();
        files.into_iter().try_for_each(|(path, bytes)| batch.write(path.as_ref(), bytes))?;
        Ok(batch.commit()?)
    }

    /// Begins a set of files that appear together.
    pub(crate) fn batch(&self) -> Batch {
        Batch::new(self.clone())
    }

    /// Fails as writing to `path` would, so that a long job need not be done first.
    pub(crate) fn check(&self, path: &Path) -> Result<(), WriteError> {
        self.allow(path, Purpose::Product).map(drop)
    }

    /// Keeps `path` for one result, if that may go there.
    pub(crate) fn reserve(&self, path: &Path, purpose: Purpose) -> Result<Reserved, WriteError> {
        if self.allow(path, purpose)?.is_some_and(|place| !self.ledger().taken.insert(place)) {
            return Err(self.refuse(path, Refusal::Taken));
        }
        Ok(Reserved(path.to_owned()))
    }

    /// The same for a `path` at which nothing lies, and which resolves to `place`.
    pub(super) fn reserve_new(&self, path: &Path, place: PathBuf) -> Result<(), WriteError> {
        let is_free = self.ledger().taken.insert(as_compared(place));
        if is_free { Ok(()) } else { Err(self.refuse(path, Refusal::Taken)) }
    }

    /// Fails if one of `paths`, which were allowed, has since turned out to be read.
    pub(crate) fn still_allows(&self, paths: &[PathBuf]) -> Result<(), WriteError> {
        let read = paths.iter().find(|path| self.is_read(path));
        read.map_or(Ok(()), |path| Err(self.refuse(path, Refusal::Read)))
    }

    /// Whether the job reads the file at `path`, which must then not be deleted either.
    pub(crate) fn is_read(&self, path: &Path) -> bool {
        FileId::of(path).is_some_and(|id| self.ledger().read.contains_key(&id))
    }

    /// A guard that knows what this one does, for a trial whose writes are dropped.
    pub(crate) fn rehearsal(&self) -> Self {
        Self(Arc::new(Mutex::new(Ledger { has_refused: false, ..self.ledger().clone() })))
    }

    pub(crate) fn has_refused(&self) -> bool {
        self.ledger().has_refused
    }

    fn refuse(&self, path: &Path, refusal: Refusal) -> WriteError {
        self.ledger().has_refused = true;
        WriteError::refused(path, refusal)
    }

    /// The place that `path` stands for, unless it is a device or a pipe, which loses nothing.
    fn allow(&self, path: &Path, purpose: Purpose) -> Result<Option<PathBuf>, WriteError> {
        let refuse = |refusal| Err(self.refuse(path, refusal));
        let found = fs::metadata(path).ok();
        if found.as_ref().is_some_and(|found| !found.is_file()) {
            return Ok(None);
        }
        let place = path.canonicalize().unwrap_or_else(|_| resolved(path));
        if found.is_some() {
            let name = FileId::of(path).and_then(|id| self.ledger().read.get(&id).cloned());
            let refusal = match name {
                Some(name) if name == path || name == Path::new("-") => Some(Refusal::Read),
                Some(name) => Some(Refusal::ReadAs(name)),
                None => purpose.objection(&place),
            };
            if let Some(refusal) = refusal {
                return refuse(refusal);
            }
        }
        let place = as_compared(place);
        let is_taken = self.ledger().taken.contains(&place);
        if is_taken { refuse(Refusal::Taken) } else { Ok(Some(place)) }
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A place, spelt the same for all names that this system takes to be one.
fn as_compared(place: PathBuf) -> PathBuf {
    match cfg!(any(windows, target_os = "macos")) {
        true => place.to_string_lossy().to_lowercase().into(),
        false => place,
    }
}

impl Purpose {
    /// What speaks against replacing the file at `place`.
    fn objection(self, place: &Path) -> Option<Refusal> {
        match (self, (self != Self::Source).then(|| Occupant::of(place))?) {
            (_, Occupant::Code) => Some(Refusal::Shader),
            (Self::Product, _) | (Self::Export, Occupant::SiteJson) | (_, Occupant::Other) => None,
            (_, Occupant::Material) => Some(Refusal::Material),
            (_, Occupant::Translation | Occupant::SiteJson) => Some(Refusal::Shader),
        }
    }
}

impl Reserved {
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Replaces the file with `bytes`, or leaves it as it was.
    pub fn write(self, bytes: impl AsRef<[u8]>) -> Result<(), WriteError> {
        let mut batch = Guard::default().batch();
        batch.fill(self, bytes.as_ref())?;
        batch.commit()
    }
}

/// What is equal for every name of one file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct FileId(#[cfg(unix)] [u64; 2], #[cfg(not(unix))] PathBuf);

impl FileId {
    #[cfg(unix)]
    fn of(path: &Path) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        fs::metadata(path).ok().map(|found| Self([found.dev(), found.ino()]))
    }

    /// A hard link goes unseen, but a rename over one name leaves the file under its others.
    #[cfg(not(unix))]
    fn of(path: &Path) -> Option<Self> {
        path.canonicalize().ok().map(Self)
    }
}
