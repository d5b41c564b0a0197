//! The `paper` preset. The numbers are those of docs/method.md.

use std::sync::Arc;

use super::criteria::POOLED_BIC;
use super::job::{Job, stacked};
use super::{Estimate, Tuning};
use crate::data::Broadcast;
use crate::settings::Penalties;
use crate::sparse::{Column, Entry};
use crate::stages::{Executor, Loss, Regressors, Stage};
use crate::tuning::Axis;

/// 1. From 1,000 down to 0.001.
fn grid() -> Vec<f64> {
    (0..19).map(|i| 10_f64.powf(f64::from(9 - i) / 3.0)).collect()
}

pub(super) fn fit<E: Executor>(
    job: &mut Job<E>,
    initial_penalties: Option<Penalties>,
    penalties: Option<Penalties>,
) -> Result<Estimate, E::Error> {
    // 2. The initial estimates.
    let Initial { columns: initial, broadcast, penalties: initial_penalties } =
        step_1(job, initial_penalties)?;

    // 3. The weights. A zero estimate gets none, which excludes that variable.
    let reciprocal = |entry: &Entry| Entry { value: entry.value.abs().recip(), ..*entry };
    let weights: Vec<Column> =
        initial.iter().map(|column| column.iter().map(reciprocal).collect()).collect();

    // 4. Step 2, with one pair of penalties for all responses.
    let penalties = match penalties {
        Some(given) => given.both(),
        None => job.tune_adaptive(
            "step 2, tuning",
            (&broadcast, &weights),
            &grid(),
            (Loss::Penalised, POOLED_BIC),
        )?,
    };
    let columns = job.run("step 2", Stage::Adaptive { penalties }, &broadcast, &weights)?.columns;

    Ok(Estimate {
        refits: job.run("refit", Stage::Refit, &broadcast, &columns)?.refits,
        broadcast: job.broadcast(&columns),
        columns,
        tuning: Tuning {
            initial_penalties: Some(initial_penalties),
            penalties: Some(penalties),
            surfaces: std::mem::take(&mut job.surfaces),
            ..Tuning::default()
        },
    })
}

/// The paper's SEP baseline.
pub(super) fn separate<E: Executor>(
    job: &mut Job<E>,
    penalties: Option<Penalties>,
) -> Result<Estimate, E::Error> {
    let Initial { columns, broadcast, penalties } = step_1(job, penalties)?;
    Ok(Estimate {
        refits: job.run("refit", Stage::Refit, &broadcast, &columns)?.refits,
        broadcast,
        columns,
        tuning: Tuning {
            initial_penalties: Some(penalties),
            surfaces: std::mem::take(&mut job.surfaces),
            ..Tuning::default()
        },
    })
}

struct Initial {
    /// B⁰ above Γ⁰.
    columns: Vec<Column>,
    /// With B⁰.
    broadcast: Arc<Broadcast>,
    penalties: [f64; 2],
}

fn step_1<E: Executor>(job: &mut Job<E>, given: Option<Penalties>) -> Result<Initial, E::Error> {
    let given = |half: usize| given.map(|penalties| penalties.both()[half]);
    let (beta, first) =
        lasso(job, "step 1a", Regressors::Covariates, &Broadcast::of_data(job.data), given(0))?;
    let broadcast = job.broadcast(&beta);
    let (gamma, second) = lasso(job, "step 1b", Regressors::Neighbours, &broadcast, given(1))?;
    Ok(Initial { columns: stacked(&beta, gamma), broadcast, penalties: [first, second] })
}

/// One Lasso a response, all with one penalty: the given one, or that of least pooled BIC.
fn lasso<E: Executor>(
    job: &mut Job<E>,
    name: &str,
    on: Regressors,
    broadcast: &Arc<Broadcast>,
    given: Option<f64>,
) -> Result<(Vec<Column>, f64), E::Error> {
    let path = match given {
        Some(penalty) => vec![penalty],
        None => {
            let stage = Stage::TuneLasso { on, path: grid() };
            let tallies = job.run(&format!("{name}, tuning"), stage, broadcast, &[])?.tallies;
            let axis = match on {
                Regressors::Covariates => Axis::COVARIATE_PENALTY,
                Regressors::Neighbours => Axis::NEIGHBOUR_PENALTY,
            };
            let axes = vec![Axis { name: axis, values: grid() }];
            grid()[..=job.choose(name, axes, tallies, POOLED_BIC)].to_vec()
        }
    };
    let penalty = path[path.len() - 1];
    let stage = Stage::Lasso { on, path, capped: given.is_none() };
    Ok((job.run(name, stage, broadcast, &[])?.columns, penalty))
}
