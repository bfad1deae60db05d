//! Sound passes and audio channels out, and the microphone in.

#[cfg_attr(not(any(feature = "audio", target_os = "macos", windows)), path = "silent.rs")]
mod device;
mod mixer;
mod score;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::diagnostic::{Code, Diagnostic};
use crate::media::{Library, Microphone, Track};
use crate::program::{CompiledPass, Program};
use crate::project::PassId;
use crate::runtime::Engine;
use device::Stream;
use mixer::Mixer;
use score::Score;

/// Why a device cannot be used, and what to do about it.
struct Refusal {
    reason: String,
    help: &'static str,
}

impl Refusal {
    fn warning(self, effect: &str) -> Diagnostic {
        Diagnostic::warning(Code::Device, format!("{effect}: {}", self.reason)).with_help(self.help)
    }
}

/// Plays a shader's sound in step with its clock. The device is open only while there is some.
#[derive(Default)]
pub(crate) struct Speakers {
    mixer: Arc<Mutex<Mixer>>,
    stream: Option<Stream>,
    /// The Sound pass that the mixer has.
    pass: Option<Arc<CompiledPass>>,
    has_sound: bool,
    is_muted: bool,
    /// Whether opening the device has failed. It is tried again for the next shader with sound.
    is_refused: bool,
}

impl Speakers {
    /// Whether there is something to hear, unless it is muted.
    pub fn has_sound(&self) -> bool {
        self.has_sound && !self.is_refused
    }

    pub fn is_muted(&self) -> bool {
        self.is_muted
    }

    /// Speakers with nothing to play, as muted as these.
    pub fn emptied(self) -> Self {
        Self { is_muted: self.is_muted, ..Self::default() }
    }

    pub fn toggle_mute(&mut self) {
        self.is_muted = !self.is_muted;
    }

    /// Plays `tracks` and the Sound pass of `program` from now on.
    pub fn load<E: Engine>(
        &mut self,
        engine: &E,
        library: &Library,
        program: &Program,
        mut tracks: Vec<Arc<Track>>,
    ) {
        let pass = program.passes.iter().find(|pass| pass.id == PassId::SOUND).cloned();
        // A file that several channels read is heard once.
        tracks.sort_by_key(Arc::as_ptr);
        tracks.dedup_by(|a, b| Arc::ptr_eq(a, b));
        self.has_sound = pass.is_some() || !tracks.is_empty();
        self.is_refused &= self.has_sound;

        let mut mixer = lock(&self.mixer);
        mixer.tracks = tracks;
        if pass.as_ref().map(Arc::as_ptr) != self.pass.as_ref().map(Arc::as_ptr) {
            mixer.score = pass.is_some().then(|| Score::start(engine, library, program));
            self.pass = pass;
        }
    }

    /// Keeps up with the clock, and gives a warning the first time that something cannot be heard.
    pub fn follow(&mut self, time: f64, is_running: bool) -> Option<Diagnostic> {
        if !(is_running && self.has_sound() && !self.is_muted) {
            self.stream = None;
            return None;
        }
        if self.stream.is_some() {
            let mut mixer = lock(&self.mixer);
            mixer.follow(time);
            return mixer.score.as_mut()?.take_warning();
        }
        lock(&self.mixer).seek(time);
        let mixer = Arc::clone(&self.mixer);
        match device::play(move |frames, rate| lock(&mixer).fill(frames, rate)) {
            Ok(stream) => self.stream = Some(stream),
            Err(refusal) => {
                self.is_refused = true;
                return Some(refusal.warning("the window runs silent"));
            }
        }
        None
    }
}

fn lock(mixer: &Mutex<Mixer>) -> MutexGuard<'_, Mixer> {
    mixer.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Feeds a [`Microphone`] from the system's input until it is dropped.
pub(crate) struct Recorder {
    microphone: Microphone,
    _stream: Stream,
}

impl Recorder {
    pub fn open() -> Result<Self, Diagnostic> {
        let microphone = Microphone::default();
        let fed = microphone.clone();
        match device::record(move |samples| fed.push(samples)) {
            Ok(_stream) => Ok(Self { microphone, _stream }),
            Err(refusal) => Err(refusal.warning("the microphone is not heard")),
        }
    }

    pub fn microphone(&self) -> Microphone {
        self.microphone.clone()
    }
}
