//! Sets of lanes.

use std::ops::{BitAnd, BitOr, Not};

use super::GROUPS;

/// For each group, a bit for each of its lanes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mask(pub [u16; GROUPS]);

/// A bit for each group. It yields their numbers.
#[derive(Clone, Copy)]
pub struct Groups(u8);

impl Groups {
    #[inline(always)]
    pub fn size(self) -> u32 {
        self.0.count_ones()
    }
}

impl Iterator for Groups {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let rest = self.0.checked_sub(1)? & self.0;
        Some(std::mem::replace(&mut self.0, rest).trailing_zeros() as usize % GROUPS)
    }
}

impl Mask {
    pub const NONE: Self = Self([0; GROUPS]);

    pub const FIRST_QUAD: Self = {
        let mut mask = Self::NONE;
        mask.0[0] = 0xf;
        mask
    };

    /// The groups that have a lane.
    #[inline(always)]
    pub fn groups(self) -> Groups {
        // In each four groups: a bit atop each that has a lane, then those bits side by side.
        const LOW: u64 = 0x7fff_7fff_7fff_7fff;
        let mut bits = 0;
        for (four, shift) in self.0.as_chunks::<4>().0.iter().zip([0, 4]) {
            let lanes = four.iter().rev().fold(0, |all, &lanes| all << 16 | u64::from(lanes));
            let tops = (((lanes & LOW) + LOW) | lanes) & !LOW;
            bits |= (tops.wrapping_mul(0x2000_4000_8001) >> 60) << shift;
        }
        Groups(bits as u8)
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
