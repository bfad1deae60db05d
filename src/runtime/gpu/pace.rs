//! How much of a draw goes to the device at once.
//!
//! A desktop resets a GPU that spends about two seconds on one submission. So a draw goes in bands,
//! which start small and grow for as long as they prove quick.

use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

const FIRST_PIXELS: u32 = 1 << 14;
const FEWEST_PIXELS: u32 = 1 << 11;
/// However quick the bands so far were: the next may hold the costly part of the picture.
const MOST_PIXELS: u32 = 1 << 20;
const MOST_GROWTH: f64 = 4.0;
const AIM: Duration = Duration::from_millis(100);

/// The pixels in the next band of one pass.
pub(super) struct Pace(AtomicU32);

impl Pace {
    /// For draws that can wait to time each band.
    pub fn cautious() -> Self {
        Self(FIRST_PIXELS.into())
    }

    /// For draws in real time, which cannot.
    pub fn brisk() -> Self {
        Self(MOST_PIXELS.into())
    }

    /// The rows of the next band. Even, so that no quad of pixels is split.
    pub fn rows(&self, width: u32) -> u32 {
        (self.0.load(Ordering::Relaxed) / width).max(1).next_multiple_of(2)
    }

    /// Takes note that a band of `pixels` took `time`.
    pub fn learn(&self, pixels: u32, time: Duration) {
        let fitting = f64::from(pixels) * AIM.as_secs_f64() / time.as_secs_f64();
        let most = f64::from(self.0.load(Ordering::Relaxed)) * MOST_GROWTH;
        self.0
            .store((fitting.min(most) as u32).clamp(FEWEST_PIXELS, MOST_PIXELS), Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The time of each band of a 1920x1080 draw whose pixels take `cost` each.
    fn bands(cost: Duration) -> Vec<Duration> {
        let (pace, mut left, mut times) = (Pace::cautious(), 1080, Vec::new());
        while left > 0 {
            let rows = pace.rows(1920).min(left);
            pace.learn(rows * 1920, cost * rows * 1920);
            times.push(cost * rows * 1920);
            left -= rows;
        }
        times
    }

    #[test]
    fn a_draw_of_a_minute_stays_far_from_the_watchdog_and_a_quick_one_takes_few_bands() {
        let slow = bands(Duration::from_micros(30));
        assert!(slow.iter().sum::<Duration>() > Duration::from_secs(60));
        assert!(slow.iter().all(|&time| time < Duration::from_millis(500)), "{slow:?}");
        assert_eq!(bands(Duration::from_nanos(1)).len(), 5);
    }
}
