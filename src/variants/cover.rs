//! Combinations of choices: all of them, or enough to hold every pair.

use super::name::mix;

/// Excludes the rows in which each of these axes has one of the marked choices.
type Rule = Vec<(usize, Vec<bool>)>;

/// How many dead ends one search may meet. Only rules that nearly contradict each other get there.
const PATIENCE: usize = 1 << 16;

/// Axes by their numbers of choices, and the combinations that are not wanted.
pub(super) struct Space {
    sizes: Vec<usize>,
    rules: Vec<Rule>,
    /// For each axis, the rules that name it.
    rules_of: Vec<Vec<usize>>,
}

impl Space {
    pub fn new(sizes: Vec<usize>, rules: Vec<Rule>) -> Self {
        let mut rules_of = vec![Vec::new(); sizes.len()];
        for (index, rule) in rules.iter().enumerate() {
            rule.iter().for_each(|&(axis, _)| rules_of[axis].push(index));
        }
        Self { sizes, rules, rules_of }
    }

    /// Whether no rule excludes `row`.
    pub fn allows(&self, row: &[usize]) -> bool {
        !self.rules.iter().any(|rule| rule.iter().all(|(axis, marked)| marked[row[*axis]]))
    }

    /// Every allowed row, with the last axis changing fastest, unless there are over `limit`.
    pub fn product(&self, limit: usize) -> Option<Vec<Vec<usize>>> {
        let count = self.sizes.iter().try_fold(1usize, |count, &size| count.checked_mul(size));
        let count = count.filter(|&count| count <= limit.max(PATIENCE))?;
        let row = |mut number: usize| {
            let mut row = self.sizes.clone();
            for digit in row.iter_mut().rev() {
                (*digit, number) = (number % *digit, number / *digit);
            }
            row
        };
        let rows: Vec<_> = (0..count).map(row).filter(|r| self.allows(r)).take(limit + 1).collect();
        (rows.len() <= limit).then_some(rows)
    }

    /// Allowed rows that hold every pair of choices that an allowed row can, unless that takes
    /// over `limit`.
    ///
    /// Each row starts from the first pair that is still missing, and fills the other axes in
    /// `order` with the choices that cover most new pairs.
    pub fn pairwise(&self, order: &[usize], limit: usize) -> Option<Vec<Vec<usize>>> {
        let mut missing = Pairs::all(&self.sizes);
        let mut rows = Vec::new();
        let points: Vec<Point> =
            order.iter().flat_map(|&a| (0..self.sizes[a]).map(move |c| (a, c))).collect();
        for (index, &first) in points.iter().enumerate() {
            for &second in &points[index + 1..] {
                if !missing.holds(first, second) {
                    continue;
                }
                let Some(row) = self.complete([first, second], order, &missing, rows.len()) else {
                    continue;
                };
                if rows.len() == limit {
                    return None;
                }
                missing.remove(&row);
                rows.push(row);
            }
        }
        Some(rows)
    }

    fn complete(
        &self,
        start: [Point; 2],
        order: &[usize],
        missing: &Pairs,
        number: usize,
    ) -> Option<Vec<usize>> {
        let mut search = Search {
            space: self,
            missing,
            row: vec![None; self.sizes.len()],
            gains: vec![0; missing.width],
            patience: PATIENCE,
            dice: number as u64,
        };
        let started = start.into_iter().all(|point| search.set(point));
        // Axes that rules name go first, so that a dead end shows before the free ones are filled.
        let mut rest: Vec<_> = order.iter().copied().filter(|&a| search.row[a].is_none()).collect();
        rest.sort_by_key(|&axis| self.rules_of[axis].is_empty());
        (started && search.fill(&rest)).then(|| search.row.into_iter().flatten().collect())
    }
}

/// An axis and one of its choices.
type Point = (usize, usize);

/// A set of pairs of points, as a square table.
struct Pairs {
    /// Where each axis's points start.
    starts: Vec<usize>,
    width: usize,
    table: Vec<bool>,
}

impl Pairs {
    /// Every pair of points of two different axes.
    fn all(sizes: &[usize]) -> Self {
        let axes: Vec<_> =
            sizes.iter().enumerate().flat_map(|(a, &size)| std::iter::repeat_n(a, size)).collect();
        let starts = (0..sizes.len()).map(|axis| axes.partition_point(|&a| a < axis)).collect();
        let table = axes.iter().flat_map(|a| axes.iter().map(move |b| a != b)).collect();
        Self { starts, width: axes.len(), table }
    }

