//! When the next frame may be drawn.
//!
//! Presenting waits for the screen on most systems, but not on all, and not in a hidden window.

use std::time::{Duration, Instant};

/// For a screen that does not say.
const USUAL_MILLIHERTZ: u32 = 60_000;

pub(super) struct Pace {
    period: Duration,
    next: Instant,
}

impl Pace {
    pub fn new(now: Instant) -> Self {
        Self { period: period(None), next: now }
    }

    /// Keeps to the rate of a screen.
    pub fn set_rate(&mut self, millihertz: Option<u32>) {
        self.period = period(millihertz);
    }

    /// The earliest time for the next frame.
    pub fn next(&self) -> Instant {
        self.next
    }

    /// Lets the next frame start `now`.
    pub fn hurry(&mut self, now: Instant) {
        self.next = self.next.min(now);
    }

    /// Counts a frame that starts `now`. A late one is made up for, but a long wait is not.
    pub fn begin_frame(&mut self, now: Instant) {
        self.next = (self.next + self.period).clamp(now, now + self.period);
    }
}

fn period(millihertz: Option<u32>) -> Duration {
    let plausible = millihertz.filter(|rate| (20_000..=1_000_000).contains(rate));
    Duration::from_secs(1000) / plausible.unwrap_or(USUAL_MILLIHERTZ)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_keep_to_the_screen_though_each_starts_late() {
        let start = Instant::now();
        let mut pace = Pace::new(start);
        pace.set_rate(Some(100_000));
        for _ in 0..100 {
            pace.begin_frame(pace.next() + Duration::from_millis(3));
        }
        assert_eq!(pace.next() - start, Duration::from_secs(1));

        let later = start + Duration::from_secs(60);
        (0..2).for_each(|_| pace.begin_frame(later));
        assert_eq!(pace.next() - later, Duration::from_millis(10));
    }
}
