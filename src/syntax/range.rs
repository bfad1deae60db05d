//! The range of values that a comment gives.

use std::ops::RangeInclusive;

/// The first range in `comment` that is spelt as `[0, 10]`, `0..1` or `0 to 1`.
pub(crate) fn range_in(comment: &str) -> Option<RangeInclusive<f64>> {
    const LONGEST: usize = 1024;
    let comment = &comment[..comment.floor_char_boundary(LONGEST)];
    let is_digit = |c: char| c.is_ascii_digit() || matches!(c, '.' | '-');
    let number = |text: &str| text.trim().parse().ok().filter(|it: &f64| it.is_finite());
    let rising = |low: &str, high: &str| {
        Some(number(low)?..=number(high)?).filter(|it| it.start() < it.end())
    };

    let bracketed = comment.split('[').skip(1).filter_map(|rest| {
        let inner = rest.split_once([']', ')'])?.0;
        let (low, high) = inner.split_once([',', ';']).or_else(|| inner.split_once(" - "))?;
        rising(low, high)
    });
    let joined = ["...", "..", " to "].into_iter().flat_map(|joint| comment.match_indices(joint));
    let joined = joined.filter_map(|(at, joint)| {
        let low = comment[..at].trim_end().rsplit(|c| !is_digit(c)).next()?;
        let high = comment[at + joint.len()..].trim_start().split(|c| !is_digit(c)).next()?;
        rising(low, high.trim_end_matches('.'))
    });
    bracketed.chain(joined).next()
}

#[cfg(test)]
mod tests {
    use super::range_in;

    #[test]
    fn ranges_are_read_in_several_spellings() {
        for comment in
            ["[-1, 2.5]", "size, -1..2.5", "(-1. .. 2.5)", "from -1 to 2.5.", "[-1...2.5]"]
        {
            assert_eq!(range_in(comment), Some(-1.0..=2.5), "{comment}");
        }
        for comment in ["[1] a paper", "wait... 3", "[2, 1]", "set to 1"] {
            assert_eq!(range_in(comment), None, "{comment}");
        }
    }
}
