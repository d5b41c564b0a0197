//! The Lasso from a table of all the inner products, where a design has few columns.
//!
//! The strongest violators enter together, each with the sign of its correlation, and those whose
//! coefficients then disagree leave again. One of them always stays, so the objective falls.
//!
//! It answers only where the solution is unique beyond doubt. Linked markers can leave several, and
//! then the working sets choose.

use pulp::{Simd, with_simd};

use super::Design;
use super::cholesky::{Cholesky, Newcomer};
use super::path::{Path, Solution, most_admitted};
use crate::cancellation::checkpoint;
use crate::data::Products;
use crate::kernels::{Rows, Suspect, arch, cross_products};
use crate::sparse::Entry;

const STRIP: usize = Products::STRIP;
/// Checks cost little here, and a support far past the end of the path much. So no more columns
/// come in than would take it this far past.
const OVERSHOOT: usize = 6;
/// So many share one pass over the columns.
const TARGETS_AT_ONCE: usize = 6;
/// A scan reads so many rows of the table side by side, which the processor can see coming.
const ROWS_AT_ONCE: usize = 8;
/// A coefficient this close to zero, or a correlation this close to its penalty, is a tie.
const TIE: f64 = 1e-8;

/// Follows the path of each `(target, column to leave out)`, and says whether it got to the end. A
/// path that meets a tie is left as it was.
pub(super) fn solve_paths<P: Path>(
    design: &Design,
    products: &Products,
    targets: &[(&[f64], Option<u32>)],
    paths: &mut [P],
) -> Vec<bool> {
    let units: Vec<_> = design.variables.units(0..design.scales.len()).collect();
    let units: Vec<&[f64]> = units.iter().map(|unit| &**unit).collect();
    let mut solver = Solver::new(design, products);
    let (mut with_targets, mut ends) = (Rows::default(), Vec::new());
    for (targets, paths) in targets.chunks(TARGETS_AT_ONCE).zip(paths.chunks_mut(TARGETS_AT_ONCE)) {
        if targets.iter().any(|(_, own)| own.is_none()) {
            let targets: Vec<_> = targets.iter().map(|&(target, _)| target).collect();
            cross_products(&targets, &units, &mut with_targets);
        }
        for (k, (&(_, own), path)) in targets.iter().zip(paths).enumerate() {
            solver.restart(own.map_or_else(|| &with_targets[k], |own| products.of(own)), own);
            ends.push(solver.follow(path.clone()).map(|followed| *path = followed).is_some());
        }
    }
    ends
}

#[derive(Clone, Copy)]
struct Member {
    column: u32,
    /// Its sign times its weight.
    pull: f64,
    coefficient: f64,
}

/// The targets take turns in its memory.
struct Solver<'a> {
    design: &'a Design<'a>,
    products: &'a Products,
    /// By column.
    with_target: Vec<f64>,
    scan: Scan,
    /// In the order of the factor.
    support: Vec<Member>,
    factor: Cholesky,
    /// So many of its first columns come from exact products, and the rest from those in f32.
    exact: usize,
    proposal: Vec<f64>,
}

impl<'a> Solver<'a> {
    fn new(design: &'a Design, products: &'a Products) -> Self {
        Self {
            design,
            products,
            with_target: Vec::new(),
            scan: Scan::new(design.scales.len()),
            support: Vec::new(),
            factor: Cholesky::default(),
            exact: 0,
            proposal: Vec::new(),
        }
    }

    /// `own` is the column that the target is, if any.
    fn restart(&mut self, with_target: &[f64], own: Option<u32>) {
        let count = self.design.scales.len();
        self.with_target.clear();
        self.with_target.extend(&with_target[..count]);
        let rounded = self.scan.with_target[0].iter_mut().zip(&self.with_target);
        rounded.for_each(|(rounded, &exact)| *rounded = exact as f32);
        self.scan.scales[0][..count].copy_from_slice(&self.design.scales);
        own.into_iter().for_each(|own| self.scan.scales[0][own as usize] = 0.0);
        self.support.clear();
        self.factor.truncate(0);
        self.exact = 0;
    }

