//! Work that is done on a thread of its own while the window goes on.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::thread::JoinHandle;

use crate::diagnostic::{Code, Diagnostic, Result};

/// As much as the main thread has, where other commands compile.
const STACK_BYTES: usize = 8 << 20;

/// Tells the window, from any thread, that there is something to take in.
pub(crate) type Wake = Arc<dyn Fn() + Send + Sync>;

pub(super) fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>> {
    let thread = std::thread::Builder::new().name(name.into()).stack_size(STACK_BYTES);
    thread.spawn(work).map_err(|error| {
        Diagnostic::error(Code::Device, format!("cannot start a thread to work on: {error}")).into()
    })
}

/// Runs `work`, so that a bug in it does not close the window.
pub(super) fn shielded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(Diagnostic::error(Code::Internal, "this is a bug in shadeport, not in your shader")
            .with_help("`shadeport check` on the same shader says more: please report that")
            .into())
    })
}

pub(super) struct Errand<T>(Receiver<Result<T>>);

impl<T: Send + 'static> Errand<T> {
    pub fn start(wake: &Wake, work: impl FnOnce() -> Result<T> + Send + 'static) -> Self {
        let ((sender, receiver), wake) = (mpsc::channel(), Arc::clone(wake));
        let spare = sender.clone();
        let started = spawn("errand", move || {
            _ = sender.send(shielded(work));
            wake();
        });
        started.err().into_iter().for_each(|error| _ = spare.send(Err(error)));
        Self(receiver)
    }

    /// The outcome, once, when there is one.
    pub fn outcome(&self) -> Option<Result<T>> {
        self.0.try_recv().ok()
    }

    /// Returns once the work has ended.
    pub fn wait(&self) {
        _ = self.0.recv();
    }
}
