//! What both presets do to run their stages.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::criteria::{Criterion, least};
use crate::data::{Broadcast, Dataset, Prepared};
use crate::sharding::{Executor, Stage, Task};
use crate::sparse::Column;
use crate::stages::{GridTotals, Loss, TuneAdaptive};
use crate::tuning::{Axis, Surface};

/// One fit under way.
pub(crate) struct Fitting<'a, E> {
    pub(crate) data: &'a Arc<Dataset>,
    response_columns: &'a [usize],
    executor: &'a mut E,
    /// The responses for which any stage did not converge.
    pub(crate) unconverged: BTreeSet<usize>,
    /// Those that the stages so far have chosen from.
    pub(super) surfaces: Vec<Surface>,
}

impl<'a, E: Executor> Fitting<'a, E> {
    pub(crate) fn new(prepared: &'a Prepared, executor: &'a mut E) -> Self {
        Self {
            data: prepared.data(),
            response_columns: &prepared.responses.columns,
            executor,
            unconverged: BTreeSet::new(),
            surfaces: Vec::new(),
        }
    }

    /// `inputs` has one for each response.
    pub(crate) fn run<S: Stage>(
        &mut self,
        name: &str,
        stage: &S,
        broadcast: &Arc<Broadcast>,
        inputs: &[S::Input],
    ) -> Result<S::Answer, E::Error> {
        let (name, response_columns) = (name.to_owned(), self.response_columns);
        let solved =
            self.executor.run(&Task { name, stage, broadcast, inputs, response_columns })?;
        self.unconverged.extend(solved.unconverged);
        Ok(solved.answer)
    }

    /// For a stage that needs nothing but the broadcast.
    pub(crate) fn run_on<S: Stage<Input = ()>>(
        &mut self,
        name: &str,
        stage: &S,
        broadcast: &Arc<Broadcast>,
    ) -> Result<S::Answer, E::Error> {
        self.run(name, stage, broadcast, &vec![(); self.data.q()])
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
        let stage = TuneAdaptive { grid: grid.to_vec(), loss };
        let totals = self.run(name, &stage, broadcast, weights)?;
        let axes = [Axis::COVARIATE_PENALTY, Axis::NEIGHBOUR_PENALTY]
            .map(|name| Axis { name, values: grid.to_vec() });
        let best = self.choose("step 2", axes.into(), totals, criterion);
        Ok([grid[best / grid.len()], grid[best % grid.len()]])
    }

    /// The point with the least criterion.
    pub(super) fn choose(
        &mut self,
        step: &str,
        axes: Vec<Axis>,
        totals: GridTotals,
        (criterion, value): Criterion,
    ) -> usize {
        let values: Vec<_> = totals.0.into_iter().map(|total| value(self.data, total)).collect();
        let chosen = least(values.iter().copied());
        self.surfaces.push(Surface { step: step.to_owned(), criterion, axes, values, chosen });
        chosen
    }
}

/// B above Γ.
pub(crate) fn stacked(beta: &[Column], gamma: Vec<Column>) -> Vec<Column> {
    beta.iter().zip(gamma).map(|(beta, gamma)| [beta.as_slice(), &gamma].concat()).collect()
}
