//! The weighted Lasso on a few columns, solved exactly.

use pulp::{Simd, with_simd};

use super::{Factor, Gram, KKT_TOLERANCE};
use crate::kernels::{Rows, arch, evaluate, subtract_rows};

/// Which of the two penalties a column takes.
#[derive(Clone, Copy)]
pub(crate) enum Group {
    First,
    Second,
}

/// A coefficient this close to zero leaves the support. It is below what the tolerance lets in,
/// so no column goes in and out for ever.
const SMALLEST_COEFFICIENT: f64 = 0.01 * KKT_TOLERANCE;
/// Violations within this share of the worst are ties, which go to the first slot. Otherwise
/// rounding would choose between linked markers, and a change of units could change the choice.
const TIE: f64 = 1e-7;

/// Minimises `½ ‖y − Zb‖² + Σ λ_group(j) weight_j |b_j|` by changing one column of the support at
/// a time (Osborne, Presnell and Turlach, 2000), starting from the previous solution.
///
/// Unlike coordinate descent it takes no longer on strongly correlated columns, and a solve that
/// keeps the support is a single pass over the slots.
#[derive(Clone)]
pub(crate) struct ActiveSet {
    factor: Factor,
    /// One row a group, zero in the other group's slots.
    weights: Rows<f64>,
    /// One row each, by slot. Signs are zero outside the support.
    signs: Rows<f64>,
    /// Where the search stands; meaningful in the support only.
    coefficients: Rows<f64>,
    /// The factor's solution at the penalties.
    proposal: Rows<f64>,
    excess: Rows<f64>,
    /// Columns that depend on the support and cannot replace any of it.
    barred: Vec<usize>,
    penalties: [f64; 2],
}

impl ActiveSet {
    /// Starts from zero, with one weight a slot.
    pub(crate) fn new(gram: &Gram, weights: impl IntoIterator<Item = (Group, f64)>) -> Self {
        let mut solver = Self {
            factor: Factor::new(gram),
            weights: Rows::default(),
            signs: Rows::default(),
            coefficients: Rows::default(),
            proposal: Rows::default(),
            excess: Rows::default(),
            barred: Vec::new(),
            penalties: [0.0; 2],
        };
        solver.add_weights(gram, 0, weights);
        solver
    }

    /// Takes in the slots from `known` on, which the Gram matrix has gained, at zero.
    pub(crate) fn extend(
        &mut self,
        gram: &Gram,
        known: usize,
        weights: impl IntoIterator<Item = (Group, f64)>,
    ) {
        self.factor.extend(gram, known);
        self.add_weights(gram, known, weights);
    }

    fn add_weights(
        &mut self,
        gram: &Gram,
        known: usize,
        weights: impl IntoIterator<Item = (Group, f64)>,
    ) {
        for row in [&mut self.signs, &mut self.coefficients, &mut self.proposal, &mut self.excess] {
            row.reshape(1, gram.size());
        }
        self.weights.reshape(2, gram.size());
        for (slot, (group, weight)) in (known..).zip(weights) {
            // Neither zero nor infinite, so that no product with a penalty is NaN.
            self.weights[group as usize][slot] = weight.clamp(1e-250, 1e250);
        }
    }

