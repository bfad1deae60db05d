//! The warnings of one job, gathered from whichever thread finds them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::diagnostic::Diagnostic;

/// A list that holds each warning once. Clones share it.
#[derive(Clone, Default)]
pub(crate) struct Warnings(Arc<Mutex<List>>);

#[derive(Default)]
struct List {
    all: Vec<Diagnostic>,
    #[cfg(feature = "viewer")]
    taken: usize,
}

impl Warnings {
    pub fn add(&self, warning: Diagnostic) {
        let mut list = self.list();
        if !list.all.contains(&warning) {
            list.all.push(warning);
        }
    }

    pub fn all(&self) -> Vec<Diagnostic> {
        self.list().all.clone()
    }

    /// Those that no earlier call has given.
    #[cfg(feature = "viewer")]
    pub fn take(&self) -> Vec<Diagnostic> {
        let List { all, taken } = &mut *self.list();
        all[std::mem::replace(taken, all.len())..].to_vec()
    }

    fn list(&self) -> MutexGuard<'_, List> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
