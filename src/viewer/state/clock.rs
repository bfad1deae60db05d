//! The shader's time, which follows the real one unless it is paused.

use std::time::{Duration, Instant};

use chrono::{Datelike, Local, Timelike};

use crate::runtime::Tick;

/// `iFrameRate` until it is measured. Its period is `iTimeDelta` of a frame that follows none.
const USUAL_RATE: f64 = 60.0;
/// How often the frame rate is averaged anew.
const RATE_PERIOD: Duration = Duration::from_millis(500);

#[derive(Clone, Debug)]
pub(crate) struct Clock {
    /// `iTime` of the last frame, or of the next if the clock was set since.
    time: f64,
    is_paused: bool,
    /// When the last frame was, unless the clock was stopped or set since.
    last: Option<Instant>,
    /// Whether frames were left out since the last one, though time ran on.
    has_gap: bool,
    rate: f64,
    /// Since when frames have been counted, and how many there were.
    count: Option<(Instant, u32)>,
}

impl Clock {
    /// A clock that stays at `time` until its first frame, so that loading takes none of it.
    pub fn new(time: f64, is_paused: bool) -> Self {
        Self { time, is_paused, last: None, has_gap: false, rate: USUAL_RATE, count: None }
    }

    pub fn time(&self) -> f64 {
        self.time
    }

    pub fn is_paused(&self) -> bool {
        self.is_paused
    }

    /// Frames a second.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    pub fn set_paused(&mut self, is_paused: bool) {
        (self.is_paused, self.last, self.count) = (is_paused, None, None);
    }

    /// Makes `time` that of the next frame.
    pub fn seek(&mut self, time: f64) {
        (self.time, self.last) = (time, None);
    }

    /// Pauses, one usual frame further on.
    pub fn step(&mut self) {
        self.set_paused(true);
        self.time += 1.0 / USUAL_RATE;
    }

    /// Says that no frames are drawn for now. The next one does not get the gap as its delta.
    pub fn skip(&mut self) {
        (self.has_gap, self.count) = (true, None);
    }

    /// Moves on to a frame that is drawn `now`.
    pub fn tick(&mut self, now: Instant) -> Tick {
        let passed = self.last.map(|last| now.duration_since(last).as_secs_f64());
        self.time += passed.unwrap_or(0.0);
        if !self.is_paused {
            self.last = Some(now);
            self.count_frame(now);
        }
        let has_gap = std::mem::take(&mut self.has_gap);
        let delta = passed.filter(|_| !has_gap).unwrap_or(1.0 / USUAL_RATE);
        Tick { time: self.time, delta, rate: self.rate, date: date() }
    }

    fn count_frame(&mut self, now: Instant) {
        self.count = Some(match self.count {
            Some((since, frames)) if now - since < RATE_PERIOD => (since, frames + 1),
            Some((since, frames)) => {
                self.rate = f64::from(frames + 1) / (now - since).as_secs_f64();
                (now, 0)
            }
            None => (now, 0),
        });
    }
}

/// The value of `iDate`: local time, to the millisecond.
pub(crate) fn date() -> [f64; 4] {
    let now = Local::now();
    let milliseconds = f64::from(now.timestamp_subsec_millis());
    let seconds = f64::from(now.num_seconds_from_midnight()) + milliseconds / 1000.0;
    [now.year().into(), now.month0().into(), now.day().into(), seconds]
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Ticks at so many milliseconds after one moment, and gives the time and the delta.
    fn ticker() -> impl Fn(&mut Clock, u64) -> (f64, f64) {
        let start = Instant::now();
        move |clock, milliseconds| {
            let tick = clock.tick(start + Duration::from_millis(milliseconds));
            (tick.time, tick.delta)
        }
    }

    #[test]
    fn time_starts_with_the_first_frame_and_stands_still_while_paused() {
        let (mut clock, at) = (Clock::new(2.0, false), ticker());
        assert_eq!(at(&mut clock, 5000), (2.0, 1.0 / 60.0));
        assert_eq!(at(&mut clock, 5250), (2.25, 0.25));
        clock.set_paused(true);
        assert_eq!(at(&mut clock, 6000), (2.25, 1.0 / 60.0));
        assert_eq!(at(&mut clock, 7000), (2.25, 1.0 / 60.0));
        clock.set_paused(false);
        assert_eq!(at(&mut clock, 8000), (2.25, 1.0 / 60.0));
        assert_eq!(at(&mut clock, 11_000), (5.25, 3.0));
    }

    #[test]
    fn a_hidden_window_loses_no_time_and_gets_no_long_delta() {
        let (mut clock, at) = (Clock::new(0.0, false), ticker());
        at(&mut clock, 0);
        clock.skip();
        assert_eq!(at(&mut clock, 60_000), (60.0, 1.0 / 60.0));
        assert_eq!(clock.rate(), 60.0);
    }

    #[test]
    fn the_rate_is_averaged_twice_a_second() {
        let (mut clock, at) = (Clock::new(0.0, false), ticker());
        (0..10).for_each(|frame| _ = at(&mut clock, frame * 50));
        assert_eq!(clock.rate(), 60.0);
        at(&mut clock, 500);
        assert_eq!(clock.rate(), 20.0);
    }
}
