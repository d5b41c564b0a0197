//! Tunes B for prediction. The numbers are those of docs/method.md.

use std::collections::BTreeMap;

use ndarray::{Array4, ArrayView1, ArrayView3, Axis as Dimension, s};

use super::parts::{Skipped, by_family, shuffled};
use crate::data::{Input, Prepared};
use crate::estimate::{Estimate, Fit};
use crate::presets::criteria::least;
use crate::presets::{Fitting, estimate, stacked};
use crate::settings::Estimator;
use crate::sharding::{Executor, Labelled, concluded, recalled};
use crate::sparse::{self, Column, Entry};
use crate::stages::predictive::{
    ChosenPoint, NEIGHBOUR_SHARES, PENALTY_COUNT, POINTS, PRESET_SHARES, penalty,
};
use crate::stages::{LeastSquares, Predictive, Refit, TunePredictive};
use crate::tuning::{Axis, Surface, Widening};

/// By response, neighbour share, penalty and preset share: held-out squared error, as a share of
/// the response's sum of squares.
type Errors = Array4<f64>;

const GRID: [usize; 3] = [NEIGHBOUR_SHARES.len(), PENALTY_COUNT, PRESET_SHARES.len()];
/// How many points of the grid a response's best penalty is expected to lie from the common one.
const USUAL_DEPARTURE: f64 = 1.0;

#[derive(Clone, Copy, Debug)]
pub struct Folds {
    /// At least 2.
    pub count: usize,
    pub seed: u64,
}

impl Folds {
    /// The samples that it takes for each fold to be fitted and tested, given what one fit takes.
    pub fn samples_needed(self, by_one_fit: usize) -> usize {
        by_one_fit.saturating_mul(self.count).div_ceil(self.count - 1).max(self.count)
    }
}

/// `prepared` is that of `input`. Held-out error says nothing of Γ, which stays the estimator's.
pub fn cross_validate<E: Executor>(
    input: &Input,
    prepared: &Prepared,
    estimator: Estimator,
    folds: Folds,
    executor: &mut E,
) -> Result<Fit, E::Error> {
    cross_validate_with_skips(input, prepared, estimator, folds, executor).map(|tuned| tuned.fit)
}

pub struct CrossValidated {
    pub fit: Fit,
    /// The folds that could not be fitted, and so had no say.
    pub skipped: Vec<Skipped>,
    /// The estimator's own B, which its Γ was estimated with.
    pub beta_of_network: Vec<Column>,
}

/// As [`cross_validate`], with more of what it found.
pub fn cross_validate_with_skips<E: Executor>(
    input: &Input,
    prepared: &Prepared,
    estimator: Estimator,
    folds: Folds,
    executor: &mut E,
) -> Result<CrossValidated, E::Error> {
    // 1 and 2. The whole fit in each fold, and from it Step 2 with every covariate as a candidate.
    let Tested { errors, unconverged, skipped } =
        held_out_errors(input, prepared, estimator, folds, executor)?;

    // 3. The point with the least error over all responses.
    let pooled = errors.sum_axis(Dimension(0));
    let point = common_point(pooled.view(), estimator);
    let [neighbours, common_penalty, preset] = point;
    let chosen = Widening {
        penalty: penalty(common_penalty),
        neighbour_share: NEIGHBOUR_SHARES[neighbours],
        preset_share: PRESET_SHARES[preset],
        error: pooled[point] / prepared.data.q() as f64,
    };

    // 4. Each response's own penalty.
    let penalties = (errors.outer_iter()).map(|errors| {
        penalty(own_penalty(
            errors.slice(s![neighbours, .., preset]),
            common_penalty,
            prepared.data.n,
        ))
    });

    // 5. The same steps on all samples.
    let mut fitting = Fitting::new(prepared, executor);
    fitting.unconverged.extend(unconverged);
    let base = estimate(&mut fitting, estimator)?;
    let beta_of_network = base.broadcast.beta().to_vec();
    let mut estimate = with_predictive_beta(&mut fitting, base, chosen, penalties)?;
    estimate.tuning.widening = Some(chosen);
    estimate.tuning.surfaces.push(Surface {
        step: "cross-validation".to_owned(),
        criterion: "held-out error",
        axes: vec![
            Axis {
                name: Axis::COVARIATE_PENALTY,
                values: (0..PENALTY_COUNT).map(penalty).collect(),
            },
            Axis { name: "share of the preset's estimate", values: PRESET_SHARES.to_vec() },
        ],
        values: (pooled.index_axis(Dimension(0), neighbours).iter())
            .map(|error| error / prepared.data.q() as f64)
            .collect(),
        chosen: common_penalty * PRESET_SHARES.len() + preset,
    });
    Ok(CrossValidated {
        fit: Fit::new(prepared, estimate, &fitting.unconverged),
        skipped,
        beta_of_network,
    })
}

/// What the folds gave, by the responses of the whole dataset.
struct Tested {
    errors: Errors,
    unconverged: Vec<usize>,
    skipped: Vec<Skipped>,
}

