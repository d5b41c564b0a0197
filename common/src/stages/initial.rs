//! Step 1: an initial estimate of B or of Γ.

use std::ops::Range;

use statrs::function::erf::erfc_inv;

use super::{Answer, Regressors, Shard, Tally};
use crate::RSS_FLOOR;
use crate::data::Variables;
use crate::lasso::{Design, Path, Solution, solve_paths};
use crate::sparse::{self, Column, Entry};

/// Minimises `‖y − Zb‖² + 2 level σ Σ ‖z_j‖ |b_j|` and sets σ² = RSS/n in turn, until σ settles.
pub(super) fn scaled_lasso(shard: &Shard, on: Regressors) -> Answer {
    let (problem, data) = (Problem::new(shard, on), shard.broadcast.data());
    let tail = (5.0 / problem.regressors.count() as f64).min(0.1);
    let level = std::f64::consts::SQRT_2 * erfc_inv(2.0 * tail);
    let mut paths: Vec<_> = (problem.block.clone())
        .map(|_| ScaledLasso {
            level: level / (data.n as f64).sqrt(),
            largest_support: data.largest_initial_support(),
            residual_length: 1.0,
            solves_left: 50,
            coefficients: Vec::new(),
        })
        .collect();
    let unconverged = problem.solve(&Design::standardised(problem.regressors), &mut paths);
    let columns = problem.in_own_units(paths.into_iter().map(ScaledLasso::largest_coefficients));
    Answer { columns, unconverged, ..Answer::default() }
}

/// Minimises `‖y − Zb‖² + λ Σ |b_j|` for each λ of the path, and gives the last solution.
pub(super) fn lasso(shard: &Shard, on: Regressors, penalties: &[f64], capped: bool) -> Answer {
    let problem = Problem::new(shard, on);
    let largest_support =
        if capped { shard.broadcast.data().largest_initial_support() } else { usize::MAX };
    let (paths, unconverged) = problem.follow(penalties, largest_support);
    let columns = problem.in_own_units(paths.into_iter().map(|path| path.coefficients));
    Answer { columns, unconverged, ..Answer::default() }
}

/// As [`lasso`], capped, but gives n log RSS and the size of the support at each λ.
pub(super) fn tune_lasso(shard: &Shard, on: Regressors, penalties: &[f64]) -> Answer {
    let data = shard.broadcast.data();
    let (paths, unconverged) =
        Problem::new(shard, on).follow(penalties, data.largest_initial_support());
    let mut tallies = vec![Tally::default(); penalties.len()];
    for path in paths {
        // Where a path ends early, its last point stands for the rest.
        let last = path.points.last().copied().unwrap_or((1.0, 0));
        for (tally, (rss, df)) in
            tallies.iter_mut().zip(path.points.into_iter().chain(std::iter::repeat(last)))
        {
            tally.loss += data.n as f64 * rss.max(RSS_FLOOR).ln();
            match on {
                Regressors::Covariates => tally.covariates += df as u64,
                Regressors::Neighbours => tally.neighbours += df as u64,
            }
        }
    }
    Answer { tallies, unconverged, ..Answer::default() }
}

struct Problem<'a> {
    on: Regressors,
    regressors: &'a Variables,
    /// The index in Z of the first of them.
    first_index: usize,
    targets: &'a Variables,
    block: Range<usize>,
}

impl<'a> Problem<'a> {
    fn new(shard: &'a Shard, on: Regressors) -> Self {
        let data = shard.broadcast.data();
        let regressors = on.variables(&shard.broadcast);
        Self {
            on,
            regressors,
            first_index: on.columns(data.p(), data.q()).start,
            targets: match on {
                Regressors::Covariates => &data.responses,
                Regressors::Neighbours => regressors,
            },
            block: shard.responses.clone(),
        }
    }

