//! Keeps what was decoded until its files change.

use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

/// Past this many bytes, entries that nothing uses are dropped.
const BUDGET: usize = 128 << 20;

/// Values made from files, shared between threads.
pub(super) struct Cache<K, V>(Mutex<FxHashMap<K, Entry<V>>>);

struct Entry<V> {
    value: Arc<V>,
    bytes: usize,
    stamps: Vec<Option<u64>>,
}

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V> Cache<K, V> {
    /// The value for `key`, made anew if there is none or the `stamps` of its files have changed since.
    pub fn get<E>(
        &self,
        key: K,
        stamps: Vec<Option<u64>>,
        weigh: fn(&V) -> usize,
        make: impl FnOnce() -> Result<V, E>,
    ) -> Result<Arc<V>, E> {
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
