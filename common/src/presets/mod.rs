//! The estimators, each as a sequence of stages.

mod criteria;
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
use job::Job;

/// The penalties that a fit ended with, whether tuned or given.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tuning {
    /// Steps 1a and 1b of the `paper` preset.
    pub initial_penalties: Option<[f64; 2]>,
    /// Step 2.
    pub penalties: Option<[f64; 2]>,
    /// The round of the `default` preset that was kept, from 1.
    pub round: Option<usize>,
}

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
    let mut job = Job::new(prepared.data(), executor);
    let estimate = match estimator {
        Estimator::Default { penalties, rounds } => default::fit(&mut job, penalties, rounds)?,
        Estimator::Paper { initial_penalties, penalties } => {
            paper::fit(&mut job, initial_penalties, penalties)?
        }
        Estimator::Separate { initial_penalties } => paper::separate(&mut job, initial_penalties)?,
    };
    Ok(Fit::new(prepared, estimate, &job.unconverged))
}
