//! Least squares on each response's support, with the standard errors of the paper's Theorem 2.

use serde::{Deserialize, Serialize};

use super::regression::{Regression, residual_variance};
use crate::data::Broadcast;
use crate::kernels::{Rows, add_scaled, dot};
use crate::lasso::Factor;
use crate::sharding::{Block, Solved, Stage};
use crate::sparse::{self, Column, Entry};

/// A standard error is withheld if the error that it leaves out is this many times as large.
const FAR_TOO_SMALL: f64 = 3.0;

/// Least squares on a response's support. A column that depends on earlier ones is left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Refit {
    pub coefficients: Column,
    /// One a coefficient, but `None` where the formula would give far too little.
    pub std_errors: Vec<Option<f64>>,
    /// The response's conditional variance.
    pub variance: f64,
}

impl Refit {
    /// The coefficient of a column of Z, and its standard error.
    pub(crate) fn of(&self, index: u32) -> Option<(f64, Option<f64>)> {
        let at = self.coefficients.binary_search_by_key(&index, |entry| entry.index).ok()?;
        Some((self.coefficients[at].value, self.std_errors[at]))
    }
}

/// Takes the supports, and gives their refits.
#[derive(Serialize, Deserialize)]
pub struct LeastSquares;

impl Stage for LeastSquares {
    const NAME: &'static str = "least squares";
    type Input = Column;
    type Answer = Vec<Refit>;

    fn can_solve(&self, block: &Block<Column>) -> bool {
        block.fits_z(block.inputs)
    }

    fn solve(&self, block: &Block<Column>) -> Solved<Vec<Refit>> {
        let refits = block.each_response().map(|(k, support)| refit(block.broadcast, k, support));
        Solved::exactly(refits.collect())
    }

    fn accepts(&self, block: &Block<Column>, refits: &Vec<Refit>) -> bool {
        let has_errors = |refit: &Refit| {
            let mut sizes = refit.std_errors.iter().flatten().chain([&refit.variance]);
            refit.std_errors.len() == refit.coefficients.len()
                && sizes.all(|size| size.is_finite() && *size >= 0.0)
        };
        let coefficients = refits.iter().map(|refit| &refit.coefficients);
        block.fits_columns(coefficients, block.data().columns_of_z())
            && refits.iter().all(has_errors)
    }
}

fn refit(broadcast: &Broadcast, response: usize, support: &[Entry]) -> Refit {
    let regression = Regression::new(broadcast, response, support);
    let factor = Factor::least_squares(&regression.gram, support.len());
    let (data, slots) = (broadcast.data(), factor.support());
    let share = residual_variance(factor.refit_rss(), data.n, slots.len());
    let variance = share * regression.response_length.powi(2);
    let coefficients: Column =
        slots.iter().map(|&slot| regression.in_own_units(slot, factor.refit()[slot])).collect();

    let gamma = sparse::split(&coefficients, data.p()).1;
    let explained = explained_variance(broadcast, gamma.iter().copied());
    // A quick test that most responses fail: their neighbours explain too little to matter.
    let own_noise = match explained > variance {
        true => variance.min(variance_beside_neighbours(broadcast, response, &coefficients)),
        false => variance,
    };
    let most_inherited = FAR_TOO_SMALL.powi(2) * own_noise;
    let is_nearly_a_copy = explained > most_inherited;
    let std_error = |(&slot, entry): (&usize, &Entry)| {
        let is_far_too_small = is_nearly_a_copy
            && (entry.index as usize) < data.p()
            && inherited_variance(broadcast, entry.index as usize, gamma) > most_inherited;
        let between_unit_vectors = (share * factor.leverage(slot)).sqrt();
        (!is_far_too_small).then(|| regression.in_own_units(slot, between_unit_vectors).value)
    };
    let std_errors = slots.iter().zip(&coefficients).map(std_error).collect();
    Refit { coefficients, std_errors, variance }
}

/// The conditional variance once the neighbours' covariates are in the regression too. What shrinkage
/// leaves of those in the neighbours' residuals would otherwise pass for the response's own noise,
/// and hide that it is a copy. Infinite if they would use up most of the samples.
fn variance_beside_neighbours(broadcast: &Broadcast, response: usize, support: &[Entry]) -> f64 {
    let data = broadcast.data();
    let neighbours = sparse::split(support, data.p()).1.iter();
    let theirs = neighbours.flat_map(|entry| &broadcast.beta()[entry.index as usize - data.p()]);
    let mut wider = sparse::sorted(support.iter().chain(theirs).copied());
    wider.dedup_by_key(|entry| entry.index);
    if 2 * wider.len() > data.n {
        return f64::INFINITY;
    }
    let regression = Regression::new(broadcast, response, &wider);
    let factor = Factor::least_squares(&regression.gram, wider.len());
    residual_variance(factor.refit_rss(), data.n, factor.support().len())
        * regression.response_length.powi(2)
}

/// Theorem 2 takes the neighbours' residuals as known. But where a neighbour's own estimate holds
/// this covariate, or one like it, the error of that estimate passes through γ into the response's
/// coefficient. This is the noise behind that error, on the scale of the conditional variance.
fn inherited_variance(broadcast: &Broadcast, covariate: usize, gamma: &[Entry]) -> f64 {
    let data = broadcast.data();
    let unit = data.covariates.unit(covariate);
    let unit = data.covariates.pull_back(&unit);
    let through_likeness = |neighbour: &Entry| {
        let theirs = &broadcast.beta()[neighbour.index as usize - data.p()];
        let likeness =
            |other: &Entry| dot(&unit, &data.covariates.unadjusted(other.index as usize)).abs();
        Entry {
            value: neighbour.value * theirs.iter().map(likeness).fold(0.0, f64::max),
            ..*neighbour
        }
    };
    explained_variance(broadcast, gamma.iter().map(through_likeness))
}

/// The variance of Eγ.
fn explained_variance(broadcast: &Broadcast, gamma: impl Iterator<Item = Entry>) -> f64 {
    let mut sum = Rows::zeros(1, broadcast.data().responses.samples());
    for entry in gamma {
        let (unit, length) = broadcast.neighbour(entry.index);
        add_scaled(&mut sum[0], entry.value * length, unit);
    }
    dot(&sum[0], &sum[0]) / broadcast.data().n as f64
}