    fn follow<P: Path>(&mut self, mut path: P) -> Option<P> {
        while let Some(threshold) = path.threshold() {
            if !self.solve(threshold, path.gives_up_above())? {
                break;
            }
            path.record(self.solution(threshold));
        }
        Some(path)
    }

    /// False once the support has more than `largest` columns, and `None` at a tie.
    fn solve(&mut self, threshold: f64, largest: usize) -> Option<bool> {
        // Only rounding could make it go in circles.
        for batch in 0..100 + self.design.scales.len() {
            checkpoint();
            self.descend(threshold);
            let size = self.support.len();
            let Some(room) = largest.checked_sub(size) else { return Some(false) };
            let (mut violators, has_ties) = self.violators(threshold);
            if !violators.is_empty() {
                // A support that will be thrown away needs no exact products, which are slow to fetch.
                let is_rough = self.exact < size || batch == 0 && violators.len() / 2 > room;
                let most = most_admitted(size).min(room.saturating_add(OVERSHOOT));
                Suspect::keep_strongest(&mut violators, most);
                self.admit(violators, is_rough)?;
            } else if self.exact < size {
                self.factor.truncate(self.exact);
                self.factorise(false);
                (self.factor.size() == size).then_some(())?;
            } else {
                let is_clear = |member: &Member| member.coefficient.abs() > TIE;
                return (!has_ties && self.support.iter().all(is_clear)).then_some(true);
            }
        }
        None
    }

    /// Moves to the solution on the support, and drops each column that reaches zero on the way.
    fn descend(&mut self, threshold: f64) {
        loop {
            self.factor.solve(threshold, &mut self.proposal);
            let reaches_zero_at = |member: &Member, to: f64| match member.coefficient {
                _ if member.pull * to > 0.0 => f64::INFINITY,
                0.0 => 0.0,
                from => (from / (from - to)).max(0.0),
            };
            let steps = self.support.iter().zip(&self.proposal);
            let steps = steps.map(|(member, &to)| reaches_zero_at(member, to));
            let step =
                steps.fold(f64::INFINITY, |least, step| if step < least { step } else { least });
            if step == f64::INFINITY {
                let pairs = self.support.iter_mut().zip(&self.proposal);
                return pairs.for_each(|(member, &to)| member.coefficient = to);
            }
            for (position, &to) in self.proposal.iter().enumerate().rev() {
                let member = &mut self.support[position];
                if reaches_zero_at(member, to) == step {
                    let column = self.support.remove(position).column as usize;
                    self.scan.scales[0][column] = self.design.scales[column];
                    self.factor.remove(position);
                    self.exact -= usize::from(position < self.exact);
                } else {
                    member.coefficient += step * (to - member.coefficient);
                }
            }
        }
    }

    /// With whether any other column is tied with its penalty.
    fn violators(&mut self, threshold: f64) -> (Vec<Suspect>, bool) {
        let term = |own: &Member| (self.products.rounded(own.column), own.coefficient as f32);
        let terms: Vec<_> = self.support.iter().map(term).collect();
        // No product is above 1, so no partial sum is above this size. The margin takes in ties.
        let size = 1.0 + terms.iter().map(|(_, value)| value.abs()).sum::<f32>();
        let margin = (terms.len() + 8) as f32 * f32::EPSILON * size;
        let mut suspects = scan(&mut self.scan, &terms, margin, threshold as f32);

        let mut has_ties = false;
        suspects.retain(|&Suspect { column, score }| {
            score - 2.0 * margin > threshold as f32 || {
                let gradient = self.gradient(column);
                self.scan.gradients[0][column as usize] = gradient as f32;
                let excess = gradient.abs() - threshold * self.design.weight(column);
                has_ties |= excess.abs() <= TIE;
                excess > TIE
            }
        });
        (suspects, has_ties)
    }

