//! Where projects, includes and media are read from.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fmt;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::panic::RefUnwindSafe;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use crate::order::Order;

/// A place to read shaders, project files, includes and media from.
///
/// [`Disk`] and [`Memory`] are the usual two. Implement it to read from an archive or from an
/// engine's assets, or to lay an editor's unsaved text over the disk:
///
/// ```
/// use std::path::{Path, PathBuf};
///
/// use shadeport::{Disk, Entry, Files};
///
/// struct Unsaved {
///     path: PathBuf,
///     text: String,
/// }
///
/// impl Files for Unsaved {
///     fn find(&self, path: &Path) -> Option<Entry> {
///         if path == self.path {
///             return Some(Entry::Bytes(self.text.as_bytes().into()));
///         }
///         Disk.find(path)
///     }
/// }
/// ```
pub trait Files: Send + Sync + RefUnwindSafe + 'static {
    /// What lies at `path`, which may hold `.` and `..`.
    fn find(&self, path: &Path) -> Option<Entry>;

    /// The names inside an [`Entry::Folder`], in any order.
    fn names_in(&self, _folder: &Path) -> Vec<OsString> {
        Vec::new()
    }
}

/// What [`Files`] has at a path.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Entry {
    /// A file with these contents.
    Bytes(Arc<[u8]>),
    /// A folder.
    Folder,
    /// Whatever the disk has at this path, if anything. It is read only as far as it is needed.
    OnDisk(PathBuf),
}

/// The machine's own files.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Files for Disk {
    fn find(&self, path: &Path) -> Option<Entry> {
        Some(Entry::OnDisk(path.to_owned()))
    }
}

/// Files that exist only in memory. A project that is loaded from them reads nothing else.
///
/// ```
/// use shadeport::{Memory, Program, Project};
///
/// let mut files = Memory::new();
/// files.insert("lib/tint.glsl", "const vec4 TINT = vec4(1, 0.5, 0, 1);");
/// files.insert(
///     "glow.glsl",
///     "#include \"lib/tint.glsl\"
///      void mainImage(out vec4 colour, vec2 at) { colour = TINT; }",
/// );
/// Program::compile(&Project::load_from(files, "glow.glsl")?)?;
/// # Ok::<(), shadeport::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Memory(BTreeMap<PathBuf, Arc<[u8]>>);

impl Memory {
    /// No files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file or replaces it. The folders above it then exist too.
    pub fn insert(&mut self, path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> &mut Self {
        self.0.insert(tidy(path.as_ref()), contents.as_ref().into());
        self
    }

    /// The paths below `folder`, from there on.
    fn below<'a>(&'a self, folder: &'a Path) -> impl Iterator<Item = &'a Path> {
        let paths = self.0.range(folder.to_owned()..).map(|(path, _)| path);
        paths.map_while(move |path| path.strip_prefix(folder).ok())
    }
}

impl Files for Memory {
    fn find(&self, path: &Path) -> Option<Entry> {
        let path = tidy(path);
        match self.0.get(&path) {
            Some(bytes) => Some(Entry::Bytes(Arc::clone(bytes))),
            None => self.below(&path).next().map(|_| Entry::Folder),
        }
    }

    fn names_in(&self, folder: &Path) -> Vec<OsString> {
        let folder = tidy(folder);
        self.below(&folder).filter_map(|path| Some(path.iter().next()?.to_owned())).collect()
    }
}

/// Some [`Files`], with all that the crate asks of a file system. The default is the disk.
#[derive(Clone)]
pub(crate) struct Vfs(Arc<dyn Files>);

impl Default for Vfs {
    fn default() -> Self {
        Self::new(Disk)
    }
}

impl fmt::Debug for Vfs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Vfs")
    }
}

impl Vfs {
    pub fn new(files: impl Files) -> Self {
        Self(Arc::new(files))
    }

