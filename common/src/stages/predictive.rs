//! Step 2 for prediction: every covariate is a candidate, all with one weight, and γ is held at a
//! share of a given estimate. For each response, between standardised variables, minimises
//!
//! ```text
//! ½ ‖y − share · Eγ − Xβ‖² + penalty · σ̂ √n Σ |β_j|
//! ```
//!
//! where σ̂ is the noise that the broadcast's B leaves in that target.

use serde::{Deserialize, Serialize};

use super::regressors::{Offered, Regressors};
use crate::RSS_FLOOR;
use crate::data::{Broadcast, Columns};
use crate::kernels::{Residual, Rows, add_scaled, dot};
use crate::lasso::{Design, Path, Solution, solve_paths};
use crate::sharding::{Block, Solved, Stage};
use crate::sparse::{self, Column, Entry};

pub(crate) const NEIGHBOUR_SHARES: [f64; 3] = [0.0, 0.5, 1.0];
/// Of the broadcast's B in a mean of it and the solution.
pub(crate) const PRESET_SHARES: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];
pub(crate) const PENALTY_COUNT: usize = 26;
/// By neighbour share, then penalty, then preset share.
pub(crate) const POINTS: usize = NEIGHBOUR_SHARES.len() * PENALTY_COUNT * PRESET_SHARES.len();

/// Infinity, then from 6 down by a fifth each time.
pub(crate) fn penalty(position: usize) -> f64 {
    if position == 0 { f64::INFINITY } else { 6.0 * 0.8_f64.powi(position as i32 - 1) }
}

/// Takes Γ. Gives each response's held-out sum of squared errors at each point of the grid, as a
/// share of its own sum of squares in the fitted samples.
#[derive(Serialize, Deserialize)]
pub struct TunePredictive;

impl Stage for TunePredictive {
    const NAME: &'static str = "tune predictive Lasso";
    type Input = Column;
    type Answer = Vec<f64>;

    fn can_solve(&self, block: &Block<Column>) -> bool {
        block.data().responses.held_out_samples() > 0 && block.fits_z(block.inputs)
    }

    fn solve(&self, block: &Block<Column>) -> Solved<Vec<f64>> {
        Regressors::Covariates.offer(block, held_out_errors)
    }

    fn accepts(&self, block: &Block<Column>, errors: &Vec<f64>) -> bool {
        errors.len() == block.responses.len() * POINTS
            && errors.iter().all(|error| error.is_finite() && *error >= 0.0)
    }
}

fn held_out_errors(block: &Block<Column>, offered: Offered) -> Solved<Vec<f64>> {
    let data = block.data();
    let targets: Vec<_> = (block.each_response())
        .flat_map(|(k, gamma)| {
            NEIGHBOUR_SHARES.map(|share| Target::new(block.broadcast, k, gamma, share))
        })
        .collect();
    let mut paths: Vec<_> = (targets.iter())
        .map(|target| {
            let length = data.responses.lengths()[target.response];
            let preset = block.broadcast.beta()[target.response].iter().map(|entry| {
                let in_lengths = data.covariates.lengths()[entry.index as usize] / length;
                (entry.index, entry.value * in_lengths)
            });
            let actual = data.responses.held_out(target.response);
            TestedPath {
                target,
                covariates: offered.columns,
                actual,
                by_preset: predict(&*data.covariates, actual, preset),
                errors: Vec::new(),
                least_error: f64::INFINITY,
                far_worse_in_a_row: 0,
            }
        })
        .collect();
    let unconverged = follow(offered.columns, &targets, &mut paths);
    // Where a path ends early, its last point stands for the rest.
    let errors = paths.iter().flat_map(|path| {
        (0..PENALTY_COUNT).flat_map(|at| path.errors[at.min(path.errors.len() - 1)])
    });
    Solved { answer: errors.collect(), unconverged }
}

/// Gives β, at each response's own point of that grid.
#[derive(Serialize, Deserialize)]
pub struct Predictive;

#[derive(Serialize, Deserialize)]
pub struct ChosenPoint {
    /// Already multiplied by its share.
    pub gamma: Column,
    pub penalty: f64,
}

impl Stage for Predictive {
    const NAME: &'static str = "predictive Lasso";
    type Input = ChosenPoint;
    type Answer = Vec<Column>;

    fn can_solve(&self, block: &Block<ChosenPoint>) -> bool {
        block.fits_columns(
            block.inputs.iter().map(|point| &point.gamma),
            block.data().columns_of_z(),
        )
    }

    fn solve(&self, block: &Block<ChosenPoint>) -> Solved<Vec<Column>> {
        Regressors::Covariates.offer(block, at_chosen_points)
    }

    fn accepts(&self, block: &Block<ChosenPoint>, columns: &Vec<Column>) -> bool {
        block.fits_columns(columns.iter(), 0..block.data().p())
    }
}