    /// The column's product with the residual.
    fn gradient(&self, column: u32) -> f64 {
        let products = self.products.of(column);
        let fitted = self.support.iter().map(|own| own.coefficient * products[own.column as usize]);
        self.with_target[column as usize] - fitted.sum::<f64>()
    }

    /// The strongest first, up to one that nearly depends on those before it. `None` if that is all.
    fn admit(&mut self, mut violators: Vec<Suspect>, is_rough: bool) -> Option<()> {
        let known = self.support.len();
        violators.sort_unstable_by(Suspect::strongest_first);
        self.support.extend(violators.iter().map(|&Suspect { column, .. }| {
            let gradient = self.scan.gradients[0][column as usize];
            let pull = self.design.weight(column).copysign(gradient.into());
            Member { column, pull, coefficient: 0.0 }
        }));
        self.factorise(is_rough);
        self.support.truncate(self.factor.size());
        self.support[known..].iter().for_each(|new| self.scan.scales[0][new.column as usize] = 0.0);
        (self.support.len() > known).then_some(())
    }

    /// Gives the factor the members that it lacks.
    fn factorise(&mut self, is_rough: bool) {
        let newcomer = |&Member { column, pull, .. }: &Member| {
            let variable = column as usize;
            Newcomer { variable, with_target: self.with_target[variable], pull }
        };
        let newcomers: Vec<_> = self.support[self.factor.size()..].iter().map(newcomer).collect();
        let columns = self.support.iter().map(|member| member.column);
        if is_rough {
            self.factor.extend(&newcomers, columns.map(|column| self.products.rounded(column)));
        } else {
            self.factor.extend(&newcomers, columns.map(|column| self.products.of(column)));
            self.exact = self.factor.size();
        }
    }

    fn solution(&self, threshold: f64) -> Solution {
        let explained = self.support.iter().map(|&Member { column, pull, coefficient }| {
            coefficient * (self.with_target[column as usize] + threshold * pull)
        });
        let entry = |member: &Member| Entry { index: member.column, value: member.coefficient };
        let coefficients = self.support.iter().map(entry).collect();
        Solution { coefficients, rss: 1.0 - explained.sum::<f64>() }
    }
}

/// For a look at all columns in f32. Each is one row of whole strips.
struct Scan {
    with_target: Rows<f32>,
    /// Zero for the columns that cannot enter.
    scales: Rows<f32>,
    /// The products with the last residual.
    gradients: Rows<f32>,
}

impl Scan {
    fn new(columns: usize) -> Self {
        let row = || Rows::zeros(1, columns.next_multiple_of(STRIP));
        Self { with_target: row(), scales: row(), gradients: row() }
    }
}

