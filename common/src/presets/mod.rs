//! The estimators, each as a sequence of stages.

pub(crate) mod criteria;
mod default;
mod fitting;
mod paper;
#[cfg(test)]
mod tests;

use crate::data::Prepared;
use crate::estimate::{Estimate, Fit};
use crate::settings::Estimator;
use crate::sharding::Executor;
pub(crate) use fitting::{Fitting, stacked};

pub fn fit<E: Executor>(
    prepared: &Prepared,
    estimator: Estimator,
    executor: &mut E,
) -> Result<Fit, E::Error> {
    let mut fitting = Fitting::new(prepared, executor);
    let estimate = estimate(&mut fitting, estimator)?;
    Ok(Fit::new(prepared, estimate, &fitting.unconverged))
}

pub(crate) fn estimate<E: Executor>(
    fitting: &mut Fitting<E>,
    estimator: Estimator,
) -> Result<Estimate, E::Error> {
    match estimator {
        Estimator::Default { penalties, rounds } => default::fit(fitting, penalties, rounds),
        Estimator::Paper { initial_penalties, penalties } => {
            paper::fit(fitting, initial_penalties, penalties)
        }
        Estimator::Separate { initial_penalties } => paper::separate(fitting, initial_penalties),
    }
}
