//! What both presets do to run their stages.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::criteria::{Criterion, least};
use crate::data::{Broadcast, Dataset, Prepared};
use crate::sparse::Column;
use crate::stages::{Answer, Executor, Loss, Stage, Step, Tally};
use crate::tuning::{Axis, Surface};

pub(crate) struct Job<'a, E> {
    pub(crate) data: &'a Arc<Dataset>,
    response_columns: &'a [usize],
    executor: &'a mut E,
    /// The responses for which any stage did not converge.
    pub(crate) unconverged: BTreeSet<u32>,
    /// Those that the steps so far have chosen from.
    pub(super) surfaces: Vec<Surface>,
}

impl<'a, E: Executor> Job<'a, E> {
    pub(crate) fn new(prepared: &'a Prepared, executor: &'a mut E) -> Self {
        Self {
            data: prepared.data(),
            response_columns: &prepared.responses.columns,
            executor,
            unconverged: BTreeSet::new(),
            surfaces: Vec::new(),
        }
    }

    pub(crate) fn run(
        &mut self,
        name: &str,
        stage: Stage,
        broadcast: &Arc<Broadcast>,
        inputs: &[Column],
    ) -> Result<Answer, E::Error> {
        let (name, response_columns) = (name.to_owned(), self.response_columns);
        let answer =
            self.executor.run(&Step { name, stage, broadcast, inputs, response_columns })?;
        self.unconverged.extend(&answer.unconverged);
        Ok(answer)
    }

    /// The data with the B of these columns.
    pub(crate) fn broadcast(&self, columns: &[Column]) -> Arc<Broadcast> {
        Broadcast::with_beta_of(self.data, columns)
    }

    /// The pair of penalties for Step 2 with the least criterion.
    pub(super) fn tune_adaptive(
        &mut self,
        name: &str,
        (broadcast, weights): (&Arc<Broadcast>, &[Column]),
        grid: &[f64],
        (loss, criterion): (Loss, Criterion),
    ) -> Result<[f64; 2], E::Error> {
        let stage = Stage::TuneAdaptive { grid: grid.to_vec(), loss };
        let tallies = self.run(name, stage, broadcast, weights)?.tallies;
        let axes = [Axis::COVARIATE_PENALTY, Axis::NEIGHBOUR_PENALTY]
            .map(|name| Axis { name, values: grid.to_vec() });
        let best = self.choose("step 2", axes.into(), tallies, criterion);
        Ok([grid[best / grid.len()], grid[best % grid.len()]])
    }

    /// The point with the least criterion.
    pub(super) fn choose(
        &mut self,
        step: &str,
        axes: Vec<Axis>,
        tallies: Vec<Tally>,
        (criterion, value): Criterion,
    ) -> usize {
        let values: Vec<_> = tallies.into_iter().map(|tally| value(self.data, tally)).collect();
        let chosen = least(values.iter().copied());
        self.surfaces.push(Surface { step: step.to_owned(), criterion, axes, values, chosen });
        chosen
    }
}

/// B above Γ.
pub(crate) fn stacked(beta: &[Column], gamma: Vec<Column>) -> Vec<Column> {
    beta.iter().zip(gamma).map(|(beta, gamma)| [beta.as_slice(), &gamma].concat()).collect()
}
