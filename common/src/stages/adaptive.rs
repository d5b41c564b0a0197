//! Step 2. For each response, minimises
//!
//! ```text
//! ‖y − Xβ − Eγ‖² + λ₁ Σ u_j |β_j| + λ₂ Σ v_s |γ_s|
//! ```
//!
//! over the columns that have a weight. The others have an infinite one, and stay at zero.

use super::{Answer, Loss, Regression, Shard, Tally};
use crate::RSS_FLOOR;
use crate::lasso::{ActiveSet, Group};
use crate::sparse::{self, Entry};

pub(super) fn solve(shard: &Shard, penalties: [f64; 2]) -> Answer {
    let mut answer = Answer::default();
    for (k, weights) in shard.tasks() {
        let (regression, mut solver) = set_up(shard, k, weights);
        if !solver.solve(&regression.gram, penalties) {
            answer.unconverged.push(k as u32);
        }
        let coefficients =
            solver.solution().map(|(slot, value)| regression.in_own_units(slot, value));
        answer.columns.push(sparse::sorted(coefficients));
    }
    answer
}

pub(super) fn tune(shard: &Shard, grid: &[f64], loss: Loss) -> Answer {
    let data = shard.broadcast.data();
    let mut answer =
        Answer { tallies: vec![Tally::default(); grid.len().pow(2)], ..Answer::default() };
    for (k, weights) in shard.tasks() {
        let (regression, solver) = set_up(shard, k, weights);
        let covariate_slots = sparse::split(weights, data.p()).0.len();
        // Neighbouring points often share a refit, and a logarithm costs as much as such a solve.
        let (mut last_rss, mut log_rss) = (1.0, 0.0);
        let converged = walk_grid(&regression, solver, grid, |point, solver| {
            let support = solver.factor().support();
            let (samples, rss) = match loss {
                Loss::Penalised => (data.n as f64, solver.rss(&regression.gram)),
                Loss::Refitted => {
                    (data.n as f64 - 2.0 - support.len() as f64 / 2.0, solver.factor().refit_rss())
                }
            };
            if rss != last_rss {
                (last_rss, log_rss) = (rss, rss.max(RSS_FLOOR).ln());
            }
            let covariates = support.iter().filter(|&&slot| slot < covariate_slots).count();
            answer.tallies[point] += Tally {
                loss: samples * log_rss,
                covariates: covariates as u64,
                neighbours: (support.len() - covariates) as u64,
            };
        });
        if !converged {
            answer.unconverged.push(k as u32);
        }
    }
    answer
}

fn set_up<'a>(shard: &'a Shard, response: usize, weights: &[Entry]) -> (Regression<'a>, ActiveSet) {
    let regression = Regression::new(&shard.broadcast, response, weights);
    let p = shard.broadcast.data().p();
    let between_unit_vectors =
        weights.iter().zip(&regression.columns).map(|(weight, &(index, length))| {
            let group = if (index as usize) < p { Group::First } else { Group::Second };
            (group, weight.value / (2.0 * regression.response_length * length))
        });
    let solver = ActiveSet::new(&regression.gram, between_unit_vectors);
    (regression, solver)
}

/// Visits the solution at each pair of penalties. Each starts from the one before it in its row,
/// and a row from the start of the row above. Returns whether all converged.
fn walk_grid(
    regression: &Regression,
    mut row_start: ActiveSet,
    grid: &[f64],
    mut visit: impl FnMut(usize, &ActiveSet),
) -> bool {
    let (mut converged, mut solver) = (true, row_start.clone());
    for (row, &first) in grid.iter().enumerate() {
        converged &= row_start.solve_nearby(&regression.gram, [first, grid[0]]);
        visit(row * grid.len(), &row_start);
        solver.copy_from(&row_start);
        for (column, &second) in grid.iter().enumerate().skip(1) {
            converged &= solver.solve_nearby(&regression.gram, [first, second]);
            visit(row * grid.len() + column, &solver);
        }
    }
    converged
}
