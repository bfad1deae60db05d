//! Runs a show on a thread of its own, and hands over what it makes.
//!
//! That overlaps rendering with encoding. It is also the only way to survive a shader that never
//! ends: a driver cannot be interrupted, so the thread is left behind with its device.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::error::PlayError;
use crate::diagnostic::{Error, Result};

/// Drivers recurse over a shader's blocks, as naga does.
const STACK_BYTES: usize = 64 << 20;
/// A frame and its progress report may wait, so memory does not grow with the length of a job.
const WAITING_MESSAGES: usize = 2;
/// How often a waiting stream looks at its progress, the clock and its [`Cancel`].
const GLANCE: Duration = Duration::from_millis(20);

/// How far a job has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The steps that are done. Steps take about equally long.
    pub done: u64,
    /// The steps in all.
    pub total: u64,
    /// How many of the playback's frames are finished.
    pub frames: u32,
}

/// Stops jobs, from any thread. Clones stop the same ones.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Makes every job that was given this fail with [`Code::Cancelled`](crate::Code::Cancelled).
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

enum Message<T> {
    Item(T),
    /// Sent when a frame ends, so that it is heard at once. Other progress is only noted.
    Progress(Progress),
    Failed(Error),
}

/// The latest progress that nobody has heard yet. Noting it never waits for the listener.
type Note = Arc<Mutex<Option<Progress>>>;

/// The rendering thread's end of a stream. Its calls fail once nobody listens.
pub(super) struct Sink<T> {
    messages: SyncSender<Message<T>>,
    note: Note,
    frames: Cell<u32>,
    /// How many items this attempt has made, and how many any attempt has.
    made: Cell<u64>,
    sent: Cell<u64>,
}

impl<T> Sink<T> {
    pub fn send(&self, item: T) -> Result<()> {
        self.made.set(self.made.get() + 1);
        if self.made.get() <= self.sent.get() {
            return Ok(());
        }
        self.sent.set(self.made.get());
        self.post(Message::Item(item))
    }

    /// Also shows that the shader has not hung.
    pub fn progress(&self, progress: Progress) -> Result<()> {
        if self.frames.replace(progress.frames) != progress.frames
            || progress.done == progress.total
        {
            *lock(&self.note) = None;
            return self.post(Message::Progress(progress));
        }
        *lock(&self.note) = Some(progress);
        if Arc::strong_count(&self.note) > 1 { Ok(()) } else { Err(PlayError::Cancelled.into()) }
    }

    /// Lets the work start again. The items that were sent already are not sent twice.
    pub fn retry(&self) {
        self.made.set(0);
    }

    fn post(&self, message: Message<T>) -> Result<()> {
        self.messages.send(message).map_err(|_| PlayError::Cancelled.into())
    }
}

/// Frames or sound, as they are made on another thread, which keeps just ahead of the reader.
///
/// It ends after its first error. Dropping it stops the work.
pub struct Stream<'a, T> {
    messages: Receiver<Message<T>>,
    note: Note,
    /// `None` once the stream has ended.
    worker: Option<JoinHandle<()>>,
    leash: Leash<'a>,
    on_progress: Box<dyn FnMut(Progress) + 'a>,
}

/// When and how a stream's work is stopped.
pub(super) struct Leash<'a> {
    /// How long the work may be silent.
    pub timeout: Option<Duration>,
    pub cancel: Cancel,
    /// Stops the work as far as it can be stopped. It is told whether the work seems stuck.
    pub stop: Box<dyn Fn(bool) + 'a>,
}

impl<'a, T: Send + 'static> Stream<'a, T> {
    pub(super) fn spawn(
        leash: Leash<'a>,
        work: impl FnOnce(&Sink<T>) -> Result<()> + Send + 'static,
    ) -> Result<Self> {
        let (sender, messages) = mpsc::sync_channel(WAITING_MESSAGES);
        let note = Note::default();
        let (frames, made, sent) = Default::default();
        let sink = Sink { messages: sender, note: Arc::clone(&note), frames, made, sent };
        let pool = own_pool()
            .transpose()
            .map_err(|error| PlayError::Thread(std::io::Error::other(error)))?;
        let run = move || {
            if let Err(error) = work(&sink) {
                _ = sink.post(Message::Failed(error));
            }
        };
        let worker = thread::Builder::new().name("render".into()).stack_size(STACK_BYTES).spawn(
            || match pool {
                Some(pool) => pool.install(|| stacker::grow(STACK_BYTES, run)),
                None => run(),
            },
        );
        let worker = Some(worker.map_err(PlayError::Thread)?);
        Ok(Self { messages, note, worker, leash, on_progress: Box::new(|_| {}) })
    }

    /// Has `report` called as the work goes on, on the thread that reads the stream.
    pub fn with_progress(mut self, report: impl FnMut(Progress) + 'a) -> Self {
        self.on_progress = Box::new(report);
        self
    }

    /// Runs the stream to its end, and gives its last item.
    pub(crate) fn only(mut self) -> Result<T> {
        self.try_fold(None, |_, item| item.map(Some))?.ok_or_else(|| PlayError::Crashed.into())
    }
}

impl<T> Stream<'_, T> {
    /// Ends the stream without waiting for its thread.
    fn give_up(&mut self, error: PlayError) -> Option<Result<T>> {
        self.worker = None;
        (self.leash.stop)(matches!(error, PlayError::Timeout(_)));
        Some(Err(error.into()))
    }
}

impl<T> Iterator for Stream<'_, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        self.worker.as_ref()?;
        let (timeout, mut heard) = (self.leash.timeout.unwrap_or(Duration::MAX), Instant::now());
        while !self.leash.cancel.is_cancelled() {
            let progress = match self.messages.recv_timeout(GLANCE.min(timeout)) {
                Ok(Message::Item(item)) => return Some(Ok(item)),
                Ok(Message::Progress(progress)) => Some(progress),
                Ok(Message::Failed(error)) => {
                    _ = self.worker.take()?.join();
                    return Some(Err(error));
                }
                Err(RecvTimeoutError::Timeout) => lock(&self.note).take(),
                Err(RecvTimeoutError::Disconnected) => {
                    let panic = self.worker.take()?.join().err();
                    return panic.map(|_| Err(PlayError::Crashed.into()));
                }
            };
            if let Some(progress) = progress {
                (self.on_progress)(progress);
                heard = Instant::now();
            } else if heard.elapsed() >= timeout {
                return self.give_up(PlayError::Timeout(timeout));
            }
        }
        self.give_up(PlayError::Cancelled)
    }
}

impl<T> Drop for Stream<'_, T> {
    fn drop(&mut self) {
        if self.worker.is_some() {
            (self.leash.stop)(false);
        }
    }
}

/// Threads for a job that is started on one of rayon's. Its reader blocks that thread, and if all
/// were blocked so, none would be left to draw. It is small, since such a caller is parallel already.
fn own_pool() -> Option<Result<rayon::ThreadPool, rayon::ThreadPoolBuildError>> {
    const MOST_THREADS: usize = 4;
    rayon::current_thread_index()?;
    Some(
        rayon::ThreadPoolBuilder::new()
            .num_threads(rayon::current_num_threads().min(MOST_THREADS))
            .build(),
    )
}

fn lock(note: &Note) -> MutexGuard<'_, Option<Progress>> {
    note.lock().unwrap_or_else(PoisonError::into_inner)
}
