//! The criteria that choose penalties and rounds. Each is given up to a constant.

use statrs::function::gamma::ln_gamma;

use crate::RSS_FLOOR;
use crate::data::Dataset;
use crate::sparse::{self, Column};
use crate::stages::{LossAndSize, Unexplained};

/// With its name for people.
pub(super) type Criterion = (&'static str, fn(&Dataset, LossAndSize) -> f64);

pub(super) const POOLED_BIC: Criterion = ("pooled BIC", pooled_bic);
pub(super) const SELECTION_COST: Criterion = ("information criterion", selection_cost);

/// The `paper` preset's: Σ_k [n log RSS_k + df_k log n].
fn pooled_bic(data: &Dataset, total: LossAndSize) -> f64 {
    total.loss + (total.covariates + total.neighbours) as f64 * (data.n as f64).ln()
}

/// The `default` preset's: the loss, plus d (1.5 + 2 log N) − 2 log d! for B and again for Γ,
/// where d of N possible entries are selected.
fn selection_cost(data: &Dataset, total: LossAndSize) -> f64 {
    let cost = |possible: f64, selected: u64| {
        let selected = selected as f64;
        selected * (1.5 + 2.0 * possible.max(1.0).ln()) - 2.0 * ln_gamma(selected + 1.0)
    };
    let (effects, q) = (data.possible_effects(), data.q() as f64);
    total.loss + cost(effects, total.covariates) + cost(q * (q - 1.0), total.neighbours)
}

/// Judges an estimate by the residuals of its own B, rather than those that it was fitted on.
pub(super) fn own_residual_criterion(
    data: &Dataset,
    columns: &[Column],
    unexplained: &[Unexplained],
) -> f64 {
    let mut total = LossAndSize::default();
    for (column, unexplained) in columns.iter().zip(unexplained) {
        let (beta, gamma) = sparse::split(column, data.p());
        total += LossAndSize {
            loss: data.n as f64 * unexplained.by_both.max(RSS_FLOOR).ln(),
            covariates: beta.len() as u64,
            neighbours: gamma.len() as u64,
        };
    }
    selection_cost(data, total)
}

/// Whether `a` is below `b` by more than rounding: one support gives one value however it was
/// reached, but not to the last digit.
pub(super) fn is_lower(a: f64, b: f64) -> bool {
    a < b - 1e-6 - 1e-12 * b.abs()
}

/// The position of the least value. Ties go to the first, which has the larger penalty.
pub(crate) fn least(values: impl Iterator<Item = f64>) -> usize {
    let best =
        values.enumerate().reduce(|best, next| if is_lower(next.1, best.1) { next } else { best });
    best.map_or(0, |(position, _)| position)
}
