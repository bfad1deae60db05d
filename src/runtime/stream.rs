//! Runs a show on a thread of its own, and hands over what it makes.
//!
//! That overlaps rendering with encoding. It is also the only way to survive a shader that never
//! ends: a driver cannot be interrupted, so the thread is left behind with its device.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::error::PlayError;
use crate::diagnostic::{Error, Result};

/// Drivers recurse over a shader's blocks, as naga does.
const STACK_BYTES: usize = 64 << 20;
/// A frame and its progress report may wait, so memory does not grow with the length of a job.
const WAITING_MESSAGES: usize = 2;

enum Message<T> {
    Item(T),
    Progress { done: u64, total: u64 },
    Failed(Error),
}

/// The rendering thread's end of a stream. Its calls fail once nobody listens.
pub(super) struct Sink<T>(SyncSender<Message<T>>);

impl<T> Sink<T> {
    pub fn send(&self, item: T) -> Result<()> {
        self.post(Message::Item(item))
    }

    /// Also shows that the shader has not hung.
    pub fn progress(&self, done: u64, total: u64) -> Result<()> {
        self.post(Message::Progress { done, total })
    }

    fn post(&self, message: Message<T>) -> Result<()> {
        self.0.send(message).map_err(|_| PlayError::Crashed.into())
    }
}

/// Pictures or sound, as they are made. It ends after its first error.
pub(crate) struct Stream<'a, T> {
    messages: Receiver<Message<T>>,
    /// `None` once the stream has ended.
    worker: Option<JoinHandle<()>>,
    timeout: Option<Duration>,
    on_timeout: Box<dyn Fn() + 'a>,
    on_progress: Box<dyn FnMut(u64, u64) + 'a>,
}

impl<'a, T: Send + 'static> Stream<'a, T> {
    /// Starts `work`. If it is ever silent for `timeout`, `on_timeout` is called and the stream fails.
    pub(super) fn spawn(
        timeout: Option<Duration>,
        on_timeout: impl Fn() + 'a,
        work: impl FnOnce(&Sink<T>) -> Result<()> + Send + 'static,
    ) -> Result<Self> {
        let (sender, messages) = mpsc::sync_channel(WAITING_MESSAGES);
        let worker =
            thread::Builder::new().name("render".into()).stack_size(STACK_BYTES).spawn(|| {
                let sink = Sink(sender);
                if let Err(error) = work(&sink) {
                    _ = sink.post(Message::Failed(error));
                }
            });
        Ok(Self {
            messages,
            worker: Some(worker.map_err(PlayError::Thread)?),
            timeout,
            on_timeout: Box::new(on_timeout),
            on_progress: Box::new(|_, _| {}),
        })
    }

    /// Tells `report` how much of the job is done, and how much there is.
    pub fn with_progress(mut self, report: impl FnMut(u64, u64) + 'a) -> Self {
        self.on_progress = Box::new(report);
        self
    }

    /// Runs the stream to its end, and gives its last item.
    pub fn only(mut self) -> Result<T> {
        self.try_fold(None, |_, item| item.map(Some))?.ok_or_else(|| PlayError::Crashed.into())
    }
}

impl<T> Iterator for Stream<'_, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        self.worker.as_ref()?;
        let timeout = self.timeout.unwrap_or(Duration::MAX);
        loop {
            match self.messages.recv_timeout(timeout) {
                Ok(Message::Item(item)) => return Some(Ok(item)),
                Ok(Message::Progress { done, total }) => (self.on_progress)(done, total),
                Ok(Message::Failed(error)) => {
                    _ = self.worker.take()?.join();
                    return Some(Err(error));
                }
                Err(RecvTimeoutError::Timeout) => {
                    self.worker = None;
                    (self.on_timeout)();
                    return Some(Err(PlayError::Timeout(timeout).into()));
                }
                Err(RecvTimeoutError::Disconnected) => {
                    let panic = self.worker.take()?.join().err();
                    return panic.map(|_| Err(PlayError::Crashed.into()));
                }
            }
        }
    }
}
