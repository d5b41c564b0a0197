//! A stage for all responses, and its division into blocks.

use std::ops::Range;
use std::sync::Arc;

use super::{Answer, Stage, adaptive, candidates, initial, refit, widened};
use crate::data::Broadcast;
use crate::sparse::{self, Column};

pub struct Step<'a> {
    /// For people; no two steps of a job have the same.
    pub name: String,
    pub stage: Stage,
    pub broadcast: &'a Arc<Broadcast>,
    /// One column a response, or none if the stage takes none.
    pub inputs: &'a [Column],
    /// The column of Y that each response of the broadcast is.
    pub response_columns: &'a [usize],
}

impl Step<'_> {
    /// Large blocks share each pass over Z among more responses; small jobs still get enough
    /// blocks to share out. It depends on q alone, so sums do not change with the number of workers.
    fn block_size(&self) -> usize {
        let q = self.broadcast.data().q();
        (q / 16).next_power_of_two().clamp(16, 128)
    }

    pub fn shard_count(&self) -> usize {
        self.broadcast.data().q().div_ceil(self.block_size())
    }

    pub fn responses(&self, block: usize) -> Range<usize> {
        block * self.block_size()..self.broadcast.data().q().min((block + 1) * self.block_size())
    }

    pub fn shard(&self, block: usize) -> Shard {
        let responses = self.responses(block);
        Shard {
            stage: self.stage.clone(),
            broadcast: Arc::clone(self.broadcast),
            inputs: self.inputs.get(responses.clone()).unwrap_or_default().to_vec(),
            responses,
        }
    }

    /// Whether this has the shape of the block's answer, with only numbers in it.
    pub fn accepts(&self, block: usize, answer: &Answer) -> bool {
        let responses = self.responses(block);
        let (p, q) = (self.broadcast.data().p(), self.broadcast.data().q());
        let lengths = match &self.stage {
            Stage::TuneLasso { path, .. } => [0, 0, path.len(), 0],
            Stage::TuneAdaptive { grid, .. } => [0, 0, grid.len().pow(2), 0],
            Stage::TuneWidened => [0, 0, 0, responses.len() * widened::POINTS],
            Stage::Refit => [0, responses.len(), 0, 0],
            _ => [responses.len(), 0, 0, 0],
        };
        let allowed = match self.stage {
            Stage::Widened => 0..p,
            _ => self.stage.regressors().map_or(0..p + q, |on| on.columns(p, q)),
        };
        let is_column_of = |(k, column): (usize, &Column)| {
            sparse::is_well_formed(column, p + q)
                && column
                    .iter()
                    .map(|entry| entry.index as usize)
                    .all(|j| allowed.contains(&j) && j != p + k)
        };
        let is_size = |value: &f64| value.is_finite() && *value >= 0.0;
        let most_selected = (responses.len() * (p + q)) as u64;

        [answer.columns.len(), answer.refits.len(), answer.tallies.len(), answer.errors.len()]
            == lengths
            && answer.errors.iter().all(is_size)
            && responses.clone().zip(&answer.columns).all(is_column_of)
            && responses.clone().zip(&answer.refits).all(|(k, refit)| {
                is_column_of((k, &refit.coefficients))
                    && refit.std_errors.len() == refit.coefficients.len()
                    && refit.std_errors.iter().chain([&refit.variance]).all(is_size)
            })
            && answer.tallies.iter().all(|tally| {
                tally.loss.is_finite() && tally.covariates.max(tally.neighbours) <= most_selected
            })
            && answer.unconverged.iter().all(|&k| responses.contains(&(k as usize)))
    }
}

/// One stage for one block of responses.
#[derive(Clone)]
pub struct Shard {
    pub stage: Stage,
    pub broadcast: Arc<Broadcast>,
    pub responses: Range<usize>,
    /// One column for each of those responses, or none if the stage takes none.
    pub inputs: Vec<Column>,
}

impl Shard {
    /// Whether a shard that came from elsewhere can be solved.
    pub fn is_well_formed(&self) -> bool {
        let data = self.broadcast.data();
        let inputs = if self.stage.regressors().is_some() { 0 } else { self.responses.len() };
        self.responses.start < self.responses.end
            && self.responses.end <= data.q()
            && self.inputs.len() == inputs
            && (self.stage != Stage::TuneWidened || data.responses.held_out_samples() > 0)
            && self.inputs.iter().all(|column| sparse::is_well_formed(column, data.p() + data.q()))
    }

    pub fn solve(&self) -> Answer {
        match &self.stage {
            Stage::ScaledLasso(on) => initial::scaled_lasso(self, *on),
            Stage::TuneLasso { on, path } => initial::tune_lasso(self, *on, path),
            Stage::Lasso { on, path, capped } => initial::lasso(self, *on, path, *capped),
            Stage::Candidates => candidates::weights(self),
            Stage::TuneAdaptive { grid, loss } => adaptive::tune(self, grid, *loss),
            Stage::Adaptive { penalties } => adaptive::solve(self, *penalties),
            Stage::Refit => refit::least_squares(self),
            Stage::TuneWidened => widened::tune(self),
            Stage::Widened => widened::solve(self),
        }
    }

    /// Each response with its input.
    pub(super) fn tasks(&self) -> impl Iterator<Item = (usize, &Column)> {
        self.responses.clone().zip(&self.inputs)
    }
}
