//! Files that are written bit by bit, as pictures, sound and reports are.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::Path;

use super::{Guard, Pending, Purpose, Reserved, WriteError, unfinished};

impl Guard {
    /// Begins the file at `path`.
    pub(crate) fn create(&self, path: &Path) -> Result<Pending, WriteError> {
        self.reserve(path, Purpose::Product)?.create()
    }
}

impl Reserved {
    pub fn create(self) -> Result<Pending, WriteError> {
        let path = self.path();
        let (link, extension) =
            (fs::symlink_metadata(path).ok(), path.extension().unwrap_or_default());
        Pending::open(path, link, extension).map_err(|cause| WriteError::new(path, cause))
    }

    /// Adds `bytes` to the end of the file, which others write to as well.
    pub fn append(self, bytes: impl AsRef<[u8]>) -> Result<(), WriteError> {
        let file = File::options().append(true).create(true).open(self.path());
        file.and_then(|mut file| file.write_all(bytes.as_ref()))
            .map_err(|cause| WriteError::new(self.path(), cause))
    }
}

impl Pending {
    /// Where the bytes go until then, for another program to write to. It exists already, and has
    /// the destination's extension.
    pub fn path(&self) -> &Path {
        self.draft.hidden.as_ref().unwrap_or(&self.draft.destination)
    }

    /// Puts the file in its place.
    pub fn commit(self) -> Result<(), WriteError> {
        drop(self.file);
        unfinished::commit(&mut [self.draft])
    }
}

impl Seek for Pending {
    fn seek(&mut self, position: io::SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}
