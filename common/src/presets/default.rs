//! The `default` preset. The numbers are those of docs/method.md.
//!
//! Its item 1, standardising, needs no code: every stage here gives the same fit in any units.

use std::num::NonZeroUsize;
use std::sync::Arc;

use super::criteria::{SELECTION_COST, is_lower, own_residual_criterion};
use super::fitting::{Fitting, stacked};
use crate::data::Broadcast;
use crate::estimate::Estimate;
use crate::settings::Penalties;
use crate::sharding::Executor;
use crate::sparse::Column;
use crate::stages::{
    Adaptive, Candidates, LeastSquares, Loss, OwnResiduals, Regressors, ScaledLasso,
};
use crate::tuning::Tuning;

/// Infinity, then 18 geometric steps from 72 to 4.
fn grid() -> Vec<f64> {
    let steps = (0..18).rev().map(|i| 4.0 * 18_f64.powf(f64::from(i) / 17.0));
    std::iter::once(f64::INFINITY).chain(steps).collect()
}

pub(super) fn fit<E: Executor>(
    fitting: &mut Fitting<E>,
    penalties: Option<Penalties>,
    rounds: NonZeroUsize,
) -> Result<Estimate, E::Error> {
    // 2. The initial estimates, by the scaled Lasso.
    let data = Broadcast::of_data(fitting.data);
    let beta = fitting.run_on("step 1a", &ScaledLasso { on: Regressors::Covariates }, &data)?;
    let initial = fitting.broadcast(&beta);
    let gamma = fitting.run_on("step 1b", &ScaledLasso { on: Regressors::Neighbours }, &initial)?;

    let (mut best, mut least) = round(fitting, 1, &initial, &stacked(&beta, gamma), penalties)?;
    drop(initial);

    // 7. Further rounds. Without the guard they diverge on real data.
    for number in 2..=rounds.get() {
        let (next, criterion) = round(fitting, number, &best.broadcast, &best.columns, penalties)?;
        if !is_lower(criterion, least) {
            break;
        }
        (best, least) = (next, criterion);
    }
    Ok(best)
}

/// `start` is the B and Γ to begin from, and `broadcast` has that B. The estimate comes with the
/// criterion that decides between rounds.
fn round<E: Executor>(
    fitting: &mut Fitting<E>,
    number: usize,
    broadcast: &Arc<Broadcast>,
    start: &[Column],
    penalties: Option<Penalties>,
) -> Result<(Estimate, f64), E::Error> {
    let name = |what: &str| format!("round {number}, {what}");

    // 3 and 4. The candidates and their weights.
    let weights = fitting.run(&name("candidates"), &Candidates, broadcast, start)?;

    // 5. Step 2, with one pair of penalties for all responses.
    let penalties = match penalties {
        Some(given) => given.both(),
        None => fitting.tune_adaptive(
            &name("tuning"),
            (broadcast, &weights),
            &grid(),
            (Loss::Refitted, SELECTION_COST),
        )?,
    };
    let mut columns = fitting.run(&name("step 2"), &Adaptive { penalties }, broadcast, &weights)?;

    // 6. The mean of that solution and its refit.
    let refits = fitting.run(&name("refit"), &LeastSquares, broadcast, &columns)?;
    for (column, refit) in columns.iter_mut().zip(&refits) {
        for entry in column {
            if let Some((refitted, _)) = refit.of(entry.index) {
                entry.value = entry.value.midpoint(refitted);
            }
        }
    }

    let broadcast = fitting.broadcast(&columns);
    let unexplained = fitting.run(&name("residuals"), &OwnResiduals, &broadcast, &columns)?;
    let criterion = own_residual_criterion(fitting.data, &columns, &unexplained);
    let estimate = Estimate {
        broadcast,
        residual_lengths: Some(unexplained.iter().map(|own| own.by_covariates).collect()),
        columns,
        refits,
        tuning: Tuning {
            penalties: Some(penalties),
            round: Some(number),
            surfaces: std::mem::take(&mut fitting.surfaces),
            ..Tuning::default()
        },
    };
    Ok((estimate, criterion))
}
