//! The `default` preset. The numbers are those of docs/method.md.
//!
//! Its item 1, standardising, needs no code: every stage here gives the same fit in any units.

use std::num::NonZeroUsize;
use std::sync::Arc;

use super::criteria::{SELECTION_COST, is_lower, own_residual_criterion};
use super::job::{Job, stacked};
use super::{Estimate, Tuning};
use crate::data::Broadcast;
use crate::settings::Penalties;
use crate::sparse::Column;
use crate::stages::{Executor, Loss, Regressors, Stage};

/// Infinity, then 18 geometric steps from 72 to 4.
fn grid() -> Vec<f64> {
    let steps = (0..18).rev().map(|i| 4.0 * 18_f64.powf(f64::from(i) / 17.0));
    std::iter::once(f64::INFINITY).chain(steps).collect()
}

pub(super) fn fit<E: Executor>(
    job: &mut Job<E>,
    penalties: Option<Penalties>,
    rounds: NonZeroUsize,
) -> Result<Estimate, E::Error> {
    // 2. The initial estimates, by the scaled Lasso.
    let data = Broadcast::of_data(job.data);
    let beta = job.run("step 1a", Stage::ScaledLasso(Regressors::Covariates), &data, &[])?.columns;
    let initial = job.broadcast(&beta);
    let gamma =
        job.run("step 1b", Stage::ScaledLasso(Regressors::Neighbours), &initial, &[])?.columns;

    let mut best = round(job, 1, &initial, &stacked(&beta, gamma), penalties)?;
    drop(initial);

    // 7. Further rounds. Without the guard they diverge on real data.
    for number in 2..=rounds.get() {
        let next = round(job, number, &best.broadcast, &best.columns, penalties)?;
        if !is_lower(own_residual_criterion(&next), own_residual_criterion(&best)) {
            break;
        }
        best = next;
    }
    Ok(best)
}

/// `start` is the B and Γ to begin from, and `broadcast` has that B.
fn round<E: Executor>(
    job: &mut Job<E>,
    number: usize,
    broadcast: &Arc<Broadcast>,
    start: &[Column],
    penalties: Option<Penalties>,
) -> Result<Estimate, E::Error> {
    let name = |what: &str| format!("round {number}, {what}");

    // 3 and 4. The candidates and their weights.
    let weights = job.run(&name("candidates"), Stage::Candidates, broadcast, start)?.columns;

    // 5. Step 2, with one pair of penalties for all responses.
    let penalties = match penalties {
        Some(given) => given.both(),
        None => job.tune_adaptive(
            &name("tuning"),
            (broadcast, &weights),
            &grid(),
            (Loss::Refitted, SELECTION_COST),
        )?,
    };
    let mut columns =
        job.run(&name("step 2"), Stage::Adaptive { penalties }, broadcast, &weights)?.columns;

    // 6. The mean of that solution and its refit.
    let refits = job.run(&name("refit"), Stage::Refit, broadcast, &columns)?.refits;
    for (column, refit) in columns.iter_mut().zip(&refits) {
        for entry in column {
            if let Some((refitted, _)) = refit.of(entry.index) {
                entry.value = entry.value.midpoint(refitted);
            }
        }
    }

    Ok(Estimate {
        broadcast: job.broadcast(&columns),
        columns,
        refits,
        tuning: Tuning {
            penalties: Some(penalties),
            round: Some(number),
            surfaces: std::mem::take(&mut job.surfaces),
            ..Tuning::default()
        },
    })
}
