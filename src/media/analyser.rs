//! The two rows of an audio channel, as Web Audio's analyser makes them with its defaults.

use std::collections::VecDeque;
use std::f64::consts::TAU;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use super::{Samples, Texels, Track};

/// The width of each row.
const COLUMNS: usize = 512;

/// The samples that go into one spectrum.
const WINDOW: usize = 2048;

/// Files are analysed at `iSampleRate`, so that a pitch has one column whatever their own rate.
const SAMPLE_RATE: f64 = 44_100.0;

/// The site smooths once a frame. Smoothing at a fixed rate makes every frame rate agree with its 60.
const TICKS_A_SECOND: f64 = 60.0;

/// After this many ticks, a sound has faded below the lowest level that the spectrum shows.
const MEMORY_TICKS: i64 = 48;

/// The newest samples of a live input. Clones share them.
#[derive(Clone, Default)]
pub(crate) struct Microphone(Arc<Mutex<VecDeque<f32>>>);

impl Microphone {
    /// Adds mono samples in -1..1.
    #[cfg(feature = "viewer")]
    pub fn push(&self, samples: &[f32]) {
        let mut newest = self.newest();
        newest.extend(samples);
        let excess = newest.len().saturating_sub(WINDOW);
        newest.drain(..excess);
    }

    fn newest(&self) -> MutexGuard<'_, VecDeque<f32>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The smoothed spectrum of a signal.
pub(super) struct Analyser {
    magnitudes: Vec<f32>,
    /// The last tick of a track that went into `magnitudes`.
    tick: Option<i64>,
}

impl Analyser {
    pub fn new() -> Self {
        Self { magnitudes: vec![0.0; COLUMNS], tick: None }
    }

    /// The rows for a track that has played, looping, for `time` seconds.
    pub fn play(&mut self, track: &Track, time: f64) -> Texels {
        let window = |time: f64| {
            let start = (time * SAMPLE_RATE).round() - WINDOW as f64;
            let step = f64::from(track.rate) / SAMPLE_RATE;
            std::array::from_fn(|index| track.mono((start + index as f64) * step))
        };
        let now = (time.max(0.0) * TICKS_A_SECOND).round() as i64;
        let forgotten = (now - MEMORY_TICKS).max(0);
        let last = self.tick.filter(|tick| (forgotten..=now).contains(tick)).unwrap_or_else(|| {
            self.magnitudes.fill(0.0);
            forgotten
        });
        for tick in last..now {
            self.absorb(&window((tick + 1) as f64 / TICKS_A_SECOND));
        }
        self.tick = Some(now);
        self.rows(&window(time))
    }

    /// The rows for what a microphone has just heard.
    pub fn listen(&mut self, microphone: &Microphone) -> Texels {
        let mut window = [0.0; WINDOW];
        for (slot, sample) in window.iter_mut().rev().zip(microphone.newest().iter().rev()) {
            *slot = *sample;
        }
        self.absorb(&window);
        self.rows(&window)
    }

    fn absorb(&mut self, window: &[f32; WINDOW]) {
        for (magnitude, [re, im]) in self.magnitudes.iter_mut().zip(transform(window)) {
            *magnitude = 0.8 * *magnitude + 0.2 * (re * re + im * im).sqrt() / WINDOW as f32;
        }
    }

