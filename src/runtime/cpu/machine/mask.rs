//! Sets of lanes.

use std::ops::{BitAnd, BitOr, Not};

use super::GROUPS;

/// For each group, a bit for each of its lanes.
#[derive(Clone, Copy, Debug, Eq)]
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
        for half in 0..GROUPS / 4 {
            let shift = 4 * half;
            let mut lanes = 0;
            for group in 0..4 {
                lanes |= u64::from(self.0[shift + group]) << (16 * group);
            }
            let tops = (((lanes & LOW) + LOW) | lanes) & !LOW;
            bits |= (tops.wrapping_mul(0x2000_4000_8001) >> 60) << shift;
        }
        Groups(bits as u8)
    }

    /// Every lane of each quad that has one.
    #[inline(always)]
    pub fn whole_quads(self) -> Self {
        self.with(self, |lanes, _| ((lanes | lanes >> 1 | lanes >> 2 | lanes >> 3) & 0x1111) * 0xf)
    }

    #[inline(always)]
    fn with(mut self, other: Self, join: impl Fn(u16, u16) -> u16) -> Self {
        for group in 0..GROUPS {
            self.0[group] = join(self.0[group], other.0[group]);
        }
        self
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

impl PartialEq for Mask {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        bytemuck::cast::<_, u128>(self.0) == bytemuck::cast::<_, u128>(other.0)
    }
}

impl BitAnd for Mask {
    type Output = Self;
    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        self.with(other, |ours, theirs| ours & theirs)
    }
}

impl BitOr for Mask {
    type Output = Self;
    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        self.with(other, |ours, theirs| ours | theirs)
    }
}

impl Not for Mask {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        self.with(self, |lanes, _| !lanes)
    }
}
