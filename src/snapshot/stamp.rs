//! What a proposal was made from, so that it is not accepted for a source that has moved on.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::store::Store;

/// A digest of each file, by its path from the folder that holds the store.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Stamps(BTreeMap<String, Option<String>>);

impl Stamps {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A file that is no longer what it was.
    pub fn changed(&self, store: &Store) -> Option<PathBuf> {
        let mut files = self.0.iter().map(|(source, then)| (store.path_of(source), then));
        files.find(|(path, then)| then.is_none() || digest(path).ok() != **then).map(|file| file.0)
    }
}

/// Stamps the files of one shader. Few runs need that, so it reads them only when asked.
pub(super) struct Stamper {
    loaded: SystemTime,
    known: Mutex<BTreeMap<PathBuf, Option<String>>>,
}

impl Stamper {
    /// To be made before the shader is loaded.
    pub fn new() -> Self {
        Self { loaded: SystemTime::now(), known: Mutex::default() }
    }

    /// A file that was saved since the shader was loaded gets no digest, and so never matches.
    pub fn stamp(&self, store: &Store, files: impl IntoIterator<Item = PathBuf>) -> Stamps {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let stamps = files.into_iter().filter(|path| path.is_file()).filter_map(|path| {
            let source = store.source_of(&path)?;
            let digest = known.entry(path).or_insert_with_key(|path| {
                let (digest, saved) = (digest(path).ok()?, path.metadata().ok()?.modified().ok()?);
                (!(self.loaded..=SystemTime::now()).contains(&saved)).then_some(digest)
            });
            Some((source, digest.clone()))
        });
        Stamps(stamps.collect())
    }
}

/// FNV-1a, which no release of a dependency can change.
pub(super) struct Digest(u64);

impl Digest {
    pub fn new() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }

    pub fn add(&mut self, bytes: impl IntoIterator<Item = u8>) {
        for byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }

    pub fn text(&self) -> String {
        format!("{:016x}", self.0)
    }
}

/// Leaves out carriage returns, which Git adds to a checkout on Windows.
fn digest(path: &Path) -> io::Result<String> {
    // A pipe or a device might never end.
    if !path.is_file() {
        return Err(io::ErrorKind::NotFound.into());
    }
    let (mut file, mut digest) = (BufReader::new(File::open(path)?), Digest::new());
    while let bytes @ [_, ..] = file.fill_buf()? {
        digest.add(bytes.iter().copied().filter(|&byte| byte != b'\r'));
        let length = bytes.len();
        file.consume(length);
    }
    Ok(digest.text())
}
