//! Step 2. For each response, minimises
//!
//! ```text
//! ‖y − Xβ − Eγ‖² + λ₁ Σ u_j |β_j| + λ₂ Σ v_s |γ_s|
//! ```
//!
//! over the columns that have a weight. The others have an infinite one, and stay at zero.

use serde::{Deserialize, Serialize};

use super::grid_totals::{GridTotals, LossAndSize, are_penalties};
use super::regression::Regression;
use crate::RSS_FLOOR;
use crate::data::{Broadcast, Regressor};
use crate::kernels::extend_with_dots;
use crate::lasso::{ActiveSet, Gram, Group};
use crate::sharding::{Block, Solved, Stage};
use crate::sparse::{self, Column, Entry};

/// Takes the weights, and gives the coefficients at one pair of penalties.
#[derive(Serialize, Deserialize)]
pub struct Adaptive {
    pub penalties: [f64; 2],
}

impl Stage for Adaptive {
    const NAME: &'static str = "adaptive Lasso";
    type Input = Column;
    type Answer = Vec<Column>;

    fn can_solve(&self, block: &Block<Column>) -> bool {
        are_penalties(&self.penalties) && block.fits_z(block.inputs)
    }

    fn solve(&self, block: &Block<Column>) -> Solved<Vec<Column>> {
        let mut solved = Solved::exactly(Vec::new());
        for (k, weights) in block.each_response() {
            let (coefficients, converged) = self.coefficients(block.broadcast, k, weights);
            solved.answer.push(coefficients);
            solved.unconverged.extend((!converged).then_some(k));
        }
        solved
    }

    fn accepts(&self, block: &Block<Column>, columns: &Vec<Column>) -> bool {
        block.fits_z(columns)
    }
}

impl Adaptive {
    /// With whether they converged. Most candidates stay at zero, so the regression takes in only
    /// those that violate the KKT conditions.
    fn coefficients<'a>(
        &self,
        broadcast: &'a Broadcast,
        k: usize,
        weights: &[Entry],
    ) -> (Column, bool) {
        let mut regression = Regression::new(broadcast, k, &[]);
        let weighed = |(column, &weight): (Regressor<'a>, _)| {
            (between_unit_vectors(broadcast, &regression, weight, column.length), column)
        };
        let columns = broadcast.columns(weights.iter().map(|weight| weight.index).collect());
        let mut outside: Vec<_> = columns.zip(weights).map(weighed).collect();
        let (mut solver, mut converged) = (ActiveSet::new(&regression.gram, []), true);
        while !outside.is_empty() {
            let (residual, mut gradients) = (regression.gram.residual(solver.solution()), vec![]);
            let units: Vec<&[f64]> = outside.iter().map(|(_, column)| &*column.unit).collect();
            extend_with_dots(&mut gradients, &units, &residual[0]);
            let mut gradients = gradients.into_iter();
            let violators = outside.extract_if(.., |&mut ((group, weight), _)| {
                let penalty = self.penalties[group as usize] * weight;
                !gradients.next().is_some_and(|gradient| gradient.abs() < penalty)
            });
            let (weights, columns): (Vec<_>, Vec<_>) = violators.unzip();
            if columns.is_empty() {
                break;
            }
            let known = regression.columns.len();
            regression.extend(columns);
            solver.extend(&regression.gram, known, weights);
            converged = solver.solve(&regression.gram, self.penalties);
        }
        let in_own_units = |(slot, value)| regression.in_own_units(slot, value);
        (sparse::sorted(solver.solution().map(in_own_units)), converged)
    }
}

/// Takes the weights, and gives the totals at every pair of the falling penalties, with λ₂
/// changing fastest.
#[derive(Serialize, Deserialize)]
pub struct TuneAdaptive {
    pub grid: Vec<f64>,
    pub loss: Loss,
}

/// How a response's misfit counts towards a criterion.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Loss {
    /// n log RSS
    Penalised,
    /// (n − 2 − df/2) log (refit RSS)
    Refitted,
}

