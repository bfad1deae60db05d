//! Frame rates, in the whole numbers that files hold.

/// How many ticks a frame lasts, on a clock of `ticks` a second. Rounding each frame's start, and
/// not its length, keeps the whole in time.
pub(super) fn delay(frame: u32, fps: f64, ticks: f64) -> u32 {
    let start = |frame: u32| (f64::from(frame) * ticks / fps).round();
    (start(frame + 1) - start(frame)) as u32
}

/// The last convergent of `value` whose terms are at most `largest`: 29.97002997 is 30000/1001.
pub(super) fn fraction(value: f64, largest: u32) -> [u32; 2] {
    let (mut rest, mut earlier, mut best) = (value, [0.0, 1.0], [1.0, 0.0]);
    loop {
        let next = [0, 1].map(|i| rest.floor() * best[i] + earlier[i]);
        if !next.iter().all(|&term| term <= f64::from(largest)) {
            break;
        }
        (earlier, best, rest) = (best, next, 1.0 / rest.fract());
    }
    match best.map(|term| term as u32) {
        [0, _] => [1, largest],
        [_, 0] => [largest, 1],
        terms => terms,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_comes_back_as_the_fraction_that_it_was() {
        for terms @ [above, below] in [[30_000, 1001], [24_000, 1001], [60, 1], [1, 3], [2997, 100]]
        {
            assert_eq!(fraction(f64::from(above) / f64::from(below), 65_535), terms);
        }
        assert_eq!([fraction(1e-9, 100), fraction(1e9, 100)], [[1, 100], [100, 1]]);
    }

    #[test]
    fn an_hour_of_rounded_delays_is_an_hour() {
        let fps = 30_000.0 / 1001.0;
        assert_eq!((0..107_892).map(|frame| delay(frame, fps, 1000.0)).sum::<u32>(), 3_599_996);
    }
}