    /// Takes over the solution of a clone.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.factor.copy_from(&other.factor);
        self.signs.copy_rows(&other.signs, 1);
        self.coefficients.copy_rows(&other.coefficients, 1);
    }

    fn refactor(&mut self, gram: &Gram) {
        let solution: Vec<_> = self.solution().collect();
        self.factor = Factor::new(gram);
        self.signs[0].fill(0.0);
        for (slot, coefficient) in solution {
            self.insert(gram, slot, coefficient.signum(), coefficient);
        }
    }

    pub(crate) fn has_columns_in(&self, group: Group) -> bool {
        self.weights[group as usize].iter().any(|&weight| weight > 0.0)
    }

    pub(crate) fn factor(&self) -> &Factor {
        &self.factor
    }

    /// The `(slot, coefficient)` of each column of the support.
    pub(crate) fn solution(&self) -> impl Iterator<Item = (usize, f64)> {
        self.factor.support().iter().map(|&slot| (slot, self.coefficients[0][slot]))
    }

    /// Of the penalised solution.
    pub(crate) fn rss(&self, gram: &Gram) -> f64 {
        let explained = self.solution().map(|(slot, coefficient)| {
            coefficient * gram.with_target()[slot] + coefficient.abs() * self.threshold(slot)
        });
        1.0 - explained.sum::<f64>()
    }

    /// Solves, and says whether the KKT conditions hold when checked afresh.
    ///
    /// After an infinite penalty, later ones may be finite; the reverse needs a new solver.
    #[must_use]
    pub(crate) fn solve(&mut self, gram: &Gram, penalties: [f64; 2]) -> bool {
        if self.descend(gram, penalties) && self.is_optimal(gram) {
            return true;
        }
        // Updates of a nearly singular factor gather rounding error, which a new one is free of.
        self.refactor(gram);
        self.descend(gram, penalties) && self.is_optimal(gram)
    }

    /// As [`Self::solve`], but a well-conditioned factor is taken at its word.
    #[must_use]
    pub(crate) fn solve_nearby(&mut self, gram: &Gram, penalties: [f64; 2]) -> bool {
        (self.descend(gram, penalties) && self.factor.is_well_conditioned())
            || self.solve(gram, penalties)
    }

    /// Changes the support until the factor shows no violation. False if that does not end.
    fn descend(&mut self, gram: &Gram, penalties: [f64; 2]) -> bool {
        self.penalties = penalties.map(|penalty| penalty.min(1e300));
        self.barred.clear();
        descend(self, gram)
    }

    /// The KKT conditions, from the Gram matrix and the coefficients alone.
    fn is_optimal(&mut self, gram: &Gram) -> bool {
        propose_gradient(self, gram);
        let size: f64 = self.solution().map(|(_, coefficient)| coefficient.abs()).sum();
        let tolerance = 10.0 * KKT_TOLERANCE * (1.0 + size);
        let mut slots = self.proposal[0].iter().zip(&self.signs[0]).take(gram.size()).enumerate();
        slots.all(|(slot, (&gradient, &sign))| {
            let threshold = self.threshold(slot);
            let slack = if sign == 0.0 { threshold } else { 0.0 };
            let pull = if sign == 0.0 { 0.0 } else { sign * threshold };
            (gradient - pull).abs() <= slack + tolerance || self.barred.contains(&slot)
        })
    }

    #[inline(always)]
    fn threshold(&self, slot: usize) -> f64 {
        self.penalties[0] * self.weights[0][slot] + self.penalties[1] * self.weights[1][slot]
    }

    #[inline(always)]
    fn worst_violator(&mut self, mut worst: f64) -> Option<usize> {
        let excess = &mut self.excess[0];
        if !self.barred.is_empty() {
            self.barred.iter().for_each(|&slot| excess[slot] = 0.0);
            worst = excess.iter().copied().fold(0.0, f64::max);
        }
        if worst <= KKT_TOLERANCE {
            return None;
        }
        // Eight at a time and with no branch, which compiles to one vector comparison.
        for (first, eight) in (0..).step_by(8).zip(excess.as_chunks::<8>().0) {
            let mut ties = 0_u32;
            for (i, &excess) in eight.iter().enumerate() {
                ties |= u32::from(excess >= worst * (1.0 - TIE)) << i;
            }
            if ties != 0 {
                return Some(first + ties.trailing_zeros() as usize);
            }
        }
        None
    }

    fn pulls(&self, slot: usize, sign: f64) -> [f64; 2] {
        [sign * self.weights[0][slot], sign * self.weights[1][slot]]
    }

    fn insert(&mut self, gram: &Gram, slot: usize, sign: f64, coefficient: f64) -> bool {
        let independent = self.factor.insert(gram, slot, self.pulls(slot, sign));
        if independent {
            (self.signs[0][slot], self.coefficients[0][slot]) = (sign, coefficient);
        }
        independent
    }

    fn remove(&mut self, gram: &Gram, position: usize) {
        let slot = self.factor.support()[position];
        let sign = std::mem::take(&mut self.signs[0][slot]);
        self.factor.remove(gram, position, self.pulls(slot, sign));
        self.barred.clear();
    }

    /// Moves towards the proposal until a coefficient reaches zero, and drops that column.
    fn advance_to_first_zero(&mut self, gram: &Gram) {
        let (signs, from, to) = (&self.signs[0], &mut self.coefficients[0], &self.proposal[0]);
        let crossings = self.factor.support().iter().enumerate().filter_map(|(position, &slot)| {
            let (from, to) = (signs[slot] * from[slot], signs[slot] * to[slot]);
            let step = || if from > 0.0 { from / (from - to.min(0.0)) } else { 0.0 };
            (to < SMALLEST_COEFFICIENT).then(|| (position, step()))
        });
        let Some((position, step)) = earliest(crossings) else { return };
        for &slot in self.factor.support() {
            from[slot] += step * (to[slot] - from[slot]);
        }
        self.remove(gram, position);
    }

    /// Brings in a column that the support already spans. Trading it against its own projection
    /// keeps the fit and lowers the penalty, until a column of the support reaches zero.
    #[cold]
    fn exchange(&mut self, gram: &Gram, slot: usize, sign: f64) {
        let support = self.factor.support().to_vec();
        let falls: Vec<f64> = support
            .iter()
            .map(|&member| sign * self.signs[0][member] * self.factor.projection(slot, member))
            .collect();
        let saving: f64 =
            support.iter().zip(&falls).map(|(&member, fall)| fall * self.threshold(member)).sum();
        // A column that takes next to no part in the dependence would not end it by leaving.
        let crossings =
            (0..support.len()).filter(|&position| falls[position] > 1e-4).map(|position| {
                (position, self.coefficients[0][support[position]].abs() / falls[position])
            });
        let first_zero =
            earliest(crossings).filter(|_| saving > self.threshold(slot) + KKT_TOLERANCE);
        let Some((position, step)) = first_zero else {
            self.barred.push(slot);
            return;
        };
        for (&member, fall) in support.iter().zip(&falls) {
            self.coefficients[0][member] -= step * fall * self.signs[0][member];
        }
        self.remove(gram, position);
        self.insert(gram, slot, sign, sign * step);
    }
}