    fn rows(&self, window: &[f32; WINDOW]) -> Texels {
        let level = |&magnitude: &f32| (20.0 * libm::log10f(magnitude) + 100.0) * (255.0 / 70.0);
        let wave = window[..COLUMNS].iter().map(|sample| 128.0 * (1.0 + sample));
        texels(self.magnitudes.iter().map(level).chain(wave).map(|value| value as u8))
    }
}

/// The signal that the site makes up when it has no audio.
pub(super) fn synthetic(time: f64) -> Texels {
    // The site's constants are not quite 2 pi and 20 pi.
    const TURN: f64 = 62_831.0 / 10_000.0;
    let spectrum = (0..COLUMNS).map(|column| {
        let j = column as f64;
        if column < 3 {
            let beat = 0.5 + 0.5 * libm::sin(TURN * time);
            beat * beat * beat * beat * (1.0 - j / 3.0)
        } else {
            (0.75 + 0.25 * libm::sin(10.0 * j + 13.0 * time)) * libm::exp(-3.0 * j / COLUMNS as f64)
        }
    });
    let wave = (0..COLUMNS).map(|column| {
        let x = column as f64 / COLUMNS as f64;
        0.5 + 0.15 * libm::sin(17.0 * time + 10.0 * TURN * x) * libm::sin(23.0 * time + 1.9 * x)
    });
    texels(spectrum.chain(wave).map(|value| (255.0 * value) as u8))
}

fn texels(rows: impl Iterator<Item = u8>) -> Texels {
    Texels::flat(COLUMNS as u32, 2, Samples::R8(rows.collect()))
}

/// The Fourier transform of the samples under a Blackman window, as real and imaginary parts.
///
/// FFT crates choose their algorithm and fused operations by processor, which changes the result.
fn transform(samples: &[f32; WINDOW]) -> Vec<[f32; 2]> {
    static ROOTS: LazyLock<Vec<[f32; 2]>> = LazyLock::new(|| {
        let root = |index: usize| libm::sincos(-TAU * index as f64 / WINDOW as f64);
        (0..WINDOW).map(root).map(|(sin, cos)| [cos as f32, sin as f32]).collect()
    });
    let roots = &*ROOTS;
    let windowed = |index: usize| {
        let blackman = 0.42 - 0.5 * roots[index][0] + 0.08 * roots[2 * index % WINDOW][0];
        [samples[index] * blackman, 0.0]
    };
    let reversed = |index: usize| index.reverse_bits() >> (usize::BITS - WINDOW.ilog2());
    let mut bins: Vec<_> = (0..WINDOW).map(reversed).map(windowed).collect();
    for half in (0..WINDOW.ilog2()).map(|stage| 1 << stage) {
        for block in bins.chunks_exact_mut(2 * half) {
            let (evens, odds) = block.split_at_mut(half);
            let turns = roots.iter().step_by(WINDOW / (2 * half));
            for ((even, odd), [cos, sin]) in evens.iter_mut().zip(odds).zip(turns) {
                let [re, im] = [odd[0] * cos - odd[1] * sin, odd[0] * sin + odd[1] * cos];
                (*even, *odd) = ([even[0] + re, even[1] + im], [even[0] - re, even[1] - im]);
            }
        }
    }
    bins
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A sine that lies exactly on `column` of the spectrum.
    fn tone(column: usize, amplitude: f64, rate: u32) -> impl Iterator<Item = f64> {
        let hertz = column as f64 * SAMPLE_RATE / WINDOW as f64;
        (0..3 * rate)
            .map(move |i| amplitude * libm::sin(TAU * hertz * f64::from(i) / f64::from(rate)))
    }

    fn track(column: usize, amplitude: f64, rate: u32) -> Track {
        let frames = tone(column, amplitude, rate).map(|s| [(s * 32768.0).round() as i16; 2]);
        Track { rate, frames: frames.collect() }
    }

    fn loudest(rows: &Texels) -> (usize, u8) {
        let spectrum = rows.levels[0].bytes()[..COLUMNS].iter().copied();
        spectrum.enumerate().max_by_key(|&(_, level)| level).unwrap()
    }

    #[test]
    fn a_tone_has_its_column_and_level_at_any_sample_rate() {
        // The window leaves 0.42 / 2 of the amplitude: 0.0105 is -39.6 dB, or 220 of 255.
        for rate in [22_050, 44_100, 48_000] {
            assert_eq!(loudest(&Analyser::new().play(&track(20, 0.05, rate), 2.0)), (20, 220));
        }
    }

    #[test]
    fn the_second_row_is_the_waveform() {
        let rows = Analyser::new().play(&track(16, 0.5, 44_100), WINDOW as f64 / SAMPLE_RATE);
        let wave = &rows.levels[0].bytes()[COLUMNS..];
        assert_eq!([wave[0], wave[32], wave[64], wave[96], wave[128]], [128, 192, 128, 64, 128]);
    }

    #[test]
    fn seeking_gives_what_playing_gives() {
        let mut track = track(100, 0.3, 44_100);
        track.frames[40_000..].fill([0; 2]);
        let mut played = Analyser::new();
        let last = (0..=24).map(|frame| played.play(&track, f64::from(frame) / 24.0)).last();
        let sought = Analyser::new().play(&track, 1.0);
        assert!(loudest(&sought).1 > 100, "the tone is still fading");
        assert_eq!(last.unwrap(), sought);
        assert_eq!(loudest(&played.play(&track, 0.0)).1, 0, "rewinding forgets it");
    }

    #[test]
    fn a_microphone_is_heard() {
        let microphone = Microphone::default();
        microphone.push(&tone(77, 0.05, 44_100).map(|s| s as f32).collect::<Vec<_>>());
        assert_eq!(loudest(&Analyser::new().listen(&microphone)).0, 77);
    }
}
