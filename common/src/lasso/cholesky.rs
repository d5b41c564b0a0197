//! The Cholesky factor of a support's inner products, which takes in many columns at a time.

use pulp::{Simd, with_simd};

use crate::kernels::{Rows, add_scaled_with, arch, dot_with, padded, scale, subtract_rows};

/// A column needs this share of its sum of squares outside the span of those before it. Then no
/// coefficient loses more than a few digits.
const LEAST_UNEXPLAINED: f64 = 1e-4;

pub(super) struct Newcomer {
    /// Its place in a row of products.
    pub(super) variable: usize,
    pub(super) with_target: f64,
    pub(super) pull: f64,
}

/// L with LLᵀ = Z_AᵀZ_A, and the solution of `Z_Aᵀ (y − Z_A b) = λ pull` for any λ.
///
/// Unlike a [`Factor`](super::Factor) it knows nothing of the columns outside the support, so it
/// takes a third of the arithmetic to build.
#[derive(Default)]
pub(super) struct Cholesky {
    /// Each row is followed by zeros, up to a multiple of eight values.
    lower: Rows<f64>,
    per_diagonal: Vec<f64>,
    /// Two rows: L⁻¹ Z_Aᵀy and L⁻¹ pull, followed by zeros.
    sides: Rows<f64>,
    /// One column for each newcomer: its inner products, and then its row of L.
    panel: Rows<f64>,
    rest: Rows<f64>,
    room: usize,
}

impl Cholesky {
    pub(super) fn size(&self) -> usize {
        self.per_diagonal.len()
    }

    /// Keeps the first columns, and the memory.
    pub(super) fn truncate(&mut self, size: usize) {
        let dropped = size..self.size();
        if !dropped.is_empty() {
            (0..2).for_each(|side| self.sides[side][dropped.clone()].fill(0.0));
            self.per_diagonal.truncate(size);
        }
    }

    /// Appends columns, up to the first that nearly depends on those before it. `products` has a row
    /// for each column that the factor would then hold.
    pub(super) fn extend<'a, T: Copy + Into<f64> + 'a>(
        &mut self,
        newcomers: &[Newcomer],
        products: impl Iterator<Item = &'a [T]>,
    ) {
        let (known, size) = (self.size(), self.size() + newcomers.len());
        if size > self.room {
            self.room = size + size / 2;
            self.lower.reshape(self.room, self.room);
            self.sides.reshape(2, self.room);
            self.rest.reshape(1, self.room);
        }
        self.panel.clear();
        self.panel.reshape(size, newcomers.len());
        for (i, products) in products.enumerate() {
            let later = i.saturating_sub(known);
            for (value, newcomer) in self.panel[i][later..].iter_mut().zip(&newcomers[later..]) {
                *value = products[newcomer.variable].into();
            }
        }
        eliminate(self, newcomers);
    }

    /// Drops the column at `position`.
    pub(super) fn remove(&mut self, position: usize) {
        let size = self.size() - 1;
        // Without its row, each later one reaches one place past the diagonal. Givens rotations
        // clear that.
        for i in position..size {
            let pivot_row = &self.lower[i + 1];
            let length = (pivot_row[i].powi(2) + pivot_row[i + 1].powi(2)).sqrt();
            let (cos, sin) = (pivot_row[i] / length, pivot_row[i + 1] / length);
            let turn = |row: &mut [f64]| {
                (row[i], row[i + 1]) =
                    (cos * row[i] + sin * row[i + 1], cos * row[i + 1] - sin * row[i]);
            };
            (i + 1..=size).for_each(|later| turn(&mut self.lower[later]));
            (0..2).for_each(|side| turn(&mut self.sides[side]));
            let (earlier, row) = self.lower.split_at_row(i + 1);
            row[i + 1] = 0.0;
            earlier[i * row.len()..][..padded(i + 1)].copy_from_slice(&row[..padded(i + 1)]);
            self.per_diagonal[i] = length.recip();
        }
        self.truncate(size);
    }

    /// Writes one coefficient for each column.
    pub(super) fn solve(&mut self, penalty: f64, coefficients: &mut Vec<f64>) {
        coefficients.resize(self.size(), 0.0);
        if !coefficients.is_empty() {
            substitute_back(self, penalty, coefficients);
        }
    }
}

