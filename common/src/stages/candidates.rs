//! The `default` preset's candidates for Step 2, and their weights.

use serde::{Deserialize, Serialize};

use super::regression::{Regression, residual_variance};
use super::regressors::{Offered, Regressors};
use crate::kernels::{Residual, Shortlist, Suspect};
use crate::lasso::Factor;
use crate::sharding::{Block, Solved, Stage};
use crate::sparse::{self, Column, Entry};

/// A new column needs this share of its sum of squares outside the span of the support.
const LEAST_UNEXPLAINED: f64 = 1e-8;
/// A correlation or a coefficient between unit vectors is rounding error below this.
const NEGLIGIBLE: f64 = 1e-12;

/// No column of the support correlates more with the residual of its refit, even if it was left out
/// as dependent.
const WITHIN_SUPPORT: f32 = 1e-5;

/// The candidates are the support, and the covariates and the neighbours that correlate most with
/// the residual of its refit. Takes the supports, and gives the candidates' weights.
#[derive(Serialize, Deserialize)]
pub struct Candidates;

impl Stage for Candidates {
    const NAME: &'static str = "candidates";
    type Input = Column;
    type Answer = Vec<Column>;

    fn can_solve(&self, block: &Block<Column>) -> bool {
        block.fits_z(block.inputs)
    }

    fn solve(&self, block: &Block<Column>) -> Solved<Vec<Column>> {
        let (regressions, residuals): (Vec<_>, Vec<_>) = (block.each_response())
            .map(|(k, support)| {
                let regression = Regression::new(block.broadcast, k, support);
                let factor = Factor::least_squares(&regression.gram, support.len());
                let residual = regression
                    .gram
                    .residual(factor.support().iter().map(|&slot| (slot, factor.refit()[slot])));
                (regression, Residual::new(residual))
            })
            .unzip();
        let covariates = most_correlated(block, Regressors::Covariates, &residuals);
        let neighbours = most_correlated(block, Regressors::Neighbours, &residuals);

        let columns = regressions.into_iter().zip(covariates).zip(neighbours).map(
            |((mut regression, covariates), neighbours)| {
                let support_size = regression.columns.len();
                let added = block.broadcast.columns([covariates, neighbours].concat());
                regression.extend_beside(support_size, added);
                weigh(&regression, support_size, block.data().n)
            },
        );
        Solved::exactly(columns.collect())
    }

    fn accepts(&self, block: &Block<Column>, weights: &Vec<Column>) -> bool {
        block.fits_z(weights)
    }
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
fn most_correlated(
    block: &Block<Column>,
    among: Regressors,
    residuals: &[Residual],
) -> Vec<Vec<u32>> {
    among.offer(block, |part, offered| {
        let own =
            &residuals[part.responses.start - block.responses.start..][..part.responses.len()];
        best_offered(part, offered, own)
    })
}

fn best_offered(block: &Block<Column>, offered: Offered, residuals: &[Residual]) -> Vec<Vec<u32>> {
    let (data, variables) = (block.data(), offered.columns);
    let wanted = (data.n / 10).min(10);
    // Columns whose scores are this close may be in the wrong order.
    let slack = |residual: &Residual| variables.largest_excess(residual) + WITHIN_SUPPORT;

    // The response's own residual may take a place. The support can only with scores within the slack
    // of zero, and then no column is dropped.
    let shortlist = |residual: &Residual| {
        let floor = if residual.length() < NEGLIGIBLE { f32::INFINITY } else { 0.0 };
        Shortlist::new(floor, wanted + 1, slack(residual))
    };
    let mut shortlists: Vec<_> = residuals.iter().map(shortlist).collect();
    variables.screen(
        &vec![1.0; variables.count()],
        &residuals.iter().collect::<Vec<_>>(),
        &mut shortlists.iter_mut().collect::<Vec<_>>(),
    );

    let index_of = |suspect: &Suspect| offered.index_in_z(suspect.column);
    let best = block.each_response().zip(residuals).zip(shortlists).map(
        |(((k, support), residual), Shortlist { mut suspects, .. })| {
            suspects.retain(|suspect| {
                index_of(suspect) as usize != data.p() + k
                    && support
                        .binary_search_by_key(&index_of(suspect), |entry| entry.index)
                        .is_err()
            });
            // Computed in f64 but compared in f32, so that ties go by index and not by rounding error.
            let exact = |column| variables.correlation(column, residual).abs() as f32;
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
    use crate::kernels::{add_scaled, dot};
    use crate::testing::{random_variables, seeded};

    proptest! {
        #![proptest_config(seeded(40))]

        /// The covariates are near copies of five, so the screen cannot tell their order. Thousands
        /// of them get a first look in 7 bits.
        #[test]
        fn the_candidates_are_the_most_correlated_however_close_the_rest_come(
            seed: u64, n in 10..700_usize, p in prop_oneof![3 => 1..300_usize, 1 => 4400..4500_usize], exponent in -5.0..0.0_f64,
        ) {
            let (originals, noise) = (random_variables(seed, n, 5), random_variables(!seed, n, p));
            let mut covariates = Variables::with_capacity(n, p);
            for j in 0..p {
                covariates.push(1.0, |values| {
                    values.copy_from_slice(originals.unit(j % 5));
                    add_scaled(values, 10_f64.powf(exponent), noise.unit(j));
                });
            }
            let data = Arc::new(Dataset { covariates: Box::new(covariates), responses: random_variables(seed ^ 1, n, 3), n, windows: None });
            let (broadcast, inputs) = (&*Broadcast::of_data(&data), &vec![Column::new(); 3]);
            let block = Block { broadcast, responses: 0..3, inputs };
            for (k, weights) in Candidates.solve(&block).answer.iter().enumerate() {
                let score = |j| dot(&data.covariates.unit(j), data.responses.unit(k)).abs() as f32;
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
