//! Keeps what was decoded until its files change.

use std::hash::Hash;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use rustc_hash::FxHashMap;

/// Past this many bytes, entries that nothing uses are dropped.
const BUDGET: usize = 128 << 20;

/// Values made from files, shared between threads.
pub(super) struct Cache<K, V>(Mutex<FxHashMap<K, Entry<V>>>);

struct Entry<V> {
    value: Arc<V>,
    bytes: usize,
    stamps: Vec<Option<(SystemTime, u64)>>,
}

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V> Cache<K, V> {
    /// The value for `key`, made anew if there is none or one of `files` has changed since.
    pub fn get<E>(
        &self,
        key: K,
        files: &[PathBuf],
        weigh: fn(&V) -> usize,
        make: impl FnOnce() -> Result<V, E>,
    ) -> Result<Arc<V>, E> {
        let stamp = |path: &PathBuf| {
            let metadata = path.metadata().ok()?;
            Some((metadata.modified().ok()?, metadata.len()))
        };
        let stamps: Vec<_> = files.iter().map(stamp).collect();
        if let Some(entry) = self.entries().get(&key).filter(|entry| entry.stamps == stamps) {
            return Ok(Arc::clone(&entry.value));
        }

        // No lock is held meanwhile: `make` may use rayon, whose threads run other jobs as they wait.
        let value = Arc::new(make()?);
        let mut entries = self.entries();
        entries.insert(key, Entry { value: Arc::clone(&value), bytes: weigh(&value), stamps });
        if entries.values().map(|entry| entry.bytes).sum::<usize>() > BUDGET {
            entries.retain(|_, entry| Arc::strong_count(&entry.value) > 1);
        }
        Ok(value)
    }

    fn entries(&self) -> MutexGuard<'_, FxHashMap<K, Entry<V>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