#[with_simd(descend = arch())]
#[inline(always)]
fn descend_with<'a, S: Simd>(simd: S, solver: &'a mut ActiveSet, gram: &'a Gram<'a>) -> bool {
    for _ in 0..100 + 50 * gram.size() {
        let (least, worst) = evaluate(
            simd,
            solver.penalties,
            solver.factor.affine(),
            &solver.weights,
            &solver.signs[0],
            &mut solver.proposal[0],
            &mut solver.excess[0],
        );
        if least < SMALLEST_COEFFICIENT {
            solver.advance_to_first_zero(gram);
            continue;
        }
        std::mem::swap(&mut solver.coefficients, &mut solver.proposal);
        let Some(slot) = solver.worst_violator(worst) else { return true };
        let sign = solver.coefficients[0][slot].signum();
        if !solver.insert(gram, slot, sign, 0.0) {
            solver.exchange(gram, slot, sign);
        }
    }
    false
}

/// Overwrites the proposal with each column's inner product with the residual.
#[with_simd(propose_gradient = arch())]
#[inline(always)]
fn propose_gradient_with<'a, S: Simd>(simd: S, solver: &'a mut ActiveSet, gram: &'a Gram<'a>) {
    let ActiveSet { factor, coefficients, proposal, .. } = solver;
    proposal[0][..gram.size()].copy_from_slice(gram.with_target());
    let terms = factor.support().iter().map(|&slot| (&gram.matrix()[slot], coefficients[0][slot]));
    subtract_rows(simd, &mut proposal[0], terms);
}

/// The `(position, step)` with the shortest step; of ties, the first.
fn earliest(crossings: impl Iterator<Item = (usize, f64)>) -> Option<(usize, f64)> {
    crossings.reduce(|best, next| if next.1 < best.1 * (1.0 - TIE) { next } else { best })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::kernels::{dot, on_each_instruction_set};
    use crate::testing::{Study, seeded};

    proptest! {
        #![proptest_config(seeded(200))]

        /// More linked markers than samples, so that many supports are singular.
        #[test]
        fn warm_started_solutions_meet_the_kkt_conditions(
            seed: u64,
            n in 10..40_usize,
            p in 2..70_usize,
            weights in prop::collection::vec(prop_oneof![8 => 0.1..3.0, 8 => Just(1.0), 1 => Just(0.0), 1 => Just(f64::INFINITY)], 70),
            exponents in prop::collection::vec([-4.0..0.0_f64, -4.0..0.0_f64], 1..12),
        ) {
            let prepared = Study::linked(seed, n, p, 1).prepared();
            let (x, y) = (&prepared.data.covariates, prepared.data.responses.unit(0));
            on_each_instruction_set(|| {
                let gram = Gram::new(y, (0..x.count()).map(|j| x.unit(j)));
                let groups = [Group::First, Group::Second];
                let mut solver = ActiveSet::new(&gram, (0..x.count()).map(|j| (groups[j % 2], weights[j])));
                for exponents in &exponents {
                    let penalties = exponents.map(|exponent| 10_f64.powf(exponent));
                    assert!(solver.solve(&gram, penalties));
                    let residual = gram.residual(solver.solution());
                    assert!((solver.rss(&gram) - dot(&residual[0], &residual[0])).abs() < 1e-8);
                    for j in 0..x.count() {
                        let (gradient, threshold) = (dot(&x.unit(j), &residual[0]), penalties[j % 2] * weights[j]);
                        match solver.solution().find(|&(slot, _)| slot == j) {
                            Some((_, b)) => assert!((gradient - b.signum() * threshold).abs() < 1e-8),
                            None => assert!(gradient.abs() < threshold + 1e-8),
                        }
                    }
                }
            });
        }
    }

    #[test]
    fn a_point_that_is_not_optimal_fails_the_check() {
        let prepared = Study::linked(1, 50, 8, 1).prepared();
        let x = &prepared.data.covariates;
        let gram = Gram::new(prepared.data.responses.unit(0), (0..x.count()).map(|j| x.unit(j)));
        let mut solver = ActiveSet::new(&gram, (0..x.count()).map(|_| (Group::First, 1.0)));
        assert!(solver.solve(&gram, [0.05, 0.0]));
        solver.coefficients[0][solver.factor.support()[0]] += 1e-6;
        assert!(!solver.is_optimal(&gram));
    }
}
