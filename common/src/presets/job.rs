//! What both presets do to run their stages.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::criteria::least;
use crate::data::{Broadcast, Dataset};
use crate::sparse::{self, Column};
use crate::stages::{Answer, Executor, Loss, Stage, Step, Tally};

pub(super) struct Job<'a, E> {
    pub(super) data: &'a Arc<Dataset>,
    executor: &'a mut E,
    /// The responses for which any stage did not converge.
    pub(super) unconverged: BTreeSet<u32>,
}

impl<'a, E: Executor> Job<'a, E> {
    pub(super) fn new(data: &'a Arc<Dataset>, executor: &'a mut E) -> Self {
        Self { data, executor, unconverged: BTreeSet::new() }
    }

    pub(super) fn run(
        &mut self,
        name: &str,
        stage: Stage,
        broadcast: &Arc<Broadcast>,
        inputs: &[Column],
    ) -> Result<Answer, E::Error> {
        let answer =
            self.executor.run(&Step { name: name.to_owned(), stage, broadcast, inputs })?;
        self.unconverged.extend(&answer.unconverged);
        Ok(answer)
    }

    /// The data with the B of these columns.
    pub(super) fn broadcast(&self, columns: &[Column]) -> Arc<Broadcast> {
        let beta = columns.iter().map(|column| sparse::split(column, self.data.p()).0.to_vec());
        Broadcast::new(Arc::clone(self.data), beta.collect())
    }

    /// The pair of penalties for Step 2 with the least criterion.
    pub(super) fn tune_adaptive(
        &mut self,
        name: &str,
        (broadcast, weights): (&Arc<Broadcast>, &[Column]),
        grid: &[f64],
        (loss, criterion): (Loss, fn(&Dataset, Tally) -> f64),
    ) -> Result<[f64; 2], E::Error> {
        let stage = Stage::TuneAdaptive { grid: grid.to_vec(), loss };
        let tallies = self.run(name, stage, broadcast, weights)?.tallies;
        let best = least(tallies.into_iter().map(|tally| criterion(self.data, tally)));
        Ok([grid[best / grid.len()], grid[best % grid.len()]])
    }
}

/// B above Γ.
pub(super) fn stacked(beta: &[Column], gamma: Vec<Column>) -> Vec<Column> {
    beta.iter().zip(gamma).map(|(beta, gamma)| [beta.as_slice(), &gamma].concat()).collect()
}