impl Stage for TuneAdaptive {
    const NAME: &'static str = "tune adaptive Lasso";
    type Input = Column;
    type Answer = GridTotals;

    fn can_solve(&self, block: &Block<Column>) -> bool {
        are_penalties(&self.grid) && block.fits_z(block.inputs)
    }

    fn solve(&self, block: &Block<Column>) -> Solved<GridTotals> {
        let data = block.data();
        let mut solved = Solved::exactly(GridTotals::zeros(self.grid.len().pow(2)));
        for (k, weights) in block.each_response() {
            let regression = Regression::new(block.broadcast, k, weights);
            let of_slot = |(&weight, &(_, length))| {
                between_unit_vectors(block.broadcast, &regression, weight, length)
            };
            let solver = ActiveSet::new(
                &regression.gram,
                weights.iter().zip(&regression.columns).map(of_slot),
            );
            let covariate_slots = sparse::split(weights, data.p()).0.len();
            // Neighbouring points often share a refit, and a logarithm costs as much as such a solve.
            let (mut last_rss, mut log_rss) = (1.0, 0.0);
            let loss_and_size = |solver: &ActiveSet| {
                let support = solver.factor().support();
                let (samples, rss) = match self.loss {
                    Loss::Penalised => (data.n as f64, solver.rss(&regression.gram)),
                    Loss::Refitted => (
                        data.n as f64 - 2.0 - support.len() as f64 / 2.0,
                        solver.factor().refit_rss(),
                    ),
                };
                if rss != last_rss {
                    (last_rss, log_rss) = (rss, rss.max(RSS_FLOOR).ln());
                }
                let covariates = support.iter().filter(|&&slot| slot < covariate_slots).count();
                LossAndSize {
                    loss: samples * log_rss,
                    covariates: covariates as u64,
                    neighbours: (support.len() - covariates) as u64,
                }
            };
            let totals = (&self.grid[..], &mut solved.answer.0[..]);
            let converged = walk_grid(&regression.gram, solver, totals, loss_and_size);
            if !converged {
                solved.unconverged.push(k);
            }
        }
        solved
    }

    fn accepts(&self, block: &Block<Column>, totals: &GridTotals) -> bool {
        totals.are_possible(block, self.grid.len().pow(2))
    }
}

/// The weight of a column of this length, as the solver takes it.
fn between_unit_vectors(
    broadcast: &Broadcast,
    regression: &Regression,
    weight: Entry,
    length: f64,
) -> (Group, f64) {
    let is_covariate = (weight.index as usize) < broadcast.data().p();
    let group = if is_covariate { Group::First } else { Group::Second };
    (group, weight.value / (2.0 * regression.response_length * length))
}

/// Adds the `value` of the solution at each pair of penalties to its total. Each starts from the one
/// before it in its row, and a row from the start of the row above. Returns whether all converged.
fn walk_grid(
    gram: &Gram,
    mut row_start: ActiveSet,
    (grid, totals): (&[f64], &mut [LossAndSize]),
    mut value: impl FnMut(&ActiveSet) -> LossAndSize,
) -> bool {
    let (mut converged, mut solver) = (true, row_start.clone());
    let has_neighbours = row_start.has_columns_in(Group::Second);
    for (&first, totals) in grid.iter().zip(totals.chunks_mut(grid.len().max(1))) {
        converged &= row_start.solve_nearby(gram, [first, grid[0]]);
        let at_start = value(&row_start);
        // The second penalty matters only to a response with a candidate neighbour.
        if !has_neighbours {
            totals.iter_mut().for_each(|total| *total += at_start);
            continue;
        }
        totals[0] += at_start;
        solver.copy_from(&row_start);
        for (&second, total) in grid.iter().zip(totals).skip(1) {
            converged &= solver.solve_nearby(gram, [first, second]);
            *total += value(&solver);
        }
    }
    converged
}