#[with_simd(eliminate = arch())]
#[inline(always)]
fn eliminate_with<'a, S: Simd>(simd: S, factor: &'a mut Cholesky, newcomers: &'a [Newcomer]) {
    let Cholesky { lower, per_diagonal, sides, panel, .. } = factor;
    let (known, width) = (per_diagonal.len(), newcomers.len().next_multiple_of(S::F64_LANES));
    for i in 0..known + newcomers.len() {
        let (earlier, row) = panel.split_at_row(i);
        let (stride, own) = (row.len(), &mut lower[i][..padded(i + 1)]);
        let newcomer = i.checked_sub(known);
        if let Some(at) = newcomer {
            own[i / 8 * 8..].fill(0.0);
            for (value, row) in own.iter_mut().zip(earlier.chunks_exact(stride)) {
                *value = row[at];
            }
        }
        // The newcomers before this one have all of their rows.
        let first = newcomer.unwrap_or(0) / S::F64_LANES * S::F64_LANES;
        let terms = earlier.chunks_exact(stride).zip(&*own).map(|(row, &by)| (&row[first..], by));
        subtract_rows(simd, &mut row[first..width], terms);
        if let Some(at) = newcomer {
            if row[at] < LEAST_UNEXPLAINED {
                return;
            }
            own[i] = row[at].sqrt();
            per_diagonal.push(own[i].recip());
            for (side, value) in [(0, newcomers[at].with_target), (1, newcomers[at].pull)] {
                let side = &mut sides[side][..own.len()];
                side[i] = (value - dot_with(simd, own, side)) * per_diagonal[i];
            }
        }
        scale(simd, &mut row[first..width], per_diagonal[i]);
    }
}

#[with_simd(substitute_back = arch())]
#[inline(always)]
fn substitute_back_with<'a, S: Simd>(
    simd: S,
    factor: &'a mut Cholesky,
    penalty: f64,
    coefficients: &'a mut [f64],
) {
    let Cholesky { lower, per_diagonal, sides, rest, .. } = factor;
    let rest = &mut rest[0][..padded(coefficients.len())];
    rest.copy_from_slice(&sides[0][..rest.len()]);
    add_scaled_with(simd, rest, -penalty, &sides[1]);
    // Eight at a time, so that what is left of the earlier ones stays in registers for all eight.
    for (eighth, some) in coefficients.chunks_mut(8).enumerate().rev() {
        let first = 8 * eighth;
        let (earlier, own) = rest.split_at_mut(first);
        let mut own = own.as_chunks::<8>().0[0];
        for at in (0..8).rev() {
            if let Some(coefficient) = some.get_mut(at) {
                *coefficient = own[at] * per_diagonal[first + at];
                let row = &lower[first + at].as_chunks::<8>().0[eighth];
                (0..at).for_each(|before| own[before] -= *coefficient * row[before]);
            }
        }
        subtract_rows(simd, earlier, (first..).zip(&*some).map(|(i, &by)| (&lower[i], by)));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::data::Variables;
    use crate::kernels::{dot, on_each_instruction_set};
    use crate::testing::{random_variables, seeded};

    /// The target is variable 0, and a column's pull is its number.
    fn extend(
        factor: &mut Cholesky,
        variables: &Variables,
        support: &mut Vec<usize>,
        new: &[usize],
    ) {
        let row = |&j: &usize| {
            (0..variables.count()).map(|k| dot(variables.unit(j), variables.unit(k))).collect()
        };
        support.extend(new);
        let rows: Vec<Vec<f64>> = support.iter().map(row).collect();
        let with_target = |j| dot(variables.unit(j), variables.unit(0));
        let newcomer =
            |&j: &usize| Newcomer { variable: j, with_target: with_target(j), pull: j as f64 };
        factor
            .extend(&new.iter().map(newcomer).collect::<Vec<_>>(), rows.iter().map(Vec::as_slice));
        support.truncate(factor.size());
    }

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn the_equations_hold_as_columns_come_and_go_and_in_the_same_bits_on_each_processor(
            seed: u64,
            changes in prop::collection::vec((1..20_usize, prop::collection::vec(0..100_usize, 0..6)), 1..6),
        ) {
            let (variables, mut solutions) = (random_variables(seed, 200, 100), Vec::new());
            on_each_instruction_set(|| {
                let (mut factor, mut support, mut b) = (Cholesky::default(), Vec::new(), Vec::new());
                let mut unused = 1..;
                for (count, leavers) in &changes {
                    let (new, before): (Vec<_>, _) = (unused.by_ref().take(*count).collect(), support.len());
                    extend(&mut factor, &variables, &mut support, &new);
                    assert_eq!(support.len(), before + count);
                    for leaver in leavers.iter().take(support.len()) {
                        factor.remove(leaver % support.len());
                        support.remove(leaver % support.len());
                    }
                    factor.solve(0.001, &mut b);
                    for &j in &support {
                        let product = |k| dot(variables.unit(j), variables.unit(k));
                        let fitted: f64 = support.iter().zip(&b).map(|(&k, b)| b * product(k)).sum();
                        assert!((product(0) - fitted - 0.001 * j as f64).abs() < 1e-12);
                    }
                }
                if !matches!(arch(), pulp::Arch::Scalar) {
                    solutions.push(b);
                }
            });
            assert!(solutions.windows(2).all(|pair| pair[0] == pair[1]));
        }
    }

    #[test]
    fn a_copy_of_an_earlier_column_ends_the_batch() {
        let variables = random_variables(1, 50, 9);
        let (mut factor, mut support) = (Cholesky::default(), Vec::new());
        extend(&mut factor, &variables, &mut support, &[1, 2, 3, 2, 4]);
        extend(&mut factor, &variables, &mut support, &[1, 5]);
        extend(&mut factor, &variables, &mut support, &[6]);
        assert_eq!(support, [1, 2, 3, 6]);
    }
}