    /// Returns the responses that did not converge.
    fn solve(&self, design: &Design, paths: &mut [impl Path]) -> Vec<u32> {
        let own = |k: usize| (self.on == Regressors::Neighbours).then_some(k as u32);
        let converged =
            solve_paths(design, self.block.clone().map(|k| (self.targets.unit(k), own(k))), paths);
        self.block
            .clone()
            .zip(converged)
            .filter(|&(_, converged)| !converged)
            .map(|(k, _)| k as u32)
            .collect()
    }

    fn follow<'p>(
        &self,
        penalties: &'p [f64],
        largest_support: usize,
    ) -> (Vec<PenaltyPath<'p>>, Vec<u32>) {
        let (design, longest) = Design::in_own_units(self.regressors);
        let mut paths: Vec<_> = (self.block.clone())
            .map(|k| PenaltyPath {
                remaining: penalties,
                per_threshold: 2.0 * self.targets.lengths()[k] * longest,
                largest_support,
                points: Vec::new(),
                coefficients: Vec::new(),
            })
            .collect();
        let unconverged = self.solve(&design, &mut paths);
        (paths, unconverged)
    }

    fn in_own_units(&self, solutions: impl Iterator<Item = Vec<Entry>>) -> Vec<Column> {
        let column = |(k, solution): (usize, Vec<Entry>)| {
            sparse::sorted(solution.into_iter().map(|Entry { index, value }| Entry {
                index: self.first_index as u32 + index,
                value: value * self.targets.lengths()[k]
                    / self.regressors.lengths()[index as usize],
            }))
        };
        self.block.clone().zip(solutions).map(column).collect()
    }
}

struct ScaledLasso {
    /// The threshold for a residual of unit length.
    level: f64,
    largest_support: usize,
    residual_length: f64,
    solves_left: usize,
    coefficients: Vec<Entry>,
}

impl ScaledLasso {
    fn largest_coefficients(mut self) -> Vec<Entry> {
        // Compared in f32, so that equal sizes go by index and not by rounding error.
        let size = |entry: &Entry| entry.value.abs() as f32;
        self.coefficients
            .sort_unstable_by(|a, b| size(b).total_cmp(&size(a)).then(a.index.cmp(&b.index)));
        self.coefficients.truncate(self.largest_support);
        self.coefficients
    }
}

impl Path for ScaledLasso {
    fn threshold(&self) -> Option<f64> {
        (self.solves_left > 0).then_some(self.level * self.residual_length)
    }

    fn record(&mut self, solution: Solution) {
        let previous =
            std::mem::replace(&mut self.residual_length, solution.rss.max(RSS_FLOOR).sqrt());
        self.coefficients = solution.coefficients;
        let settled = (self.residual_length - previous).abs() < 1e-3 * previous;
        self.solves_left = if settled || self.coefficients.len() > self.largest_support {
            0
        } else {
            self.solves_left - 1
        };
    }
}

/// Ends before the first point whose support is too large.
struct PenaltyPath<'a> {
    remaining: &'a [f64],
    /// The penalty that a threshold of 1 stands for.
    per_threshold: f64,
    largest_support: usize,
    /// The RSS and the size of the support at each penalty so far.
    points: Vec<(f64, usize)>,
    coefficients: Vec<Entry>,
}

impl Path for PenaltyPath<'_> {
    fn threshold(&self) -> Option<f64> {
        self.remaining.first().map(|penalty| penalty / self.per_threshold)
    }

    fn record(&mut self, solution: Solution) {
        if solution.coefficients.len() > self.largest_support {
            self.remaining = &[];
        } else {
            self.remaining = &self.remaining[1..];
            self.points.push((solution.rss, solution.coefficients.len()));
            self.coefficients = solution.coefficients;
        }
    }

    /// A point past the limit is thrown away, and would cost more than all before it. Columns that
    /// enter displace few others, so a support that is well past the limit stays past it.
    fn gives_up_at(&self, support: usize) -> bool {
        support.saturating_sub(self.largest_support) > 4 + self.largest_support / 10
    }
}
