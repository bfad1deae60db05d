//! Sets of lanes.

use std::ops::{BitAnd, BitOr, Not};

use super::GROUPS;

/// For each group, a bit for each of its lanes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mask(pub [u16; GROUPS]);

impl Mask {
    pub const NONE: Self = Self([0; GROUPS]);

    pub const FIRST_QUAD: Self = {
        let mut mask = Self::NONE;
        mask.0[0] = 0xf;
        mask
    };

    /// The groups that have a lane.
    #[inline(always)]
    pub fn groups(self) -> impl ExactSizeIterator<Item = usize> + Clone {
        let mut bits = 0_u32;
        for (group, lanes) in self.0.into_iter().enumerate() {
            bits |= u32::from(lanes != 0) << group;
        }
        (0..bits.count_ones()).map(move |_| {
            let group = bits.trailing_zeros() as usize % GROUPS;
            bits &= bits - 1;
            group
        })
    }

    /// Every lane of each quad that has one.
    #[inline(always)]
    pub fn whole_quads(self) -> Self {
        Self(self.0.map(|lanes| ((lanes | lanes >> 1 | lanes >> 2 | lanes >> 3) & 0x1111) * 0xf))
    }

    pub fn each_quad(self) -> impl Iterator<Item = Self> {
        let alone = move |quad: usize| {
            let mut mask = Self::NONE;
            mask.0[quad / 4] = 0xf << (quad % 4 * 4);
            mask & self
        };
        (0..GROUPS * 4).map(alone).filter(|mask| *mask != Self::NONE)
    }
}

impl BitAnd for Mask {
    type Output = Self;
    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|group| self.0[group] & other.0[group]))
    }
}

impl BitOr for Mask {
    type Output = Self;
    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|group| self.0[group] | other.0[group]))
    }
}

impl Not for Mask {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0.map(|lanes| !lanes))
    }
}
