//! Step 1 of the `default` preset.

use serde::{Deserialize, Serialize};
use statrs::function::erf::erfc_inv;

use super::regressors::Regressors;
use super::step_1::Problem;
use crate::RSS_FLOOR;
use crate::data::Dataset;
use crate::lasso::{Design, Path, Solution};
use crate::sharding::{Block, Solved, Stage};
use crate::sparse::{Column, Entry};

/// Minimises `‖y − Zb‖² + 2 level σ Σ ‖z_j‖ |b_j|` and sets σ² = RSS/n in turn, until σ settles.
/// Gives the coefficients.
#[derive(Serialize, Deserialize)]
pub struct ScaledLasso {
    pub on: Regressors,
}

impl Stage for ScaledLasso {
    const NAME: &'static str = "scaled Lasso";
    type Input = ();
    type Answer = Vec<Column>;

    fn can_solve(&self, _: &Block<()>) -> bool {
        true
    }

    fn solve(&self, block: &Block<()>) -> Solved<Vec<Column>> {
        Problem::each(block, self.on, |problem| solve(problem, block.data()))
    }

    fn accepts(&self, block: &Block<()>, columns: &Vec<Column>) -> bool {
        block.fits_columns(columns.iter(), self.on.indices(block.data()))
    }
}

fn solve(problem: &Problem, data: &Dataset) -> Solved<Vec<Column>> {
    let regressors = problem.regressors.columns;
    let tail = (5.0 / regressors.count() as f64).min(0.1);
    let level = std::f64::consts::SQRT_2 * erfc_inv(2.0 * tail);
    let mut paths: Vec<_> = (problem.responses.clone())
        .map(|_| NoisePath {
            level: level / (data.n as f64).sqrt(),
            largest_support: data.largest_initial_support(),
            residual_length: 1.0,
            solves_left: 50,
            coefficients: Vec::new(),
        })
        .collect();
    let unconverged = problem.solve(&Design::standardised(regressors), &mut paths);

    let answer = problem.in_own_units(paths.into_iter().map(NoisePath::largest_coefficients));
    Solved { answer, unconverged }
}

/// Each solution's residual sets the next penalty.
#[derive(Clone)]
struct NoisePath {
    /// The threshold for a residual of unit length.
    level: f64,
    largest_support: usize,
    residual_length: f64,
    solves_left: usize,
    coefficients: Vec<Entry>,
}

impl NoisePath {
    fn largest_coefficients(mut self) -> Vec<Entry> {
        // Compared in f32, so that equal sizes go by index and not by rounding error.
        let size = |entry: &Entry| entry.value.abs() as f32;
        self.coefficients
            .sort_unstable_by(|a, b| size(b).total_cmp(&size(a)).then(a.index.cmp(&b.index)));
        self.coefficients.truncate(self.largest_support);
        self.coefficients
    }
}

impl Path for NoisePath {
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
