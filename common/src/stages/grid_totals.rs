//! What a tuning stage gives: enough to work out a criterion at each point of a grid of penalties.

use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

use crate::sharding::{Block, Join};

/// How well an estimate fits, and how much it selects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LossAndSize {
    pub loss: f64,
    /// Non-zeros of B.
    pub covariates: u64,
    /// Non-zeros of Γ.
    pub neighbours: u64,
}

impl AddAssign for LossAndSize {
    fn add_assign(&mut self, other: Self) {
        self.loss += other.loss;
        self.covariates += other.covariates;
        self.neighbours += other.neighbours;
    }
}

/// One for each point of the grid, summed over responses.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct GridTotals(pub Vec<LossAndSize>);

impl GridTotals {
    pub(super) fn zeros(points: usize) -> Self {
        Self(vec![LossAndSize::default(); points])
    }

    /// Whether the block could have given these, on a grid of so many points.
    pub(super) fn are_possible<Input>(&self, block: &Block<Input>, points: usize) -> bool {
        let most_selected = (block.responses.len() * block.data().columns_of_z().len()) as u64;
        let is_possible = |total: &LossAndSize| {
            total.loss.is_finite() && total.covariates.max(total.neighbours) <= most_selected
        };
        self.0.len() == points && self.0.iter().all(is_possible)
    }
}

impl Join for GridTotals {
    fn join(&mut self, next: Self) {
        self.0.resize(next.0.len(), LossAndSize::default());
        self.0.iter_mut().zip(next.0).for_each(|(total, more)| *total += more);
    }
}

/// Whether penalties from another process can be solved for, in a time and space within reason.
pub(super) fn are_penalties(penalties: &[f64]) -> bool {
    penalties.len() <= 1000 && penalties.iter().all(|&penalty| penalty >= 0.0)
}
