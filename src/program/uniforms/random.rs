//! The numbers behind `--seed`.

use super::assign::Mismatch;
use crate::lower::Component;

/// SplitMix64. Snapshots depend on its numbers, so it is ours and must never change.
pub(super) struct Random(u64);

impl Random {
    /// Each name has a stream of its own, so adding a uniform does not change the others.
    pub fn new(seed: u64, name: &str) -> Self {
        name.bytes().fold(Self(seed), |mut random, byte| Self(random.next() ^ u64::from(byte)))
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// At least 0 and below 1.
    pub fn unit(&mut self) -> f64 {
        (self.next() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn between(&mut self, min: f64, max: f64, component: Component) -> Result<f64, Mismatch> {
        match component {
            _ if min > max => Err(Mismatch::Range),
            Component::Float => Ok(min + (max - min) * self.unit()),
            _ => Ok(min + ((max - min + 1.0) * self.unit()).floor()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stream_is_splitmix64() {
        let mut random = Random(0);
        assert_eq!([random.next(), random.next()], [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4]);
    }

    #[test]
    fn a_range_of_whole_numbers_includes_both_ends() {
        let draw = |seed| Random::new(seed, "n").between(1.0, 3.0, Component::Int).unwrap() as i32;
        assert_eq!((0..64).map(draw).collect::<std::collections::BTreeSet<_>>(), [1, 2, 3].into());
    }
}
