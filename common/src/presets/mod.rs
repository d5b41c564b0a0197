//! The estimators, each as a sequence of stages.

pub(crate) mod criteria;
mod default;
mod job;
mod paper;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::data::{Broadcast, Prepared};
use crate::estimate::Fit;
use crate::settings::Estimator;
use crate::sparse::Column;
use crate::stages::{Executor, Refit};
use crate::tuning::Tuning;
pub(crate) use job::{Job, stacked};

/// What a preset gives, over the columns of the dataset.
pub(crate) struct Estimate {
    /// One a response: β above γ.
    pub(crate) columns: Vec<Column>,
    pub(crate) refits: Vec<Refit>,
    /// With this estimate's own B.
    pub(crate) broadcast: Arc<Broadcast>,
    pub(crate) tuning: Tuning,
}

pub fn fit<E: Executor>(
    prepared: &Prepared,
    estimator: Estimator,
    executor: &mut E,
) -> Result<Fit, E::Error> {
    let mut job = Job::new(prepared, executor);
    let estimate = estimate(&mut job, estimator)?;
    Ok(Fit::new(prepared, estimate, &job.unconverged))
}

pub(crate) fn estimate<E: Executor>(
    job: &mut Job<E>,
    estimator: Estimator,
) -> Result<Estimate, E::Error> {
    match estimator {
        Estimator::Default { penalties, rounds } => default::fit(job, penalties, rounds),
        Estimator::Paper { initial_penalties, penalties } => {
            paper::fit(job, initial_penalties, penalties)
        }
        Estimator::Separate { initial_penalties } => paper::separate(job, initial_penalties),
    }
}