    fn index(&self, (axis, choice): Point) -> usize {
        self.starts[axis] + choice
    }

    fn partners(&self, point: Point) -> &[bool] {
        &self.table[self.index(point) * self.width..][..self.width]
    }

    fn holds(&self, first: Point, second: Point) -> bool {
        self.partners(first)[self.index(second)]
    }

    fn remove(&mut self, row: &[usize]) {
        let indices: Vec<_> = row.iter().copied().enumerate().map(|p| self.index(p)).collect();
        for first in &indices {
            indices.iter().for_each(|second| self.table[first * self.width + second] = false);
        }
    }
}

/// A row that is being filled.
struct Search<'a> {
    space: &'a Space,
    missing: &'a Pairs,
    row: Vec<Option<usize>>,
    /// For each point, how many missing pairs it makes with the row so far.
    gains: Vec<u16>,
    patience: usize,
    /// Breaks ties, the same way in every run. Always taking the first doubles the rows needed.
    dice: u64,
}

impl Search<'_> {
    /// Adds `point` to the row, unless a rule forbids it.
    fn set(&mut self, point @ (axis, choice): Point) -> bool {
        self.row[axis] = Some(choice);
        let matches =
            |(axis, marked): &(usize, Vec<bool>)| self.row[*axis].is_some_and(|c| marked[c]);
        if self.space.rules_of[axis].iter().any(|&rule| self.space.rules[rule].iter().all(matches))
        {
            self.row[axis] = None;
            return false;
        }
        let partners = self.gains.iter_mut().zip(self.missing.partners(point));
        partners.for_each(|(gain, &is_missing)| *gain += u16::from(is_missing));
        true
    }

    fn unset(&mut self, point @ (axis, _): Point) {
        self.row[axis] = None;
        let partners = self.gains.iter_mut().zip(self.missing.partners(point));
        partners.for_each(|(gain, &is_missing)| *gain -= u16::from(is_missing));
    }

    fn fill(&mut self, axes: &[usize]) -> bool {
        let Some((&axis, rest)) = axes.split_first() else { return true };
        let mut points: Vec<_> = (0..self.space.sizes[axis]).map(|c| (axis, c)).collect();
        self.dice = mix(self.dice.wrapping_add(1));
        points.rotate_left((self.dice % self.space.sizes[axis] as u64) as usize);
        points.sort_by_key(|&point| std::cmp::Reverse(self.gains[self.missing.index(point)]));
        for point in points {
            if self.patience > 0 && self.set(point) {
                if self.fill(rest) {
                    return true;
                }
                self.unset(point);
            }
            self.patience = self.patience.saturating_sub(1);
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn pairs(rows: &[Vec<usize>]) -> BTreeSet<(Point, Point)> {
        let of_row = |row: &Vec<usize>| {
            let indices = (0..row.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
            indices.map(|(a, b)| ((a, row[a]), (b, row[b]))).collect::<Vec<_>>()
        };
        rows.iter().flat_map(of_row).collect()
    }

    #[test]
    fn forty_toggles_need_few_rows() {
        let order: Vec<_> = (0..40).collect();
        let rows = Space::new(vec![2; 40], Vec::new()).pairwise(&order, 100).unwrap();
        assert_eq!(pairs(&rows).len(), 40 * 39 / 2 * 4);
        assert!(rows.len() <= 16, "{} rows", rows.len());
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 64,
            rng_seed: RngSeed::Fixed(3),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn every_allowed_pair_is_covered_by_allowed_rows(
            sizes in prop::collection::vec(1..5usize, 3..6),
            rules in prop::collection::vec(prop::collection::vec((0..6usize, 0..4usize), 1..4), 0..5),
        ) {
            let entry = |&(axis, choice): &Point| {
                let axis = axis % sizes.len();
                (axis, (0..sizes[axis]).map(|c| c == choice).collect())
            };
            let rules = rules.iter().map(|rule| rule.iter().map(entry).collect()).collect();
            let order: Vec<_> = (0..sizes.len()).rev().collect();
            let space = Space::new(sizes.clone(), rules);
            let rows = space.pairwise(&order, 4096).unwrap();
            prop_assert!(rows.iter().all(|row| space.allows(row)));
            prop_assert_eq!(pairs(&rows), pairs(&space.product(4096).unwrap()));
        }
    }
}