fn held_out_errors<E: Executor>(
    input: &Input,
    prepared: &Prepared,
    estimator: Estimator,
    folds: Folds,
    executor: &mut E,
) -> Result<Tested, E::Error> {
    let mut sums = Errors::zeros([prepared.data.q(), GRID[0], GRID[1], GRID[2]]);
    let (mut unconverged, mut skipped) = (Vec::new(), Vec::new());
    let places = match input.families() {
        Some(families) => by_family(&families, folds.count, folds.seed, 0),
        None => shuffled(input.sample_count(), folds.seed, 0),
    };
    for number in 0..folds.count {
        let (held_out, fitted): (Vec<_>, Vec<_>) =
            (0..places.len()).partition(|&sample| places[sample] % folds.count == number);
        let part = format!("fold {}", number + 1);
        let fold =
            match Prepared::holding_out(&input.of_samples(&fitted), &input.of_samples(&held_out)) {
                Ok(fold) => fold,
                Err(cause) => {
                    skipped.push(Skipped { part, cause });
                    continue;
                }
            };
        let (errors, of_fold) = match recalled(executor, &part)? {
            Some(tested) => tested,
            None => {
                let mut labelled = Labelled(part, executor);
                let mut fitting = Fitting::new(&fold, &mut labelled);
                let base = estimate(&mut fitting, estimator)?;
                let gamma = gamma_of(&base, 1.0);
                let errors =
                    fitting.run("held-out error", &TunePredictive, &base.broadcast, &gamma)?;
                let tested = (errors, fitting.unconverged);
                concluded(executor, tested)?
            }
        };

        for (k, errors) in errors.chunks(POINTS).enumerate() {
            let Ok(response) = prepared.responses.columns.binary_search(&fold.responses.columns[k])
            else {
                continue;
            };
            unconverged.extend(of_fold.contains(&k).then_some(response));
            let scale =
                fold.data.responses.lengths()[k] / prepared.data.responses.lengths()[response];
            for (sum, error) in sums.index_axis_mut(Dimension(0), response).iter_mut().zip(errors) {
                *sum += error * scale * scale;
            }
        }
    }
    Ok(Tested { errors: sums, unconverged, skipped })
}

fn common_point(pooled: ArrayView3<f64>, estimator: Estimator) -> [usize; 3] {
    // The baseline stays one plain Lasso a response.
    let allowed = match estimator {
        Estimator::Separate { .. } => pooled.slice(s![..1, .., ..1]),
        _ => pooled,
    };
    let (_, penalties, shares) = allowed.dim();
    let best = least(allowed.iter().copied());
    [best / shares / penalties, best / shares % penalties, best % shares]
}

/// A response's own errors are noisy, so it leaves the common penalty only as far as they warrant:
/// this is a deviance, plus that of a normal prior on the distance.
fn own_penalty(errors: ArrayView1<f64>, common: usize, n: usize) -> usize {
    least(errors.iter().enumerate().map(|(position, error)| {
        let departure = (position as f64 - common as f64) / USUAL_DEPARTURE;
        n as f64 * error.max(crate::RSS_FLOOR).ln() + departure.powi(2)
    }))
}

fn gamma_of(estimate: &Estimate, share: f64) -> Vec<Column> {
    let p = estimate.broadcast.data().p();
    let scaled = |entry: &Entry| Entry { value: share * entry.value, ..*entry };
    (estimate.columns.iter())
        .map(|column| sparse::split(column, p).1.iter().map(scaled).collect())
        .collect()
}

/// Replaces the B of an estimate.
fn with_predictive_beta<E: Executor>(
    fitting: &mut Fitting<E>,
    base: Estimate,
    chosen: Widening,
    penalties: impl Iterator<Item = f64>,
) -> Result<Estimate, E::Error> {
    let p = fitting.data.p();
    let inputs: Vec<_> = (gamma_of(&base, chosen.neighbour_share).into_iter())
        .zip(penalties)
        .map(|(gamma, penalty)| ChosenPoint { gamma, penalty })
        .collect();
    let solutions = fitting.run("widened step 2", &Predictive, &base.broadcast, &inputs)?;
    let beta: Vec<_> = (solutions.iter().zip(base.broadcast.beta()))
        .map(|(solution, preset)| weighted_mean(solution, preset, chosen.preset_share))
        .collect();
    let columns = stacked(&beta, gamma_of(&base, 1.0));
    let refits = fitting.run("widened refit", &LeastSquares, &base.broadcast, &columns)?;
    Ok(Estimate {
        broadcast: fitting.broadcast(&beta),
        residual_lengths: None,
        columns,
        refits: refits.into_iter().zip(base.refits).map(|(new, old)| joined(new, old, p)).collect(),
        tuning: base.tuning,
    })
}

fn weighted_mean(first: &[Entry], second: &[Entry], share_of_second: f64) -> Column {
    let mut sums = BTreeMap::<u32, f64>::new();
    for (column, share) in [(first, 1.0 - share_of_second), (second, share_of_second)] {
        column
            .iter()
            .for_each(|entry| *sums.entry(entry.index).or_default() += share * entry.value);
    }
    let entries = sums.into_iter().map(|(index, value)| Entry { index, value });
    entries.filter(|entry| entry.value != 0.0).collect()
}

/// The covariates of one refit, and all that belongs to the network of another.
fn joined(mut covariates: Refit, network: Refit, p: usize) -> Refit {
    let [kept, skipped] =
        [&covariates, &network].map(|refit| sparse::split(&refit.coefficients, p).0.len());
    covariates.coefficients.splice(kept.., network.coefficients.into_iter().skip(skipped));
    covariates.std_errors.splice(kept.., network.std_errors.into_iter().skip(skipped));
    Refit { variance: network.variance, ..covariates }
}
