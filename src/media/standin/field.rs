//! Random patterns that tile, made a whole plane at a time because that is many times quicker.

/// Thirty-two well mixed bits for each `index` of the sequence `seed`.
pub(super) fn hash(seed: u32, index: u32) -> u32 {
    let mut bits = index.wrapping_mul(0x9e37_79b1) ^ seed.wrapping_add(1).wrapping_mul(0x7f4a_7c15);
    bits = (bits ^ bits >> 16).wrapping_mul(0x85eb_ca6b);
    bits = (bits ^ bits >> 13).wrapping_mul(0xc2b2_ae35);
    bits ^ bits >> 16
}

/// The same as a number in 0..1.
pub(super) fn random(seed: u32, index: u32) -> f32 {
    (hash(seed, index) >> 8) as f32 / (1 << 24) as f32
}

/// A smooth step from 0 at `from` to 1 at `to`, either way round.
pub(super) fn ramp(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// The whole number at or below `value`, and what is left over.
pub(super) fn split(value: f32) -> (i32, f32) {
    // `floor` is a function call on x86-64.
    let whole = value as i32 - i32::from(value < (value as i32) as f32);
    (whole, value - whole as f32)
}

/// A square of noise that repeats, with mean 0 and standard deviation 1.
pub(super) struct Field {
    side: usize,
    values: Vec<f32>,
}

impl Field {
    /// Octaves from `coarsest` features a side down to single texels, each `roughness` times as
    /// strong as the one before. Both sizes are powers of two.
    pub fn fractal(seed: u32, side: usize, coarsest: usize, roughness: f32) -> Self {
        let mut field = Self { side: coarsest, values: vec![0.0; coarsest * coarsest] };
        let mut strength = 1.0;
        loop {
            let seed = hash(seed, field.side as u32);
            for (index, value) in (0..).zip(&mut field.values) {
                *value += strength * (random(seed, index) - 0.5);
            }
            if field.side == side {
                return field.normalised();
            }
            (field, strength) = (field.doubled(), strength * roughness);
        }
    }

    /// The value at a texel.
    pub fn at(&self, x: i32, y: i32) -> f32 {
        let mask = self.side - 1;
        self.values[(y as usize & mask) * self.side + (x as usize & mask)]
    }

    /// The value between texels.
    pub fn sample(&self, x: f32, y: f32) -> f32 {
        let ((x, across), (y, down)) = (split(x), split(y));
        let row = |y| self.at(x, y) + (self.at(x + 1, y) - self.at(x, y)) * across;
        row(y) + (row(y + 1) - row(y)) * down
    }

    /// One step of corner cutting, whose limit is a smooth surface.
    fn doubled(&self) -> Self {
        let (side, mask) = (self.side, self.side - 1);
        let row = |y: usize| &self.values[(y & mask) * side..][..side];
        let cut = |near: f32, far: f32| 0.75 * near + 0.25 * far;
        let mut values = Vec::with_capacity(4 * side * side);
        let mut line = Vec::with_capacity(side + 2);
        for y in 0..2 * side {
            let (near, far) = (row(y / 2), row(y / 2 + if y % 2 == 0 { mask } else { 1 }));
            line.clear();
            line.push(cut(near[mask], far[mask]));
            line.extend(near.iter().zip(far).map(|(&near, &far)| cut(near, far)));
            line.push(line[1]);
            values.extend(line.windows(3).flat_map(|w| [cut(w[1], w[0]), cut(w[1], w[2])]));
        }
        Self { side: 2 * side, values }
    }

    fn normalised(mut self) -> Self {
        let some = || self.values.iter().step_by(61);
        let count = some().len() as f32;
        let mean = some().sum::<f32>() / count;
        let variance = some().map(|value| (value - mean) * (value - mean)).sum::<f32>() / count;
        let scale = 1.0 / variance.sqrt();
        self.values.iter_mut().for_each(|value| *value = (*value - mean) * scale);
        self
    }
}

/// Scattered points that repeat, one in each square of a grid.
pub(super) struct Cells {
    count: i32,
    /// Squares a texel.
    scale: f32,
    points: Vec<[f32; 2]>,
}

/// The nearest point, with distances in squares of the grid.
pub(super) struct Cell {
    pub id: u32,
    pub distance: f32,
    /// How much farther the runner-up is: zero between two cells.
    pub gap: f32,
}

impl Cells {
    /// `count` squares, a power of two, across `side` texels.
    pub fn new(seed: u32, side: u32, count: u32) -> Self {
        let point = |index| [0, 1].map(|axis| 0.1 + 0.8 * random(seed, 2 * index + axis));
        let points = (0..count * count).map(point).collect();
        Self { count: count as i32, scale: count as f32 / side as f32, points }
    }

    pub fn at(&self, x: f32, y: f32) -> Cell {
        let ((column, across), (row, down)) = (split(x * self.scale), split(y * self.scale));
        let mask = self.count - 1;
        let (mut id, mut first, mut second) = (0, f32::MAX, f32::MAX);
        for dy in -1..=1 {
            for dx in -1..=1 {
                let index = ((row + dy) & mask) * self.count + ((column + dx) & mask);
                let [px, py] = self.points[index as usize];
                let (u, v) = (dx as f32 + px - across, dy as f32 + py - down);
                let squared = u * u + v * v;
                if squared < first {
                    (id, first, second) = (index as u32, squared, first);
                } else if squared < second {
                    second = squared;
                }
            }
        }
        Cell { id, distance: first.sqrt(), gap: second.sqrt() - first.sqrt() }
    }
}
