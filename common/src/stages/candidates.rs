//! The `default` preset's candidates for Step 2, and their weights.

use super::{Answer, Regression, Regressors, Shard, residual_variance};
use crate::kernels::{Shortlist, Suspect, dot, screen};
use crate::lasso::{Factor, Residual};
use crate::sparse::{self, Column, Entry};

/// A new column needs this share of its sum of squares outside the span of the support.
const LEAST_UNEXPLAINED: f64 = 1e-8;
/// A correlation or a coefficient between unit vectors is rounding error below this.
const NEGLIGIBLE: f64 = 1e-12;

/// The candidates are the support, and the covariates and the neighbours that correlate most with
/// the residual of its refit.
pub(super) fn weights(shard: &Shard) -> Answer {
    let (regressions, residuals): (Vec<_>, Vec<_>) = (shard.tasks())
        .map(|(k, support)| {
            let regression = Regression::new(&shard.broadcast, k, support);
            let factor = Factor::least_squares(&regression.gram, support.len());
            let residual = regression
                .gram
                .residual(factor.support().iter().map(|&slot| (slot, factor.refit()[slot])));
            (regression, Residual::new(residual))
        })
        .unzip();
    let covariates = most_correlated(shard, Regressors::Covariates, &residuals);
    let neighbours = most_correlated(shard, Regressors::Neighbours, &residuals);

    let columns = regressions.into_iter().zip(covariates).zip(neighbours).map(
        |((mut regression, covariates), neighbours)| {
            let support_size = regression.columns.len();
            regression.extend(&shard.broadcast, covariates.into_iter().chain(neighbours));
            weigh(&regression, support_size, shard.broadcast.data().n)
        },
    );
    Answer { columns: columns.collect(), ..Answer::default() }
}

/// σ̂² / |estimate|, by least squares on the support with each new column added singly.
fn weigh(regression: &Regression, support_size: usize, n: usize) -> Column {
    let factor = Factor::least_squares(&regression.gram, support_size);
    let variance = residual_variance(factor.refit_rss(), n, factor.support().len())
        * regression.response_length.powi(2);
    let kept = factor.support().iter().map(|&slot| (slot, factor.refit()[slot]));
    let added = (support_size..regression.columns.len()).filter_map(|slot| {
        let unexplained = 1.0 - factor.leverage(slot);
        (unexplained > LEAST_UNEXPLAINED).then(|| (slot, factor.refit()[slot] / unexplained))
    });
    sparse::sorted(kept.chain(added).filter(|(_, estimate)| estimate.abs() > NEGLIGIBLE).map(
        |(slot, estimate)| {
            let Entry { index, value } = regression.in_own_units(slot, estimate);
            Entry { index, value: variance / value.abs() }
        },
    ))
}

/// For each response, the indices in Z of the best columns that are not in its support.
fn most_correlated(shard: &Shard, among: Regressors, residuals: &[Residual]) -> Vec<Vec<u32>> {
    let data = shard.broadcast.data();
    let variables = among.variables(&shard.broadcast);
    let indices = among.columns(data.p(), data.q());
    let wanted = (data.n / 10).min(10);
    // Columns whose scores are this close may be in the wrong order.
    let widest_margin = variables.rounded().widest_margin();
    let slack = |residual: &Residual| 2.0 * (widest_margin + residual.rounded().margin());

    let shortlist = |((_, support), residual): ((_, &Column), &Residual)| {
        let floor = if residual.length() < NEGLIGIBLE { f32::INFINITY } else { 0.0 };
        let known = support.iter().filter(|entry| indices.contains(&(entry.index as usize)));
        Shortlist::new(floor, wanted + known.count() + 1, slack(residual))
    };
    let mut shortlists: Vec<_> = shard.tasks().zip(residuals).map(shortlist).collect();
    screen(
        variables.rounded(),
        &vec![1.0; variables.count()],
        &residuals.iter().map(Residual::rounded).collect::<Vec<_>>(),
        &mut shortlists.iter_mut().collect::<Vec<_>>(),
    );

    let index_of = |suspect: &Suspect| indices.start as u32 + suspect.column;
    let best = shard.tasks().zip(residuals).zip(shortlists).map(
        |(((k, support), residual), Shortlist { mut suspects, .. })| {
            suspects.retain(|suspect| {
                index_of(suspect) as usize != data.p() + k
                    && support
                        .binary_search_by_key(&index_of(suspect), |entry| entry.index)
                        .is_err()
            });
            // Computed in f64 but compared in f32, so that ties go by index and not by rounding error.
            let exact = |column| dot(variables.unit(column), residual.unit()).abs() as f32;
            keep_best(&mut suspects, wanted, slack(residual), exact);
            suspects.iter().map(index_of).collect()
        },
    );
    best.collect()
}

/// Leaves the `wanted` columns with the highest `exact` scores, in no particular order. Those are
/// at most `slack` below the listed ones, so only the columns near the cut need theirs.
fn keep_best(suspects: &mut Vec<Suspect>, wanted: usize, slack: f32, exact: impl Fn(usize) -> f32) {
    suspects.sort_unstable_by(Suspect::strongest_first);
    if let Some(&[last_in, first_out]) = suspects.get(wanted - 1..=wanted) {
        let certain = suspects.partition_point(|suspect| suspect.score > first_out.score + slack);
        let possible = suspects.partition_point(|suspect| suspect.score >= last_in.score - slack);
        let close = &mut suspects[certain..possible];
        close.iter_mut().for_each(|suspect| suspect.score = exact(suspect.column as usize));
        close.sort_unstable_by(Suspect::strongest_first);
    }
    suspects.truncate(wanted);
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use proptest::prelude::*;

    use super::*;
    use crate::data::{Broadcast, Dataset, Variables};
    use crate::kernels::add_scaled;
    use crate::stages::Stage;
    use crate::testing::{random_variables, seeded};

    proptest! {
        #![proptest_config(seeded(40))]

        /// The covariates are near copies of five, so the screen cannot tell their order.
        #[test]
        fn the_candidates_are_the_most_correlated_however_close_the_rest_come(
            seed: u64, n in 10..700_usize, p in 1..300_usize, exponent in -5.0..0.0_f64,
        ) {
            let (originals, noise) = (random_variables(seed, n, 5), random_variables(!seed, n, p));
            let mut covariates = Variables::with_capacity(n, p);
            for j in 0..p {
                covariates.push(1.0, |values| {
                    values.copy_from_slice(originals.unit(j % 5));
                    add_scaled(values, 10_f64.powf(exponent), noise.unit(j));
                });
            }
            let data = Arc::new(Dataset { covariates, responses: random_variables(seed ^ 1, n, 3), n });
            let shard = Shard {
                stage: Stage::Candidates,
                broadcast: Broadcast::of_data(&data),
                responses: 0..3,
                inputs: vec![Column::new(); 3],
            };
            for (k, weights) in weights(&shard).columns.iter().enumerate() {
                let score = |j| dot(data.covariates.unit(j), data.responses.unit(k)).abs() as f32;
                let mut best: Vec<_> = (0..p).collect();
                best.sort_by(|&a, &b| score(b).total_cmp(&score(a)));
                best.truncate((n / 10).min(10));
                best.sort_unstable();
                let found = sparse::split(weights, p).0.iter().map(|entry| entry.index as usize);
                assert_eq!(found.collect::<Vec<_>>(), best);
            }
        }
    }
}
