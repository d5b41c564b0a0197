//! The `paper` preset. The numbers are those of docs/method.md.

use std::sync::Arc;

use super::criteria::POOLED_BIC;
use super::fitting::{Fitting, stacked};
use crate::data::Broadcast;
use crate::estimate::Estimate;
use crate::settings::Penalties;
use crate::sharding::Executor;
use crate::sparse::{Column, Entry};
use crate::stages::{Adaptive, InitialLasso, LeastSquares, Loss, Regressors, TuneInitialLasso};
use crate::tuning::{Axis, Tuning};

/// 1. From 1,000 down to 0.001.
fn grid() -> Vec<f64> {
    (0..19).map(|i| 10_f64.powf(f64::from(9 - i) / 3.0)).collect()
}

pub(super) fn fit<E: Executor>(
    fitting: &mut Fitting<E>,
    initial_penalties: Option<Penalties>,
    penalties: Option<Penalties>,
) -> Result<Estimate, E::Error> {
    // 2. The initial estimates.
    let Initial { columns: initial, broadcast, penalties: initial_penalties } =
        step_1(fitting, initial_penalties)?;

    // 3. The weights. A zero estimate gets none, which excludes that variable.
    let reciprocal = |entry: &Entry| Entry { value: entry.value.abs().recip(), ..*entry };
    let weights: Vec<Column> =
        initial.iter().map(|column| column.iter().map(reciprocal).collect()).collect();

    // 4. Step 2, with one pair of penalties for all responses.
    let penalties = match penalties {
        Some(given) => given.both(),
        None => fitting.tune_adaptive(
            "step 2, tuning",
            (&broadcast, &weights),
            &grid(),
            (Loss::Penalised, POOLED_BIC),
        )?,
    };
    let columns = fitting.run("step 2", &Adaptive { penalties }, &broadcast, &weights)?;

    Ok(Estimate {
        refits: fitting.run("refit", &LeastSquares, &broadcast, &columns)?,
        broadcast: fitting.broadcast(&columns),
        residual_lengths: None,
        columns,
        tuning: Tuning {
            initial_penalties: Some(initial_penalties),
            penalties: Some(penalties),
            surfaces: std::mem::take(&mut fitting.surfaces),
            ..Tuning::default()
        },
    })
}

/// The paper's SEP baseline.
pub(super) fn separate<E: Executor>(
    fitting: &mut Fitting<E>,
    penalties: Option<Penalties>,
) -> Result<Estimate, E::Error> {
    let Initial { columns, broadcast, penalties } = step_1(fitting, penalties)?;
    Ok(Estimate {
        refits: fitting.run("refit", &LeastSquares, &broadcast, &columns)?,
        broadcast,
        residual_lengths: None,
        columns,
        tuning: Tuning {
            initial_penalties: Some(penalties),
            surfaces: std::mem::take(&mut fitting.surfaces),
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

fn step_1<E: Executor>(
    fitting: &mut Fitting<E>,
    given: Option<Penalties>,
) -> Result<Initial, E::Error> {
    let given = |half: usize| given.map(|penalties| penalties.both()[half]);
    let (beta, first) = lasso(
        fitting,
        "step 1a",
        Regressors::Covariates,
        &Broadcast::of_data(fitting.data),
        given(0),
    )?;
    let broadcast = fitting.broadcast(&beta);
    let (gamma, second) = lasso(fitting, "step 1b", Regressors::Neighbours, &broadcast, given(1))?;
    Ok(Initial { columns: stacked(&beta, gamma), broadcast, penalties: [first, second] })
}

/// One Lasso a response, all with one penalty: the given one, or that of least pooled BIC.
fn lasso<E: Executor>(
    fitting: &mut Fitting<E>,
    name: &str,
    on: Regressors,
    broadcast: &Arc<Broadcast>,
    given: Option<f64>,
) -> Result<(Vec<Column>, f64), E::Error> {
    let path = match given {
        Some(penalty) => vec![penalty],
        None => {
            let stage = TuneInitialLasso { on, path: grid() };
            let totals = fitting.run_on(&format!("{name}, tuning"), &stage, broadcast)?;
            let axis = match on {
                Regressors::Covariates => Axis::COVARIATE_PENALTY,
                Regressors::Neighbours => Axis::NEIGHBOUR_PENALTY,
            };
            let axes = vec![Axis { name: axis, values: grid() }];
            grid()[..=fitting.choose(name, axes, totals, POOLED_BIC)].to_vec()
        }
    };
    let penalty = path[path.len() - 1];
    let stage = InitialLasso { on, path, capped: given.is_none() };
    Ok((fitting.run_on(name, &stage, broadcast)?, penalty))
}
