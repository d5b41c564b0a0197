//! The `default` preset's candidates for Step 2, and their weights.

use super::{Answer, Regression, Regressors, Shard, residual_variance};
use crate::kernels::{Shortlist, Suspect, dot, rounding_margin, screen};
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
    let first_index = among.columns(data.p(), data.q()).start as u32;
    let wanted = (data.n / 10).min(10);

    let mut shortlists: Vec<_> =
        residuals.iter().map(|_| Shortlist::new(0.0, 2 * wanted + 2)).collect();
    screen(
        variables.single_precision(),
        &vec![1.0; variables.count()],
        variables.samples(),
        &residuals.iter().map(Residual::single_precision).collect::<Vec<_>>(),
        &mut shortlists.iter_mut().collect::<Vec<_>>(),
    );

    let best = shard.tasks().zip(residuals).zip(shortlists).map(
        |(((k, support), residual), shortlist)| {
            if residual.length() < NEGLIGIBLE {
                return Vec::new();
            }
            let is_new = |column: u32| {
                let index = first_index + column;
                index as usize != data.p() + k
                    && support.binary_search_by_key(&index, |entry| entry.index).is_err()
            };
            let contenders =
                contenders(shortlist, wanted, rounding_margin(variables.samples()), is_new)
                    .unwrap_or_else(|| {
                        (0..variables.count() as u32).filter(|&column| is_new(column)).collect()
                    });
            // Computed in f64 but compared in f32, so that ties go by index and not by rounding error.
            let strength =
                |column: u32| dot(variables.unit(column as usize), residual.unit()).abs() as f32;
            let mut ranked: Vec<_> = contenders
                .into_iter()
                .map(|column| Suspect { column, score: strength(column) })
                .collect();
            ranked.sort_unstable_by(Suspect::strongest_first);
            ranked.iter().take(wanted).map(|best| first_index + best.column).collect()
        },
    );
    best.collect()
}

/// The new columns that could be among the best once rounding is allowed for, or `None` if the
/// shortlist may have missed some.
fn contenders(
    shortlist: Shortlist,
    wanted: usize,
    margin: f32,
    is_new: impl Fn(u32) -> bool,
) -> Option<Vec<u32>> {
    let Shortlist { mut suspects, floor, .. } = shortlist;
    suspects.retain(|suspect| is_new(suspect.column));
    suspects.sort_unstable_by(Suspect::strongest_first);
    let cut = suspects.get(wanted.checked_sub(1)?).map_or(0.0, |last| last.score - 2.0 * margin);
    (floor <= cut.max(0.0)).then(|| {
        suspects
            .iter()
            .take_while(|suspect| suspect.score >= cut)
            .map(|suspect| suspect.column)
            .collect()
    })
}
