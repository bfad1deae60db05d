//! The files of a translated shader.

use std::path::{Path, PathBuf};

use crate::diagnostic::Result;
use crate::files::{Batch, Guard};

/// What [`Program::emit`](crate::Program::emit) made: files for each pass, and `reflection.json`.
/// A library and a port have no reflection.
#[derive(Clone, Debug, Eq)]
pub struct Translation {
    files: Vec<OutputFile>,
    /// What it was made from, which saving it must not replace.
    sources: Vec<PathBuf>,
}

impl PartialEq for Translation {
    fn eq(&self, other: &Self) -> bool {
        self.files == other.files
    }
}

impl Translation {
    pub(crate) fn new(files: Vec<OutputFile>, sources: Vec<PathBuf>) -> Self {
        Self { files, sources }
    }

    /// Every file, pass by pass, with `reflection.json` last.
    pub fn files(&self) -> &[OutputFile] {
        &self.files
    }

    /// The file called `name`, such as `image.wgsl` or `buffer_a.spv`.
    pub fn file(&self, name: &str) -> Option<&OutputFile> {
        self.files.iter().find(|file| file.name == name)
    }

    /// Writes all the files into `folder`, or none of them, and returns their paths. It
    /// refuses to replace a shader that shadeport did not write, or one of its own sources.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let guard = Guard::default();
        guard.protect(&self.sources);
        let mut batch = guard.batch();
        let paths = self.add_to(&mut batch, folder.as_ref())?;
        batch.commit()?;
        Ok(paths)
    }

    /// What it was made from.
    pub(crate) fn sources(&self) -> &[PathBuf] {
        &self.sources
    }

    pub(crate) fn add_to(&self, batch: &mut Batch, folder: &Path) -> Result<Vec<PathBuf>> {
        let paths: Vec<_> = self.files.iter().map(|file| folder.join(&file.name)).collect();
        for (file, path) in self.files.iter().zip(&paths) {
            batch.write(path, file.bytes())?;
        }
        Ok(paths)
    }
}

/// One file of a [`Translation`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutputFile {
    name: String,
    contents: Contents,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Contents {
    Text(String),
    Words(Vec<u32>),
    #[cfg_attr(not(feature = "cpu"), expect(dead_code, reason = "only a port's pictures are"))]
    Bytes(Vec<u8>),
}

impl OutputFile {
    pub(crate) fn text(name: String, text: String) -> Self {
        Self { name, contents: Contents::Text(text) }
    }

    pub(super) fn binary(name: String, words: Vec<u32>) -> Self {
        Self { name, contents: Contents::Words(words) }
    }

    #[cfg(feature = "cpu")]
    pub(crate) fn of_bytes(name: String, bytes: Vec<u8>) -> Self {
        Self { name, contents: Contents::Bytes(bytes) }
    }

    /// The file's name, without a folder.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The contents, as they are saved.
    pub fn bytes(&self) -> &[u8] {
        match &self.contents {
            Contents::Text(text) => text.as_bytes(),
            Contents::Words(words) => bytemuck::cast_slice(words),
            Contents::Bytes(bytes) => bytes,
        }
    }

    /// The contents, if they are text.
    pub fn as_text(&self) -> Option<&str> {
        match &self.contents {
            Contents::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The contents, if they are SPIR-V.
    pub fn as_words(&self) -> Option<&[u32]> {
        match &self.contents {
            Contents::Words(words) => Some(words),
            _ => None,
        }
    }
}