/// The columns whose score may be above the threshold, once the `(products, coefficient)` terms are
/// taken off the target.
#[with_simd(scan = arch())]
#[inline(always)]
fn scan_with<'a, S: Simd>(
    _simd: S,
    scan: &'a mut Scan,
    terms: &'a [(&'a [f32], f32)],
    margin: f32,
    threshold: f32,
) -> Vec<Suspect> {
    let mut found = Vec::with_capacity(2 * STRIP);
    scan.gradients.copy_rows(&scan.with_target, 1);
    let gradients = scan.gradients[0].as_chunks_mut::<STRIP>().0;
    for terms in terms.chunks(ROWS_AT_ONCE) {
        for (strip, gradients) in gradients.iter_mut().enumerate() {
            let mut rest = *gradients;
            for &(products, coefficient) in terms {
                let products = &products.as_chunks::<STRIP>().0[strip];
                for i in 0..STRIP {
                    rest[i] -= coefficient * products[i];
                }
            }
            *gradients = rest;
        }
    }
    let scales = scan.scales[0].as_chunks::<STRIP>().0;
    for (strip, (&(mut scores), scales)) in gradients.iter().zip(scales).enumerate() {
        let mut above = 0_u64;
        for i in 0..STRIP {
            scores[i] = (scores[i].abs() + margin) * scales[i];
            above |= u64::from(scores[i] > threshold) << i;
        }
        while above != 0 {
            let i = above.trailing_zeros() as usize;
            above &= above - 1;
            found.push(Suspect { column: (strip * STRIP + i) as u32, score: scores[i] });
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::data::{Columns, Variables};
    use crate::kernels::{add_scaled, dot, on_each_instruction_set};
    use crate::testing::{random_variables, seeded};

    #[derive(Clone)]
    struct Recorded {
        thresholds: Vec<f64>,
        gives_up_above: usize,
        solutions: Vec<Vec<Entry>>,
    }

    impl Path for Recorded {
        fn threshold(&self) -> Option<f64> {
            self.thresholds.get(self.solutions.len()).copied()
        }

        fn record(&mut self, solution: Solution) {
            self.solutions.push(solution.coefficients);
        }

        fn gives_up_above(&self) -> usize {
            self.gives_up_above
        }
    }

    /// Of variable 0 on the others, with whether it got to the end.
    fn follow(
        variables: &Variables,
        thresholds: &[f64],
        gives_up_above: usize,
    ) -> (Recorded, bool) {
        let (design, products) = (Design::standardised(variables), variables.products().unwrap());
        let mut paths =
            [Recorded { thresholds: thresholds.to_vec(), gives_up_above, solutions: Vec::new() }];
        let ends = solve_paths(&design, products, &[(variables.unit(0), Some(0))], &mut paths);
        (paths[0].clone(), ends[0])
    }

    proptest! {
        #![proptest_config(seeded(30))]

        /// The columns share a factor, so most violators never enter, and a support that looked too
        /// large for exact products is often kept after all.
        #[test]
        fn each_solution_meets_the_kkt_conditions_to_the_last_digits(
            seed: u64, n in 60..150_usize, p in 2..300_usize, shared in 0.0..2.0_f64,
        ) {
            let (noise, mut variables) = (random_variables(seed, n, p + 1), Variables::with_capacity(n, p));
            for j in 0..p {
                variables.push(1.0, |values| {
                    values.copy_from_slice(noise.unit(j));
                    add_scaled(values, shared, noise.unit(p));
                });
            }
            on_each_instruction_set(|| {
                let (path, ends) = follow(&variables, &[0.5, 0.25, 0.12, 0.06, 0.03], n / 3);
                assert!(ends && !path.solutions.is_empty());
                for (solution, threshold) in path.solutions.iter().zip(path.thresholds) {
                    let mut residual = variables.unit(0).to_vec();
                    solution.iter().for_each(|e| add_scaled(&mut residual, -e.value, variables.unit(e.index as usize)));
                    for j in 1..p {
                        let gradient = dot(variables.unit(j), &residual);
                        match solution.iter().find(|entry| entry.index as usize == j) {
                            Some(entry) => assert!((gradient - threshold.copysign(entry.value)).abs() < 1e-13),
                            None => assert!(gradient.abs() < threshold),
                        }
                    }
                }
            });
        }
    }

    #[test]
    fn a_path_that_meets_two_equally_good_columns_is_left_as_it_was() {
        let (noise, mut variables) = (random_variables(1, 80, 3), Variables::with_capacity(80, 0));
        for [first, second] in [[0, 1], [1, 1], [2, 2]] {
            variables.push(1.0, |values| {
                values.copy_from_slice(noise.unit(first));
                add_scaled(values, 1.0, noise.unit(second));
            });
        }
        let (path, ends) = follow(&variables, &[0.99, 0.4], 20);
        assert!(ends && path.solutions.iter().map(Vec::len).eq([0, 1]));

        variables.push(1.0, |values| values.copy_from_slice(noise.unit(1)));
        let (path, ends) = follow(&variables, &[0.99, 0.4], 20);
        assert!(!ends && path.solutions.is_empty());
    }
}