fn at_chosen_points(block: &Block<ChosenPoint>, offered: Offered) -> Solved<Vec<Column>> {
    let data = block.data();
    let target =
        |(k, point): (usize, &ChosenPoint)| Target::new(block.broadcast, k, &point.gamma, 1.0);
    let targets: Vec<_> = block.each_response().map(target).collect();
    let mut paths: Vec<_> = (targets.iter().zip(block.inputs))
        .map(|(target, point)| {
            // Warm starts along the grid are quicker than one solve from nothing.
            let on_the_way =
                (1..PENALTY_COUNT).map(penalty).filter(|&penalty| penalty >= point.penalty);
            let thresholds = on_the_way.rev().map(|penalty| target.threshold(penalty)).collect();
            FixedPath { thresholds, coefficients: Vec::new() }
        })
        .collect();
    let unconverged = follow(offered.columns, &targets, &mut paths);
    let columns = targets.iter().zip(paths).map(|(target, path)| {
        let length = target.values.length() * data.responses.lengths()[target.response];
        sparse::sorted(path.coefficients.into_iter().map(|Entry { index, value }| Entry {
            index: offered.index_in_z(index),
            value: value * length / offered.columns.lengths()[index as usize],
        }))
    });
    Solved { answer: columns.collect(), unconverged }
}

/// Returns the responses that did not converge.
fn follow(covariates: &dyn Columns, targets: &[Target], paths: &mut [impl Path]) -> Vec<usize> {
    let design = Design::standardised(covariates);
    let converged =
        solve_paths(&design, targets.iter().map(|target| (target.values.unit(), None)), paths);
    let failed = targets.iter().zip(converged).filter(|&(_, converged)| !converged);
    let mut responses: Vec<_> = failed.map(|(target, _)| target.response).collect();
    responses.dedup();
    responses
}

/// y − share · Eγ, for a y of unit length.
struct Target {
    response: usize,
    values: Residual,
    /// σ̂, on the same scale.
    noise: f64,
}

impl Target {
    fn new(broadcast: &Broadcast, response: usize, gamma: &[Entry], share: f64) -> Self {
        let (data, residuals) = (broadcast.data(), broadcast.residuals());
        let length = data.responses.lengths()[response];
        let mut values = Rows::zeros(1, residuals.samples());
        for entry in gamma {
            let (neighbour, neighbour_length) = broadcast.neighbour(entry.index);
            add_scaled(&mut values[0], -share * entry.value * neighbour_length / length, neighbour);
        }
        let mut noise = values.clone();
        add_scaled(&mut noise[0], residuals.lengths()[response] / length, residuals.unit(response));
        add_scaled(&mut values[0], 1.0, data.responses.unit(response));
        let noise = (dot(&noise[0], &noise[0]).max(RSS_FLOOR) / data.n as f64).sqrt();
        Self { response, values: Residual::new(values), noise }
    }

    /// For the solver, whose target has unit length. No correlation reaches 2.
    fn threshold(&self, penalty: f64) -> f64 {
        (penalty * self.noise / self.values.length()).min(2.0)
    }
}

/// For the held-out samples, whose `actual` values give their number, from coefficients between unit vectors.
fn predict(
    covariates: &dyn Columns,
    actual: &[f64],
    coefficients: impl Iterator<Item = (u32, f64)>,
) -> Rows<f64> {
    let mut predicted = Rows::zeros(1, actual.len());
    for (index, coefficient) in coefficients {
        add_scaled(&mut predicted[0], coefficient, &covariates.held_out(index as usize));
    }
    predicted
}

/// Ends once it has clearly begun to overfit, since its last points are by far the dearest.
#[derive(Clone)]
struct TestedPath<'a> {
    target: &'a Target,
    covariates: &'a dyn Columns,
    actual: &'a [f64],
    by_preset: Rows<f64>,
    /// For each penalty so far.
    errors: Vec<[f64; PRESET_SHARES.len()]>,
    least_error: f64,
    far_worse_in_a_row: usize,
}

impl Path for TestedPath<'_> {
    fn threshold(&self) -> Option<f64> {
        (self.errors.len() < PENALTY_COUNT && self.far_worse_in_a_row < 3)
            .then(|| self.target.threshold(penalty(self.errors.len())))
    }

    fn record(&mut self, solution: Solution) {
        let length = self.target.values.length();
        let coefficients = solution.coefficients.iter().map(|b| (b.index, b.value * length));
        let by_solution = predict(self.covariates, self.actual, coefficients);
        let errors = PRESET_SHARES.map(|share| {
            let samples = self.actual.iter().zip(&by_solution[0]).zip(&self.by_preset[0]);
            samples
                .map(|((actual, ours), preset)| actual - ours - share * (preset - ours))
                .filter(|error| !error.is_nan())
                .map(|error| error * error)
                .sum::<f64>()
                .min(1e100)
        });
        // In a few held-out samples, the first covariates to enter can look bad by chance.
        let is_far_worse = errors[0] > 1.25 * self.least_error
            && solution.coefficients.len() > self.covariates.samples() / 5;
        self.far_worse_in_a_row = if is_far_worse { self.far_worse_in_a_row + 1 } else { 0 };
        self.least_error = self.least_error.min(errors[0]);
        self.errors.push(errors);
    }
}

#[derive(Clone)]
struct FixedPath {
    /// The next is the last.
    thresholds: Vec<f64>,
    coefficients: Vec<Entry>,
}

impl Path for FixedPath {
    fn threshold(&self) -> Option<f64> {
        self.thresholds.last().copied()
    }

    fn record(&mut self, solution: Solution) {
        self.thresholds.pop();
        self.coefficients = solution.coefficients;
    }
}