    pub fn open(&self, path: &Path) -> io::Result<Opened> {
        match self.0.find(path) {
            Some(Entry::Bytes(bytes)) => Ok(Opened::Bytes(Cursor::new(bytes))),
            Some(Entry::OnDisk(path)) => File::open(path).map(Opened::File),
            Some(Entry::Folder) => Err(io::ErrorKind::IsADirectory.into()),
            None => Err(io::ErrorKind::NotFound.into()),
        }
    }

    /// The length of a regular file, or `None` for a folder, a pipe or a device.
    pub fn length(&self, path: &Path) -> io::Result<Option<u64>> {
        match self.0.find(path) {
            Some(Entry::Bytes(bytes)) => Ok(Some(bytes.len() as u64)),
            Some(Entry::OnDisk(path)) => path.metadata().map(|it| it.is_file().then_some(it.len())),
            Some(Entry::Folder) => Ok(None),
            None => Err(io::ErrorKind::NotFound.into()),
        }
    }

    pub fn exists(&self, path: &Path) -> bool {
        self.length(path).is_ok()
    }

    /// Whether there is something to read at `path`, which may be a pipe.
    pub fn is_file(&self, path: &Path) -> bool {
        self.exists(path) && !self.is_dir(path)
    }

    pub fn is_dir(&self, path: &Path) -> bool {
        match self.0.find(path) {
            Some(Entry::OnDisk(path)) => path.is_dir(),
            found => matches!(found, Some(Entry::Folder)),
        }
    }

    /// The names in `folder`, sorted. There are none if it cannot be read.
    pub fn names_in(&self, folder: &Path) -> Vec<OsString> {
        let mut names = match self.on_disk(folder) {
            Some(folder) => {
                let entries = std::fs::read_dir(folder.join(".")).into_iter().flatten().flatten();
                entries.map(|entry| entry.file_name()).collect()
            }
            None => self.0.names_in(folder),
        };
        names.order();
        names.dedup();
        names
    }

    /// Where `path` leads on disk, unless it leads elsewhere.
    pub fn on_disk(&self, path: &Path) -> Option<PathBuf> {
        match self.0.find(path)? {
            Entry::OnDisk(path) => Some(path),
            _ => None,
        }
    }

    /// A path that is equal for every way to name one file.
    pub fn identity(&self, path: &Path) -> PathBuf {
        self.on_disk(path).and_then(|path| path.canonicalize().ok()).unwrap_or_else(|| tidy(path))
    }

    /// A number that changes when the file does.
    #[cfg(feature = "cpu")]
    pub fn stamp(&self, path: &Path) -> Option<u64> {
        use std::hash::{DefaultHasher, Hash, Hasher};
        let mut hasher = DefaultHasher::new();
        match self.0.find(path)? {
            Entry::Bytes(bytes) => bytes.hash(&mut hasher),
            Entry::OnDisk(path) => {
                let found = path.metadata().ok()?;
                (&path, found.modified().ok()?, found.len()).hash(&mut hasher);
            }
            Entry::Folder => return None,
        }
        Some(hasher.finish())
    }
}

/// A file that is being read.
#[derive(Debug)]
pub(crate) enum Opened {
    File(File),
    Bytes(Cursor<Arc<[u8]>>),
}

impl Opened {
    /// Its length in bytes, which is 0 for a pipe.
    pub fn length(&self) -> io::Result<u64> {
        match self {
            Self::File(file) => Ok(file.metadata()?.len()),
            Self::Bytes(bytes) => Ok(bytes.get_ref().len() as u64),
        }
    }
}

impl Read for Opened {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::File(file) => file.read(buffer),
            Self::Bytes(bytes) => bytes.read(buffer),
        }
    }
}

impl Seek for Opened {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        match self {
            Self::File(file) => file.seek(position),
            Self::Bytes(bytes) => bytes.seek(position),
        }
    }
}

/// `path` without `.`, and without any `..` that follows a name.
pub(crate) fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() => _ = tidy.pop(),
            other => tidy.push(other),
        }
    }
    tidy
}
